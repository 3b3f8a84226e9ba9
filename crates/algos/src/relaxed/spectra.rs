//! The spectra of blocks of several sizes, each transformed once while it is in use.

use std::collections::VecDeque;
use std::sync::Arc;

use transform::memory::Buffer;
use transform::{Elem, Point, Route, Shape, Spectra, Step, Transform};

use crate::pool::Lease;
use crate::{Engine, Error};

/// A spectrum that this many sums of its size have not used gives up its slot, which keeps the
/// small ones in the cache. The weights of a block's last part come round every 15th sum.
const IDLE_SUMS: usize = 16;

/// Which spectrum: one of the caller's series, and the index of a block of it.
pub type Key = (usize, usize);

#[derive(Clone, Copy)]
struct Entry {
    slot: usize,
    last_used: usize,
}

/// All that is held for one size of block.
struct Level<T: Transform> {
    size: usize,
    plan: Arc<T::Plan>,
    spectrum_len: usize,
    entries: Vec<Vec<Option<Entry>>>,
    /// The keys of `entries`, in the order in which they are asked for their slots.
    queue: VecDeque<Key>,
    work: Option<usize>,
    sums: usize,
}

/// Sums of block products by Lemma 1, in a bounded piece of the engine's memory.
///
/// A signal's block of m terms reaches a block of the product through a *window* of 2m weights.
/// Its share is the upper half of their product modulo x^2m - w, and shares add up as spectra.
pub struct BlockSpectra<'e, T: Transform> {
    engine: &'e Engine<T>,
    /// A slot is a whole number of spectra from the start, so that the sizes can be mixed.
    points: Lease<'e, Point<T>>,
    used: usize,
    scratch: Buffer<Point<T>>,
    levels: Vec<Level<T>>,
    level: usize,
    steps: Vec<Step>,
}

impl<'e, T: Transform> BlockSpectra<'e, T> {
    /// With room for `count` spectra of the largest `size`.
    ///
    /// # Errors
    /// A failure of the back end, or of memory.
    pub fn new(engine: &'e Engine<T>, size: usize, count: usize) -> Result<Self, Error> {
        let level = Level::new(engine, size)?;
        Ok(Self {
            engine,
            points: engine.points.lease(level.spectrum_len.saturating_mul(count))?,
            used: 0,
            scratch: Buffer::default(),
            levels: vec![level],
            level: 0,
            steps: Vec::new(),
        })
    }

    /// Turns to the next block of the product, which has `size` terms.
    ///
    /// # Errors
    /// A failure of the back end, or of memory.
    pub fn start_block(&mut self, size: usize) -> Result<(), Error> {
        let known = self.levels.iter().position(|level| level.size == size);
        self.level = known.unwrap_or(self.levels.len());
        if known.is_none() {
            self.levels.push(Level::new(self.engine, size)?);
        }
        let level = &mut self.levels[self.level];
        level.sums += 1;
        let scratch_len = self.engine.transform().scratch_len(&level.plan);
        if scratch_len > self.scratch.len() {
            self.scratch.reserve(scratch_len)?;
        }
        Ok(())
    }

    /// Whether `count` more spectra fit. If not, finish the sums in hand and [`clear`](Self::clear).
    pub fn has_room(&self, count: usize) -> bool {
        // One slot can be lost to alignment, and one is for the sum.
        self.used + (count + 2) * self.levels[self.level].spectrum_len <= self.points.len()
    }

    /// Forgets every spectrum.
    pub fn clear(&mut self) {
        self.used = 0;
        for level in &mut self.levels {
            level.queue.drain(..).for_each(|(series, index)| level.entries[series][index] = None);
            level.work = None;
        }
    }

    /// The slot of a spectrum, if it is held. It then stays until the next block.
    pub fn find(&mut self, (series, index): Key) -> Option<usize> {
        let level = &mut self.levels[self.level];
        let entry = level.entries.get_mut(series)?.get_mut(index)?.as_mut()?;
        entry.last_used = level.sums;
        Some(entry.slot)
    }

    /// A slot for a spectrum, which [`transform`](Self::transform) or [`sum`](Self::sum) must fill.
    pub fn reserve(&mut self, key @ (series, index): Key) -> usize {
        let slot = self.levels[self.level].recycle().unwrap_or_else(|| self.fresh_slot());
        let level = &mut self.levels[self.level];
        level.entries.resize(level.entries.len().max(series + 1), Vec::new());
        let entries = &mut level.entries[series];
        entries.resize(entries.len().max(index + 1), None);
        entries[index] = Some(Entry { slot, last_used: level.sums });
        level.queue.push_back(key);
        slot
    }

    /// Puts the spectrum of a block or a window in `slot`.
    ///
    /// # Errors
    /// [`Error::Interrupted`].
    pub fn transform(&mut self, terms: &[Elem<T>], slot: usize) -> Result<(), Error> {
        let (fft, level) = (self.engine.transform(), &self.levels[self.level]);
        self.engine.poll_before(level.size)?;
        let spectrum = &mut self.points[slot * level.spectrum_len..][..level.spectrum_len];
        fft.forward(
            &level.plan,
            terms,
            spectrum,
            &mut self.scratch[..fft.scratch_len(&level.plan)],
        );
        Ok(())
    }

    /// Writes the sum of the shares of `pairs` of slots. One of those can be the `newest`, whose
    /// terms are transformed on the way.
    ///
    /// # Errors
    /// [`Error::Interrupted`].
    pub fn sum(
        &mut self,
        pairs: impl Iterator<Item = (usize, usize)>,
        newest: Option<(&[Elem<T>], usize)>,
        out: &mut [Elem<T>],
    ) -> Result<(), Error> {
        let work = self.levels[self.level].work.unwrap_or_else(|| self.fresh_slot());
        let (fft, level) = (self.engine.transform(), &mut self.levels[self.level]);
        self.engine.poll_before(level.size)?;
        level.work = Some(work);
        self.steps.clear();
        self.steps.extend(pairs.map(|(window, block)| Step::AddProduct(window, block)));
        self.steps.push(Step::Store(work));
        let (plan, slots) = (&*level.plan, self.used.div_ceil(level.spectrum_len));
        let points = &mut self.points[..slots * level.spectrum_len];
        let spectra = &mut Spectra::new(points, level.spectrum_len);
        let scratch = &mut self.scratch[..fft.scratch_len(plan)];
        if let Some((terms, slot)) = newest {
            let route = Route::new(slot, &self.steps, work, level.size);
            fft.convolve(plan, terms, spectra, route, out, scratch);
        } else {
            fft.combine(plan, spectra, &self.steps);
            fft.inverse(plan, spectra.slot_mut(work), level.size, out, scratch);
        }
        Ok(())
    }

    fn fresh_slot(&mut self) -> usize {
        let len = self.levels[self.level].spectrum_len;
        let slot = self.used.div_ceil(len);
        self.used = (slot + 1) * len;
        slot
    }
}

impl<T: Transform> Level<T> {
    fn new(engine: &Engine<T>, size: usize) -> Result<Self, Error> {
        // Nothing bounds the products in a sum but the longest series, of 2^32 terms.
        let summands = (u32::MAX as usize / size).max(1);
        let shape = Shape::new(engine.fast_len(2 * size, 1)?).with_summands(summands);
        let (shape, plan) = engine.plan(shape)?;
        let spectrum_len = engine.transform().spectrum_len(shape);
        let (entries, queue) = Default::default();
        Ok(Self { size, plan, spectrum_len, entries, queue, work: None, sums: 0 })
    }

    /// The slot of the next spectrum in the queue, if that is idle.
    fn recycle(&mut self) -> Option<usize> {
        let key @ (series, index) = self.queue.pop_front()?;
        let is_idle = |entry: &mut Entry| entry.last_used + IDLE_SUMS < self.sums;
        let idle = self.entries[series][index].take_if(is_idle);
        if idle.is_none() {
            self.queue.push_back(key);
        }
        idle.map(|entry| entry.slot)
    }
}
