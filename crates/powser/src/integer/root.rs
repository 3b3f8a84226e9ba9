//! Roots of any degree.

use num_bigint::{BigInt, Sign};
use num_traits::Signed;

use super::arithmetic::{DigitEngine, copy, divrem, pow, shifted, sqrtrem};
use crate::Error;

/// The bits of a root that a double's logarithm still gives.
const SHORT: u64 = 40;

/// The integer whose power `degree` is a, if there is one: the positive one if there are two.
pub(crate) fn exact_root(
    engine: &DigitEngine,
    a: &BigInt,
    degree: u64,
) -> Result<Option<BigInt>, Error> {
    if a.sign() == Sign::Minus && degree.is_multiple_of(2) {
        return Ok(None);
    }
    if degree == 1 || a.bits() <= 1 {
        return copy(a).map(Some);
    }
    if a.bits() <= degree {
        return Ok(None);
    }
    if degree.is_multiple_of(2) {
        let (root, rest) = sqrtrem(engine, a)?;
        return if rest.bits() > 0 { Ok(None) } else { exact_root(engine, &root, degree / 2) };
    }
    let root = floor_root(engine, &copy(a)?.abs(), degree)? * a.signum();
    Ok((pow(engine, &root, degree)? == *a).then_some(root))
}

/// Newton's iteration comes down from above, from the root of the leading bits.
fn floor_root(engine: &DigitEngine, a: &BigInt, degree: u64) -> Result<BigInt, Error> {
    let bits = a.bits() / degree;
    let mut root = if bits <= SHORT {
        let dropped = a.bits().saturating_sub(63);
        let log = (u64::try_from(a >> dropped).unwrap_or(u64::MAX) as f64).log2() + dropped as f64;
        BigInt::from((log / degree as f64).exp2() as u64 + 2)
    } else {
        let leading = copy(a)? >> (bits / 2 * degree);
        shifted(floor_root(engine, &leading, degree)? + 1, bits / 2)?
    };
    loop {
        let quotient = divrem(engine, a, &pow(engine, &root, degree - 1)?)?.0;
        if quotient >= root {
            return Ok(root);
        }
        root = (root * (degree - 1) + quotient) / degree;
    }
}
