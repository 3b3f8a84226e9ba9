//! The thread's floating-point mode.

use std::hint::black_box;

use crate::Error;

/// Proof that this thread rounds floats to nearest.
#[derive(Debug)]
pub struct DefaultFloatMode(());

/// To be held around any arithmetic on floats that no context runs.
///
/// # Errors
/// [`Error::RoundingMode`] if the thread is in another mode.
#[inline]
pub fn default_float_mode() -> Result<DefaultFloatMode, Error> {
    let [one, slight] = black_box([1.0, f64::EPSILON / 8.0]);
    if one + slight == one - slight { Ok(DefaultFloatMode(())) } else { Err(Error::RoundingMode) }
}
