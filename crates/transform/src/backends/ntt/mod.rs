//! The number-theoretic transform, for every modulus.
//!
//! Modulo a prime p, x^N - 1 is split along a binary tree. Node j, at any depth, is a
//! residue modulo x^L - Z(j), where Z(j) is a root of unity to the bit-reversed power j. Its
//! children 2j and 2j + 1 are the residues modulo x^(L/2) -+ T(j), with T(j) = Z(2j). So one twiddle
//! serves a whole node, one table serves every length, and nothing is reordered. From the top:
//!
//! 1. The outer pass reads the coefficients.
//! 2. Radix-4 passes go depth first to *chunks* that fit the first-level cache, and on to *blocks*
//!    of 64 bytes times the odd part of N.
//! 3. A *leaf* of blocks is transposed for the last levels. Their twiddles would take as much room as
//!    two spectra, so the first pass in each chunk substitutes u x for x, with the u that lets it use
//!    those of the first chunk.
//! 4. The tree stops at factors x^d - c, with d = 1 where the length and the prime allow. For a single
//!    product it stops at d = 8, which needs no leaves.
//!
//! A spectrum holds the residues times a power of two, so that Montgomery's product of two spectra is
//! again one. Other moduli use several primes, one after the other in each slot, and the Chinese
//! remainder theorem. The `walk` has the order of work, and `narrow` and `wide` the loops.

mod carry;
mod grid;
mod kernels;
mod layout;
mod lookahead;
mod narrow;
mod plan;
pub(crate) mod signed;
mod tables;
#[cfg(test)]
mod tests;
mod tree;
mod walk;
#[cfg(any(test, target_arch = "x86_64"))]
mod wide;

use std::fmt;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use self::layout::Layout;
use self::plan::{Cache, NttPlan};
use super::job::{Job, Source, Target};
use crate::transform::relay_in_parts;
use crate::{Error, Interrupt, Level, Modular, Relay, Route, Shape, Spectra, Step, Transform};

/// Exact transforms modulo any P, with SIMD chosen at run time. Its name is `ntt`.
///
/// The lengths are 128, 384, 640 or 896 times 2^k, up to 2^32, and the first two kinds are the fast
/// ones. A prime P below 2^30 with enough roots of unity, such as 998244353, is used directly. Any
/// other modulus costs one transform for each 30 bits of the bound that the [`Shape`] gives: three
/// for a product modulo 10^9 + 7, and five or six modulo 2^64. A plan fails if that bound passes
/// 2^470. Beyond N = 2^25 the roots of unity run out, and the pointwise work for each point grows in
/// proportion to N.
///
/// A CPU with AVX-512 IFMA also has primes of up to 49 bits, at 4/3 of the cost each. It uses such a
/// modulus directly if it has the roots, and takes two transforms for 10^9 + 7 and three for 2^61 - 1.
///
/// The tables take about N bytes for each 32 bits of a residue. They are shared between lengths, and freed with
/// the last plan that uses them.
///
/// ```
/// use powser_transform::{Modular, Shape, Spectra, Step, Transform, backends::Ntt};
/// let ntt = Ntt::new(Modular::new(1_000_000_007)?);
/// let shape = Shape::new(128);
/// let (plan, len) = (ntt.plan(shape)?, ntt.spectrum_len(shape));
/// let (mut points, mut square) = (vec![0; len], [0; 3]);
/// ntt.forward(&plan, &[1, 1_000_000_006], &mut points, &mut []);
/// ntt.combine(&plan, &mut Spectra::new(&mut points, len), &[Step::AddProduct(0, 0), Step::Store(0)]);
/// ntt.inverse(&plan, &mut points, 0, &mut square, &mut []);
/// assert_eq!(square, [1, 1_000_000_005, 1]);
/// # Ok::<(), powser_transform::Error>(())
/// ```
pub struct Ntt {
    ring: Modular,
    level: Level,
    /// Whether P can serve as the transform's own prime.
    usable: OnceLock<bool>,
    /// Whether primes of 49 bits may be used.
    wide: bool,
    cache: Mutex<Cache>,
    interrupt: Interrupt,
}

impl Ntt {
    /// The back end at the CPU's best level. It makes no tables until it plans.
    pub fn new(ring: Modular) -> Self {
        Self::at(ring, Level::best())
    }

    /// The back end at this level, if the CPU has it.
    pub fn with_level(ring: Modular, level: Level) -> Option<Self> {
        level.is_available().then(|| Self::at(ring.with_level(level), level))
    }

    fn at(ring: Modular, level: Level) -> Self {
        #[cfg(target_arch = "x86_64")]
        let wide = level.ifma().is_some();
        #[cfg(not(target_arch = "x86_64"))]
        let wide = false;
        let (usable, cache, interrupt) = Default::default();
        Self { ring, level, usable, wide, cache, interrupt }
    }

    fn layout(&self, shape: Shape) -> Option<Layout> {
        let p = self.ring.modulus();
        let usable = self.usable.get_or_init(|| p < 1 << 49 && p % 8 == 1 && self.ring.is_prime());
        let layout = Layout::choose(shape, self.ring.largest(), *usable, self.wide)?;
        let is_one_product = shape.summands <= 1 && shape.factors <= 2;
        Some(if is_one_product { layout.for_one_product(self.level.lanes()) } else { layout })
    }
}

impl Clone for Ntt {
    /// The same back end, with no tables yet.
    fn clone(&self) -> Self {
        Self { wide: self.wide, ..Self::at(self.ring, self.level) }
    }
}

impl fmt::Debug for Ntt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Ntt");
        fields.field("modulus", &self.ring.wide_modulus()).field("level", &self.level).finish()
    }
}

impl Transform for Ntt {
    type Ring = Modular;
    type Plan = NttPlan;

    fn ring(&self) -> &Modular {
        &self.ring
    }

    fn name(&self) -> &'static str {
        "ntt"
    }

    fn next_len(&self, len: usize) -> Option<usize> {
        layout::next_len(len)
    }

    fn next_fast_len(&self, len: usize) -> Option<usize> {
        layout::next_fast_len(len)
    }

    fn next_product_len(&self, len: usize) -> Option<usize> {
        layout::next_len(len)
    }

    fn spectrum_len(&self, shape: Shape) -> usize {
        self.layout(shape).map_or(shape.len, |layout| layout.words() / 2)
    }

    fn plan(&self, shape: Shape) -> Result<NttPlan, Error> {
        let unsupported = Error::UnsupportedLength { backend: self.name(), len: shape.len };
        let layout = self.layout(shape).ok_or(unsupported)?;
        // The cache only ever holds whole entries, so a panic cannot leave it inconsistent.
        let mut cache = self.cache.lock().unwrap_or_else(PoisonError::into_inner);
        let forest = cache.forest(&self.ring, self.level, layout)?;
        Ok(NttPlan { forest, parallel: shape.parallel })
    }

    fn set_interrupt(&mut self, interrupt: &Interrupt) {
        self.interrupt = interrupt.clone();
    }

    fn plan_bytes(&self, plan: &NttPlan) -> usize {
        plan.forest.bytes() / Arc::strong_count(&plan.forest)
    }

    fn forward(&self, plan: &NttPlan, input: &[u64], spectrum: &mut [u64], _: &mut [u64]) {
        walk::run(
            (plan, &self.interrupt),
            &mut Spectra::new(spectrum, spectrum.len()),
            Job::forward(input),
        );
    }

    fn inverse(
        &self,
        plan: &NttPlan,
        spectrum: &mut [u64],
        start: usize,
        output: &mut [u64],
        _: &mut [u64],
    ) {
        walk::run(
            (plan, &self.interrupt),
            &mut Spectra::new(spectrum, spectrum.len()),
            Job::inverse(start, output),
        );
    }

    fn combine(&self, plan: &NttPlan, spectra: &mut Spectra<'_, u64>, steps: &[Step]) {
        walk::run((plan, &self.interrupt), spectra, Job::combine(steps));
    }

    fn convolve(
        &self,
        plan: &NttPlan,
        input: &[u64],
        spectra: &mut Spectra<'_, u64>,
        route: Route<'_>,
        output: &mut [u64],
        _: &mut [u64],
    ) {
        walk::run(
            (plan, &self.interrupt),
            spectra,
            Job::convolve(Source::Coefficients(input), route, output),
        );
    }

    fn relay(
        &self,
        plan: &NttPlan,
        spectra: &mut Spectra<'_, u64>,
        relay: Relay<'_, u64>,
        between: &mut [u64],
        output: &mut [u64],
        scratch: &mut [u64],
    ) {
        let layout = plan.forest.layout;
        if !layout.relays() {
            // Between the legs, several primes have to meet in whole coefficients.
            let first = Job::first_leg(relay, Target::Coefficients(relay.start, between));
            walk::run_less((plan, &self.interrupt), spectra, first, relay.subtrahend);
            self.convolve(plan, between, spectra, relay.route, output, scratch);
        } else if [relay.start, between.len()] == [layout.len / 2; 2] {
            Job::legs(relay, output)
                .into_iter()
                .for_each(|job| walk::run((plan, &self.interrupt), spectra, job));
        } else {
            relay_in_parts(self, plan, spectra, relay, between, output, scratch);
        }
    }
}
