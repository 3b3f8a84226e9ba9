//! The quotient of two polynomials, with remainder.
//!
//! Reversed, the quotient is that of two series. The remainder f - q g is shorter than g, so it can
//! be read from a product that wraps around at the degree of g.

use transform::{Elem, Ring, Transform};

use crate::blocks::{copy_padded, head, tail};
use crate::pool::Lease;
use crate::{Engine, Error, Method, Operation, Run};

impl<T: Transform> Engine<T> {
    /// The `quotient` q and the `remainder` r with f = q g + r, in 13/6 M(n) for 2n terms by n.
    ///
    /// The remainder has one term less than g, whose last term must be a unit. The quotient has the
    /// rest of f's length, if there is any.
    ///
    /// # Errors
    /// [`Error::MismatchedDivision`], or as for [`div`](Self::div) of the reversed polynomials.
    pub fn divrem(
        &self,
        f: &[Elem<T>],
        g: &[Elem<T>],
        method: Method,
        quotient: &mut [Elem<T>],
        remainder: &mut [Elem<T>],
    ) -> Result<Run, Error> {
        let (n, degree) = (quotient.len(), remainder.len());
        if g.len() != degree + 1 || n != f.len().saturating_sub(degree) {
            let (dividend, divisor) = (f.len(), g.len());
            return Err(Error::MismatchedDivision {
                dividend,
                divisor,
                quotient: n,
                remainder: degree,
            });
        }
        method.forced(Operation::Divrem)?;
        let run = {
            let (f, g) = (self.reversed(f, n)?, self.reversed(g, n.max(1))?);
            self.div(&f, &g, method, quotient)?
        };
        quotient.reverse();
        self.remainder(f, g, quotient, remainder).map(|()| run)
    }

    /// The second half of [`divrem`](Self::divrem), for slices of the same lengths.
    ///
    /// It is for powser's own crates, and no part of the API.
    #[doc(hidden)]
    pub fn remainder(
        &self,
        f: &[Elem<T>],
        g: &[Elem<T>],
        quotient: &[Elem<T>],
        remainder: &mut [Elem<T>],
    ) -> Result<(), Error> {
        let (ring, n, degree) = (self.ring(), quotient.len(), remainder.len());
        // A wrapped product pays if both factors fill much of it.
        if self.is_base_case(Operation::Mul, n.min(degree)) || n < degree / 8 || n / 8 > degree {
            self.mul(quotient, g, Method::AUTO, remainder)?;
            ring.subtract(remainder, f);
        } else {
            let len = self.fast_len(degree, 1)?;
            let (mut q_room, mut g_room) = (None, None);
            let (q, g) =
                (self.folded(quotient, len, &mut q_room)?, self.folded(g, len, &mut g_room)?);
            self.wrapped_product(q, g, 0, len, remainder)?;
            self.add_folded(remainder, ring.neg(ring.one()), f, len);
        }
        self.scale(remainder, ring.neg(ring.one()));
        Ok(())
    }

    /// The top `len` terms, or as many as there are, from the last down.
    pub(crate) fn reversed(&self, f: &[Elem<T>], len: usize) -> Result<Lease<'_, Elem<T>>, Error> {
        let mut reversed = self.temporary(len.min(f.len()))?;
        reversed.iter_mut().zip(f.iter().rev()).for_each(|(to, &from)| *to = from);
        Ok(reversed)
    }

    /// f modulo x^`len` - w, in `room` unless that is f itself.
    fn folded<'a, 'e: 'a>(
        &'e self,
        f: &'a [Elem<T>],
        len: usize,
        room: &'a mut Option<Lease<'e, Elem<T>>>,
    ) -> Result<&'a [Elem<T>], Error> {
        if f.len() <= len {
            return Ok(f);
        }
        let folded = room.insert(self.temporary(len)?);
        copy_padded(head(f, len), folded);
        self.add_folded(folded, self.wrap(), tail(f, len), len);
        Ok(folded)
    }

    /// Adds `factor` times the first terms of f modulo x^`len` - w.
    fn add_folded(&self, sums: &mut [Elem<T>], mut factor: Elem<T>, f: &[Elem<T>], len: usize) {
        for turn in f.chunks(len) {
            self.ring().add_scaled(sums, factor, turn);
            factor = self.ring().mul(factor, self.wrap());
        }
    }
}
