//! What separates the cells: above all, whether a comma does.

use super::cells::{COMMA, Separator, has_bare, trim};
use super::decimal::has_thousands;
use super::lines::Line;
use crate::failure::{Result, excerpt, refuse};
use crate::input::{DecimalMark, Hints};
use crate::number::{MINUS_SIGNS, is_number};
use crate::series::Domain;

/// Chooses from the first rows, of which there is at least one, and the line above them.
pub fn choose(header: &str, rows: &[&Line], hints: &Hints, domain: &Domain) -> Result<Separator> {
    let texts = || rows.iter().map(|row| row.content());
    if texts().any(|text| has_bare(text, b';')) {
        return Ok(Separator::Each(b';'));
    }
    let is_tabbed =
        |text| trim(text).split_once('\t').is_some_and(|(cell, _)| !cell.ends_with(','));
    if texts().any(|text| is_tabbed(text) || (is_tabbed(header) && text.contains('\t'))) {
        return Ok(Separator::Each(b'\t'));
    }
    let Some(row) = rows.iter().find(|row| has_bare(row.content(), b',')) else {
        return Ok(Separator::Space);
    };

    let (number, text) = (row.number, trim(row.content()));
    let words = || texts().flat_map(|text| Separator::Space.split(text));
    let one_value_a_word = words().all(fits_decimal_comma);
    let comma_space = text.contains(", ")
        && texts().flat_map(|text| Separator::CommaSpace.split(text)).all(fits_decimal_comma)
        && words().any(|word| word.trim_end_matches(',').contains(','));
    let spaced = Separator::Space.split(text).nth(1).is_some();
    let named = !spaced && header.contains(',') && !header.contains(", ");
    match hints.decimal {
        Some(DecimalMark::Comma) if one_value_a_word => return Ok(Separator::Space),
        Some(DecimalMark::Comma) if comma_space => return Ok(Separator::CommaSpace),
        Some(_) => return Ok(COMMA),
        None if named || (!spaced && hints.want_table()) => return Ok(COMMA),
        // Nobody multiplies constants, so `1,5` is a linear factor. But `1,05` is none.
        None if hints.rows && !spaced && !words().any(has_padded_integer) => return Ok(COMMA),
        None => {}
    }
    let fractions = domain.has_fractions();
    let text = excerpt(text);
    if fractions && one_value_a_word {
        if words().any(is_no_pair_of_integers) || is_no_table(words) {
            return Ok(Separator::Space);
        }
        let other = match rows.len() {
            _ if hints.rows => "--decimal point if not",
            1 => "--decimal point if not",
            _ if words().any(has_thousands) => {
                "--column N for a table, or remove thousands separators"
            }
            _ => "--column N for a table",
        };
        refuse!(
            "line {number}: a comma in {text} may be a decimal mark or a separator: \
             give --decimal comma if it is a decimal mark, or {other}"
        );
    }
    let grouped =
        || words().any(|word| word.contains(',') && has_thousands(word.trim_end_matches(',')));
    if (fractions && comma_space) || ((rows.len() == 1 || hints.rows) && grouped()) {
        refuse!(
            "line {number}: the commas in {text} may not all separate values: give --decimal point \
             if they do, --decimal comma if some are decimal marks, or remove thousands separators"
        );
    }
    Ok(COMMA)
}

/// Whether this is one number if every comma in it is a decimal mark.
fn fits_decimal_comma(word: &str) -> bool {
    let is_digit = |c: char| c.is_ascii_digit();
    let mut commas = word.match_indices(',').map(|(at, _)| at);
    let between_digits =
        |at: usize| word[..at].ends_with(is_digit) && word[at + 1..].starts_with(is_digit);
    // A complex number has two commas at most.
    commas.by_ref().take(2).all(between_digits)
        && commas.next().is_none()
        && !word.contains('.')
        && (!word.contains(',') || is_number(&word.replace(',', ".")))
}

/// Nobody writes an integer as `-0` or `05`, so `-0,5` and `1,05` are single numbers.
fn is_no_pair_of_integers(word: &str) -> bool {
    word.split_once(',').is_some_and(|(whole, fraction)| {
        let padded = matches!(fraction.as_bytes(), [b'0', b'0'..=b'9', ..]);
        let minus_zero = whole.strip_prefix('-').or(whole.strip_prefix(MINUS_SIGNS)) == Some("0");
        let re_only = fraction.ends_with(|c: char| c.is_ascii_digit());
        (minus_zero && re_only && !fraction.contains(['e', 'E']))
            || (padded && !has_thousands(word))
    })
}

fn has_padded_integer(word: &str) -> bool {
    word.split(',').skip(1).any(|cell| matches!(cell.as_bytes(), [b'0', b'0'..=b'9', ..]))
}

/// Whole numbers among mostly fractions, as a spreadsheet saves a column: `1`, `0,5`, `0,25`.
///
/// A short last row may end a wrapped list, and one in a numbered table has lost a cell.
fn is_no_table<'a, I: Iterator<Item = &'a str>>(words: impl Fn() -> I) -> bool {
    let (len, fractions) = (words().count(), words().filter(|word| word.contains(',')).count());
    let indices = || words().filter(|word| word.contains(',')).map(leading_integer);
    let numbered = |indices: &mut dyn Iterator<Item = Option<i64>>| {
        let first = indices.next().flatten();
        indices.zip(1..).all(|(index, step)| {
            index.is_some() && index == first.and_then(|n| n.checked_add(step))
        })
    };
    2 * fractions > len
        && words().take(len - 1).any(|word| !word.contains(','))
        && !numbered(&mut indices())
        && !numbered(&mut words().map(leading_integer))
}

fn leading_integer(word: &str) -> Option<i64> {
    word.split(',').next()?.parse().ok()
}
