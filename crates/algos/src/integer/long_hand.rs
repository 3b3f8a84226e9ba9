//! Long division on blocks: the step that the square root, the quotient and the reciprocal share.
//!
//! Over a series, block k of the residual is the upper half of Lemma 1's sum X c_(k-1) + c_k, where
//! c_k is a diagonal. Over the integers nothing cancels exactly, so the residual is one number T,
//! and step k *brings down* a block a_k of the input:
//!
//! ```text
//! T <- X T + a_k - (X d_0 q_(k-1) + d_1 q_(k-1) + ... + d_k q_0),    q_k = T / d_0, within 2.
//! ```
//!
//! The bracket is Lemma 1's sum, less the part of c_(k-1) that T carries already. Its inverse
//! transform gives T modulo X^2 - 1. The same steps on the two low digits of each block give T
//! modulo B^2, and the two together fix it, since it is below 2^116 X^2.
//!
//! That bound holds because d_0 is from 2^20 X to 2^112 X. So the products d_i q_j add little to
//! T / d_0, and a block of the result is a few X at most, however the earlier ones were rounded. The
//! first may be 2^32 X if d_0 is at least 2^48 X.

use transform::integer::{Carries, add_word};
use transform::{Shape, Step};

use super::calculator::{Calculator, Number};
use super::digits::{add, add_multiple, low, trimmed};
use crate::Error;
use crate::blocks::{copy_padded, tail};
use crate::lemma::add_block;
use crate::workbench::{Row, Workbench};

/// The digits past m that a block can have. T has room for the product of two.
pub(super) const GUARD: usize = 2;

/// The digits of a number of `bits` bits that lie below its first block d_0, which is then about
/// 2^48 X to 2^112 X. Negative if the number is shorter than that block.
pub(super) fn below_first_block(bits: usize, m: usize) -> isize {
    (bits as isize - 48).div_euclid(64) - m as isize
}

/// A divisor in blocks, the last filled up with zeros.
pub(super) struct Divisor<'c> {
    digits: Number<'c>,
    m: usize,
    pub count: usize,
}

impl<'c> Divisor<'c> {
    /// With `lower` digits of `d` below the first block. Blocks after `most` are dropped.
    pub fn new<T: Carries>(
        engine: &'c Calculator<T>,
        d: &[i64],
        lower: isize,
        m: usize,
        most: usize,
    ) -> Result<Self, Error> {
        let count = most.min(1 + (lower.max(0) as usize).div_ceil(m));
        let digits = engine.shifted(d, ((count - 1) * m) as isize - lower, count * m + GUARD)?;
        Ok(Self { digits, m, count })
    }

    /// d_0.
    pub fn first(&self) -> &[i64] {
        trimmed(&self.digits[(self.count - 1) * self.m..])
    }
}

pub(super) struct LongHand<'e, T: Carries> {
    pub fft: Workbench<'e, T>,
    m: usize,
    /// For each slot, its number modulo B^2.
    lows: Vec<i128>,
    work: usize,
    /// T.
    pub residual: Number<'e>,
    spare: Number<'e>,
    /// h, its slot, and the low digits of T that a division leaves out.
    reciprocal: (Number<'e>, usize, usize),
}

impl<'e, T: Carries> LongHand<'e, T> {
    /// With blocks of m digits in rows of these lengths, at most `products` products in a sum,
    /// and T = `first`.
    pub fn new(
        engine: &'e Calculator<T>,
        m: usize,
        products: usize,
        [a, b, c]: [usize; 3],
        first: &[i64],
    ) -> Result<(Self, [Row; 3]), Error> {
        let shape = Shape::new(2 * m).with_summands(products * (m + GUARD + 1));
        let (fft, [own, a, b, c]) = engine.workbench(shape, [2, a, b, c])?;
        let hand = Self {
            fft,
            m,
            lows: transform::memory::zeros(2 + a.len + b.len + c.len)?,
            work: own.at(0),
            residual: engine.padded(first, 2 * (m + GUARD))?,
            spare: engine.unspecified(2 * (m + GUARD))?,
            reciprocal: (engine.zeros(0)?, own.at(1), 0),
        };
        Ok((hand, [a, b, c]))
    }

    pub fn forward(&mut self, block: &[i64], slot: usize) {
        self.lows[slot] = low(block);
        self.fft.forward(block, slot);
    }

    pub fn forward_blocks(&mut self, d: &Divisor<'_>, row: Row) {
        let rest = d.digits[..(d.count - 1) * d.m].rchunks(d.m);
        for (k, block) in std::iter::once(d.first()).chain(rest).enumerate() {
            self.forward(block, row.at(k));
        }
    }

    /// Makes d_0 the divisor, and returns h. `reciprocal(e)` must give B^e / d_0, within a few units.
    pub fn divide_by(
        &mut self,
        d_0: &[i64],
        reciprocal: impl FnOnce(usize) -> Result<Number<'e>, Error>,
    ) -> Result<&[i64], Error> {
        let (dropped, slot) = (trimmed(d_0).len() - 1, self.reciprocal.1);
        let h = reciprocal(dropped + self.m + GUARD)?;
        self.fft.forward(trimmed(&h), slot);
        self.reciprocal = (h, slot, dropped);
        Ok(&self.reciprocal.0)
    }

    /// Step `k` of a division by `d`: transforms q_(k-1), and brings down a_k.
    pub fn take_off(&mut self, d: Row, q: Row, k: usize, newest: &[i64], a_k: &[i64]) {
        self.fft.steps.extend([Step::AddProduct(d.at(0), q.at(k - 1)), Step::Shift]);
        add_block(&mut self.fft.steps, d.skip(1), q.take(k), k);
        self.bring_down(Some((newest, q.at(k - 1))), a_k);
    }

    /// T <- X T + `block` - the pending sum, with `newest` transformed into its slot first.
    pub fn bring_down(&mut self, newest: Option<(&[i64], usize)>, block: &[i64]) {
        let (m, work) = (self.m, self.work);
        self.fft.steps.push(Step::Negate);
        if let Some((digits, slot)) = newest {
            self.lows[slot] = low(digits);
        }
        let wanted = self.low_sum().wrapping_add(low(block));
        let next = &mut *self.spare;
        if let Some((digits, slot)) = newest {
            self.fft.convolve(trimmed(digits), slot, work, 0, next);
        } else {
            self.fft.steps.push(Step::Store(work));
            self.fft.combine();
            self.fft.inverse(work, 0, next);
        }
        // Modulo X^2 - 1, a product by X swaps the halves.
        add(next, block);
        add(next, &self.residual[m..]);
        add(&mut next[m..], &self.residual[..m]);
        // T is this and t (X^2 - 1), so its low digits are these less t.
        let t = low(next).wrapping_sub(wanted);
        add_word(next, t.wrapping_neg());
        add_word(&mut next[2 * m..], t);
        std::mem::swap(&mut self.residual, &mut self.spare);
    }

    /// Runs the pending steps modulo B^2, where X is 0.
    fn low_sum(&mut self) -> i128 {
        let lows = &mut self.lows;
        self.fft.steps.iter().fold(0, |sum: i128, &step| match step {
            Step::Clear | Step::Shift => 0,
            Step::Add(a) => sum.wrapping_add(lows[a]),
            Step::AddProduct(a, b) => sum.wrapping_add(lows[a].wrapping_mul(lows[b])),
            Step::Negate => sum.wrapping_neg(),
            Step::Double => sum.wrapping_add(sum),
            Step::Store(a) => {
                lows[a] = sum;
                sum
            }
        })
    }

    /// Writes T / d_0, within 2, in m + [`GUARD`] digits: the high half of the top of T times h.
    pub fn divide(&mut self, block: &mut [i64]) {
        let (m, (h, slot, dropped)) = (self.m, &self.reciprocal);
        let (t, h) = (trimmed(&self.residual[*dropped..]), trimmed(h));
        let high = &mut self.spare[..m + 2 * GUARD + 1];
        self.fft.multiply(t, *slot, self.work, m, high);
        // The few products that wrapped around fell among the dropped digits.
        for (i, &digit) in t.iter().enumerate().skip((2 * m + 1).saturating_sub(h.len())) {
            add_multiple(&mut high[m..], tail(h, 2 * m - i), digit);
        }
        copy_padded(&high[GUARD..], block);
    }
}

/// Adds a block to the digits from `first` on, of which the first m are still zero.
pub(super) fn place(digits: &mut [i64], first: usize, m: usize, block: &[i64]) {
    let (own, above) = digits[first..].split_at_mut(m);
    own.copy_from_slice(&block[..m]);
    add(above, &block[m..]);
}
