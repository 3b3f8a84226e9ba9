//! Coefficients whose type is known only once the input has been read.

use std::cell::OnceCell;

use powser::front::Number;
use powser::host::check_memory;
use powser::num_bigint::BigInt;
use powser::num_complex::Complex64;
use powser::transform::Modular;

use crate::failure::{Result, refuse};

pub const NOT_COMPLEX: &str = "--mod, --exact, --rational and --places take no complex numbers";

/// What the numbers in an input stand for.
#[derive(Clone, Debug)]
pub enum Domain {
    Floats {
        /// The first integer that a double did not hold, quoted.
        rounded: OnceCell<String>,
    },
    Residues(Modular),
    Integers,
    /// Real or complex fractions, and decimals taken exactly.
    Numbers,
}

impl Domain {
    pub fn floats() -> Self {
        Self::Floats { rounded: OnceCell::new() }
    }

    pub fn has_fractions(&self) -> bool {
        matches!(self, Self::Floats { .. } | Self::Numbers)
    }

    /// The value of an integer of at most 64 bits.
    #[inline]
    pub fn integer(&self, integer: i128) -> Value {
        match self {
            Self::Floats { rounded } => {
                if integer as f64 as i128 != integer {
                    rounded.get_or_init(|| format!("`{integer}`"));
                }
                Value::Real(integer as f64)
            }
            Self::Residues(ring) => Value::Residue(ring.reduce(integer)),
            Self::Integers => Value::Integer(integer.into()),
            Self::Numbers => Value::number(BigInt::from(integer).into(), false),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Real(f64),
    Complex(Complex64),
    Residue(u64),
    Integer(BigInt),
    /// `is_complex` says how it was written: -4+0j is complex.
    Number {
        value: Box<Number>,
        is_complex: bool,
    },
}

impl Value {
    pub fn number(value: Number, is_complex: bool) -> Self {
        Self::Number { value: Box::new(value), is_complex }
    }

    pub fn is_complex(&self) -> bool {
        matches!(self, Self::Complex(_) | Self::Number { is_complex: true, .. })
    }

    /// The complex number whose parts stand in two columns.
    pub fn from_parts(re: Self, im: Self) -> Result<Self> {
        match (re, im) {
            (Self::Real(re), Self::Real(im)) => Ok(Self::Complex(Complex64::new(re, im))),
            (
                Self::Number { value: re, is_complex: false },
                Self::Number { value: im, is_complex: false },
            ) => Ok(Self::number(Number { re: re.re, im: im.re }, true)),
            (Self::Residue(_) | Self::Integer(_), _) => refuse!("{NOT_COMPLEX}"),
            _ => refuse!("a real or imaginary part is itself complex"),
        }
    }
}

#[derive(Debug, PartialEq)]
pub enum Series {
    Real(Vec<f64>),
    Complex(Vec<Complex64>),
    Residues(Vec<u64>),
    Integers(Vec<BigInt>),
    Numbers { values: Vec<Number>, is_complex: bool },
}

/// Evaluates an expression on the vector in a series of any type.
macro_rules! on_values {
    ($series:expr, $values:ident => $result:expr) => {
        match $series {
            Series::Real($values) => $result,
            Series::Complex($values) => $result,
            Series::Residues($values) => $result,
            Series::Integers($values) => $result,
            Series::Numbers { values: $values, .. } => $result,
        }
    };
}

impl Series {
    pub fn new(domain: &Domain) -> Self {
        match domain {
            Domain::Floats { .. } => Self::Real(Vec::new()),
            Domain::Residues(_) => Self::Residues(Vec::new()),
            Domain::Integers => Self::Integers(Vec::new()),
            Domain::Numbers => Self::Numbers { values: Vec::new(), is_complex: false },
        }
    }

    pub fn len(&self) -> usize {
        on_values!(self, values => values.len())
    }

    pub fn is_complex(&self) -> bool {
        matches!(self, Self::Complex(_) | Self::Numbers { is_complex: true, .. })
    }

    pub fn get(&self, at: usize) -> Value {
        match self {
            Self::Real(values) => Value::Real(values[at]),
            Self::Complex(values) => Value::Complex(values[at]),
            Self::Residues(values) => Value::Residue(values[at]),
            Self::Integers(values) => Value::Integer(values[at].clone()),
            Self::Numbers { values, is_complex } => Value::number(values[at].clone(), *is_complex),
        }
    }

    /// Appends a value of the same domain. The first complex one makes the series complex.
    #[inline]
    pub fn push(&mut self, value: Value) -> Result<()> {
        match (&mut *self, value) {
            (Self::Real(values), Value::Real(value)) => push(values, value),
            (Self::Complex(values), Value::Real(value)) => push(values, value.into()),
            (Self::Complex(values), Value::Complex(value)) => push(values, value),
            (Self::Residues(values), Value::Residue(value)) => push(values, value),
            (Self::Integers(values), Value::Integer(value)) => push(values, value),
            (Self::Numbers { values, is_complex: any }, Value::Number { value, is_complex }) => {
                *any |= is_complex;
                push(values, *value)
            }
            (Self::Real(_), value @ Value::Complex(_)) => {
                self.make_complex()?;
                self.push(value)
            }
            _ => unreachable!("one domain reads all of an input"),
        }
    }

    /// Appends zeros up to `len` terms.
    pub fn pad(&mut self, len: usize) -> Result<()> {
        on_values!(self, values => pad(values, len))
    }

    /// Makes room for `len` terms in all.
    pub fn reserve(&mut self, len: usize) -> Result<()> {
        on_values!(self, values => reserve(values, len))
    }

    pub fn shrink_to_fit(&mut self) {
        on_values!(self, values => values.shrink_to_fit());
    }

    /// Turns a real series into a complex one.
    pub fn make_complex(&mut self) -> Result<()> {
        if let Self::Real(reals) = self {
            let mut values = Vec::new();
            reserve(&mut values, reals.len())?;
            values.extend(reals.iter().map(Complex64::from));
            *self = Self::Complex(values);
        }
        Ok(())
    }
}

/// A type that a [`Series`] can hold.
pub trait Element: Clone + Default + 'static {
    fn slice(series: &Series) -> Option<&[Self]>;

    /// An empty vector with room for `len` terms, if the library allows that many.
    fn with_room(len: usize) -> Result<Vec<Self>> {
        u64::with_room(len)?;
        check_memory(len.saturating_mul(size_of::<Self>()))?;
        let mut room = Vec::new();
        room.try_reserve_exact(len)?;
        Ok(room)
    }
}

macro_rules! coefficients {
    ($($variant:ident: $type:ty),*) => {$(
        impl Element for $type {
            fn slice(series: &Series) -> Option<&[Self]> {
                if let Series::$variant(values) = series { Some(values) } else { None }
            }

            fn with_room(len: usize) -> Result<Vec<Self>> {
                let mut room = powser::zeros(len)?;
                room.clear();
                Ok(room)
            }
        }
    )*};
}
coefficients!(Real: f64, Complex: Complex64, Residues: u64);

impl Element for BigInt {
    fn slice(series: &Series) -> Option<&[Self]> {
        if let Series::Integers(values) = series { Some(values) } else { None }
    }
}

impl Element for Number {
    fn slice(series: &Series) -> Option<&[Self]> {
        if let Series::Numbers { values, .. } = series { Some(values) } else { None }
    }
}

/// The series of one input, end to end. Without `--rows` there is one.
#[derive(Debug)]
pub struct Rows {
    pub values: Series,
    ends: Vec<usize>,
    /// The m of a series that was printed with O(x^m).
    pub order: Option<usize>,
}

impl Rows {
    pub fn new(domain: &Domain) -> Self {
        Self { values: Series::new(domain), ends: Vec::new(), order: None }
    }

    /// Makes a series of the values since the last call.
    pub fn end_row(&mut self) -> Result<()> {
        self.ends.try_reserve(1)?;
        self.ends.push(self.values.len());
        Ok(())
    }

    /// The number of series.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn iter<C: Element>(&self) -> impl Iterator<Item = &[C]> {
        let values = C::slice(&self.values).expect("all inputs are of one type");
        let starts = [&0].into_iter().chain(&self.ends);
        starts.zip(&self.ends).map(|(&start, &end)| &values[start..end])
    }
}

impl From<Series> for Rows {
    fn from(values: Series) -> Self {
        Self { ends: vec![values.len()], values, order: None }
    }
}

#[inline]
fn push<C: Element>(values: &mut Vec<C>, value: C) -> Result<()> {
    if std::mem::needs_drop::<C>() {
        // Its digits took an allocation that could not have failed safely, and so may the next.
        check_memory(size_of::<C>())?;
    }
    reserve(values, values.len() + 1)?;
    values.push(value);
    Ok(())
}

fn pad<C: Element>(values: &mut Vec<C>, len: usize) -> Result<()> {
    reserve(values, len)?;
    values.resize(len, C::default());
    Ok(())
}

#[inline]
fn reserve<C: Element>(values: &mut Vec<C>, len: usize) -> Result<()> {
    if len > 2 * values.capacity() {
        // A leap in size comes from a header or an index, so the library vets it.
        let mut room = C::with_room(len)?;
        room.append(values);
        *values = room;
    }
    Ok(values.try_reserve(len.saturating_sub(values.len()))?)
}
