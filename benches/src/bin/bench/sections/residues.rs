//! Residues against FLINT, and against NTL.

use anyhow::Result;
use powser::algos::Operation::{self, Div, Exp, Inv, Log, Mul, Pow, Rsqrt, Sqrt};
use powser_benches::{Call, Domain, Operands, POW_EXPONENT, Residues, show_len};

use crate::drivers::Tool;
use crate::harness::{Bench, LEAST, at_sizes};
use crate::plot::{Figure, Panel, Shape};
use crate::question::{Layout, Question};
use crate::section::Section;
use crate::table::Row;

const QUESTION: Question = Question {
    heading: "How fast are residues?",
    text: "Over FLINT's `nmod_poly`. A cell has the range over `mul`, `div`, `inv`, `sqrt`, \
           `rsqrt`, `log`, `exp` and `pow`; from 2^20 on, over `mul`, `inv` and `sqrt`.\n\n\
           ![Time over FLINT's against n](plots/residues.svg)",
    layout: Layout::BySize,
};

const OPERATIONS: [Operation; 8] = [Mul, Inv, Sqrt, Div, Rsqrt, Log, Exp, Pow];

/// The first operations, which are plotted. Only they run at the sizes where FLINT is slow.
const MAIN: usize = 3;

pub fn flint(bench: &Bench) -> Result<Section> {
    let mut section = Section::new(
        "Residues",
        &format!(
            "Each operation against FLINT's own on `nmod_poly`. `pow` has the exponent \
             {POW_EXPONENT}, for which FLINT takes `pow_trunc` and `inv_series`."
        ),
    );
    let (rows, panels): (Vec<_>, Vec<_>) = [
        modulo::<998_244_353>(bench)?,
        modulo::<1_000_000_007>(bench)?,
        modulo::<{ (1 << 61) - 1 }>(bench)?,
    ]
    .into_iter()
    .unzip();
    section.compare(["powser", "FLINT"], rows.concat());
    if !section.rows.is_empty() {
        let (x_title, y_title) = ("terms, n", "time / FLINT's");
        let panel_size = (380, 340);
        let figure = Figure { panels, panel_size, x_title, y_title, show_x: show_len, floor: 0.0 };
        section.plot("residues.svg", figure.svg()?);
    }
    section.publish(&QUESTION, |row| Some(row.work.split_once(" `")?.0.into()));
    Ok(section)
}

fn modulo<const P: u64>(bench: &Bench) -> Result<(Vec<Row>, Panel)> {
    let (mut rows, mut curves) = (Vec::new(), Vec::new());
    for (i, operation) in OPERATIONS.into_iter().enumerate() {
        let mut sizes = bench.sizes(&[4, 6, 8, 12, 16, 20]);
        sizes.retain(|&n| i < MAIN || n < 1 << 20);
        let measured = at_sizes(&sizes, |n| {
            let mut calls = [Call::<Residues<P>>::easy(operation, n)];
            let Operands { f, g, .. } = calls[0].operands.clone();
            let inputs: [&[u64]; 2] = match operation {
                Div => [&g, &f],
                Pow => [&f, &[POW_EXPONENT.unsigned_abs()]],
                _ => [&f, &g],
            };
            let arguments = format!("residues {operation} {} {P}", calls[0].out.len());
            let Some(mut peer) = bench.peer(Tool::Flint, &arguments, &inputs)? else {
                return Ok(Vec::new());
            };
            let seconds = bench.race(&mut calls, vec![&mut peer])?;
            peer.confirm::<Residues<P>>(&calls[0].out)?;
            let target = (n >= 64).then_some(1.0);
            Ok(vec![Row::new(&calls[0], seconds[0], seconds[1]).at_most(target)])
        })?;
        if i < MAIN {
            let points = measured.iter().map(|row| (row.n, row.ratio())).collect();
            curves.push((operation.to_string(), Shape::Curve(points)));
        }
        rows.extend(measured);
    }
    curves.push(("FLINT".into(), Shape::Level(1.0)));
    Ok((rows, Panel { title: Residues::<P>::NAME.into(), lines: curves }))
}

pub fn ntl(bench: &Bench) -> Result<Section> {
    let mut section = Section::new(
        "Residues against NTL",
        "Both operations are set against NTL's reciprocal, `InvTrunc` on `zz_pX`, with \
         `UserFFTInit` for 998244353.",
    );
    let mut rows = against_ntl::<998_244_353>(bench, 1.0 / 8.0)?;
    rows.extend(against_ntl::<1_000_000_007>(bench, 1.0 / 5.0)?);
    section.compare(["powser", "NTL"], rows);
    Ok(section)
}

fn against_ntl<const P: u64>(bench: &Bench, target: f64) -> Result<Vec<Row>> {
    at_sizes(&bench.sizes(&[12, 16]), |n| {
        let mut calls = [Inv, Sqrt].map(|operation| Call::<Residues<P>>::easy(operation, n));
        let Some(mut peer) = bench.peer(Tool::Ntl, &format!("{n} {P}"), &[&calls[0].operands.f])?
        else {
            return Ok(Vec::new());
        };
        let seconds = bench.race(&mut calls, vec![&mut peer])?;
        peer.confirm::<Residues<P>>(&calls[0].out)?;
        let row = |i: usize| Row::new(&calls[i], seconds[i], seconds[2]);
        Ok([0, 1].map(|i| row(i).at_most((n >= LEAST).then_some(target))).into())
    })
}
