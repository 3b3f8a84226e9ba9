//! The logarithm.

use transform::{Elem, Ring, Transform};

use crate::blocks::{copy_padded, head};
use crate::indices::integrate;
use crate::pool::Lease;
use crate::{Engine, Error, Method, Operation, Run};

impl<T: Transform> Engine<T> {
    /// The first terms of log(f / f_0), whose constant term is 0, by one division: 5/3 M(n).
    ///
    /// # Errors
    /// [`Error::NonUnitInteger`] for an index of `out`, or as for [`div`](Self::div).
    pub fn log_normalized(
        &self,
        f: &[Elem<T>],
        method: Method,
        out: &mut [Elem<T>],
    ) -> Result<Run, Error> {
        let run = self.log_derivative(f, method, out)?;
        integrate(self, out)?;
        out.iter_mut().take(1).for_each(|constant| *constant = self.ring().zero());
        Ok(run)
    }

    /// The first terms of x f' / f, which are k times those of log f, in 5/3 M(n).
    /// It fails as [`div`](Self::div) does.
    ///
    /// It is for powser's own crates, and no part of the API.
    #[doc(hidden)]
    pub fn log_derivative(
        &self,
        f: &[Elem<T>],
        method: Method,
        out: &mut [Elem<T>],
    ) -> Result<Run, Error> {
        method.forced(Operation::Log)?;
        self.div(&self.derivative(head(f, out.len()))?, f, method, out)
    }

    /// D f = x f'.
    pub(crate) fn derivative(&self, f: &[Elem<T>]) -> Result<Lease<'_, Elem<T>>, Error> {
        let mut derivative = self.temporary(f.len())?;
        self.in_shares(&mut derivative, |ring, first, share| {
            copy_padded(&f[first..], share);
            ring.mul_by_index(share, first);
        });
        Ok(derivative)
    }
}
