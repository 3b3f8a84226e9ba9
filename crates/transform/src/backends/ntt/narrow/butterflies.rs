//! Two levels of the tree at once.
//!
//! The twiddles of node j are `[T(j), T(2j), T(2j + 1)]`, or their inverses on the way back.

use crate::isa::{Arithmetic, Twice};
use crate::ring::modular::field::{Field, Twiddle};

/// One vector from each quarter of a node.
pub(super) type Quad<S> = [<S as Arithmetic>::Vector; 4];

/// The twiddles of two nodes, to work on both at once.
#[inline(always)]
pub(super) fn beside<S: Arithmetic>(
    a: [Twiddle<S>; 3],
    b: [Twiddle<S>; 3],
) -> [Twiddle<Twice<S>>; 3] {
    [a[0].beside(b[0]), a[1].beside(b[1]), a[2].beside(b[2])]
}

impl<S: Arithmetic> Field<S> {
    /// A node's residues modulo its four grandchildren, from [0, 4p) to [0, 4p).
    #[inline(always)]
    fn split(self, [a, b, c, d]: Quad<S>, twiddles: [Twiddle<S>; 3]) -> Quad<S> {
        self.finish(self.start_split([self.shrink(a), self.shrink(b), c, d], twiddles))
    }

    /// A split, or a merge if `INVERSE`. `CENTRED` says that the grandchildren are.
    #[inline(always)]
    pub fn radix4<const INVERSE: bool, const CENTRED: bool>(
        self,
        quad: Quad<S>,
        twiddles: [Twiddle<S>; 3],
    ) -> Quad<S> {
        // In constants, so that only one arm is compiled.
        if const { INVERSE && CENTRED } {
            self.merge_centred(quad, twiddles)
        } else if INVERSE {
            self.merge(quad, twiddles)
        } else if CENTRED {
            self.split_centred(quad, twiddles)
        } else {
            self.split(quad, twiddles)
        }
    }

    /// The split of node 0 after a twist, or its merge before one, given i or 1 / i.
    #[inline(always)]
    pub fn twisted_radix4<const INVERSE: bool>(
        self,
        quad: Quad<S>,
        i: Twiddle<S>,
        by: [Twiddle<S>; 4],
    ) -> Quad<S> {
        if INVERSE {
            self.twist(self.merge_root(quad, i), by)
        } else {
            self.split_root(self.twist(quad, by), i)
        }
    }

    /// [`split`](Self::split), from [0, 4p) to [-p, p).
    #[inline(always)]
    fn split_centred(self, [a, b, c, d]: Quad<S>, twiddles: [Twiddle<S>; 3]) -> Quad<S> {
        let [a, b, c, d] = self.start_split([self.shrink(a), self.shrink(b), c, d], twiddles);
        let [a, b, c, d] =
            [self.normalize(a), self.normalize(b), self.normalize(c), self.normalize(d)];
        let simd = self.simd;
        [simd.add(self.centre(a), b), simd.sub(a, b), simd.add(self.centre(c), d), simd.sub(c, d)]
    }

    /// A split but for its last additions, to [0, 2p). The first two inputs are in [0, 2p).
    #[inline(always)]
    pub fn start_split(self, [a, b, c, d]: Quad<S>, twiddles: [Twiddle<S>; 3]) -> Quad<S> {
        let [node, left, right] = twiddles;
        let (c, d) = (self.mul(c, node), self.mul(d, node));
        let [sum, difference] = self.butterfly(b, d);
        [self.add(a, c), self.mul(sum, left), self.sub(a, c), self.mul(difference, right)]
    }

    /// The last additions of a split, from [0, 2p) to [0, 4p).
    #[inline(always)]
    pub fn finish(self, [a, b, c, d]: Quad<S>) -> Quad<S> {
        let ([a, b], [c, d]) = (self.butterfly(a, b), self.butterfly(c, d));
        [a, b, c, d]
    }

    /// The split of node 0, whose only twiddle is i = T(1), from [0, 2p) to [0, 4p).
    #[inline(always)]
    pub fn split_root(self, [a, b, c, d]: Quad<S>, i: Twiddle<S>) -> Quad<S> {
        let turned = self.mul(self.sub_lazy(b, d), i);
        self.finish([self.add(a, c), self.add(b, d), self.sub(a, c), turned])
    }

    /// Four times the inverse of [`split`](Self::split), from [0, 2p) to [0, 2p).
    #[inline(always)]
    pub fn merge(self, quad: Quad<S>, twiddles: [Twiddle<S>; 3]) -> Quad<S> {
        let sums = [self.add(quad[0], quad[1]), self.add(quad[2], quad[3])];
        self.merge_with_sums(quad, sums, twiddles)
    }

    /// [`merge`](Self::merge), from [-p, p) to [0, 2p).
    #[inline(always)]
    fn merge_centred(self, quad: Quad<S>, twiddles: [Twiddle<S>; 3]) -> Quad<S> {
        let sums = [self.simd.add(quad[0], quad[1]), self.simd.add(quad[2], quad[3])];
        self.merge_with_sums(quad, [self.lift(sums[0]), self.lift(sums[1])], twiddles)
    }

    #[inline(always)]
    fn merge_with_sums(
        self,
        quad: Quad<S>,
        [a, c]: [S::Vector; 2],
        [node, left, right]: [Twiddle<S>; 3],
    ) -> Quad<S> {
        let b = self.mul(self.sub_lazy(quad[0], quad[1]), left);
        let d = self.mul(self.sub_lazy(quad[2], quad[3]), right);
        let high = [self.mul(self.sub_lazy(a, c), node), self.mul(self.sub_lazy(b, d), node)];
        [self.add(a, c), self.add(b, d), high[0], high[1]]
    }

    /// The merge of node 0, given 1 / i, from [0, 2p) to [0, 4p).
    #[inline(always)]
    pub fn merge_root(self, [a, b, c, d]: Quad<S>, i: Twiddle<S>) -> Quad<S> {
        let turned = self.mul(self.sub_lazy(c, d), i);
        let [a, c, b, d] = self.finish([self.add(a, b), self.add(c, d), self.sub(a, b), turned]);
        [a, b, c, d]
    }

    /// Each vector times its own twiddle, from any words to [0, 2p).
    #[inline(always)]
    fn twist(self, [a, b, c, d]: Quad<S>, by: [Twiddle<S>; 4]) -> Quad<S> {
        [self.mul(a, by[0]), self.mul(b, by[1]), self.mul(c, by[2]), self.mul(d, by[3])]
    }
}
