//! Checking the answers that were timed.

use anyhow::{Result, bail, ensure};
use powser::algos::Operation;
use powser::transform::Ring;

use crate::call::{Call, POW_EXPONENT};
use crate::domain::Domain;

/// The float error allowed, relative to the norms involved.
const TOLERANCE: f64 = 1e-10;

/// Below this, floats have lost digits to underflow.
const SMALLEST_SCALE: f64 = 1e-280;

fn allowance<D: Domain>(scale: f64) -> f64 {
    if D::EXACT { 0.0 } else { TOLERANCE * scale.max(SMALLEST_SCALE) }
}

/// Fails unless two answers are equal: exactly, or for floats to rounding.
pub fn agree<D: Domain>(ours: &[D::Term], theirs: &[D::Term], peer: &str) -> Result<()> {
    ensure!(ours.len() == theirs.len(), "{peer} gave {} terms, not {}", theirs.len(), ours.len());
    let ring = D::ring();
    let allowed = allowance::<D>(largest::<D>(ours));
    for (k, (&a, &b)) in ours.iter().zip(theirs).enumerate() {
        let close = D::magnitude(ring.sub(a, b)) <= allowed;
        ensure!(close, "term {k} is {a:?} by powser and {b:?} by {peer}");
    }
    Ok(())
}

fn largest<D: Domain>(terms: &[D::Term]) -> f64 {
    terms.iter().map(|&term| D::magnitude(term)).fold(0.0, f64::max)
}

/// The Euclidean norm, also where the squares would underflow.
fn norm<D: Domain>(terms: &[D::Term]) -> f64 {
    let unit = largest::<D>(terms).max(SMALLEST_SCALE);
    unit * terms.iter().map(|&term| (D::magnitude(term) / unit).powi(2)).sum::<f64>().sqrt()
}

/// Term `k` of a b by its definition, and a bound on the terms up to it.
fn product_term<D: Domain>(a: &[D::Term], b: &[D::Term], k: usize) -> (D::Term, f64) {
    let ring = D::ring();
    let (a, b) = (&a[..a.len().min(k + 1)], &b[..b.len().min(k + 1)]);
    let products = (k + 1 - b.len()..a.len()).map(|i| ring.mul(a[i], b[k - i]));
    let sum = products.fold(ring.zero(), |sum, product| ring.add(sum, product));
    (sum, if D::EXACT { 0.0 } else { norm::<D>(a) * norm::<D>(b) })
}

/// Fails unless the latest answer meets its defining identity at a few indices, the last included.
/// The sums are taken directly, so no transform checks itself.
pub fn verify<D: Domain>(call: &Call<D>) -> Result<()> {
    let (ring, n, out) = (D::ring(), call.terms(), &call.out[..]);
    let (f, g) = call.operands.heads(n);
    let one = &[ring.one()][..];
    // x d/dx, times a whole number.
    let derivative = |series: &[D::Term], factor: i64| -> Vec<D::Term> {
        let size = |k: usize| ring.integer(k as u64 * factor.unsigned_abs());
        let weight = |k| if factor < 0 { ring.neg(size(k)) } else { size(k) };
        series.iter().enumerate().map(|(k, &term)| ring.mul(weight(k), term)).collect()
    };
    let reversed = |series: &[D::Term]| series.iter().rev().copied().collect::<Vec<_>>();
    let equal = |[a, b]: [&[D::Term]; 2], [c, d]: [&[D::Term]; 2]| {
        for k in [0, 1.min(n - 1), n / 3, n - 1, out.len() - 1] {
            let (left, right) = (product_term::<D>(a, b, k), product_term::<D>(c, d, k));
            let scale = left.1.max(right.1);
            let close = D::magnitude(ring.sub(left.0, right.0)) <= allowance::<D>(scale);
            ensure!(close, "{} of {n} terms is wrong at or before term {k}", call.name());
        }
        Ok(())
    };
    match call.operands.operation {
        Operation::Mul => equal([f, g], [out, one]),
        Operation::Div => equal([f, out], [g, one]),
        Operation::Inv => equal([f, out], [one, one]),
        Operation::Sqrt => equal([out, out], [f, one]),
        Operation::Sqrtrem => {
            equal([&reversed(out), &reversed(out)], [&reversed(&call.operands.f), one])
        }
        Operation::Log => equal([f, &derivative(out, 1)], [&derivative(f, 1), one]),
        Operation::Exp => equal([out, &derivative(f, 1)], [&derivative(out, 1), one]),
        Operation::Rsqrt => equal([f, &derivative(out, -2)], [out, &derivative(f, 1)]),
        Operation::Pow => equal([f, &derivative(out, 1)], [out, &derivative(f, POW_EXPONENT)]),
        other => bail!("{other} has no identity to check"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Complex, ManyPrimes, Real};

    fn passes_until_spoilt<D: Domain>() {
        use Operation::*;
        for operation in [Mul, Div, Inv, Sqrt, Rsqrt, Sqrtrem, Log, Exp, Pow] {
            let mut call = Call::<D>::easy(operation, 100);
            call.run().unwrap();
            verify(&call).unwrap();
            let right = call.out.clone();
            agree::<D>(&right, &call.out, "itself").unwrap();
            call.out[33] = D::ring().add(right[33], D::ring().one());
            assert!(verify(&call).is_err(), "{}", call.name());
            assert!(agree::<D>(&right, &call.out, "a spoilt copy").is_err());
        }
    }

    #[test]
    fn right_answers_pass_and_one_wrong_term_fails() {
        passes_until_spoilt::<Real>();
        passes_until_spoilt::<Complex>();
        passes_until_spoilt::<ManyPrimes>();
    }

    #[test]
    fn a_norm_survives_squares_that_underflow() {
        let norm = norm::<Real>(&[3e-200, -4e-200]);
        approx::assert_relative_eq!(norm, 5e-200, epsilon = 0.0, max_relative = 1e-15);
    }

    #[test]
    fn nan_agrees_with_nothing() {
        assert!(agree::<Real>(&[1.0], &[f64::NAN], "a peer").is_err());
    }
}
