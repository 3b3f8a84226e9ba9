//! `powser._native`: the library's operations by name, for the Python package that wraps them.
//!
//! The package converts the arguments. This part keeps the contexts, and computes without the GIL.

#![forbid(unsafe_code)]

mod arguments;
mod contexts;
mod digits;
mod errors;
mod exact;
mod expand;
mod formula;
mod integer;
mod numbers;
mod operations;
mod plain;
mod rows;
mod run;
mod signals;
mod stream;

#[pyo3::pymodule]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        contexts::{cache_bytes, clear_cache},
        digits::run_digits,
        exact::{run_exact, run_rational},
        expand::{expand, expand_plainly, valuation},
        formula::Formula,
        integer::run_integer,
        numbers::find_rounded,
        operations::Operation,
        plain::call,
        run::run,
        stream::Stream,
    };

    #[pymodule_export]
    const MAX_LEN: usize = powser::MAX_LEN;

    #[pymodule_export]
    const MAX_THREADS: usize = powser::host::MAX_THREADS;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_init]
    fn add_lists(module: &Bound<'_, PyModule>) -> PyResult<()> {
        module.add("FUNCTIONS", crate::formula::functions())?;
        module.add("OPERATIONS", Operation::all())
    }
}
