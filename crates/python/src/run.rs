//! The general way of a call on floats or residues.

use numpy::{Complex64, PyArray1, PyArrayDyn, PyArrayMethods, PyReadonlyArray1};
use powser::host::{check_len, check_memory};
use powser::{Context, Error, Report};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyTuple;

use crate::arguments::{Keywords, Task};
use crate::contexts::{Kept, Solver, Term};
use crate::errors::{Failure, as_size_error, exception, input_error};
use crate::rows::{Layout, Queue, Rows};
use crate::signals::interruptible;

/// The result, and then the remainder if there is one.
pub type Parts<'py> = Vec<Bound<'py, PyAny>>;

/// Takes flat, contiguous inputs of one dtype. Also gives the report's fields, if there are rows.
#[pyfunction]
pub fn run<'py>(
    py: Python<'py>,
    inputs: Vec<Bound<'py, PyAny>>,
    layout: Layout<'py>,
    task: Task,
    keywords: Keywords,
) -> PyResult<(Parts<'py>, Option<Bound<'py, PyTuple>>)> {
    let run_as = if keywords.settings.modulus.is_some() {
        run_on::<u64>
    } else if inputs.iter().any(|input| input.is_instance_of::<PyArray1<Complex64>>()) {
        run_on::<Complex64>
    } else {
        run_on::<f64>
    };
    let (parts, report) = run_as(py, &inputs, &layout, task, keywords)?;
    Ok((parts, report.map(|report| report_fields(py, report)).transpose()?))
}

pub fn run_on<'py, C: Term>(
    py: Python<'py>,
    inputs: &[Bound<'py, PyAny>],
    layout: &Layout<'py>,
    task: Task,
    keywords: Keywords,
) -> PyResult<(Parts<'py>, Option<Report>)> {
    let borrow = |input: &Bound<'py, PyAny>| input.extract::<PyReadonlyArray1<C>>();
    let arrays = inputs.iter().map(borrow).collect::<Result<Vec<_>, _>>()?;
    let inputs = arrays.iter().map(|array| array.as_slice()).collect::<Result<Vec<_>, _>>()?;
    let rows = Rows::new(layout, &inputs)?;

    let Some(len) = layout.result_len(task)? else {
        let call = task.signature.call(&inputs, task.parameters).map_err(input_error)?;
        let outcome = compute(py, keywords, &[], |kept| Ok(call.run(&mut kept.solver, None)?))?;
        let parts = [outcome.terms].into_iter().chain(outcome.remainder);
        let parts = parts.map(|terms| PyArray1::from_vec(py, terms).into_any());
        return Ok((parts.collect(), Some(outcome.report)));
    };
    let array = empty::<C>(py, &layout.shape, len)?;
    let mut out = array.try_readwrite()?;
    let queue = Queue::new(out.as_slice_mut()?, rows.count, rows.width());
    let report = compute(py, keywords, &layout.shape, |kept: &mut Kept<Context<C>>| {
        let interrupt = kept.threads.interrupt.clone();
        queue.share(kept, |context| {
            let mut series = Vec::new();
            context.sharing(rows.shared(), |context| {
                queue.drain(&interrupt, |row, out| {
                    rows.read(row, &mut series);
                    let call = task.signature.call(&series, task.parameters);
                    call.expect("the same call gave the result's length")
                        .fill(context, out)
                        .map(Some)
                })
            })
        })
    })?;
    Ok((vec![array.into_any()], report))
}

/// Runs `work` on a batch of this shape in a kept context, without the GIL, until Ctrl-C.
pub fn compute<S: Solver, T: Send>(
    py: Python<'_>,
    keywords: Keywords,
    shape: &[usize],
    work: impl FnOnce(&mut Kept<S>) -> Result<T, Failure> + Send,
) -> PyResult<T> {
    let mut kept = Kept::<S>::take(py, keywords).map_err(exception)?;
    let result = interruptible(py, |interrupt| {
        kept.set_interrupt(interrupt);
        work(&mut kept)
    });
    kept.restore_interrupt();
    let failure = result.as_ref().ok().and_then(|result| result.as_ref().err());
    kept.put_back(py, failure.map(|failure| &failure.error));
    result?.map_err(|failure| failure.exception(py, shape))
}

/// Room for a batch. Every term gets written, and zeroing would take a pass of its own.
pub fn empty<'py, T: numpy::Element + bytemuck::Pod>(
    py: Python<'py>,
    shape: &[usize],
    len: usize,
) -> PyResult<Bound<'py, PyArrayDyn<T>>> {
    let total = shape.iter().fold(len, |total, &count| total.saturating_mul(count));
    let admit = || -> Result<(), Error> {
        check_len(len)?;
        check_memory(total.saturating_mul(size_of::<T>()))
    };
    admit().map_err(exception)?;
    static NUMPY: PyOnceLock<Py<PyModule>> = PyOnceLock::new();
    let numpy = NUMPY.get_or_try_init(py, || py.import("numpy").map(Bound::unbind))?.bind(py);
    let arguments = ([shape, &[len]].concat(), T::get_dtype(py));
    let array = numpy.call_method1(intern!(py, "empty"), arguments);
    let array = array.map_err(|error| as_size_error(py, error))?.cast_into::<PyArrayDyn<T>>()?;
    powser::transform::memory::prefer_huge_pages(array.try_readwrite()?.as_slice_mut()?);
    Ok(array)
}

/// In the order of the package's `Report`.
pub fn report_fields(py: Python<'_>, report: Report) -> PyResult<Bound<'_, PyTuple>> {
    let Report { backend, algorithm, path, blocks, block_size, block_transforms, .. } = report;
    let (algorithm, path) = (algorithm.name(), path.name());
    let (prefix, termwise) = (report.error_estimate, report.termwise_estimate);
    (
        backend,
        algorithm,
        path,
        blocks,
        block_size,
        block_transforms,
        prefix,
        termwise,
        report.proved,
    )
        .into_pyobject(py)
}
