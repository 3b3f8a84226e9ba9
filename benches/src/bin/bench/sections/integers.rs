//! Huge integers against GMP and FLINT, and series of integers against FLINT.

use std::cell::RefCell;

use anyhow::{Result, ensure};
use fastrand::Rng;
use powser::num_bigint::{BigInt, Sign};
use powser::{Error, exact, integer};
use powser_benches::{Timed, repeat};

use crate::drivers::Tool;
use crate::harness::{Bench, at_sizes};
use crate::question::{Layout, Question};
use crate::section::Section;
use crate::table::Row;

const INTEGERS: Question = Question {
    heading: "How fast are huge integers?",
    text: "Over GMP unless it says otherwise, for factors, a root, or a quotient and a divisor of \
           n bits.",
    layout: Layout::BySize,
};

const SERIES: Question = Question {
    heading: "How fast are series of integers?",
    text: "Over FLINT's `fmpz_poly`, for inputs of n terms.",
    layout: Layout::List,
};

const PARTITIONS: usize = 100_000;

/// A natural number of exactly so many bits.
fn random(rng: &mut Rng, bits: usize) -> BigInt {
    let halves = (0..bits.div_ceil(32)).map(|_| rng.u32(..)).collect();
    let mut number = BigInt::new(Sign::Plus, halves) >> (bits.wrapping_neg() % 32);
    number.set_bit(bits as u64 - 1, true);
    number
}

/// The array in which peers take and give integers.
pub(super) fn encoded(integers: &[BigInt]) -> Vec<u64> {
    let mut words = Vec::new();
    for integer in integers {
        let len = integer.iter_u64_digits().len() as u64;
        words.push(if integer.sign() == Sign::Minus { len.wrapping_neg() } else { len });
        words.extend(integer.iter_u64_digits());
    }
    words
}

/// Races `ours` against a peer, if it is there, and checks that their answers are the same.
fn against<Z: Into<BigInt>>(
    bench: &Bench,
    (work, n): (&str, usize),
    (tool, arguments): (Tool, &str),
    inputs: &[&[BigInt]],
    mut ours: impl FnMut() -> Result<Vec<Z>, Error>,
) -> Result<Option<Row>> {
    let inputs: Vec<_> = inputs.iter().map(|input| encoded(input)).collect();
    let inputs: Vec<_> = inputs.iter().map(Vec::as_slice).collect();
    let Some(mut peer) = bench.peer(tool, arguments, &inputs)? else { return Ok(None) };
    let mut timed = |calls| repeat(calls, || Ok(ours().map(drop)?));
    let seconds = bench.time(work, &mut [&mut timed as &mut dyn Timed, &mut peer])?;
    let answer: Vec<_> = ours()?.into_iter().map(Into::into).collect();
    ensure!(peer.answer::<u64, 1>()? == [encoded(&answer)], "{work} differs from {}", tool.name());
    Ok(Some(Row::timed(work, n, seconds[0], seconds[1])))
}

pub fn huge(bench: &Bench) -> Result<Section> {
    let mut section = Section::new("Huge integers", INTEGERS.text);
    let (rng, mut context) = (&mut Rng::with_seed(13), integer::Context::new());
    context.set_threads(Some(1))?;
    let mut own = Vec::new();
    let rows = at_sizes(&bench.sizes(&[23, 26]), |n| {
        let [a, b, wide] = [n, n, 2 * n].map(|bits| random(rng, bits));
        let (factors, division) = ([a.clone(), b.clone()], [wide.clone(), b.clone()]);
        let mut mul = || Ok(vec![context.mul(&a, &b)?]);
        let product = against(bench, ("`mul`", n), (Tool::Gmp, "mul"), &[&factors], &mut mul)?;
        let peer = (Tool::Flint, "integers mul");
        let flint = against(bench, ("`mul`, over FLINT", n), peer, &[&factors], mul)?;
        let sqrtrem = || Ok(<[_; 2]>::from(context.sqrtrem(&wide)?).into());
        let peer = (Tool::Gmp, "sqrtrem");
        let root = against::<BigInt>(bench, ("`sqrtrem`", n), peer, &[&division[..1]], sqrtrem)?;
        let divrem = || Ok(<[_; 2]>::from(context.divrem(&wide, &b)?).into());
        let peer = (Tool::Gmp, "divrem");
        let quotient = against::<BigInt>(bench, ("`divrem`", n), peer, &[&division], divrem)?;
        let shared = RefCell::new(&mut context);
        let mut roots =
            |calls| repeat(calls, || Ok(shared.borrow_mut().sqrtrem(&wide).map(drop)?));
        let mut products =
            |calls| repeat(calls, || Ok(shared.borrow_mut().mul(&a, &b).map(drop)?));
        let work = "`sqrtrem`, over our `mul`";
        let seconds = bench.time(work, &mut [&mut roots, &mut products])?;
        own.push(Row::timed(work, n, seconds[0], seconds[1]).at_most(2.0));
        let targets = [Some(1.0 / 6.0), None, Some(1.0 / 8.0), Some(1.0 / 7.0)];
        let rows = [product, flint, root, quotient].into_iter().zip(targets);
        Ok(rows.filter_map(|(row, target)| Some(row?.at_most(target))).collect())
    })?;
    section.compare(["powser", "peer"], rows);
    section.compare(["sqrtrem", "mul"], own);
    section.publish(&INTEGERS, |row| Some(row.work.clone()));
    Ok(section)
}

pub fn series(bench: &Bench) -> Result<Section> {
    let mut section = Section::new("Series of integers", SERIES.text);
    let (rng, mut context) = (&mut Rng::with_seed(13), exact::Context::new());
    context.set_threads(Some(1))?;
    let mut factors = |n: usize, bits| -> [Vec<BigInt>; 2] {
        [(); 2].map(|()| (0..n).map(|_| random(rng, bits) * (1 - 2 * rng.i8(0..2))).collect())
    };
    let mut rows = Vec::new();
    let mut enter = |row: Option<Row>, target: f64| rows.extend(row.map(|row| row.at_most(target)));
    let words = |f: &[BigInt]| f.iter().map(i64::try_from).collect::<Result<Vec<_>, _>>();

    let (n, [f, g]) = (1 << 20, factors(1 << 20, 20));
    let (arguments, f_words, g_words) =
        (format!("series mul {}", 2 * n - 1), words(&f)?, words(&g)?);
    let mul = || context.mul(&f_words, &g_words, 2 * n - 1);
    enter(against(bench, ("`mul`, 20 bits", n), (Tool::Flint, &arguments), &[&f, &g], mul)?, 0.5);

    let (n, [f, g]) = (1 << 16, factors(1 << 16, 1000));
    let (arguments, mul) = (format!("series mul {}", 2 * n - 1), || context.mul(&f, &g, 2 * n - 1));
    enter(against(bench, ("`mul`, 1000 bits", n), (Tool::Flint, &arguments), &[&f, &g], mul)?, 0.6);

    let (n, f) = (PARTITIONS, pentagonal(PARTITIONS));
    let (arguments, inv) = (format!("series inv {n}"), || context.inv(&f, n));
    let work = ("partition numbers by `inv`", n);
    enter(against(bench, work, (Tool::Flint, &arguments), &[&f, &[]], inv)?, 0.5);

    let partitions = context.inv(&f, n)?;
    let f = context.mul(&partitions, &partitions, n)?;
    let (arguments, sqrt) = (format!("series sqrt {n}"), || context.sqrt(&f, n));
    let work = ("`sqrt` of their square", n);
    enter(against(bench, work, (Tool::Flint, &arguments), &[&f, &[]], sqrt)?, 0.2);

    section.compare(["powser", "FLINT"], rows);
    section.publish(&SERIES, |row| Some(row.work.clone()));
    Ok(section)
}

/// Euler's product of all 1 - x^k, whose terms are at the pentagonal numbers.
fn pentagonal(n: usize) -> Vec<BigInt> {
    let (mut f, reach) = (vec![BigInt::ZERO; n], n.isqrt() as i64);
    for k in -reach..=reach {
        if let Some(term) = f.get_mut((k * (3 * k - 1) / 2) as usize) {
            *term = (1 - 2 * (k & 1)).into();
        }
    }
    f
}
