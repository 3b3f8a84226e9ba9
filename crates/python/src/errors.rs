//! From the library's errors to the package's exceptions.

use std::fmt::Display;

use powser::Error;
use powser::series::{self, ErrorKind};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

pyo3::import_exception!(powser._errors, AccuracyError);
pyo3::import_exception!(powser._errors, DomainError);
pyo3::import_exception!(powser._errors, InputError);
pyo3::import_exception!(powser._errors, SizeError);

/// An error, with the row of a batch that had it.
pub struct Failure {
    pub error: Error,
    pub row: Option<usize>,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self { error, row: None }
    }
}

impl Failure {
    /// The exception, which names the row by its index in a batch of this shape.
    pub fn exception(self, py: Python<'_>, shape: &[usize]) -> PyErr {
        let Some(row) = self.row.filter(|_| !shape.is_empty()) else {
            return exception(self.error);
        };
        let stride = |axis: usize| shape[axis + 1..].iter().product::<usize>();
        let index: Vec<_> = (0..shape.len()).map(|axis| row / stride(axis) % shape[axis]).collect();
        let name = index.iter().map(usize::to_string).collect::<Vec<_>>().join(", ");
        let name = if index.len() > 1 { format!("({name})") } else { name };
        let raised = with_message(&self.error, format!("row {name}: {}", self.error));
        let marked = PyTuple::new(py, index).and_then(|row| raised.value(py).setattr("row", row));
        marked.err().unwrap_or(raised)
    }
}

pub fn input_error(cause: impl Display) -> PyErr {
    InputError::new_err(cause.to_string())
}

/// Makes Python's own `MemoryError` one of ours.
pub fn as_size_error(py: Python<'_>, error: PyErr) -> PyErr {
    if !error.is_instance_of::<PyMemoryError>(py) {
        return error;
    }
    let ours = py.import("powser._errors").and_then(|it| it.call_method1("size_error", (&error,)));
    ours.map_or(error, PyErr::from_value)
}

pub fn exception(error: Error) -> PyErr {
    with_message(&error, error.to_string())
}

pub fn formula_exception(py: Python<'_>, error: &series::Error) -> PyErr {
    let message = error.to_string();
    let raised = match error.kind() {
        ErrorKind::Arithmetic(cause) => with_message(cause, message),
        ErrorKind::Syntax { .. }
        | ErrorKind::TextTooLong
        | ErrorKind::TooDeep
        | ErrorKind::EquationCount { .. }
        | ErrorKind::Unbound
        | ErrorKind::NotReal
        | ErrorKind::InvalidDigits => InputError::new_err(message),
        _ => DomainError::new_err(message),
    };
    let mark = || {
        let value = raised.value(py);
        // A cause that lies in a part counts that part's terms, and not those asked for.
        if error.terms().is_some() || !error.part().is_empty() && value.hasattr("terms")? {
            let least = raised.is_instance_of::<AccuracyError>(py).then_some(0);
            value.setattr("terms", error.terms().or(least))?;
        }
        value.setattr("column", error.column())
    };
    mark().err().unwrap_or(raised)
}

fn with_message(error: &Error, message: String) -> PyErr {
    match *error {
        Error::Inaccurate { terms, .. }
        | Error::Overflow { index: terms, .. }
        | Error::ExceedsI64 { index: terms, .. } => AccuracyError::new_err((message, terms)),
        Error::NonUnitIndex { index: terms, .. } | Error::NotIntegral { index: terms, .. } => {
            DomainError::new_err((message, terms))
        }
        Error::TooLong { .. } | Error::OutOfMemory { .. } => SizeError::new_err(message),
        Error::NotFinite { .. }
        | Error::InvalidExponent { .. }
        | Error::InvalidModulus { .. }
        | Error::ModulusTooLarge { .. }
        | Error::InvalidMemoryLimit
        | Error::UnreadableStream { .. }
        | Error::WrongWidth { .. }
        | Error::TooLargeToStream { .. }
        | Error::InvalidTolerance { .. }
        | Error::InvalidThreads { .. }
        | Error::WrongBackend { .. } => InputError::new_err(message),
        _ => DomainError::new_err(message),
    }
}
