//! What the promise of accuracy costs, on easy and on hard input.

mod tail_plot;

use anyhow::{Result, ensure};
use powser::Accuracy;
use powser::algos::Operation::{self, Div, Exp, Inv, Log, Mul, Pow, Rsqrt, Sqrt, Sqrtrem};
use powser_benches::{Call, Domain, Operands, POW_EXPONENT, Real};

use crate::harness::{Bench, at_sizes, in_domains};
use crate::question::{Layout, Question};
use crate::section::Section;
use crate::table::{Row, Unit};

const QUESTION: Question = Question {
    heading: "What does accuracy cost?",
    text: "The first line is over the unchecked call, and the others over the same operation on \
           easy input. [Accuracy](accuracy.md) has the paths.",
    layout: Layout::Spread,
};

const SIZES: &[u32] = &[16, 20];

/// The kinds of hard input, each with its line in the manual and its target.
const REFINED: (&str, f64) = ("One refinement", 6.0);
const HARD: (&str, f64) = ("Results that grow, with `prefix`", 12.0);
const TAILS: (&str, f64) = ("Every term of a light or heavy tail", 15.0);

/// The length of the inputs that end in balls, and the most that hard input may cost over the release.
const BALLS_LEN: usize = 100_000;
const OVER_RELEASE: f64 = 1.25;

type Input = (&'static str, Operands<Real>);
type Inputs = fn(usize) -> Vec<Input>;

fn with<D: Domain>(accuracy: Accuracy, operands: &Operands<D>, n: usize) -> Call<D> {
    Call::new(operands.clone(), n).with(|options| options.with_accuracy(accuracy))
}

pub fn check(bench: &Bench) -> Result<Section> {
    let mut section = Section::new(
        "The accuracy check",
        &format!(
            "On the easy input: `prefix` over an infinite tolerance, and `auto` over `prefix`. `pow` \
             has the exponent {POW_EXPONENT}, and `sqrtrem` has 2n - 1 terms in reverse order."
        ),
    );
    let (prefix, auto): (Vec<_>, Vec<_>) =
        in_domains!(checked(bench, SIZES), Real, Complex).into_iter().unzip();
    section.compare(["`prefix`", "Unchecked"], prefix);
    section.compare(["`auto`", "`prefix`"], auto.into_iter().flatten().collect());
    section.publish(&QUESTION, |row| {
        Some(
            if row.against == "Unchecked" {
                "Easy input, with `prefix`"
            } else {
                "Easy input, every term"
            }
            .into(),
        )
    });
    section.compare(["`proved`", "Default"], at_sizes(&bench.sizes(SIZES), |n| proved(bench, n))?);
    section.publish(&QUESTION, |row| {
        (row.against == "Default").then(|| "Easy input, with `proved`".into())
    });
    Ok(section)
}

fn proved(bench: &Bench, n: usize) -> Result<Vec<Row>> {
    let row = |operation| {
        let default = Call::<Real>::easy(operation, n);
        let proved = Call::new(default.operands.clone(), n).with(|it| it.with_proved(true));
        let mut calls = [proved, default];
        let seconds = bench.race(&mut calls, Vec::new())?;
        ensure!(calls[0].report.is_some_and(|report| report.proved), "{operation} is not proved");
        Ok(Row::new(&calls[0], seconds[0], seconds[1]).at_most(100.0))
    };
    [Mul, Inv, Sqrt, Exp].into_iter().map(row).collect()
}

fn checked<D: Domain>(bench: &Bench, n: usize) -> Result<Vec<(Row, Option<Row>)>> {
    let rows = |operation| {
        let operands = Operands::<D>::easy(operation, n);
        let mut calls =
            vec![with(Accuracy::Prefix, &operands, n), Call::new(operands.clone(), n).unchecked()];
        // Elsewhere something cancels, and `auto` does as `prefix` does.
        calls.extend(
            (D::NAME == Real::NAME && matches!(operation, Mul | Exp))
                .then(|| with(Accuracy::Auto, &operands, n)),
        );
        let seconds = bench.race(&mut calls, Vec::new())?;
        let auto = calls.get(2).map(|call| Row::new(call, seconds[2], seconds[0]).at_most(1.25));
        Ok((Row::new(&calls[0], seconds[0], seconds[1]).at_most(1.15), auto))
    };
    [Mul, Div, Inv, Sqrt, Rsqrt, Sqrtrem, Log, Exp, Pow].into_iter().map(rows).collect()
}

pub fn hard(bench: &Bench) -> Result<Section> {
    let mut section = Section::new(
        "Hard inputs",
        "Inputs on which the bare algorithms lose digits, over the same operation on the easy \
         input. Momentum is (1 - 0.9^(k+1)) / 0.1. The compound Poisson series is 1000 (F - 1) for \
         lognormal claim sizes F. Geometric growth is exp(160k/n) / (k+1). The bells are Gaussians \
         about n/5 and n/3, of widths n/160 and n/80. A light tail F is k exp(-600k/n), and a heavy \
         one (10 + k)^-4; they are in F F, F / (1 - F/2), exp(10 (F - 1)) and a power of 3 - 2F.",
    );
    let kinds: [(_, _, Inputs); 3] = [
        (REFINED, Accuracy::Prefix, refined),
        (HARD, Accuracy::Prefix, growing),
        (TAILS, Accuracy::Auto, tails),
    ];
    for ((line, target), accuracy, inputs) in kinds {
        let rows = at_sizes(&bench.sizes(SIZES), |n| {
            let row = |(name, operands): Input| {
                let mut calls = [with(accuracy, &operands, n), Call::easy(operands.operation, n)];
                let seconds = bench.race(&mut calls, Vec::new())?;
                let has_every_term =
                    calls[0].report.is_some_and(|report| report.termwise_estimate.is_some());
                ensure!(
                    has_every_term || accuracy == Accuracy::Prefix,
                    "{name}: not every term is right"
                );
                Ok(Row::new(&calls[0], seconds[0], seconds[1]).detailed(name).at_most(target))
            };
            inputs(n).into_iter().map(row).collect()
        })?;
        section.compare(["Hard", "Easy"], rows);
        section.publish(&QUESTION, |row| (row.target == Some(target)).then(|| line.into()));
    }
    section.say(
        "Inputs that doubles cannot vouch for, and that end in ball arithmetic. The heaped \
         distribution F is exp(-k/2000), times 1e-12 except at multiples of 100.",
    );
    let row = |((name, operands), target): (Input, f64)| {
        let easy = Call::easy(operands.operation, BALLS_LEN);
        let mut calls = [Call::new(operands, BALLS_LEN), easy];
        let seconds = bench.race(&mut calls, Vec::new())?;
        let has_every_term =
            calls[0].report.is_some_and(|report| report.termwise_estimate.is_some());
        ensure!(has_every_term || name != "heaped", "{name}: not every term is right");
        Ok(Row::new(&calls[0], seconds[0], seconds[1]).detailed(name).at_most(target))
    };
    section.compare(
        ["Hard", "Easy"],
        for_balls(BALLS_LEN).into_iter().map(row).collect::<Result<_>>()?,
    );
    section.publish(&QUESTION, |row| {
        (row.n == BALLS_LEN).then(|| "Heaped masses, or a zero of high order, in balls".into())
    });

    section.say("The inputs that stay in doubles, over an earlier commit:");
    let n = bench.sizes(SIZES)[0];
    let inputs = kinds.into_iter().flat_map(|(_, accuracy, inputs)| {
        inputs(n).into_iter().map(move |(name, operands)| (name, with(accuracy, &operands, n)))
    });
    let rows =
        inputs.map(|(name, call)| Ok(bench.over_baseline(&call, OVER_RELEASE)?.detailed(name)));
    section.compare(["Now", &bench.settings.baseline], rows.collect::<Result<_>>()?);
    section.compare(["Held", "Result"], at_sizes(&bench.sizes(&[22]), memory)?);
    section.plot("tail.svg", tail_plot::svg()?);
    Ok(section)
}

/// The buffers and plans that a slow path leaves in its context, with its input and its result.
fn memory(n: usize) -> Result<Vec<Row>> {
    let row = |(name, operands): Input| {
        let mut call = Call::new(operands, n);
        call.run()?;
        let result = size_of_val(&call.out[..]) as f64;
        let row = Row::new(&call, call.context.memory_bytes() as f64 + 2.0 * result, result);
        Ok(Row { unit: Unit::Bytes, ..row }.detailed(name).at_most(25.0))
    };
    tails(n).into_iter().filter(|input| input.1.operation == Pow).map(row).collect()
}

fn series(n: usize, term: impl Fn(f64) -> f64) -> Vec<f64> {
    (0..n).map(|k| term(k as f64)).collect()
}

fn unary(operation: Operation, f: Vec<f64>) -> Operands<Real> {
    Operands::new(operation, f, Vec::new())
}

/// (1 - x)^alpha.
fn binomial(n: usize, alpha: f64) -> Vec<f64> {
    let next = |term: &mut f64, k: usize| {
        Some(std::mem::replace(term, *term * (k as f64 - alpha) / (k + 1) as f64))
    };
    (0..n).scan(1.0, next).collect()
}

/// `constant` + `factor` F, for the distribution F on 1, 2, ... in proportion to `weight`.
fn affine(n: usize, constant: f64, factor: f64, weight: impl Fn(f64) -> f64) -> Vec<f64> {
    let total: f64 = series(n, &weight)[1..].iter().sum();
    series(n, |k| if k == 0.0 { constant } else { factor * weight(k) / total })
}

fn refined(n: usize) -> Vec<Input> {
    vec![
        ("1 / (1 - x)", unary(Log, vec![1.0; n])),
        ("(1 - x)^0.9", unary(Inv, binomial(n, 0.9))),
        ("(1 - x)^1.2", unary(Inv, binomial(n, 1.2))),
    ]
}

fn growing(n: usize) -> Vec<Input> {
    let len = n as f64;
    let geometric = || series(n, |k| (160.0 * k / len).exp() / (k + 1.0));
    let bell = |mean: f64, width: f64| series(n, |k| (-((k - mean) / width).powi(2) / 2.0).exp());
    let lognormal = |k: f64| (-(k.ln() - 1.5).powi(2) / 2.0).exp() / k;
    vec![
        ("(1 - x)^1.7", unary(Inv, binomial(n, 1.7))),
        ("momentum", unary(Sqrt, series(n, |k| (1.0 - 0.9f64.powf(k + 1.0)) / 0.1))),
        ("compound Poisson", unary(Exp, affine(n, -1000.0, 1000.0, lognormal))),
        ("geometric growth", unary(Inv, geometric())),
        ("geometric growth", unary(Sqrt, geometric())),
        ("geometric growth", Operands::new(Mul, geometric(), geometric())),
        (
            "two bells",
            Operands::new(Mul, bell(len / 5.0, len / 160.0), bell(len / 3.0, len / 80.0)),
        ),
    ]
}

/// Each with the most that it may cost over the easy input.
fn for_balls(n: usize) -> Vec<(Input, f64)> {
    let heaped = |k: f64| (-k / 2000.0).exp() * if k % 100.0 == 0.0 { 1.0 } else { 1e-12 };
    let of = |constant, factor| affine(n, constant, factor, heaped);
    vec![
        (("heaped", Operands::new(Mul, of(0.0, 1.0), of(0.0, 1.0))), 60.0),
        (("heaped", unary(Inv, of(1.0, -0.5))), 200.0),
        (("heaped", unary(Exp, of(-10.0, 10.0))), 200.0),
        (("heaped", unary(Pow, of(3.0, -2.0))), 200.0),
        (("terms (k + 1)^2", unary(Inv, series(n, |k| (k + 1.0).powi(2)))), 400.0),
    ]
}

fn tails(n: usize) -> Vec<Input> {
    let (light, heavy) = (|k: f64| k * (-600.0 * k / n as f64).exp(), |k: f64| (10.0 + k).powi(-4));
    let inputs = |(name, weight): (&'static str, &dyn Fn(f64) -> f64)| {
        let of = |constant, factor| affine(n, constant, factor, weight);
        [
            (name, Operands::new(Mul, of(0.0, 1.0), of(0.0, 1.0))),
            (name, Operands::new(Div, of(1.0, -0.5), of(0.0, 1.0))),
            (name, unary(Exp, of(-10.0, 10.0))),
            (name, unary(Pow, of(3.0, -2.0))),
        ]
    };
    [inputs(("light tail", &light)), inputs(("heavy tail", &heavy))].into_iter().flatten().collect()
}
