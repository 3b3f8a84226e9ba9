//! The manual's small tables: one for each question that a user has.

use powser_benches::show_len;

use crate::table::{Row, markdown, show_ratio, squeeze, strings};

/// A heading of the manual, with its text and the form of its table.
#[derive(PartialEq, Eq)]
pub struct Question {
    pub heading: &'static str,
    pub text: &'static str,
    pub layout: Layout,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    /// A column for each n. A cell has the ratio and our figure, or the range of several ratios.
    BySize,
    /// Both figures of every row.
    List,
    /// The range of each line's ratios, and its worst case.
    Spread,
}

/// The question that many sections answer.
pub const CONDITIONS: Question = Question {
    heading: "What else changes the time?",
    text: "powser over itself, across operations, kinds of coefficient and lengths.",
    layout: Layout::Spread,
};

/// A row, and where it stands in the manual.
pub struct Answer {
    pub question: &'static Question,
    pub line: String,
    pub row: Row,
}

/// Every question that has answers, in the order of their first ones, but [`CONDITIONS`] last.
pub fn render(answers: &[&Answer]) -> String {
    let mut questions = grouped(answers.iter().copied(), |answer| answer.question);
    questions.sort_by_key(|(question, _)| **question == CONDITIONS);
    let part = |(question, answers): (&Question, Vec<&Answer>)| {
        let lines = grouped(answers, |answer| &answer.line[..]).into_iter();
        let lines: Vec<Line<'_>> =
            lines.map(|(name, answers)| (name, answers.iter().map(|a| &a.row).collect())).collect();
        let table = markdown(match question.layout {
            Layout::BySize => by_size(&lines),
            Layout::List => list(&lines),
            Layout::Spread => spread(&lines),
        });
        let table: String = table.lines().map(|line| squeeze(line) + "\n").collect();
        format!("## {}\n\n{}\n\n{table}", question.heading, question.text)
    };
    questions.into_iter().map(part).collect::<Vec<_>>().join("\n")
}

type Line<'a> = (&'a str, Vec<&'a Row>);

/// The items with each key, in the order in which the keys first occur.
fn grouped<T, K: PartialEq>(
    items: impl IntoIterator<Item = T>,
    key: impl Fn(&T) -> K,
) -> Vec<(K, Vec<T>)> {
    let mut groups: Vec<(K, Vec<T>)> = Vec::new();
    for item in items {
        let key = key(&item);
        match groups.iter_mut().find(|group| group.0 == key) {
            Some(group) => group.1.push(item),
            None => groups.push((key, vec![item])),
        }
    }
    groups
}

fn by_size(lines: &[Line<'_>]) -> Vec<Vec<String>> {
    let mut sizes: Vec<_> = lines.iter().flat_map(|line| &line.1).map(|row| row.n).collect();
    sizes.sort_unstable();
    sizes.dedup();
    let header = ["n".into()].into_iter().chain(sizes.iter().map(|&n| show_len(n)));
    let line = |(name, rows): &Line<'_>| {
        let cell = |&n| match rows.iter().copied().filter(|row| row.n == n).collect::<Vec<_>>()[..]
        {
            [row] => format!("{} ({})", range(&[row]), row.unit.show(row.ours)),
            ref rows => range(rows),
        };
        [name.to_string()].into_iter().chain(sizes.iter().map(cell)).collect()
    };
    [header.collect()].into_iter().chain(lines.iter().map(line)).collect()
}

fn list(lines: &[Line<'_>]) -> Vec<Vec<String>> {
    let mut table = vec![strings(["Work", "n", "powser", "Against", "Ratio"])];
    for (name, row) in lines.iter().flat_map(|(name, rows)| rows.iter().map(move |r| (name, r))) {
        let against = format!("{}: {}", row.against, row.unit.show(row.reference));
        let ours = row.unit.show(row.ours);
        table.push(strings([name, &show_len(row.n), &ours, &against, &range(&[row])]));
    }
    table
}

fn spread(lines: &[Line<'_>]) -> Vec<Vec<String>> {
    let line = |(name, rows): &Line<'_>| {
        let rows = ranked(rows);
        let (median, worst) = (rows[rows.len() / 2], rows[rows.len() - 1]);
        let worst = format!("{} at {}", worst.work, show_len(worst.n));
        strings([name, &range(&[median]), &range(&rows), &worst])
    };
    let header = strings(["Case", "Median", "Range", "Highest"]);
    [header].into_iter().chain(lines.iter().map(line)).collect()
}

fn ranked<'a>(rows: &[&'a Row]) -> Vec<&'a Row> {
    let mut rows = rows.to_vec();
    rows.sort_by(|a, b| a.ratio().total_cmp(&b.ratio()));
    rows
}

/// The lowest and the highest ratio. Those from 1 to 2 get a third figure, so no loss reads as 1.0.
fn range(rows: &[&Row]) -> String {
    let show = |ratio: f64| show_ratio(ratio, if (1.0..2.0).contains(&ratio) { 3 } else { 2 });
    let rows = ranked(rows);
    let mut ends: Vec<_> =
        [rows.first(), rows.last()].into_iter().flatten().map(|row| show(row.ratio())).collect();
    ends.dedup();
    ends.join("-")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn table(question: &'static Question) -> Vec<String> {
        let rows = [("a", "x", 256, 0.5), ("a", "y", 256, 1.04), ("b", "z", 512, 0.25)];
        let answers = rows.map(|(line, work, n, ours)| {
            let row = Row { against: "FLINT".into(), ..Row::timed(work, n, ours, 1.0) };
            Answer { question, line: line.into(), row }
        });
        render(&answers.each_ref()).lines().skip(6).map(String::from).collect()
    }

    #[test]
    fn every_layout_shows_a_loss() {
        const BY_SIZE: Question = Question { layout: Layout::BySize, ..CONDITIONS };
        const LIST: Question = Question { layout: Layout::List, ..CONDITIONS };
        assert_eq!(table(&BY_SIZE), ["| a | 0.50-1.04 | |", "| b | | 0.25 (250 ms) |"]);
        assert_eq!(table(&LIST)[1], "| a | 2^8 | 1.04 s | FLINT: 1.00 s | 1.04 |");
        assert_eq!(table(&CONDITIONS)[0], "| a | 1.04 | 0.50-1.04 | y at 2^8 |");
    }
}
