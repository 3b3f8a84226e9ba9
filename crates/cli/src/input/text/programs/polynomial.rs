//! A printed polynomial or series, such as `1 + x + 2*x^2 + O(x^3)`, and Mathematica's `SeriesData`.

use powser::host::check_memory;

use super::matrix::Matrix;
use super::transcript;
use crate::failure::{Result, excerpt, refuse};
use crate::input::Hints;
use crate::input::text::cells::{split_outside_brackets, trim};
use crate::input::text::lines::{Line, Lines};
use crate::input::text::list;
use crate::number::symbolic::{self, Sum, Term, is_variable};
use crate::number::with_plain_digits;
use crate::series::{Domain, Rows};

const SERIES_DATA: &str = "SeriesData[";

/// A formula above lines of plain values is their title.
pub fn is_printed(start: &[Line], hints: &Hints) -> bool {
    let outputs = || transcript::outputs(start);
    let is_continued = |text: &str| text.ends_with(['+', '-', '*', '/', '^', '(', '\\']);
    let has_variable = |text: &str| text.split(|c: char| !c.is_alphabetic()).any(is_variable);
    let is_formula =
        |text: &str| has_variable(text) && (text.contains(['^', '*', '+']) || text.contains(" - "));
    let is_values =
        |text: &str| !(has_variable(text) || text.starts_with("+ ") || text.starts_with("- "));
    let has_values =
        outputs().zip(outputs().skip(1)).any(|(a, b)| !is_continued(a) && is_values(b))
            || start.iter().any(|line| list::starts(line.content()));
    let first = outputs().next().unwrap_or("");
    let begins = is_formula(first) || (is_continued(first) && outputs().any(is_formula));
    first.starts_with(SERIES_DATA) || (begins && !has_values && !hints.want_table())
}

pub fn read(lines: &mut Lines, hints: &Hints, domain: &Domain) -> Result<Rows> {
    let whole = transcript::gather(lines)?;
    let text = with_plain_digits(trim(&whole).trim_end_matches(';'));
    let mut matrix = Matrix::new(domain);
    let order = match text.strip_prefix(SERIES_DATA) {
        Some(arguments) => Some(read_series_data(arguments, &mut matrix)?),
        None => read_sum(&text, &mut matrix)?,
    };
    if let Some(order) = order {
        if matrix.len(0) > order {
            refuse!("the term of degree {} lies within O(x^{order})", matrix.len(0) - 1);
        }
        matrix.row(0)?.pad(order)?;
    }
    let mut rows = matrix.into_vector(hints)?;
    rows.order = order;
    Ok(rows)
}

/// Returns the order, if the sum ends in one.
fn read_sum(text: &str, matrix: &mut Matrix) -> Result<Option<usize>> {
    let (mut sum, mut terms) = (Sum::new(text), Vec::<Term>::new());
    while !sum.is_over() {
        let start = sum.rest();
        let Some(more) = sum.next_product() else {
            refuse!(
                "{} is not a sum of numbers times powers of one variable: \
                 `powser expand` takes other formulas",
                excerpt(start)
            );
        };
        terms.try_reserve(more.len())?;
        terms.extend(more);
    }
    let order = terms.pop_if(|term| term.is_order).map(|term| power(term.power)).transpose()?;
    check_memory(size_of_val(&terms[..]))?;
    terms.sort_by_key(|term| term.power);
    for like in terms.chunk_by(|a, b| a.power == b.power) {
        let power = power(like[0].power)?;
        let Some(coefficient) = symbolic::coefficient(like) else {
            refuse!("several terms have the power {power}: `powser expand` can add them");
        };
        matrix.row(0)?.pad(power)?;
        matrix
            .push(0, &coefficient)
            .map_err(|e| e.at(format_args!("the term of degree {power}")))?;
    }
    Ok(order)
}

fn power(exponent: i64) -> Result<usize> {
    usize::try_from(exponent)
        .or_else(|_| refuse!("the power {exponent} is no part of a power series"))
}

/// Reads `x, 0, {1, 1/2}, first, order, 1]`, and returns the order.
fn read_series_data(text: &str, matrix: &mut Matrix) -> Result<usize> {
    let arguments = split_outside_brackets(text.strip_suffix(']').unwrap_or(""), &[',']);
    if let [_, "0", list, first, order, "1"] = arguments.take(7).collect::<Vec<_>>()[..]
        && let Some(list) = list.strip_prefix('{').and_then(|list| list.strip_suffix('}'))
        && let (Ok(first), Ok(order)) = (first.parse(), order.parse())
    {
        matrix.row(0)?.pad(power(first)?)?;
        let mut cells = split_outside_brackets(list, &[',']).filter(|_| !trim(list).is_empty());
        cells.try_for_each(|cell| matrix.push(0, &cell.replace('\n', " ")))?;
        return power(order);
    }
    refuse!("only a whole SeriesData about 0, in whole powers, is a power series")
}
