//! `powser._native`: the library's operations by name, for the Python package that wraps them.
//!
//! The package converts the arguments. This part keeps the contexts, and computes without the GIL.

#![forbid(unsafe_code)]

mod arguments;
mod contexts;
mod errors;
mod plain;
mod rows;
mod run;
mod signals;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        arguments::describe,
        contexts::{cache_bytes, clear_cache},
        plain::run_plain,
        run::run,
    };

    #[pymodule_export]
    const MAX_LEN: usize = powser::MAX_LEN;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
