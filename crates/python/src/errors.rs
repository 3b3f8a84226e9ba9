//! From the library's errors to the package's exceptions.

use powser::Error;
use pyo3::prelude::*;

pyo3::import_exception!(powser._errors, AccuracyError);
pyo3::import_exception!(powser._errors, DomainError);
pyo3::import_exception!(powser._errors, InputError);
pyo3::import_exception!(powser._errors, SizeError);

pub fn exception(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::Inaccurate { terms, .. } | Error::Overflow { index: terms, .. } => {
            AccuracyError::new_err((message, terms))
        }
        Error::NonUnitIndex { index: terms, .. } => DomainError::new_err((message, terms)),
        Error::TooLong { .. } | Error::OutOfMemory { .. } => SizeError::new_err(message),
        Error::NotFinite { .. }
        | Error::InvalidExponent { .. }
        | Error::InvalidModulus { .. }
        | Error::InvalidTolerance { .. }
        | Error::InvalidThreads { .. }
        | Error::WrongBackend { .. } => InputError::new_err(message),
        _ => DomainError::new_err(message),
    }
}
