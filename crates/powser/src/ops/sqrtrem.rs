//! The square root of a polynomial, with its remainder.

use super::manual::manual;
use super::op::{Evaluated, OpWithRemainder, Part};
use super::request::Sqrtrem;
use super::terms::{Exact, even_degree, import};
use super::work::Work;
use crate::Error;
use crate::arithmetic::Arithmetic;

manual! {
    sqrtrem
    floats:
    /// For a polynomial f of degree 2d, the root g (d + 1 terms) and the remainder h (d terms) with
    /// f = g^2 + h, in 5/3 M(d). The zero polynomial has the root `[0]`.
    ///
    /// The root's leading coefficient is the principal root of that of f, and its prefix error is taken
    /// from there down. The remainder's error is relative to the largest term of f and h.
    ///
    /// # Errors
    /// [`Error::OddDegree`], [`Error::Negative`] and the [common ones](crate#errors), whose positions
    /// in the result count from the root's leading coefficient down, and on through the remainder.
    ///
    /// ```
    /// let (root, remainder) = powser::sqrtrem(&[5.0, 6.0, 1.0])?;
    /// assert_eq!((root, remainder), (vec![3.0, 1.0], vec![-4.0]));
    /// # Ok::<(), powser::Error>(())
    /// ```
    residues:
    /// For a polynomial f of degree 2d, the root g (d + 1 terms) and the remainder h (d terms) with
    /// f = g^2 + h, in 5/3 M(d). The leading coefficient is treated as [`sqrt`] treats the first.
    ///
    /// # Errors
    /// [`Error::OddDegree`], or as for [`sqrt`].
    integers:
    /// For a polynomial f of degree 2d, the root g (d + 1 terms) and the remainder h (d terms) with
    /// f = g^2 + h. An error's index counts as for [`divrem`].
    ///
    /// # Errors
    /// [`Error::OddDegree`] or [`Error::NotIntegral`].
}

impl<'a, C> OpWithRemainder<'a, C> for Sqrtrem<'a, C> {
    const HELP: &'static str = "Polynomials g and h with f = g^2 + h and deg h < deg g";
    const RULE: &'static str = "The degree of f must be even.";

    fn work(self) -> Work {
        Work::spectra(self.f.len().div_ceil(2), 5, self.f.len())
    }

    fn plan<A: Arithmetic>(self, kind: &mut A) -> Result<Evaluated<A::Series>, Error>
    where
        C: Exact,
    {
        let terms = even_degree(self.f)?;
        let (len, f) = (terms.len() / 2 + 1, import(terms, kind)?);
        let root = match terms.len().checked_sub(1) {
            None => f.clone(),
            Some(degree) => {
                let top = kind.reverse(&f, terms.len())?;
                let root = kind.sqrt(&top, len).map_err(|error| error.at_leading(degree))?;
                kind.reverse(&root, len)?
            }
        };
        let square = kind.mul(&root, &root, 0, len - 1)?;
        let remainder = Part { series: kind.sub(&f, &square, len - 1)?, len: len - 1 };
        Ok(Evaluated { terms: Part { series: root, len }, remainder: Some(remainder) })
    }
}
