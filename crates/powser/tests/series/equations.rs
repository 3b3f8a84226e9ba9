//! Equations whose solutions are known, and those that have none or many.

use powser::series::{ErrorKind, Series, exp, front, solve, solve_system, x};

use crate::{PRIME, assert_starts, assert_terms, ratio, read, refusal};

#[test]
fn classical_equations_give_their_sequences() {
    assert_starts("y = x + y^2", "0 1 1 2 5 14 42");
    assert_starts("T = x*exp(T)", "0 1 1 3/2 8/3 125/24");
    assert_starts("T = x*euler(T)", "0 1 1 2 4 9 20 48 115 286");
    assert_starts("y = x + (y^2 + y(x^2))/2", "0 1 1 1 2 3 6 11 23 46");
    assert_starts("y = x + euler(y) - 1 - y", "0 1 1 2 5 12 33 90");
    assert_starts("y = integral(1 + y^2)", "0 1 0 1/3 0 2/15 0 17/315");
    assert_starts("y = 1 + integral(integral(y))", "1 0 1/2 0 1/24 0 1/720");
    assert_starts("a = 1 + x*b*b; b = a", "1 1 2 5 14");
    assert_starts("y = x + y(x^2 + x^3)", "0 1 1 1 1 2 2 3 4 5 8 14");
    assert_starts("y = x + exp(y) - 1 - y", "0 1 1/2 2/3 13/12");
    assert_starts("y = 1 + x", "1 1 0");
}

#[test]
fn unknowns_may_be_differentiated_composed_and_reverted() {
    assert_starts("y = 1 + x*y + x^2*derivative(y)", "1 1 2 6 24 120 720");
    assert_starts("C = x + 2*x*C*derivative(C) - C^2", "0 1 1 4 27 248 2830 38232");
    assert_starts("B = 1 + x/(1 - x)*B(x/(1 - x))", "1 1 2 5 15 52 203 877");
    assert_starts("y = 1 + integral(compose(x*derivative(y), 0))", "1 0 0");
    assert_starts("y = 2 + x*y(0)*y", "2 4 8 16");
    assert_starts("y = 1 + x*y(2*x)", "1 1 2 8 64 1024");
    assert_starts("y = x + x*y(y)", "0 1 1 2 6 23 104 531");
    let y = read("y = x + x*revert(y)");
    assert_terms(&(&y - x() - x() * y.revert()), 0, &vec![ratio(0, 1); 12]);
    assert_starts("a = 1 + x + x^3*b^2; b = (a - 1)/x", "1 1 0 1 0 2 0 5");
}

#[test]
fn the_start_need_not_be_in_the_domain_at_zero() {
    assert_starts("y = 1 + x/y", "1 1 -1 2 -5");
    assert_starts("y = 4 + integral(sqrt(y))", "4 2 1/4 0 0");
    assert_starts("y = 1 + x + x*log(y)", "1 1 1 1/2");
    assert_starts("y = x + x^3/y", "0 1 1 -1 2");
    assert_starts("a = x + a*(b - 1); b = 1 + a^2", "0 1 0 1 0 3");
    assert_starts("y = x/2 + y/2", "0 1 0");
    assert_starts("y = 0.3*x + 0.2*y + 0.5*y^2", "0 3/8 45/512");
    let y = read("y = exp(1) + integral(1/y)").terms::<f64>(2).unwrap();
    approx::assert_relative_eq!(y[0] * y[1], 1.0);
}

#[test]
fn a_solve_inside_another_may_use_its_unknown() {
    let nested = solve(|y| solve(|w| x() + y * w));
    assert_eq!(nested.terms::<i64>(7).unwrap(), [0, 1, 1, 2, 5, 14, 42]);
    let with_closed = solve(|y| x() + x() * y * solve(|w| 1 + x() * w));
    assert_eq!(with_closed.terms::<i64>(7).unwrap(), [0, 1, 1, 2, 4, 8, 16]);
}

#[test]
fn long_solutions_satisfy_their_equations() {
    const N: usize = 3000;
    let [sn, cn, dn] = solve_system(|[s, c, d]| {
        [(c * d).integral(), 1 - (s * d).integral(), 1 - (s * c).integral() / 4]
    });
    let (tree, tangent) = (solve(|t| x() * exp(t)), read("y = integral(1 + y^2)"));
    for zero in [
        sn.pow(2) + cn.pow(2) - 1,
        dn.pow(2) + sn.pow(2) / 4 - 1,
        &tree / exp(&tree) - x(),
        tangent - read("tan(x)"),
    ] {
        assert_eq!(zero.residues(N, PRIME).unwrap(), [0; N], "{zero:?}");
    }
}

#[test]
fn long_solutions_are_proved_term_by_term() {
    // The size of a critical Poisson tree has Borel's distribution.
    let found = solve(|t| x() * exp(t - 1)).expand(600).terms::<f64>().unwrap();
    assert!(found.report.termwise_estimate.is_some_and(|bound| bound < 1e-13));
    let mut expected = (-1f64).exp();
    for (k, &term) in found.terms.iter().enumerate().skip(1) {
        approx::assert_relative_eq!(term, expected, max_relative = 1e-11);
        expected *= ((k - 1) as f64 * (1.0 / k as f64).ln_1p() - 1.0).exp();
    }
}

#[test]
fn equations_with_no_solution_or_many_are_refused() {
    let equations = [
        "y = y",
        "y = y + x",
        "y = y + 1",
        "y = 1 + y^2",
        "y = 1 + y(x^2)",
        "y = derivative(y)",
        "y = x*derivative(y)",
        "y = x + y(-x)",
        "y = integral(y)/x",
        "y = x/y",
        "a = b; b = a",
        "a = x + b; b = a - x",
        "y = y(y)+ y",
        "y = 1 + x + (y - 1)^2",
    ];
    for text in equations {
        assert_eq!(refusal(text), ErrorKind::NotWellFounded, "{text}");
        assert_eq!(
            read(text).residues(8, PRIME).unwrap_err().kind(),
            &ErrorKind::NotWellFounded,
            "{text}"
        );
    }
    assert_eq!(refusal("y = 1/x + x*y"), ErrorKind::PoleInEquation);
    let error = read("a = x*b; b = b + a").terms::<i64>(3).unwrap_err();
    assert_eq!((error.part(), error.column()), ("solve(b = b + a)", Some(10)));
}

#[test]
fn an_unknown_has_no_value_outside_its_equation() {
    let mut leaked = x();
    let solution = solve(|y| {
        leaked = y.clone();
        x() * y
    });
    for series in [&leaked + 1, &leaked + solution, solve(|y| x() * y + &leaked)] {
        assert_eq!(series.terms::<i64>(3).unwrap_err().kind(), &ErrorKind::Unbound);
    }
    let error = front::unknowns(2).solve(vec![x()]).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::EquationCount { unknowns: 2, equations: 1, .. }));
}

#[test]
fn a_solution_is_known_as_far_as_its_inputs_allow() {
    let offspring = Series::polynomial([1, 1, 1]).with_order(3);
    let trees = solve(|t| x() * offspring.compose(t));
    assert_eq!(trees.terms::<i64>(4).unwrap(), [0, 1, 1, 2]);
    assert_eq!(trees.terms::<i64>(5).unwrap_err().terms(), Some(4));
}

#[test]
fn a_differential_equation_has_all_the_terms_that_its_modulus_allows() {
    let equations = [
        "y = 1 + integral(y)",
        "y = integral(1 + y^2)",
        "y = 1 + integral(integral(y))",
        "s = integral(c); c = 1 - integral(s)",
        "y = 1 + x^2*integral(y^2) + integral(y)",
    ];
    for (text, p) in equations.into_iter().flat_map(|text| [7, 11, 31].map(|p| (text, p))) {
        let series: Series = text.parse().unwrap();
        let fractions = series.terms::<powser::num_rational::BigRational>(p).unwrap();
        for n in 1..=p {
            for (&residue, term) in series.residues(n, p as u64).unwrap().iter().zip(&fractions) {
                assert_eq!((term.denom() * residue - term.numer()) % p, 0.into(), "{text}, {n}");
            }
        }
    }
    let exponential: Series = "y = 1 + integral(y)".parse().unwrap();
    assert!(exponential.residues(8, 7).unwrap_err().to_string().contains("first 7 terms"));
}
