//! The cost of setting up: a first call, and a tiny one.

use std::hint::black_box;

use anyhow::Result;
use powser::algos::Operation::{Inv, Mul, Sqrt};
use powser_benches::{Call, Domain, Operands, Real, Timed, agree, repeat};

use super::in_domains;
use crate::Bench;
use crate::drivers::twin;
use crate::table::{Row, Section};

const SMALL: usize = 32;

pub fn cold(bench: &Bench) -> Result<Section> {
    let mut section = Section::new(
        "The first call",
        "A cold call is the first of a fresh process, which makes its tables and faults in its \
         buffers and its output. Every round starts a new process.",
    );
    let rows = in_domains!(first_call(bench, &[20]), Real, Complex, OnePrime, ManyPrimes);
    section.compare(["Cold", "Warm"], rows);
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
