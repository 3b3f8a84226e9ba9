//! Formulas over the array calls that they stand for, and equations over a product.

use std::hint::black_box;

use anyhow::{Result, ensure};
use powser::algos::Operation::{self, Div, Exp, Inv, Log, Mul, Pow, Sqrt};
use powser::series::{self, Expansion, Scalar, Series};
use powser_benches::{Call, Domain, OnePrime, POW_EXPONENT, Real, agree, repeat};

use crate::drivers::Tool;
use crate::harness::{Bench, at_sizes, in_domains};
use crate::question::CONDITIONS;
use crate::section::Section;
use crate::table::Row;

/// An equation, the most products that it may take, and its first terms.
struct Equation {
    title: &'static str,
    text: &'static str,
    target: f64,
    /// These are integers once term k is multiplied by k!, or as they are.
    is_egf: bool,
    start: [u64; 6],
}

const EQUATIONS: [Equation; 4] = [
    Equation {
        title: "T = x exp(T)",
        text: "T = x*exp(T)",
        target: 10.0,
        is_egf: true,
        start: [0, 1, 2, 9, 64, 625],
    },
    Equation {
        title: "T = x euler(T)",
        text: "T = x*euler(T)",
        target: 40.0,
        is_egf: false,
        start: [0, 1, 1, 2, 4, 9],
    },
    Equation {
        title: "y = integral(1 + y^2)",
        text: "y = integral(1 + y^2)",
        target: 40.0,
        is_egf: true,
        start: [0, 1, 0, 2, 0, 16],
    },
    Equation {
        title: "A system of three",
        text: "a = x*(1 + a*b + c); b = x*(1 + b*c + a); c = x*(1 + c*a + b)",
        target: 40.0,
        is_egf: false,
        start: [0, 1, 1, 2, 4, 9],
    },
];

/// A domain in which a formula can be expanded step by step.
trait Expands: Domain<Term: Scalar> {
    fn terms(expansion: Expansion<'_>) -> Result<Vec<Self::Term>>;
}

impl Expands for Real {
    fn terms(expansion: Expansion<'_>) -> Result<Vec<f64>> {
        Ok(expansion.with_threads(1).with_proved(false).terms()?.terms)
    }
}

impl Expands for OnePrime {
    fn terms(expansion: Expansion<'_>) -> Result<Vec<u64>> {
        Ok(expansion.with_threads(1).residues(Self::ring().wide_modulus())?.terms)
    }
}

pub fn section(bench: &Bench) -> Result<Section> {
    let mut section = Section::new(
        "Formulas and equations",
        "A formula of one operation is built and expanded, with `proved=False` on floats. It and the \
         array call each have a fresh output. The equations are solved modulo 998244353. The system is \
         a = x (1 + a b + c), and the same with the three unknowns rotated.",
    );
    let rows = in_domains!(one_operation(bench, &[12, 16]), OnePrime, Real);
    section.compare(["Formula", "Array call"], rows);
    section.compare(
        ["Equation", "`mul`"],
        at_sizes(&bench.sizes(&[16, 20]), |n| equations(bench, n))?,
    );
    if let Some(row) = from_python(bench)? {
        section.compare(["From Python", "1 ms"], vec![row]);
    }
    section.publish(&CONDITIONS, |row| {
        let line = match row.work.as_str() {
            work if work.ends_with('`') => "A formula of one operation over the array call".into(),
            work if work.ends_with("proved") => format!("{work}, from Python, over 1 ms"),
            work => format!("{work}, over `mul`"),
        };
        Some(line)
    });
    Ok(section)
}

fn one_operation<D: Expands>(bench: &Bench, n: usize) -> Result<Vec<Row>> {
    type Formula = fn(&Series, &Series) -> Series;
    let formulas: [(Operation, Formula); 7] = [
        (Mul, |f, g| f * g),
        (Div, |f, g| g / f),
        (Inv, |f, _| 1 / f),
        (Sqrt, |f, _| series::sqrt(f)),
        (Log, |f, _| series::log(f)),
        (Exp, |f, _| series::exp(f)),
        (Pow, |f, _| f.pow(POW_EXPONENT)),
    ];
    let row = |(operation, formula): (Operation, Formula)| {
        let mut call = Call::<D>::easy(operation, n);
        let [f, g] =
            [&call.operands.f, &call.operands.g].map(|terms| Series::polynomial(&terms[..]));
        let (len, name, mut terms) = (call.out.len(), call.name(), Vec::new());
        let mut expanded = |calls| {
            repeat(calls, || D::terms(formula(&f, &g).expand(len)).map(|fresh| terms = fresh))
        };
        let mut called = |calls| {
            repeat(calls, || {
                call.out = powser::zeros(len)?;
                call.run()
            })
        };
        let seconds = bench.time(&name, &mut [&mut expanded, &mut called])?;
        agree::<D>(&terms, &call.out, "the array call")?;
        Ok(Row::new(&call, seconds[0], seconds[1]).at_most(1.1))
    };
    formulas.into_iter().map(row).collect()
}

fn equations(bench: &Bench, n: usize) -> Result<Vec<Row>> {
    let row = |&Equation { title, text, target, is_egf, start }: &Equation| {
        let (solution, mut product) = (text.parse::<Series>()?, [Call::<OnePrime>::easy(Mul, n)]);
        let found = OnePrime::terms(solution.expand(start.len()).with_egf(is_egf))?;
        ensure!(found == start, "{title} starts with {found:?}");
        let mut solved = |calls| {
            repeat(calls, || {
                OnePrime::terms(solution.expand(n)).map(|terms| drop(black_box(terms)))
            })
        };
        let seconds = bench.race(&mut product, vec![&mut solved])?;
        Ok(Row::timed(title, n, seconds[1], seconds[0]).at_most(target))
    };
    EQUATIONS.iter().map(row).collect()
}

/// exp(x) / sqrt(1 - 4x), built and expanded to 10 terms.
fn from_python(bench: &Bench) -> Result<Option<Row>> {
    let Some(mut module) = bench.peer(Tool::Module, "five 10", &[&[1.0], &[1.0]])? else {
        return Ok(None);
    };
    let seconds = bench.time("a formula from Python", &mut [&mut module])?;
    let [terms] = module.answer()?;
    let expected =
        powser::div(&powser::exp(&[0.0, 1.0], 10)?, &powser::sqrt(&[1.0, -4.0], 10)?, 10)?;
    agree::<Real>(&terms, &expected, "the array calls")?;
    Ok(Some(Row::timed("Five operations, proved", 10, seconds[0], 1e-3).at_most(1.0)))
}
