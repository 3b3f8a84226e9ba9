//! Bad formulas get an error that names the cause and the part.

use std::sync::atomic::{AtomicUsize, Ordering};

use powser::num_rational::BigRational;
use powser::series::ErrorKind::{self, *};
use powser::series::{Series, x};
use powser::{Error as Array, Interrupt};

use crate::{PRIME, read, refusal};

#[test]
fn each_fault_names_its_part_and_column() {
    type IsKind = fn(&ErrorKind) -> bool;
    let cases: [(&str, &str, usize, IsKind); 14] = [
        ("1/sin(x)", "1/sin(x)", 2, |kind| matches!(kind, Pole { index: -1, .. })),
        ("1 + exp(1/x)", "exp(1/x)", 5, |kind| matches!(kind, PoleInArgument { index: -1, .. })),
        ("2*sqrt(x)", "sqrt(x)", 3, |kind| *kind == BranchPoint),
        ("log(exp(x) - 1)", "log(exp(x) - 1)", 1, |kind| *kind == BranchPoint),
        ("x + asin(1 - x)", "asin(1 - x)", 5, |kind| *kind == BranchPoint),
        ("integral(1/x^2 + 1/x)", "integral(1/x^2 + 1/x)", 1, |kind| *kind == BranchPoint),
        ("x/(x - x)", "x/(x - x)", 2, |kind| *kind == Arithmetic(Array::ZeroDivisor)),
        ("1/(sin(x)^2 + cos(x)^2 - 1)", "sin(x)^2 + cos(x)^2 - 1", 24, |kind| {
            matches!(kind, NoLeadingTerm { order: 512.., .. })
        }),
        ("1/(sqrt(2)^2 - 2 + x)", "sqrt(2)^2 - 2 + x", 18, |kind| {
            matches!(kind, Undecided { index: 0, .. })
        }),
        ("1/O(x^3)", "O(x^3)", 3, |kind| matches!(kind, TooFewTerms { order: 3, .. })),
        ("euler(1 + x)", "euler(1 + x)", 1, |kind| *kind == InfiniteSum),
        ("revert(x^2)", "revert(x^2)", 1, |kind| *kind == Arithmetic(Array::ZeroLinear)),
        ("x*sqrt(x - 1)", "sqrt(x - 1)", 3, |kind| {
            matches!(kind, Arithmetic(Array::Negative { .. }))
        }),
        ("x^1e19", "x^1e19", 2, |kind| *kind == IndexTooLarge),
    ];
    for (text, part, column, is_kind) in cases {
        let error = read(text).terms::<f64>(5).expect_err(text);
        assert!(is_kind(error.kind()), "{text}: {error}");
        assert_eq!((error.part(), error.column()), (part, Some(column)));
        assert!(error.to_string().starts_with(&format!("in `{part}` at column {column}: ")));
    }
    assert_eq!(refusal("compose(euler(x), 1 + x)"), InfiniteSum);
    assert_eq!(refusal("1 + 2i*x"), NotReal);
    assert_eq!(refusal("x^1e30"), IndexTooLarge);
}

#[test]
fn exact_kinds_refuse_what_they_cannot_hold() {
    let cause = |error: powser::series::Error| match error.kind() {
        Arithmetic(cause) => cause.clone(),
        _ => panic!("{error}"),
    };
    let modulo_seven = |text| cause(read(text).residues(9, 7).expect_err(text));
    assert!(matches!(modulo_seven("x/7"), Array::NonUnit { modulus: 7, .. }));
    assert!(matches!(modulo_seven("x/(7 + x)"), Array::NonUnit { .. }));
    assert!(matches!(modulo_seven("x/((3 + x)*(4 + x) - 5)"), Array::NonUnit { .. }));
    assert!(matches!(modulo_seven("exp(x)"), Array::NonUnitIndex { index: 7, .. }));
    assert!(matches!(
        modulo_seven("integral(x^6)"),
        Array::NonUnitIndex { index: 7, divisor: 7, .. }
    ));
    assert!(matches!(cause(x().residues(1, 1).unwrap_err()), Array::InvalidModulus { .. }));
    assert!(matches!(
        cause(read("sin(1 + x)").terms::<BigRational>(2).unwrap_err()),
        Array::NotRational { .. }
    ));
    assert!(matches!(
        cause(read("1/(1 - 2*x)").terms::<i64>(70).unwrap_err()),
        Array::ExceedsI64 { index: 63, .. }
    ));
}

#[test]
fn too_few_known_terms_say_how_many_can_be_had() {
    let cases = [
        ("x/(x + x^2 + O(x^5))", 4),
        ("(exp(x) - 1)*(1 + O(x^3))", 4),
        ("derivative(1 + O(x^4))", 3),
        ("(1 + O(x^2)) - (1 + O(x^2))", 2),
    ];
    assert_eq!(read("exp(x)").expand(9).with_start(2).residues(7).unwrap_err().terms(), Some(5));
    assert_eq!(read("1/(1 - 2*x)").terms::<f64>(1100).unwrap_err().terms(), Some(1024));
    for (text, terms) in cases {
        assert_eq!(read(text).terms::<f64>(9).unwrap_err().terms(), Some(terms), "{text}");
        assert_eq!(read(text).terms::<f64>(terms).unwrap().len(), terms);
    }
}

#[test]
fn bad_numbers_and_settings_are_refused() {
    let kind = |result: Result<_, powser::series::Error>| result.unwrap_err().kind().clone();
    let not_finite = Series::polynomial([1.0, f64::NAN]) + f64::INFINITY;
    assert!(matches!(
        kind(not_finite.terms::<f64>(1).map(drop)),
        Arithmetic(Array::NotFinite { index: 1, .. })
    ));
    assert!(matches!(
        kind(x().terms::<f64>(usize::MAX).map(drop)),
        Arithmetic(Array::TooLong { .. })
    ));
    assert!(matches!(
        kind(x().expand(1).with_threads(0).terms::<f64>().map(drop)),
        Arithmetic(Array::InvalidThreads { .. })
    ));
    assert_eq!(kind(x().expand(1).with_start(i64::MIN).terms::<f64>().map(drop)), IndexTooLarge);
    assert_eq!(kind(x().expand(1).digits(0).map(drop)), InvalidDigits);
    assert_eq!(
        kind((1 / x()).expand(1).with_start(-1).with_egf(true).terms::<i64>().map(drop)),
        PoleWithEgf
    );
}

#[test]
fn a_leading_term_that_rounds_to_zero_is_not_taken_for_a_leading_zero() {
    let series = read("x/((1 + x + 1e-30) - 1)");
    assert_eq!(series.terms::<f64>(2).unwrap(), [0.0, 1e30]);
    let error = series.expand(2).with_proved(false).terms::<f64>().unwrap_err();
    assert!(matches!(error.kind(), Arithmetic(Array::Inaccurate { .. })));
}

#[test]
fn an_interrupt_at_any_moment_ends_the_work() {
    let series = read("y = x/(exp(x) - 1) + integral(y^2) + x*y(2*x)");
    let expected = series.residues(20, PRIME).unwrap();
    for patience in (0..).map(|k| k * k) {
        let asked = AtomicUsize::new(0);
        let interrupt = Interrupt::new(move || asked.fetch_add(1, Ordering::Relaxed) >= patience);
        match series.expand(20).with_interrupt(interrupt).residues(PRIME.into()) {
            Err(error) => assert_eq!(error.kind(), &Arithmetic(Array::Interrupted)),
            Ok(found) => return assert_eq!((found.terms, patience > 100), (expected, true)),
        }
    }
}

#[test]
fn a_term_is_named_by_its_power_of_x_whatever_the_start() {
    let growing: powser::series::Series = "1/(1 - 2*x)".parse().unwrap();
    for proved in [true, false] {
        let error =
            growing.expand(3).with_start(1023).with_proved(proved).terms::<f64>().unwrap_err();
        assert!(error.to_string().contains("term 1024 "), "{error}");
        assert_eq!(error.terms(), Some(1));
    }
}

#[test]
fn an_imaginary_zero_makes_a_formula_complex() {
    let root: powser::series::Series = "sqrt(x - 1 + 0i)".parse().unwrap();
    assert_eq!(root.terms::<f64>(1).unwrap_err().kind(), &powser::series::ErrorKind::NotReal);
    assert_eq!(root.terms(1), Ok(vec![powser::num_complex::Complex64::I]));
}
