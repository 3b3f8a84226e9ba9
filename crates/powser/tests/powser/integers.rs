//! Huge integers, against `num_bigint`'s own arithmetic, which shares no code with the transforms.

use fastrand::Rng;
use num_integer::Integer;
use powser::algos::integer::{self as blockwise, Calculator, Cutting, Number};
use powser::num_bigint::{BigInt, Sign};
use powser::transform::integer::DigitNtt;
use powser::{Error, integer};

const HALF: u64 = 1 << 63;

fn of_limbs(limbs: impl IntoIterator<Item = u64>) -> BigInt {
    let bytes: Vec<u8> = limbs.into_iter().flat_map(u64::to_le_bytes).collect();
    BigInt::from_bytes_le(Sign::Plus, &bytes)
}

fn limbs(a: &BigInt) -> Vec<u64> {
    a.iter_u64_digits().collect()
}

/// A positive number of about `len` limbs, most often of a kind that makes carries run far.
fn awkward(rng: &mut Rng, len: usize) -> BigInt {
    // The middle three have the largest signed digits.
    let edges = [0, HALF - 1, HALF, HALF + 1, u64::MAX];
    let mut edge = edges[rng.usize(..5)];
    let number = match rng.u8(..7) {
        0 => BigInt::ONE << (64 * len),
        1 => of_limbs(vec![edge; len]),
        2 | 3 => of_limbs((0..len).map(|_| {
            if rng.usize(..40) == 0 {
                edge = edges[rng.usize(..5)];
            }
            edge
        })),
        _ => of_limbs((0..len).map(|_| rng.u64(..))),
    };
    let number: BigInt = if rng.bool() { number >> rng.u8(..64) } else { number };
    (number + rng.i8(-2..=2)).max(BigInt::ONE)
}

/// From 1 to `most`, often short and often next to a transform's length.
fn length(rng: &mut Rng, most: usize) -> usize {
    let round = rng.usize(2..4) << rng.u32(..most.ilog2());
    match rng.u8(..4) {
        0 => rng.usize(1..=most),
        1 => rng.usize(1..=round),
        _ => (round + rng.usize(..7)).saturating_sub(3).clamp(1, most),
    }
}

fn signed(rng: &mut Rng, a: BigInt) -> BigInt {
    if rng.bool() { -a } else { a }
}

/// Zero, the most that is allowed, or anything between.
fn remainder_below(rng: &mut Rng, limit: &BigInt) -> BigInt {
    match rng.u8(..3) {
        0 => BigInt::ZERO,
        1 => limit - 1,
        _ => (limit * rng.u32(..)) >> 32,
    }
}

#[test]
fn products_agree_at_any_lengths_and_signs() {
    let rng = &mut Rng::with_seed(1);
    for case in 0..400 {
        let [a, b] = [(); 2].map(|()| {
            let len = length(rng, 2500);
            let a = awkward(rng, len);
            signed(rng, a)
        });
        assert!(integer::mul(&a, &b).unwrap() == &a * &b, "case {case}");
        assert!(integer::mul(&a, &a).unwrap() == &a * &a, "case {case}");
    }
}

#[test]
fn quotients_round_down_at_any_lengths_and_signs() {
    let rng = &mut Rng::with_seed(2);
    for case in 0..500 {
        let lengths = [length(rng, 2000), length(rng, 2000)];
        let [q, d] = lengths.map(|len| awkward(rng, len));
        let a = if rng.bool() {
            &q * &d + remainder_below(rng, &d)
        } else {
            awkward(rng, (lengths[0] + lengths[1]).saturating_sub(3))
        };
        let (a, d) = (signed(rng, a), signed(rng, d));
        assert!(integer::divrem(&a, &d).unwrap() == a.div_mod_floor(&d), "case {case}");
    }
}

#[test]
fn roots_of_squares_and_their_neighbours_are_exact() {
    let rng = &mut Rng::with_seed(3);
    for case in 0..400 {
        let len = length(rng, 2500);
        let root = awkward(rng, len);
        let remainder = remainder_below(rng, &(2 * &root + 1));
        let found = integer::sqrtrem(&(&root * &root + &remainder)).unwrap();
        assert!(found == (root, remainder), "case {case}");

        let a = awkward(rng, len);
        let (root, remainder) = integer::sqrtrem(&a).unwrap();
        assert!(&root * &root + &remainder == a, "case {case}");
        assert!(BigInt::ZERO <= remainder && remainder <= 2 * root, "case {case}");
    }
}

#[test]
fn the_estimates_keep_their_bounds_with_any_blocks() {
    let (rng, engine) = (&mut Rng::with_seed(4), Calculator::new(DigitNtt::new()));
    for case in 0..400 {
        let block_size = rng.bool().then(|| rng.usize(1..400));
        let cutting = Cutting { base_case: rng.usize(..200), block_size };
        let [a, d] = [length(rng, 1500), length(rng, 1500)].map(|len| awkward(rng, len));
        let (a_digits, d_digits) = (engine.integer(&a).unwrap(), engine.integer(&d).unwrap());
        let shift = limbs(&d).len() + length(rng, 1000) - 1;
        let scale = BigInt::ONE << (64 * shift);
        let near = |digits, exact: BigInt| (Number::into_integer(digits) - exact).bits() <= 2;

        let quotient = blockwise::quotient(&engine, &a_digits, shift, &d_digits, cutting);
        assert!(near(quotient.unwrap(), &a * &scale / &d), "case {case}");
        let reciprocal = blockwise::reciprocal(&engine, shift, &d_digits, cutting);
        assert!(near(reciprocal.unwrap(), &scale / &d), "case {case}");
        let root =
            Number::into_integer(blockwise::root(&engine, &a_digits, shift, cutting).unwrap());
        let excess = &root * &root - a * scale;
        assert!(excess.magnitude() <= (6_u8 * root).magnitude(), "case {case}");
    }
}

#[test]
fn the_largest_digits_stay_exact_on_both_sides_of_the_sixth_prime() {
    // With every digit -2^63 the number is -2^63 (B^n - 1) / (B - 1), whose square has a closed form.
    for len in [2_250_000, 2_300_000] {
        let a = vec![i64::MIN; len];
        let engine = Calculator::new(DigitNtt::new());
        let square = blockwise::product(&engine, &a, &a).unwrap();
        let expected = (BigInt::ONE << (128 * len)) - (BigInt::ONE << (64 * len + 1)) + 1;
        assert!(Number::into_integer(square) * u64::MAX * u64::MAX == expected << 126);
    }
}

#[test]
fn threads_and_limbs_give_the_same_results() {
    let rng = &mut Rng::with_seed(5);
    let mut context = integer::Context::new();
    context.set_threads(Some(2)).unwrap();
    let check = of_limbs([rng.u64(..), rng.u64(..), rng.u64(..)]);
    for len in [3, 200, 140_000] {
        let random = of_limbs((0..len).map(|_| rng.u64(..)));
        for a in [random, of_limbs(vec![u64::MAX; len]), of_limbs(vec![HALF - 1; len])] {
            let square = context.mul(&a, &a).unwrap();
            assert_eq!(&square % &check, (&a % &check).pow(2) % &check);
            let padded = [limbs(&a), vec![0; 70]].concat();
            assert!(context.mul_limbs(&padded, &limbs(&a)).unwrap() == limbs(&square));
            let below = limbs(&(square - 1));
            let less = limbs(&(&a - 1));
            assert!(context.divrem_limbs(&below, &padded).unwrap() == (less.clone(), less.clone()));
            assert!(context.sqrtrem_limbs(&below).unwrap() == (less, limbs(&(2 * a - 2))));
        }
    }
}

#[test]
fn zero_and_bad_operands() {
    let (zero, huge) = (BigInt::ZERO, BigInt::from(3).pow(20_000));
    assert_eq!(integer::mul(&zero, &huge), Ok(BigInt::ZERO));
    assert_eq!(integer::divrem(&zero, &huge), Ok((BigInt::ZERO, BigInt::ZERO)));
    assert_eq!(integer::sqrtrem(&zero), Ok((BigInt::ZERO, BigInt::ZERO)));
    assert_eq!(integer::divrem(&huge, &zero), Err(Error::ZeroDivisor));
    assert_eq!(integer::sqrtrem(&-&huge), Err(Error::NegativeRadicand));
    assert_eq!(integer::sqrt_digits(&-huge, 3), Err(Error::NegativeRadicand));
    for places in [1 << 50, usize::MAX] {
        assert!(matches!(integer::sqrt_digits(&2.into(), places), Err(Error::OutOfMemory { .. })));
    }
    let mut context = integer::Context::new();
    assert_eq!(context.mul_limbs(&[], &[1]), Ok(vec![]));
    assert_eq!(context.divrem_limbs(&[1], &[0, 0]), Err(Error::ZeroDivisor));
    assert!(matches!(context.set_threads(Some(0)), Err(Error::InvalidThreads { .. })));
    for (text, at) in [("", 0), ("-", 1), ("1_000", 1), ("+-1", 1), ("12 ", 2)] {
        let error = context.parse_decimal(text).unwrap_err();
        assert!(matches!(error, Error::NotDecimal { offset, .. } if offset == at), "{text}");
    }
}

#[test]
fn decimal_digits_go_out_and_come_back() {
    let (rng, mut context) = (&mut Rng::with_seed(6), integer::Context::new());
    for case in 0..60 {
        let len = length(rng, 2000);
        let a = match case % 2 {
            0 => awkward(rng, len),
            _ => BigInt::from(10).pow(19 * len as u32) + rng.i8(-1..=1),
        };
        let a = signed(rng, a);
        let text = context.to_decimal(&a).unwrap();
        assert!(text == a.to_string(), "case {case}");
        assert!(context.parse_decimal(&text).unwrap() == a, "case {case}");
    }
}

#[test]
fn digits_of_roots_are_cut_and_not_rounded() {
    let digits = |a: u64, places| integer::sqrt_digits(&a.into(), places).unwrap();
    assert_eq!([digits(0, 2), digits(99, 0), digits(99, 1)], ["0.00", "9", "9.9"]);
    assert_eq!(digits(144, 5000), format!("12.{}", "0".repeat(5000)));
    assert_eq!(digits(0, 5000), format!("0.{}", "0".repeat(5000)));
    let root: BigInt = digits(2, 60_000).replace('.', "").parse().unwrap();
    let two = 2 * BigInt::from(100).pow(60_000);
    assert!(root.pow(2) < two && two < (root + 1_u8).pow(2));
}
