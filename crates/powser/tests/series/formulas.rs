//! Formulas whose terms are known.

use approx::assert_relative_eq;
use powser::num_bigint::BigInt;
use powser::num_complex::Complex64;
use powser::num_rational::BigRational;
use powser::series::{Series, cos, exp, front, log, sin, sqrt, x};

use crate::{PRIME, assert_starts, assert_terms, ratio, read};

#[test]
fn leading_terms_that_cancel_cost_no_terms() {
    assert_starts("(1 - sqrt(1 - 4*x)) / (2*x)", "1 1 2 5 14 42");
    assert_starts("x / (exp(x) - 1)", "1 -1/2 1/12 0 -1/720 0 1/30240");
    assert_starts("(sin(x) - x + x^3/6) / x^5", "1/120 0 -1/5040");
    assert_starts("(1/(0.1 + x) - 10) / x", "-100 1000");
    assert_starts("x^7 / (sin(tan(x)) - tan(sin(x)))", "-30 0 725/21");
    assert_starts("1/sin(x)^2 - 1/x^2", "1/3 0 1/15");
    assert_starts("sqrt(2 - 2*cos(x))", "0 1 0 -1/24");
    assert_starts("x^300 / (exp(x^300) - 1)", "1 0");
}

#[test]
fn irrational_constant_terms_cancel_if_they_are_written_alike() {
    let e = std::f64::consts::E;
    let cases = [
        ("(exp(x - 1) - exp(-1)) / x", 1.0 / e),
        ("x / (sqrt(2 + x) - sqrt(2))", 8f64.sqrt()),
        ("(exp(1)*cos(x) + x - exp(1)) / x", 1.0),
        ("exp(1) * (1/(0.1 + x) - 10) / x", -100.0 * e),
    ];
    for (text, first) in cases {
        assert_relative_eq!(read(text).terms::<f64>(2).unwrap()[0], first, max_relative = 1e-15);
    }
    let nearly = read("x / (exp(1e-300 + x) - 1)");
    assert_eq!(nearly.valuation(), Ok(Some(1)));
}

#[test]
fn a_pole_has_terms_from_its_start() {
    assert_terms(&(1 / sin(x())), -2, &[0, 6, 0, 1].map(|sixths| ratio(sixths, 6)));
    assert_terms(&read("integral(1/x^3 + 1)"), -2, &[-1, 0, 0, 2].map(|halves| ratio(halves, 2)));
    assert_terms(&read("derivative(1/(x - x^2))"), -2, &[-1, 0, 1, 2].map(|term| ratio(term, 1)));
    assert_terms(
        &Series::polynomial([1, 2, 3]).compose(1 / x()),
        -2,
        &[3, 2, 1, 0].map(|term| ratio(term, 1)),
    );
    assert_terms(&read("compose(1/sin(x), 2*x + x^2)"), -1, &[ratio(1, 2), ratio(-1, 4)]);
    assert_eq!(
        [read("x^2/sin(x)^5").valuation(), read("(1 + x)^2 - 1 - 2*x - x^2").valuation()],
        [Ok(Some(-3)), Ok(None)]
    );
}

#[test]
fn roots_are_the_rational_ones_in_every_kind() {
    assert_starts("sqrt(1/4 + x)", "1/2 1 -1");
    assert_starts("(8*x^3 + 12*x^4 + 6*x^5 + x^6)^(1/3)", "0 2 1 0");
    assert_eq!(read("sqrt(36 + 12*x + x^2)").residues(3, 7).unwrap(), [6, 1, 0]);
    assert_eq!(x().pow(3).pow(1.0 / 3.0).terms::<f64>(3).unwrap(), [0.0, 1.0, 0.0]);
    let root = sqrt(2 + x()).residues(1, 7).unwrap()[0];
    assert_eq!(root * root % 7, 2);
}

#[test]
fn a_series_with_a_constant_term_goes_into_a_polynomial_or_a_closed_form() {
    assert_starts("compose(1/(2 - x), 1/(2 - x))", "2/3 1/9 2/27");
    assert_starts("compose(derivative(x^3), 1 + x)", "3 6 3 0");
    assert_starts("compose(sin(x)/x, 0)", "1 0");
    assert_starts("compose(exp(x - 1), 1 + x)", "1 1 1/2");
    assert_starts("compose(sqrt(x^2), -x)", "0 -1 0");
    assert_starts("(1 + x)^x", "1 0 1 -1/2");
}

#[test]
fn every_function_takes_a_constant_term() {
    type Known = fn(Complex64) -> Complex64;
    let known: [(&str, Known); 13] = [
        ("sqrt", Complex64::sqrt),
        ("exp", Complex64::exp),
        ("log", Complex64::ln),
        ("sin", Complex64::sin),
        ("cos", Complex64::cos),
        ("tan", Complex64::tan),
        ("asin", Complex64::asin),
        ("atan", Complex64::atan),
        ("sinh", Complex64::sinh),
        ("cosh", Complex64::cosh),
        ("tanh", Complex64::tanh),
        ("asinh", Complex64::asinh),
        ("atanh", Complex64::atanh),
    ];
    let point = 0.01;
    for (name, value) in known {
        let function = front::FUNCTIONS.iter().find(|function| function.name() == name).unwrap();
        for proved in [true, false] {
            let real = function
                .apply(&(0.3 + x() + x() * x()))
                .expand(40)
                .with_proved(proved)
                .terms::<f64>()
                .unwrap();
            let sum = real.terms.iter().rev().fold(0.0, |sum, term| sum * point + term);
            assert_relative_eq!(
                sum,
                value((0.3 + point + point * point).into()).re,
                max_relative = 1e-13
            );
            for constant in [Complex64::new(-1.5, 0.7), Complex64::new(0.4, -2.0)] {
                let found = function
                    .apply(&(constant + x()))
                    .expand(12)
                    .with_proved(proved)
                    .terms::<Complex64>()
                    .unwrap();
                let sum =
                    found.terms.iter().rev().fold(Complex64::ZERO, |sum, term| sum * point + term);
                assert!((sum - value(constant + point)).norm() < 1e-13, "{name}({constant})");
            }
        }
    }
}

#[test]
fn the_sine_and_cosine_of_a_long_series_solve_their_equations() {
    let f = log(1 + x() + 3 * x() * x());
    let zero =
        sin(&f).derivative() - cos(&f) * f.derivative() + sin(&f).pow(2) + cos(&f).pow(2) - 1;
    assert_eq!(zero.residues(1000, PRIME).unwrap(), [0; 1000]);
}

#[test]
fn egf_gives_integers_by_way_of_fractions() {
    let bell = exp(exp(x()) - 1);
    let expansion = |start| bell.expand(4).with_start(start).with_egf(true);
    assert_eq!(expansion(-1).terms::<i64>().unwrap().terms, [0, 1, 1, 2]);
    assert_eq!(expansion(5).residues(101).unwrap().terms, [52, 203 % 101, 877 % 101, 4140 % 101]);
    assert_eq!(expansion(5).terms::<f64>().unwrap().terms, [52.0, 203.0, 877.0, 4140.0]);
    assert_eq!(exp(x()).expand(300).with_egf(true).terms::<f64>().unwrap().terms, [1.0; 300]);
}

#[test]
fn operators_take_values_references_and_numbers() {
    let (f, third) = (1 + x(), ratio(1, 3));
    let mut sum = (&f * &f - f.clone() * 2) / &f.pow(0)
        + 0.5 * -&f
        + third * (BigInt::from(3) - &f * 3_usize);
    sum += 1.5;
    sum *= 2;
    assert_terms(&sum, 0, &[0, -3, 2, 0].map(|term| ratio(term, 1)));
    let product: Series = (1..=3).map(|k| k + x()).product();
    assert_eq!(product.terms::<i64>(4).unwrap(), [6, 11, 6, 1]);
    let words = Series::polynomial([u64::MAX, 1]) + Series::polynomial([-1_i64]);
    assert_eq!(words.terms::<BigInt>(1).unwrap(), [(u64::MAX - 1).into()]);
    assert_eq!(words.expand(2).residues(1 << 64).unwrap().terms, [u64::MAX - 1, 1]);
    assert_eq!(
        Series::polynomial([0.1]).terms::<BigRational>(1).unwrap(),
        [BigRational::from_float(0.1).unwrap()]
    );
}

#[test]
fn a_series_prints_as_its_first_terms() {
    let cases = [
        ("1/(1 + x^3)", "1 - x^3 + x^6 + O(x^8)"),
        ("1/sin(x) + O(x^3)", "x^-1 + 1/6*x + O(x^3)"),
        ("(1 - x)^2", "1 - 2*x + x^2"),
        ("x - x", "0"),
        ("1e-400 + x", "1e-400 + x"),
        ("sqrt(2) + O(x)", "1.4142135623730951 + O(x)"),
        ("2i*x", "(0 + 2i)*x"),
        ("log(x)/(1 - x)", "log(x)/(1 - x)"),
    ];
    for (text, printed) in cases {
        assert_eq!(read(text).to_string(), printed);
    }
}
