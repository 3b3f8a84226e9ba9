//! The quotient of two polynomials, with its remainder.

use super::manual::manual;
use super::op::{Evaluated, OpWithRemainder, Part};
use super::request::Divrem;
use super::terms::{Exact, division, import};
use super::work::Work;
use crate::Error;
use crate::arithmetic::Arithmetic;

manual! {
    divrem
    floats:
    /// The quotient q and the remainder r of two polynomials, with f = q g + r.
    ///
    /// Trailing zeros do not count. The remainder has as many terms as the degree of g, and the quotient
    /// is `[0]` if the degree of f is less. As under [`sqrtrem`], the quotient's prefix error is taken
    /// from its leading coefficient down, and the remainder's error is relative to the largest term of f
    /// and r.
    ///
    /// # Errors
    /// [`Error::ZeroDivisor`] and the [common ones](crate#errors), whose positions in the result count
    /// from the quotient's leading coefficient down, and on through the remainder.
    ///
    /// ```
    /// let (quotient, remainder) = powser::divrem(&[5.0, 3.0, 1.0], &[1.0, 1.0])?;
    /// approx::assert_relative_eq!(quotient[..], [2.0, 1.0][..]);
    /// approx::assert_relative_eq!(remainder[..], [3.0][..]);
    /// # Ok::<(), powser::Error>(())
    /// ```
    residues:
    /// The quotient q and the remainder r of two polynomials, with f = q g + r: 13/6 M(n) for 2n terms
    /// by n. The lengths are as [for floats](crate::divrem).
    ///
    /// # Errors
    /// [`Error::ZeroDivisor`], or [`Error::NonUnit`] for the leading coefficient of g.
    integers:
    /// The quotient and the remainder of the polynomial f by g. An error's index counts from the
    /// quotient's leading coefficient down, and on through the remainder.
    ///
    /// # Errors
    /// [`Error::ZeroDivisor`] or [`Error::NotIntegral`].
}

impl<'a, C> OpWithRemainder<'a, C> for Divrem<'a, C> {
    const HELP: &'static str = "Polynomials q and r with f = q g + r and deg r < deg g";

    fn work(self) -> Work {
        let (f, g) = (self.f.len(), self.g.len());
        let terms = f.saturating_sub(g) + 1;
        Work { stored: f + g, ..Work::spectra(terms.max(g), 5, terms.min(g)) }
    }

    fn plan<A: Arithmetic>(self, kind: &mut A) -> Result<Evaluated<A::Series>, Error>
    where
        C: Exact,
    {
        let ([f_terms, g_terms], [len, degree]) = division(self.f, self.g)?;
        let (f, g) = (import(f_terms, kind)?, import(g_terms, kind)?);
        let quotient = if f_terms.len() <= degree {
            import::<C, A>(&[], kind)?
        } else {
            let tops = (kind.reverse(&f, f_terms.len())?, kind.reverse(&g, g_terms.len())?);
            let top = kind.div(&tops.0, &tops.1, len).map_err(|error| error.at_leading(degree))?;
            kind.reverse(&top, len)?
        };
        let product = kind.mul(&quotient, &g, 0, degree)?;
        let remainder = Part { series: kind.sub(&f, &product, degree)?, len: degree };
        Ok(Evaluated { terms: Part { series: quotient, len }, remainder: Some(remainder) })
    }
}
