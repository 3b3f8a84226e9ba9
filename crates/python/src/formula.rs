//! Formulas, which the package's `Series` wraps.

use numpy::{Complex64, Element, PyArray1, PyReadonlyArray1};
use powser::series::front::{FUNCTIONS, Unknowns, is_complex};
use powser::series::{self, Series};
use pyo3::prelude::*;
use pyo3::types::{PyComplex, PyFloat, PyInt};

use crate::errors::{formula_exception, input_error};
use crate::numbers::{find_rounded, is_short, read_number, read_numbers, with_capacity};

#[pyclass(frozen, from_py_object, module = "powser._native")]
#[derive(Clone)]
pub struct Formula {
    pub series: Series,
    /// A float in it that may stand for a decimal. Exact work warns of that.
    #[pyo3(get)]
    pub rounded: Option<f64>,
}

impl Formula {
    fn from_parts<'a>(series: Series, parts: impl IntoIterator<Item = &'a Self>) -> Self {
        Self { series, rounded: parts.into_iter().find_map(|part| part.rounded) }
    }
}

#[pymethods]
impl Formula {
    #[staticmethod]
    fn x() -> Self {
        Self::from_parts(series::x(), [])
    }

    /// Takes what [`read_number`] does.
    #[staticmethod]
    fn constant(value: &Bound<'_, PyAny>) -> PyResult<Self> {
        let real = value.cast::<PyFloat>().ok().map(|real| real.value());
        let series = if let Some(real) = real {
            real.into()
        } else if value.is_instance_of::<PyComplex>() {
            value.extract::<Complex64>()?.into()
        } else if let Some(small) = value.cast::<PyInt>().ok().and_then(|n| n.extract::<i64>().ok())
        {
            small.into()
        } else {
            Series::from(read_number(value)?)
        };
        series.check().map_err(|error| formula_exception(value.py(), &error))?;
        Ok(Self { series, rounded: real.filter(|&real| !is_short(real)) })
    }

    /// `None` unless the array is one-dimensional and contiguous, and of a dtype that formulas hold.
    #[staticmethod]
    fn polynomial(array: &Bound<'_, PyAny>) -> PyResult<Option<Self>> {
        let series = if let Some(terms) = copy::<f64>(array)? {
            Series::polynomial(terms)
        } else if let Some(terms) = copy::<u64>(array)? {
            Series::polynomial(terms)
        } else if let Some(terms) = copy::<i64>(array)? {
            Series::polynomial(terms)
        } else if let Some(terms) = copy::<Complex64>(array)? {
            Series::polynomial(terms)
        } else {
            return Ok(None);
        };
        Ok(Some(Self { series, rounded: find_rounded(array)? }))
    }

    /// Takes what [`read_numbers`] does.
    #[staticmethod]
    fn exact_polynomial(items: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(Self { series: Series::polynomial(read_numbers(items)?), rounded: find_rounded(items)? })
    }

    #[staticmethod]
    fn parse(py: Python<'_>, text: &str, names: Vec<(String, Self)>) -> PyResult<Self> {
        let named: Vec<_> = names.iter().map(|(name, f)| (&**name, f.series.clone())).collect();
        let series = series::parse_with(text, &named).map_err(|e| formula_exception(py, &e))?;
        Ok(Self::from_parts(series, names.iter().map(|(_, part)| part)))
    }

    /// `right_sides` takes the list of unknowns, and gives a list as long.
    #[staticmethod]
    fn solve(names: Vec<String>, right_sides: &Bound<'_, PyAny>) -> PyResult<Vec<Self>> {
        let unknowns = Unknowns::named(names.into_iter().map(|name| (name, None)));
        let wrap = |all: Vec<Series>, parts: &[Self]| -> Vec<Self> {
            all.into_iter().map(|series| Self::from_parts(series, parts)).collect()
        };
        let sides: Vec<Self> = right_sides.call1((wrap(unknowns.series(), &[]),))?.extract()?;
        let solutions = unknowns.solve(sides.iter().map(|side| side.series.clone()).collect());
        Ok(wrap(solutions.map_err(|error| formula_exception(right_sides.py(), &error))?, &sides))
    }

    /// An operation on this formula and another.
    fn combine(&self, name: &str, other: &Self) -> PyResult<Self> {
        let (f, g) = (&self.series, other.series.clone());
        let series = match name {
            "+" => f + g,
            "-" => f - g,
            "*" => f * g,
            "/" => f / g,
            "**" => f.pow(g),
            "compose" => f.compose(g),
            _ => return Err(input_error(format!("formulas have no operator {name}"))),
        };
        Ok(Self::from_parts(series, [self, other]))
    }

    /// A method without arguments, or a function from [`functions`].
    fn apply(&self, name: &str) -> PyResult<Self> {
        let f = &self.series;
        let series = match name {
            "-" => -f,
            "revert" => f.revert(),
            "derivative" => f.derivative(),
            "integral" => f.integral(),
            _ => match FUNCTIONS.iter().find(|function| function.name() == name) {
                Some(function) => function.apply(f),
                None => return Err(input_error(format!("formulas have no function {name}"))),
            },
        };
        Ok(Self::from_parts(series, [self]))
    }

    fn with_order(&self, order: i64) -> Self {
        Self::from_parts(self.series.with_order(order), [self])
    }

    #[getter]
    fn is_complex(&self) -> bool {
        is_complex(&self.series)
    }

    fn __str__(&self, py: Python<'_>) -> String {
        py.detach(|| self.series.to_string())
    }
}

/// The name and the help of each function of a formula.
pub fn functions() -> Vec<(&'static str, &'static str)> {
    FUNCTIONS.iter().map(|function| (function.name(), function.help())).collect()
}

fn copy<T: Element + Copy>(array: &Bound<'_, PyAny>) -> PyResult<Option<Vec<T>>> {
    if !array.is_exact_instance_of::<PyArray1<T>>() {
        return Ok(None);
    }
    let array: PyReadonlyArray1<T> = array.extract()?;
    let Ok(terms) = array.as_slice() else { return Ok(None) };
    let mut copy = with_capacity(terms.len())?;
    copy.extend_from_slice(terms);
    Ok(Some(copy))
}
