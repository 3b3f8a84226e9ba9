//! The library's list of operations, from which the package makes its functions.

use powser::front::{OPERATIONS, Signature};
use pyo3::prelude::*;

/// A row of the list.
#[pyclass(frozen, module = "powser._native")]
pub struct Operation(pub &'static Signature);

impl Operation {
    pub fn all() -> Vec<Self> {
        OPERATIONS.iter().map(Self).collect()
    }
}

#[pymethods]
impl Operation {
    #[getter]
    fn name(&self) -> &'static str {
        self.0.name()
    }

    #[getter]
    fn help(&self) -> &'static str {
        self.0.help
    }

    #[getter]
    fn rule(&self) -> &'static str {
        self.0.rule
    }

    #[getter]
    fn input_names(&self) -> Vec<&'static str> {
        self.0.input_names.to_vec()
    }

    #[getter]
    fn takes_factors(&self) -> bool {
        self.0.inputs.is_none()
    }

    #[getter]
    fn takes_exponent(&self) -> bool {
        self.0.takes_exponent
    }

    #[getter]
    fn takes_start(&self) -> bool {
        self.0.takes_start
    }

    #[getter]
    fn has_remainder(&self) -> bool {
        self.0.has_remainder
    }
}
