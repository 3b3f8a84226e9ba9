//! The search for a precision, from a call to its doubles or digits.

use transform::Interrupt;

use crate::arithmetic::Arithmetic;
use crate::ball::{Context, Dyadic, Engines, Goal, Proved, Values, prove};
use crate::call::number::{Number, Real, Terms};
use crate::ops::{Call, Exact, Request, WithRemainder};
use crate::{Accuracy, Error};

fn run<C: Exact + Sync>(request: Request<'_, C>, n: usize, goal: Goal) -> Result<Proved, Error> {
    Context::new().run(Call::Series(request), Some(n), goal)
}

fn doubles(accuracy: Accuracy) -> Goal {
    Goal::doubles(1e-6, accuracy)
}

fn digits(digits: usize) -> Goal {
    Goal::digits(digits, Accuracy::Auto)
}

fn reals(values: &Values) -> Vec<f64> {
    (0..values.len()).map(|k| values.double(k).re).collect()
}

fn text(proved: &Proved, k: usize, digits: usize) -> String {
    proved.terms.dyadic(k)[0].to_decimal(digits).unwrap()
}

fn numbers(texts: &[&str]) -> Vec<Number> {
    texts.iter().map(|text| text.parse::<Real>().unwrap().into()).collect()
}

/// (1 + 2x + 3x^2) f, and 10 f, for f = (1 + 2x)^6.
const COMMON_FACTOR: Request<'_, f64> = Request::Div {
    f: &[1.0, 14.0, 87.0, 316.0, 740.0, 1152.0, 1168.0, 704.0, 192.0],
    g: &[10.0, 120.0, 600.0, 1600.0, 2400.0, 1920.0, 640.0],
};

#[test]
fn a_common_factor_cancels() {
    for &accuracy in Accuracy::ALL {
        let proved = run(COMMON_FACTOR, 200, doubles(accuracy)).unwrap();
        assert_eq!(reals(&proved.terms), [&[0.1, 0.2, 0.3][..], &[0.0; 197]].concat());
        let bound = proved.report.error_estimate.unwrap();
        assert!(proved.report.proved && (5e-17..1.2e-16).contains(&bound), "{bound}");
        assert_eq!(proved.report.termwise_estimate.is_some(), accuracy != Accuracy::Prefix);
    }
}

#[test]
fn true_zeros_end_the_search_for_digits() {
    let proved = run(COMMON_FACTOR, 30, digits(40)).unwrap();
    assert_eq!([2, 3, 29].map(|k| text(&proved, k, 40)), ["0.3", "0", "0"]);
    assert!(
        proved.report.error_estimate < Some(1e-40) && proved.report.termwise_estimate.is_none()
    );
    let each = run(COMMON_FACTOR, 30, Goal::digits(40, Accuracy::Termwise));
    assert!(matches!(each, Err(Error::Inaccurate { terms: 3, .. })));
}

#[test]
fn a_refusal_says_how_many_terms_can_be_had() {
    let refusal = run(COMMON_FACTOR, 150_000, doubles(Accuracy::Prefix));
    assert!(matches!(refusal, Err(Error::Inaccurate { terms: 10_000..70_000, .. })), "{refusal:?}");
    let long = run(Request::Revert { f: &[0.0, 1.0, -1.0] }, 1 << 24, digits(20));
    assert!(matches!(long, Err(Error::Inaccurate { terms: 100_000..200_000, .. })), "{long:?}");
    let fine =
        run(Request::Inv { f: &[1.0, 0.0, -3.0, 0.1] }, 9, Goal::doubles(1e-20, Accuracy::Auto));
    assert!(matches!(fine, Err(Error::Inaccurate { terms: 5, .. })), "{fine:?}");
}

#[test]
fn digits_have_no_limit_on_exponents() {
    let root = Request::Sqrt { f: &[1.0, -4.0] };
    assert_eq!(
        run(root, 20_001, doubles(Accuracy::Auto)).unwrap_err(),
        Error::Overflow { index: 520 }
    );
    let proved = run(root, 20_001, digits(30)).unwrap();
    assert_eq!(
        [text(&proved, 5, 30), text(&proved, 20_000, 30)],
        ["-28", "-1.58010074156475387122505436461e12034"]
    );

    let f = numbers(&["1", "1e-1000000000", "1/3"]);
    let square = run(Request::Mul { f: &f, g: &f, start: 0 }, 5, digits(5)).unwrap();
    let expected = ["1", "2e-1000000000", "0.66667", "6.6667e-1000000001", "0.11111"];
    assert_eq!([0, 1, 2, 3, 4].map(|k| text(&square, k, 5)), expected);
    let exp =
        |constant: f64| run(Request::Exp { f: &[constant, 1.0] }, 2, doubles(Accuracy::Termwise));
    assert_eq!(reals(&exp(-1e300).unwrap().terms), [0.0; 2]);
    assert_eq!(exp(1e300).unwrap_err(), Error::Overflow { index: 0 });
}

#[test]
fn doubles_are_rounded_to_nearest_down_to_subnormals() {
    let rng = &mut fastrand::Rng::with_seed(0);
    let f: Vec<_> = (0..4000).map(|_| f64::from_bits(rng.u64(..0x7fe << 52))).collect();
    for factor in [1.5, -0.3, 1.25e-200, 5e-324] {
        let product =
            run(Request::Mul { f: &f, g: &[factor], start: 0 }, 4000, doubles(Accuracy::Auto));
        assert_eq!(
            reals(&product.unwrap().terms),
            f.iter().map(|x| x * factor).collect::<Vec<_>>()
        );
    }
}

#[test]
fn decimal_text_is_rounded_and_short() {
    let show = |mantissa: i64, exponent, digits| {
        Dyadic { mantissa: mantissa.into(), exponent }.to_decimal(digits).unwrap()
    };
    assert_eq!(
        [show(-1, -3, 9), show(7, 1, 2), show(7, 1, 1), show(125, 3, 4)],
        ["-0.125", "14", "1e1", "1000"]
    );
    assert_eq!(
        [show(1023, -10, 2), show(1, -16, 3), show(1, -20, 3)],
        ["1", "0.0000153", "9.54e-7"]
    );
    assert_eq!(show(1, 1 << 50, 10), "8.596927867e338929644074911");
}

#[test]
fn remainders_are_proved_too() {
    let request = WithRemainder::Divrem { f: &[0.0, 3.5, -12.0, 10.0], g: &[-5.0, 10.0] };
    let proved = Context::new()
        .run(Call::WithRemainder(request), None, doubles(Accuracy::Termwise))
        .unwrap();
    assert_eq!(
        [reals(&proved.terms), reals(&proved.remainder.unwrap())],
        [vec![0.0, -0.7, 1.0], vec![0.0]]
    );
    let request = WithRemainder::Sqrtrem { f: &[5_i64, 1, 9] };
    let proved =
        Context::new().run(Call::WithRemainder(request), None, doubles(Accuracy::Auto)).unwrap();
    assert_eq!(
        [reals(&proved.terms), reals(&proved.remainder.unwrap())],
        [vec![1.0 / 6.0, 3.0], vec![179.0 / 36.0]]
    );
}

#[test]
fn negative_numbers_have_principal_roots_only_among_complex_ones() {
    let root = Request::Sqrt { f: &[0.0, 0.0, -4.0, 1.0] };
    assert_eq!(run(root, 3, digits(9)).unwrap_err(), Error::Negative { index: 2 });
    let proved = run(root, 3, digits(9).complex(true)).unwrap();
    assert_eq!([1, 2].map(|k| proved.terms.double(k).to_string()), ["0+2i", "0-0.25i"]);
    let exponent = &numbers(&["0.333333333333333333333333333333"])[0];
    let proved = Context::new().pow_exactly(&[8.0, 1.0], exponent, (0, 2), digits(35)).unwrap();
    assert_eq!(text(&proved, 0, 35), "1.9999999999999999999999999999986137");
}

#[test]
fn a_doubt_raises_the_precision_within_the_search() {
    let reciprocal = |tiny: &str| {
        prove(&Engines::new(), digits(5), 1, |balls, n| {
            let f = balls.import(Terms::Numbers(&numbers(&["1/3"])))?;
            let g = balls.import(Terms::Numbers(&numbers(&[tiny])))?;
            let sum = balls.add(&f, &g, n)?;
            let rest = balls.sub(&sum, &f, n)?;
            balls.is_zero(&rest, 0).ok_or(Error::ZeroDivisor)?;
            balls.inv(&rest, n)
        })
    };
    assert_eq!(text(&reciprocal("1e-2000").unwrap(), 0, 5), "1e2000");
    assert_eq!(reciprocal("0").unwrap_err(), Error::ZeroDivisor);
}

#[test]
fn an_exponential_that_rises_and_falls_keeps_every_term() {
    // exp(900 x / (1 - x / 2)): term k is the sum over j of 900^j / j! C(k - 1, j - 1) 2^(j - k).
    let f: Vec<_> = (0..1000).map(|k| if k == 0 { 0.0 } else { 1800.0 * 0.5f64.powi(k) }).collect();
    let proved = run(Request::Exp { f: &f }, 1000, digits(20)).unwrap();
    assert_eq!(text(&proved, 999, 20), "2.8275217036566037669e553");
    assert!(proved.report.termwise_estimate.is_some_and(|bound| bound < 2.5e-21));
}

#[test]
fn an_interrupt_ends_the_work() {
    let mut context = Context::new();
    context.set_interrupt(Interrupt::new(|| true));
    let call = Call::Series(Request::Sqrt { f: &[2.0; 100] });
    assert_eq!(context.run(call, Some(1 << 20), digits(500)).unwrap_err(), Error::Interrupted);
}
