//! What MATLAB and Octave display: a common scale factor, and blocks of columns under headings.

use super::matrix::Matrix;
use super::transcript;
use crate::failure::{Result, refuse};
use crate::input::Hints;
use crate::input::text::cells::Separator;
use crate::input::text::lines::{Line, Lines};
use crate::series::{Domain, Rows};

/// The power of ten in `1.0e-03 *`, or in old Octave's `Common scale factor is 1000`.
fn scale(text: &str) -> Option<i32> {
    let factor = text.strip_suffix('*').filter(|factor| factor.contains('e'));
    let factor = factor.or(text.strip_prefix("Common scale factor is"))?.trim();
    let value: f64 = factor.parse().ok()?;
    let power = value.log10().round() as i32;
    (format!("1e{power}").parse() == Ok(value)).then_some(power)
}

/// The first and last column in `Columns 1 through 7`, `Columns 8 and 9:` or `Column 10`.
fn columns(text: &str) -> Option<(usize, usize)> {
    let words = text.strip_prefix("Column")?.trim_end_matches(':').split(' ');
    match words.take(5).collect::<Vec<_>>()[..] {
        ["", only] => only.parse().ok().map(|only| (only, only)),
        ["s", first, "through" | "and", last] => first.parse().ok().zip(last.parse().ok()),
        _ => None,
    }
}

/// A line such as `1×3 int32 row vector`.
fn is_class(text: &str) -> bool {
    let (size, class) = text.split_once(' ').unwrap_or((text, "matrix"));
    let sides = size.split_once(['×', 'x']).map(|(rows, columns)| [rows, columns]);
    sides.is_some_and(|sides| sides.iter().all(|side| side.parse::<usize>().is_ok()))
        && ["vector", "matrix", "array"].iter().any(|end| class.ends_with(end))
}

/// `Column 2` alone may well be the title of a plain column.
pub fn is_displayed(start: &[Line], _: &Hints) -> bool {
    let outputs = || transcript::outputs(start);
    let headings = || outputs().filter_map(columns);
    start.iter().any(|line| scale(line.content().trim()).is_some())
        || outputs().next().is_some_and(is_class)
        || (outputs().next().and_then(columns).is_some()
            && (headings().count() > 1
                || headings().any(|(first, last)| 1 < first && first < last)))
}

pub fn read(lines: &mut Lines, hints: &Hints, domain: &Domain) -> Result<Rows> {
    let mut matrix = Matrix::new(domain);
    let (mut power, mut block, mut row) = (None, None, 0);
    transcript::for_each(lines, |text| {
        if let Some(scale) = scale(text) {
            if !domain.has_fractions() {
                refuse!("a display with a scale factor has lost digits: save the integers in full");
            }
            if power.replace(scale).is_some() || matrix.height() > 0 {
                refuse!("a second result begins here: give each its own file");
            }
        } else if let Some((first, last)) = columns(text) {
            if first != matrix.len(0) + 1 {
                refuse!("column {first} follows {} values: some are lost", matrix.len(0));
            }
            (block, row) = (Some(last), 0);
        } else if !is_class(text) || matrix.height() > 0 {
            for cell in Separator::Space.split(text) {
                matrix.push(row, &power.map_or(cell.into(), |power| scaled(cell, power)))?;
            }
            if let Some(last) = block.filter(|&last| last != matrix.len(row)) {
                refuse!("this row ends at column {}, and its heading at {last}", matrix.len(row));
            }
            row += 1;
        }
        Ok(())
    })?;
    if matrix.height() == 0 || block.is_some_and(|last| matrix.len(matrix.height() - 1) != last) {
        refuse!("the display ends before its last values");
    }
    matrix.finish(hints)
}

/// Writes the power after each number in the cell, so that nothing is rounded twice.
fn scaled(cell: &str, power: i32) -> String {
    let mut text = String::new();
    for piece in cell.split_inclusive([' ', '+', '-', 'i']) {
        let digits = piece.trim_end_matches([' ', '+', '-', 'i']);
        let is_digits = digits.ends_with(|c: char| c.is_ascii_digit());
        let exponent = if is_digits { format!("e{power}") } else { String::new() };
        text.extend([digits, &exponent, &piece[digits.len()..]]);
    }
    text
}
