//! Against the series arithmetic of NTL, python-flint and SciPy.

use std::process::Command;

use anyhow::{Result, anyhow};
use powser::algos::Operation::{Inv, Sqrt};
use powser_benches::{Call, Domain, Operands, Real, Residues};

use super::{LEAST, SIZES, at_sizes};
use crate::Bench;
use crate::drivers::Tool;
use crate::peer::Peer;
use crate::table::{Row, Section};

/// Races `calls` against a peer that does the first of them.
fn against<D: Domain>(
    bench: &Bench,
    calls: &mut [Call<D>],
    tool: Tool,
    command: &mut Command,
) -> Result<Vec<Row>> {
    let started = Peer::start(tool.name(), command, &[&calls[0].operands.f])?;
    let mut peer = started.map_err(|reason| anyhow!("{} declined: {reason}", tool.name()))?;
    let seconds = bench.race(calls, vec![&mut peer])?;
    peer.confirm::<D>(&calls[0].out)?;
    let theirs = seconds[calls.len()];
    Ok(calls.iter().zip(seconds).map(|(call, ours)| Row::new(call, ours, theirs)).collect())
}

pub fn ntl(bench: &mut Bench) -> Result<Section> {
    let mut section = Section::new(
        "Residues",
        "Both operations are set against NTL's reciprocal, `InvTrunc` on `zz_pX`, with \
         `UserFFTInit` for 998244353.",
    );
    let mut rows = modulo::<998_244_353>(bench, &mut section, 1.0 / 8.0)?;
    rows.extend(modulo::<1_000_000_007>(bench, &mut section, 1.0 / 5.0)?);
    section.compare(["powser", "NTL"], rows);
    Ok(section)
}

fn modulo<const P: u64>(bench: &mut Bench, section: &mut Section, target: f64) -> Result<Vec<Row>> {
    at_sizes(&bench.sizes(SIZES), |n| {
        let Ok(mut command) = bench.drivers.find(Tool::Ntl).map_err(|how| section.say(&how)) else {
            return Ok(Vec::new());
        };
        command.args([n.to_string(), P.to_string()]);
        let mut calls = [Inv, Sqrt].map(|operation| Call::<Residues<P>>::easy(operation, n));
        let rows = against(bench, &mut calls, Tool::Ntl, &mut command)?;
        Ok(rows.into_iter().map(|row| row.at_most((n >= LEAST).then_some(target))).collect())
    })
}

pub fn python(bench: &mut Bench) -> Result<Section> {
    let mut section = Section::new(
        "Python libraries",
        "python-flint's `arb_series` runs at 53 bits, and gives rigorous error bounds where powser \
         gives an estimate. SciPy's `lfilter` finds a reciprocal by the O(n^2) recurrence. \
         Converting to and from their types is not timed.",
    );
    let mut rows = Vec::new();
    for (tool, operation) in [(Tool::Flint, Sqrt), (Tool::Flint, Inv), (Tool::Scipy, Inv)] {
        for n in bench.sizes(&[12, 14, 16]) {
            let Ok(mut command) = bench.drivers.find(tool).map_err(|how| section.say(&how)) else {
                break;
            };
            if n > 1 << 16 {
                section.say("These peers are too slow to time above n = 2^16.");
                continue;
            }
            let (input, f) = match operation {
                Sqrt => ("ones", vec![1.0; n]),
                _ => ("1/(k+1)", Real::easy(n, 1)),
            };
            let call = Call::<Real>::new(Operands::new(operation, f, Vec::new()), n);
            command.args([operation.name(), &n.to_string()]);
            let detail = format!("{input}, against {}", tool.name());
            let measured = against(bench, &mut [call], tool, &mut command)?;
            rows.extend(measured.into_iter().map(|row| row.detailed(&detail)));
        }
    }
    section.compare(["powser", "Peer"], rows);
    Ok(section)
}
