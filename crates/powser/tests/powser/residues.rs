//! Exact series, against their defining identities in schoolbook arithmetic.

use fastrand::Rng;
use powser::modular::{div, exp, inv, log, mul, pow, rsqrt, sqrt, sqrtrem};
use powser::{Context, Error, Path};

const NTT_PRIME: u64 = 998_244_353;
const PRIMES: [u64; 5] = [257, NTT_PRIME, 1_000_000_007, (1 << 61) - 1, (1 << 63) - 25];

fn product(f: &[u64], g: &[u64], n: usize, p: u64) -> Vec<u64> {
    (0..n).map(|k| product_term(f, g, k, p)).collect()
}

fn product_term(f: &[u64], g: &[u64], k: usize, p: u64) -> u64 {
    let indices = (k + 1).saturating_sub(g.len())..f.len().min(k + 1);
    indices.fold(0, |sum, i| (sum + u128::from(f[i]) * u128::from(g[k - i])) % u128::from(p)) as u64
}

fn power(f: &[u64], exponent: u64, n: usize, p: u64) -> Vec<u64> {
    (0..64 - exponent.leading_zeros()).rev().fold(product(&[1], &[1], n, p), |power, bit| {
        let square = product(&power, &power, n, p);
        if exponent >> bit & 1 == 1 { product(&square, f, n, p) } else { square }
    })
}

fn derivative(f: &[u64], p: u64) -> Vec<u64> {
    f.iter().zip(0..).map(|(&term, k)| product_term(&[term], &[k], 0, p)).collect()
}

/// Random, all P - 1, or sparse, after the given constant term.
fn series(rng: &mut Rng, constant: u64, n: usize, p: u64) -> Vec<u64> {
    let kind = rng.u8(0..4);
    let mut term = |k| match kind {
        _ if k == 0 => constant,
        0 => p - 1,
        1 if rng.usize(0..n) > 4 => 0,
        _ => rng.u64(0..p),
    };
    (0..n).map(&mut term).collect()
}

#[test]
fn every_operation_meets_its_identity_for_any_modulus() {
    let rng = &mut Rng::with_seed(4);
    for p in PRIMES.into_iter().chain([2, 3, 15, 1 << 32, 1009 * 1013, (1 << 63) - 1]) {
        for n in [1, 2, 32, 33, 64, 65, 128, 129, 257, 520, 1000] {
            let (f, a) = (series(rng, 1, n, p), series(rng, 0, n, p));
            let one = product(&[1], &[1], n, p);
            assert_eq!(mul(&f, &a[..n / 3], 2 * n, p).unwrap(), product(&f, &a[..n / 3], 2 * n, p));
            assert_eq!(product(&inv(&f, n, p).unwrap(), &f, n, p), one);
            assert_eq!(product(&div(&a, &f, n, p).unwrap(), &f, n, p), a);
            if p % 2 == 1 {
                let root = sqrt(&f, n, p).unwrap();
                assert_eq!(product(&root, &root, n, p), f);
                assert_eq!(product(&root, &rsqrt(&f, n, p).unwrap(), n, p), one);
                let monic: Vec<u64> = series(rng, 1, 2 * n - 1, p).into_iter().rev().collect();
                let (root, remainder) = sqrtrem(&monic, p).unwrap();
                let mut square = product(&root, &root, 2 * n - 1, p);
                square
                    .iter_mut()
                    .zip(&remainder)
                    .for_each(|(term, rest)| *term = (*term + rest) % p);
                assert_eq!((square, remainder.len()), (monic, n - 1));
            }
            if (2..n as u64).all(|index| p % index != 0) {
                let (exponential, logarithm) = (exp(&a, n, p).unwrap(), log(&f, n, p).unwrap());
                assert_eq!((exponential[0], logarithm[0]), (1, 0));
                assert_eq!(
                    product(&exponential, &derivative(&a, p), n, p),
                    derivative(&exponential, p)
                );
                assert_eq!(product(&f, &derivative(&logarithm, p), n, p), derivative(&f, p));
            }
        }
    }
}

#[test]
fn powers_take_any_integer_exponent() {
    let rng = &mut Rng::with_seed(5);
    // The last index is a unit, is the first that is not, or lies far past it.
    let small = [(7, 7), (7, 8), (7, 150), (15, 40), (11 * 13, 12), (307, 307), (307, 600)];
    let large = [(1009 * 1013, 150), (NTT_PRIME, 150), (NTT_PRIME, 400), ((1 << 61) - 1, 70)];
    for (p, n) in small.into_iter().chain(large) {
        for exponent in [0, 1, 2, 3, 7, p, p + 3, 1 << 63, u64::MAX] {
            let f = series(rng, 2, n, p);
            let expected = power(&f, exponent, n, p);
            assert_eq!(pow(&f, exponent, n, p).unwrap(), expected, "{exponent} modulo {p}");
            if let Ok(negative) = i64::try_from(-i128::from(exponent)) {
                assert_eq!(
                    product(&pow(&f, negative, n, p).unwrap(), &expected, n, p),
                    power(&f, 0, n, p)
                );
            }
        }
    }
    assert_eq!(pow(&[3, 1], 4, 6, 9).unwrap(), [0, 0, 0, 3, 1, 0]);
    assert_eq!(pow(&[0, 0, 5], u64::MAX, 3, 7).unwrap(), [0; 3]);
    assert_eq!(pow(&[0, 1, 1], 2.0, 5, 7).unwrap(), [0, 0, 1, 2, 1]);
    assert!(matches!(pow(&[1], 0.1, 3, 7), Err(Error::InvalidExponent { .. })));
}

#[test]
fn a_long_square_root_squares_back() {
    let (rng, n) = (&mut Rng::with_seed(6), 500_000);
    for p in [NTT_PRIME, 1_000_000_007, (1 << 61) - 1] {
        let f: Vec<u64> = (0..n).map(|k| if k == 0 { 49 } else { rng.u64(0..p) }).collect();
        let root = sqrt(&f, n, p).unwrap();
        assert!(root[0] == 7 && mul(&root, &root, n, p).unwrap() == f);
        for k in [1, n / 3, n - 1] {
            assert_eq!(product_term(&root, &root, k, p), f[k]);
        }
    }
}

#[test]
fn a_product_may_be_longer_than_the_primes_roots_of_unity_allow() {
    // 998244353 has roots of order 2^23. With all terms -1, the product counts its summands.
    let n = 1 << 24;
    let product = mul(&vec![-1_i8; n], &vec![-1_i8; n / 2], n, NTT_PRIME).unwrap();
    assert!(product.iter().zip(1..).all(|(&term, count)| term == count.min(n as u64 / 2)));
}

#[test]
fn inputs_are_reduced_and_the_smaller_root_is_taken() {
    assert_eq!(mul(&[-1_i64, 15], &[i64::MIN], 2, 7).unwrap(), [1, 6]);
    assert_eq!(sqrt(&[7, 14, 2, 6], 3, 7).unwrap(), [0, 3, 1]);
    let mut out = [0; 2000];
    let report = Context::modular(7).unwrap().inv(&[8, u64::MAX], &mut out).unwrap();
    assert_eq!(
        (&out[..3], report.path, report.error_estimate),
        (&[1, 6, 1][..], Path::Direct, Some(0.0))
    );
}

#[test]
fn what_has_no_answer_names_its_cause() {
    for modulus in [0, 1] {
        assert!(matches!(inv(&[1], 1, modulus), Err(Error::InvalidModulus { .. })));
    }
    assert_eq!(inv(&[7, 1], 2, 7), Err(Error::ZeroConstant));
    assert!(matches!(inv(&[6, 1], 2, 15), Err(Error::NonUnit { index: 0, value: 6, .. })));
    assert!(matches!(div(&[0, 1], &[0, 5], 2, 15), Err(Error::NonUnit { index: 1, .. })));
    assert!(matches!(pow(&[3, 1], -1, 2, 15), Err(Error::NonUnit { .. })));
    assert!(matches!(sqrt(&[0, 0, 3], 2, 7), Err(Error::NonResidue { index: 2, value: 3, .. })));
    assert!(matches!(sqrt(&[4], 2, 15), Err(Error::CompositeModulus { .. })));
    assert!(matches!(sqrt(&[1], 2, 16), Err(Error::EvenModulus { .. })));
    assert!(matches!(sqrtrem(&[1], 2), Err(Error::EvenModulus { .. })));
    assert!(matches!(exp(&[1], 2, 7), Err(Error::WrongConstant { expected: 0, .. })));
    assert!(matches!(log(&[2], 2, 7), Err(Error::WrongConstant { expected: 1, .. })));
    assert_eq!(log(&[1], 20, 7).unwrap(), [0; 20]);
    assert_eq!(exp(&[0, 0, 0, 0, 1], 4, 2).unwrap(), [1, 0, 0, 0]);
    for n in [258, 1000, 5000] {
        let ones = vec![1; n];
        assert!(matches!(log(&ones, n, 257 * 263), Err(Error::NonUnitIndex { index: 257, .. })));
        assert!(matches!(
            exp(&[&[0], &ones[..]].concat(), n, 257),
            Err(Error::NonUnitIndex { index: 257, .. })
        ));
    }
}
