//! A stream of any kind of coefficient, of single values or of vectors.

use std::sync::{Mutex, PoisonError};

use numpy::{Complex64, PyArray1, PyArrayMethods, PyReadonlyArray1};
use powser::{Error, VectorStream};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::errors::{as_size_error, exception};
use crate::plain::Plain;
use crate::run::empty;

/// The values taken between two looks for Ctrl-C.
const STRETCH: usize = 1 << 14;

type Object<'py> = Bound<'py, PyAny>;

/// What a stream does, whatever its coefficients.
trait AnyStream: Send {
    fn push<'py>(&mut self, x: &Object<'py>, modulus: u128) -> PyResult<Option<Object<'py>>>;
    fn extend<'py>(&mut self, xs: &Object<'py>) -> PyResult<Object<'py>>;
    fn kernels<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>>;
    fn len(&self) -> usize;
    fn try_clone(&self) -> Opened;
    fn to_bytes(&self) -> Result<Vec<u8>, Error>;
}

type Opened = Result<Box<dyn AnyStream>, Error>;

enum Either<C: Plain> {
    Scalars(powser::Stream<C>),
    Vectors(VectorStream<C>),
}
use Either::{Scalars, Vectors};

fn boxed<C: Plain + for<'py> IntoPyObject<'py>>(stream: Either<C>) -> Box<dyn AnyStream> {
    Box::new(stream)
}

impl<C: Plain + for<'py> IntoPyObject<'py>> AnyStream for Either<C> {
    fn push<'py>(&mut self, x: &Object<'py>, modulus: u128) -> PyResult<Option<Object<'py>>> {
        let Scalars(stream) = self else { return Ok(None) };
        let Some(plain) = C::from_number(x, modulus) else { return Ok(None) };
        stream.push(plain).map_err(exception)?.into_bound_py_any(x.py()).map(Some)
    }

    fn extend<'py>(&mut self, xs: &Object<'py>) -> PyResult<Object<'py>> {
        let (py, xs) = (xs.py(), xs.extract::<PyReadonlyArray1<C>>()?);
        let xs = xs.as_slice()?;
        let stretch = match self {
            Scalars(stream) => stream.check(xs).map(|()| STRETCH),
            Vectors(stream) => match STRETCH.next_multiple_of(stream.width()) {
                stretch if xs.len() <= stretch => Ok(stretch),
                stretch => stream.prepare(xs).map(|()| stretch),
            },
        };
        let (stretch, array) = (stretch.map_err(exception)?, empty::<C>(py, &[], xs.len())?);
        let mut out = array.try_readwrite()?;
        for (xs, out) in xs.chunks(stretch).zip(out.as_slice_mut()?.chunks_mut(stretch)) {
            py.check_signals()?;
            let pushed = py.detach(|| match self {
                Scalars(stream) => stream.extend(xs).map(|terms| out.copy_from_slice(&terms)),
                Vectors(stream) => stream.extend_into(xs, out),
            });
            pushed.map_err(exception)?;
        }
        Ok(array.into_any())
    }

    fn kernels<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let terms = match self {
            Scalars(stream) => stream.kernel(),
            Vectors(stream) => stream.kernels().0,
        };
        let array = empty::<C>(py, &[], terms.len())?;
        array.try_readwrite()?.as_slice_mut()?.copy_from_slice(terms);
        Ok(array.into_any())
    }

    fn len(&self) -> usize {
        match self {
            Scalars(stream) => stream.len(),
            Vectors(stream) => stream.len(),
        }
    }

    fn try_clone(&self) -> Opened {
        Ok(boxed(match self {
            Scalars(stream) => Scalars(stream.try_clone()?),
            Vectors(stream) => Vectors(stream.try_clone()?),
        }))
    }

    fn to_bytes(&self) -> Result<Vec<u8>, Error> {
        match self {
            Scalars(stream) => stream.to_bytes(),
            Vectors(stream) => stream.to_bytes(),
        }
    }
}

#[pyclass(module = "powser._native")]
pub struct Stream {
    /// Never locked: the mutex only makes the stream `Sync`.
    stream: Mutex<Box<dyn AnyStream>>,
    modulus: Option<u128>,
}

#[pymethods]
impl Stream {
    /// Takes `count` kernels end to end, whose dtype is that of every later array. Without a width
    /// there is one, and the stream takes single values.
    #[new]
    fn new(
        kernels: &Object<'_>,
        count: usize,
        width: Option<usize>,
        modulus: Option<u128>,
    ) -> PyResult<Self> {
        let stream = match modulus {
            Some(modulus) => open(kernels, count, |kernels| match width {
                None => powser::Stream::modular_wide(kernels[0], modulus).map(Scalars),
                Some(width) => VectorStream::modular(kernels, width, modulus).map(Vectors),
            }),
            None if kernels.is_instance_of::<PyArray1<f64>>() => {
                open(kernels, count, |kernels| floats::<f64>(kernels, width))
            }
            None => open(kernels, count, |kernels| floats::<Complex64>(kernels, width)),
        };
        Ok(Self { stream: Mutex::new(stream?), modulus })
    }

    #[staticmethod]
    fn from_bytes(
        py: Python<'_>,
        saved: &[u8],
        of_vectors: bool,
        is_complex: bool,
        modulus: Option<u128>,
    ) -> PyResult<Self> {
        let stream = py.detach(|| match (modulus, of_vectors) {
            (Some(_), false) => powser::Stream::modular_from_bytes(saved).map(Scalars).map(boxed),
            (Some(_), true) => VectorStream::modular_from_bytes(saved).map(Vectors).map(boxed),
            (None, _) if is_complex => saved_floats::<Complex64>(saved, of_vectors).map(boxed),
            (None, _) => saved_floats::<f64>(saved, of_vectors).map(boxed),
        });
        Ok(Self { stream: Mutex::new(stream.map_err(exception)?), modulus })
    }

    /// Gives `None`, and takes nothing, unless `x` is a plain number and the stream takes those.
    fn push<'py>(&mut self, x: &Object<'py>) -> PyResult<Option<Object<'py>>> {
        let modulus = self.modulus.unwrap_or(0);
        self.stream().push(x, modulus)
    }

    /// Takes a flat array of whole steps.
    fn extend<'py>(&mut self, xs: &Object<'py>) -> PyResult<Object<'py>> {
        self.stream().extend(xs)
    }

    /// A flat array of the kernels' terms, lag by lag.
    fn kernels<'py>(&mut self, py: Python<'py>) -> PyResult<Object<'py>> {
        self.stream().kernels(py)
    }

    fn copy(&mut self, py: Python<'_>) -> PyResult<Self> {
        let stream = py.detach(|| self.stream().try_clone()).map_err(exception)?;
        Ok(Self { stream: Mutex::new(stream), modulus: self.modulus })
    }

    #[pyo3(name = "to_bytes")]
    fn save<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let saved = py.detach(|| self.stream().to_bytes()).map_err(exception)?;
        let fill = |bytes: &mut [u8]| {
            bytes.copy_from_slice(&saved);
            Ok(())
        };
        PyBytes::new_with(py, saved.len(), fill).map_err(|error| as_size_error(py, error))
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

fn floats<C: Plain + powser::Float>(
    kernels: &[&[C]],
    width: Option<usize>,
) -> Result<Either<C>, Error> {
    match width {
        None => powser::Stream::new(kernels[0]).map(Scalars),
        Some(width) => VectorStream::new(kernels, width).map(Vectors),
    }
}

fn saved_floats<C: Plain + powser::Float>(saved: &[u8], vectors: bool) -> Result<Either<C>, Error> {
    if vectors {
        VectorStream::from_bytes(saved).map(Vectors)
    } else {
        powser::Stream::from_bytes(saved).map(Scalars)
    }
}

fn open<C: Plain + for<'py> IntoPyObject<'py>>(
    kernels: &Object<'_>,
    count: usize,
    make: impl FnOnce(&[&[C]]) -> Result<Either<C>, Error> + Send,
) -> PyResult<Box<dyn AnyStream>> {
    let (py, terms) = (kernels.py(), kernels.extract::<PyReadonlyArray1<C>>()?);
    let (terms, count) = (terms.as_slice()?, count.max(1));
    powser::host::check_memory(count.saturating_mul(size_of::<&[C]>())).map_err(exception)?;
    let lags = terms.len() / count;
    let kernels: Vec<_> = (0..count).map(|lane| &terms[lane * lags..][..lags]).collect();
    py.detach(|| make(&kernels)).map(boxed).map_err(exception)
}
