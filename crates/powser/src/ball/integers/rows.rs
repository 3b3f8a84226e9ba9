//! Series of integers of one width, and the size of a product of two.

use std::ops::Range;

use crate::Error;
use crate::ball::stock::{Stocks, Stored};

/// Integers below 2^`bits` in size. Each is a row: the limbs of its magnitude, with its sign in
/// the top bit of the last.
#[derive(Debug)]
pub struct Integers {
    pub bits: usize,
    pub(super) limbs: Stored<u64>,
}

const SIGN: u64 = 1 << 63;

impl Integers {
    pub fn zeros(stocks: &Stocks, len: usize, bits: usize) -> Result<Self, Error> {
        Ok(Self { bits, limbs: stocks.words.filled(len.saturating_mul(bits / 64 + 1), 0)? })
    }

    /// The limbs in a row.
    #[inline]
    pub fn width(&self) -> usize {
        self.bits / 64 + 1
    }

    pub fn len(&self) -> usize {
        self.limbs.len() / self.width()
    }

    #[inline]
    pub fn rows(&mut self) -> impl Iterator<Item = &mut [u64]> {
        let width = self.width();
        self.limbs.chunks_exact_mut(width)
    }

    /// Makes a row of the limbs of a magnitude.
    #[inline]
    pub fn put_sign(row: &mut [u64], negative: bool) {
        row[row.len() - 1] |= SIGN * u64::from(negative);
    }

    /// Leaves the limbs of a row's magnitude, and says whether it was negative.
    #[inline]
    pub fn take_sign(row: &mut [u64]) -> bool {
        let top = row[row.len() - 1];
        row[row.len() - 1] = top & !SIGN;
        top >= SIGN
    }
}

/// What the cost of a product depends on.
#[derive(Clone, Debug)]
pub struct Size {
    /// The terms in each factor.
    pub lens: [usize; 2],
    /// The terms wanted.
    pub window: Range<usize>,
    /// No term of the product is over 2^`bits` in size.
    pub bits: usize,
    /// The terms from `exact` on may be wrong by up to 2^`noise`. With 0 they are all exact.
    pub noise: usize,
    pub exact: usize,
}

impl Size {
    /// That of an exact product.
    pub fn new(lens: [usize; 2], window: Range<usize>, bits: usize) -> Self {
        Self { lens, window, bits, noise: 0, exact: 0 }
    }

    /// The least length of a cyclic product that wraps only into terms before the window.
    pub(super) fn cyclic_len(&self) -> usize {
        let [f, g] = self.lens;
        self.window.end.max(f + g - 1 - self.window.start).max(f).max(g)
    }
}
