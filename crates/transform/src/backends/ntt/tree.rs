//! What one length needs modulo one prime, beyond the shared tables.

use std::sync::Arc;

use super::layout::Layout;
use super::tables::{Tables, Word};
use crate::memory::{Buffer, zeros};
use crate::{Error, Modular, Ring};

/// The transform of one length modulo one prime.
pub(super) struct Tree<W: Word = u32> {
    pub layout: Layout,
    pub tables: Arc<Tables<W>>,
    /// Whether inputs are too large to use as they are. Reducing them divides them by the radix.
    pub large_inputs: bool,
    /// Forward, then inverse. For each twisted node, each quarter of it has a period of values and
    /// one of quotients.
    pub twists: [Buffer<W>; 2],
    /// The radix times the first point of each chunk.
    pub chunk_points: Vec<[W; 2]>,
}

impl<W: Word> Tree<W> {
    /// The inverse transform's results come out divided by the product of the other `primes`.
    pub fn new(
        layout: Layout,
        tables: Arc<Tables<W>>,
        primes: &[u64],
        largest_input: u64,
    ) -> Result<Self, Error> {
        let (ring, p) = (tables.ring, tables.ring.modulus());
        let invert = |n| ring.inv(n).expect("the prime divides no length, root or other prime");
        let large_inputs = largest_input >= W::INPUT_RANGE * p;
        let radix = ring.integer(1 << W::RADIX_BITS);
        let points = layout.len / layout.degree;
        let divisor =
            ring.mul(product(primes, p, &ring), ring.mul(ring.integer(points as u64), radix));
        let scales = [ring.pow(radix, 1 + u64::from(large_inputs)), invert(divisor)];

        let chunks = layout.blocks() / layout.chunk_blocks();
        let nodes = layout.chunk_blocks() / layout.twisted_blocks();
        let period = layout.twist_period();
        let len = chunks * nodes * 8 * period;
        let mut twists = [Buffer::zeros(len)?, Buffer::zeros(len)?];
        let mut chunk_points = zeros(chunks)?;
        for (chunk, chunk_point) in chunk_points.iter_mut().enumerate() {
            let point = tables.point(chunk * (points / chunks));
            *chunk_point = W::factor(&ring, ring.mul(point, radix));
            for (direction, step) in [point, invert(point)].into_iter().enumerate() {
                for node in chunk * nodes..(chunk + 1) * nodes {
                    let root = tables.twiddles[direction].nodes[2 * node][0].into();
                    let mut first = scales[direction];
                    let quarters = &mut twists[direction][node * 8 * period..][..8 * period];
                    for quarter in quarters.chunks_mut(2 * period) {
                        fill_twist(&ring, quarter, layout.degree, first, step);
                        first = ring.mul(first, root);
                    }
                }
            }
        }
        Ok(Self { layout, tables, large_inputs, twists, chunk_points })
    }

    /// With its share of the tables.
    pub fn bytes(&self) -> usize {
        let own = 2 * size_of_val(&*self.twists[0]) + size_of_val(&*self.chunk_points);
        size_of::<Self>() + own + self.tables.bytes() / Arc::strong_count(&self.tables)
    }
}

/// Gives coefficient k the factor `first` `step`^(k / `degree`).
fn fill_twist<W: Word>(ring: &Modular, words: &mut [W], degree: usize, mut first: u64, step: u64) {
    let (values, quotients) = words.split_at_mut(words.len() / 2);
    for (values, quotients) in values.chunks_mut(degree).zip(quotients.chunks_mut(degree)) {
        let [value, quotient] = W::factor(ring, first);
        values.fill(value);
        quotients.fill(quotient);
        first = ring.mul(first, step);
    }
}

/// The product of the primes other than `except`.
pub(super) fn product(primes: &[u64], except: u64, ring: &Modular) -> u64 {
    let others = primes.iter().filter(|&&p| p != except);
    others.fold(1, |product, &p| ring.mul(product, ring.integer(p)))
}
