//! The loop that every radix-4 pass runs.

use std::cell::Cell;

use super::butterflies::{Products, Quad};
use crate::backends::ntt::grid::Grid;
use crate::backends::ntt::lookahead::{Fetch, Lookahead};
use crate::isa::{Lanes, vectors_mut};
use crate::ring::modular::field::{Factor, Field, Twiddle};

/// The work on the columns of one node, in two parts.
pub(super) trait Butterfly<S: Lanes>: Copy {
    fn begin(self, field: Field<S>, column: usize, quad: Quad<S>) -> Products<S>;
    fn end(self, field: Field<S>, column: usize, quad: Quad<S>, products: Products<S>) -> Quad<S>;
}

/// An entry in a table of twiddles.
pub(super) trait Entry<S: Lanes>: Copy {
    fn load(&self, field: Field<S>) -> Twiddle<S>;
}

/// The same twiddle for all lanes.
impl<S: Lanes> Entry<S> for Factor {
    #[inline(always)]
    fn load(&self, field: Field<S>) -> Twiddle<S> {
        field.splat(self)
    }
}

/// A node's split, or its merge if `INVERSE`. `CENTRED` says that its grandchildren are.
///
/// The twiddles are loaded for each column, to spare registers.
#[derive(Clone, Copy)]
pub(super) struct Radix4<'a, E, const INVERSE: bool, const CENTRED: bool> {
    own: &'a E,
    children: &'a [E; 2],
}

/// The butterflies of the nodes from `first` on. The children of entry j are 2j and 2j + 1.
#[inline(always)]
pub(super) fn radix4s<E, const INVERSE: bool, const CENTRED: bool>(
    table: &[E],
    first: usize,
) -> impl Iterator<Item = Radix4<'_, E, INVERSE, CENTRED>> {
    let entries = table[first..].iter().zip(&table.as_chunks().0[first..]);
    entries.map(|(own, children)| Radix4 { own, children })
}

impl<S: Lanes, E: Entry<S>, const INVERSE: bool, const CENTRED: bool> Butterfly<S>
    for Radix4<'_, E, INVERSE, CENTRED>
{
    #[inline(always)]
    fn begin(self, field: Field<S>, _: usize, quad: Quad<S>) -> Products<S> {
        if const { INVERSE } {
            field.begin_merge(quad, [self.children[0].load(field), self.children[1].load(field)])
        } else {
            field.begin_split(quad, self.own.load(field))
        }
    }

    #[inline(always)]
    fn end(self, field: Field<S>, _: usize, quad: Quad<S>, products: Products<S>) -> Quad<S> {
        if const { INVERSE } {
            field.end_merge::<CENTRED>(quad, products, self.own.load(field))
        } else {
            field.end_split::<CENTRED>(
                quad,
                products,
                [self.children[0].load(field), self.children[1].load(field)],
            )
        }
    }
}

/// Words as vectors, which a pass can read ahead of where it writes.
#[inline(always)]
fn cells<S: Lanes>(words: &mut [u32]) -> &[Cell<S::Words>] {
    Cell::from_mut(vectors_mut::<S>(words)).as_slice_of_cells()
}

/// The quarters of a node, or the same columns of each, and what to do with them.
#[derive(Clone, Copy)]
struct Node<'a, S: Lanes, B> {
    quarters: [&'a [Cell<S::Words>]; 4],
    butterfly: B,
}

impl<'a, S: Lanes, B: Butterfly<S>> Node<'a, S, B> {
    /// A node whose quarters have `len` vectors.
    #[inline(always)]
    fn new((vectors, butterfly): (&'a [Cell<S::Words>], B), len: usize) -> Self {
        let (a, rest) = vectors.split_at(len);
        let (b, rest) = rest.split_at(len);
        let (c, rest) = rest.split_at(len);
        Self { quarters: [a, b, c, &rest[..len]], butterfly }
    }

    #[inline(always)]
    fn load(self, simd: S, column: usize) -> Quad<S> {
        let [a, b, c, d] = self.quarters;
        let [a, b, c, d] = [&a[column].get(), &b[column].get(), &c[column].get(), &d[column].get()];
        [simd.load(a), simd.load(b), simd.load(c), simd.load(d)]
    }

    #[inline(always)]
    fn begin(self, field: Field<S>, column: usize) -> Products<S> {
        self.butterfly.begin(field, column, self.load(field.simd, column))
    }

    #[inline(always)]
    fn end(self, field: Field<S>, column: usize, products: Products<S>) {
        let quad = self.butterfly.end(field, column, self.load(field.simd, column), products);
        for (quarter, vector) in self.quarters.into_iter().zip(quad) {
            quarter[column].set(field.simd.words(vector));
        }
    }

    /// Does its `len` columns, the first of which is begun, and begins the first of the `next` node.
    ///
    /// Each butterfly is begun before the last is ended. One alone is a chain of dependent
    /// instructions so long that the CPU's scheduler fills before it sees another.
    #[inline(always)]
    fn run(
        self,
        field: Field<S>,
        len: usize,
        mut begun: Products<S>,
        next: Self,
        fetch: &mut Fetch,
    ) -> Products<S> {
        for column in 1..len {
            fetch.advance(field.simd, 4 * S::WIDTH);
            let products = self.begin(field, column);
            self.end(field, column - 1, begun);
            begun = products;
        }
        fetch.advance(field.simd, 4 * S::WIDTH);
        let products = next.begin(field, 0);
        self.end(field, len - 1, begun);
        products
    }
}

/// Applies the `butterflies` to the nodes of `words`, whose quarters have `len` vectors.
#[inline(always)]
pub(super) fn pass<S: Lanes>(
    field: Field<S>,
    words: &mut [u32],
    len: usize,
    butterflies: impl Iterator<Item = impl Butterfly<S>>,
    ahead: &mut Lookahead,
) {
    let mut nodes = cells::<S>(words).chunks_exact(4 * len).zip(butterflies);
    let Some(mut current) = nodes.next() else { return };
    let (mut begun, fetch) = (Node::new(current, len).begin(field, 0), &mut ahead.take());
    for next in nodes {
        begun = Node::new(current, len).run(field, len, begun, Node::new(next, len), fetch);
        current = next;
    }
    // What is begun after the last node is thrown away.
    let last = Node::new(current, len);
    last.run(field, len, begun, last, fetch);
}

/// Applies `butterfly` to a strip of one node, whose rows are in its quarters.
#[inline(always)]
pub(super) fn strip_pass<S: Lanes>(field: Field<S>, strip: Grid<'_>, butterfly: impl Butterfly<S>) {
    let (len, mut fetch) = (strip.width() / S::WIDTH, Fetch::NONE);
    let node = Node { quarters: strip.into_rows().map(cells::<S>), butterfly };
    node.run(field, len, node.begin(field, 0), node, &mut fetch);
}
