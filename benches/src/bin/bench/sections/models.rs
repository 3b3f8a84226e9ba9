//! Work for people who fit models: gradients in JAX, streams of vectors, and high powers.

use anyhow::{Result, ensure};
use powser::algos::Operation::Mul;
use powser::{Accuracy, Context, Options};
use powser_benches::{Call, Real, Timed, agree, repeat};

use crate::drivers::Tool;
use crate::harness::Bench;
use crate::question::{Layout, Question};
use crate::section::Section;
use crate::table::{Row, Unit};

const QUESTION: Question = Question {
    heading: "What do gradients, streams of vectors and high powers cost?",
    text: "The first four are from Python. The gradient is that of the loss in \
           [`toeplitz.py`](../crates/python/examples/toeplitz.py), with 1,024 bands. A stream takes n \
           steps of 10^4 values. The power is the 10,000th of a distribution, and n is the number of \
           its terms that do not underflow.",
    layout: Layout::List,
};

/// The title, the name in `models.py`, n, what the rival does, and the target.
const DUELS: [(&str, &str, usize, &str, f64); 3] = [
    ("A loss and its gradient through `inv`", "toeplitz", 1 << 14, "Newton in `jnp.fft`", 0.4),
    ("A stream with a long kernel", "history", STEPS, "NumPy on the stored history", 0.3),
    ("A stream with a kernel of 16 terms", "ring", STEPS, "NumPy's ring buffer", 1.0),
];

const STEPS: usize = 2000;
const WIDTH: usize = 10_000;
const COPIES: u64 = 10_000;

pub fn section(bench: &Bench) -> Result<Section> {
    let mut section = Section::new("Gradients, streams and high powers", QUESTION.text);
    let start = |side: &str, work: &str, n: usize| {
        bench.peer::<f64>(Tool::Models, &format!("{side} {work} {n} width={WIDTH}"), &[&[], &[]])
    };
    for (title, work, n, rival, target) in DUELS {
        let Some((mut ours, mut theirs)) = start("ours", work, n)?.zip(start("theirs", work, n)?)
        else {
            continue;
        };
        let seconds = bench.time(work, &mut [&mut ours, &mut theirs])?;
        let ([ours], [theirs]) = (ours.answer()?, theirs.answer()?);
        agree::<Real>(&ours, &theirs, rival)?;
        let row = Row::timed(title, n, seconds[0], seconds[1]).at_most(target);
        section.compare(["powser", rival], vec![row]);
    }
    if let Some(mut peer) = start("ours", "memory", STEPS)? {
        peer.time(1)?;
        let [bytes] = peer.answer::<f64, 1>()?;
        let row = Row::timed(
            "The long stream's peak memory",
            STEPS,
            bytes[0],
            (8 * STEPS * WIDTH) as f64,
        );
        section.compare(
            ["powser", "That history"],
            vec![Row { unit: Unit::Bytes, ..row }.at_most(3.0)],
        );
    }
    section.compare(["powser", "`mul` of n terms"], powers(bench)?);
    section.publish(&QUESTION, |row| Some(row.work.clone()));
    Ok(section)
}

/// A step that is skewed as a privacy loss is: lognormal, far from index 0.
fn powers(bench: &Bench) -> Result<Vec<Row>> {
    let weight = |k: u32| (-(f64::from(k) / 300.0).ln().powi(2) * 4.0).exp() / f64::from(k);
    let total: f64 = (1..8000).map(weight).sum();
    let zeros = std::iter::repeat_n(0.0, 56_000);
    let step: Vec<_> = zeros.chain((1..8000).map(|k| weight(k) / total)).collect();
    let mean = step.iter().enumerate().map(|(k, p)| k as f64 * p).sum::<f64>() * COPIES as f64;

    let around = mean as usize - 1_000_000;
    let wide = powser::pow_from(&step, COPIES, around, 3_000_000)?;
    let start = around + wide.iter().take_while(|&&p| p == 0.0).count();
    let n = wide.iter().filter(|&&p| p > 0.0).count();
    ensure!(start > around && wide.last() == Some(&0.0), "the window does not hold the stretch");
    ensure!((wide.iter().sum::<f64>() - 1.0).abs() < 1e-8, "the power is no distribution");

    let power = |accuracy| -> Result<_> {
        let (mut context, mut out, step) = (Context::new(), vec![0.0; n], &step);
        context.set_options(Options::default().with_threads(1).with_accuracy(accuracy))?;
        Ok(move |calls| {
            repeat(calls, || Ok(context.pow_from(step, COPIES, start, &mut out).map(drop)?))
        })
    };
    let (mut every_term, mut prefix) = (power(Accuracy::Auto)?, power(Accuracy::Prefix)?);
    let seconds =
        bench.race(&mut [Call::<Real>::easy(Mul, n)], vec![&mut every_term, &mut prefix])?;
    let row = |title, ours| Row::timed(title, n, ours, seconds[0]).at_most(30.0);
    Ok(vec![row("A high power, every term", seconds[1]), row("The same with `prefix`", seconds[2])])
}
