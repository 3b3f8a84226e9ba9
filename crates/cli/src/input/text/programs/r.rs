//! Vectors and matrices as R prints them, and a vector as its `write.csv` and `write.table` save it.

use super::matrix::Matrix;
use super::transcript;
use crate::failure::{Result, excerpt, refuse};
use crate::input::Hints;
use crate::input::text::cells::{trim, unquote};
use crate::input::text::lines::{Line, Lines};
use crate::series::{Domain, Rows};

/// What stands in brackets at the start of a line.
enum Mark {
    /// `[4]`: the place of the line's first value in a vector.
    Place(usize),
    /// `[4,]`
    Row(usize),
    /// `[,4]`: the first column of a block of a matrix.
    Column(usize),
}

fn split_mark(text: &str) -> Option<(Mark, &str)> {
    let (inside, rest) = text.strip_prefix('[')?.split_once(']')?;
    let mark = match inside.split_once(',') {
        Some(("", column)) => return Some((Mark::Column(column.parse().ok()?), rest)),
        Some((row, "")) => Mark::Row(row.parse().ok()?),
        Some(_) => return None,
        None => Mark::Place(inside.parse().ok()?),
    };
    // `[1]` and `[1] ;` are lists.
    let has_values = rest.starts_with(' ') && !trim(rest).starts_with([',', ';', ')']);
    has_values.then_some((mark, rest))
}

/// The line above the big integers and fractions of the gmp package.
fn is_class(text: &str) -> bool {
    text.starts_with("Big ") && text.ends_with(':')
}

pub fn is_printed(start: &[Line], _: &Hints) -> bool {
    transcript::outputs(start).find(|text| !is_class(text)).and_then(split_mark).is_some()
}

pub fn read_printed(lines: &mut Lines, hints: &Hints, domain: &Domain) -> Result<Rows> {
    let (mut matrix, mut column, mut is_vector) = (Matrix::new(domain), 1, false);
    transcript::for_each(lines, |text| {
        let (row, place, values) = match split_mark(text) {
            Some((Mark::Place(place), values)) => {
                is_vector = true;
                (0, place, values)
            }
            Some((Mark::Row(row @ 1..), values)) if !is_vector => (row - 1, column, values),
            Some((Mark::Column(first), _)) if !is_vector => {
                column = first;
                return Ok(());
            }
            _ if is_class(text) => return Ok(()),
            _ if text.contains("max.print") => {
                refuse!("R left values out: save them all, as write(x, file, ncolumns = 1) does")
            }
            _ => refuse!("{} is no part of the vector or matrix that R printed", excerpt(text)),
        };
        if place != matrix.len(row) + 1 || row > matrix.height() {
            refuse!(
                "{} does not follow on from the lines above: some are lost or repeated",
                excerpt(text)
            );
        }
        // R pads an imaginary part after its sign: `1+ 2i`.
        let mut words = values.split_whitespace();
        while let Some(word) = words.next() {
            let padded = if word.ends_with(['+', '-']) { words.next() } else { None };
            matrix.push(row, unquote(&[word, padded.unwrap_or("")].concat()))?;
        }
        Ok(())
    })?;
    if is_vector { matrix.into_vector(hints) } else { matrix.finish(hints) }
}

/// The number and the value in `"1",0.25`, `"1";0,25` or `"1" 0.25`. Only R quotes just the number.
fn numbered_value(line: &Line) -> Option<(usize, String)> {
    let (number, rest) = trim(line.content()).strip_prefix('"')?.split_once('"')?;
    let value = rest.strip_prefix([',', ';', ' ', '\t'])?;
    let value = if rest.starts_with(';') { value.replace(',', ".") } else { value.into() };
    Some((number.parse().ok()?, value))
        .filter(|(_, value)| !value.contains(['"', ',', ';', ' ', '\t']))
}

pub fn is_written(start: &[Line], hints: &Hints) -> bool {
    let [header, first, ..] = start else { return false };
    let header = trim(header.content());
    let name = ["\"\",", "\"\";"].iter().find_map(|index| header.strip_prefix(index));
    let name = name.unwrap_or(header);
    !(hints.want_table() || hints.rows)
        && name.starts_with('"')
        && name.matches('"').count() == 2
        && numbered_value(first).is_some_and(|(number, _)| number == 1)
}

pub fn read_written(lines: &mut Lines, hints: &Hints, domain: &Domain) -> Result<Rows> {
    let (mut matrix, header) = (Matrix::new(domain), lines.peek()?[0].number);
    lines.for_each(&[], &mut |line| match numbered_value(line) {
        _ if line.number == header || line.is_void() => Ok(()),
        Some((number, value)) if number == matrix.len(0) + 1 => matrix.push(0, &value),
        _ => refuse!("{} is not R's row {}", excerpt(line.content()), matrix.len(0) + 1),
    })?;
    matrix.into_vector(hints)
}
