//! Lists in the languages of Mathematica, R, PARI and MATLAB, and wrapped lists without brackets.

use super::matrix::Matrix;
use super::transcript::{self, split_label};
use crate::failure::{Result, excerpt, refuse};
use crate::input::Hints;
use crate::input::text::cells::{
    Separator, may_be_two, one_value_or_two, split_outside_brackets, trim, unquote,
};
use crate::input::text::lines::{Line, Lines};
use crate::number::{is_number, with_joined_exponents, without_imaginary_unit};
use crate::series::{Domain, Rows};

const BRACKETS: [(&str, &str); 6] =
    [("[", "]"), ("{", "}"), ("c(", ")"), ("List[", "]"), ("List([", "])"), ("Vecsmall([", "])")];
/// The OEIS's links after the terms on its page.
const LINKS: &str = "(list;";

pub fn is_list(start: &[Line], hints: &Hints) -> bool {
    let outputs = || transcript::outputs(start);
    let Some(first) = outputs().next() else { return false };
    let label = start.iter().find_map(|line| split_label(trim(line.content())).0);
    let is_alone = outputs().count() == 1 && !hints.want_table();
    match BRACKETS.iter().find(|(open, _)| first.starts_with(open)) {
        Some(("[", _)) => {
            let is_foreign = |text: &str| {
                let text = text.strip_suffix("];").unwrap_or(text);
                let is_continued = text.ends_with("...") && label.is_some();
                text.split(']').next().is_some_and(|inside| inside.contains(';'))
                    || text.ends_with(['~', '\\'])
                    || ["]'", "].'", "]';", "].';"].iter().any(|end| text.ends_with(end))
                    || is_continued
            };
            label.is_some_and(|label| label.starts_with('%')) || outputs().any(is_foreign)
        }
        Some(("{", _)) => !outputs().any(|text| text.contains([':', '"'])),
        // `c(n)` names a column.
        Some(("c(", _)) => !first[2..].starts_with(char::is_alphabetic),
        Some(_) => true,
        None if is_alone && (range(first).is_some() || label.is_some() && is_number(first)) => true,
        None => !(hints.want_table() || hints.rows) && is_bare(outputs().collect()),
    }
}

/// Whether these are values with a comma and a space between them, wrapped after a comma.
fn is_bare(lines: Vec<&str>) -> bool {
    let Some((last, others)) = lines.split_last() else { return false };
    let is_full =
        |text: &&str| text.ends_with(',') && text.split(", ").count() == text.matches(',').count();
    let starts_a_list = |text: &&str| {
        text.matches(", ").count() > 1 && text.split(',').next().is_some_and(is_number)
    };
    last.contains(LINKS)
        || (others.first().is_some_and(starts_a_list)
            && others.iter().all(is_full)
            && !last.ends_with(','))
}

/// The ends of R's `1:5`.
fn range(text: &str) -> Option<(i64, i64)> {
    let end = |text: &str| text.parse::<i32>().ok().filter(|end| end.to_string() == text);
    text.split_once(':').and_then(|(first, last)| Some((end(first)?.into(), end(last)?.into())))
}

fn inside(text: &str) -> Option<&str> {
    BRACKETS.iter().find_map(|(open, close)| text.strip_prefix(open)?.strip_suffix(close))
}

pub fn read(lines: &mut Lines, hints: &Hints, domain: &Domain) -> Result<Rows> {
    let whole = transcript::gather(lines)?;
    let whole = if whole.starts_with('[') { without_continuations(&whole)? } else { whole };
    let text = trim(whole.split(LINKS).next().unwrap_or(&whole)).trim_end_matches(';');
    // A vector is the same series when it is transposed, but MATLAB's `'` also conjugates.
    let plain = text.strip_suffix(".'").or(text.strip_suffix('~'));
    let conjugated = text.strip_suffix('\'').filter(|_| plain.is_none());
    let list = plain.or(conjugated).unwrap_or(text);
    let contents = match inside(list) {
        Some(contents) => trim(contents),
        None if BRACKETS.iter().any(|(open, _)| list.starts_with(open)) => {
            refuse!("the list does not end with its closing bracket: it may be truncated")
        }
        None => list,
    };
    let mut list = List {
        matrix: Matrix::new(domain),
        is_r: !text.starts_with(['[', '{']),
        has_spaces: text.starts_with('['),
        is_conjugated: conjugated.is_some(),
    };
    if inside(split_outside_brackets(contents, &[',']).next().unwrap_or("")).is_some() {
        for (row, item) in split_outside_brackets(contents, &[',']).enumerate() {
            let Some(cells) = inside(item) else {
                refuse!("{} stands outside the inner lists", excerpt(item));
            };
            list.read_row(row, cells)?;
        }
    } else if contents.contains(';') {
        let rows = split_outside_brackets(contents, &[';', '\n']).filter(|row| !row.is_empty());
        rows.enumerate().try_for_each(|(row, cells)| list.read_row(row, cells))?;
    } else {
        list.read_row(0, contents)?;
        return list.matrix.into_vector(hints);
    }
    if plain.or(conjugated).is_some() && (list.matrix.len(0) > 1 || hints.rows) {
        refuse!("a transposed matrix: write it out as it is");
    }
    list.matrix.finish(hints)
}

/// Joins the lines that MATLAB's `...` continues. NumPy's, for values left out, follows the third.
fn without_continuations(text: &str) -> Result<String> {
    let before = text.split_once("...\n").map(|(before, _)| before.trim_start_matches('['));
    if before.is_some_and(|before| !before.contains(',') && before.split_whitespace().count() == 3)
    {
        refuse!("`...` may stand for values that were left out: put commas between the values");
    }
    Ok(text.replace("...\n", " "))
}

struct List<'a> {
    matrix: Matrix<'a>,
    /// Whether `1L` and `1:5` can occur.
    is_r: bool,
    /// Whether spaces can separate values, as in MATLAB.
    has_spaces: bool,
    is_conjugated: bool,
}

impl List<'_> {
    fn read_row(&mut self, row: usize, text: &str) -> Result<()> {
        self.matrix.row(row)?;
        let text = trim(text);
        if self.has_spaces && split_outside_brackets(text, &[',']).nth(1).is_none() {
            let text = with_joined_exponents(text);
            return Separator::Space.split(&text).try_for_each(|cell| match may_be_two(cell) {
                true => Err(one_value_or_two(cell)),
                false => self.read_cell(row, cell),
            });
        }
        let mut cells = split_outside_brackets(text, &[',']).filter(|_| !text.is_empty());
        cells.try_for_each(|cell| self.read_cell(row, cell))
    }

    fn read_cell(&mut self, row: usize, cell: &str) -> Result<()> {
        let place = self.matrix.len(row) + 1;
        if cell.is_empty() {
            refuse!("value {place}: an empty place: write 0 for a zero coefficient");
        }
        if self.is_conjugated && without_imaginary_unit(cell).is_some() {
            refuse!("value {place}: `'` conjugates it: write the conjugate, or `.'` to keep it");
        }
        if let Some((first, last)) = range(cell).filter(|_| self.is_r) {
            self.matrix.row(row)?.reserve(place + first.abs_diff(last) as usize)?;
            let mut values =
                (0..=(last - first).abs()).map(|k| first + k * (last - first).signum());
            return values.try_for_each(|value| self.matrix.push(row, &value.to_string()));
        }
        let cell = cell.strip_suffix('L').filter(|_| self.is_r).unwrap_or(unquote(cell));
        self.matrix
            .push(row, &cell.replace('\n', " "))
            .map_err(|e| e.at(format_args!("value {place}")))
    }
}
