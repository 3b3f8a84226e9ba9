//! The bare algorithms against the default. With `--nocapture` it prints their errors as a table.

use powser::{Algorithm, Options};

use crate::families::binomial;
use crate::problem::{Contexts, Op, Problem, complex, series, setting};
use crate::reference::{self, Extended, prefix_error};

#[test]
fn the_default_is_accurate_where_the_bare_algorithms_are_not() {
    let n = setting("POWSER_MAX_LEN", 2048) as usize;
    let growing = series(n, |k| (160.0 * k / n as f64).exp() / (k + 1.0));
    let bell = series(n, |k| (-(50.0 * k / n as f64 - 10.0).powi(2)).exp());
    let cases = [
        ("`sqrt` of 1/(1-x)", Op::Sqrt, vec![1.0; n], false),
        ("`inv` of terms 1/(k+1)", Op::Inv, series(n, |k| 1.0 / (k + 1.0)), false),
        (
            "`sqrt` of 1/((1-x)(1-0.9x))",
            Op::Sqrt,
            series(n, |k| 10.0 - 9.0 * 0.9f64.powf(k)),
            false,
        ),
        ("`inv` of (1-x)^1.7", Op::Inv, binomial(1.7, n), true),
        ("`inv` of (1-x)^2", Op::Inv, vec![1.0, -2.0, 1.0], true),
        ("`inv` of (1-x)^3.8", Op::Inv, binomial(3.8, n), true),
        ("`sqrt` of terms exp(160k/n)/(k+1)", Op::Sqrt, growing, true),
        ("`exp` of x/(1-x)", Op::Exp, series(n, |k| k.min(1.0)), true),
        ("`mul` of two bell curves", Op::Mul, bell, true),
    ];
    println!("\n| Call | Bare | Default | Its estimate | Path |\n| --- | --- | --- | --- | --- |");
    for (name, op, f, hard) in cases {
        let problem = Problem { op, f: complex(&f), g: complex(&f), n };
        let exact = reference::solve::<Extended>(&problem);
        let mut contexts = Contexts::default();
        let (default, report) = problem.run(&mut contexts).unwrap();
        let algorithm = if op == Op::Mul { Algorithm::Fft } else { Algorithm::Harvey };
        let unchecked = Options::default().with_tolerance(f64::INFINITY).with_algorithm(algorithm);
        contexts.real.set_options(unchecked).unwrap();
        let bare = prefix_error(&problem.run(&mut contexts).unwrap().0, &exact);
        let (default, estimate) = (prefix_error(&default, &exact), report.error_estimate.unwrap());
        println!("| {name} | {bare:.0e} | {default:.0e} | {estimate:.0e} | {} |", report.path);
        assert!(default < 1e-10 && (!hard || bare > 1e3 * default), "{name}");
    }
}
