//! Floats against the products of FFTW, realfft and rustfft.

use anyhow::Result;
use powser::Backend;
use powser::algos::Operation::{self, Inv, Mul, Sqrt};
use powser_benches::{Call, Complex, Operands, Real, Timed, agree, show_len};

use crate::drivers::Tool;
use crate::harness::{Bench, at_sizes};
use crate::peer::Peer;
use crate::plot::{Figure, Panel, Shape};
use crate::products::{RealFftProduct, RustFftProduct};
use crate::question::{Layout, Question};
use crate::section::Section;
use crate::table::Row;

const QUESTION: Question = Question {
    heading: "How fast are floats?",
    text: "Over one product of two series of n terms by the fastest FFT library, with its plans \
           and buffers made beforehand: FFTW (measured plans, up to 2^20) or realfft for reals, \
           and rustfft for complex numbers.\n\n![Time over that product against n](plots/speed.svg)",
    layout: Layout::BySize,
};

const OPERATIONS: [Operation; 3] = [Mul, Sqrt, Inv];

/// The sizes in the manual, as exponents of two.
const SIZES: &[u32] = &[12, 16, 20];

/// Sizes that only fill in the plot.
const BETWEEN: [u32; 3] = [14, 18, 22];

pub fn section(bench: &Bench) -> Result<Section> {
    let mut section = Section::new(
        "Floats",
        "U is the faster of FFTW's and realfft's product of two real series of n terms: three \
         transforms of length 2n and one pointwise pass, with plans and buffers made beforehand. \
         FFTW has measured plans, and its inputs come already padded.",
    );
    let mut exponents = [SIZES, &BETWEEN].concat();
    exponents.sort_unstable();
    let (mut rows, mut back_ends, mut on_fftw) = (Vec::new(), Vec::new(), Vec::new());
    for n in bench.sizes(&exponents) {
        let mut calls = [Mul, Sqrt, Inv, Mul].map(|operation| Call::<Real>::easy(operation, n));
        let on_realfft = powser::Context::new().with_backend(Backend::RealFft)?;
        let options = std::mem::replace(&mut calls[3].context, on_realfft).options();
        calls[3].context.set_options(options)?;
        let Operands { f, g, .. } = calls[0].operands.clone();
        let mut realfft = RealFftProduct::new(&f, &g);
        let mut fftw = start_fftw(bench, &f, &g)?.map_err(|reason| section.say(&reason)).ok();

        let mut peers: Vec<&mut dyn Timed> = vec![&mut realfft];
        peers.extend(fftw.as_mut().map(|fftw| fftw as &mut dyn Timed));
        let seconds = bench.race(&mut calls, peers)?;
        agree::<Real>(&calls[0].out, realfft.answer(), "realfft")?;
        fftw.map_or(Ok(()), |fftw| fftw.confirm::<Real>(&calls[0].out))?;

        let (adapted, realfft, fftw) = (seconds[3], seconds[4], seconds.get(5).copied());
        let unit = realfft.min(fftw.unwrap_or(f64::INFINITY));
        rows.extend((0..OPERATIONS.len()).map(|i| Row::new(&calls[i], seconds[i], unit)));
        back_ends.push(Row::new(&calls[0], seconds[0], realfft.min(adapted)));
        on_fftw.extend(fftw.map(|fftw| Row::new(&calls[0], seconds[0], fftw)));
    }
    section.plot("speed.svg", speed(&rows).svg()?);
    section.compare(["powser", "U: FFTW or realfft"], rows);
    section.say("Complex series, against rustfft's product of two series of n terms:");
    section.compare(["powser", "rustfft"], at_sizes(&bench.sizes(SIZES), |n| complex(bench, n))?);
    section.publish(&QUESTION, |row| (!BETWEEN.contains(&row.n.ilog2())).then(|| row.work.clone()));
    section.say("The products behind U. realfft is called directly or as powser's back end:");
    section.compare(["powser", "realfft"], back_ends);
    section.compare(["powser", "FFTW"], on_fftw);
    Ok(section)
}

/// FFTW's product, or why it is left out.
fn start_fftw(bench: &Bench, f: &[f64], g: &[f64]) -> Result<Result<Peer, String>> {
    let (n, limit) = (f.len(), bench.settings.fftw_up_to);
    if n.ilog2() > limit {
        return Ok(Err(format!(
            "FFTW is left out above n = 2^{limit}, as its planning is slow; `--fftw-up-to` moves \
             that limit."
        )));
    }
    let Some(mut command) = bench.drivers.find(Tool::Fftw) else {
        return Ok(Err("FFTW is missing.".into()));
    };
    bench.progress.set_message(format!("FFTW plans for {}, in minutes at worst", show_len(n)));
    command.arg(n.to_string()).arg(bench.drivers.folder.join("fftw.wisdom"));
    command.arg(bench.settings.fftw_seconds.to_string());
    let started = Peer::start(Tool::Fftw.name(), &mut command, &[f, g])?;
    Ok(started.map_err(|reason| format!("FFTW is left out at n = {}: {reason}.", show_len(n))))
}

fn complex(bench: &Bench, n: usize) -> Result<Vec<Row>> {
    let mut calls = OPERATIONS.map(|operation| Call::<Complex>::easy(operation, n));
    let Operands { f, g, .. } = calls[0].operands.clone();
    let mut rustfft = RustFftProduct::new(&f, &g);
    let seconds = bench.race(&mut calls, vec![&mut rustfft])?;
    agree::<Complex>(&calls[0].out, rustfft.answer(), "rustfft")?;
    let row = |i: usize| Row::new(&calls[i], seconds[i], seconds[3]);
    Ok((0..OPERATIONS.len()).map(row).collect())
}

/// `rows` has the operations in turn, for each length.
fn speed(rows: &[Row]) -> Figure {
    let curves = OPERATIONS.iter().enumerate().map(|(i, operation)| {
        let points = rows.iter().skip(i).step_by(OPERATIONS.len()).map(|row| (row.n, row.ratio()));
        (format!("powser {operation}"), Shape::Curve(points.collect()))
    });
    let unit = ("U: one product by FFTW or realfft".into(), Shape::Level(1.0));
    let title = "Real series on one thread (lower is better)".into();
    Figure {
        panels: vec![Panel { title, lines: curves.chain([unit]).collect() }],
        panel_size: (760, 380),
        x_title: "terms, n",
        y_title: "time / U",
        show_x: show_len,
        floor: 0.0,
    }
}
