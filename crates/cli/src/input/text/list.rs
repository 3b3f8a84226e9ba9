//! Lists in square brackets: JSON, and what Python and NumPy print.

use super::cells::{COMMA, Separator, has_bare, may_be_two, one_value_or_two, trim, unquote};
use super::decimal::parse;

use crate::failure::{Result, excerpt, refuse};
use crate::input::hints::{Column, DecimalMark, Hints, which_column};
use crate::series::{Domain, Rows, Value};

pub fn starts(line: &str) -> bool {
    without_prefix(line).starts_with('[')
}

/// The text after `name =` and `array(`.
fn without_prefix(line: &str) -> &str {
    let is_name = |text: &str| trim(text).chars().all(|c| c.is_alphanumeric() || c == '_');
    let line =
        trim(line.split_once('=').filter(|(name, _)| is_name(name)).map_or(line, |(_, rest)| rest));
    let calls = ["array(", "np.array(", "numpy.array("];
    calls.into_iter().find_map(|call| line.strip_prefix(call)).unwrap_or(line)
}

/// A flat list, or a list of rows.
pub struct List<'a> {
    hints: &'a Hints,
    domain: &'a Domain,
    rows: Rows,
    depth: usize,
    closed: bool,
    /// The depth at which the values stand, once known.
    value_depth: Option<usize>,
    /// Whether a comma here would leave an empty place.
    wants_value: bool,
    /// The length of the rows that have ended.
    width: Option<usize>,
    /// The number of cells so far in this row, and those of them that `--column` chose.
    row_len: usize,
    chosen: Vec<(usize, Value)>,
    /// NumPy pads complex numbers as in `1. +2.j`, but then prints no real ones.
    padded: Option<String>,
    has_real: bool,
    /// Whether the last line was long, had commas, and ended in a digit.
    may_be_cut: bool,
}

impl<'a> List<'a> {
    pub fn new(hints: &'a Hints, domain: &'a Domain) -> Self {
        Self {
            hints,
            domain,
            rows: Rows::new(domain),
            depth: 0,
            closed: false,
            value_depth: None,
            wants_value: true,
            width: None,
            row_len: 0,
            chosen: Vec::new(),
            padded: None,
            has_real: false,
            may_be_cut: false,
        }
    }

    pub fn read(&mut self, line: &str) -> Result<()> {
        self.check_wrapping(line)?;
        // The rows may be one list a line.
        self.closed &= !(self.hints.rows && starts(line));
        let mut rest = if self.depth == 0 && !self.closed { without_prefix(line) } else { line };
        while !self.closed {
            let Some(at) = rest.find(['[', ']']) else { return self.read_values(rest) };
            self.read_values(&rest[..at])?;
            if rest[at..].starts_with('[') {
                self.open()?
            } else {
                self.close()?
            }
            rest = &rest[at + 1..];
        }
        let is_keyword = |part: &str| ["dtype=", "shape="].iter().any(|key| part.starts_with(key));
        let tail = trim(rest).trim_end_matches([')', ';']);
        if !COMMA.split(tail).all(|part| part.is_empty() || is_keyword(part)) {
            refuse!("{} follows the end of the list", excerpt(trim(rest)));
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<Rows> {
        if !self.closed {
            refuse!("the list has no closing `]`: it may be truncated");
        }
        if let Some(cell) = self.padded.filter(|_| self.has_real) {
            return Err(one_value_or_two(&cell));
        }
        if !self.hints.rows {
            self.rows.end_row()?;
        }
        Ok(self.rows)
    }

    /// A terminal cuts a long line at its edge, even within a number.
    fn check_wrapping(&mut self, line: &str) -> Result<()> {
        /// The width of the narrowest usual terminal, less a margin.
        const FULL_LINE: usize = 72;

        let is_in_number = |c: char| c.is_ascii_digit() || c == '.';
        if self.may_be_cut && line.starts_with(is_in_number) {
            refuse!(
                "no comma comes before this value: if a terminal cut it in two, join the lines"
            );
        }
        self.may_be_cut =
            line.len() >= FULL_LINE && line.ends_with(is_in_number) && has_bare(line, b',');
        Ok(())
    }

    fn open(&mut self) -> Result<()> {
        self.depth += 1;
        self.wants_value = true;
        if self.depth > self.value_depth.unwrap_or(2) {
            refuse!("the lists are nested unevenly or too deeply for a series");
        }
        Ok(())
    }

    fn close(&mut self) -> Result<()> {
        if self.hints.rows {
            if self.depth == 2 || (self.depth == 1 && self.value_depth == Some(1)) {
                self.rows.end_row()?;
            }
        } else if self.depth == 2 {
            self.end_row()?;
        }
        self.depth = self.depth.saturating_sub(1);
        self.closed = self.depth == 0;
        self.wants_value = false;
        Ok(())
    }

    fn read_values(&mut self, text: &str) -> Result<()> {
        if !has_bare(text, b',') {
            return Separator::Space.split(text).try_for_each(|cell| self.read_value(cell, true));
        }
        if self.hints.decimal == Some(DecimalMark::Comma) {
            refuse!("commas separate the values of a list, so --decimal comma does not apply");
        }
        for (at, cell) in COMMA.split(text).enumerate() {
            if at > 0 && std::mem::replace(&mut self.wants_value, true) {
                refuse!("an empty place among the values: write 0 for a zero coefficient");
            }
            if !cell.is_empty() {
                self.read_value(cell, false)?;
            }
        }
        Ok(())
    }

    fn read_value(&mut self, cell: &str, spaced: bool) -> Result<()> {
        if *self.value_depth.get_or_insert(self.depth) != self.depth {
            refuse!("{} stands outside the inner lists", excerpt(cell));
        }
        self.wants_value = false;
        let value = parse(unquote(cell), self.domain)?;
        self.has_real |= !value.is_complex();
        if spaced && value.is_complex() && may_be_two(cell) {
            if cell.matches('.').count() < 2 {
                return Err(one_value_or_two(cell));
            }
            self.padded.get_or_insert_with(|| cell.to_owned());
        }
        let at = self.row_len;
        self.row_len += 1;
        match &self.hints.columns {
            None => self.rows.values.push(value)?,
            Some(columns) => {
                let is_here = |column: &Column| matches!(column, Column::Position(p) if *p == at);
                if is_here(&columns.re) || columns.im.as_ref().is_some_and(is_here) {
                    self.chosen.push((at, value));
                }
            }
        }
        if self.depth == 1 && !self.hints.rows { self.end_row() } else { Ok(()) }
    }

    fn end_row(&mut self) -> Result<()> {
        let len = std::mem::take(&mut self.row_len);
        let earlier = self.width.replace(len);
        if let Some(width) = earlier.filter(|&width| width != len) {
            refuse!("a list of {len} values follows one of {width}");
        }
        match self.hints.array_columns(len)? {
            None if earlier.is_some() && len != 1 => return Err(which_column(len)),
            None => {}
            Some(columns) => {
                // The cells were kept in order, and there are two at most.
                let last = self.chosen.len() - 1;
                let cell =
                    |at| Ok(self.chosen[if self.chosen[0].0 == at { 0 } else { last }].1.clone());
                self.rows.values.push(columns.value(cell)?)?;
                self.chosen.clear();
            }
        }
        Ok(())
    }
}
