//! Lazily reduced arithmetic modulo a prime p between 2^30 and 2^49, and its butterflies.
//!
//! A product reads the low 52 bits, so a factor may be anywhere in [0, 8p]. The butterflies work
//! modulo 2^52 and leave anything above, so every range here is that of the low 52 bits.
//! The twiddles of node j are `[T(j), T(2j), T(2j + 1)]`, or their inverses on the way back.

use crate::Modular;
use crate::backends::ntt::tables::Word;
use crate::isa::{Ifma, LOW_BITS, Line, Wide};

/// The constants of a [`Field`].
#[derive(Clone, Copy)]
pub(in super::super) struct Prime {
    p: u64,
    /// 1 / p modulo 2^52.
    inverse: u64,
    reciprocal: f64,
    /// Minus the largest multiple of p up to each multiple of the top bit of p.
    multiples: [Line; 2],
}

impl Word for u64 {
    const BLOCK: usize = 8;
    const RADIX_BITS: u32 = 52;
    const INPUT_RANGE: u64 = 1;

    type Prime = Prime;

    fn prime(ring: &Modular) -> Prime {
        let p = ring.modulus();
        let multiples: [u64; 16] =
            std::array::from_fn(|k| (((k as u64) << p.ilog2()) / p * p).wrapping_neg());
        let (inverse, reciprocal) = (ring.word_inverse() & LOW_BITS, (p as f64).recip());
        Prime { p, inverse, reciprocal, multiples: bytemuck::cast(multiples) }
    }

    #[inline]
    fn truncate(word: u64) -> u64 {
        word & LOW_BITS
    }
}

/// A factor in each lane.
pub(super) type Twiddle<I> = [Wide<I>; 2];

/// One vector from each quarter of a node.
pub(super) type Quad<I> = [Wide<I>; 4];

#[derive(Clone, Copy)]
pub(super) struct Field<I: Ifma> {
    pub isa: I,
    prime: Prime,
    /// 0, p, 2p, ...
    pub times: [Wide<I>; 5],
}

impl<I: Ifma> Field<I> {
    #[inline(always)]
    pub fn new(isa: I, prime: Prime) -> Self {
        let mut times = [isa.splat(0); 5];
        for (multiple, k) in times.iter_mut().zip(0..) {
            *multiple = isa.splat(prime.p.wrapping_mul(k));
        }
        Self { isa, prime, times }
    }

    /// One factor for each of the two registers.
    #[inline(always)]
    pub fn twiddle(self, first: [u64; 2], second: [u64; 2]) -> Twiddle<I> {
        [
            self.isa.load([[first[0]; 8], [second[0]; 8]]),
            self.isa.load([[first[1]; 8], [second[1]; 8]]),
        ]
    }

    /// The twiddles of one node for each of the two registers.
    #[inline(always)]
    pub fn node_twiddles(self, table: &[[u64; 2]], [i, j]: [usize; 2]) -> [Twiddle<I>; 3] {
        let (first, second): ([_; 2], [_; 2]) = (table.as_chunks().0[i], table.as_chunks().0[j]);
        [
            self.twiddle(table[i], table[j]),
            self.twiddle(first[0], second[0]),
            self.twiddle(first[1], second[1]),
        ]
    }

    /// The value without what lies above it.
    #[inline(always)]
    pub fn clean(self, a: Wide<I>) -> Wide<I> {
        a & self.isa.splat(LOW_BITS)
    }

    /// From [0, 8p] to [kp, kp + 2p), by a table of its top bits.
    #[inline(always)]
    pub fn shrink(self, a: Wide<I>, k: i64) -> Wide<I> {
        let Prime { p, multiples, .. } = self.prime;
        let table = self.isa.load(multiples) + self.isa.splat(p.wrapping_mul(k as u64));
        a + a.shift_down(self.isa.splat(p.ilog2().into())).look_up(table)
    }

    /// Shoup's product, from any value to [kp - p, kp + p).
    #[inline(always)]
    pub fn mul(self, a: Wide<I>, [value, quotient]: Twiddle<I>, k: usize) -> Wide<I> {
        let [zero, p, ..] = self.times;
        (self.times[k] - p).add_low(a, value).add_low(zero.add_high(a, quotient), zero - p)
    }

    /// What to take from the rest of a number, in [0, p), to divide it by 2^52.
    #[inline(always)]
    fn clearing(self, low: Wide<I>) -> Wide<I> {
        let [zero, p, ..] = self.times;
        zero.add_high(zero.add_low(low, self.isa.splat(self.prime.inverse)), p)
    }

    /// a b / 2^52 in (0, 3p), for any `a` and for `b` in [0, 2p).
    #[inline(always)]
    pub fn mul_montgomery(self, a: Wide<I>, b: Wide<I>) -> Wide<I> {
        self.times[1].add_high(a, b) - self.clearing(self.times[0].add_low(a, b))
    }

    /// All 64 bits of a word, divided by 2^52, in [0, p).
    #[inline(always)]
    pub fn reduce_integer(self, a: Wide<I>) -> Wide<I> {
        let rest = a.top() - self.clearing(a);
        rest.min(rest + self.times[1])
    }

    /// `high` + `low` / 2^52, both signed words within 2^62.5, in (0, 2p).
    #[inline(always)]
    pub fn reduce_sum(self, [low, high]: [Wide<I>; 2]) -> Wide<I> {
        let (isa, Prime { p, reciprocal, .. }) = (self.isa, self.prime);
        let rest = high + low.signed_top() - self.clearing(low);
        // The 2^51 in the quotient, times the odd p, cancels the one added here.
        let raised = rest + isa.splat(p + (1 << 51));
        raised.add_low(rest.scaled(reciprocal), isa.splat(p.wrapping_neg())) & isa.splat(LOW_BITS)
    }

    /// A node's residues modulo its four grandchildren, from [p, 7p] to [p, 7p].
    #[inline(always)]
    pub fn split(self, [a, b, c, d]: Quad<I>, twiddles: [Twiddle<I>; 3]) -> Quad<I> {
        // Only the term that is never multiplied has to be reduced.
        self.split_centred([self.shrink(a, 3), b, c, d], twiddles)
    }

    /// [`split`](Self::split), where the first input is in [3p, 5p].
    #[inline(always)]
    pub fn split_centred(
        self,
        [a, b, c, d]: Quad<I>,
        [node, left, right]: [Twiddle<I>; 3],
    ) -> Quad<I> {
        let (c, d) = (self.mul(c, node, 0), self.mul(d, node, 0));
        let (b, d) = (self.mul(b + d, left, 0), self.mul(b - d, right, 0));
        [a + c + b, a + c - b, a - c + d, a - c - d]
    }

    /// The split of node 0, given i, from within p of 4p, 2p, 0 and 0 to [p, 7p].
    #[inline(always)]
    pub fn split_root(self, [a, b, c, d]: Quad<I>, i: Twiddle<I>) -> Quad<I> {
        let (b, d) = (self.shrink(b + d, -1), self.mul(b - d, i, 0));
        [a + c + b, a + c - b, a - c + d, a - c - d]
    }

    /// The split of node 0 after a twist, from any values to [p, 7p].
    #[inline(always)]
    pub fn twisted_split(
        self,
        [a, b, c, d]: Quad<I>,
        i: Twiddle<I>,
        by: [Twiddle<I>; 4],
    ) -> Quad<I> {
        let (a, b) = (self.mul(a, by[0], 4), self.mul(b, by[1], 2));
        self.split_root([a, b, self.mul(c, by[2], 0), self.mul(d, by[3], 0)], i)
    }

    /// Four times the inverse of [`split`](Self::split), from [0, 2p) to [0, 2p).
    #[inline(always)]
    pub fn merge(self, [a, b, c, d]: Quad<I>, [node, left, right]: [Twiddle<I>; 3]) -> Quad<I> {
        let (twice, four_times) = (self.times[2], self.times[4]);
        let (first, second) = (self.mul(a + twice - b, left, 2), self.mul(c + twice - d, right, 0));
        let (a, c) = (a + b, c + d);
        [
            self.shrink(a + c, 0),
            self.shrink(first + second, 0),
            self.mul(a + four_times - c, node, 1),
            self.mul(first - second, node, 1),
        ]
    }

    /// The merge of node 0, given 1 / i, from [0, 2p) to [0, 8p).
    #[inline(always)]
    pub fn merge_root(self, [a, b, c, d]: Quad<I>, i: Twiddle<I>) -> Quad<I> {
        let (first, second) = (a + self.times[3] - b, self.mul(c + self.times[2] - d, i, 0));
        let (a, c) = (a + b, c + d);
        [a + c, first + second, a + self.times[4] - c, first - second]
    }

    /// The merge of node 0 before a twist, from [0, 2p) to [0, 2p).
    #[inline(always)]
    pub fn twisted_merge(self, quad: Quad<I>, i: Twiddle<I>, by: [Twiddle<I>; 4]) -> Quad<I> {
        let [a, b, c, d] = self.merge_root(quad, i);
        [self.mul(a, by[0], 1), self.mul(b, by[1], 1), self.mul(c, by[2], 1), self.mul(d, by[3], 1)]
    }

    /// [`split`](Self::split), or [`merge`](Self::merge) if `INVERSE`.
    #[inline(always)]
    pub fn radix4<const INVERSE: bool>(self, quad: Quad<I>, twiddles: [Twiddle<I>; 3]) -> Quad<I> {
        if const { INVERSE } { self.merge(quad, twiddles) } else { self.split(quad, twiddles) }
    }

    /// The last level: from [p, 7p] to [0, 8p], or if `INVERSE` from [0, 2p) to [0, 2p).
    #[inline(always)]
    pub fn radix2<const INVERSE: bool>(
        self,
        a: Wide<I>,
        b: Wide<I>,
        twiddle: Twiddle<I>,
    ) -> [Wide<I>; 2] {
        if const { INVERSE } {
            [self.shrink(a + b, 0), self.mul(a + self.times[2] - b, twiddle, 1)]
        } else {
            let b = self.mul(b, twiddle, 0);
            [a + b, a - b]
        }
    }
}
