//! Long products hold the exact answer, and each term is narrow beside its own sum.

use fastrand::Rng;
use num_bigint::{BigInt, Sign};
use num_traits::{One, Signed, Zero};

use super::exact::{holds, off_centre};
use super::{any_bits, for_cases};
use crate::ball::Engines;
use crate::ball::number::{Calculator, Magnitude, Reals};
use crate::ball::precision::Precision;
use crate::ball::product::product;
use crate::runtime::runner::EngineSet;

/// Each term is a mantissa times 2 to an exponent.
type Dyadics = Vec<(BigInt, i64)>;

/// Magnitudes that are level, geometric, bell-shaped, factorial, heaped, or that jump.
fn factor(rng: &mut Rng, len: usize, slope: f64) -> Dyadics {
    let (shape, period, limbs) =
        (rng.u8(..8), rng.usize(2..20), [0, 1, 1, 2, 5, 40][rng.usize(..6)]);
    let (signs, is_full, zeros, size) = (rng.u8(..4), rng.u8(..3) == 0, rng.u8(..6), rng.f64());
    let height = |rng: &mut Rng, k: usize| match (shape, k as f64) {
        (0, _) => 0.0,
        (1, k) => -3.0 * size * (k + 1.0).log2(),
        (2, k) => -4000.0 * size * (k / len as f64 - 0.3).powi(2),
        (3, k) => (2.0 * size - 1.0) * k * (k + 1.0).log2(),
        (4, _) => -300.0 * size * f64::from(!k.is_multiple_of(period)),
        (5, _) => 20000.0 * size * f64::from(k == period),
        (6, _) => -900.0 * size * f64::from(k > len / period),
        _ => 60.0 * size * rng.f64(),
    };
    let term = |k: usize| {
        let is_zero = zeros == 0 && !k.is_multiple_of(period) || zeros == 1 && rng.u8(..4) > 0;
        let negative = [false, true, k % 2 == 1, rng.bool()][usize::from(signs)];
        // Mantissas of all ones lose the most when they are cut.
        let digits = (0..2 * limbs).map(|_| if is_full { u32::MAX } else { rng.u32(1 << 31..) });
        let sign = if is_zero {
            Sign::NoSign
        } else if negative {
            Sign::Minus
        } else {
            Sign::Plus
        };
        // With no limbs it is 1, and then only what is dropped is inexact.
        let digits = digits.chain((limbs == 0).then_some(1)).collect();
        (BigInt::new(sign, digits), (height(rng, k) + slope * k as f64) as i64)
    };
    (0..len).map(term).collect()
}

fn exactly(f: &Dyadics) -> Reals {
    let (mut balls, mut calculator) = (Reals::default(), Calculator::new(1 << 12));
    for (mantissa, twos) in f {
        let (sign, limbs) = mantissa.to_u64_digits();
        balls
            .push(calculator.round((sign == Sign::Minus, &limbs, *twos), Magnitude::ZERO))
            .unwrap();
    }
    balls
}

/// Term k of the product, the sum of its products' magnitudes, and the unit of both.
fn exact_term(f: &Dyadics, g: &Dyadics, k: usize) -> (BigInt, BigInt, i64) {
    let pairs = (0..f.len().min(k + 1)).filter(|i| k - i < g.len()).map(|i| (&f[i], &g[k - i]));
    let unit = pairs.clone().map(|(a, b)| a.1 + b.1).min().unwrap_or(0);
    let products = pairs.map(|(a, b)| (&a.0 * &b.0) << (a.1 + b.1 - unit));
    let (sum, size) = products
        .fold((BigInt::ZERO, BigInt::ZERO), |(sum, size), term| (sum + &term, size + term.abs()));
    (sum, size, unit)
}

#[test]
fn products_hold_each_term_narrowly() {
    let engines = Engines::new();
    for_cases(400, |rng, seed| {
        let slope = [0.0, 0.0, -2.0, 6.0 * rng.f64() - 3.0][rng.usize(..4)];
        let lens = [rng.usize(1..900), rng.usize(1..900)];
        let (f, g) = (factor(rng, lens[0], slope), factor(rng, lens[1], slope));
        let is_square = rng.u8(..5) == 0;
        let g = if is_square { &f } else { &g };
        let total = f.len() + g.len();
        let start = if rng.bool() { 0 } else { rng.usize(..total) };
        let window = start..rng.usize(start..total) + 1;
        let bits = if rng.u8(..16) == 0 { 2600 } else { any_bits(rng) };
        let mut known = bits as i64;
        let [a, b] = [&f, g].map(|f| {
            let blur = rng.i64(1..=bits as i64 + 9);
            if rng.bool() {
                return exactly(f);
            }
            known = known.min(blur);
            off_centre(rng, &exactly(f), blur)
        });
        let precision = Precision { engines: &engines, bits, grade: 0, tight: rng.bool() };
        let factors = [a.span(), if is_square { a.span() } else { b.span() }];
        let terms = product(precision, factors, window.clone()).unwrap();
        let ends = [window.start, window.end - 1];
        for k in (0..14).map(|_| rng.usize(window.clone())).chain(ends) {
            let (ball, (sum, size, unit)) = (terms.get(k - start), exact_term(&f, g, k));
            assert!(holds(ball, (&sum, unit), &BigInt::one()), "seed {seed}, term {k}");
            assert!(!size.is_zero() || ball.is_zero(), "seed {seed}: term {k} has no products");
            // A flat tile's error can be its length times that of its largest product. Among
            // zeros, the planner may find no product of a term to aim at.
            let is_dense = f.iter().chain(g).all(|term| !term.0.is_zero());
            let allowed = size.bits() as i64 + unit - known + 16;
            assert!(
                !is_dense || ball.radius.exponent() <= allowed,
                "seed {seed}: term {k} is wide"
            );
        }
    });
}

#[test]
fn threads_do_not_change_a_product() {
    let rng = &mut Rng::with_seed(1);
    let f: Dyadics = (0..20_000).map(|_| (BigInt::from(rng.i128(..)), 0)).collect();
    let (balls, k) = (exactly(&f), 30_001);
    let [alone, shared] = [false, true].map(|parallel| {
        let mut engines = Engines::new();
        engines.set_parallel(parallel);
        let precision = Precision { engines: &engines, bits: 300, grade: 0, tight: false };
        product(precision, [balls.span(), balls.span().slice(0..19_999)], 0..39_000).unwrap()
    });
    let same = |k| alone.get(k).limbs == shared.get(k).limbs && shared.get(k).is_exact();
    assert!((0..39_000).all(same));
    assert!(holds(shared.get(k), (&exact_term(&f, &f[..19_999].to_vec(), k).0, 0), &BigInt::one()));
}

#[test]
fn what_is_dropped_widens_terms_that_are_otherwise_exact() {
    let f: Dyadics =
        (0..1024).map(|k| (BigInt::one(), if k < 512 { 0 } else { -30_000 })).collect();
    let g = vec![(BigInt::one(), 0); 1024];
    let (a, b, engines) = (exactly(&f), exactly(&g), Engines::new());
    let precision = Precision { engines: &engines, bits: 64, grade: 0, tight: false };
    let terms = product(precision, [a.span(), b.span()], 0..2047).unwrap();
    for k in (0..2047).step_by(50) {
        let (ball, (sum, _, unit)) = (terms.get(k), exact_term(&f, &g, k));
        assert!(holds(ball, (&sum, unit), &BigInt::one()), "term {k}");
        assert!(ball.radius.exponent() < ball.exponent - 50, "term {k} is wide");
    }
}
