//! The square root.

mod bernstein;
mod hanrot_zimmermann;
pub(crate) mod harvey;
mod newton;
pub(crate) mod reciprocal;
mod schoolbook;
mod square;

use transform::{Elem, Ring, Transform};

use crate::blocks::{copy_padded, head, tail};
use crate::{Algorithm, Engine, Error, Method, Operation, Run};

impl<T: Transform> Engine<T> {
    /// The first terms of the square root of f whose constant term is `root`, in 4/3 M(n) by
    /// Harvey's Algorithm 1. The square of `root` must be the constant term of f.
    ///
    /// # Errors
    /// [`Error::NonUnitConstant`], [`Error::NonUnitInteger`] if 2 is not a unit, a `method` that
    /// does not fit, or a failure of the back end.
    pub fn sqrt(
        &self,
        f: &[Elem<T>],
        root: Elem<T>,
        method: Method,
        out: &mut [Elem<T>],
    ) -> Result<Run, Error> {
        let n = out.len();
        let f = head(f, n.max(1));
        let minus_half = self.minus_half()?;
        if self.sparse_power(Operation::Sqrt, f, self.ring().neg(minus_half), root, method, out)? {
            return Ok(Algorithm::Schoolbook.into());
        }
        if let Some(round) = self.round_length(Operation::Sqrt, n, method) {
            let run = self.sqrt(f, root, method, &mut out[..round])?;
            return schoolbook::extend(self, f, root, round, out).map(|()| run);
        }
        let choice = self.choose(Operation::Sqrt, n, method, || false)?;
        match choice.algorithm {
            Algorithm::Harvey => {
                let (fft, _) = harvey::sqrt(self, f, root, choice.blocks, false, out)?;
                return Ok(choice.blocks.run(Algorithm::Harvey, fft.transforms));
            }
            Algorithm::Bernstein if n > 1 => {
                let mut h = self.temporary(n.div_ceil(2))?;
                bernstein::sqrt(self, f, root, out, &mut h)?;
            }
            Algorithm::HanrotZimmermann if n > 2 => hanrot_zimmermann::sqrt(self, f, root, out)?,
            Algorithm::Newton => newton::sqrt(self, f, root, out)?,
            _ => schoolbook::sqrt(self, f, root, out)?,
        }
        Ok(choice.algorithm.into())
    }

    /// The terms of g^2 - f from k on, where g has k terms and is the square root of f that far.
    ///
    /// Two transforms of length k do, because the terms that the top lands on are known.
    pub(crate) fn square_excess(
        &self,
        f: &[Elem<T>],
        g: &[Elem<T>],
        out: &mut [Elem<T>],
    ) -> Result<(), Error> {
        if self.is_base_case(Operation::Mul, g.len()) {
            self.middle_product(g, g, g.len(), Method::AUTO, out)?;
            self.ring().subtract(out, tail(f, g.len()));
            return Ok(());
        }
        let len = self.fast_len(g.len(), 1)?;
        let mut wrapped = self.temporary(len)?;
        self.wrapped_product(g, g, 0, len, &mut wrapped)?;
        self.unwrap_excess(f, g.len(), &wrapped, out);
        Ok(())
    }

    /// [`square_excess`](Self::square_excess) from g^2 modulo x^N - w, for N >= k >= `out.len()`.
    fn unwrap_excess(&self, f: &[Elem<T>], k: usize, wrapped: &[Elem<T>], out: &mut [Elem<T>]) {
        let (plain, folded) = out.split_at_mut(out.len().min(wrapped.len() - k));
        self.in_shares(plain, |ring, first, share| {
            copy_padded(&wrapped[k + first..], share);
            ring.subtract(share, tail(f, k + first));
        });
        let wrap = self.wrap();
        self.in_shares(folded, |ring, first, share| {
            copy_padded(&wrapped[first..], share);
            ring.subtract(share, tail(f, first));
            ring.scale(share, wrap);
            ring.subtract(share, tail(f, wrapped.len() + first));
        });
    }
}
