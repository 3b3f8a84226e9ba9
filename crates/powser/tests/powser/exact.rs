//! Series of integers, against schoolbook products, Horner's rule and closed forms.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use fastrand::Rng;
use powser::exact::{self, Context};
use powser::front::{OPERATIONS, Parameters};
use powser::num_bigint::{BigInt, Sign};
use powser::transform::Interrupt;
use powser::{Error, Operation};

type Series = Vec<BigInt>;

fn big(f: &[i64]) -> Series {
    f.iter().map(|&term| term.into()).collect()
}

fn times(f: &[BigInt], g: &[BigInt], n: usize) -> Series {
    let mut product = vec![BigInt::ZERO; n];
    for (i, a) in f.iter().enumerate().take(n).filter(|(_, a)| a.bits() > 0) {
        product[i..].iter_mut().zip(g).for_each(|(sum, b)| *sum += a * b);
    }
    product
}

fn cut(f: &[BigInt], n: usize) -> Series {
    times(&big(&[1]), f, n)
}

fn horner(f: &[BigInt], g: &[BigInt], n: usize) -> Series {
    f.iter().rev().fold(cut(&[], n), |sum, term| {
        let mut sum = times(g, &sum, n);
        sum[0] += term;
        sum
    })
}

fn random(rng: &mut Rng, bits: usize) -> BigInt {
    let sign = if rng.bool() { Sign::Plus } else { Sign::Minus };
    let words = bits.div_ceil(32);
    BigInt::new(sign, (0..words).map(|_| rng.u32(..)).collect()) >> (32 * words - bits)
}

/// Up to `len` terms, the first and the last not zero: flat, extreme, sparse, growing or ragged.
fn series(rng: &mut Rng, len: usize, most_bits: usize) -> Series {
    let bits = [1, 7, 20, 30, 63, 64, 65, 200][rng.usize(..8)].min(most_bits);
    let (len, kind) = (if rng.bool() { len } else { rng.usize(1..=len) }, rng.u8(..7));
    let term = |k: usize| {
        let term = match kind {
            0 => (BigInt::ONE << bits) - 1,
            1 => -(BigInt::ONE << bits),
            2 if rng.usize(..10) > 0 => BigInt::ZERO,
            3 => random(rng, 1 + bits * k / len),
            4 if rng.usize(..50) > 0 => random(rng, 2),
            _ => random(rng, bits),
        };
        if term.bits() == 0 && (k == 0 || k + 1 == len) { BigInt::ONE } else { term }
    };
    (0..len).map(term).collect()
}

fn index_of(result: Result<impl Sized, Error>) -> (&'static str, usize) {
    match result.map(drop) {
        Err(Error::NotIntegral { index, .. }) => ("fraction", index),
        Err(Error::ExceedsI64 { index, .. }) => ("large", index),
        other => panic!("{other:?}"),
    }
}

/// Euler's product of all 1 - x^k.
fn pentagonal(n: usize) -> Series {
    let mut f = vec![BigInt::ZERO; n];
    for k in (-1000..1000_i64).filter(|k| k * (3 * k - 1) / 2 < n as i64) {
        f[(k * (3 * k - 1) / 2) as usize] = (1 - 2 * (k & 1)).into();
    }
    f
}

#[test]
fn products_agree_in_any_window_and_either_type() {
    let (rng, mut context) = (&mut Rng::with_seed(1), Context::new());
    for case in 0..250 {
        let len = [3, 40, 300][case % 3];
        let (mut f, g) = (series(rng, len, 200), series(rng, len, 200));
        f.splice(..0, cut(&[], rng.usize(..3)));
        let (start, n) = (rng.usize(..2) * rng.usize(..2 * len), rng.usize(..2 * len + 9));
        let expected = times(&f, &g, start + n).split_off(start);
        assert!(context.middle_product(&f, &g, start, n).unwrap() == expected, "case {case}");
        assert!(context.mul(&g, &g, n).unwrap() == times(&g, &g, n), "case {case}");

        let words =
            |f: &Series| f.iter().map(|term| term.try_into().ok()).collect::<Option<Vec<i64>>>();
        if let (Some(f), Some(g)) = (words(&f), words(&g)) {
            let found = context.middle_product(&f, &g, start, n);
            match expected.iter().position(|term| i64::try_from(term).is_err()) {
                Some(index) => assert_eq!(index_of(found), ("large", index), "case {case}"),
                None => assert_eq!(found.ok(), words(&expected), "case {case}"),
            }
        }
    }
}

#[test]
fn word_products_are_exact_at_the_limit_of_each_number_of_primes() {
    let n = 1024;
    for limit in [998_244_353.0 / 2.0, 998_244_353.0 * 897_581_057.0 / 2.0, 2f64.powi(63)] {
        for nearness in [0.99, 0.999, 0.9999, 0.99999] {
            let a = (nearness * limit / n as f64).sqrt() as i64;
            let expected = (1..2 * n).map(|k| -a * a * k.min(2 * n - k) as i64);
            assert!(
                exact::mul(&vec![a; n], &vec![-a; n], 2 * n - 1).unwrap().into_iter().eq(expected)
            );
        }
    }
}

#[test]
fn quotients_and_roots_undo_products_and_name_the_first_fraction() {
    let (rng, mut context) = (&mut Rng::with_seed(2), Context::new());
    for case in 0..120 {
        let n = rng.usize(1..[40, 400][case % 2]);
        let (mut q, mut g) = (series(rng, n, 200), series(rng, n, 200));
        let (mut product, index) = (times(&q, &g, n), rng.usize(..n));
        assert!(context.div(&product, &g, n).unwrap() == cut(&q, n), "case {case}");
        if g[0].bits() > 1 {
            product[index] += 1;
            assert_eq!(index_of(context.div(&product, &g, n)), ("fraction", index), "case {case}");
        }
        q[0] = BigInt::from(q[0].magnitude().clone()) + 1;
        let mut square = times(&q, &q, n);
        assert!(context.sqrt(&square, n).unwrap() == cut(&q, n), "case {case}");
        square[index] += 1;
        assert_eq!(index_of(context.sqrt(&square, n)), ("fraction", index), "case {case}");

        g = series(rng, n, 7);
        g[0] = if rng.bool() { 1 } else { -1 }.into();
        let inverse = context.inv(&g, n).unwrap();
        assert!(times(&g, &inverse, n) == cut(&big(&[1]), n), "case {case}");
    }
}

#[test]
fn long_series_agree_with_a_product_at_a_point() {
    // These are long enough to be taken modulo primes, two of which divide the leading term.
    let (rng, mut context) = (&mut Rng::with_seed(7), Context::new());
    let point = |f: &Series| {
        f.iter().rev().fold(BigInt::ZERO, |sum, term| (sum * 12_345 + term) % ((1_u64 << 61) - 1))
    };
    for (case, bits) in [1, 30, 64, 200, 1000, 100].into_iter().enumerate() {
        context.set_threads(Some(1 + case % 2)).unwrap();
        let n = rng.usize(12_000..14_000);
        let q: Series =
            (0..n).map(|k| random(rng, 1 + bits * k / n) + u8::from(k == 0) * 2).collect();
        let mut g: Series = (0..n).map(|_| random(rng, bits)).collect();
        g[0] = (-469_762_049_i64 * 754_974_721).into();
        let mut product = context.mul(&q, &g, 2 * n - 1).unwrap();
        assert_eq!((point(&product) - point(&q) * point(&g)) % ((1_u64 << 61) - 1), BigInt::ZERO);
        assert!(context.middle_product(&q, &g, n, 5000).unwrap() == product[n..n + 5000]);
        assert!(context.div(&product, &g, n).unwrap() == q, "case {case}");
        let mut square = context.mul(&g, &g, n).unwrap();
        assert!(context.sqrt(&square, n).unwrap().into_iter().eq(g.iter().map(|term| -term)));
        let index = rng.usize(n / 2..n);
        (product[index], square[index]) = (&product[index] + 1, &square[index] + 1);
        assert_eq!(index_of(context.div(&product, &g, n)), ("fraction", index), "case {case}");
        assert_eq!(index_of(context.sqrt(&square, n)), ("fraction", index), "case {case}");
    }
}

#[test]
fn terms_that_seem_settled_and_then_leap_are_right() {
    // The quotient is small until the dividend's last term, and then grows as 1 / g does.
    let (rng, n) = (&mut Rng::with_seed(3), 700);
    for late in [100, 400, 650, 697, 698, 699] {
        let mut g: Series = (0..n).map(|_| random(rng, 30)).collect();
        g[0] = BigInt::ONE;
        let mut f = times(&big(&[1, 2, 3]), &g, n);
        f[late] += 1;
        assert!(times(&g, &exact::div(&f, &g, n).unwrap(), n) == f, "{late}");
    }
}

#[test]
fn remainders_complete_their_identities() {
    let rng = &mut Rng::with_seed(4);
    for case in 0..40 {
        let (mut q, g) = (series(rng, 150, 200), series(rng, 150, 200));
        let plus = |f: Series, r: &Series| -> Series {
            f.iter().zip(cut(r, f.len())).map(|(a, b)| a + b).collect()
        };
        let r = cut(&series(rng, 150, 200), g.len() - 1);
        let f = plus(times(&q, &g, q.len() + g.len() - 1), &r);
        assert!(exact::divrem(&f, &g).unwrap() == (q.clone(), r), "case {case}");
        q.push(3.into());
        let r = cut(&g, q.len() - 1);
        let f = plus(times(&q, &q, 2 * q.len() - 1), &r);
        assert!(exact::sqrtrem(&f).unwrap() == (q, r), "case {case}");
    }
    assert_eq!(exact::divrem(&[1, 2, 0], &[1, 0, 0, 5, 0]), Ok((vec![0], vec![1, 2, 0])));
    assert_eq!(exact::sqrtrem::<i64>(&[]), Ok((vec![0], vec![])));
    assert_eq!(exact::divrem(&[1], &[0]), Err(Error::ZeroDivisor));
    assert_eq!(index_of(exact::divrem(&[0, 0, 1, 2], &[0, 2])), ("fraction", 1));
    assert_eq!(index_of(exact::divrem(&[0, 1 << 40], &[1 << 40, 1])), ("large", 1));
}

#[test]
fn powers_agree_with_repeated_products() {
    let rng = &mut Rng::with_seed(5);
    for case in 0..40 {
        let (n, exponent) = (rng.usize(1..120), rng.u32(1..6));
        let mut f = series(rng, [3, n][case % 2], 20);
        let repeated = |f: &Series| (0..exponent).fold(big(&[1]), |power, _| times(f, &power, n));
        assert!(exact::pow(&f, exponent, n).unwrap() == repeated(&f), "case {case}");
        f[0] = BigInt::ONE;
        let (square, half, one) = (times(&f, &f, n), f64::from(exponent) / 2.0, cut(&big(&[1]), n));
        assert!(exact::pow(&square, half, n).unwrap() == repeated(&f), "case {case}");
        assert!(
            times(&exact::pow(&square, -half, n).unwrap(), &repeated(&f), n) == one,
            "case {case}"
        );
        assert!(times(&exact::rsqrt(&square, n).unwrap(), &f, n) == one, "case {case}");
    }
    assert_eq!(exact::pow(&[0, 0, 4, 4], 1.5, 6), Ok(vec![0, 0, 0, 8, 12, 3]));
    assert_eq!(index_of(exact::pow(&[0, 0, 4, 4], 1.5, 7)), ("fraction", 6));
    assert_eq!(exact::pow(&[-1, 1], i64::MAX, 2), Ok(vec![-1, i64::MAX]));
    assert_eq!(exact::pow(&[-2], 63, 1), Ok(vec![i64::MIN]));
    assert_eq!(index_of(exact::pow(&[2, 1], u64::MAX, 2)), ("large", 0));
    assert_eq!(index_of(exact::pow(&[2, 1], -1, 2)), ("fraction", 0));
    assert!(matches!(exact::pow(&[0], 0.1, 2), Err(Error::InvalidExponent { .. })));
}

#[test]
fn products_of_many_compositions_and_reversions_agree_with_horner() {
    let rng = &mut Rng::with_seed(6);
    for case in 0..24 {
        let n = rng.usize(1..[20, 80][case % 2]);
        let factors: Vec<_> = (0..rng.usize(..20)).map(|_| series(rng, 9, 65)).collect();
        let expected = factors.iter().fold(cut(&big(&[1]), n), |product, f| times(f, &product, n));
        assert!(exact::prod(&factors, n).unwrap() == expected, "case {case}");

        let (mut f, mut g) = (series(rng, n + 2, 65), series(rng, n, 7));
        assert!(exact::compose(&f, &g, n).unwrap() == horner(&f, &g, n), "case {case}");
        g[0] = BigInt::ZERO;
        assert!(exact::compose(&f, &g, n).unwrap() == horner(&f, &g, n), "case {case}");
        f = [big(&[0, if rng.bool() { 1 } else { -1 }]), series(rng, n, 7)].concat();
        let inverse = exact::revert(&f, n).unwrap();
        assert!(horner(&f, &inverse, n) == cut(&big(&[0, 1]), n), "case {case}");
    }
    assert_eq!(index_of(exact::revert(&[0, 2, 1], 5)), ("fraction", 1));
}

#[test]
fn a_composition_that_meets_its_bound_is_exact() {
    // 1 / (1 - g) at g = x / (1 - x) is 1 + x + 2x^2 + 4x^3 + ...
    let (ones, n) = (vec![BigInt::ONE; 300], 300);
    let g = [&[BigInt::ZERO], &ones[1..]].concat();
    let expected = (0..n).map(|k: usize| BigInt::ONE << k.saturating_sub(1));
    assert!(exact::compose(&ones, &g, n).unwrap().into_iter().eq(expected));
}

#[test]
fn counting_problems_have_their_known_answers() {
    let n = 10_001;
    let partitions = exact::inv(&pentagonal(n), n).unwrap();
    assert_eq!(partitions[100], 190_569_292.into());
    assert_eq!(partitions[1000].to_string(), "24061467864032622473692149727991");
    assert!(times(&pentagonal(n), &partitions, n) == cut(&big(&[1]), n));
    assert!(
        exact::sqrt(&exact::mul(&partitions, &partitions, n).unwrap(), n).unwrap() == partitions
    );

    let numerator = exact::pow(&big(&[1, 0, -1]), 200, 60).unwrap();
    let hilbert =
        exact::div(&numerator, &exact::pow(&big(&[1, -1]), 160, 60).unwrap(), 60).unwrap();
    assert_eq!(hilbert.iter().position(|term| term.sign() != Sign::Plus), Some(38));
    assert_eq!(exact::revert(&[0, 1, -1], 8), Ok(vec![0, 1, 1, 2, 5, 14, 42, 132]));
}

#[test]
fn what_would_outgrow_memory_or_a_word_is_refused_early() {
    let (n, huge) = (10_000_000, -BigInt::from(10).pow(100));
    let f = [BigInt::ONE, 4 * huge];
    let factors = vec![f.clone(); 300_000];
    for result in [
        exact::inv(&f, n),
        exact::sqrt(&f, n),
        exact::pow(&f, u64::MAX, n),
        exact::pow(&big(&[3]), 1_u64 << 60, 1),
        exact::prod(&factors, n),
        exact::revert(&[&[BigInt::ZERO], &f[..]].concat(), n),
        exact::compose(
            &vec![BigInt::ONE; 1 << 20],
            &[&[BigInt::ZERO], &vec![f[1].clone(); 99][..]].concat(),
            1 << 20,
        ),
    ] {
        assert!(matches!(result, Err(Error::OutOfMemory { .. })));
    }
    assert_eq!(index_of(exact::inv(&[1, -2], 1 << 30)), ("large", 63));
    // Of two faults, the earlier is named.
    assert_eq!(index_of(exact::div(&[4], &[2, -(1 << 41), 1], 9)), ("large", 2));
    assert!(matches!(exact::inv(&[1], usize::MAX), Err(Error::TooLong { .. })));
}

#[test]
fn every_operation_runs_by_name_in_either_type() {
    for row in OPERATIONS {
        let input: &[i64] = match row.operation {
            Operation::Revert => &[0, 1, 2],
            Operation::Exp => &[0, 2, 2],
            _ => &[1, 2, 1],
        };
        let inputs = vec![input; row.inputs.unwrap_or(3)];
        let parameters = Parameters { exponent: row.takes_exponent.then(|| 3.into()), start: None };
        let call = row.call(&inputs, parameters).unwrap();
        let found = Context::new().run::<_, BigInt>(call, None);
        let (terms, remainder) = Context::new().run::<_, i64>(call, None).unwrap();
        assert_eq!(remainder.is_some(), row.has_remainder);
        assert_eq!(found, Ok((big(&terms), remainder.as_deref().map(big))));
    }
}

#[test]
fn an_interrupt_at_any_moment_is_an_error_and_spoils_nothing() {
    let rng = &mut Rng::with_seed(8);
    let (long, wide): (Series, Series) =
        ((0..30_000).map(|_| random(rng, 50)).collect(), vec![random(rng, 1 << 21)]);
    let mut context = Context::new();
    context.set_threads(Some(1)).unwrap();
    // Primes take the first, and the blockwise algorithms on huge integers the second.
    for f in [long, wide] {
        let work = |context: &mut Context| {
            let square = context.mul(&f, &f, f.len())?;
            Ok((context.sqrt(&square, f.len())?, context.div(&square, &f, f.len())?))
        };
        let expected = work(&mut context).unwrap();
        for patience in (0..).map(|step: usize| step * step) {
            let asked = AtomicUsize::new(0);
            context.set_interrupt(Interrupt::new(move || asked.fetch_add(1, Relaxed) >= patience));
            match work(&mut context) {
                Err(Error::Interrupted) => continue,
                found => assert!(patience > 4 && found.as_ref() == Ok(&expected), "{patience}"),
            }
            break;
        }
        context.set_interrupt(Interrupt::default());
    }
}
