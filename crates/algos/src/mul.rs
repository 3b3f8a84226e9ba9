//! Products: full, truncated and middle, balanced or not.

use transform::{Elem, Ring, Shape, Transform, Wrap};

use crate::blocks::{head, tail};
use crate::{Algorithm, Engine, Error, Method, Operation, Run};

impl<T: Transform> Engine<T> {
    /// The first terms of f g: the whole product if `out` has `f.len() + g.len() - 1` of them.
    ///
    /// Costs M(n), or 2/3 M(n) for a square, where `f` and `g` are the same slice. A factor of t
    /// terms times one of n costs O(n log t).
    ///
    /// # Errors
    /// A `method` that does not fit, or a failure of the back end.
    pub fn mul(
        &self,
        f: &[Elem<T>],
        g: &[Elem<T>],
        method: Method,
        out: &mut [Elem<T>],
    ) -> Result<Run, Error> {
        self.middle_product(f, g, 0, method, out)
    }

    /// The terms of f g from `start` on.
    ///
    /// The transforms may wrap around into the terms before `start`, so the n middle terms of a
    /// product of 2n by n terms cost only M(n).
    ///
    /// # Errors
    /// As for [`mul`](Self::mul).
    pub fn middle_product(
        &self,
        f: &[Elem<T>],
        g: &[Elem<T>],
        start: usize,
        method: Method,
        out: &mut [Elem<T>],
    ) -> Result<Run, Error> {
        let forced = method.forced(Operation::Mul)?;
        let end = start.saturating_add(out.len());
        let (f, g) = (head(f, end), head(g, end));
        let total = if f.is_empty() || g.is_empty() { 0 } else { f.len() + g.len() - 1 };
        let (out, zeros) = out.split_at_mut(end.min(total).saturating_sub(start));
        zeros.fill(self.ring().zero());
        if out.is_empty() {
            return Ok(forced.unwrap_or(Algorithm::Schoolbook).into());
        }
        // Drop the low terms that cannot reach `start`.
        let (f_skip, g_skip) =
            ((start + 1).saturating_sub(g.len()), (start + 1).saturating_sub(f.len()));
        let (f, g, start) = (&f[f_skip..], &g[g_skip..], start - f_skip - g_skip);
        let (short, long) = if f.len() <= g.len() { (f, g) } else { (g, f) };

        let direct = match forced {
            Some(algorithm) => algorithm == Algorithm::Schoolbook,
            // In pieces, the transforms cost less for each term than a balanced product's do.
            None if out.len() >= 16 * short.len() => {
                self.is_base_case(Operation::Mul, 5 * short.len() / 2)
            }
            // Terms that are cut off the top save a triangle of products, and no transform.
            None if start == 0 && self.tuning().truncation_discount() => {
                let cut = short.len() + long.len() - 1 - out.len();
                let saved = cut.saturating_mul(cut) / 2 / long.len();
                self.is_base_case(Operation::Mul, short.len() - saved)
            }
            None => self.is_base_case(Operation::Mul, short.len().min(out.len())),
        };
        let sparse = [(short, long), (long, short)].into_iter().find(|(sparse, _)| {
            forced != Some(Algorithm::Fft) && short.len() > 64 && self.is_sparse(sparse)
        });
        if let Some((sparse, dense)) = sparse {
            self.sparse_product(sparse, dense, start, out)?;
        } else if direct {
            self.sum_directly(short.len(), out, |ring, first, share| {
                ring.add_convolution(short, long, start + first, share)
            })?;
        } else {
            self.transformed_product(short, long, start, out)?;
            return Ok(Algorithm::Fft.into());
        }
        Ok(Algorithm::Schoolbook.into())
    }

    fn sparse_product(
        &self,
        sparse: &[Elem<T>],
        dense: &[Elem<T>],
        start: usize,
        out: &mut [Elem<T>],
    ) -> Result<(), Error> {
        let indices = (0..sparse.len()).filter(|&i| sparse[i] != self.ring().zero());
        let indices: Vec<_> = indices.collect();
        self.sum_directly(indices.len(), out, |ring, first, share| {
            for &i in &indices {
                let reached = share.get_mut(i.saturating_sub(start + first)..).unwrap_or_default();
                ring.add_scaled(reached, sparse[i], tail(dense, (start + first).saturating_sub(i)));
            }
        })
    }

    /// Clears `out` and lets `add` put up to `products` products in each term, share by share.
    #[inline]
    fn sum_directly(
        &self,
        products: usize,
        out: &mut [Elem<T>],
        add: impl Fn(&T::Ring, usize, &mut [Elem<T>]) + Sync,
    ) -> Result<(), Error> {
        // The terms between two polls take about 2^26 products.
        let stretch = 1 << (26 - products.clamp(1, 1 << 20).ilog2());
        for (index, terms) in out.chunks_mut(stretch).enumerate() {
            self.poll_before(terms.len().saturating_mul(products))?;
            self.in_shares(terms, |ring, first, share| {
                share.fill(ring.zero());
                add(ring, index * stretch + first, share);
            });
        }
        Ok(())
    }

    fn transformed_product(
        &self,
        short: &[Elem<T>],
        long: &[Elem<T>],
        start: usize,
        out: &mut [Elem<T>],
    ) -> Result<(), Error> {
        let total = short.len() + long.len() - 1;
        let needed = (start + out.len()).max(total - start);
        let len = self.transform().next_product_len(needed);
        let len = len.map_or_else(|| self.fast_len(needed, 1), Ok)?;
        // Pieces eight times the short factor waste little, and stay in cache if it is short.
        let piece_len = self.fast_len(short.len().saturating_mul(8).max(512), 1).unwrap_or(len);
        if piece_len <= len / 2 {
            return self.piecewise_product(short, long, start, piece_len, out);
        }
        match self.shorter_len(needed, len).filter(|&len| start == 0 && len >= long.len()) {
            Some(len) => self.overlapping_product(short, long, len, out),
            None => self.wrapped_product(short, long, start, len, out),
        }
    }

    /// Terms of f g modulo x^len - w.
    pub(crate) fn wrapped_product(
        &self,
        f: &[Elem<T>],
        g: &[Elem<T>],
        start: usize,
        len: usize,
        out: &mut [Elem<T>],
    ) -> Result<(), Error> {
        let square = std::ptr::eq(f, g);
        let (mut fft, [slots]) = self.workbench(Shape::new(len), [2 - usize::from(square)])?;
        let (work, other) = (slots.at(0), slots.at(slots.len - 1));
        if !square {
            fft.forward(f, other);
        }
        fft.multiply(g, other, work, start, out);
        Ok(())
    }

    /// Overlap-save: the short factor is transformed once, and the long one piece by piece.
    fn piecewise_product(
        &self,
        short: &[Elem<T>],
        long: &[Elem<T>],
        start: usize,
        len: usize,
        out: &mut [Elem<T>],
    ) -> Result<(), Error> {
        let (mut fft, [kernel, work]) = self.workbench(Shape::new(len), [1, 1])?;
        fft.forward(short, kernel.at(0));
        let step = len - (short.len() - 1);
        for (piece, first) in out.chunks_mut(step).zip((start..).step_by(step)) {
            let from = first.saturating_sub(short.len() - 1);
            let input = head(tail(long, from), first - from + piece.len());

            fft.multiply(input, kernel.at(0), work.at(0), first - from, piece);
        }
        Ok(())
    }

    /// A length below `needed` that, with a small product for the excess, beats padding to `len`.
    fn shorter_len(&self, needed: usize, len: usize) -> Option<usize> {
        // A length that serves only single products costs more for each point. That outweighs the
        // overhead of a second product only if it is long.
        let is_fast = |len| len < 1 << 12 || self.transform().next_fast_len(len) == Some(len);
        let cost = |len: usize| if is_fast(len) { len } else { len + len / 12 };
        if cost(len) - needed < needed / 16 {
            return None;
        }
        let next = |len: &usize| self.transform().next_product_len(len + 1);
        let lengths = std::iter::successors(next(&(needed - needed / 4)), next);
        let shorter = lengths.take_while(|&len| len < needed).last()?;
        (cost(shorter) + 5 * (needed - shorter) / 2 < cost(len)).then_some(shorter)
    }

    /// Lets the top terms wrap around, computes them apart, and takes them off again.
    fn overlapping_product(
        &self,
        f: &[Elem<T>],
        g: &[Elem<T>],
        len: usize,
        out: &mut [Elem<T>],
    ) -> Result<(), Error> {
        let mut top = self.temporary(f.len() + g.len() - 1 - len)?;
        self.middle_product(f, g, len, Method::AUTO, &mut top)?;
        let (low, high) = out.split_at_mut(len.min(out.len()));
        self.wrapped_product(f, g, 0, len, low)?;
        self.ring().add_scaled(low, self.ring().neg(self.wrap()), &top);
        high.copy_from_slice(&top[..high.len()]);
        Ok(())
    }

    /// The w of x^N - w, which is its own inverse.
    pub(crate) fn wrap(&self) -> Elem<T> {
        match self.transform().wrap() {
            Wrap::Cyclic => self.ring().one(),
            Wrap::Negacyclic => self.ring().neg(self.ring().one()),
        }
    }
}
