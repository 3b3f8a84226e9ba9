//! The way of a call whose input is not rounded: on integers, on fractions, or to many digits.

use std::sync::atomic::{AtomicUsize, Ordering};

use numpy::{PyArray1, PyReadonlyArray1};
use powser::exact::Integer;
use powser::front::{Call, Number};
use powser::host::{check_len, check_memory, integer_bytes};
use powser::num_bigint::BigInt;
use powser::num_rational::BigRational;
use powser::{Backend, Error, Report};
use pyo3::prelude::*;

use crate::arguments::{Keywords, Task};
use crate::contexts::{Kept, Solver};
use crate::errors::{exception, input_error};
use crate::numbers::{
    object_array, read_integers, read_numbers, to_fraction, to_int, with_capacity,
};
use crate::rows::{Layout, Queue, Rows};
use crate::run::{Parts, compute};

/// A term costs about as much as this many doubles, in deciding how threads share the rows.
const TERM_WEIGHT: usize = 32;

/// A batch asks for memory whenever its rows have grown by this many bytes.
const STRIDE: usize = 4 << 20;

/// A term of a result.
pub trait Output: Clone + Send {
    /// With what it holds on the heap.
    fn bytes(&self) -> usize;
}

impl Output for i64 {
    fn bytes(&self) -> usize {
        size_of::<Self>()
    }
}

impl Output for BigInt {
    fn bytes(&self) -> usize {
        size_of::<Self>() + integer_bytes(self)
    }
}

impl Output for BigRational {
    fn bytes(&self) -> usize {
        self.numer().bytes() + self.denom().bytes()
    }
}

/// The terms of one row, any remainder, and a report unless they are exact.
pub type Solved<O> = (Vec<O>, Option<Vec<O>>, Option<Report>);

/// The terms of all rows, end to end.
pub type Flat<O> = std::iter::Flatten<std::vec::IntoIter<Vec<O>>>;

/// Takes flat inputs of int64 or of Python ints. Gives the result, then any remainder.
#[pyfunction]
pub fn run_exact<'py>(
    inputs: Vec<Bound<'py, PyAny>>,
    layout: Layout<'py>,
    task: Task,
    keywords: Keywords,
    as_objects: bool,
    py: Python<'py>,
) -> PyResult<Parts<'py>> {
    let job = Job { py, layout: &layout, task, keywords };
    let borrow = |input: &Bound<'py, PyAny>| input.extract::<PyReadonlyArray1<i64>>().ok();
    if let Some(arrays) = inputs.iter().map(borrow).collect::<Option<Vec<_>>>() {
        let inputs = arrays.iter().map(|array| array.as_slice()).collect::<Result<Vec<_>, _>>()?;
        job.on_integers(&inputs, as_objects)
    } else {
        let inputs = inputs.iter().map(read_integers).collect::<PyResult<Vec<_>>>()?;
        job.on_integers(&slices(&inputs), as_objects)
    }
}

/// Takes flat inputs that [`read_numbers`] reads. Gives the result, then any remainder.
#[pyfunction]
pub fn run_rational<'py>(
    py: Python<'py>,
    inputs: Vec<Bound<'py, PyAny>>,
    layout: Layout<'py>,
    task: Task,
    keywords: Keywords,
) -> PyResult<Parts<'py>> {
    let inputs = inputs.iter().map(read_numbers).collect::<PyResult<Vec<_>>>()?;
    let solve = |context: &mut powser::rational::Context, call: Call<'_, Number>, n| {
        context.run(call, n).map(|(terms, remainder)| (terms, remainder, None))
    };
    let fractions = |len, terms| object_array(py, len, terms, |term| to_fraction(py, term));
    Ok(Job { py, layout: &layout, task, keywords }.run(&slices(&inputs), solve, fractions)?.0)
}

pub fn slices<T>(inputs: &[Vec<T>]) -> Vec<&[T]> {
    inputs.iter().map(Vec::as_slice).collect()
}

/// Such work has one back end.
pub fn check_backend(keywords: Keywords) -> PyResult<()> {
    match keywords.settings.backend {
        Backend::Auto | Backend::Ntt => Ok(()),
        other => Err(input_error(format!(
            "the {other} back end does not work on exact integers, fractions or digits"
        ))),
    }
}

pub struct Job<'a, 'py> {
    pub py: Python<'py>,
    pub layout: &'a Layout<'py>,
    pub task: Task,
    pub keywords: Keywords,
}

impl<'py> Job<'_, 'py> {
    fn on_integers<I: Integer + Sync>(
        &self,
        inputs: &[&[I]],
        as_objects: bool,
    ) -> PyResult<Parts<'py>> {
        fn solve<I: Integer, O: Integer>(
            context: &mut powser::exact::Context,
            call: Call<'_, I>,
            n: Option<usize>,
        ) -> Result<Solved<O>, Error> {
            context.run(call, n).map(|(terms, remainder)| (terms, remainder, None))
        }
        let py = self.py;
        let ints = |len, terms| object_array(py, len, terms, |term| to_int(py, term));
        let words = |len, terms| {
            let mut words = with_capacity::<i64>(len)?;
            words.extend(terms);
            Ok(PyArray1::from_vec(py, words).into_any())
        };
        let done = match as_objects {
            true => self.run(inputs, solve::<I, BigInt>, ints),
            false => self.run(inputs, solve::<I, i64>, words),
        };
        Ok(done?.0)
    }

    /// Solves every row. `into_array` gets the number of terms in all, and the terms.
    pub fn run<S: Solver, I: Sync, O: Output>(
        &self,
        inputs: &[&[I]],
        solve: impl Fn(&mut S, Call<'_, I>, Option<usize>) -> Result<Solved<O>, Error> + Sync,
        into_array: impl Fn(usize, Flat<O>) -> PyResult<Bound<'py, PyAny>>,
    ) -> PyResult<(Parts<'py>, Option<Report>)> {
        let Self { py, layout, task, keywords } = *self;
        check_backend(keywords)?;
        let rows = Rows::new(layout, inputs)?;
        let Some(len) = layout.result_len(task)?.filter(|_| !layout.shape.is_empty()) else {
            let mut series = Vec::new();
            rows.read(0, &mut series);
            let call = task.signature.call(&series, task.parameters).map_err(input_error)?;
            let (terms, remainder, report) = compute(py, keywords, &[], |kept: &mut Kept<S>| {
                Ok(solve(&mut kept.solver, call, task.terms)?)
            })?;
            let array = |terms: Vec<O>| into_array(terms.len(), vec![terms].into_iter().flatten());
            let parts = [terms].into_iter().chain(remainder).map(array);
            return Ok((parts.collect::<PyResult<_>>()?, report));
        };
        let total = rows.count.saturating_mul(len);
        check_len(len).map_err(exception)?;
        check_memory(total.saturating_mul(size_of::<O>())).map_err(exception)?;
        let mut out = with_capacity(rows.count)?;
        out.resize(rows.count, Vec::new());
        let work = rows.width().max(len).saturating_mul(TERM_WEIGHT);
        let (queue, held) = (Queue::new(&mut out, rows.count, work), AtomicUsize::new(0));
        let report = compute(py, keywords, &layout.shape, |kept: &mut Kept<S>| {
            let interrupt = kept.threads.interrupt.clone();
            queue.share(kept, |context| {
                let mut series = Vec::new();
                queue.drain(&interrupt, |row, out| {
                    rows.read(row, &mut series);
                    let call = task.signature.call(&series, task.parameters);
                    let call = call.expect("the same call gave the result's length");
                    let (terms, _, report) = solve(context, call, Some(len))?;
                    add_up(&held, &terms)?;
                    out[0] = terms;
                    Ok(report)
                })
            })
        })?;
        let shape = [&layout.shape[..], &[len]].concat();
        let array = into_array(total, out.into_iter().flatten())?;
        Ok((vec![array.call_method1("reshape", (shape,))?], report))
    }
}

/// Counts a row into the bytes `held`, which must fit once more: Python's array is a copy.
fn add_up<O: Output>(held: &AtomicUsize, row: &[O]) -> Result<(), Error> {
    let bytes = row.iter().map(O::bytes).sum();
    let before = held.fetch_add(bytes, Ordering::Relaxed);
    if (before + bytes) / STRIDE > before / STRIDE { check_memory(before + bytes) } else { Ok(()) }
}
