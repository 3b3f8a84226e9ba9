//! The promise: a result's estimated prefix error is within the tolerance, or the call fails.

use algos::{Algorithm, Method, Operation};

use super::fast::{self, Fast};
use super::scalar::Scalar;
use super::stable::{self, Verdict};
use super::{ROUNDING, norms, require_finite};
use crate::coefficient::AnyEngine;
use crate::float::request::Request;
use crate::{Error, Exponent, Report, zeros};

/// The fast path's result stands if its estimate is within this.
const AIM: f64 = 1e-11;

/// The aim where a better result is cheap.
const CLOSE_AIM: f64 = 1e-13;

/// How far the tolerance must be above an estimate from norms, which can fall short of the truth.
const MARGIN: f64 = 100.0;

/// Inputs with no more non-zero terms take the direct recurrence.
pub(super) const SPARSE_TERMS: usize = 32;

pub(super) struct Solver<'a, C: Scalar> {
    pub engine: &'a mut AnyEngine<C>,
    pub tolerance: f64,
}

impl<C: Scalar> Solver<'_, C> {
    /// Fills `out`, which is not empty, for a request whose leading zeros are stripped.
    #[inline]
    pub(super) fn solve(
        &mut self,
        request: Request<'_, C>,
        method: Method,
        out: &mut [C],
    ) -> Result<Report, Error> {
        let request = request.truncated(out.len());
        if self.tolerance == f64::INFINITY {
            require_finite(request)?;
            let request = if method == Method::AUTO { simplest_form(request) } else { request };
            let fast = fast::run(self.engine, request, method, None, out)?;
            fast.finish(self.engine, out);
            Ok(Report::new(fast.run, None))
        } else if method == Method::AUTO {
            self.best(simplest_form(request), out)
        } else {
            self.forced(request, method, out)
                .map_err(|error| self.confirm(error, request, method, out))
        }
    }

    pub(super) fn aim(&self) -> f64 {
        AIM.min(self.tolerance / MARGIN)
    }

    #[inline]
    fn best(&mut self, request: Request<'_, C>, out: &mut [C]) -> Result<Report, Error> {
        let n = out.len();
        let (method, aim) = match (request.operation, is_sparse(request, n)) {
            (Operation::Mul, _) | (_, false) => (Method::AUTO, self.aim()),
            (Operation::Inv | Operation::Div, true) => {
                (Algorithm::Schoolbook.into(), self.aim().min(CLOSE_AIM))
            }
            (_, true) => return self.stable(request, out),
        };
        let fast = fast::run(self.engine, request, method, Some(aim), out)?;

        // The noise is the same in every term. Keep those from the first that stands well above it,
        // and compute the ones before again, from shorter inputs.
        let exact = fast.exact_terms();
        let standing = |aim: f64, within: usize| {
            norms::first_reaching(&out[exact..n.min(exact + within + 1)], fast.noise / aim)
                .map(|k| k + exact)
        };
        let close =
            (request.operation == Operation::Mul).then(|| standing(aim.min(CLOSE_AIM), n / 16));
        let usable = fast.noise.is_finite() && fast.bias <= aim;
        let Some(first) = close
            .flatten()
            .or_else(|| standing(aim, n / 2))
            .filter(|&k| usable && (k == exact || k <= n / 2))
        else {
            return self.stable(request, out);
        };
        let mut estimate = estimate(&fast, out[first]);
        fast.finish(self.engine, out);
        if first > exact {
            let prefix = self.best(request.truncated(first), &mut out[..first])?;
            estimate = estimate.max(prefix.error_estimate.unwrap_or_default());
        }
        require_in_range(&fast, out)?;
        Ok(Report::new(fast.run, Some(estimate)))
    }

    fn stable(&mut self, request: Request<'_, C>, out: &mut [C]) -> Result<Report, Error> {
        require_finite(request)?;
        let (report, verdict) =
            stable::solve(self.engine.transform(), request, self.tolerance, out)?;
        Ok(Report { error_estimate: Some(verdict.accept()?), ..report })
    }

    /// Runs the algorithm asked for. Unless its norms clear it, its error is then measured.
    fn forced(
        &mut self,
        request: Request<'_, C>,
        method: Method,
        out: &mut [C],
    ) -> Result<Report, Error> {
        require_finite(request)?;
        let fast = fast::run(self.engine, request, method, Some(self.aim()), out)?;
        let first = out.get(fast.exact_terms()).copied().unwrap_or(C::from(1.0));
        let mut estimate = estimate(&fast, first);
        fast.finish(self.engine, out);
        // The norms do not describe the recurrences that sparse inputs get.
        if estimate <= self.aim() && !is_sparse(request, out.len()) {
            require_in_range(&fast, out)?;
        } else {
            estimate = self.measure(request, out)?.accept()?;
        }
        Ok(Report::new(fast.run, Some(estimate)))
    }

    /// A forced algorithm cuts fewer terms into other blocks, so the count in a refusal is tried out.
    fn confirm(
        &mut self,
        refusal: Error,
        request: Request<'_, C>,
        method: Method,
        out: &mut [C],
    ) -> Error {
        let Error::Inaccurate { estimate, tolerance, mut terms } = refusal else { return refusal };
        while terms > 0 {
            match self.forced(request.truncated(terms), method, &mut out[..terms]) {
                Err(Error::Inaccurate { terms: fewer, .. }) => {
                    terms = fewer.min(terms - terms.div_ceil(4))
                }
                _ => break,
            }
        }
        Error::Inaccurate { estimate, tolerance, terms }
    }

    /// Compares a result with the stable path's.
    fn measure(&mut self, request: Request<'_, C>, result: &[C]) -> Result<Verdict, Error> {
        let mut reference = zeros(result.len())?;
        let request = simplest_form(request);
        let (_, own) =
            stable::solve(self.engine.transform(), request, self.tolerance, &mut reference)?;
        Ok(own.vouch(&reference, result))
    }
}

/// The prefix error of a fast result, from a term of size `first` on.
#[inline]
fn estimate<C: Scalar>(fast: &Fast, first: C) -> f64 {
    fast.noise / first.magnitude().max(f64::MIN_POSITIVE) + fast.bias + ROUNDING
}

/// Finite noise means finite terms, until they get their units back.
#[inline]
fn require_in_range<C: Scalar>(fast: &Fast, out: &[C]) -> Result<(), Error> {
    match (fast.exponent > 0).then(|| norms::first_not_finite(out)).flatten() {
        Some(index) => Err(Error::Overflow { index }),
        None => Ok(()),
    }
}

/// Whether the direct recurrence for `n` terms has few weights, and skips most of its work.
#[inline]
pub(super) fn is_sparse<C: Scalar>(request: Request<'_, C>, n: usize) -> bool {
    let weights = if request.operation == Operation::Div { request.g } else { request.f };
    request.operation != Operation::Mul
        && n > SPARSE_TERMS
        && norms::has_at_most(weights, SPARSE_TERMS.min(n / 2))
}

/// The powers that have operations of their own.
#[inline]
fn simplest_form<C: Scalar>(request: Request<'_, C>) -> Request<'_, C> {
    if request.operation != Operation::Pow {
        return request;
    }
    let own = [(-1.0, Operation::Inv), (0.5, Operation::Sqrt), (-0.5, Operation::Rsqrt)];
    match own.into_iter().find(|&(exponent, _)| request.exponent == Exponent::from(exponent)) {
        Some((_, operation)) => Request::new(operation, request.f, &[]),
        None if request.exponent.integer == Some(2) => {
            Request::new(Operation::Mul, request.f, request.f)
        }
        None => request,
    }
}
