//! Measured ratios, their verdicts, and tables in Markdown.

use powser_benches::{Call, Domain, show_len, show_seconds};

/// What a figure measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Seconds,
    Bytes,
    /// The lengths of transforms, added up.
    Points,
}

impl Unit {
    pub fn show(self, figure: f64) -> String {
        match self {
            Self::Seconds => show_seconds(figure),
            Self::Bytes => format!("{:.0} MiB", figure / f64::from(1 << 20)),
            Self::Points => format!("{figure:.0}"),
        }
    }
}

/// One figure of ours over a reference figure.
#[derive(Clone)]
pub struct Row {
    pub work: String,
    pub n: usize,
    pub method: String,
    pub ours: f64,
    pub reference: f64,
    pub unit: Unit,
    /// What the reference is. The row's section fills it in.
    pub against: String,
    /// The largest ratio that meets the target, if there is one.
    pub target: Option<f64>,
}

impl Row {
    /// The seconds of some work of size `n`, and of its reference.
    pub fn timed(work: impl Into<String>, n: usize, ours: f64, reference: f64) -> Self {
        let (work, method, against) = (work.into(), String::new(), String::new());
        Self { work, n, method, ours, reference, unit: Unit::Seconds, against, target: None }
    }

    /// The seconds of a call and of its reference.
    pub fn new<D: Domain>(call: &Call<D>, ours: f64, reference: f64) -> Self {
        Self { method: call.method(), ..Self::timed(call.name(), call.terms(), ours, reference) }
    }

    pub fn at_most(self, target: impl Into<Option<f64>>) -> Self {
        Self { target: target.into(), ..self }
    }

    /// Adds to the name of the work.
    pub fn detailed(self, detail: &str) -> Self {
        Self { work: format!("{}, {detail}", self.work), ..self }
    }

    pub fn ratio(&self) -> f64 {
        self.ours / self.reference
    }

    pub fn is_met(&self) -> Option<bool> {
        self.target.map(|target| self.ratio() <= target)
    }

    pub fn cells(&self) -> Vec<String> {
        let verdict = self.is_met().map(|met| if met { "met" } else { "**missed**" });
        vec![
            self.work.clone(),
            show_len(self.n),
            self.method.clone(),
            self.unit.show(self.ours),
            self.unit.show(self.reference),
            show_ratio(self.ratio(), 3),
            self.target
                .map(|target| ((target * 1e3).round() / 1e3).to_string())
                .unwrap_or_default(),
            verdict.unwrap_or_default().into(),
        ]
    }
}

/// A ratio to so many significant figures.
pub fn show_ratio(ratio: f64, figures: u8) -> String {
    let decimals = (f64::from(figures - 1) - ratio.log10().floor()).clamp(0.0, 9.0) as usize;
    format!("{ratio:.decimals$}")
}

/// A table whose columns line up in plain text too. The first line is the header.
pub fn markdown(mut lines: Vec<Vec<String>>) -> String {
    let width = |column: usize| lines.iter().map(|line| line[column].chars().count()).max();
    let widths: Vec<_> = (0..lines[0].len()).map(|c| width(c).unwrap_or(0).max(3)).collect();
    lines.insert(1, widths.iter().map(|&width| "-".repeat(width)).collect());
    let line = |cells: &Vec<String>| {
        let cells = cells.iter().zip(&widths).map(|(cell, width)| format!("| {cell:width$} "));
        cells.collect::<String>() + "|\n"
    };
    lines.iter().map(line).collect()
}

pub fn strings<const N: usize>(cells: [&str; N]) -> Vec<String> {
    cells.map(String::from).into()
}

/// A line of a table without its padding.
pub fn squeeze(line: &str) -> String {
    let words = line.split_whitespace().map(|w| if w.starts_with("---") { "---" } else { w });
    words.collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_target_is_met_up_to_its_bound_and_never_by_nan() {
        let row = |ours| Row::timed("a", 4096, ours, 2e-3).at_most(0.5);
        assert_eq!(row(1e-3).is_met(), Some(true));
        assert_eq!(row(1.0001e-3).is_met(), Some(false));
        assert_eq!(row(f64::NAN).is_met(), Some(false));
        assert_eq!(row(1.0).at_most(None).is_met(), None);
    }
}
