//! A stream of any kind of coefficient.

use std::sync::{Mutex, PoisonError};

use numpy::{Complex64, PyArray1, PyArrayMethods, PyReadonlyArray1};
use powser::Error;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::errors::exception;
use crate::plain::Plain;
use crate::run::empty;

/// The inputs taken between two looks for Ctrl-C.
const STRETCH: usize = 1 << 14;

/// What a stream does, whatever its coefficients.
trait AnyStream: Send {
    fn push<'py>(
        &mut self,
        x: &Bound<'py, PyAny>,
        modulus: u128,
    ) -> PyResult<Option<Bound<'py, PyAny>>>;
    fn extend<'py>(&mut self, xs: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>>;
    fn len(&self) -> usize;
}

impl<C: Plain + for<'py> IntoPyObject<'py>> AnyStream for powser::Stream<C> {
    fn push<'py>(
        &mut self,
        x: &Bound<'py, PyAny>,
        modulus: u128,
    ) -> PyResult<Option<Bound<'py, PyAny>>> {
        let Some(plain) = C::from_number(x, modulus) else { return Ok(None) };
        self.push(plain).map_err(exception)?.into_bound_py_any(x.py()).map(Some)
    }

    fn extend<'py>(&mut self, xs: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let (py, xs) = (xs.py(), xs.extract::<PyReadonlyArray1<C>>()?);
        let xs = xs.as_slice()?;
        self.check(xs).map_err(exception)?;
        let array = empty::<C>(py, &[], xs.len())?;
        let mut out = array.try_readwrite()?;
        for (xs, out) in xs.chunks(STRETCH).zip(out.as_slice_mut()?.chunks_mut(STRETCH)) {
            py.check_signals()?;
            out.copy_from_slice(&py.detach(|| self.extend(xs)).map_err(exception)?);
        }
        Ok(array.into_any())
    }

    fn len(&self) -> usize {
        self.len()
    }
}

#[pyclass(module = "powser._native")]
pub struct Stream {
    /// Never locked: the mutex only makes the stream `Sync`.
    stream: Mutex<Box<dyn AnyStream>>,
    modulus: u128,
}

#[pymethods]
impl Stream {
    /// Takes a contiguous kernel, whose dtype is that of every later array.
    #[new]
    fn new(kernel: &Bound<'_, PyAny>, modulus: Option<u128>) -> PyResult<Self> {
        let stream = match modulus {
            Some(modulus) => open(kernel, |kernel| powser::Stream::modular_wide(kernel, modulus)),
            None if kernel.is_instance_of::<PyArray1<f64>>() => {
                open::<f64>(kernel, powser::Stream::new)
            }
            None => open::<Complex64>(kernel, powser::Stream::new),
        };
        Ok(Self { stream: Mutex::new(stream?), modulus: modulus.unwrap_or(0) })
    }

    /// Gives `None`, and takes nothing, unless `x` is a plain number.
    fn push<'py>(&mut self, x: &Bound<'py, PyAny>) -> PyResult<Option<Bound<'py, PyAny>>> {
        let modulus = self.modulus;
        self.stream().push(x, modulus)
    }

    fn extend<'py>(&mut self, xs: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        self.stream().extend(xs)
    }

    fn __len__(&mut self) -> usize {
        self.stream().len()
    }
}

impl Stream {
    fn stream(&mut self) -> &mut dyn AnyStream {
        self.stream.get_mut().unwrap_or_else(PoisonError::into_inner).as_mut()
    }
}

fn open<C: Plain + for<'py> IntoPyObject<'py>>(
    kernel: &Bound<'_, PyAny>,
    make: impl FnOnce(&[C]) -> Result<powser::Stream<C>, Error> + Send,
) -> PyResult<Box<dyn AnyStream>> {
    let (py, kernel) = (kernel.py(), kernel.extract::<PyReadonlyArray1<C>>()?);
    let kernel = kernel.as_slice()?;
    Ok(Box::new(py.detach(|| make(kernel)).map_err(exception)?))
}
