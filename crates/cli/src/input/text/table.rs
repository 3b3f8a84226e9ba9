//! Reading values from a row, a column or a table.

use super::cells::{Separator, may_be_two, one_value_or_two, unquote};
use super::decimal::CellReader;
use super::layout::{Grid, Index, Layout, Shape};
use super::lines::Line;
use crate::failure::{Failure, Result, excerpt, refuse};
use crate::input::Hints;
use crate::number::is_number;
use crate::series::{Domain, Rows, Value};

pub struct Table<'a> {
    layout: Layout,
    cells: CellReader<'a>,
    rows: Rows,
    /// Whether the first row may be a heading that was not recognised.
    may_skip: bool,
    /// The first blank line since the last row.
    blank: Option<usize>,
    last_index: Option<f64>,
}

impl<'a> Table<'a> {
    pub fn new(layout: Layout, hints: &Hints, domain: &'a Domain) -> Self {
        let cells = CellReader::new(layout.decimal, hints, domain);
        let may_skip = hints.skip.is_none() && matches!(layout.shape, Shape::Grid(_));
        Self { layout, cells, rows: Rows::new(domain), may_skip, blank: None, last_index: None }
    }

    pub fn read(&mut self, line: &Line) -> Result<()> {
        if line.is_void() {
            self.blank = self.blank.or(line.is_blank().then_some(line.number));
            return Ok(());
        }
        match self.layout.shape {
            Shape::Grid(grid) => self.read_grid_row(line, grid),
            Shape::Rows { has_index } => {
                if let Some(blank) = self.blank {
                    refuse!(
                        "a row follows the blank line {blank}: delete that, and give each factor one line"
                    );
                }
                self.read_row(line, has_index.into())?;
                self.rows.end_row()
            }
            Shape::OneRow if line.number == self.layout.first_line => self.read_row(line, 0),
            Shape::OneRow => {
                refuse!("more values, far below the first row: write them all in one row")
            }
        }
    }

    pub fn finish(mut self) -> Result<Rows> {
        self.cells.finish()?;
        if !matches!(self.layout.shape, Shape::Rows { .. }) {
            self.rows.end_row()?;
        }
        Ok(self.rows)
    }

    /// Reads the cells from the one at `first` on. Empty ones may follow the last value.
    fn read_row(&mut self, line: &Line, first: usize) -> Result<()> {
        let mut cells =
            (1..).zip(self.layout.separator.split(line.content())).skip(first).peekable();
        if cells.peek().is_none() {
            refuse!("an index with no values");
        }
        while let Some((place, cell)) = cells.next() {
            if cell.is_empty() && place > first + 1 && cells.all(|(_, cell)| cell.is_empty()) {
                break;
            }
            let value = self.value(cell, line).map_err(|e| e.at(format_args!("value {place}")))?;
            self.rows.values.push(value)?;
        }
        Ok(())
    }

    fn read_grid_row(&mut self, line: &Line, grid: Grid) -> Result<()> {
        let (mut re, mut im, mut index, mut len) = ("", "", "", 0);
        for (at, cell) in self.layout.separator.split(line.content()).enumerate() {
            re = if at == grid.values.re { cell } else { re };
            im = if Some(at) == grid.values.im { cell } else { im };
            index = if grid.index.is_some_and(|(column, _)| column == at) { cell } else { index };
            if at < grid.width || !cell.is_empty() {
                len = at + 1;
            }
        }
        if len != grid.width {
            let (first, width) = (self.layout.first_line, grid.width);
            refuse!(
                "{} has {len} cell(s), but line {first} has {width}: give the rows one length, \
                 or give --decimal comma for decimal commas{}",
                excerpt(line.content().trim()),
                self.layout.if_heading
            );
        }
        let accounted_for = grid.index.map_or(Ok(false), |_| self.follow_index(index, grid))?;
        if let (Some(blank), false) = (self.blank.take(), accounted_for) {
            refuse!("a value follows the blank line {blank}: delete that, or write 0 for a zero");
        }
        let value =
            grid.values.value(|at| self.value(if at == grid.values.re { re } else { im }, line))?;
        self.rows.values.push(value)
    }

    /// Checks a row's number, and tells whether it shows that no row is missing.
    fn follow_index(&mut self, cell: &str, grid: Grid) -> Result<bool> {
        let Some((column, role)) = grid.index else { return Ok(false) };
        let index =
            unquote(cell).replace(',', ".").parse::<f64>().ok().filter(|n| n.fract() == 0.0);
        let last = std::mem::replace(&mut self.last_index, index);
        let len = self.rows.values.len();
        match (role, index) {
            (Index::Witness, _) => return Ok(index.zip(last).is_some_and(|(a, b)| a == b + 1.0)),
            (_, Some(index)) if index == len as f64 => {}
            (Index::Powers, Some(power)) if power > len as f64 => {
                self.rows.values.pad(power as usize)?
            }
            (Index::Powers, _) => {
                refuse!("the power {} is not a whole number of at least {len}", excerpt(cell))
            }
            (Index::Count, None) if len == 0 => {
                refuse!("the index {} is no whole number{}", excerpt(cell), self.layout.if_heading)
            }
            (Index::Count, _) => {
                let im = grid.values.im.map_or(String::new(), |im| format!(",{}", im + 1));
                refuse!(
                    "the index is {}, not {len}: give --powers {} if it is the power of x, or \
                     --column {}{im} to take the values in order from the constant term",
                    excerpt(cell),
                    column + 1,
                    grid.values.re + 1
                );
            }
        }
        Ok(true)
    }

    #[inline]
    fn value(&mut self, cell: &str, line: &Line) -> Result<Value> {
        let text = unquote(cell);
        match self.cells.value(text, line.number) {
            Ok(value)
                if value.is_complex()
                    && self.layout.separator == Separator::Space
                    && may_be_two(cell) =>
            {
                Err(one_value_or_two(cell))
            }
            Err(Failure::Data(message))
                if self.may_skip && line.number == self.layout.first_line && !is_number(text) =>
            {
                refuse!("{message}{}", self.layout.if_heading)
            }
            result => result,
        }
    }
}
