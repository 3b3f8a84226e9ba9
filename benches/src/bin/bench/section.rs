//! What one section of the benchmark found: all of it for the terminal, and a part for the manual.

use powser_benches::show_len;

use crate::question::{Answer, Question};
use crate::table::{Row, markdown, squeeze, strings};

#[derive(Default)]
pub struct Section {
    pub title: &'static str,
    blocks: Vec<String>,
    pub rows: Vec<Row>,
    pub answers: Vec<Answer>,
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
        self.record(reference, rows);
    }

    /// Adds rows to the CSV without printing them.
    pub fn record(&mut self, against: &str, rows: impl IntoIterator<Item = Row>) {
        self.rows.extend(rows.into_iter().map(|row| Row { against: against.into(), ..row }));
    }

    /// Puts the rows so far in the manual's table for `question`, each on the line that `line`
    /// names, if any. Rows that share a line are summed up.
    pub fn publish(&mut self, question: &'static Question, line: impl Fn(&Row) -> Option<String>) {
        let answer = |row: &Row| Some(Answer { question, line: line(row)?, row: row.clone() });
        self.answers.extend(self.rows.iter().filter_map(answer));
    }

    /// Adds a file to `docs/plots`.
    pub fn plot(&mut self, name: &'static str, svg: String) {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_loss_shows_in_its_table_and_in_the_summary() {
        let row = |work, ours| Row::timed(work, 4096, ours, 2e-3).at_most(0.5);
        let mut section = Section::new("Speed", "Ours over theirs.");
        let rows = vec![row("win", 5e-4), row("loss", 3e-3), row("free", 1.0).at_most(None)];
        section.compare(["powser", "peer"], rows);
        let lines: Vec<_> = section.render().lines().map(squeeze).collect();
        assert_eq!(lines[6], "| win | 2^12 | | 500 µs | 2.00 ms | 0.250 | 0.5 | met |");
        assert_eq!(lines[7], "| loss | 2^12 | | 3.00 ms | 2.00 ms | 1.50 | 0.5 | **missed** |");
        assert!(summary(&[section]).ends_with("| Speed | 1 of 2 | loss at 2^12 |\n"));
    }
}
