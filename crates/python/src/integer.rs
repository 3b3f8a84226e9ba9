//! Huge integers, as the little-endian bytes of their magnitudes.

use powser::integer::Context;
use powser::{Error, zeros};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::arguments::Keywords;
use crate::contexts::Kept;
use crate::errors::input_error;
use crate::numbers::to_bytes;
use crate::run::compute;

const LIMB: usize = size_of::<u64>();

/// `mul`, `divrem` or `sqrtrem`, on operands of whole limbs.
#[pyfunction]
pub fn run_integer<'py>(
    py: Python<'py>,
    operation: &str,
    operands: Vec<Bound<'py, PyBytes>>,
    keywords: Keywords,
) -> PyResult<Vec<Bound<'py, PyBytes>>> {
    let operands: Vec<_> = operands.iter().map(|bytes| bytes.as_bytes()).collect();
    let results = compute(py, keywords, &[], |kept: &mut Kept<Context>| {
        let context = &mut kept.solver;
        Ok(Some(match (operation, &operands[..]) {
            ("mul", [a]) => {
                let a = limbs(a)?;
                vec![context.mul_limbs(&a, &a)?]
            }
            ("mul", [a, b]) => vec![context.mul_limbs(&limbs(a)?, &limbs(b)?)?],
            ("divrem", [a, b]) => {
                <[_; 2]>::from(context.divrem_limbs(&limbs(a)?, &limbs(b)?)?).into()
            }
            ("sqrtrem", [a]) => <[_; 2]>::from(context.sqrtrem_limbs(&limbs(a)?)?).into(),
            _ => return Ok(None),
        }))
    })?;
    let results = results.ok_or_else(|| input_error(format!("no such {operation} of integers")))?;
    results.iter().map(|limbs| to_bytes(py, limbs.iter().copied())).collect()
}

fn limbs(bytes: &[u8]) -> Result<Vec<u64>, Error> {
    let (words, _) = bytes.as_chunks::<LIMB>();
    let mut limbs = zeros(words.len())?;
    limbs.iter_mut().zip(words).for_each(|(limb, word)| *limb = u64::from_le_bytes(*word));
    Ok(limbs)
}
