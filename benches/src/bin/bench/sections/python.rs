//! The Python module against what a Python user would otherwise call.

use anyhow::Result;
use powser::num_rational::BigRational;
use powser::series::parse;
use powser_benches::{Domain, OnePrime, Real, Timed, agree, repeat};

use super::threads::{medians, target};
use crate::drivers::Tool;
use crate::harness::Bench;
use crate::question::{CONDITIONS, Layout, Question};
use crate::section::Section;
use crate::table::Row;

const QUESTION: Question = Question {
    heading: "And from Python?",
    text: "Whole calls, each with a fresh output. python-flint's `arb_series` runs at 53 bits, and \
           gives rigorous bounds where powser gives an estimate.",
    layout: Layout::List,
};

const MILLION: usize = 1_000_000;

/// Work that the module and a library both know by one name.
struct Duel {
    title: &'static str,
    work: &'static str,
    n: usize,
    inputs: [Vec<f64>; 2],
    rival: (Tool, &'static str),
    target: Option<f64>,
}

fn duels() -> Vec<Duel> {
    let duel =
        |title, work, n, inputs, rival, target| Duel { title, work, n, inputs, rival, target };
    let mut random = fastrand::Rng::with_seed(1);
    let mut noise = |n: usize| (0..n).map(|_| random.f64() - 0.5).collect::<Vec<_>>();
    let (long, lfilter) = (1 << 14, (Tool::Scipy, "`lfilter`"));
    let easy = || [Real::easy(long, 1), Vec::new()];
    let filter = [noise(MILLION), vec![1.0, -1.2, 0.5]];
    let binomial = [vec![1.0, -1.0], vec![-0.5]];
    let tiny = [Real::easy(8, 1), Real::easy(8, 2)];
    let batch = [noise(20_000 * 200), noise(200)];
    let chances = batch.clone().map(|terms| terms.into_iter().map(|term| term + 0.5).collect());
    let (cumprod, convolve) = ((Tool::Numpy, "`cumprod`"), (Tool::Numpy, "`convolve`"));
    let (fftconvolve, arb) = ((Tool::Scipy, "`fftconvolve`"), (Tool::Arb, "python-flint"));
    vec![
        duel("`mul`", "mul", 8, tiny, convolve, Some(1.0)),
        duel("`mul` of 20,000 rows by one kernel", "batch", 200, batch, fftconvolve, Some(0.5)),
        duel(
            "The same with positive terms, each right",
            "batch",
            200,
            chances,
            fftconvolve,
            Some(0.5),
        ),
        duel("`div` by 3 terms", "div", MILLION, filter, lfilter, Some(1.0)),
        duel("`pow` of 1 - x", "pow", MILLION, binomial, cumprod, Some(2.0)),
        duel("`inv`", "inv", long, easy(), lfilter, None),
        duel("`inv`", "inv", long, easy(), arb, None),
        duel("`sqrt` of ones", "sqrt", long, [vec![1.0; long], Vec::new()], arb, None),
    ]
}

pub fn libraries(bench: &Bench) -> Result<Section> {
    let mut section = Section::new(
        "Python libraries",
        "Both sides run in Python, on one thread. `div` divides noise by 1 - 1.2x + 0.5x^2. `pow` \
         has the exponent -1/2, and NumPy forms the ratios of the terms and their `cumprod`. The \
         batch and its kernel are noise. Converting to and from python-flint's types is not timed.",
    );
    for Duel { title, work, n, inputs, rival: (tool, rival), target } in duels() {
        // So small a call uses no threads, and nobody would pass it a keyword.
        let keywords = if inputs[0].len().max(n) < 1 << 10 { "" } else { " threads=1" };
        let sides =
            [(Tool::Module, format!("{work} {n}{keywords}")), (tool, format!("{work} {n}"))];
        if let Some([ours, theirs]) = race::<Real>(bench, sides, &inputs)? {
            let row = Row::timed(title, n, ours, theirs).at_most(target);
            section.compare(["powser", rival], vec![row]);
        }
    }
    formulas(bench, &mut section)?;
    fractions(bench, &mut section)?;
    section.publish(&QUESTION, |row| Some(row.work.clone()));
    Ok(section)
}

/// What formulas cost beside the array functions, and a short one in all.
fn formulas(bench: &Bench, section: &mut Section) -> Result<()> {
    let mut rows = one_operation::<Real>(bench, "")?;
    let modulus = format!(" modulus={}", OnePrime::ring().modulus());
    rows.extend(one_operation::<OnePrime>(bench, &modulus)?);
    section.compare(["The formula", "the array call"], rows);

    if let Some(mut peer) = bench.peer::<f64>(Tool::Module, "five 10", &[&[], &[]])? {
        let seconds = bench.time("a short formula", &mut [&mut peer])?;
        peer.confirm::<Real>(&parse("exp(x)/sqrt(1-4*x)")?.terms::<f64>(10)?)?;
        let row = Row::timed("Building and proving exp(x) / sqrt(1 - 4x)", 10, seconds[0], 1e-3);
        section.compare(["powser", "a millisecond"], vec![row.at_most(1.0)]);
    }
    Ok(())
}

fn one_operation<D: Domain>(bench: &Bench, keywords: &str) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for n in bench.sizes(&[12, 16]) {
        let side = |work| (Tool::Module, format!("{work} {n} threads=1{keywords}"));
        let inputs = [D::easy(n, 1), Vec::new()];
        if let Some([formula, call]) = race::<D>(bench, ["1/f", "inv"].map(side), &inputs)? {
            let title = format!("{} 1 / f as a formula, not proved", D::NAME);
            rows.push(Row::timed(title, n, formula, call).at_most(1.1));
        }
    }
    Ok(rows)
}

/// Making Python's fractions must not cost more than finding the terms.
fn fractions(bench: &Bench, section: &mut Section) -> Result<()> {
    let mut rows = Vec::new();
    for (text, n) in [("exp(exp(x)-1)", 1000), ("x/(exp(x)-1)", 1000), ("x/(exp(x)-1)", 4000)] {
        let arguments = format!("{text} {n} threads=1");
        let Some(mut peer) = bench.peer::<f64>(Tool::Module, &arguments, &[&[], &[]])? else {
            continue;
        };
        let formula = parse(text)?;
        let expand = || formula.expand(n).with_threads(1).terms::<BigRational>();
        let mut rust = |calls| repeat(calls, || Ok(expand().map(drop)?));
        let seconds = bench.time(&arguments, &mut [&mut peer, &mut rust])?;
        peer.confirm::<Real>(&formula.terms::<f64>(n)?)?;
        let title = format!("{text} as `Fraction`s");
        rows.push(Row::timed(title, n, seconds[0], seconds[1]).at_most(2.0));
    }
    section.compare(["Python", "the same in Rust"], rows);
    Ok(())
}

pub fn threads(bench: &Bench) -> Result<Section> {
    let mut section =
        Section::new("Two threads from Python", "Whole calls, each with a fresh output.");
    let mut rows = on_two::<Real>(bench, "")?;
    rows.extend(on_two::<OnePrime>(bench, &format!(" modulus={}", OnePrime::ring().modulus()))?);
    section.compare(["Two threads", "One thread"], rows);
    section.publish(&CONDITIONS, |_| Some("Two threads over one, from Python".into()));
    Ok(section)
}

fn on_two<D: Domain>(bench: &Bench, keywords: &str) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for n in bench.sizes(&[18, 20]) {
        let inputs = [D::easy(n, 1), D::easy(n, 2)];
        for work in ["mul", "sqrt"] {
            let side = |threads| (Tool::Module, format!("{work} {n} threads={threads}{keywords}"));
            if let Some([two, one]) = race_by::<D>(bench, [2, 1].map(side), &inputs, medians)? {
                let row = Row::timed(format!("{} `{work}`", D::NAME), n, two, one);
                rows.push(row.at_most(target(n)));
            }
        }
    }
    Ok(rows)
}

/// The seconds of two tools with their arguments, which must agree, unless one is missing.
fn race<D: Domain>(
    bench: &Bench,
    sides: [(Tool, String); 2],
    inputs: &[Vec<D::Term>; 2],
) -> Result<Option<[f64; 2]>> {
    race_by::<D>(bench, sides, inputs, |bench, name, mut both| bench.time(name, &mut both))
}

/// The same, by another way of timing.
fn race_by<D: Domain>(
    bench: &Bench,
    sides: [(Tool, String); 2],
    [f, g]: &[Vec<D::Term>; 2],
    time: impl Fn(&Bench, &str, [&mut dyn Timed; 2]) -> Result<Vec<f64>>,
) -> Result<Option<[f64; 2]>> {
    let start = |(tool, arguments): &(Tool, String)| bench.peer(*tool, arguments, &[f, g]);
    let (Some(mut ours), Some(mut theirs)) = (start(&sides[0])?, start(&sides[1])?) else {
        return Ok(None);
    };
    let seconds = time(bench, &sides[0].1, [&mut ours, &mut theirs])?;
    let ([ours], [theirs]) = (ours.answer()?, theirs.answer()?);
    agree::<D>(&ours, &theirs, sides[1].0.name())?;
    Ok(Some([seconds[0], seconds[1]]))
}
