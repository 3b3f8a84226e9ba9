//! The way of a call on exact integers: int64 arrays, or arrays of Python ints.

use numpy::{PyArray1, PyReadonlyArray1};
use powser::exact::{Context, Integer};
use powser::host::{check_len, check_memory};
use powser::num_bigint::BigInt;
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;

use crate::arguments::{Keywords, Task};
use crate::contexts::Kept;
use crate::errors::{exception, input_error};
use crate::rows::{Layout, Queue, Rows};
use crate::run::compute;
use crate::signals::check_now_and_then;

/// A type in which results are wanted.
trait Output: Integer + Clone + Default + Send {
    fn into_array(py: Python<'_>, terms: Vec<Self>) -> PyResult<Bound<'_, PyAny>>;
}

impl Output for i64 {
    fn into_array(py: Python<'_>, terms: Vec<Self>) -> PyResult<Bound<'_, PyAny>> {
        Ok(PyArray1::from_vec(py, terms).into_any())
    }
}

impl Output for BigInt {
    fn into_array(py: Python<'_>, terms: Vec<Self>) -> PyResult<Bound<'_, PyAny>> {
        let mut objects = with_capacity(terms.len())?;
        for (index, term) in terms.into_iter().enumerate() {
            check_now_and_then(py, index)?;
            let object = match i64::try_from(&term) {
                Ok(small) => small.into_pyobject(py)?,
                Err(_) => term.into_pyobject(py)?,
            };
            objects.push(object.into_any().unbind());
        }
        Ok(PyArray1::from_vec(py, objects).into_any())
    }
}

/// Takes flat inputs of int64 or of Python ints. Gives the result, then any remainder.
#[pyfunction]
pub fn run_exact<'py>(
    inputs: Vec<Bound<'py, PyAny>>,
    layout: Layout<'py>,
    task: Task,
    keywords: Keywords,
    as_objects: bool,
    py: Python<'py>,
) -> PyResult<Vec<Bound<'py, PyAny>>> {
    let job = Job { py, layout: &layout, task, keywords, as_objects };
    let borrow = |input: &Bound<'py, PyAny>| input.extract::<PyReadonlyArray1<i64>>().ok();
    if let Some(arrays) = inputs.iter().map(borrow).collect::<Option<Vec<_>>>() {
        job.run(&arrays.iter().map(|array| array.as_slice()).collect::<Result<Vec<_>, _>>()?)
    } else {
        let inputs = inputs.iter().map(big_integers).collect::<PyResult<Vec<_>>>()?;
        job.run(&inputs.iter().map(Vec::as_slice).collect::<Vec<_>>())
    }
}

struct Job<'a, 'py> {
    py: Python<'py>,
    layout: &'a Layout<'py>,
    task: Task,
    keywords: Keywords,
    as_objects: bool,
}

impl<'py> Job<'_, 'py> {
    fn run<I: Integer + Sync>(&self, inputs: &[&[I]]) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let rows = Rows::new(self.layout, inputs)?;
        if self.as_objects { self.solve::<I, BigInt>(&rows) } else { self.solve::<I, i64>(&rows) }
    }

    fn solve<I: Integer + Sync, O: Output>(
        &self,
        rows: &Rows<'_, I>,
    ) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let Self { py, layout, task, keywords, .. } = *self;
        let Some(len) = layout.result_len(task)?.filter(|_| !layout.shape.is_empty()) else {
            let mut series = Vec::new();
            rows.read(0, &mut series);
            let call = task.signature.call(&series, task.parameters).map_err(input_error)?;
            let (terms, remainder) = compute(py, keywords, &[], |kept: &mut Kept<Context>| {
                Ok(kept.solver.run::<I, O>(call, task.terms)?)
            })?;
            return [terms].into_iter().chain(remainder).map(|t| O::into_array(py, t)).collect();
        };
        check_len(len).map_err(exception)?;
        let total = rows.count.saturating_mul(len);
        let mut out = with_capacity(total)?;
        out.resize(total, O::default());
        let queue = Queue::new(&mut out, rows.count, rows.width());
        compute(py, keywords, &layout.shape, |kept: &mut Kept<Context>| {
            let interrupt = kept.threads.interrupt.clone();
            queue.share(kept, |context| {
                let mut series = Vec::new();
                queue.drain(&interrupt, |row, out| {
                    rows.read(row, &mut series);
                    let call = task.signature.call(&series, task.parameters);
                    let call = call.expect("the same call gave the result's length");
                    out.swap_with_slice(&mut context.run::<I, O>(call, Some(len))?.0);
                    Ok(None)
                })
            })
        })?;
        let shape = [&layout.shape[..], &[len]].concat();
        Ok(vec![O::into_array(py, out)?.call_method1("reshape", (shape,))?])
    }
}

fn big_integers(input: &Bound<'_, PyAny>) -> PyResult<Vec<BigInt>> {
    let mut terms = with_capacity(input.len()?)?;
    if let Ok(array) = input.extract::<PyReadonlyArray1<i64>>() {
        terms.extend(array.as_slice()?.iter().map(|&term| BigInt::from(term)));
        return Ok(terms);
    }
    for (index, item) in input.try_iter()?.enumerate() {
        check_now_and_then(input.py(), index)?;
        terms.push(item?.extract()?);
    }
    Ok(terms)
}

fn with_capacity<T>(len: usize) -> PyResult<Vec<T>> {
    check_memory(len.saturating_mul(size_of::<T>())).map_err(exception)?;
    let mut values = Vec::new();
    values.try_reserve_exact(len).map_err(|error| PyMemoryError::new_err(error.to_string()))?;
    Ok(values)
}
