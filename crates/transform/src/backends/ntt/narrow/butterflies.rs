//! Two levels of the tree at once.
//!
//! The twiddles of node j are T(j), and T(2j) and T(2j + 1) for its children, or their inverses on
//! the way back. Each butterfly comes in two parts, so that a loop can begin one before it ends the
//! last: the `begin` gives two products, and the `end` takes those and the same inputs again.

use crate::isa::Lanes;
use crate::ring::modular::field::{Field, Twiddle};

/// One vector from each quarter of a node.
pub(super) type Quad<S> = [<S as Lanes>::Vector; 4];

/// What the beginning of a butterfly hands to its end, in [0, 2p).
pub(super) type Products<S> = [<S as Lanes>::Vector; 2];

impl<S: Lanes> Field<S> {
    /// A *split* takes a node to its residues modulo its four grandchildren.
    #[inline(always)]
    pub fn begin_split(self, [_, _, c, d]: Quad<S>, node: Twiddle<S>) -> Products<S> {
        [self.mul(c, node), self.mul(d, node)]
    }

    /// From [0, 4p) to [0, 4p), or to [-p, p) if `CENTRED`.
    #[inline(always)]
    pub fn end_split<const CENTRED: bool>(
        self,
        [a, b, ..]: Quad<S>,
        [c, d]: Products<S>,
        children: [Twiddle<S>; 2],
    ) -> Quad<S> {
        let quad = self.split_halves([self.shrink(a), self.shrink(b), c, d], children);
        if const { !CENTRED } {
            return self.finish(quad);
        }
        let (simd, [a, b, c, d]) = (self.simd, quad);
        let [a, b, c, d] =
            [self.normalize(a), self.normalize(b), self.normalize(c), self.normalize(d)];
        [simd.add(self.centre(a), b), simd.sub(a, b), simd.add(self.centre(c), d), simd.sub(c, d)]
    }

    /// A whole split, from [0, 2p) to [0, 4p).
    #[inline(always)]
    pub fn split(self, quad: Quad<S>, [node, left, right]: [Twiddle<S>; 3]) -> Quad<S> {
        let [c, d] = self.begin_split(quad, node);
        self.finish(self.split_halves([quad[0], quad[1], c, d], [left, right]))
    }

    /// What lies between the first products of a split and its last additions, within [0, 2p).
    #[inline(always)]
    fn split_halves(self, [a, b, c, d]: Quad<S>, [left, right]: [Twiddle<S>; 2]) -> Quad<S> {
        let [sum, difference] = self.butterfly(b, d);
        let [b, d] = [self.mul(sum, left), self.mul(difference, right)];
        [self.add(a, c), b, self.sub(a, c), d]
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

    /// A *merge* is four times the inverse of a split.
    #[inline(always)]
    pub fn begin_merge(self, [a, b, c, d]: Quad<S>, [left, right]: [Twiddle<S>; 2]) -> Products<S> {
        [self.mul(self.sub_lazy(a, b), left), self.mul(self.sub_lazy(c, d), right)]
    }

    /// From [0, 2p), or from [-p, p) if `CENTRED`, to [0, 2p).
    #[inline(always)]
    pub fn end_merge<const CENTRED: bool>(
        self,
        quad: Quad<S>,
        [b, d]: Products<S>,
        node: Twiddle<S>,
    ) -> Quad<S> {
        let [a, c] = [self.simd.add(quad[0], quad[1]), self.simd.add(quad[2], quad[3])];
        let [a, c] = match CENTRED {
            true => [self.lift(a), self.lift(c)],
            false => [self.shrink(a), self.shrink(c)],
        };
        let high = [self.mul(self.sub_lazy(a, c), node), self.mul(self.sub_lazy(b, d), node)];
        [self.add(a, c), self.add(b, d), high[0], high[1]]
    }

    /// A whole merge, from [0, 2p) to [0, 2p).
    #[inline(always)]
    pub fn merge(self, quad: Quad<S>, [node, left, right]: [Twiddle<S>; 3]) -> Quad<S> {
        self.end_merge::<false>(quad, self.begin_merge(quad, [left, right]), node)
    }

    /// The merge of node 0, given 1 / i.
    #[inline(always)]
    pub fn begin_merge_root(self, [a, b, c, d]: Quad<S>, i: Twiddle<S>) -> Products<S> {
        [self.sub(a, b), self.mul(self.sub_lazy(c, d), i)]
    }

    /// From [0, 2p) to [0, 4p).
    #[inline(always)]
    pub fn end_merge_root(self, [a, b, c, d]: Quad<S>, products: Products<S>) -> Quad<S> {
        let [a, c, b, d] = self.finish([self.add(a, b), self.add(c, d), products[0], products[1]]);
        [a, b, c, d]
    }
}
