//! The trait that every back end implements.

use crate::{Error, Interrupt, Ring, Spectra, Step, combine_pointwise};

/// A coefficient of the polynomials that back end `T` multiplies.
pub type Elem<T> = <<T as Transform>::Ring as Ring>::Elem;

/// The unit in which back end `T` stores spectra: `Complex64` for floats, `u64` for residues.
pub type Point<T> = <<<T as Transform>::Ring as Ring>::Points as Ring>::Elem;

/// The constant w for which a transform of length N multiplies modulo x^N - w.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wrap {
    /// w = 1, the textbook DFT.
    Cyclic,
    /// w = -1.
    Negacyclic,
}

/// What a plan is for. Most back ends look only at `len`.
///
/// `factors` and `summands` bound the integers that an inverse transform must recover: each of its
/// inputs is a signed sum of at most `summands` products, each of at most `factors` forward
/// transforms and a power of X. A multi-prime back end counts its primes from them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Shape {
    /// The transform's length N.
    pub len: usize,
    /// The most spectra multiplied together.
    pub factors: u32,
    /// The most products added together.
    pub summands: usize,
    /// Whether the plan may use the current rayon pool. Results must not depend on it.
    pub parallel: bool,
}

impl Shape {
    /// One product of two factors at length `len`, on the calling thread.
    pub fn new(len: usize) -> Self {
        Self { len, factors: 2, summands: 1, parallel: false }
    }

    /// Sets [`factors`](Self::factors).
    #[must_use]
    pub fn with_factors(self, factors: u32) -> Self {
        Self { factors, ..self }
    }

    /// Sets [`summands`](Self::summands).
    #[must_use]
    pub fn with_summands(self, summands: usize) -> Self {
        Self { summands, ..self }
    }

    /// Sets [`parallel`](Self::parallel).
    #[must_use]
    pub fn with_parallel(self, parallel: bool) -> Self {
        Self { parallel, ..self }
    }
}

/// The way through the spectra that [`Transform::convolve`] takes.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Route<'a> {
    /// The slot that receives the input's spectrum.
    pub input_slot: usize,
    /// The pointwise work.
    pub steps: &'a [Step],
    /// The slot that is then inverted, and lost. It may be `input_slot`.
    pub output_slot: usize,
    /// The index of the first coefficient written.
    pub start: usize,
}

impl<'a> Route<'a> {
    /// A route with these fields.
    pub const fn new(
        input_slot: usize,
        steps: &'a [Step],
        output_slot: usize,
        start: usize,
    ) -> Self {
        Self { input_slot, steps, output_slot, start }
    }
}

/// The two legs of [`Transform::relay`]. The first makes the input of the second.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Relay<'a, E> {
    /// Coefficients to transform first, and the slot for their spectrum.
    pub input: Option<(&'a [E], usize)>,
    /// The first leg's pointwise work. What it leaves in `route.input_slot` is inverted.
    pub steps: &'a [Step],
    /// The index of the first coefficient of that inverse which is passed on.
    pub start: usize,
    /// What to subtract from those coefficients, as far as both go.
    pub subtrahend: &'a [E],
    /// The second leg, whose input is that difference.
    pub route: Route<'a>,
}

impl<'a, E> Relay<'a, E> {
    /// A relay with these fields.
    pub const fn new(
        input: Option<(&'a [E], usize)>,
        steps: &'a [Step],
        start: usize,
        subtrahend: &'a [E],
        route: Route<'a>,
    ) -> Self {
        Self { input, steps, start, subtrahend, route }
    }
}

/// A family of transforms that turn products modulo x^N - w into pointwise work.
///
/// A natural-order DFT, of either sign, needs only the required methods. The order and layout of a
/// spectrum are otherwise the back end's own, and it then overrides [`combine`](Self::combine).
///
/// Spectra and scratch arrive with any contents and any alignment, though tuned back ends are
/// faster on a [`Buffer`](crate::memory::Buffer). No method but [`plan`](Self::plan) allocates. The
/// methods that take a plan may panic on slices of the wrong length.
pub trait Transform: Send + Sync {
    /// The coefficients' ring.
    type Ring: Ring;

    /// The immutable tables for one [`Shape`].
    type Plan: Send + Sync + 'static;

    /// The coefficients' ring, with its modulus if it has one.
    fn ring(&self) -> &Self::Ring;

    /// The least supported length that is at least `len` and at least 1, if there is one.
    fn next_len(&self, len: usize) -> Option<usize>;

    /// Prepares transforms of length `shape.len`.
    ///
    /// # Errors
    /// [`Error::UnsupportedLength`] or [`Error::OutOfMemory`].
    fn plan(&self, shape: Shape) -> Result<Self::Plan, Error>;

    /// Writes the spectrum of `input`, which has at most N coefficients; the rest are zero.
    fn forward(
        &self,
        plan: &Self::Plan,
        input: &[Elem<Self>],
        spectrum: &mut [Point<Self>],
        scratch: &mut [Point<Self>],
    );

    /// Writes coefficients `start..start + output.len()` of the polynomial with this spectrum,
    /// normalised so that it undoes [`forward`](Self::forward). The spectrum is lost.
    fn inverse(
        &self,
        plan: &Self::Plan,
        spectrum: &mut [Point<Self>],
        start: usize,
        output: &mut [Elem<Self>],
        scratch: &mut [Point<Self>],
    );

    /// A short name for reports and errors.
    fn name(&self) -> &'static str {
        "custom"
    }

    /// Whether x^N is 1 or -1.
    fn wrap(&self) -> Wrap {
        Wrap::Cyclic
    }

    /// The least length from `len` on that is supported and worth padding to.
    fn next_fast_len(&self, len: usize) -> Option<usize> {
        self.next_len(len)
    }

    /// The same for a transform that serves one product, and no long sums of them.
    ///
    /// It is for powser's own crates, and no part of the API.
    #[doc(hidden)]
    fn next_product_len(&self, len: usize) -> Option<usize> {
        self.next_fast_len(len)
    }

    /// The points that one spectrum takes, any padding included.
    fn spectrum_len(&self, shape: Shape) -> usize {
        shape.len
    }

    /// The points of scratch that one transform needs.
    fn scratch_len(&self, _plan: &Self::Plan) -> usize {
        0
    }

    /// The bytes of memory that a plan keeps alive.
    ///
    /// Tables that several plans share are divided among them, so that the sum over all live plans
    /// is what they hold together. A plan's figure may therefore change as others come and go.
    fn plan_bytes(&self, _plan: &Self::Plan) -> usize {
        0
    }

    /// Lets the long transforms of `plan` end early, with unspecified results, once `interrupt` is
    /// raised. It replaces the one before.
    ///
    /// A back end that can take more than a moment keeps a clone in the plan, and asks it now and
    /// then. Without that, work stops only between transforms.
    fn watch(&self, _plan: &mut Self::Plan, _interrupt: &Interrupt) {}

    /// [`watch`](Self::watch) for all plans at once.
    ///
    /// It is for powser's own crates, and no part of the API.
    #[doc(hidden)]
    fn set_interrupt(&mut self, _interrupt: &Interrupt) {}

    /// Runs `steps` at every point: products, fused sums of products, and shifts by X = x^(N/2).
    ///
    /// The provided method suits a natural-order DFT, where X is (-1)^j at point j.
    fn combine(&self, _plan: &Self::Plan, spectra: &mut Spectra<'_, Point<Self>>, steps: &[Step]) {
        let points = self.ring().points();
        let signs = [points.one(), points.neg(points.one())];
        combine_pointwise(points, spectra, steps, |index| signs[index % 2]);
    }

    /// [`forward`](Self::forward), [`combine`](Self::combine) and [`inverse`](Self::inverse) in a
    /// row. A tuned back end fuses them, so that each part of a spectrum enters the cache once.
    fn convolve(
        &self,
        plan: &Self::Plan,
        input: &[Elem<Self>],
        spectra: &mut Spectra<'_, Point<Self>>,
        route: Route<'_>,
        output: &mut [Elem<Self>],
        scratch: &mut [Point<Self>],
    ) {
        self.forward(plan, input, spectra.slot_mut(route.input_slot), scratch);
        self.combine(plan, spectra, route.steps);
        self.inverse(plan, spectra.slot_mut(route.output_slot), route.start, output, scratch);
    }

    /// Two [`convolve`](Self::convolve)s in a row: one step of a blockwise algorithm.
    ///
    /// 1. The first leg transforms `relay.input` if there is one, runs `relay.steps`, and inverts
    ///    `relay.route.input_slot`.
    /// 2. Of that result, `between.len()` coefficients from `relay.start` on are passed on, less
    ///    `relay.subtrahend`. They end at or before N.
    /// 3. The second leg is `convolve` of those by `relay.route`, into `output`.
    ///
    /// Each leg starts with a zero accumulator. The plan's [`Shape`] bounds each leg alone, so a
    /// multi-prime back end must reduce what it passes on modulo the ring's modulus.
    ///
    /// `between` is only room, with any contents before and after: a back end that joins the
    /// inverse to the next forward transform need not write it. For the ranges that it does not
    /// fuse, it can call [`relay_in_parts`].
    fn relay(
        &self,
        plan: &Self::Plan,
        spectra: &mut Spectra<'_, Point<Self>>,
        relay: Relay<'_, Elem<Self>>,
        between: &mut [Elem<Self>],
        output: &mut [Elem<Self>],
        scratch: &mut [Point<Self>],
    ) {
        relay_in_parts(self, plan, spectra, relay, between, output, scratch);
    }
}

/// [`Transform::relay`] by the back end's other methods: the provided one, for an override to call.
pub fn relay_in_parts<T: Transform + ?Sized>(
    fft: &T,
    plan: &T::Plan,
    spectra: &mut Spectra<'_, Point<T>>,
    relay: Relay<'_, Elem<T>>,
    between: &mut [Elem<T>],
    output: &mut [Elem<T>],
    scratch: &mut [Point<T>],
) {
    let Relay { input, steps, start, subtrahend, route } = relay;
    if let Some((input, slot)) = input {
        let first = Route::new(slot, steps, route.input_slot, start);
        fft.convolve(plan, input, spectra, first, between, scratch);
    } else {
        fft.combine(plan, spectra, steps);
        fft.inverse(plan, spectra.slot_mut(route.input_slot), start, between, scratch);
    }
    fft.ring().subtract(between, subtrahend);
    fft.convolve(plan, between, spectra, route, output, scratch);
}
