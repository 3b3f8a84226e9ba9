//! Leading zeros, odd exponents, short inputs and bad ones.

use approx::assert_abs_diff_eq;
use powser::num_complex::Complex64;
use powser::{Context, Error, Options, div, exp, inv, log, mul, pow, rsqrt, sqrt};

use crate::problem::{Op, call};

const EVERY_OP: [Op; 10] = [
    Op::Mul,
    Op::Div,
    Op::Inv,
    Op::Sqrt,
    Op::Rsqrt,
    Op::Log,
    Op::Exp,
    Op::Pow(Complex64::new(0.3, 0.0)),
    Op::Pow(Complex64::new(3.0, 0.0)),
    Op::Pow(Complex64::new(1.0, 0.0)),
];

#[track_caller]
fn assert_close<C: Copy + Into<Complex64>>(got: Result<Vec<C>, Error>, exact: &[C]) {
    let lift = |f: &[C]| f.iter().map(|&term| term.into()).collect::<Vec<Complex64>>();
    let (got, exact) = (lift(&got.unwrap()), lift(exact));
    assert!(crate::reference::prefix_error(&got, &exact) < 4e-15, "{got:?} is not {exact:?}");
}

#[test]
fn leading_zeros_cancel_or_shift() {
    assert_eq!(sqrt(&[0.0, 0.0, 0.0, 0.0, 4.0, 4.0], 5).unwrap(), [0.0, 0.0, 2.0, 1.0, -0.25]);
    assert_eq!(div(&[0.0, 0.0, 1.0, 1.0], &[0.0, 0.0, 1.0, -1.0], 3).unwrap(), [1.0, 2.0, 2.0]);
    assert_eq!(mul(&[0.0, 2.0], &[0.0, 0.0, 3.0], 5).unwrap(), [0.0, 0.0, 0.0, 6.0, 0.0]);
    assert!(matches!(
        div(&[0.0, 1.0], &[0.0, 0.0, 1.0], 3),
        Err(Error::Pole { numerator: 1, divisor: 2, .. })
    ));
    assert!(matches!(sqrt(&[0.0, 0.0, 0.0, 1.0], 2), Err(Error::OddValuation { index: 3, .. })));
    for result in [
        inv(&[0.0, 1.0], 3),
        rsqrt(&[0.0, 0.0, 1.0], 3),
        log(&[0.0, 1.0], 3),
        pow(&[0.0, 1.0], -2, 3),
    ] {
        assert_eq!(result, Err(Error::ZeroConstant));
    }
}

#[test]
fn leading_zeros_may_end_past_the_terms_wanted() {
    let mut f = vec![0.0; 10];
    f.extend([9.0, 6.0, 1.0]);
    assert_eq!(sqrt(&f, 7).unwrap(), [0.0, 0.0, 0.0, 0.0, 0.0, 3.0, 1.0]);
    assert_eq!(sqrt(&f, 3).unwrap(), [0.0; 3]);
    assert_eq!(div(&f, &f[..11], 2).unwrap(), [1.0, 6.0 / 9.0]);
}

#[test]
fn empty_and_zero_inputs_are_the_zero_series() {
    for zero in [&[][..], &[0.0, -0.0, 0.0]] {
        assert_eq!(mul(zero, &[1.0], 2).unwrap(), [0.0; 2]);
        assert_eq!(div(zero, &[0.0, 1.0], 2).unwrap(), [0.0; 2]);
        assert_eq!(sqrt(zero, 2).unwrap(), [0.0; 2]);
        assert_eq!(exp(zero, 2).unwrap(), [1.0, 0.0]);
        assert_eq!(pow(zero, 0, 2).unwrap(), [1.0, 0.0]);
        assert_eq!(pow(zero, 2.5, 2).unwrap(), [0.0; 2]);
        assert_eq!(div(&[1.0], zero, 2), Err(Error::ZeroDivisor));
        assert_eq!(div(zero, zero, 2), Err(Error::ZeroDivisor));
        assert_eq!(inv(zero, 2), Err(Error::ZeroConstant));
    }
}

#[test]
fn no_terms_and_one_term_work() {
    let f = [4.0, 1.0, 3.0];
    let firsts = [16.0, 1.0, 0.25, 2.0, 0.5, 4f64.ln(), 4f64.exp(), 4f64.powf(0.3), 64.0, 4.0];
    for (op, first) in EVERY_OP.into_iter().zip(firsts) {
        let mut out = [0.0];
        call(&mut Context::new(), op, &f, &f, &mut []).unwrap();
        call(&mut Context::new(), op, &f, &f, &mut out).unwrap();
        assert_eq!(out, [first], "{op:?}");
    }
    assert_close(exp(&[0.0, 0.0, 0.0, 1.0], 2), &[1.0, 0.0]);
    assert_close(log(&[1.0], 100), &[0.0; 100]);
}

#[test]
fn a_nan_or_an_infinity_is_found_at_any_depth() {
    let unchecked = Options::default().with_tolerance(f64::INFINITY);
    for (len, n, index) in [
        (20, 20, 0),
        (20, 20, 19),
        (3000, 3000, 2999),
        (3000, 3000, 700),
        (3000, 50, 2000),
        (3, 900, 2),
    ] {
        for (bad, options) in [
            (f64::NAN, Options::default()),
            (-f64::INFINITY, Options::default()),
            (f64::NAN, unchecked),
        ] {
            let good: Vec<f64> = (1..=len).map(|k| 1.0 / f64::from(k)).collect();
            let (mut f, mut out, mut context) = (good.clone(), vec![0.0; n], Context::new());
            f[index] = bad;
            context.set_options(options).unwrap();
            for (op, operand) in
                EVERY_OP.map(|op| (op, 0)).into_iter().chain([(Op::Mul, 1), (Op::Div, 1)])
            {
                let (f, g) = if operand == 0 { (&f, &good) } else { (&good, &f) };
                match call(&mut context, op, f, g, &mut out) {
                    Err(Error::NotFinite { operand: o, index: i, .. }) => {
                        assert_eq!((o, i), (operand, index))
                    }
                    other => panic!("{op:?} with {bad} at {index} of {len} gave {other:?}"),
                }
            }
        }
    }
    assert!(matches!(
        mul(&[0.0], &[1.0, f64::NAN], 1),
        Err(Error::NotFinite { operand: 1, index: 1, .. })
    ));
    assert!(matches!(
        pow(&[Complex64::new(1.0, f64::NAN)], 0, 1),
        Err(Error::NotFinite { index: 0, .. })
    ));
}

#[test]
fn a_negative_leading_term_needs_complex_input() {
    for result in [sqrt(&[-4.0], 2), rsqrt(&[-4.0], 2), log(&[-4.0], 2), pow(&[-4.0], 1.5, 2)] {
        let error = result.unwrap_err();
        assert!(
            matches!(error, Error::Negative { index: 0, .. })
                && error.to_string().contains("complex")
        );
    }
    assert!(matches!(sqrt(&[0.0, 0.0, -1.0], 1), Err(Error::Negative { index: 2, .. })));
    let (z, i) = (Complex64::new, Complex64::I);
    // Negating 4 gives -4 - 0i, which is still on the principal side.
    assert_eq!(sqrt(&[-z(4.0, 0.0), 4.0 * i], 2).unwrap(), [2.0 * i, z(1.0, 0.0)]);
    assert_eq!(sqrt(&[z(-3.0, -4.0)], 1).unwrap(), [z(1.0, -2.0)]);
    assert_close(log(&[-z(1.0, 0.0), i], 2), &[std::f64::consts::PI * i, -i]);
    assert_close(pow(&[z(-8.0, 0.0)], 1.0 / 3.0, 1), &[z(1.0, 3f64.sqrt())]);
}

#[test]
fn constant_terms_need_not_be_zero_or_one() {
    let e = 2f64.exp();
    assert_close(exp(&[2.0, 1.0], 4), &[e, e, e / 2.0, e / 6.0]);
    for far in [1e4, 1e13, 1e300] {
        assert_eq!(exp(&[-far, 1.0], 100).unwrap(), [0.0; 100]);
        assert!(matches!(exp(&[far, 1.0], 100), Err(Error::Overflow { index: 0, .. })));
    }
    assert_close(log(&[2.0, 1.0], 3), &[2f64.ln(), 0.5, -0.125]);
    let long = log(&[1.0, -1.0], 5000).unwrap();
    assert!(long.iter().zip(0..).skip(1).all(|(&term, k)| term == -1.0 / f64::from(k)));
    let long = exp(&[0.0, 1.0], 5000).unwrap();
    assert_eq!((long[20], long[4999]), (1.0 / 2_432_902_008_176_640_000.0, 0.0));
}

#[test]
fn whole_exponents_act_as_integers() {
    assert_eq!(pow(&[-2.0, 1.0], 3.0, 5).unwrap(), [-8.0, 12.0, -6.0, 1.0, 0.0]);
    assert_close(pow(&[-2.0, 1.0], -3.0, 3), &[-0.125, -0.1875, -0.1875]);
    assert_eq!(pow(&[0.0, 1.0, 1.0], 2, 6).unwrap(), [0.0, 0.0, 1.0, 2.0, 1.0, 0.0]);
    assert_eq!(pow(&[0.0, 7.0], 0.0, 2).unwrap(), [1.0, 0.0]);
    assert_eq!(pow(&[-1.0], u64::MAX, 2).unwrap(), [-1.0, 0.0]);
    let past_i64 = powser::Exponent::try_from(i128::from(i64::MIN) - 1).unwrap();
    assert_eq!(pow(&[-1.0], past_i64, 1).unwrap(), [-1.0]);
    assert!(powser::Exponent::try_from(1_i128 << 64).is_err());
    assert_eq!(pow(&[-1.0], 1e300, 2).unwrap(), [1.0, 0.0]);
    let row = pow(&[1.0, 1.0], 100, 300).unwrap();
    assert_eq!(
        (row[2], row[50], row[100], row[101]),
        (4950.0, 100_891_344_545_564_193_334_812_497_256.0, 1.0, 0.0)
    );
    // The first terms underflow, and the zero at -1/3 is inside the disc.
    let masses = pow(&[0.25, 0.75], 50_000, 50_001).unwrap();
    assert_abs_diff_eq!(masses.iter().sum::<f64>(), 1.0, epsilon = 1e-12);
}

#[test]
fn valuation_times_exponent_must_be_natural_and_may_overflow() {
    let cube = [0.0, 0.0, 0.0, 8.0];
    for exponent in [powser::Exponent::from(u64::MAX), i64::MAX.into(), 1e308.into()] {
        assert_eq!(pow(&cube, exponent, 4).unwrap(), [0.0; 4]);
    }
    assert_close(pow(&cube, 1.0 / 3.0, 3), &[0.0, 2.0, 0.0]);
    assert!(matches!(pow(&cube, 0.5, 3), Err(Error::FractionalValuation { index: 3, .. })));
    assert_eq!(pow(&[0.5, 1.0], i64::MAX, 3).unwrap(), [0.0; 3]);
    assert_eq!(pow(&[0.5, 0.5], 1e13 + 0.5, 3).unwrap(), [0.0; 3]);
    assert_eq!(pow(&[&[0.0; 49][..], &[1.0]].concat(), 1.0 / 49.0, 2).unwrap(), [0.0, 1.0]);
    assert_close(pow(&[1.0, 1e-18], 1e18, 3), &[1.0, 1.0, 0.5]);
}

#[test]
fn an_exponent_is_finite_and_suits_the_coefficients() {
    let (one, i) = (Complex64::ONE, Complex64::I);
    assert_close(pow(&[one, one], i, 3), &[one, i, i * (i - 1.0) / 2.0]);
    for result in [pow(&[1.0], f64::NAN, 1), pow(&[1.0], f64::INFINITY, 1), pow(&[1.0], i, 1)] {
        assert!(matches!(result, Err(Error::InvalidExponent { .. })));
    }
}

#[test]
fn an_exponent_prints_without_loss() {
    use powser::Exponent;
    assert_eq!(Exponent::from(u64::MAX).to_string(), "18446744073709551615");
    assert_eq!([-3.0, 0.5, 1e300].map(|x| Exponent::from(x).to_string()), ["-3", "0.5", "1e300"]);
    assert_eq!(Exponent::from(Complex64::new(1.0, -2.5)).to_string(), "1.0-2.5i");
}
