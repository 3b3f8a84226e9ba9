//! Plans, and the cache through which they share their tables.

use std::fmt;
use std::sync::{Arc, Weak};

use super::kernels::Kernels;
use super::layout::Layout;
use super::narrow::NarrowKernels;
use super::tables::{Tables, Word};
use super::tree::Tree;
use crate::isa::Lanes;
use crate::level::dispatch;
use crate::{Error, Level, Modular};

/// The plan of an [`Ntt`](super::Ntt).
pub struct NttPlan {
    pub(super) forest: Arc<Forest>,
    pub(super) parallel: bool,
}

impl fmt::Debug for NttPlan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("NttPlan").field(&self.forest.layout).finish()
    }
}

/// The transforms of one length modulo each of its primes.
pub(super) struct Forest {
    pub layout: Layout,
    pub kernels: Box<dyn Kernels>,
}

impl Forest {
    pub fn bytes(&self) -> usize {
        self.kernels.bytes()
    }
}

/// What a back end's live plans hold, for new plans to share.
#[derive(Default)]
pub(super) struct Cache {
    narrow: Vec<Weak<Tables<u32>>>,
    #[cfg(any(test, target_arch = "x86_64"))]
    wide: Vec<Weak<Tables<u64>>>,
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
        let forest = Arc::new(Forest { layout, kernels: self.kernels(ring, level, layout)? });
        self.forests.push(Arc::downgrade(&forest));
        Ok(forest)
    }

    fn kernels(
        &mut self,
        ring: &Modular,
        level: Level,
        layout: Layout,
    ) -> Result<Box<dyn Kernels>, Error> {
        #[cfg(target_arch = "x86_64")]
        if let Some(isa) = level.ifma().filter(|_| layout.wide) {
            return self.wide(isa, ring, layout);
        }
        // A leaf takes a block for each lane.
        let level = if layout.blocks() < level.lanes() { Level::Avx2 } else { level };
        // Only tests ask for what the CPU lacks.
        #[cfg(test)]
        if layout.wide {
            return self.wide(crate::isa::Twin, ring, layout);
        } else if level == Level::Avx512 && !level.is_available() {
            return self.narrow(crate::isa::Twin, ring, layout);
        }
        assert!(!layout.wide, "a layout is wide only where the CPU allows");
        dispatch!(level, |simd| self.narrow(simd, ring, layout))
    }

    #[cfg(any(test, target_arch = "x86_64"))]
    fn wide(
        &mut self,
        isa: impl crate::isa::Ifma,
        ring: &Modular,
        layout: Layout,
    ) -> Result<Box<dyn Kernels>, Error> {
        let primes = &layout.list_primes(ring.modulus());
        let trees = trees(&mut self.wide, layout, super::wide::WIDTH, primes, ring)?;
        Ok(Box::new(super::wide::WideKernels::new(isa, trees, primes, ring)))
    }

    fn narrow<S: Lanes>(
        &mut self,
        simd: S,
        ring: &Modular,
        layout: Layout,
    ) -> Result<Box<dyn Kernels>, Error> {
        let primes = &layout.list_primes(ring.modulus());
        let trees = trees(&mut self.narrow, layout, S::WIDTH, primes, ring)?;
        Ok(Box::new(NarrowKernels::new(simd, trees, primes, ring)))
    }
}

/// A tree for each prime, on the `known` tables where they serve.
fn trees<W: Word>(
    known: &mut Vec<Weak<Tables<W>>>,
    layout: Layout,
    lanes: usize,
    primes: &[u64],
    ring: &Modular,
) -> Result<Vec<Tree<W>>, Error> {
    let tree = |&p: &u64| {
        let serves = |tables: &Tables<W>| {
            (tables.ring.modulus(), tables.lanes) == (p, lanes) && tables.blocks >= layout.blocks()
        };
        let tables = match find(known, serves) {
            Some(tables) => tables,
            None => {
                let tables = Arc::new(Tables::new(Modular::new(p)?, layout.blocks(), lanes)?);
                known.push(Arc::downgrade(&tables));
                tables
            }
        };
        Tree::new(layout, tables, primes, ring.largest())
    };
    primes.iter().map(tree).collect()
}

/// The oldest live entry that is wanted. Dead ones are forgotten.
fn find<T>(entries: &mut Vec<Weak<T>>, wanted: impl Fn(&T) -> bool) -> Option<Arc<T>> {
    entries.retain(|entry| entry.strong_count() > 0);
    entries.iter().filter_map(Weak::upgrade).find(|entry| wanted(entry))
}
