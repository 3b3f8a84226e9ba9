//! Line charts in SVG, with a logarithmic x axis.

use anyhow::Result;
use plotters::coord::Shift;
use plotters::prelude::*;

/// Okabe and Ito's palette, which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(90, 90, 90),
];
const FONT: &str = "sans-serif";

/// The pixels that a label on the x axis takes, with its share of the margins.
const LABEL_WIDTH: f64 = 60.0;

pub enum Shape {
    /// Points (x, y), where x is positive.
    Curve(Vec<(usize, f64)>),
    /// A dashed level across the panel.
    Level(f64),
}

pub struct Panel {
    pub title: String,
    pub lines: Vec<(String, Shape)>,
}

pub struct Figure {
    pub panels: Vec<Panel>,
    pub panel_size: (u32, u32),
    pub x_title: &'static str,
    pub y_title: &'static str,
    pub show_x: fn(usize) -> String,
    /// The y axis reaches at least this far down.
    pub floor: f64,
}

impl Figure {
    /// The panels, two to a row, or three if that is all.
    pub fn svg(&self) -> Result<String> {
        let columns = if self.panels.len() <= 3 { self.panels.len() } else { 2 };
        let rows = self.panels.len().div_ceil(columns);
        let size = (self.panel_size.0 * columns as u32, self.panel_size.1 * rows as u32);
        let mut svg = String::new();
        {
            let root = SVGBackend::with_string(&mut svg, size).into_drawing_area();
            root.fill(&WHITE)?;
            for (panel, area) in self.panels.iter().zip(root.split_evenly((rows, columns))) {
                self.draw(panel, &area)?;
            }
            root.present()?;
        }
        Ok(svg)
    }

    fn draw(&self, panel: &Panel, area: &DrawingArea<SVGBackend<'_>, Shift>) -> Result<()> {
        let (mut xs, mut ys) = (Vec::new(), vec![self.floor]);
        for (_, shape) in &panel.lines {
            match shape {
                Shape::Curve(points) => {
                    xs.extend(points.iter().map(|point| (point.0 as f64).log2()));
                    ys.extend(points.iter().map(|point| point.1));
                }
                Shape::Level(y) => ys.push(*y),
            }
        }
        let ((left, right), (bottom, top)) = (extremes(&xs), extremes(&ys));
        let (left, right) = (left - 0.2, right + 0.2);
        // The legend needs room above the lines.
        let top = bottom + (top - bottom) / (0.95 - 0.075 * panel.lines.len() as f64);
        let mut chart = ChartBuilder::on(area)
            .caption(&panel.title, (FONT, 20))
            .margin(14)
            .x_label_area_size(42)
            .y_label_area_size(54)
            .build_cartesian_2d(left..right, bottom..top)?;
        // Narrow panels label only every second or fourth power.
        let needed = (right - left) * LABEL_WIDTH / f64::from(self.panel_size.0);
        let step = f64::from((needed.ceil() as u32).next_power_of_two());
        let show_x =
            |x: &f64| if x % step == 0.0 { (self.show_x)(1 << *x as u32) } else { String::new() };
        chart
            .configure_mesh()
            .x_labels((right - left) as usize + 2)
            .x_label_formatter(&show_x)
            .y_labels(9)
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.08))
            .x_desc(self.x_title)
            .y_desc(self.y_title)
            .label_style((FONT, 16))
            .draw()?;

        for (i, (name, shape)) in panel.lines.iter().enumerate() {
            let style = COLOURS[i % COLOURS.len()].stroke_width(2);
            // Dashes of different lengths keep two equal levels both in sight.
            let gap = 3 + 2 * i as u32;
            match shape {
                Shape::Curve(points) => {
                    let points = points.iter().map(|&(x, y)| ((x as f64).log2(), y));
                    chart
                        .draw_series(LineSeries::new(points, style.filled()).point_size(3))?
                        .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style))
                }
                &Shape::Level(y) => chart
                    .draw_series(DashedLineSeries::new([(left, y), (right, y)], 8, gap, style))?
                    .legend(move |(x, y)| {
                        let dash = |from| PathElement::new([(from, 0), (from + 8, 0)], style);
                        EmptyElement::at((x, y)) + dash(0) + dash(12)
                    }),
            }
            .label(name);
        }
        let mut legend = chart.configure_series_labels();
        Ok(legend.position(SeriesLabelPosition::UpperRight).label_font((FONT, 16)).draw()?)
    }
}

fn extremes(values: &[f64]) -> (f64, f64) {
    values.iter().fold((f64::MAX, f64::MIN), |(low, high), &v| (low.min(v), high.max(v)))
}
