//! `powser._native`: the library's contexts, for the Python package that wraps them.
//!
//! The package converts the arguments and keeps the contexts between calls.

#![forbid(unsafe_code)]

mod context;
mod errors;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::context::Context;

    #[pymodule_export]
    const MAX_LEN: usize = powser::MAX_LEN;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
