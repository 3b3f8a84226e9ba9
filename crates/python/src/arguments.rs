//! The arguments that are not series, as the package passes them: in tuples.

use numpy::Complex64;
use powser::front::{Parameters, Signature};
use powser::num_rational::Ratio;
use powser::{Accuracy, Backend, Exponent};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyComplex, PyFloat, PyInt};

use crate::errors::{exception, input_error};
use crate::operations::Operation;

/// What to compute.
#[derive(Clone, Copy)]
pub struct Task {
    pub signature: &'static Signature,
    /// The number of terms out, unless it is the default.
    pub terms: Option<usize>,
    pub parameters: Parameters,
}

/// What a context is made from, beside the type of its coefficients.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Settings {
    pub modulus: Option<u128>,
    pub backend: Backend,
    pub threads: Option<usize>,
}

/// How to compute.
#[derive(Clone, Copy)]
pub struct Keywords {
    pub settings: Settings,
    pub tolerance: f64,
    pub accuracy: Accuracy,
    pub proved: bool,
}

impl Task {
    pub fn new(
        operation: &Operation,
        terms: Option<usize>,
        start: usize,
        exponent: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<Self> {
        let (exponent, start) = (exponent.map(to_exponent).transpose()?, Some(start));
        let parameters = Parameters { exponent, start: start.filter(|&start| start > 0) };
        Ok(Self { signature: operation.0, terms, parameters })
    }
}

impl FromPyObject<'_, '_> for Task {
    type Error = PyErr;

    fn extract(task: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let (operation, terms, start, exponent): (
            Bound<'_, Operation>,
            _,
            _,
            Option<Bound<'_, _>>,
        ) = task.extract()?;
        Self::new(operation.get(), terms, start, exponent.as_ref())
    }
}

impl FromPyObject<'_, '_> for Keywords {
    type Error = PyErr;

    fn extract(keywords: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let (modulus, backend, threads, tolerance, accuracy, proved): (_, &str, _, _, &str, _) =
            keywords.extract()?;
        let backend = backend.parse().map_err(input_error)?;
        let accuracy = accuracy.parse().map_err(input_error)?;
        let modulus = Option::as_ref(&modulus).map(to_modulus).transpose()?;
        Ok(Self { settings: Settings { modulus, backend, threads }, tolerance, accuracy, proved })
    }
}

/// Python's stable interface makes a wide integer slow to read, and only 2^64 needs one.
fn to_modulus(number: &Bound<'_, PyAny>) -> PyResult<u128> {
    number.extract::<u64>().map(u128::from).or_else(|_| number.extract())
}

fn to_exponent(number: &Bound<'_, PyAny>) -> PyResult<Exponent> {
    if number.is_instance_of::<PyInt>() {
        Exponent::try_from(number.extract::<i128>()?).map_err(exception)
    } else if let Ok(real) = number.cast::<PyFloat>() {
        Ok(real.value().into())
    } else if let Ok(complex) = number.cast::<PyComplex>() {
        Ok(Complex64::new(complex.real(), complex.imag()).into())
    } else {
        let py = number.py();
        let numerator: i64 = number.getattr(intern!(py, "numerator"))?.extract()?;
        Ok(Ratio::new_raw(numerator, number.getattr(intern!(py, "denominator"))?.extract()?).into())
    }
}
