//! Shortcuts for plain arguments, on which converting in Python would take longer than the work.
//!
//! They give up on anything unusual, and leave that to the package.

use numpy::{Complex64, PyArray1, PyArrayMethods, PyUntypedArrayMethods};
use powser::Context;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyComplex, PyFloat, PyInt, PyList, PyTuple};

use crate::arguments::{Keywords, Task};
use crate::contexts::{Kept, Term};
use crate::errors::as_size_error;
use crate::exact::run_rational;
use crate::numbers::{EXACT, fraction_type};
use crate::operations::Operation;
use crate::rows::Layout;
use crate::run::run_on;

/// The most terms in a short input. A result may have twice as many.
const MAX_TERMS: usize = 1024;

/// A coefficient that some plain numbers give exactly.
pub trait Plain: Term {
    fn from_integer(value: i64, modulus: u128) -> Option<Self>;
    fn from_real(value: f64) -> Option<Self>;

    #[inline]
    fn from_number(number: &Bound<'_, PyAny>, modulus: u128) -> Option<Self> {
        if let Ok(real) = number.cast::<PyFloat>() {
            return Self::from_real(real.value());
        }
        match number.cast::<PyComplex>() {
            Ok(complex) => Self::from_complex(Complex64::new(complex.real(), complex.imag())),
            Err(_) => Self::from_integer(number.cast::<PyInt>().ok()?.extract().ok()?, modulus),
        }
    }

    fn from_complex(_: Complex64) -> Option<Self> {
        None
    }
}

impl Plain for f64 {
    fn from_integer(value: i64, _: u128) -> Option<Self> {
        (value.unsigned_abs() <= EXACT).then_some(value as Self)
    }

    fn from_real(value: f64) -> Option<Self> {
        Some(value)
    }
}

impl Plain for Complex64 {
    fn from_integer(value: i64, modulus: u128) -> Option<Self> {
        f64::from_integer(value, modulus).map(Self::from)
    }

    fn from_real(value: f64) -> Option<Self> {
        Some(value.into())
    }

    fn from_complex(value: Complex64) -> Option<Self> {
        Some(value)
    }
}

impl Plain for u64 {
    fn from_integer(value: i64, modulus: u128) -> Option<Self> {
        let negative = || i128::from(value).checked_rem_euclid(modulus.try_into().ok()?);
        value.try_into().ok().or_else(|| negative()?.try_into().ok())
    }

    fn from_real(_: f64) -> Option<Self> {
        None
    }
}

/// The entry of every operation. It takes what `powser._call.convert_and_run` does.
#[pyfunction]
#[pyo3(signature = (
    operation, inputs, n, start, exponent, axis, dtype, digits, keywords, full_output, /
))]
#[allow(clippy::too_many_arguments)]
pub fn call<'py>(
    operation: &Bound<'py, Operation>,
    inputs: &Bound<'py, PyTuple>,
    n: Option<&Bound<'py, PyAny>>,
    start: &Bound<'py, PyAny>,
    exponent: Option<&Bound<'py, PyAny>>,
    axis: &Bound<'py, PyAny>,
    dtype: &Bound<'py, PyAny>,
    digits: &Bound<'py, PyAny>,
    keywords: &Bound<'py, PyAny>,
    full_output: &Bound<'py, PyAny>,
) -> PyResult<Bound<'py, PyAny>> {
    let py = inputs.py();
    let plain = || {
        let keywords: Keywords = keywords.extract().ok()?;
        let (n, start) = (n.map(|n| n.extract()).transpose().ok()?, start.extract::<u32>().ok()?);
        // Another exponent may be a rounded integer, or make the result complex.
        let is_real = |exponent: &Bound<'_, PyAny>| {
            exponent.is_instance_of::<PyInt>()
                || exponent.is_instance_of::<PyFloat>() && keywords.settings.modulus.is_none()
        };
        // Python keeps one object for each small int, and reading a -1 is slow.
        let is_default = axis.is(PyInt::new(py, -1)) && digits.is_none();
        if !is_default || !exponent.is_none_or(is_real) || full_output.extract::<bool>().ok()? {
            return None;
        }
        Some((Task::new(operation.get(), n, start as usize, exponent).ok()?, keywords))
    };
    if let Some((task, keywords)) = plain() {
        let result = if dtype.is_none() {
            run_plain(inputs, task, keywords)?
        } else if dtype.is(fraction_type(py)?) {
            run_fractions(inputs, task, keywords).map_err(|error| as_size_error(py, error))?
        } else {
            None
        };
        if let Some(result) = result {
            return Ok(result);
        }
    }
    static CONVERT_AND_RUN: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    let general = CONVERT_AND_RUN.import(py, "powser._call", "convert_and_run")?;
    general.call1((
        operation,
        inputs,
        n,
        start,
        exponent,
        axis,
        dtype,
        digits,
        keywords,
        full_output,
    ))
}

/// Whether each input is one series, and the result one array.
fn is_single(task: Task) -> bool {
    task.signature.inputs.is_some() && !task.signature.has_remainder
}

/// For lists of ints and fractions, with `dtype=Fraction`.
fn run_fractions<'py>(
    inputs: &Bound<'py, PyTuple>,
    task: Task,
    keywords: Keywords,
) -> PyResult<Option<Bound<'py, PyAny>>> {
    let (py, inputs) = (inputs.py(), Vec::from_iter(inputs));
    let fraction = fraction_type(py)?;
    let is_exact = |item: Bound<'py, PyAny>| {
        item.is_instance_of::<PyInt>() || item.is_exact_instance(fraction)
    };
    // A copy, because another thread may change the list while a long int is read.
    let copy = |input: &Bound<'py, PyAny>| {
        let list = input.cast_exact::<PyList>().ok().filter(|list| list.len() <= MAX_TERMS)?;
        Some(list.to_tuple()).filter(|items| items.iter().all(is_exact))
    };
    let fits = is_single(task) && keywords.settings.modulus.is_none();
    let Some(copies) = inputs.iter().map(copy).collect::<Option<Vec<_>>>().filter(|_| fits) else {
        return Ok(None);
    };
    let layout = Layout::single(copies.iter().map(|items| items.len()).collect());
    let copies = copies.into_iter().map(Bound::into_any).collect();
    Ok(run_rational(py, copies, layout, task, keywords)?.pop())
}

/// The result, or `None` if the inputs need converting.
fn run_plain<'py>(
    inputs: &Bound<'py, PyTuple>,
    task: Task,
    keywords: Keywords,
) -> PyResult<Option<Bound<'py, PyAny>>> {
    let is_complex =
        |input: Borrowed<'_, '_, _>| input.is_exact_instance_of::<PyArray1<Complex64>>();
    let run_as = if keywords.settings.modulus.is_some() {
        run::<u64>
    } else if let Some(result) = run_short::<f64>(inputs, task, keywords) {
        return Ok(Some(result));
    } else if inputs.iter_borrowed().any(is_complex) {
        run::<Complex64>
    } else {
        run_in_place::<f64>
    };
    run_as(inputs, task, keywords)
}

fn run<'py, C: Plain>(
    inputs: &Bound<'py, PyTuple>,
    task: Task,
    keywords: Keywords,
) -> PyResult<Option<Bound<'py, PyAny>>> {
    match run_short::<C>(inputs, task, keywords) {
        None => run_in_place::<C>(inputs, task, keywords),
        result => Ok(result),
    }
}

/// For single series that already are what the library reads.
fn run_in_place<'py, C: Term>(
    inputs: &Bound<'py, PyTuple>,
    task: Task,
    keywords: Keywords,
) -> PyResult<Option<Bound<'py, PyAny>>> {
    let len = |input: &Bound<'py, PyAny>| {
        let array = input.cast_exact::<PyArray1<C>>().ok()?;
        (array.is_c_contiguous() && array.is_aligned()).then(|| array.len())
    };
    let (py, inputs) = (inputs.py(), Vec::from_iter(inputs));
    let fits = is_single(task);
    let Some(lengths) = inputs.iter().map(len).collect::<Option<_>>().filter(|_| fits) else {
        return Ok(None);
    };
    Ok(run_on::<C>(py, &inputs, &Layout::single(lengths), task, keywords)?.0.pop())
}

/// For a few terms. It copies them and keeps the GIL, and leaves errors and long work to a second try.
fn run_short<'py, C: Plain>(
    inputs: &Bound<'py, PyTuple>,
    task: Task,
    keywords: Keywords,
) -> Option<Bound<'py, PyAny>> {
    let (py, modulus) = (inputs.py(), keywords.settings.modulus.unwrap_or(0));
    let count = task.signature.inputs?;
    let mut copies = [Vec::new(), Vec::new()];
    for (copy, input) in copies.iter_mut().zip(inputs.iter_borrowed()) {
        *copy = read::<C>(&input, modulus)?;
    }
    let inputs = copies.each_ref().map(Vec::as_slice);
    let call = task.signature.call(inputs.get(..count)?, task.parameters).ok()?;
    if task.terms.is_some_and(|terms| terms > 2 * MAX_TERMS) {
        return None;
    }
    let mut kept = Kept::<Context<C>>::take(py, keywords).ok()?;
    kept.impatience.restart();
    let outcome = call.run(&mut kept.solver, task.terms);
    if outcome.is_err() {
        kept.restore_interrupt();
    }
    kept.put_back(py, outcome.as_ref().err());
    let outcome = outcome.ok()?;
    let terms = PyArray1::from_slice(py, &outcome.terms);
    Some(match outcome.remainder {
        Some(rest) => PyTuple::new(py, [terms, PyArray1::from_slice(py, &rest)]).ok()?.into_any(),
        None => terms.into_any(),
    })
}

/// The terms of an array of their own type, of float64 or of int64, or of a list of plain numbers.
fn read<C: Plain>(input: &Bound<'_, PyAny>, modulus: u128) -> Option<Vec<C>> {
    if let Ok(list) = input.cast_exact::<PyList>() {
        let number = |item| C::from_number(&item, modulus);
        return (list.len() <= MAX_TERMS).then(|| collect(list.iter().map(number)))?;
    }
    let integers = |terms: Vec<i64>| collect(terms.iter().map(|&t| C::from_integer(t, modulus)));
    let reals = |terms: Vec<f64>| collect(terms.into_iter().map(C::from_real));
    copy(input).or_else(|| integers(copy(input)?)).or_else(|| reals(copy(input)?))
}

fn copy<T: numpy::Element>(input: &Bound<'_, PyAny>) -> Option<Vec<T>> {
    let array = input.cast_exact::<PyArray1<T>>().ok()?;
    (array.len() <= MAX_TERMS).then(|| array.to_vec().ok())?
}

/// Unlike `Iterator::collect` into an option, it allocates once.
fn collect<C>(mut terms: impl ExactSizeIterator<Item = Option<C>>) -> Option<Vec<C>> {
    let mut all = Vec::with_capacity(terms.len());
    terms.try_for_each(|term| term.map(|term| all.push(term)))?;
    Some(all)
}
