//! The square root with remainder, on floats.
//!
//! Reversed, the root is a series square root, and the remainder is the rest of f - g^2.

use algos::{Method, Operation};

use super::certify::{Solver, is_sparse};
use super::fast::Unitless;
use super::noise::{self, Gauge};
use super::norms;
use super::scalar::Scalar;
use super::scale::Scale;
use super::{ROUNDING, SMALLEST_SCALE, constant, require_finite};
use crate::coefficient::{AnyEngine, Parts};
use crate::float::request::Request;
use crate::request::even_degree;
use crate::{Error, Options, Report, zeros};

pub(crate) fn sqrtrem<C: Scalar>(
    engine: &mut AnyEngine<C>,
    options: &Options,
    f: &[C],
) -> Result<Parts<C>, Error> {
    require_finite(Request::new(Operation::Sqrtrem, f, &[]))?;
    let f = even_degree(f)?;
    let (mut root, mut remainder) = (zeros(f.len() / 2 + 1)?, zeros(f.len() / 2)?);
    let report = match f.last() {
        None => Report::trivial(),
        Some(last) if last.is_negative_real() => {
            return Err(Error::Negative { index: f.len() - 1 });
        }
        Some(_) => Solver { engine, tolerance: options.tolerance }.sqrtrem(
            f,
            options.method(),
            &mut root,
            &mut remainder,
        )?,
    };
    Ok((root, remainder, report))
}

impl<C: Scalar> Solver<'_, C> {
    fn sqrtrem(
        &mut self,
        f: &[C],
        method: Method,
        root: &mut [C],
        remainder: &mut [C],
    ) -> Result<Report, Error> {
        let (n, degree) = (root.len(), f.len() - 1);
        let scaled = Unitless::new(f, f[degree].magnitude())?;
        let run = self.engine.sqrtrem(
            &scaled.terms,
            constant::sqrt(scaled.terms[degree]),
            method,
            root,
            remainder,
        )?;
        let checked = self.tolerance.is_finite();
        let mut estimate = f64::INFINITY;
        if checked {
            root.reverse();
            let aim = Some(self.aim());
            let noise = Gauge { engine: self.engine, aim }.root(run, root)?;
            let norm = norms::l2(root, 1.0);
            let in_remainder = 2.0 * noise * norm + noise::product(norm, norm);
            let relative_to =
                |scale: f64| noise / root[0].magnitude() + in_remainder / scale + ROUNDING;
            // The leading term is often scale enough, which saves looking for the largest.
            estimate = relative_to(scaled.terms[degree].magnitude());
            if estimate > self.aim() {
                estimate = relative_to(norms::largest(&scaled.terms));
            }
            root.reverse();
        }
        if scaled.exponent != 0 {
            Scale::new(scaled.exponent / 2).apply_to(root);
            Scale::new(scaled.exponent).apply_to(remainder);
        }
        if !checked {
            return Ok(Report::new(run, None));
        }

        // Finite noise means finite terms, until they get their units back.
        let in_range = || norms::largest(root).is_finite() && norms::largest(remainder).is_finite();
        let dense = !is_sparse(Request::new(Operation::Sqrt, &f[n - 1..], &[]), n);
        if estimate <= self.aim() && dense && (scaled.exponent <= 0 || in_range()) {
            return Ok(Report::new(run, Some(estimate)));
        }

        // The stable path gives the root and then the remainder, both from the top down.
        let mut reversed = zeros(f.len())?;
        reversed.iter_mut().zip(f.iter().rev()).for_each(|(term, &from)| *term = from);
        let request = Request::new(Operation::Sqrtrem, &reversed, &[]);
        let mut both = zeros(f.len())?;
        let (report, mut verdict) =
            super::stable::solve(self.engine.transform(), request, self.tolerance, &mut both)?;
        if method == Method::AUTO {
            let estimate = verdict.accept()?;
            remainder
                .iter_mut()
                .chain(root)
                .zip(both.iter().rev())
                .for_each(|(term, &from)| *term = from);
            return Ok(Report { error_estimate: Some(estimate), ..report });
        }
        let scale = norms::largest(f).max(SMALLEST_SCALE);
        reversed
            .iter_mut()
            .zip(remainder.iter().chain(&*root).rev())
            .for_each(|(term, &from)| *term = from);
        verdict.restart = Some((n, scale));
        Ok(Report::new(run, Some(verdict.vouch(&both, &reversed).accept()?)))
    }
}
