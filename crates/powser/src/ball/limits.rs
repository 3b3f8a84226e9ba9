//! The most work that is undertaken. `docs/accuracy.md` states these limits for users.

/// The most bits in a term: over a million digits.
const MAX_BITS: usize = 1 << 22;
/// The most bits in all the terms of a series together. One product of that size takes some tens
/// of seconds and a few gigabytes.
const MAX_WORK: f64 = (1u64 << 32) as f64;
/// So many bits are allowed at any length, as far as memory goes.
const FREE_BITS: usize = 256;

/// The bits over the first precision within which a number must be told from 0 or a branch cut.
pub const SEARCH_BITS: usize = 8192;

/// The most bits for a series of `len` terms.
pub fn max_bits(len: usize) -> usize {
    ((MAX_WORK / len.max(1) as f64) as usize).clamp(FREE_BITS, MAX_BITS)
}

/// The most terms at so many bits, for work that grows as their number to the power `growth`.
pub fn max_terms(bits: usize, growth: f64) -> usize {
    match bits {
        _ if bits > MAX_BITS => 0,
        ..=FREE_BITS if growth == 1.0 => usize::MAX,
        _ => (MAX_WORK / bits as f64).powf(growth.recip()) as usize,
    }
}

/// The most bits that `auto` tries for the sake of terms that may truly be 0.
///
/// That is 4096 more than at first, which settles any double, within a 32nd of the limit of work.
/// While the attempts go on settling terms, it is a quarter of that limit.
pub fn seeking_bits(first_bits: usize, len: usize, settles: bool) -> usize {
    let share = |parts: f64| ((MAX_WORK / parts / len.max(1) as f64) as usize).min(MAX_BITS);
    if settles { share(4.0) } else { share(32.0).min(first_bits + 4096) }
}
