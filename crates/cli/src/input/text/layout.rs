//! Where the values stand: along one row, or down which columns.

use super::cells::{Separator, has_bare, unquote};
use super::lines::Line;
use super::{heading, separator};
use crate::failure::{Failure, Result, excerpt, refuse};
use crate::input::hints::{Columns, DecimalMark, Hints, which_column};
use crate::series::Domain;

const INDEX_NAMES: [&str; 12] =
    ["", "unnamed: 0", "n", "k", "i", "j", "index", "idx", "power", "degree", "exponent", "order"];
const PANDAS_INDEX_NAMES: [&str; 2] = ["", "unnamed: 0"];
const REAL_NAMES: [&str; 3] = ["re", "real", "real part"];
const IMAGINARY_NAMES: [&str; 4] = ["im", "imag", "imaginary", "imaginary part"];

pub struct Layout {
    pub separator: Separator,
    /// The decimal mark, if the values are not free to show their own.
    pub decimal: Option<DecimalMark>,
    pub shape: Shape,
    /// The line of the first row.
    pub first_line: usize,
    /// What to do if that is no row after all.
    pub if_heading: String,
}

#[derive(Clone, Copy)]
pub enum Shape {
    /// All the values stand in one row.
    OneRow,
    /// They stand down one column or two.
    Grid(Grid),
    /// Each row is a series, perhaps after a cell that numbers it.
    Rows { has_index: bool },
}

#[derive(Clone, Copy)]
pub struct Grid {
    pub width: usize,
    pub values: Columns<usize>,
    pub index: Option<(usize, Index)>,
}

/// What a column that numbers the rows is used for.
#[derive(Clone, Copy, PartialEq)]
pub enum Index {
    /// It must count 0, 1, 2, ..., or the table was misjudged.
    Count,
    /// It gives the power of x, and may leave gaps.
    Powers,
    /// It only shows that no row is missing at a blank line.
    Witness,
}

/// Judges by the first lines of `data`, the very first of which has something in it.
pub fn choose(heading: &[Line], data: &[Line], hints: &Hints, domain: &Domain) -> Result<Layout> {
    let rows: Vec<&Line> = data.iter().filter(|line| !line.is_void()).collect();
    let above = heading.last().map_or("", Line::content);
    let separator = separator::choose(above, &rows, hints, domain)?;
    let first_line = rows[0].number;
    // Unquoted commas that first turn up far down a file were never weighed as separators.
    let unweighed = separator == Separator::Space
        && !rows.iter().any(|row| row.content().contains('"') || has_bare(row.content(), b','));
    let decimal = hints.decimal.or(unweighed.then_some(DecimalMark::Point));
    let if_heading = rows[0].if_heading();
    let sample = Sample::new(heading, rows, separator);
    let shape = if hints.rows { sample.rows_shape(heading, hints) } else { sample.shape(hints) };
    let shape = shape.map_err(|e| e.at_line(first_line))?;
    Ok(Layout { separator, decimal, shape, first_line, if_heading })
}

/// The first rows of a table.
struct Sample<'a> {
    rows: Vec<&'a Line>,
    separator: Separator,
    width: usize,
    /// The lower-case names in each line above that has a cell for every column.
    header: Vec<Vec<String>>,
    /// Whether one of those lines is no comment.
    has_header: bool,
}

impl<'a> Sample<'a> {
    fn new(heading: &'a [Line], rows: Vec<&'a Line>, separator: Separator) -> Self {
        let filled = |text| {
            let cells = separator.split(text).enumerate();
            cells.filter(|(_, cell)| !cell.is_empty()).last().map_or(0, |(at, _)| at + 1)
        };
        // Empty cells at the end of the first row count only if their column is in use.
        let room = separator.split(rows[0].content()).count();
        let widths = rows.iter().copied().chain(heading.last()).map(|line| filled(line.content()));
        let width = widths.filter(|&width| width <= room).max().unwrap_or(room);

        let text = |line: &'a Line| line.comment().unwrap_or(line.content());
        let fitting = || heading.iter().filter(|line| filled(text(line)) == width);
        let names =
            |line| separator.split(text(line)).map(|name| unquote(name).to_lowercase()).collect();
        let has_header = fitting().any(|line| !line.is_void());
        Self { header: fitting().map(names).collect(), has_header, rows, separator, width }
    }

    fn cells(&self, row: usize) -> impl Iterator<Item = &'a str> {
        self.separator.split(self.rows[row].content()).take(self.width)
    }

    fn named(&self, names: &[&str]) -> Option<usize> {
        let is_named = |at: usize| {
            // Above or below a row of names, an empty cell is no name.
            let mut given =
                self.header.iter().map(|row| &row[at]).filter(|name| !name.is_empty()).peekable();
            match given.peek() {
                None => !self.header.is_empty() && names.contains(&""),
                Some(_) => given.any(|name| names.contains(&name.as_str())),
            }
        };
        (0..if self.header.is_empty() { 0 } else { self.width }).find(|&at| is_named(at))
    }

    /// A column that is named as an index, or a first one without a name that begins to count.
    fn index(&self) -> Option<usize> {
        let unnamed = !self.has_header && self.rows.len() >= 3 && self.counts(3);
        self.named(&INDEX_NAMES).or(unnamed.then_some(0)).filter(|_| self.width > 1)
    }

    /// Whether the first cells of the first `len` rows are consecutive integers.
    fn counts(&self, len: usize) -> bool {
        let integer = |row| unquote(self.cells(row).next()?).parse::<i32>().ok().map(i64::from);
        (1..len).all(|row| integer(row - 1).zip(integer(row)).is_some_and(|(a, b)| a + 1 == b))
    }

    fn parts(&self) -> Option<Columns<usize>> {
        Some(Columns { re: self.named(&REAL_NAMES)?, im: Some(self.named(&IMAGINARY_NAMES)?) })
    }

    fn shape(&self, hints: &Hints) -> Result<Shape> {
        let width = self.width;
        let powers = hints.powers.as_ref().map(|at| at.locate(width, &self.header)).transpose()?;
        let parts = self.parts();
        let index = powers.or(self.index()).filter(|&at| parts.is_none_or(|parts| parts.re != at));
        let titled = index.is_some() && self.has_header;
        if self.rows.len() == 1 && !hints.want_table() && !titled && parts.is_none() {
            return Ok(Shape::OneRow);
        }
        self.check_first_row(hints)?;
        let others = width - usize::from(index.is_some());
        let (values, role) = match (&hints.columns, parts) {
            (Some(columns), _) => (columns.locate(width, &self.header)?, Index::Witness),
            (None, Some(parts)) if others == 2 => (parts, Index::Count),
            (None, _) if others == 1 => {
                (Columns { re: usize::from(index == Some(0)), im: None }, Index::Count)
            }
            (None, _) => return Err(self.ragged().unwrap_or_else(|| which_column(width))),
        };
        if hints.skip.is_none() && self.header_has_value(values.re) {
            refuse!(
                "the header above has a number for a name: if it is no data, put # before it; \
                 if it is data, begin it with a number"
            );
        }
        let role = if powers.is_some() { Index::Powers } else { role };
        Ok(Shape::Grid(Grid { width, values, index: index.map(|at| (at, role)) }))
    }

    /// A first column that counts is data, as in (1 + x)(2 + x)..., unless a heading casts doubt.
    fn rows_shape(&self, heading: &[Line], hints: &Hints) -> Result<Shape> {
        self.check_first_row(hints)?;
        let counts = self.counts(self.rows.len());
        if counts && self.has_header && self.named(&PANDAS_INDEX_NAMES) == Some(0) {
            return Ok(Shape::Rows { has_index: true });
        }
        let is_headed = heading.iter().any(|line| !line.is_void());
        let is_named = self.named(&INDEX_NAMES) == Some(0) && (self.has_header || counts);
        if is_named || (is_headed && counts && self.rows.len() > 1) {
            refuse!(
                "the first column may number the rows: remove it if so, \
                 or remove the heading if the column holds the constant terms"
            );
        }
        Ok(Shape::Rows { has_index: false })
    }

    fn check_first_row(&self, hints: &Hints) -> Result<()> {
        if hints.skip.is_none() && !self.has_header && self.starts_with_column_numbers() {
            let text = excerpt(self.rows[0].content().trim());
            refuse!(
                "{text} may be data or the header that pandas writes: \
                 give --skip 0 if it is data, or save with header=False"
            );
        }
        Ok(())
    }

    /// Whether the first row is `0`, `0,1`, ... above floats that keep their point even in `2.0`.
    fn starts_with_column_numbers(&self) -> bool {
        let below = || (1..self.rows.len()).flat_map(|row| self.cells(row));
        heading::counts_from_zero(self.cells(0))
            && below().all(|cell| cell.contains(['.', 'e']))
            && (self.width > 1 || below().any(|cell| cell.ends_with(".0")))
            && self.rows.len() > 1
    }

    /// A row with a wordy label can pass for a header. The `,0` of pandas has no label.
    fn header_has_value(&self, column: usize) -> bool {
        let is_row =
            |names: &Vec<String>| !names[0].is_empty() && names[column].parse::<f64>().is_ok();
        self.has_header && self.header.iter().any(is_row)
    }

    /// Asking for a column would mislead where the rows make no table.
    fn ragged(&self) -> Option<Failure> {
        let row = (1..self.rows.len()).find(|&row| self.cells(row).count() < self.width)?;
        Some(Failure::Data(format!(
            "the rows differ in length: this has {} cells, but line {} has {}. If they are one \
             series, put it in square brackets, or write one value a line{}",
            self.width,
            self.rows[row].number,
            self.cells(row).count(),
            self.rows[0].if_heading()
        )))
    }
}
