//! What the promise of accuracy costs, on easy and on hard input.

use anyhow::Result;
use powser::algos::Operation::{Div, Exp, Inv, Log, Mul, Pow, Rsqrt, Sqrt, Sqrtrem};
use powser_benches::{Call, Domain, Operands, POW_EXPONENT, Real};

use crate::harness::{Bench, LEAST, at_sizes, in_domains};
use crate::section::Section;
use crate::table::Row;

pub fn check(bench: &Bench) -> Result<Section> {
    let mut section = Section::new(
        "The accuracy check",
        &format!(
            "The default call over the same with an infinite tolerance, on the easy input. `pow` \
             has the exponent {POW_EXPONENT}, and `sqrtrem` has 2n - 1 terms in reverse order."
        ),
    );
    let rows = in_domains!(checked(bench, &[12, 16, 20]), Real, Complex);
    section.compare(["Checked", "Unchecked"], rows);
    Ok(section)
}

fn checked<D: Domain>(bench: &Bench, n: usize) -> Result<Vec<Row>> {
    let row = |operation| {
        let operands = Operands::<D>::easy(operation, n);
        let mut calls = [Call::new(operands.clone(), n), Call::new(operands, n).unchecked()];
        let seconds = bench.race(&mut calls, Vec::new())?;
        Ok(Row::new(&calls[0], seconds[0], seconds[1]).at_most((n >= LEAST).then_some(1.15)))
    };
    [Mul, Div, Inv, Sqrt, Rsqrt, Sqrtrem, Log, Exp, Pow].into_iter().map(row).collect()
}

pub fn hard(bench: &Bench) -> Result<Section> {
    let mut section = Section::new(
        "Hard inputs",
        "Inputs on which the bare algorithms lose digits, over the same operation on the easy \
         input. Momentum is (1 - 0.9^(k+1)) / 0.1. The compound Poisson series is 1000 (F - 1) for \
         lognormal claim sizes F. Geometric growth is exp(160k/n) / (k+1). The bells are Gaussians \
         about n/5 and n/3, of widths n/160 and n/80.",
    );
    let rows = at_sizes(&bench.sizes(&[20]), |n| {
        let row = |(name, operands): (&str, Operands<Real>)| {
            let easy = Call::easy(operands.operation, n);
            let mut calls = [Call::new(operands, n), easy];
            let seconds = bench.race(&mut calls, Vec::new())?;
            Ok(Row::new(&calls[0], seconds[0], seconds[1])
                .detailed(name)
                .at_most((n >= 1 << 20).then_some(50.0)))
        };
        hard_inputs(n).into_iter().map(row).collect()
    })?;
    section.compare(["Hard", "Easy"], rows);
    Ok(section)
}

fn hard_inputs(n: usize) -> [(&'static str, Operands<Real>); 7] {
    let series = |term: &dyn Fn(f64) -> f64| (0..n).map(|k| term(k as f64)).collect::<Vec<_>>();
    let len = n as f64;
    let mut fractional = vec![1.0; n];
    for k in 1..n {
        fractional[k] = fractional[k - 1] * (k as f64 - 2.7) / k as f64;
    }
    let momentum = series(&|k| (1.0 - 0.9f64.powf(k + 1.0)) / 0.1);
    let mut claims = series(&|k| (-(k.ln() - 1.5).powi(2) / 2.0).exp() / k);
    let total: f64 = claims[1..].iter().sum();
    claims.iter_mut().for_each(|claim| *claim *= 1000.0 / total);
    claims[0] = -1000.0;
    let growing = || series(&|k| (160.0 * k / len).exp() / (k + 1.0));
    let bell = |mean: f64, width: f64| series(&|k| (-((k - mean) / width).powi(2) / 2.0).exp());
    let unary = |operation, f| Operands::new(operation, f, Vec::new());
    let bells = Operands::new(Mul, bell(len / 5.0, len / 160.0), bell(len / 3.0, len / 80.0));
    [
        ("(1 - x)^1.7", unary(Inv, fractional)),
        ("momentum", unary(Sqrt, momentum)),
        ("compound Poisson", unary(Exp, claims)),
        ("geometric growth", unary(Inv, growing())),
        ("geometric growth", unary(Sqrt, growing())),
        ("geometric growth", Operands::new(Mul, growing(), growing())),
        ("two bells", bells),
    ]
}
