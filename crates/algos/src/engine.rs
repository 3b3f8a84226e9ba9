//! The back end with its plans and buffers.

use std::cell::{Cell, RefCell};
use std::fmt;
use std::sync::Arc;

use rayon::prelude::*;
use transform::sizes::next_block_size;
use transform::{Elem, Interrupt, Point, Ring, Shape, Step, Transform};

use crate::interruption::Watch;
use crate::plans::Plans;
use crate::pool::{Lease, Pool};
use crate::shared::Shared;
use crate::{Error, Tuning};

/// Shorter transforms stay on the calling thread.
const PARALLEL_LEN: usize = 1 << 14;

/// A back end with the plans and buffers that its operations reuse.
///
/// An engine can move between threads, but serves one at a time.
pub struct Engine<T: Transform> {
    transform: T,
    tuning: Tuning,
    parallel: bool,
    watch: Watch,
    plans: Plans<T>,
    pub(crate) points: Pool<Point<T>>,
    coefficients: Pool<Elem<T>>,
    pub(crate) shared: Shared<Point<T>>,
    pub(crate) steps: Cell<Vec<Step>>,
    /// 1 / k, for a few k from 0 on.
    pub(crate) index_reciprocals: RefCell<Vec<Elem<T>>>,
}

impl<T: Transform> Engine<T> {
    /// An engine on one thread, with the default [`Tuning`].
    pub fn new(transform: T) -> Self {
        Self {
            transform,
            tuning: Tuning::default(),
            parallel: false,
            watch: Watch::default(),
            plans: Plans::new(),
            points: Pool::default(),
            coefficients: Pool::default(),
            shared: Shared::default(),
            steps: Cell::default(),
            index_reciprocals: RefCell::default(),
        }
    }

    /// The back end.
    pub fn transform(&self) -> &T {
        &self.transform
    }

    /// Changes the back end, and keeps the buffers. It is for powser's own crates, and no part of the API.
    #[doc(hidden)]
    pub fn set_transform(&mut self, transform: T) {
        (self.transform, self.plans, self.shared) = (transform, Plans::new(), Shared::default());
        self.index_reciprocals.get_mut().clear();
        self.transform.set_interrupt(&self.watch.interrupt);
    }

    /// The table from which algorithms are picked.
    pub fn tuning(&self) -> &Tuning {
        &self.tuning
    }

    /// Replaces the table from which algorithms are picked.
    pub fn set_tuning(&mut self, tuning: Tuning) {
        self.tuning = tuning;
    }

    /// Lets large jobs use the current rayon pool. The results are the same, bit for bit.
    pub fn set_parallel(&mut self, parallel: bool) {
        self.parallel = parallel;
    }

    /// Whether large jobs may use the current rayon pool.
    pub fn is_parallel(&self) -> bool {
        self.parallel
    }

    /// Once this is raised, every operation ends soon: with [`Error::Interrupted`], or with an
    /// unspecified result. So [`poll`](Self::poll) before using one. Another interrupt, such as the
    /// default, makes the engine fit for work again.
    pub fn set_interrupt(&mut self, interrupt: Interrupt) {
        self.transform.set_interrupt(&interrupt);
        self.plans.forget_interrupt();
        self.watch.interrupt = interrupt;
    }

    /// The interrupt in force, to hand to other engines and threads that share the work.
    pub fn interrupt(&self) -> &Interrupt {
        &self.watch.interrupt
    }

    /// Asks the interrupt. A long loop of the caller's should do so every few milliseconds.
    ///
    /// # Errors
    /// [`Error::Interrupted`] if the work is to stop.
    #[inline]
    pub fn poll(&self) -> Result<(), Error> {
        self.poll_before(usize::MAX)
    }

    /// [`poll`](Self::poll) for a step of any size, which works on about `terms` terms.
    ///
    /// It is for powser's own crates, and no part of the API.
    #[doc(hidden)]
    #[inline]
    pub fn poll_before(&self, terms: usize) -> Result<(), Error> {
        if self.watch.stops_before(terms) { Err(Error::Interrupted) } else { Ok(()) }
    }

    /// Remembers the spectra of `factor`, which is known by its address and so must stay borrowed
    /// until this is called again. It is for powser's own crates, and no part of the API.
    #[doc(hidden)]
    pub fn set_shared(&mut self, factor: &[Elem<T>]) {
        self.shared = Shared::new(factor);
    }

    /// The bytes held in plans and buffers.
    pub fn memory_bytes(&self) -> usize {
        self.plans.bytes() + self.points.bytes() + self.coefficients.bytes()
    }

    pub(crate) fn ring(&self) -> &T::Ring {
        self.transform.ring()
    }

    /// Calls `work` on runs of `values` that fit the cache, each with the index of its first term.
    /// Many runs go to the pool's threads.
    #[inline]
    pub(crate) fn in_shares(
        &self,
        values: &mut [Elem<T>],
        work: impl Fn(&T::Ring, usize, &mut [Elem<T>]) + Sync,
    ) {
        const SHARE: usize = 1 << 12;
        let ring = self.ring();
        let run = |(index, share)| work(ring, index * SHARE, share);
        if self.parallel && values.len() >= 4 * PARALLEL_LEN {
            values.par_chunks_mut(SHARE).enumerate().for_each(run);
        } else {
            values.chunks_mut(SHARE).enumerate().for_each(run);
        }
    }

    pub(crate) fn scale(&self, values: &mut [Elem<T>], factor: Elem<T>) {
        self.in_shares(values, |ring, _, share| ring.scale(share, factor));
    }

    /// A temporary series of unspecified contents.
    ///
    /// It is for powser's own crates, and no part of the API.
    #[doc(hidden)]
    pub fn temporary(&self, len: usize) -> Result<Lease<'_, Elem<T>>, Error> {
        self.poll_before(len)?;
        self.coefficients.lease(len)
    }

    pub(crate) fn plan(&self, shape: Shape) -> Result<(Shape, Arc<T::Plan>), Error> {
        let shape = shape.with_parallel(self.parallel && shape.len >= PARALLEL_LEN);
        Ok((shape, self.plans.get(&self.transform, shape, self.interrupt())?))
    }

    /// The least fast length that is a multiple of `parts` and at least `parts * size`.
    pub(crate) fn fast_len(&self, size: usize, parts: usize) -> Result<usize, Error> {
        let found = next_block_size(&self.transform, size, parts);
        Ok(parts * found.ok_or(self.missing_length(size, parts))?)
    }

    pub(crate) fn missing_length(&self, size: usize, parts: usize) -> Error {
        Error::MissingLength { backend: self.transform.name(), parts, size }
    }

    pub(crate) fn invert_constant(&self, f: &[Elem<T>]) -> Result<Elem<T>, Error> {
        f.first().and_then(|&constant| self.ring().inv(constant)).ok_or(Error::NonUnitConstant)
    }

    pub(crate) fn minus_half(&self) -> Result<Elem<T>, Error> {
        let ring = self.ring();
        ring.inv(ring.neg(ring.integer(2))).ok_or(Error::NonUnitInteger { integer: 2 })
    }
}

impl<T: Transform> fmt::Debug for Engine<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Engine").field("backend", &self.transform.name()).finish_non_exhaustive()
    }
}
