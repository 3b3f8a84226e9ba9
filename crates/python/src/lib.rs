//! `powser._native`: the library's operations by name, for the Python package that wraps them.
//!
//! The package converts the arguments. This part keeps the contexts, and computes without the GIL.

#![forbid(unsafe_code)]

mod arguments;
mod contexts;
mod errors;
mod exact;
mod integer;
mod plain;
mod rows;
mod run;
mod signals;
mod stream;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        arguments::describe,
        contexts::{cache_bytes, clear_cache},
        exact::run_exact,
        integer::run_integer,
        plain::call,
        run::run,
        stream::Stream,
    };

    #[pymodule_export]
    const MAX_LEN: usize = powser::MAX_LEN;

    #[pymodule_export]
    const MAX_THREADS: usize = powser::host::MAX_THREADS;

    #[pymodule_export]
    const VERY_LONG: usize = crate::signals::VERY_LONG;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
