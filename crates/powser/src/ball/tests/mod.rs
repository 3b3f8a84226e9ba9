//! Balls must hold the exact answer at every precision, and the search must end as it says.

mod constants;
mod exact;
mod numbers;
mod operations;
mod products;
mod proofs;

/// Runs a seeded property `count` times, or `POWSER_CASES` times if that is set.
fn for_cases(count: u64, property: impl Fn(&mut fastrand::Rng, u64)) {
    let count =
        std::env::var("POWSER_CASES").ok().and_then(|text| text.parse().ok()).unwrap_or(count);
    (0..count).for_each(|seed| property(&mut fastrand::Rng::with_seed(seed), seed));
}

/// From 2 bits up, most often where rounding is coarse or limbs end.
fn any_bits(rng: &mut fastrand::Rng) -> usize {
    match rng.u8(..8) {
        0 | 1 => rng.usize(2..8),
        2 | 3 => rng.usize(8..60),
        4 => 64 * rng.usize(1..4) + rng.usize(..3) - 1,
        _ => rng.usize(60..300),
    }
}
