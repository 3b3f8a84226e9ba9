//! The back end with its plans and buffers, and the choice of algorithm.

use std::cell::{Cell, RefCell};
use std::fmt;
use std::sync::Arc;

use rayon::prelude::*;
use transform::memory::Buffer;
use transform::sizes::{choose_blocks, next_block_size};
use transform::{Elem, Interrupt, Point, Ring, Shape, Step, Transform};

use crate::blocks::{Blocks, copy_padded};
use crate::interruption::Watch;
use crate::plans::Plans;
use crate::pool::{Lease, Pool};
use crate::recurrence::TILE;
use crate::shared::Shared;
use crate::{Algorithm, Error, Method, Operation, Tuning};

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
    reciprocal: RefCell<(Buffer<Elem<T>>, usize)>,
}

/// An algorithm, with its blocks if it has any.
#[derive(Clone, Copy)]
pub(crate) struct Choice {
    pub algorithm: Algorithm,
    pub blocks: Blocks,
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
            reciprocal: RefCell::default(),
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
    /// unspecified result. So [`poll`](Self::poll) before using one.
    ///
    /// This and the next three are for powser's own crates, and no part of the API.
    #[doc(hidden)]
    pub fn set_interrupt(&mut self, interrupt: Interrupt) {
        self.transform.set_interrupt(&interrupt);
        self.watch.interrupt = interrupt;
    }

    /// The interrupt in force, to hand to other engines and threads that share the work.
    #[doc(hidden)]
    pub fn interrupt(&self) -> &Interrupt {
        &self.watch.interrupt
    }

    /// Fails if the work is to stop. A long loop calls it every few milliseconds.
    #[doc(hidden)]
    #[inline]
    pub fn poll(&self) -> Result<(), Error> {
        self.poll_before(usize::MAX)
    }

    /// [`poll`](Self::poll) for a step of any size, which works on about `terms` terms.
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
        self.plans.bytes()
            + self.points.bytes()
            + self.coefficients.bytes()
            + size_of_val(&*self.reciprocal.borrow().0)
    }

    /// The first terms of a reciprocal that the last call computed on its way, possibly none: of
    /// the divisor after `div` and `log`, of the result after `sqrt` and `exp`, and of the reversed
    /// root after `sqrtrem`. That series is what amplifies their rounding errors.
    ///
    /// It is for powser's own crates, and no part of the API.
    #[doc(hidden)]
    pub fn last_reciprocal(&mut self) -> &[Elem<T>] {
        let (buffer, len) = self.reciprocal.get_mut();
        &buffer[..*len]
    }

    pub(crate) fn keep_reciprocal(&self, terms: &[Elem<T>]) -> Result<(), Error> {
        let (buffer, len) = &mut *self.reciprocal.borrow_mut();
        *len = 0;
        self.in_shares(buffer.reserve(terms.len())?, |_, first, share| {
            copy_padded(&terms[first..], share)
        });
        *len = terms.len();
        Ok(())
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
        Ok((shape, self.plans.get(&self.transform, shape)?))
    }

    /// The least fast length that is a multiple of `parts` and at least `parts * size`.
    pub(crate) fn fast_len(&self, size: usize, parts: usize) -> Result<usize, Error> {
        let found = next_block_size(&self.transform, size, parts);
        Ok(parts * found.ok_or(self.missing_length(size, parts))?)
    }

    fn missing_length(&self, size: usize, parts: usize) -> Error {
        Error::MissingLength { backend: self.transform.name(), parts, size }
    }

    pub(crate) fn invert_constant(&self, f: &[Elem<T>]) -> Result<Elem<T>, Error> {
        f.first().and_then(|&constant| self.ring().inv(constant)).ok_or(Error::NonUnitConstant)
    }

    pub(crate) fn minus_half(&self) -> Result<Elem<T>, Error> {
        let ring = self.ring();
        ring.inv(ring.neg(ring.integer(2))).ok_or(Error::NonUnitInteger { integer: 2 })
    }

    pub(crate) fn is_sparse(&self, f: &[Elem<T>]) -> bool {
        let zero = self.ring().zero();
        f.iter().filter(|&&term| term != zero).nth(self.tuning.sparse_terms()).is_none()
    }

    /// Where a Newton iteration for `operation` stops halving.
    pub(crate) fn is_base_case(&self, operation: Operation, n: usize) -> bool {
        self.tuning.rule(operation, n).is_none()
    }

    /// A long, very round length at most one tile short of `n` and under the same rule, if there is
    /// one and `method` is free. The recurrence adds that tile in one pass, for less than a block costs.
    #[inline]
    pub(crate) fn round_length(
        &self,
        operation: Operation,
        n: usize,
        method: Method,
    ) -> Option<usize> {
        let round = n.checked_sub(1)? / TILE * TILE;
        let is_round = round >= 256 && round >> round.trailing_zeros() < 8;
        let same_rule = || self.tuning.rule(operation, round) == self.tuning.rule(operation, n);
        (is_round && method == Method::AUTO && same_rule()).then_some(round)
    }

    /// Settles what `method` leaves open, for `n` terms.
    #[inline]
    pub(crate) fn choose(
        &self,
        operation: Operation,
        n: usize,
        method: Method,
        sparse: impl FnOnce() -> bool,
    ) -> Result<Choice, Error> {
        let plain = |algorithm| Choice { algorithm, blocks: Blocks::default() };
        let rule = self.tuning.rule(operation, n);
        let blocks = rule.map(|rule| rule.block_count.min(Method::MAX_BLOCKS));
        let count = blocks.filter(|&count| count > 1).unwrap_or(8);
        if let Some(algorithm) = method.forced(operation)? {
            return self.cut(operation, algorithm, n, count, method.blocks);
        }
        let Some(rule) = rule.filter(|_| !sparse()) else {
            return Ok(plain(Algorithm::Schoolbook));
        };
        let usable = operation.algorithms().contains(&rule.algorithm)
            && (rule.algorithm != Algorithm::Schonhage || self.fast_len(n, 3).is_ok());
        // A first block that is the whole series would recurse for ever.
        Ok(match self.cut(operation, rule.algorithm, n, count, None) {
            Ok(choice) if usable && choice.blocks.size < n => choice,
            _ => plain(Algorithm::Newton),
        })
    }

    /// Cuts `n` terms into about `count` blocks, or exactly as `parameter` says.
    fn cut(
        &self,
        operation: Operation,
        algorithm: Algorithm,
        n: usize,
        count: usize,
        parameter: Option<usize>,
    ) -> Result<Choice, Error> {
        if !algorithm.is_blockwise() {
            return Ok(Choice { algorithm, blocks: Blocks::default() });
        }
        let parts = if algorithm == Algorithm::Triple { 3 } else { 2 };
        let order = match (operation, algorithm) {
            (Operation::Inv, Algorithm::Harvey) => 3,
            (Operation::Inv | Operation::Exp, _) => 2,
            _ => 1,
        };
        let (size, count) = match parameter {
            Some(parameter) => {
                let count = order * parameter;
                (self.fast_len(n.div_ceil(count), parts)? / parts, count)
            }
            None => {
                let found = choose_blocks(&self.transform, n, count, parts);
                let blocking = found.ok_or(self.missing_length(n.div_ceil(count), parts))?;
                (blocking.size, blocking.count)
            }
        };
        let exact = parameter.is_some();
        let blocks = Blocks { size, count, parameter: count.div_ceil(order), exact };
        Ok(Choice { algorithm, blocks })
    }
}

impl<T: Transform> fmt::Debug for Engine<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Engine").field("backend", &self.transform.name()).finish_non_exhaustive()
    }
}
