//! The README's picture: a distribution's tail from powser, a plain FFT and the O(n^2) loop.

use anyhow::{Result, ensure};
use plotters::prelude::*;
use realfft::RealFftPlanner;

const TERMS: usize = 1 << 14;
const RATE: f64 = 3.0;
const CLAIM_SCALE: f64 = 100.0;

pub fn svg() -> Result<String> {
    let mut f: Vec<f64> =
        (0..TERMS).map(|k| k as f64 * (-(k as f64) / CLAIM_SCALE).exp()).collect();
    let total: f64 = f.iter().sum();
    f.iter_mut().for_each(|claim| *claim *= RATE / total);
    f[0] = -RATE;

    let (ours, plain) = (powser::exp(&f, TERMS)?, plain_fft(&f)?);
    let mut panjer = vec![f[0].exp()];
    for k in 1..TERMS {
        panjer.push((1..=k).map(|j| j as f64 * f[j] * panjer[k - j]).sum::<f64>() / k as f64);
    }
    let agrees = ours.iter().zip(&panjer).all(|(ours, exact)| (ours / exact - 1.0).abs() < 1e-8);
    ensure!(agrees, "powser's tail is not that of the O(n^2) loop");
    draw(&ours, &plain, &panjer)
}

/// The textbook method: the inverse transform of the exponential of the transform.
fn plain_fft(f: &[f64]) -> Result<Vec<f64>> {
    let (len, mut planner) = (2 * f.len(), RealFftPlanner::new());
    let (forward, inverse) = (planner.plan_fft_forward(len), planner.plan_fft_inverse(len));
    let (mut terms, mut spectrum) = (forward.make_input_vec(), forward.make_output_vec());
    terms[..f.len()].copy_from_slice(f);
    forward.process(&mut terms, &mut spectrum)?;
    spectrum.iter_mut().for_each(|point| *point = point.exp() / len as f64);
    inverse.process(&mut spectrum, &mut terms)?;
    terms.truncate(f.len());
    Ok(terms)
}

fn draw(ours: &[f64], plain: &[f64], panjer: &[f64]) -> Result<String> {
    let points = |terms: &[f64], step: usize, sign: f64| -> Vec<(f64, f64)> {
        let shown = terms.iter().enumerate().skip(step / 2).step_by(step);
        shown
            .filter(|(_, term)| sign * **term > 0.0)
            .map(|(k, term)| (k as f64, term.abs().log10()))
            .collect()
    };
    let [blue, orange, pink] = [RGBColor(0, 114, 178), RGBColor(230, 159, 0), RGBColor(213, 94, 0)];
    let mut svg = String::new();
    {
        let root = SVGBackend::with_string(&mut svg, (820, 400)).into_drawing_area();
        root.fill(&WHITE)?;
        let mut chart = ChartBuilder::on(&root)
            .caption(
                "A compound Poisson distribution with gamma claims, by exp",
                ("sans-serif", 20),
            )
            .margin(14)
            .x_label_area_size(44)
            .y_label_area_size(72)
            .build_cartesian_2d(0.0..TERMS as f64, panjer[TERMS - 1].log10() - 2.0..0.0)?;
        chart
            .configure_mesh()
            .x_label_formatter(&|k| format!("{k:.0}"))
            .y_label_formatter(&|decade| format!("1e{decade:.0}"))
            .y_labels(7)
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.08))
            .x_desc("total claims")
            .y_desc("probability")
            .label_style(("sans-serif", 16))
            .draw()?;
        for (name, sign, colour) in
            [("plain FFT", 1.0, orange), ("plain FFT, negative", -1.0, pink)]
        {
            let dot = move |point| Circle::new(point, 2, colour.filled());
            chart
                .draw_series(points(plain, 61, sign).into_iter().map(dot))?
                .label(name)
                .legend(move |(x, y)| Circle::new((x + 10, y), 3, colour.filled()));
        }
        chart
            .draw_series(LineSeries::new(points(ours, 64, 1.0), blue.stroke_width(2)))?
            .label("powser")
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], blue.stroke_width(2)));
        chart
            .draw_series(
                points(panjer, 512, 1.0).into_iter().map(|point| Circle::new(point, 5, BLACK)),
            )?
            .label("O(n²) loop")
            .legend(|(x, y)| Circle::new((x + 10, y), 5, BLACK));
        let mut legend = chart.configure_series_labels();
        legend.position(SeriesLabelPosition::LowerLeft).label_font(("sans-serif", 16)).draw()?;
        root.present()?;
    }
    Ok(svg)
}
