//! Exact numbers, from Python's objects and to them.
//!
//! num-bigint aborts the process when it cannot allocate, and PyO3 panics. So the memory of each
//! number is asked for first.

use numpy::{Complex64, PyArray1, PyReadonlyArray1};
use powser::front::{Number, Real};
use powser::host::{check_memory, integer_bytes};
use powser::num_bigint::{BigInt, Sign};
use powser::num_rational::BigRational;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBytes, PyFloat, PyInt, PyTuple, PyType};

use crate::errors::{SizeError, exception, input_error};

/// A double holds every integer up to this.
pub const EXACT: u64 = 1 << f64::MANTISSA_DIGITS;

/// More than the bytes of a small object, with the tuples of the calls that make it.
const OBJECT_BYTES: usize = 128;

fn admit(bytes: usize) -> PyResult<()> {
    check_memory(bytes.saturating_add(OBJECT_BYTES)).map_err(exception)
}

pub fn with_capacity<T>(len: usize) -> PyResult<Vec<T>> {
    let bytes = len.saturating_mul(size_of::<T>());
    admit(bytes)?;
    let mut values = Vec::new();
    let refusal = |_| SizeError::new_err(format!("out of memory: cannot get {bytes} bytes"));
    values.try_reserve_exact(len).map_err(refusal)?;
    Ok(values)
}

/// Converts `len` items, until Ctrl-C.
pub fn convert_all<A, B>(
    py: Python<'_>,
    len: usize,
    items: impl IntoIterator<Item = A>,
    mut convert: impl FnMut(A) -> PyResult<B>,
) -> PyResult<Vec<B>> {
    let mut converted = with_capacity(len)?;
    for item in items {
        py.check_signals()?;
        admit(0)?;
        converted.push(convert(item)?);
    }
    Ok(converted)
}

pub fn fraction_type(py: Python<'_>) -> PyResult<&Bound<'_, PyType>> {
    static FRACTION: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    FRACTION.import(py, "fractions", "Fraction")
}

/// The terms of an array of int64 or of Python ints.
pub fn read_integers(input: &Bound<'_, PyAny>) -> PyResult<Vec<BigInt>> {
    let (py, len) = (input.py(), input.len()?);
    match input.extract::<PyReadonlyArray1<i64>>() {
        Ok(array) => convert_all(py, len, array.as_slice()?, |&term| Ok(term.into())),
        Err(_) => convert_all(py, len, input.try_iter()?, |item| read_integer(&item?)),
    }
}

/// The terms of what the package's `to_numbers` gives, or of a list of ints and fractions.
pub fn read_numbers(input: &Bound<'_, PyAny>) -> PyResult<Vec<Number>> {
    let (py, len) = (input.py(), input.len()?);
    if let Ok(array) = input.extract::<PyReadonlyArray1<f64>>() {
        convert_all(py, len, array.as_slice()?, |&term| Ok(from_double(term)?.into()))
    } else if let Ok(array) = input.extract::<PyReadonlyArray1<Complex64>>() {
        convert_all(py, len, array.as_slice()?, |&term| from_complex(term))
    } else {
        convert_all(py, len, input.try_iter()?, |item| read_number(&item?))
    }
}

/// An integer, a fraction, a double, or the pair of parts that the package's `to_exact` gives.
pub fn read_number(item: &Bound<'_, PyAny>) -> PyResult<Number> {
    let py = item.py();
    if item.is_instance_of::<PyInt>() {
        Ok(read_integer(item)?.into())
    } else if let Ok(parts) = item.cast::<PyTuple>() {
        let (re, im) = parts.extract()?;
        Ok(Number { re: read_real(&re)?, im: read_real(&im)? })
    } else if item.is_exact_instance(fraction_type(py)?) {
        let numerator = read_integer(&item.getattr(intern!(py, "numerator"))?)?;
        let denominator = read_integer(&item.getattr(intern!(py, "denominator"))?)?;
        Ok(BigRational::new_raw(numerator, denominator).into())
    } else if let Ok(integer) = item.extract::<i64>() {
        Ok(integer.into())
    } else {
        from_complex(item.extract()?)
    }
}

fn read_real(parts: &Bound<'_, PyTuple>) -> PyResult<Real> {
    let (numerator, denominator, twos, tens) = parts.extract()?;
    let ratio = BigRational::new_raw(read_integer(&numerator)?, read_integer(&denominator)?);
    Ok(Real { twos, tens, ..ratio.into() })
}

fn read_integer(item: &Bound<'_, PyAny>) -> PyResult<BigInt> {
    if let Ok(small) = item.extract::<i64>() {
        return Ok(small.into());
    }
    // A fraction may hold another library's integers.
    let item = item.call_method0(intern!(item.py(), "__index__"))?;
    let bits: usize = item.call_method0(intern!(item.py(), "bit_length"))?.extract()?;
    // Python's bytes, their complement if it is negative, and the limbs.
    admit(3 * bits.div_ceil(8))?;
    item.extract()
}

fn from_double(value: f64) -> PyResult<Real> {
    Real::from_f64(value).ok_or_else(|| input_error("a number is NaN or infinite"))
}

fn from_complex(value: Complex64) -> PyResult<Number> {
    Ok(Number { re: from_double(value.re)?, im: from_double(value.im)? })
}

/// An array of `len` objects. Each term is freed as soon as it has been made into one.
pub fn object_array<'py, T>(
    py: Python<'py>,
    len: usize,
    terms: impl IntoIterator<Item = T>,
    make: impl Fn(&T) -> PyResult<Bound<'py, PyAny>>,
) -> PyResult<Bound<'py, PyAny>> {
    let objects = convert_all(py, len, terms, |term| make(&term).map(Bound::unbind))?;
    Ok(PyArray1::from_vec(py, objects).into_any())
}

pub fn to_int<'py>(py: Python<'py>, integer: &BigInt) -> PyResult<Bound<'py, PyAny>> {
    if let Ok(small) = i64::try_from(integer) {
        return Ok(PyInt::new(py, small).into_any());
    }
    // The bytes, the int and its negative.
    admit(3 * integer_bytes(integer))?;
    let bytes = to_bytes(py, integer.iter_u64_digits())?;
    static FROM_BYTES: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    let find = || py.get_type::<PyInt>().getattr("from_bytes").map(Bound::unbind);
    let from_bytes = FROM_BYTES.get_or_try_init(py, find)?.bind(py);
    let magnitude = from_bytes.call1((bytes, intern!(py, "little")))?;
    if integer.sign() == Sign::Minus { magnitude.neg() } else { Ok(magnitude) }
}

/// Limbs as little-endian bytes.
pub fn to_bytes(
    py: Python<'_>,
    limbs: impl ExactSizeIterator<Item = u64>,
) -> PyResult<Bound<'_, PyBytes>> {
    PyBytes::new_with(py, limbs.len() * size_of::<u64>(), |bytes| {
        let (words, _) = bytes.as_chunks_mut();
        words.iter_mut().zip(limbs).for_each(|(word, limb)| *word = limb.to_le_bytes());
        Ok(())
    })
}

/// A ratio in lowest terms. `Fraction(n, d)` would take their gcd again, in quadratic time, so this
/// fills the two slots of a bare instance, as `Fraction`'s own arithmetic does.
pub fn to_fraction<'py>(py: Python<'py>, ratio: &BigRational) -> PyResult<Bound<'py, PyAny>> {
    static BARE: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    let find = || py.get_type::<PyAny>().getattr("__new__").map(Bound::unbind);
    let fraction = BARE.get_or_try_init(py, find)?.bind(py).call1((fraction_type(py)?,))?;
    fraction.setattr(intern!(py, "_numerator"), to_int(py, ratio.numer())?)?;
    fraction.setattr(intern!(py, "_denominator"), to_int(py, ratio.denom())?)?;
    Ok(fraction)
}

/// Whether a float has so few bits that it is hardly the rounding of a decimal or a fraction.
pub fn is_short(value: f64) -> bool {
    const SCALE: f64 = (1 << 20) as f64;
    let is_whole = |value: f64| value.abs() <= EXACT as f64 && value as i64 as f64 == value;
    is_whole(value) || value.abs() < SCALE && is_whole(value * SCALE)
}

/// The first float that is not [short](is_short), in what [`read_numbers`] reads.
#[pyfunction]
pub fn find_rounded(input: &Bound<'_, PyAny>) -> PyResult<Option<f64>> {
    let is_long = |value: &f64| !is_short(*value);
    if input.is_exact_instance_of::<PyArray1<f64>>() {
        return Ok(input
            .extract::<PyReadonlyArray1<f64>>()?
            .as_slice()?
            .iter()
            .copied()
            .find(is_long));
    }
    if !input.is_exact_instance_of::<PyArray1<Py<PyAny>>>() {
        return Ok(None);
    }
    let floats =
        input.try_iter()?.filter_map(|item| Some(item.ok()?.cast::<PyFloat>().ok()?.value()));
    Ok({ floats }.find(is_long))
}
