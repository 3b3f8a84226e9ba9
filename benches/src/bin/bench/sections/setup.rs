//! The cost of setting up: a first call, a call without a context, and a tiny one.

use std::hint::black_box;

use anyhow::Result;
use powser::algos::Operation::{self, Inv, Mul, Sqrt};
use powser_benches::{Call, Domain, OnePrime, Operands, Real, Timed, agree, repeat};

use crate::harness::{Bench, at_sizes, in_domains};
use crate::question::CONDITIONS;
use crate::section::Section;
use crate::table::Row;
use crate::twin::twin;

const SMALL: usize = 32;

pub fn cold(bench: &Bench) -> Result<Section> {
    let mut section = Section::new(
        "The first call",
        "A cold call is the first of a fresh process, which makes its tables and faults in its \
         buffers and its output. Every round starts a new process.",
    );
    let rows = in_domains!(first_call(bench, &[20]), Real, Complex, OnePrime, ManyPrimes);
    section.compare(["Cold", "Warm"], rows);
    section.publish(&CONDITIONS, |_| Some("A process's first call over a warm one".into()));
    Ok(section)
}

fn first_call<D: Domain>(bench: &Bench, n: usize) -> Result<Vec<Row>> {
    let row = |operation| {
        let [mut model, warm] = [(); 2].map(|()| Call::<D>::easy(operation, n));
        model.run()?;
        let mut fresh = |calls: u32| {
            (0..calls).try_fold(0.0, |total, _| {
                let mut process = twin(&model, None)?;
                let seconds = process.time(1)?;
                process.confirm::<D>(&model.out)?;
                Ok(total + seconds)
            })
        };
        let seconds = bench.race(&mut [warm], vec![&mut fresh])?;
        Ok(Row::new(&model, seconds[1], seconds[0]).at_most((n >= 1 << 20).then_some(2.0)))
    };
    [Mul, Sqrt, Inv].into_iter().map(row).collect()
}

/// One of the functions that take no context.
type OneLine<'a, T> = &'a dyn Fn(&[T], &[T], usize) -> Result<Vec<T>, powser::Error>;

pub fn one_line(bench: &Bench) -> Result<Section> {
    use powser::modular;
    let mut section = Section::new(
        "Calls without a context",
        "Repeated calls of `powser::sqrt` and the like, which return a new vector, over a warm \
         context. Both have their default threads.",
    );
    let modulus = OnePrime::ring().modulus();
    let rows = at_sizes(&bench.sizes(&[8, 12, 16]), |n| {
        Ok(vec![
            over_warm::<Real>(bench, Mul, n, &powser::mul)?,
            over_warm::<Real>(bench, Sqrt, n, &|f, _, n| powser::sqrt(f, n))?,
            over_warm::<OnePrime>(bench, Mul, n, &|f, g, n| modular::mul(f, g, n, modulus))?,
            over_warm::<OnePrime>(bench, Sqrt, n, &|f, _, n| modular::sqrt(f, n, modulus))?,
        ])
    })?;
    section.compare(["One line", "Warm context"], rows);
    section.publish(&CONDITIONS, |_| Some("A call without a context over a warm one".into()));
    Ok(section)
}

fn over_warm<D: Domain>(
    bench: &Bench,
    operation: Operation,
    n: usize,
    one_line: OneLine<'_, D::Term>,
) -> Result<Row> {
    let mut calls = [Call::<D>::easy(operation, n).with(|_| powser::Options::default())];
    let (Operands { f, g, .. }, len) = (calls[0].operands.clone(), calls[0].out.len());
    let mut out = Vec::new();
    let mut repeated = |calls| {
        repeat(calls, || {
            out = one_line(black_box(&f), black_box(&g), len)?;
            Ok(())
        })
    };
    let seconds = bench.race(&mut calls, vec![&mut repeated])?;
    agree::<D>(&calls[0].out, &out, "the call without a context")?;
    Ok(Row::new(&calls[0], seconds[1], seconds[0]).at_most((n >= 1 << 8).then_some(1.3)))
}

pub fn small(bench: &Bench) -> Result<Section> {
    let mut section = Section::new(
        "Small inputs",
        "A call, with its validation and its check, over a bare schoolbook loop on slices whose \
         length is not known at compile time.",
    );
    type Loop = fn(&[f64], &[f64], &mut [f64]);
    let mut rows = Vec::new();
    for (operation, bare) in [(Mul, mul as Loop), (Sqrt, sqrt), (Inv, inv)] {
        let mut calls = [Call::<Real>::easy(operation, SMALL)];
        let (Operands { f, g, .. }, mut out) = (calls[0].operands.clone(), calls[0].out.clone());
        let mut looped = |calls| {
            repeat(calls, || {
                bare(black_box(&f), black_box(&g), black_box(&mut out));
                Ok(())
            })
        };
        let seconds = bench.race(&mut calls, vec![&mut looped])?;
        agree::<Real>(&calls[0].out, &out, "the bare loop")?;
        rows.push(Row::new(&calls[0], seconds[0], seconds[1]).at_most(2.0));
    }
    section.compare(["powser", "Bare loop"], rows);
    section.publish(&CONDITIONS, |_| Some("A tiny call over a bare loop".into()));
    Ok(section)
}

fn mul(f: &[f64], g: &[f64], out: &mut [f64]) {
    out.fill(0.0);
    for (i, a) in f.iter().enumerate() {
        out[i..].iter_mut().zip(g).for_each(|(sum, b)| *sum += a * b);
    }
}

fn reversed_dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b.iter().rev()).map(|(a, b)| a * b).sum()
}

fn inv(f: &[f64], _: &[f64], out: &mut [f64]) {
    out[0] = 1.0 / f[0];
    for k in 1..out.len() {
        out[k] = -out[0] * reversed_dot(&out[..k], &f[1..=k]);
    }
}

fn sqrt(f: &[f64], _: &[f64], out: &mut [f64]) {
    out[0] = f[0].sqrt();
    let scale = 0.5 / out[0];
    for k in 1..out.len() {
        // Each product occurs twice, but for the middle one. The newest term is added last.
        let pairs = reversed_dot(&out[k / 2 + 1..k], &out[1..k.div_ceil(2)]);
        let middle = if k % 2 == 0 { out[k / 2] * out[k / 2] } else { 0.0 };
        out[k] = scale * (f[k] - middle - 2.0 * pairs);
    }
}
