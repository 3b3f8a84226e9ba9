//! A context for one kind of coefficient, which computes with the GIL released.

use std::num::NonZeroUsize;
use std::sync::Mutex;
use std::{process, thread};

use numpy::{Complex64, Element, PyArray1, PyArrayMethods, PyReadonlyArray1};
use powser::{Backend, Coefficient, Exponent, Options, Report};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::{InputError, exception};

enum Typed {
    Real(powser::Context<f64>),
    Complex(powser::Context<Complex64>),
    Residues(powser::Context<u64>),
}

#[pyclass(module = "powser._native")]
pub struct Context {
    /// Never locked: the mutex only makes the context `Sync`. It is `None` only while dropping.
    typed: Option<Mutex<Typed>>,
    /// The process in which the context's threads live.
    process: u32,
}

#[derive(FromPyObject)]
enum Number {
    Whole(i128),
    Float(Complex64),
}

/// The arrays that `sqrtrem` makes, and the fields of the report.
type Outcome<'py> = (Vec<Bound<'py, PyAny>>, Bound<'py, PyDict>);

struct Call<'a, 'py> {
    operation: &'a str,
    inputs: &'a [Bound<'py, PyAny>],
    out: &'a Bound<'py, PyAny>,
    exponent: Exponent,
    tolerance: f64,
}

#[pymethods]
impl Context {
    #[new]
    fn new(
        is_complex: bool,
        modulus: Option<u64>,
        backend: &str,
        threads: Option<usize>,
    ) -> PyResult<Self> {
        let backend = backend.parse::<Backend>().map_err(|e| InputError::new_err(e.to_string()))?;
        // An explicit count keeps out of rayon's global pool, which a fork would leave dead.
        let cores = || thread::available_parallelism().map_or(1, NonZeroUsize::get);
        let options = Options::default().with_threads(threads.unwrap_or_else(cores));
        let typed = match modulus {
            Some(modulus) => powser::Context::modular(modulus)
                .and_then(|context| configure(context, backend, options))
                .map(Typed::Residues),
            None if is_complex => {
                configure(powser::Context::new(), backend, options).map(Typed::Complex)
            }
            None => configure(powser::Context::new(), backend, options).map(Typed::Real),
        };
        Ok(Self { typed: Some(Mutex::new(typed.map_err(exception)?)), process: process::id() })
    }

    /// Takes contiguous arrays of the context's dtype, and fills `out` unless it is `sqrtrem`.
    fn run<'py>(
        &mut self,
        py: Python<'py>,
        operation: &str,
        inputs: Vec<Bound<'py, PyAny>>,
        out: &Bound<'py, PyAny>,
        exponent: Number,
        tolerance: f64,
    ) -> PyResult<Outcome<'py>> {
        let exponent = match exponent {
            Number::Whole(value) => Exponent::try_from(value).map_err(exception)?,
            Number::Float(value) => value.into(),
        };
        let call = Call { operation, inputs: &inputs, out, exponent, tolerance };
        match self.typed()? {
            Typed::Real(context) => call.run(py, context),
            Typed::Complex(context) => call.run(py, context),
            Typed::Residues(context) => call.run(py, context),
        }
    }

    fn memory_bytes(&mut self) -> PyResult<usize> {
        Ok(match self.typed()? {
            Typed::Real(context) => context.memory_bytes(),
            Typed::Complex(context) => context.memory_bytes(),
            Typed::Residues(context) => context.memory_bytes(),
        })
    }
}

impl Context {
    fn typed(&mut self) -> PyResult<&mut Typed> {
        let typed = self.typed.as_mut().and_then(|typed| typed.get_mut().ok());
        typed.ok_or_else(|| InputError::new_err("the context can no longer be used"))
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        // After a fork the pool's threads are gone, but may have left its locks held.
        if self.process != process::id() {
            std::mem::forget(self.typed.take());
        }
    }
}

fn configure<C: Coefficient>(
    context: powser::Context<C>,
    backend: Backend,
    options: Options,
) -> Result<powser::Context<C>, powser::Error> {
    let mut context = context.with_backend(backend)?;
    context.set_options(options)?;
    Ok(context)
}

impl<'py> Call<'_, 'py> {
    fn run<C: Coefficient + Element>(
        &self,
        py: Python<'py>,
        context: &mut powser::Context<C>,
    ) -> PyResult<Outcome<'py>> {
        let Self { operation, exponent, tolerance, .. } = *self;
        context.set_options(context.options().with_tolerance(tolerance)).map_err(exception)?;
        let borrow = |input: &Bound<'py, PyAny>| input.extract::<PyReadonlyArray1<C>>();
        let arrays = self.inputs.iter().map(borrow).collect::<Result<Vec<_>, _>>()?;
        let inputs = arrays.iter().map(|array| array.as_slice()).collect::<Result<Vec<_>, _>>()?;
        let mut out = self.out.cast::<PyArray1<C>>()?.try_readwrite()?;
        let out = out.as_slice_mut()?;
        let (results, report) =
            py.detach(|| compute(context, operation, &inputs, out, exponent))?;
        let results = results.into_iter().map(|values| PyArray1::from_vec(py, values).into_any());
        Ok((results.collect(), report_fields(py, &report)?))
    }
}

fn compute<C: Coefficient>(
    context: &mut powser::Context<C>,
    operation: &str,
    inputs: &[&[C]],
    out: &mut [C],
    exponent: Exponent,
) -> PyResult<(Vec<Vec<C>>, Report)> {
    if let ("sqrtrem", [f]) = (operation, inputs) {
        let (root, remainder, report) = context.sqrtrem(f).map_err(exception)?;
        return Ok((vec![root, remainder], report));
    }
    let report = match (operation, inputs) {
        ("mul", [f, g]) => context.mul(f, g, out),
        ("div", [f, g]) => context.div(f, g, out),
        ("inv", [f]) => context.inv(f, out),
        ("sqrt", [f]) => context.sqrt(f, out),
        ("rsqrt", [f]) => context.rsqrt(f, out),
        ("log", [f]) => context.log(f, out),
        ("exp", [f]) => context.exp(f, out),
        ("pow", [f]) => context.pow(f, exponent, out),
        _ => return Err(InputError::new_err(format!("no {operation} of {} inputs", inputs.len()))),
    };
    Ok((Vec::new(), report.map_err(exception)?))
}

fn report_fields<'py>(py: Python<'py>, report: &Report) -> PyResult<Bound<'py, PyDict>> {
    let fields = PyDict::new(py);
    fields.set_item("backend", report.backend)?;
    fields.set_item("algorithm", report.algorithm.name())?;
    fields.set_item("path", report.path.name())?;
    fields.set_item("blocks", report.blocks)?;
    fields.set_item("block_size", report.block_size)?;
    fields.set_item("block_transforms", report.block_transforms)?;
    fields.set_item("error_estimate", report.error_estimate)?;
    Ok(fields)
}
