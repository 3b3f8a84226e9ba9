//! The flags that settle what a file leaves open.

use std::str::FromStr;

use crate::failure::{Failure, Result, excerpt, refuse};
use crate::series::Value;

#[derive(Clone, Debug, Default)]
pub struct Hints {
    pub columns: Option<Columns>,
    pub powers: Option<Column>,
    pub decimal: Option<DecimalMark>,
    pub skip: Option<usize>,
    /// Whether each row is a series of its own.
    pub rows: bool,
}

impl Hints {
    /// Whether the flags say that the file is a table.
    pub fn want_table(&self) -> bool {
        self.columns.is_some() || self.powers.is_some()
    }

    /// The column names that the flags mention.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let values =
            self.columns.iter().flat_map(|columns| [&columns.re].into_iter().chain(&columns.im));
        values.chain(&self.powers).filter_map(|column| match column {
            Column::Name(name) => Some(name.as_str()),
            Column::Position(_) => None,
        })
    }

    /// The columns of an array, which has neither names nor a column of powers.
    pub fn array_columns(&self, width: usize) -> Result<Option<Columns<usize>>> {
        if self.powers.is_some() {
            refuse!("--powers is for tables in text, not for arrays");
        }
        self.columns.as_ref().map(|columns| columns.locate(width, &[])).transpose()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum DecimalMark {
    #[value(alias = ".")]
    Point,
    #[value(alias = ",")]
    Comma,
}

#[derive(Clone, Debug)]
pub enum Column {
    /// Counted from 0.
    Position(usize),
    /// In lower case.
    Name(String),
}

impl Column {
    /// The position in a table, given the lower-case names in each row of its header.
    pub fn locate(&self, width: usize, header: &[Vec<String>]) -> Result<usize> {
        match self {
            Self::Position(at) if *at < width => Ok(*at),
            Self::Position(at) => refuse!("there is no column {}: the last is {width}", at + 1),
            Self::Name(name) => {
                let mut found = (0..width).filter(|&at| header.iter().any(|row| row[at] == *name));
                let name = excerpt(name);
                match (found.next(), found.next()) {
                    (Some(at), None) => Ok(at),
                    (None, _) => refuse!("no column is named {name}: give its number"),
                    _ => refuse!("several columns are named {name}: give a number"),
                }
            }
        }
    }
}

impl FromStr for Column {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.trim().parse::<usize>() {
            Ok(0) => Err("columns are counted from 1"),
            Ok(number) => Ok(Self::Position(number - 1)),
            Err(_) if text.trim().is_empty() => Err("a column needs a number or a name"),
            Err(_) => Ok(Self::Name(text.trim().to_lowercase())),
        }
    }
}

/// The column of the values, or the two of their real and imaginary parts.
#[derive(Clone, Copy, Debug)]
pub struct Columns<C = Column> {
    pub re: C,
    pub im: Option<C>,
}

impl Columns {
    pub fn locate(&self, width: usize, header: &[Vec<String>]) -> Result<Columns<usize>> {
        let im = self.im.as_ref().map(|im| im.locate(width, header)).transpose()?;
        Ok(Columns { re: self.re.locate(width, header)?, im })
    }
}

impl Columns<usize> {
    pub const FIRST: Self = Self { re: 0, im: None };

    /// The value in a row, given a way to read its cells.
    #[inline]
    pub fn value(self, mut cell: impl FnMut(usize) -> Result<Value>) -> Result<Value> {
        let re = cell(self.re)?;
        match self.im {
            Some(im) => Value::from_parts(re, cell(im)?),
            None => Ok(re),
        }
    }
}

impl FromStr for Columns {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.split_once(',') {
            None => Ok(Self { re: text.parse()?, im: None }),
            Some((_, im)) if im.contains(',') => Err("give one column, or two for complex values"),
            Some((re, im)) => Ok(Self { re: re.parse()?, im: Some(im.parse()?) }),
        }
    }
}

/// The refusal to flatten a table.
pub fn which_column(width: usize) -> Failure {
    Failure::Data(format!(
        "a table of {width} columns: choose one with --column N, \
         or real and imaginary parts with --column N,M, or give prod --rows"
    ))
}
