//! Counting the transforms that really run.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use transform::{Elem, Error, Interrupt, Point, Shape, Spectra, Step, Transform, Wrap};

/// The calls at one length.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// Forward transforms.
    pub forward: usize,
    /// Inverse transforms.
    pub inverse: usize,
}

impl Tally {
    /// Transforms in either direction.
    pub fn total(self) -> usize {
        self.forward + self.inverse
    }
}

/// The calls that a [`Counting`] back end saw, by length.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Counts(BTreeMap<usize, Tally>);

impl Counts {
    /// The calls at length `len`.
    pub fn at(&self, len: usize) -> Tally {
        self.0.get(&len).copied().unwrap_or_default()
    }

    /// Each length that was used, in increasing order, with its calls.
    pub fn iter(&self) -> impl Iterator<Item = (usize, Tally)> + '_ {
        self.0.iter().map(|(&len, &tally)| (len, tally))
    }

    /// The calls at all lengths.
    pub fn total(&self) -> usize {
        self.iter().map(|(_, tally)| tally.total()).sum()
    }

    /// The counted cost in M(n): the sum of the lengths of all transforms, over 6n.
    pub fn cost(&self, n: usize) -> f64 {
        let lengths = self.iter().map(|(len, tally)| len as f64 * tally.total() as f64);
        lengths.sum::<f64>() / (6.0 * n as f64)
    }
}

/// A back end that records every forward and inverse call to the one inside, from any thread.
#[derive(Debug)]
pub struct Counting<T> {
    inner: T,
    counts: Mutex<Counts>,
}

impl<T> Counting<T> {
    /// Wraps a back end, with nothing counted yet.
    pub fn new(inner: T) -> Self {
        Self { inner, counts: Mutex::default() }
    }

    /// The calls since the last `take`.
    pub fn take(&self) -> Counts {
        std::mem::take(&mut self.counts())
    }

    fn counts(&self) -> MutexGuard<'_, Counts> {
        self.counts.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

// `convolve` and `relay` are left to the provided methods, whose transforms are calls seen here.
impl<T: Transform> Transform for Counting<T> {
    type Ring = T::Ring;
    type Plan = (usize, T::Plan);

    fn plan(&self, shape: Shape) -> Result<Self::Plan, Error> {
        Ok((shape.len, self.inner.plan(shape)?))
    }

    fn watch(&self, (_, plan): &mut Self::Plan, interrupt: &Interrupt) {
        self.inner.watch(plan, interrupt);
    }

    fn set_interrupt(&mut self, interrupt: &Interrupt) {
        self.inner.set_interrupt(interrupt);
    }

    fn forward(
        &self,
        (len, plan): &Self::Plan,
        input: &[Elem<T>],
        spectrum: &mut [Point<T>],
        scratch: &mut [Point<T>],
    ) {
        self.counts().0.entry(*len).or_default().forward += 1;
        self.inner.forward(plan, input, spectrum, scratch);
    }

    fn inverse(
        &self,
        (len, plan): &Self::Plan,
        spectrum: &mut [Point<T>],
        start: usize,
        output: &mut [Elem<T>],
        scratch: &mut [Point<T>],
    ) {
        self.counts().0.entry(*len).or_default().inverse += 1;
        self.inner.inverse(plan, spectrum, start, output, scratch);
    }

    fn combine(&self, (_, plan): &Self::Plan, spectra: &mut Spectra<'_, Point<T>>, steps: &[Step]) {
        self.inner.combine(plan, spectra, steps);
    }

    fn scratch_len(&self, (_, plan): &Self::Plan) -> usize {
        self.inner.scratch_len(plan)
    }

    fn plan_bytes(&self, (_, plan): &Self::Plan) -> usize {
        self.inner.plan_bytes(plan)
    }

    fn spectrum_len(&self, shape: Shape) -> usize {
        self.inner.spectrum_len(shape)
    }

    fn next_len(&self, len: usize) -> Option<usize> {
        self.inner.next_len(len)
    }

    fn next_fast_len(&self, len: usize) -> Option<usize> {
        self.inner.next_fast_len(len)
    }

    fn next_product_len(&self, len: usize) -> Option<usize> {
        self.inner.next_product_len(len)
    }

    fn wrap(&self) -> Wrap {
        self.inner.wrap()
    }

    fn name(&self) -> &'static str {
        self.inner.name()
    }

    fn ring(&self) -> &T::Ring {
        self.inner.ring()
    }
}
