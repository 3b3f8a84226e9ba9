//! Values that arrive in any order of rows, and the series that the flags make of them.

use crate::failure::{Result, refuse};
use crate::input::hints::{Columns, Hints, which_column};
use crate::input::text::decimal::parse;
use crate::series::{Domain, Rows, Series, Value};

pub struct Matrix<'a> {
    domain: &'a Domain,
    rows: Vec<Series>,
}

impl<'a> Matrix<'a> {
    pub fn new(domain: &'a Domain) -> Self {
        Self { domain, rows: Vec::new() }
    }

    pub fn height(&self) -> usize {
        self.rows.len()
    }

    /// The number of values so far in a row.
    pub fn len(&self, row: usize) -> usize {
        self.rows.get(row).map_or(0, Series::len)
    }

    /// A row, which is made if need be, with those before it.
    pub fn row(&mut self, row: usize) -> Result<&mut Series> {
        while self.rows.len() <= row {
            // Each row makes an allocation of its own, which must not be the last that fits.
            powser::host::check_memory(4 * size_of::<Value>())?;
            self.rows.try_reserve(1)?;
            self.rows.push(Series::new(self.domain));
        }
        Ok(&mut self.rows[row])
    }

    pub fn push(&mut self, row: usize, cell: &str) -> Result<()> {
        let value = parse(cell, self.domain)?;
        self.row(row)?.push(value)
    }

    /// The first row, as a vector: it is one series whatever the flags.
    pub fn into_vector(mut self, hints: &Hints) -> Result<Rows> {
        hints.array_columns(1)?;
        self.row(0)?;
        Ok(self.rows.swap_remove(0).into())
    }

    pub fn finish(self, hints: &Hints) -> Result<Rows> {
        let (mut result, width) = (Rows::new(self.domain), self.len(0));
        if hints.rows {
            for row in &self.rows {
                (0..row.len()).try_for_each(|at| result.values.push(row.get(at)))?;
                result.end_row()?;
            }
            return Ok(result);
        }
        if self.height() <= 1 && hints.columns.is_none() {
            return self.into_vector(hints);
        }
        if let Some(other) = self.rows.iter().find(|row| row.len() != width) {
            refuse!(
                "the rows differ in length: one has {width} values, and another {}",
                other.len()
            );
        }
        let columns = match hints.array_columns(width)? {
            Some(columns) => columns,
            None if width == 1 => Columns::FIRST,
            None => return Err(which_column(width)),
        };
        for row in &self.rows {
            result.values.push(columns.value(|at| Ok(row.get(at)))?)?;
        }
        Ok(result.values.into())
    }
}
