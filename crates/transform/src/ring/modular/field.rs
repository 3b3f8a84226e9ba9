//! Lazily reduced arithmetic on vectors.
//!
//! The modulus p is below 2^31, and below 2^30 wherever a range is 4p wide or a sum is folded. It
//! need not be prime, but Montgomery's reduction needs it odd.

use super::arithmetic::Modular;
use crate::Ring;
use crate::isa::{Lanes, Sums};

/// A residue w in [0, p), and w 2^32 / p.
pub(crate) type Factor = [u32; 2];

#[inline]
pub(crate) fn factor(ring: &Modular, value: u64) -> Factor {
    [value as u32, (ring.shoup_quotient(value) >> 32) as u32]
}

/// The constants of a [`Field`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Prime {
    pub p: u32,
    inverse: u32,
    one: i32,
}

impl Prime {
    #[inline]
    pub fn new(ring: &Modular) -> Self {
        let p = ring.modulus() as u32;
        let one = ring.integer((1 << 32) + u64::from(p / 2)) as i32 - (p / 2) as i32;
        Self { p, inverse: ring.word_inverse() as u32, one }
    }
}

/// A modulus in every lane.
#[derive(Clone, Copy)]
pub(crate) struct Field<S: Lanes> {
    pub simd: S,
    pub p: S::Vector,
    twice_p: S::Vector,
    /// 1 / p modulo 2^32.
    inverse: S::Vector,
    /// 2^32 modulo p, within p / 2 of zero: the spectrum of 1.
    pub one: S::Vector,
}

/// A [`Factor`] in each lane.
#[derive(Clone, Copy)]
pub(crate) struct Twiddle<S: Lanes> {
    value: S::Vector,
    even_quotient: S::Vector,
    odd_quotient: S::Vector,
}

/// The *units* that [`Sums`] hold: 8 2^30 p < 2^63. A unit is 2^30 p, which exceeds any product of
/// two centred residues.
pub(crate) const SUM_CAPACITY: usize = 8;

impl<S: Lanes> Field<S> {
    #[inline(always)]
    pub fn new(simd: S, prime: Prime) -> Self {
        Self {
            simd,
            p: simd.splat(prime.p),
            twice_p: simd.splat(2 * prime.p),
            inverse: simd.splat(prime.inverse),
            one: simd.splat(prime.one as u32),
        }
    }

    /// From [0, 4p) to [0, 2p).
    #[inline(always)]
    pub fn shrink(self, a: S::Vector) -> S::Vector {
        self.simd.min(a, self.simd.sub(a, self.twice_p))
    }

    /// From [-2p, 2p) to [0, 2p).
    #[inline(always)]
    pub fn lift(self, a: S::Vector) -> S::Vector {
        self.simd.min(a, self.simd.add(a, self.twice_p))
    }

    /// From [0, 2p) to [0, p).
    #[inline(always)]
    pub fn normalize(self, a: S::Vector) -> S::Vector {
        self.simd.min(a, self.simd.sub(a, self.p))
    }

    /// From [0, 2p) to the *centred* range [-p, p), in which spectra are kept.
    #[inline(always)]
    pub fn centre(self, a: S::Vector) -> S::Vector {
        self.simd.sub(a, self.p)
    }

    /// From [-p, p) to [0, 2p).
    #[inline(always)]
    pub fn uncentre(self, a: S::Vector) -> S::Vector {
        self.simd.add(a, self.p)
    }

    /// a + b, all in [0, 2p).
    #[inline(always)]
    pub fn add(self, a: S::Vector, b: S::Vector) -> S::Vector {
        self.shrink(self.simd.add(a, b))
    }

    /// a - b, all in [0, 2p).
    #[inline(always)]
    pub fn sub(self, a: S::Vector, b: S::Vector) -> S::Vector {
        self.lift(self.simd.sub(a, b))
    }

    /// a - b in (0, 4p), for a and b less than 2p apart.
    #[inline(always)]
    pub fn sub_lazy(self, a: S::Vector, b: S::Vector) -> S::Vector {
        self.simd.sub(self.simd.add(a, self.twice_p), b)
    }

    /// a + b and a - b, from [0, 2p) to [0, 4p).
    #[inline(always)]
    pub fn butterfly(self, a: S::Vector, b: S::Vector) -> [S::Vector; 2] {
        // No lane borrows. Taking pairs keeps the compiler from regrouping this into one more step.
        [self.simd.add(a, b), self.simd.sub_pairs(self.simd.add(a, self.twice_p), b)]
    }

    /// a + b, from [0, 2p) to [-2p, 2p).
    #[inline(always)]
    pub fn add_signed(self, a: S::Vector, b: S::Vector) -> S::Vector {
        self.simd.add(self.simd.sub(a, self.twice_p), b)
    }

    /// Shoup's product, from any word to [0, 2p).
    #[inline(always)]
    pub fn mul(self, a: S::Vector, factor: Twiddle<S>) -> S::Vector {
        let simd = self.simd;
        let quotient = simd.mul_high(a, factor.even_quotient, factor.odd_quotient);
        simd.sub(simd.mul_low(a, factor.value), simd.mul_low(quotient, self.p))
    }

    /// The same factor in every lane.
    #[inline(always)]
    pub fn splat(self, [value, quotient]: &Factor) -> Twiddle<S> {
        // By reference, or the two words would be loaded as one and taken apart again.
        let quotient = self.simd.splat(*quotient);
        Twiddle { value: self.simd.splat(*value), even_quotient: quotient, odd_quotient: quotient }
    }

    /// A factor for each lane.
    #[inline(always)]
    pub fn twiddle(self, values: &S::Words, quotients: &S::Words) -> Twiddle<S> {
        let (value, quotient) = (self.simd.load(values), self.simd.load(quotients));
        Twiddle { value, even_quotient: quotient, odd_quotient: self.simd.odd(quotient) }
    }

    /// Montgomery's product a b / 2^32, from [0, p) to [0, p).
    #[inline(always)]
    pub fn mul_montgomery(self, a: S::Vector, b: S::Vector) -> S::Vector {
        let product = self.reduce_sum(self.add_product([self.simd.splat(0); 2], a, b));
        self.simd.min(product, self.uncentre(product))
    }

    /// A 64-bit integer, divided by 2^32, in [0, 2p). For p > 2^29.
    #[inline(always)]
    pub fn reduce_integer(self, [low, high]: [S::Vector; 2]) -> S::Vector {
        let multiple = self.simd.mul_high(self.simd.mul_low(low, self.inverse), self.p, self.p);
        // A word is below 8p.
        let high =
            self.simd.min(high, self.simd.sub(high, self.simd.add(self.twice_p, self.twice_p)));
        self.sub(self.shrink(high), multiple)
    }

    /// Adds the product of two centred vectors, which is one unit.
    #[inline(always)]
    pub fn add_product(self, sums: Sums<S>, a: S::Vector, b: S::Vector) -> Sums<S> {
        self.simd.add_products(sums, a, b)
    }

    /// From a full sum to one unit: the high word is within 2p, and p^2 + 2^32 < 2^30 p.
    #[inline(always)]
    pub fn fold(self, sums: Sums<S>) -> Sums<S> {
        self.simd.fold_sums(sums, self.one)
    }

    /// Montgomery's reduction: a sum of at most two units, divided by 2^32, in (-p, p).
    #[inline(always)]
    pub fn reduce_sum(self, sums: Sums<S>) -> S::Vector {
        self.simd.reduce_sums(sums, self.p, self.inverse)
    }

    /// The same for any sum: its high word is in [-2p, 2p).
    #[inline(always)]
    pub fn reduce_full_sum(self, sums: Sums<S>) -> S::Vector {
        let [high, multiple] = self.simd.split_sums(sums, self.p, self.inverse);
        self.simd.sub(self.normalize(self.lift(high)), multiple)
    }
}
