//! Decimal points and decimal commas. A file has one kind or the other.

use crate::failure::{Failure, Result, excerpt, refuse};
use crate::input::{DecimalMark, Hints};
use crate::number::{self, MINUS_SIGNS};
use crate::series::{Domain, Value};

/// Reads the cells of one file, and remembers which mark they have used.
pub struct CellReader<'a> {
    domain: &'a Domain,
    mark: Option<DecimalMark>,
    commas: Commas,
    /// Among integers, `3.000` is as likely to be three thousand as three.
    doubts_points: bool,
}

enum Commas {
    Unseen,
    /// Every comma so far may separate thousands. This is the first, with its line.
    Doubtful(usize, String),
    Decimal,
}

impl<'a> CellReader<'a> {
    pub fn new(mark: Option<DecimalMark>, hints: &Hints, domain: &'a Domain) -> Self {
        let commas =
            if mark == Some(DecimalMark::Comma) { Commas::Decimal } else { Commas::Unseen };
        let doubts_points = matches!(domain, Domain::Integers) && hints.decimal.is_none();
        Self { domain, mark, commas, doubts_points }
    }

    #[inline]
    pub fn value(&mut self, cell: &str, line: usize) -> Result<Value> {
        if cell.is_empty() {
            refuse!("an empty cell among the values: write 0 for a zero coefficient");
        }
        if cell.as_bytes().contains(&b',') {
            return self.value_with_comma(cell, line);
        }
        let value = parse(cell, self.domain)?;
        if self.doubts_points && cell.contains('.') && has_thousands(cell) {
            refuse!(
                "the point in {} may be a decimal mark or separate thousands: \
                 give --decimal point, or remove the thousands separators",
                excerpt(cell)
            );
        }
        if self.mark != Some(DecimalMark::Point) && cell.contains('.') {
            if self.mark.is_some() {
                refuse!(
                    "{} has a point, but the decimal mark is a comma: \
                     use one mark, and no thousands separators",
                    excerpt(cell)
                );
            }
            self.mark = Some(DecimalMark::Point);
        }
        Ok(value)
    }

    fn value_with_comma(&mut self, cell: &str, line: usize) -> Result<Value> {
        let text = cell.replace(',', ".");
        if cell.contains('.') || !number::is_number(&text) {
            return parse(cell, self.domain);
        }
        if self.mark == Some(DecimalMark::Point) {
            refuse!(
                "{} has a comma, unlike the values before it: give --decimal comma if commas \
                 are the decimal marks, or remove it if it separates thousands",
                excerpt(cell)
            );
        }
        self.mark = Some(DecimalMark::Comma);
        if !has_thousands(cell) {
            self.commas = Commas::Decimal;
        } else if let Commas::Unseen = self.commas {
            self.commas = Commas::Doubtful(line, excerpt(cell));
        }
        parse(&text, self.domain).map_err(|failure| match has_thousands(cell) {
            true => {
                Failure::Data(format!("{} has thousands separators: remove them", excerpt(cell)))
            }
            false => failure,
        })
    }

    pub fn finish(self) -> Result<()> {
        if let Commas::Doubtful(line, cell) = self.commas {
            refuse!(
                "line {line}: the comma in {cell} may be a decimal mark or separate thousands: \
                 give --decimal comma, or remove the thousands separators"
            );
        }
        Ok(())
    }
}

/// Reads a number, and explains the usual reasons why a cell is none.
#[inline]
pub fn parse(cell: &str, domain: &Domain) -> Result<Value> {
    number::parse(cell, domain).or_else(|failure| {
        if cell.split_whitespace().any(|word| word == "..." || word == "…") {
            refuse!(
                "`...` stands for values that were left out: save them all, as numpy.save does"
            );
        }
        if has_thousands(cell) && !number::is_number(cell) {
            refuse!("{} has thousands separators: remove them", excerpt(cell));
        }
        Err(failure)
    })
}

/// Whether the digits are grouped as in `1,234`, `1.234,5` or `1 234 567`.
pub fn has_thousands(cell: &str) -> bool {
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let size = cell.trim_start_matches(['+', '-']).trim_start_matches(MINUS_SIGNS);
    let Some(mark) = size.chars().find(|c| !c.is_ascii_digit()) else { return false };
    let point = size.rfind([',', '.']).filter(|&at| !size[at..].starts_with(mark));
    let (whole, fraction) = point.map_or((size, ""), |at| (&size[..at], &size[at + 1..]));
    let mut groups = whole.split(mark);
    (matches!(mark, ',' | '.' | '\'') || mark.is_whitespace())
        && is_digits(fraction)
        && groups
            .next()
            .is_some_and(|first| matches!(first.len(), 1..=3) && !first.starts_with('0'))
        && groups.all(|group| group.len() == 3 && is_digits(group))
}
