//! Transforms of one length on numbered spectra: buffers, threads and counting live here.

use std::sync::Arc;

use rayon::prelude::*;
use transform::{Elem, Point, Relay, Route, Shape, Spectra, Step, Transform};

use crate::blocks::{head, tail};
use crate::pool::Lease;
use crate::{Engine, Error};

/// The most independent blocks in flight at once. Each needs its own scratch.
const MAX_LANES: usize = 4;

/// Consecutive slots, for the spectra of consecutive blocks.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Row {
    first: usize,
    pub len: usize,
}

impl Row {
    /// The slot of block `k`.
    pub(crate) fn at(self, k: usize) -> usize {
        debug_assert!(k < self.len);
        self.first + k
    }

    /// The first `len` blocks, or as many as there are.
    pub(crate) fn take(self, len: usize) -> Self {
        Self { len: len.min(self.len), ..self }
    }

    /// The blocks after the first `len`, if there are any.
    pub(crate) fn skip(self, len: usize) -> Self {
        let len = len.min(self.len);
        Self { first: self.first + len, len: self.len - len }
    }
}

/// The first leg of a relay, from [`Workbench::hand_over`].
pub(crate) struct Leg<'a, E> {
    input: Option<(&'a [E], usize)>,
    /// How many of the pending steps are its own.
    steps: usize,
    work: usize,
    start: usize,
    room: &'a mut [E],
    terms: &'a [E],
}

pub(crate) struct Workbench<'e, T: Transform> {
    engine: &'e Engine<T>,
    shape: Shape,
    plan: Arc<T::Plan>,
    /// The slots, then one scratch for each lane.
    points: Lease<'e, Point<T>>,
    spectra_len: usize,
    spectrum_len: usize,
    scratch_len: usize,
    lanes: usize,
    /// The pointwise work that the next `combine` or `convolve` does.
    pub steps: Vec<Step>,
    /// The transforms' length.
    pub len: usize,
    /// The transforms called so far.
    pub transforms: usize,
}

impl<T: Transform> Engine<T> {
    /// A workbench with rows of these lengths.
    pub(crate) fn workbench<const ROWS: usize>(
        &self,
        shape: Shape,
        rows: [usize; ROWS],
    ) -> Result<(Workbench<'_, T>, [Row; ROWS]), Error> {
        self.poll_before(shape.len)?;
        let (shape, plan) = self.plan(shape)?;
        let mut slots = 0;
        let rows = rows.map(|len| {
            slots += len;
            Row { first: slots - len, len }
        });
        let spectrum_len = self.transform().spectrum_len(shape);
        let scratch_len = self.transform().scratch_len(&plan);
        let lanes = if shape.parallel { rayon::current_num_threads().min(MAX_LANES) } else { 1 };
        let spectra_len = slots.saturating_mul(spectrum_len);
        let bench = Workbench {
            engine: self,
            shape,
            plan,
            points: self.points.lease(spectra_len.saturating_add(lanes * scratch_len))?,
            spectra_len,
            spectrum_len,
            scratch_len,
            lanes,
            steps: self.steps.take(),
            len: shape.len,
            transforms: 0,
        };
        Ok((bench, rows))
    }
}

/// A workbench taken apart, so that its spectra can be written while its plan is read.
struct Parts<'a, T: Transform> {
    fft: &'a T,
    plan: &'a T::Plan,
    spectra: Spectra<'a, Point<T>>,
    scratch: &'a mut [Point<T>],
    steps: &'a [Step],
}

impl<T: Transform> Workbench<'_, T> {
    /// Hands the back end work that writes `out`. Once the engine is interrupted it writes zeros
    /// instead, which any later step can take, until the algorithm comes to one that can fail.
    #[inline]
    fn call(&mut self, out: &mut [Elem<T>], work: impl FnOnce(Parts<'_, T>, &mut [Elem<T>])) {
        if self.engine.poll_before(self.len).is_ok() {
            let (spectra, scratch) = self.points.split_at_mut(self.spectra_len);
            let parts = Parts {
                fft: self.engine.transform(),
                plan: &self.plan,
                spectra: Spectra::new(spectra, self.spectrum_len),
                scratch: &mut scratch[..self.scratch_len],
                steps: &self.steps,
            };
            work(parts, out);
        }
        if self.engine.interrupt().was_raised() {
            out.fill(Elem::<T>::default());
        }
    }

    pub(crate) fn forward(&mut self, input: &[Elem<T>], slot: usize) {
        let (shared, shape) = (&self.engine.shared, self.shape);
        self.call(&mut [], |mut parts, _| {
            shared.transform(input, shape, parts.spectra.slot_mut(slot), |spectrum| {
                parts.fft.forward(parts.plan, input, spectrum, parts.scratch);
            });
        });
        self.transforms += 1;
    }

    pub(crate) fn inverse(&mut self, slot: usize, start: usize, out: &mut [Elem<T>]) {
        self.call(out, |mut parts, out| {
            parts.fft.inverse(parts.plan, parts.spectra.slot_mut(slot), start, out, parts.scratch);
        });
        self.transforms += 1;
    }

    /// Runs the pending steps.
    pub(crate) fn combine(&mut self) {
        self.call(&mut [], |mut parts, _| {
            parts.fft.combine(parts.plan, &mut parts.spectra, parts.steps);
        });
        self.steps.clear();
    }

    /// Transforms `input` into `slot`, runs the pending steps, and inverts their sum in `work`.
    pub(crate) fn convolve(
        &mut self,
        input: &[Elem<T>],
        slot: usize,
        work: usize,
        start: usize,
        out: &mut [Elem<T>],
    ) {
        self.steps.push(Step::Store(work));
        if self.engine.shared.covers(input) {
            self.forward(input, slot);
            self.combine();
            return self.inverse(work, start, out);
        }
        self.call(out, |mut parts, out| {
            let route = Route::new(slot, parts.steps, work, start);
            parts.fft.convolve(parts.plan, input, &mut parts.spectra, route, out, parts.scratch);
        });
        self.steps.clear();
        self.transforms += 2;
    }

    /// Ends the first leg of a [`relay`](Self::relay), which transforms `input` into its slot if
    /// there is one, runs the pending steps and inverts `work`. The coefficients from `start` on, as
    /// many as `room` has and less `terms`, are the next leg's input, and go to that same slot.
    pub(crate) fn hand_over<'a>(
        &self,
        input: Option<(&'a [Elem<T>], usize)>,
        work: usize,
        start: usize,
        room: &'a mut [Elem<T>],
        terms: &'a [Elem<T>],
    ) -> Leg<'a, Elem<T>> {
        Leg { input, steps: self.steps.len(), work, start, room, terms }
    }

    /// Runs `leg`, and then the later steps as [`convolve`](Self::convolve) does.
    pub(crate) fn relay(
        &mut self,
        leg: Leg<'_, Elem<T>>,
        work: usize,
        start: usize,
        out: &mut [Elem<T>],
    ) {
        self.steps.push(Step::Store(work));
        self.call(out, |mut parts, out| {
            let (first, second) = parts.steps.split_at(leg.steps);
            let route = Route::new(leg.work, second, work, start);
            let relay = Relay::new(leg.input, first, leg.start, leg.terms, route);
            parts.fft.relay(parts.plan, &mut parts.spectra, relay, leg.room, out, parts.scratch);
        });
        self.steps.clear();
        self.transforms += 3 + usize::from(leg.input.is_some());
    }

    /// Newton's correction for h = 1 / f: -h times the terms of f h after the `known` ones.
    ///
    /// The spectrum of h is in slot `by`, and that of f goes to `slot`, which may be `work`.
    pub(crate) fn correct_reciprocal(
        &mut self,
        (f, slot): (&[Elem<T>], usize),
        (known, by): (usize, usize),
        work: usize,
        room: &mut [Elem<T>],
        out: &mut [Elem<T>],
    ) {
        self.steps.extend([Step::AddProduct(slot, by), Step::Store(work)]);
        let leg = self.hand_over(Some((f, slot)), work, known, room, &[]);
        self.steps.extend([Step::AddProduct(work, by), Step::Negate]);
        self.relay(leg, work, 0, out);
    }

    /// Coefficients from `start` on of `input` times the spectrum in slot `by`.
    pub(crate) fn multiply(
        &mut self,
        input: &[Elem<T>],
        by: usize,
        work: usize,
        start: usize,
        out: &mut [Elem<T>],
    ) {
        self.steps.push(Step::AddProduct(work, by));
        self.convolve(input, work, work, start, out);
    }

    /// The low coefficients of minus `input` times the spectrum in slot `by`.
    pub(crate) fn multiply_negated(
        &mut self,
        input: &[Elem<T>],
        by: usize,
        work: usize,
        out: &mut [Elem<T>],
    ) {
        self.steps.extend([Step::AddProduct(work, by), Step::Negate]);
        self.convolve(input, work, work, 0, out);
    }

    /// Fills `row` with the transforms of the `width` terms from 0, `step`, 2 `step`, ... on.
    pub(crate) fn forward_windows(
        &mut self,
        series: &[Elem<T>],
        step: usize,
        width: usize,
        row: Row,
    ) {
        self.for_each_block(row, &mut [], 1, |fft, plan, k, spectrum, _, scratch| {
            fft.forward(plan, head(tail(series, k * step), width), spectrum, scratch);
        });
    }

    /// Fills `row` with the transforms of the blocks of a series, each of half the length.
    pub(crate) fn forward_blocks(&mut self, series: &[Elem<T>], row: Row) {
        self.forward_windows(series, self.len / 2, self.len / 2, row);
    }

    /// Writes the top `size` coefficients of each spectrum in `row` as the blocks of `out`.
    pub(crate) fn inverse_blocks(&mut self, row: Row, size: usize, out: &mut [Elem<T>]) {
        let start = self.len - size;
        self.for_each_block(row, out, size, |fft, plan, _, spectrum, block, scratch| {
            fft.inverse(plan, spectrum, start, block, scratch);
        });
    }

    /// Calls one transform for each slot of `row`, with its index and its block of `out`.
    fn for_each_block(
        &mut self,
        row: Row,
        out: &mut [Elem<T>],
        size: usize,
        transform: impl Fn(&T, &T::Plan, usize, &mut [Point<T>], &mut [Elem<T>], &mut [Point<T>]) + Sync,
    ) {
        let (fft, plan, len) = (self.engine.transform(), &*self.plan, self.spectrum_len);
        let interrupt = self.engine.interrupt();
        let transform = |k, spectrum: &mut _, out: &mut [_], scratch: &mut _| {
            if !interrupt.is_raised() {
                transform(fft, plan, k, spectrum, out, scratch);
            }
            if interrupt.was_raised() {
                out.fill(Elem::<T>::default());
            }
        };
        let (spectra, mut scratch) = self.points.split_at_mut(self.spectra_len);
        let spectra = &mut spectra[row.first * len..][..row.len * len];
        let mut blocks = out.chunks_mut(size);
        let mut jobs = spectra.chunks_mut(len).enumerate().map(|(k, spectrum)| {
            self.transforms += 1;
            (k, spectrum, blocks.next().unwrap_or_default())
        });
        if self.lanes == 1 {
            return jobs.for_each(|(k, spectrum, out)| transform(k, spectrum, out, scratch));
        }
        let mut scratches: [_; MAX_LANES] =
            std::array::from_fn(|_| scratch.split_off_mut(..self.scratch_len).unwrap_or_default());
        for _ in 0..row.len.div_ceil(self.lanes) {
            let mut batch: [_; MAX_LANES] =
                std::array::from_fn(|lane| if lane < self.lanes { jobs.next() } else { None });
            batch[..self.lanes].par_iter_mut().zip(&mut scratches).for_each(|(job, scratch)| {
                if let Some((k, spectrum, out)) = job {
                    transform(*k, spectrum, out, scratch);
                }
            });
        }
    }
}

impl<T: Transform> Drop for Workbench<'_, T> {
    fn drop(&mut self) {
        self.steps.clear();
        self.engine.steps.set(std::mem::take(&mut self.steps));
    }
}
