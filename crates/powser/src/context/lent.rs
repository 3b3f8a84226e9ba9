//! The contexts that the one-line calls borrow.

use crate::runtime::kept::with;
use crate::{Coefficient, Context, Error, Float, Report, zeros};

/// Runs `call` in this thread's context for floats, which has the default options.
#[inline]
pub(crate) fn floats<C: Float, T>(
    call: impl FnOnce(&mut Context<C>) -> Result<T, Error>,
) -> Result<T, Error> {
    with(0, || Ok(Context::new()), Context::memory_bytes, call)
}

/// Runs `call` in this thread's context for `modulus`, which has the default options.
#[inline]
pub(crate) fn residues<T>(
    modulus: u64,
    call: impl FnOnce(&mut Context<u64>) -> Result<T, Error>,
) -> Result<T, Error> {
    with(modulus, || Context::modular(modulus), Context::memory_bytes, call)
}

/// The `n` terms that `operation` writes.
#[inline]
pub(crate) fn collect<C: Coefficient>(
    n: usize,
    operation: impl FnOnce(&mut [C]) -> Result<Report, Error>,
) -> Result<Vec<C>, Error> {
    let mut out = zeros(n)?;
    operation(&mut out)?;
    Ok(out)
}
