//! What one length needs beyond the shared tables, and the cache of both.

use std::sync::{Arc, Weak};

use super::crt::Crt;
use super::layout::{Layout, PRIMES};
use super::tables::Tables;
use crate::memory::{Buffer, zeros};
use crate::ring::modular::field::{Factor, factor};
use crate::{Error, Level, Modular, Ring};

/// The transform of one length modulo one prime.
pub(super) struct Tree {
    pub layout: Layout,
    pub level: Level,
    pub tables: Arc<Tables>,
    /// Whether inputs can reach 2p. They are then divided by 2^32 as they are reduced.
    pub large_inputs: bool,
    /// Forward, then inverse. For each twisted node, each quarter of it has a period of values and
    /// one of quotients.
    pub twists: [Buffer<u32>; 2],
    /// 2^32 times the first point of each chunk.
    pub chunk_points: Vec<Factor>,
}

impl Tree {
    /// The inverse transform's results come out multiplied by `weight`.
    fn new(
        layout: Layout,
        level: Level,
        tables: Arc<Tables>,
        largest_input: u64,
        weight: u64,
    ) -> Result<Self, Error> {
        let ring = tables.ring;
        let invert = |n| ring.pow(ring.integer(n), ring.modulus() - 2);
        let large_inputs = largest_input >= 2 * ring.modulus();
        let montgomery = ring.integer(1 << 32);
        let points = layout.len / layout.degree;
        let scales = [
            ring.pow(montgomery, 1 + u64::from(large_inputs)),
            ring.mul(weight, invert(points as u64 * montgomery)),
        ];

        let chunks = layout.blocks() / layout.chunk_blocks();
        let nodes = layout.chunk_blocks() / layout.twisted_blocks();
        let period = layout.twist_period();
        let len = chunks * nodes * 8 * period;
        let mut twists = [Buffer::zeros(len)?, Buffer::zeros(len)?];
        let mut chunk_points = zeros(chunks)?;
        for (chunk, chunk_point) in chunk_points.iter_mut().enumerate() {
            let point = tables.point(chunk * (points / chunks));
            *chunk_point = factor(&ring, ring.mul(point, montgomery));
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
        Ok(Self { layout, level, tables, large_inputs, twists, chunk_points })
    }

    /// With its share of the tables.
    fn bytes(&self) -> usize {
        let own = 2 * size_of_val(&*self.twists[0]) + size_of_val(&*self.chunk_points);
        own + self.tables.bytes() / Arc::strong_count(&self.tables)
    }
}

/// Gives coefficient k the factor `first` `step`^(k / `degree`).
fn fill_twist(ring: &Modular, words: &mut [u32], degree: usize, mut first: u64, step: u64) {
    let (values, quotients) = words.split_at_mut(words.len() / 2);
    for (values, quotients) in values.chunks_mut(degree).zip(quotients.chunks_mut(degree)) {
        let [value, quotient] = factor(ring, first);
        values.fill(value);
        quotients.fill(quotient);
        first = ring.mul(first, step);
    }
}

/// The transforms of one length modulo each of its primes.
pub(super) struct Forest {
    pub layout: Layout,
    pub level: Level,
    pub trees: Vec<Tree>,
    pub crt: Crt,
}

impl Forest {
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.trees) + self.trees.iter().map(Tree::bytes).sum::<usize>()
    }
}

/// What a back end's live plans hold, for new plans to share.
#[derive(Default)]
pub(super) struct Cache {
    tables: Vec<Weak<Tables>>,
    forests: Vec<Weak<Forest>>,
}

impl Cache {
    pub fn forest(
        &mut self,
        ring: &Modular,
        level: Level,
        layout: Layout,
    ) -> Result<Arc<Forest>, Error> {
        if let Some(forest) = find(&mut self.forests, |forest| forest.layout == layout) {
            return Ok(forest);
        }
        // A leaf takes a block for each lane.
        let level =
            if layout.blocks() < 16 && level == Level::Avx512 { Level::Avx2 } else { level };
        let own = [ring.modulus() as u32];
        let primes = if layout.direct { &own } else { &PRIMES[..layout.primes] };
        let mut trees = Vec::new();
        for &p in primes {
            let tables = self.tables(p, layout.blocks())?;
            let weight = Crt::weight(primes, &tables.ring);
            trees.push(Tree::new(layout, level, tables, ring.largest(), weight)?);
        }
        let forest = Arc::new(Forest { layout, level, trees, crt: Crt::new(primes, ring) });
        self.forests.push(Arc::downgrade(&forest));
        Ok(forest)
    }

    fn tables(&mut self, p: u32, blocks: usize) -> Result<Arc<Tables>, Error> {
        let serves = |tables: &Tables| tables.prime.p == p && tables.blocks >= blocks;
        if let Some(tables) = find(&mut self.tables, serves) {
            return Ok(tables);
        }
        let tables = Arc::new(Tables::new(Modular::new(p.into())?, blocks)?);
        self.tables.push(Arc::downgrade(&tables));
        Ok(tables)
    }
}

/// The oldest live entry that is wanted. Dead ones are forgotten.
fn find<T>(entries: &mut Vec<Weak<T>>, wanted: impl Fn(&T) -> bool) -> Option<Arc<T>> {
    entries.retain(|entry| entry.strong_count() > 0);
    entries.iter().filter_map(Weak::upgrade).find(|entry| wanted(entry))
}
