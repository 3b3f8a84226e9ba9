//! The contexts that the one-line calls borrow.

use crate::runtime::kept::with;
use crate::{Context, Error, Float};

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
