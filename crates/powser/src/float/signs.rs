//! The problems with no cancellation: those whose schoolbook formula only adds.

use super::number::simd::vectorized;
use super::number::{Norms, Scalar, norms, parts};
use crate::ops::Equation;

/// Whether every term is real, and zero or of this sign.
pub(super) fn all_have<C: Scalar>(sign: f64, terms: &[C]) -> bool {
    // A series of mixed signs mostly shows it in the first run.
    terms.chunks(norms::RUN).all(|run| {
        let (values, has_sign) = (parts(run), |part: f64| part * sign >= 0.0);
        if C::IS_COMPLEX {
            values.chunks(2).all(|parts| has_sign(parts[0]) && parts[1] == 0.0)
        } else {
            vectorized!({ values.iter().fold(true, |all, &part| all & has_sign(part)) })
        }
    })
}

/// The sign that all the non-zero terms share, if they do.
pub(super) fn shared<C: Scalar>(terms: &[C]) -> Option<f64> {
    let leading = terms.iter().find(|&&term| term != C::default());
    let sign = leading.map_or(1.0, |term| term.to_complex().re.signum());
    all_have(sign, terms).then_some(sign)
}

/// The same, with no second pass over positive terms whose `norms` are known.
#[inline]
pub(super) fn shared_given<C: Scalar>(terms: &[C], norms: Norms) -> Option<f64> {
    if C::IS_COMPLEX || norms.has_minus { shared(terms) } else { Some(1.0) }
}

/// The sign of c, if f is c - p or its negative, for non-negative p.
fn of_divisor<C: Scalar>(f: &[C]) -> Option<f64> {
    shared(&f[..1]).filter(|sign| all_have(-sign, &f[1..]))
}

/// The sign of the solution's terms after the first, if nothing cancels in them.
pub(super) fn of_solution<C: Scalar>(equation: Equation<'_, C>) -> Option<f64> {
    let positive = |sign: &f64| *sign > 0.0;
    match equation {
        Equation::Quotient { a, f } => Some(of_divisor(f)? * shared(a.unwrap_or_default())?),
        Equation::Logarithm { f } => of_divisor(f).filter(positive).map(|_| -1.0),
        Equation::Root { .. } => None,
        Equation::Exponential { f } => {
            let (constant, rest) = f.split_at(f.len().min(1));
            (shared(constant).is_some() && all_have(1.0, rest)).then_some(1.0)
        }
        Equation::Power { f, exponent } => {
            let sign = match exponent.natural() {
                Some(_) => shared(f)?,
                None => of_divisor(f).filter(|_| exponent.is_real() && exponent.value.re < 0.0)?,
            };
            let is_even = exponent.integer.map(|integer| integer % 2 == 0);
            if sign > 0.0 || is_even? { Some(1.0) } else { Some(-1.0) }
        }
    }
}

/// Whether each term of the solution is a multiple of the one before, so that nothing is added at all.
pub(super) fn is_first_order<C: Scalar>(equation: Equation<'_, C>) -> bool {
    equation.f().len() == 1 || equation.f().len() == 2 && equation.numerator().len() <= 1
}

/// By how much the weights ((e + 1) j - k) f_j of a power can be smaller than their two parts, in
/// `n` terms that only add or are of first order. They vanish where e is a natural number below k.
pub(super) fn loss_in_weights<C: Scalar>(equation: Equation<'_, C>, n: usize) -> f64 {
    let Equation::Power { exponent, .. } = equation else { return 1.0 };
    let (e, last) = (exponent.value, n as f64 - 2.0);
    (1.0 + e.norm()) / (e - e.re.round().min(last).max(0.0)).norm()
}

/// Replaces by zero the terms that noise has given the wrong sign, which only brings them closer.
pub(super) fn clamp<C: Scalar>(sign: f64, terms: &mut [C]) {
    vectorized!({
        for term in terms {
            let value = term.to_complex().re;
            *term = if value * sign <= 0.0 { 0.0 } else { value }.into();
        }
    });
}
