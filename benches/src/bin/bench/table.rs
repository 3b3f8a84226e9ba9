//! Measured ratios, their verdicts, and tables in Markdown.

use powser_benches::{Call, Domain, show_len, show_seconds};

/// One figure of ours over a reference figure.
#[derive(Clone)]
pub struct Row {
    pub work: String,
    pub n: usize,
    pub method: String,
    pub ours: f64,
    pub reference: f64,
    /// The largest ratio that meets the target, if there is one.
    pub target: Option<f64>,
    /// Writes a figure with its unit.
    pub show: fn(f64) -> String,
}

impl Row {
    /// The seconds of a call and of its reference.
    pub fn new<D: Domain>(call: &Call<D>, ours: f64, reference: f64) -> Self {
        let (work, n, method) = (call.name(), call.terms(), call.method());
        Self { work, n, method, ours, reference, target: None, show: show_seconds }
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

    fn cells(&self) -> Vec<String> {
        let verdict = self.is_met().map(|met| if met { "met" } else { "**missed**" });
        vec![
            self.work.clone(),
            show_len(self.n),
            self.method.clone(),
            (self.show)(self.ours),
            (self.show)(self.reference),
            show_ratio(self.ratio()),
            self.target
                .map(|target| ((target * 1e3).round() / 1e3).to_string())
                .unwrap_or_default(),
            verdict.unwrap_or_default().into(),
        ]
    }
}

/// Three significant figures.
pub fn show_ratio(ratio: f64) -> String {
    let decimals = (2.0 - ratio.log10().floor()).clamp(0.0, 9.0) as usize;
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

/// A heading of the page, with what stands under it.
#[derive(Default)]
pub struct Section {
    pub title: &'static str,
    blocks: Vec<String>,
    pub rows: Vec<Row>,
    /// File names and their SVG.
    pub plots: Vec<(&'static str, String)>,
}

impl Section {
    pub fn new(title: &'static str, introduction: &str) -> Self {
        let mut section = Self { title, ..Self::default() };
        section.say(introduction);
        section
    }

    /// Adds a paragraph or a table, unless it stands there already.
    pub fn say(&mut self, text: &str) {
        if !self.blocks.iter().any(|block| block == text.trim_end()) {
            self.blocks.push(text.trim_end().into());
        }
    }

    /// Adds a table of ratios, whose two figures have these headings.
    pub fn compare(&mut self, [ours, reference]: [&str; 2], mut rows: Vec<Row>) {
        let order: Vec<_> = rows.iter().map(|row| row.work.clone()).collect();
        rows.sort_by_key(|row| order.iter().position(|work| *work == row.work));
        let header = ["Work", "n", "Method", ours, reference, "Ratio", "At most", "Verdict"];
        let mut lines = vec![strings(header)];
        lines.extend(rows.iter().map(Row::cells));
        if rows.iter().all(|row| row.target.is_none()) {
            lines.iter_mut().for_each(|line| line.truncate(header.len() - 2));
        }
        if !rows.is_empty() {
            self.say(&markdown(lines));
        }
        self.rows.extend(rows);
    }

    pub fn plot(&mut self, name: &'static str, description: &str, svg: String) {
        self.say(&format!("![{description}](plots/{name})"));
        self.plots.push((name, svg));
    }

    pub fn render(&self) -> String {
        format!("## {}\n\n{}\n", self.title, self.blocks.join("\n\n"))
    }
}

/// How many targets each section met, and every one that it missed.
pub fn summary(sections: &[Section]) -> String {
    let mut lines = vec![strings(["Section", "Targets met", "Missed"])];
    for section in sections {
        let judged = section.rows.iter().filter(|row| row.target.is_some()).count();
        let missed = section.rows.iter().filter(|row| row.is_met() == Some(false));
        let missed: Vec<_> =
            missed.map(|row| format!("{} at {}", row.work, show_len(row.n))).collect();
        if judged > 0 {
            let met = format!("{} of {judged}", judged - missed.len());
            lines.push(strings([section.title, &met, &missed.join("; ")]));
        }
    }
    // The last column is too uneven to line up.
    markdown(lines).lines().map(|line| squeeze(line) + "\n").collect()
}

fn squeeze(line: &str) -> String {
    let words = line.split_whitespace().map(|w| if w.starts_with("---") { "---" } else { w });
    words.collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn row(work: &str, ours: f64) -> Row {
        let (work, method) = (work.into(), "fft".into());
        Row { work, n: 4096, method, ours, reference: 2e-3, target: Some(0.5), show: show_seconds }
    }

    #[test]
    fn a_target_is_met_up_to_its_bound_and_never_by_nan() {
        assert_eq!(row("a", 1e-3).is_met(), Some(true));
        assert_eq!(row("a", 1.0001e-3).is_met(), Some(false));
        assert_eq!(row("a", f64::NAN).is_met(), Some(false));
        assert_eq!(row("a", 1.0).at_most(None).is_met(), None);
    }

    #[test]
    fn a_loss_shows_in_its_table_and_in_the_summary() {
        let mut section = Section::new("Speed", "Ours over theirs.");
        let rows = vec![row("win", 5e-4), row("loss", 3e-3), row("free", 1.0).at_most(None)];
        section.compare(["powser", "peer"], rows);
        let lines: Vec<_> = section.render().lines().map(squeeze).collect();
        assert_eq!(lines[6], "| win | 2^12 | fft | 500 µs | 2.00 ms | 0.250 | 0.5 | met |");
        assert_eq!(lines[7], "| loss | 2^12 | fft | 3.00 ms | 2.00 ms | 1.50 | 0.5 | **missed** |");
        assert!(summary(&[section]).ends_with("| Speed | 1 of 2 | loss at 2^12 |\n"));
    }
}
