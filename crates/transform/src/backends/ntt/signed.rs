//! The same transform over the integers: for series of words, and for the digits of one number.

use std::sync::{Mutex, PoisonError};

use bytemuck::{cast_slice, cast_slice_mut};

use super::carry::{Carry, MAX_PRIMES};
use super::layout::{self, Layout, PRIMES};
use super::plan::{Cache, NttPlan};
use super::walk;
use crate::backends::job::{Job, Source};
use crate::ring::words::Words;
use crate::{Error, Interrupt, Level, Modular, Route, Shape, Spectra, Step, Transform};

/// A transform whose coefficients are the digits of a number, in base B = 2^64 and each any `i64`.
///
/// It departs from [`Transform`] in two ways. The inverse *carries*: of the polynomial modulo
/// x^N - 1, it drops the coefficients below `start`, puts B for x, and writes the low digits of that
/// number, as many as are asked for. N + 2 digits hold it all. And [`Shape::summands`] is the most
/// products of two digits in any one coefficient.
pub trait Carries: Transform<Ring = Words> {}

/// The NTT on signed words, which [`Carries`] if `CARRIES`.
pub struct SignedNtt<const CARRIES: bool> {
    level: Level,
    /// The least number of primes.
    primes: usize,
    cache: Mutex<Cache>,
    interrupt: Interrupt,
}

/// The back end for the digits of huge integers.
pub type DigitNtt = SignedNtt<true>;

/// The back end for series whose product is known to fit words.
pub type WordNtt = SignedNtt<false>;

impl Carries for DigitNtt {}

/// The plan of a [`SignedNtt`].
pub struct SignedPlan {
    ntt: NttPlan,
    carry: Option<Carry>,
}

/// How many primes tell apart the integers up to `bound` in size, if so many exist.
fn count_primes(bound: f64) -> Option<usize> {
    let ranges = PRIMES.iter().scan(1.0, |range, &p| {
        *range *= f64::from(p);
        Some(*range)
    });
    // The margin covers the rounding where the remainders are combined.
    ranges.take(MAX_PRIMES).position(|range| range >= 2.001 * bound).map(|last| last + 1)
}

impl DigitNtt {
    /// The back end at the CPU's best level. It makes no tables until it plans.
    pub fn new() -> Self {
        Self {
            level: Level::best(),
            primes: 5,
            cache: Mutex::default(),
            interrupt: Interrupt::default(),
        }
    }
}

impl Default for DigitNtt {
    fn default() -> Self {
        Self::new()
    }
}

impl WordNtt {
    /// The primes that it takes, from 1 to 3, if no coefficient is larger than `bound`. `None` if
    /// that might not fit a word.
    pub fn primes_for(bound: f64) -> Option<usize> {
        count_primes(bound).filter(|_| bound < i64::MAX as f64)
    }

    /// The back end with [so many](Self::primes_for) primes, whatever the [`Shape`].
    pub fn new(primes: usize) -> Self {
        Self {
            level: Level::best(),
            primes,
            cache: Mutex::default(),
            interrupt: Interrupt::default(),
        }
    }
}

impl<const CARRIES: bool> SignedNtt<CARRIES> {
    fn layout(&self, shape: Shape) -> Option<Layout> {
        let needed =
            if CARRIES { count_primes(shape.summands as f64 * 2f64.powi(126))? } else { 0 };
        let layout = Layout { signed: true, ..Layout::fixed(shape.len, needed.max(self.primes))? };
        // The summands of digits are counted one by one.
        let is_one_product = shape.summands <= if CARRIES { shape.len } else { 1 };
        Some(if is_one_product { layout.for_one_product(self.level.lanes()) } else { layout })
    }

    /// Follows `route`, with a forward transform first if there is an `input`.
    fn invert<'a>(
        &self,
        plan: &SignedPlan,
        spectra: &mut Spectra<'_, i64>,
        input: Option<(usize, Source<'a, u64>)>,
        route: Route<'a>,
        output: &mut [i64],
    ) {
        let (layout, len) = (plan.ntt.forest.layout, spectra.spectrum_len());
        let spectra = &mut Spectra::new(cast_slice_mut(spectra.points_mut()), len);
        let coefficients = output.len().min(layout.len - route.start);
        let window = cast_slice_mut(&mut output[..coefficients]);
        let job = Job { input, ..Job::convolve(Source::Relayed, route, window) };
        let Some(carry) = &plan.carry else {
            return walk::run((&plan.ntt, &self.interrupt), spectra, job);
        };
        walk::run_to_residues((&plan.ntt, &self.interrupt), spectra, job);
        let residues = &cast_slice(spectra.slot(route.output_slot))[route.start..];
        carry.write(residues, layout.plane_len(), coefficients, plan.ntt.parallel, output);
    }
}

impl<const CARRIES: bool> Transform for SignedNtt<CARRIES> {
    type Ring = Words;
    type Plan = SignedPlan;

    fn ring(&self) -> &Words {
        &Words
    }

    fn name(&self) -> &'static str {
        "ntt"
    }

    fn next_len(&self, len: usize) -> Option<usize> {
        layout::next_fast_len(len)
    }

    fn spectrum_len(&self, shape: Shape) -> usize {
        self.layout(shape).map_or(shape.len, |layout| layout.words() / 2)
    }

    fn plan(&self, shape: Shape) -> Result<SignedPlan, Error> {
        let unsupported = Error::UnsupportedLength { backend: self.name(), len: shape.len };
        let layout = self.layout(shape).ok_or(unsupported)?;
        let mut cache = self.cache.lock().unwrap_or_else(PoisonError::into_inner);
        let forest = cache.forest(&Modular::new_wide(1 << 64)?, self.level, layout)?;
        let carry = CARRIES.then(|| Carry::new(&PRIMES[..layout.primes], self.level));
        Ok(SignedPlan { ntt: NttPlan { forest, parallel: shape.parallel }, carry })
    }

    fn set_interrupt(&mut self, interrupt: &Interrupt) {
        self.interrupt = interrupt.clone();
    }

    fn plan_bytes(&self, plan: &SignedPlan) -> usize {
        plan.ntt.forest.bytes() / std::sync::Arc::strong_count(&plan.ntt.forest)
    }

    fn forward(&self, plan: &SignedPlan, input: &[i64], spectrum: &mut [i64], _: &mut [i64]) {
        let len = spectrum.len();
        let spectra = &mut Spectra::new(cast_slice_mut(spectrum), len);
        walk::run((&plan.ntt, &self.interrupt), spectra, Job::forward(cast_slice(input)));
    }

    fn inverse(
        &self,
        plan: &SignedPlan,
        spectrum: &mut [i64],
        start: usize,
        output: &mut [i64],
        _: &mut [i64],
    ) {
        let spectra = &mut Spectra::new(spectrum, spectrum.len());
        self.invert(plan, spectra, None, Route::new(0, &[], 0, start), output);
    }

    fn combine(&self, plan: &SignedPlan, spectra: &mut Spectra<'_, i64>, steps: &[Step]) {
        let len = spectra.spectrum_len();
        let spectra = &mut Spectra::new(cast_slice_mut(spectra.points_mut()), len);
        walk::run((&plan.ntt, &self.interrupt), spectra, Job::combine(steps));
    }

    fn convolve(
        &self,
        plan: &SignedPlan,
        input: &[i64],
        spectra: &mut Spectra<'_, i64>,
        route: Route<'_>,
        output: &mut [i64],
        _: &mut [i64],
    ) {
        let input = (route.input_slot, Source::Coefficients(cast_slice(input)));
        self.invert(plan, spectra, Some(input), route, output);
    }
}
