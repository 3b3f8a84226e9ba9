//! The square root of a polynomial, with remainder.
//!
//! Reversed, the root is the series square root of f to d + 1 terms, and the remainder is the rest
//! of f - g^2.

use transform::{Elem, Ring, Step, Transform};

use crate::blocks::{Blocks, copy_padded, head, tail};
use crate::lemma::{join_diagonals, square_diagonal};
use crate::{Algorithm, Engine, Error, Method, Operation, Run, sqrt};

impl<T: Transform> Engine<T> {
    /// For f of degree 2d, the `root` g of degree d and the `remainder` h of lower degree with
    /// f = g^2 + h, in 5/3 M(d). The square of `leading`, the root's leading coefficient, must be
    /// that of f.
    ///
    /// # Errors
    /// [`Error::MismatchedLengths`], or as for [`sqrt`](Self::sqrt).
    pub fn sqrtrem(
        &self,
        f: &[Elem<T>],
        leading: Elem<T>,
        method: Method,
        root: &mut [Elem<T>],
        remainder: &mut [Elem<T>],
    ) -> Result<Run, Error> {
        let (n, ring) = (root.len(), self.ring());
        if n != remainder.len() + 1 || f.len() != n + remainder.len() {
            let (input, remainder) = (f.len(), remainder.len());
            return Err(Error::MismatchedLengths { input, root: n, remainder });
        }
        let mut reversed = self.temporary(f.len())?.filled(f);
        reversed.reverse();
        let run = if method.forced(Operation::Sqrtrem)? == Some(Algorithm::Harvey) {
            let blocks = self.remainder_blocks(n, method)?;
            harvey(self, &reversed, leading, blocks, root, remainder)?
        } else {
            // A wrapped square costs the same 1/3 M(d), after any algorithm.
            let run = self.sqrt(&reversed, leading, method, root)?;
            self.square_excess(&reversed, root, remainder)?;
            run
        };
        ring.scale(remainder, ring.neg(ring.one()));
        root.reverse();
        remainder.reverse();
        Ok(run)
    }

    /// For the exact count, the remainder must not straddle r + 1 blocks.
    fn remainder_blocks(&self, n: usize, method: Method) -> Result<Blocks, Error> {
        let mut blocks = self.choose(Operation::Sqrtrem, n, method, || false)?.blocks;
        let r = blocks.count;
        if blocks.exact && r > 1 && n != r * blocks.size {
            blocks.size = self.fast_len((2 * n - 1).div_ceil(2 * r - 1), 2)? / 2;
        }
        Ok(blocks)
    }
}

/// Algorithm 1 and then the high blocks of g^2: 5r - 3 transforms of length 2m, for r >= 2.
///
/// Algorithm 1 leaves the last block of g untransformed, which costs one more than the paper
/// counts. Getting the last two blocks of g^2 from a single inverse wins it back.
fn harvey<T: Transform>(
    engine: &Engine<T>,
    f: &[Elem<T>],
    leading: Elem<T>,
    blocks: Blocks,
    g: &mut [Elem<T>],
    excess: &mut [Elem<T>],
) -> Result<Run, Error> {
    let (ring, n, m, r) = (engine.ring(), g.len(), blocks.size, blocks.count);
    let (mut fft, slots) = sqrt::harvey::sqrt(engine, head(f, n), leading, blocks, true, g)?;
    let (g_hat, free) = (slots.take(r), slots.skip(r));
    fft.forward(blocks.get(g, r - 1), g_hat.at(r - 1));

    // Below block `first`, g^2 is f. From block `last + 2` on, it is zero.
    let first = n / m;
    let last = f.len().div_ceil(m).max(first + r.max(2)) - 2;
    let mut square = engine.temporary((last + 2) * m)?;
    let (known, top) = square.split_at_mut(last * m);
    copy_padded(f, &mut known[..first * m]);
    let start = first.saturating_sub(1);
    let sums = free.take(last - start);
    for k in start..last {
        square_diagonal(&mut fft.steps, g_hat, k);
        join_diagonals(&mut fft.steps, sums, k - start);
        fft.steps.extend([Step::Store(sums.at(k - start)), Step::Clear]);
    }
    fft.combine();
    fft.inverse_blocks(sums.skip(first - start), m, &mut known[first * m..]);

    // The sum of F(g_i) X^i is g modulo X^2 - w, so its square folds all blocks of g^2 into two.
    let work = free.at(0);
    fft.steps.extend((0..r).rev().flat_map(|i| [Step::Shift, Step::Add(g_hat.at(i))]));
    fft.steps.extend([Step::Store(work), Step::Clear, Step::AddProduct(work, work)]);
    // Times X^(-last) = w^last X^last, block `last` comes first.
    fft.steps.extend(std::iter::repeat_n(Step::Shift, 3 * last % 4));
    fft.steps.push(Step::Store(work));
    fft.combine();
    fft.inverse(work, 0, top);
    let mut sign = ring.neg(ring.one());
    for pair in known.rchunks(2 * m) {
        sign = ring.mul(sign, engine.wrap());
        ring.add_scaled(&mut top[2 * m - pair.len()..], sign, pair);
    }

    copy_padded(tail(&square, n), excess);
    ring.subtract(excess, &f[n..]);
    Ok(blocks.run(Algorithm::Harvey, fft.transforms))
}
