//! The OEIS's entries in text: the internal format, and a line of its file of all sequences.

use super::matrix::Matrix;
use crate::failure::{Result, refuse};
use crate::input::hints::{Column, Hints};
use crate::input::text::cells::trim;
use crate::input::text::lines::{Line, Lines};
use crate::series::{Domain, Rows};

/// The text after an identifier such as `A000108`.
fn after_identifier(text: &str) -> Option<&str> {
    let rest = text.strip_prefix('A')?.trim_start_matches(|c: char| c.is_ascii_digit());
    (text.len() - rest.len() >= 7).then(|| rest.trim_start())
}

/// The letter and the text of a line such as `%S A000108 1,1,2,`. The web page has no identifier.
fn field(line: &Line) -> Option<(&str, &str)> {
    let (letter, text) = line.text().strip_prefix('%')?.split_once(' ')?;
    let text = trim(text);
    (letter.len() == 1).then(|| (letter, after_identifier(text).unwrap_or(text)))
}

fn is_integers(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'-' | b','))
}

/// The terms in `A000108 ,1,1,2,` or `,1,1,2,`.
fn stripped(line: &Line) -> Option<&str> {
    let text = trim(line.content());
    let terms = after_identifier(text).unwrap_or(text).strip_prefix(',')?.strip_suffix(',');
    terms.filter(|terms| is_integers(terms) && !terms.split(',').any(str::is_empty))
}

fn is_internal(start: &[Line]) -> bool {
    start.iter().filter_map(field).any(|(letter, text)| letter == "S" && is_integers(text))
}

pub fn is_entry(start: &[Line], hints: &Hints) -> bool {
    let mut filled = start.iter().filter(|line| !line.is_void());
    let is_stripped = filled.next().and_then(stripped).is_some() && filled.next().is_none();
    is_internal(start) || (is_stripped && !hints.want_table())
}

pub fn read(lines: &mut Lines, hints: &Hints, domain: &Domain) -> Result<Rows> {
    let is_internal = is_internal(lines.peek()?);
    let (mut terms, mut offset) = (String::new(), 0);
    lines.for_each(&[], &mut |line| {
        let more = match (field(line), stripped(line).filter(|_| !is_internal)) {
            (Some(("S", _)), _) | (_, Some(_)) if !terms.is_empty() => {
                refuse!("a second sequence begins here: give each its own file");
            }
            (Some(("S" | "T" | "U", more)), _) | (_, Some(more)) => more,
            // Old entries give the sizes first, and then the terms with their signs.
            (Some(("V", more)), _) => {
                terms.clear();
                more
            }
            (Some(("W" | "X", more)), _) => more,
            (Some(("O", text)), _) => {
                offset = text.split(',').next().and_then(|n| n.parse::<i64>().ok()).unwrap_or(0);
                return Ok(());
            }
            _ if is_internal || line.is_void() => return Ok(()),
            _ => refuse!("more values, far below the first row: write them all in one row"),
        };
        terms.try_reserve(more.len() + 1)?;
        terms.extend([more.trim_end_matches(','), ","]);
        Ok(())
    })?;
    // The flags are those for the entry's b-file, whose columns are the index and the term.
    let mut matrix = Matrix::new(domain);
    let takes_terms = matches!(&hints.columns, Some(c) if matches!(c.re, Column::Position(1)));
    match (usize::try_from(offset), &hints.powers) {
        (Ok(zeros), Some(_)) => matrix.row(0)?.pad(zeros)?,
        (Err(_), Some(_)) => refuse!("the offset {offset} is no power of x in a series"),
        _ if offset == 0 || takes_terms => {}
        _ => refuse!(
            "the offset is {offset}, not 0: give --powers 1 if the first term is that of \
             x^{offset}, or --column 2 if it is the constant term"
        ),
    }
    terms.split_terminator(',').try_for_each(|term| matrix.push(0, term))?;
    matrix.into_vector(&Hints::default())
}
