//! The ring against `u128` arithmetic.

use crate::{Error, Level, Modular, Ring};

const MODULI: [u128; 28] = [
    2,
    3,
    4,
    257,
    65537,
    1009 * 1013,
    998_244_353,
    1_000_000_007,
    (1 << 30) - 1,
    1 << 30,
    (1 << 31) - 1,
    1 << 31,
    (1 << 32) - 5,
    1 << 32,
    (1 << 32) + 15,
    1 << 52,
    (1 << 52) + 1,
    (1 << 61) - 1,
    (1 << 62) - 1,
    1 << 62,
    (1 << 63) - 25,
    (1 << 63) - 1,
    1 << 63,
    (1 << 63) + 29,
    (1 << 64) - (1 << 32) + 1,
    (1 << 64) - 59,
    (1 << 64) - 1,
    1 << 64,
];

fn rings() -> impl Iterator<Item = (Modular, u128)> {
    Level::available()
        .flat_map(|level| MODULI.map(|p| (Modular::new_wide(p).unwrap().with_level(level), p)))
}

/// Scattered residues, with P - 1 and 0 among them.
fn sample(p: u128, len: usize, seed: u64) -> Vec<u64> {
    let scatter =
        |i: u64| mul_add((i + seed).wrapping_mul(0x9e37_79b9_7f4a_7c15).swap_bytes(), 1, 0, p);
    (0..len as u64)
        .map(|i| [(p - 1) as u64, scatter(i), scatter(i), 0, scatter(i)][i as usize % 5])
        .collect()
}

fn mul_add(a: u64, b: u64, c: u64, p: u128) -> u64 {
    ((u128::from(a) * u128::from(b) + u128::from(c)) % p) as u64
}

fn coprime(a: u128, b: u128) -> bool {
    if b == 0 { a == 1 } else { coprime(b, a % b) }
}

#[test]
fn moduli_out_of_range_are_errors() {
    for modulus in [0, 1] {
        assert_eq!(Modular::new(modulus), Err(Error::InvalidModulus { modulus }));
        assert_eq!(Modular::new_wide(modulus.into()), Err(Error::InvalidModulus { modulus }));
    }
    for modulus in [(1 << 64) + 1, 1 << 65, u128::MAX] {
        let error = Modular::new_wide(modulus).unwrap_err();
        assert_eq!(error.to_string(), format!("the modulus must be from 2 to 2^64, not {modulus}"));
    }
}

#[test]
fn arithmetic_matches_wide_integers() {
    for (ring, p) in rings() {
        for a in sample(p, 60, 1) {
            for b in sample(p, 60, 99) {
                assert_eq!(ring.mul(a, b), mul_add(a, b, 0, p));
                assert_eq!(ring.add(a, b), mul_add(a, 1, b, p));
                assert_eq!(ring.sub(a, b), mul_add(b, (p - 1) as u64, a, p));
            }
            assert_eq!(ring.inv(a).map(|b| mul_add(a, b, 0, p)), coprime(a.into(), p).then_some(1));
            assert_eq!(ring.pow(a, 11), (0..11).fold(1, |power, _| mul_add(power, a, 0, p)));
        }
        assert_eq!(ring.wide_modulus(), p);
        let p = p as i128;
        for n in [0, -1, p, -p, u64::MAX.into(), 1 << 64, i128::MIN, i128::MAX] {
            assert_eq!(i128::from(ring.reduce(n)), n.rem_euclid(p));
        }
    }
}

#[test]
fn sums_of_the_largest_products_do_not_overflow() {
    for (ring, p) in rings() {
        let largest = (p - 1) as u64;
        for count in 0..130 {
            let pairs = std::iter::repeat_n((largest, largest), count);
            let sum = ring.add_products(largest, pairs, (largest, largest));
            assert_eq!(u128::from(sum), count as u128 % p, "{count} products modulo {p}");
        }
        for (len, mut sums) in (1..70).map(|len| (len, vec![largest; 2 * len - 1])) {
            ring.add_convolution(&vec![largest; len], &vec![largest; len], 0, &mut sums);
            let exact = (0..2 * len - 1).map(|k| (k.min(2 * len - 2 - k) as u128 % p) as u64);
            assert!(sums.into_iter().eq(exact), "{len} terms modulo {p}");
        }
    }
}

#[test]
fn primality_matches_trial_division_and_sees_through_pseudoprimes() {
    let is_prime = |n| Modular::new(n).unwrap().is_prime();
    for n in 2..5000 {
        assert_eq!(is_prime(n), (2..n).all(|d| n % d != 0), "{n}");
    }
    let pseudoprimes = [3_215_031_751, 4_759_123_141, 3_825_123_056_546_413_051];
    assert!(!pseudoprimes.into_iter().any(is_prime));
    assert!([998_244_353, (1 << 61) - 1, (1 << 63) - 25, u64::MAX - 58].into_iter().all(is_prime));
    assert!(!is_prime(u64::MAX) && !Modular::new_wide(1 << 64).unwrap().is_prime());
}

#[test]
fn square_roots_are_the_smaller_ones_modulo_primes_only() {
    for p in [2, 3, 5, 17, 97, 257] {
        for a in 0..p {
            assert_eq!(Modular::new(p).unwrap().sqrt(a), (0..p).find(|x| x * x % p == a));
        }
    }
    for p in [998_244_353, (1 << 61) - 1, (29 << 57) + 1, 0xffff_ffff_0000_0001] {
        for x in sample(p.into(), 20, 3) {
            let square = mul_add(x, x, 0, p.into());
            assert_eq!(Modular::new(p).unwrap().sqrt(square), Some(x.min(p - x)));
        }
    }
    assert_eq!(Modular::new(15).unwrap().sqrt(4), None);
}

#[test]
fn slice_methods_match_their_definitions() {
    for (ring, p) in rings() {
        for (len, first) in [(0, 0), (1, 5), (8, 0), (77, 250), (300, usize::MAX - 300)] {
            let (values, terms) = (sample(p, len, 5), sample(p, len + 3, 700)[3..].to_vec());
            let check = |method: &dyn Fn(&mut [u64]), term: &dyn Fn(usize) -> u64| {
                let mut found = values.clone();
                method(&mut found);
                assert_eq!(found, (0..len).map(term).collect::<Vec<_>>(), "modulo {p}");
            };
            for c in sample(p, 4, 9).into_iter().chain([1]) {
                check(&|v| ring.scale(v, c), &|i| mul_add(values[i], c, 0, p));
                check(&|v| ring.add_scaled(v, c, &terms), &|i| mul_add(terms[i], c, values[i], p));
            }
            check(&|v| ring.subtract(v, &terms), &|i| {
                mul_add(terms[i], (p - 1) as u64, values[i], p)
            });
            check(&|v| ring.mul_by_index(v, first), &|i| {
                mul_add(values[i], (first + i) as u64, 0, p)
            });
        }
    }
}

#[test]
fn division_by_index_undoes_the_product_or_names_the_first_non_unit() {
    for (ring, p) in rings() {
        let near_p = (p.saturating_sub(700) as usize).min(usize::MAX - 1000);
        for (len, first) in [(0, 0), (1, 0), (1, 1), (255, 1), (999, 9), (999, near_p), (40_000, 3)]
        {
            let values = sample(p, len, 2);
            let mut found = values.clone();
            let outcome = ring.div_by_index(&mut found, first);
            assert_eq!(outcome.err(), (first..first + len).find(|&i| !coprime(i as u128, p)));
            if outcome.is_ok() {
                assert!(found.iter().all(|&x| u128::from(x) < p));
                let products = found.iter().zip(first as u64..).map(|(&x, i)| mul_add(x, i, 0, p));
                assert!(products.eq(values), "modulo {p}");
            }
        }
    }
}

#[test]
fn convolution_matches_the_definition_even_on_the_largest_residues() {
    for (ring, p) in rings() {
        let top = (p - 1) as u64;
        let short = [(0, 3), (3, 0), (1, 1), (5, 70), (9, 7), (33, 32), (100, 67)];
        for (a_len, b_len) in short.into_iter().chain([(259, 301)]) {
            let largest = (vec![top; a_len], vec![top; b_len]);
            for (a, b) in [(sample(p, a_len, 1), sample(p, b_len, 500)), largest] {
                let mut whole = vec![top; 600];
                for (i, &x) in a.iter().enumerate() {
                    whole[i..].iter_mut().zip(&b).for_each(|(s, &y)| *s = mul_add(x, y, *s, p));
                }
                let tiles = [(0, 200), (0, 3), (7, 8), (31, 9), (60, 45), (170, 5)];
                let few = [(0, 2), (66, 1), (258, 2), (300, 2), (558, 2), (559, 1), (561, 2)];
                for (start, len) in tiles.into_iter().chain(few) {
                    let mut sums = vec![top; len];
                    ring.add_convolution(&a, &b, start, &mut sums);
                    assert_eq!(sums, whole[start..start + len], "modulo {p}");
                }
            }
        }
    }
}

#[test]
fn the_longest_sums_of_the_largest_residues_do_not_overflow() {
    for (ring, p) in rings() {
        // Around the lengths at which one word, two words or a lane would.
        for len in [3, 4, 5, 63, 64, 65, 1024, 1025, 4000, 4001, 4100] {
            let top = (p - 1) as u64;
            let mut sums = [top; 9];
            ring.add_convolution(&vec![top; len], &vec![top; len + 8], len - 1, &mut sums);
            assert_eq!(sums, [mul_add(len as u64, 1, top, p); 9], "{len} terms modulo {p}");
        }
    }
}

#[test]
fn tiles_are_right_in_the_widest_vectors() {
    use super::digits::Digits;
    use super::tiles::{Narrow, in_tiles};
    use crate::isa::Twin;

    for p in MODULI {
        let (ring, top) = (Modular::new_wide(p).unwrap(), (p - 1) as u64);
        let mixed = [(1, 8), (9, 31), (70, 131)].map(|(a, b)| (sample(p, a, 1), sample(p, b, 500)));
        let largest =
            [1024, super::wide::MAX_WEIGHTS].map(|len| (vec![top; len], vec![top; len + 20]));
        for (a, b) in mixed.into_iter().chain(largest) {
            let start = a.len().saturating_sub(3);
            let term = |k: usize| {
                let pairs = a
                    .iter()
                    .enumerate()
                    .filter_map(|(i, &x)| Some((x, *b.get(k.checked_sub(i)?)?)));
                pairs.fold(top, |sum, (x, y)| mul_add(x, y, sum, p))
            };
            let expected: Vec<u64> = (start..start + b.len().min(21)).map(term).collect();
            let check = |add: &dyn Fn(&mut [u64])| {
                let mut sums = vec![top; expected.len()];
                add(&mut sums);
                assert_eq!(sums, expected, "{} weights modulo {p}", a.len());
            };
            check(&|sums| super::wide::add_convolution(Twin, &ring, &a, &b, start, sums));
            if a.len() <= *super::digits::WEIGHTS.end() {
                check(&|sums| in_tiles(Digits::new(Twin, &ring), &a, &b, start, sums));
            }
            if p < 1 << 31 {
                check(&|sums| in_tiles(Narrow::new(Twin, &ring), &a, &b, start, sums));
            }
        }
    }
}
