//! The conformance check passes a contributor's back end, and names the fault in a broken one.

use std::f64::consts::TAU;
use std::iter::successors;

use bytemuck::cast_slice;
use powser_transform::conformance::{Property, Sample, check, check_len};
use powser_transform::num_complex::Complex64;
use powser_transform::{
    Complexes, Error, Modular, Relay, Ring, Route, Shape, Spectra, Step, Transform, Wrap,
    combine_pointwise,
};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fault {
    SkipsALength,
    PlansAnyLength,
    WrongNormalisation,
    WrongWrap,
    RepeatsShortInput,
    IgnoresStart,
    WrongShift,
    DropsLateSteps,
    IgnoresNegate,
    OnlyTwoFactors,
    OverflowsOnLargestResidues,
    ConvolveClobbersASlot,
    ConvolveAssumesSlotZero,
    RelayAssumesSlotZero,
    RelayIgnoresStart,
    RelayNeedsAllTerms,
    ReadsScratch,
    KeepsStaleOutput,
    NeedsAlignment,
    ParallelDiffers,
}

/// Evaluation at the roots of x^N - w, for N up to `max_len` a power of two, with a chosen fault.
struct Dft<R: Ring> {
    ring: R,
    wrap: Wrap,
    max_len: usize,
    /// The powers of a root of unity of the given order.
    roots: fn(&R, usize) -> Vec<R::Elem>,
    fault: Option<Fault>,
}

struct Plan<E> {
    shape: Shape,
    /// Of order 2N.
    roots: Vec<E>,
}

impl<R: Ring> Dft<R> {
    fn has(&self, fault: Fault) -> bool {
        self.fault == Some(fault)
    }

    /// Point j is the value at this power of the root of order 2N.
    fn exponent(&self, j: usize) -> usize {
        2 * j + usize::from((self.wrap == Wrap::Negacyclic) != self.has(Fault::WrongWrap))
    }

    fn dot(
        &self,
        plan: &Plan<R::Elem>,
        values: &[R::Elem],
        exponent: impl Fn(usize) -> usize,
    ) -> R::Elem {
        values.iter().enumerate().fold(self.ring.zero(), |sum, (i, &value)| {
            let root = plan.roots[exponent(i) & (plan.roots.len() - 1)];
            self.ring.add(sum, self.ring.mul(value, root))
        })
    }
}

impl<R: Ring<Points = R>> Transform for Dft<R> {
    type Ring = R;
    type Plan = Plan<R::Elem>;

    fn ring(&self) -> &R {
        &self.ring
    }

    fn wrap(&self) -> Wrap {
        self.wrap
    }

    fn next_len(&self, len: usize) -> Option<usize> {
        let len = if self.has(Fault::SkipsALength) && len == 5 { 9 } else { len };
        len.checked_next_power_of_two().filter(|&len| len <= self.max_len)
    }

    fn plan(&self, shape: Shape) -> Result<Self::Plan, Error> {
        if self.next_len(shape.len) != Some(shape.len) && !self.has(Fault::PlansAnyLength) {
            return Err(Error::UnsupportedLength { backend: self.name(), len: shape.len });
        }
        Ok(Plan { shape, roots: (self.roots)(&self.ring, 2 * shape.len.max(1)) })
    }

    fn scratch_len(&self, _: &Self::Plan) -> usize {
        1
    }

    fn forward(
        &self,
        plan: &Self::Plan,
        input: &[R::Elem],
        spectrum: &mut [R::Elem],
        scratch: &mut [R::Elem],
    ) {
        let ring = &self.ring;
        let mut input = input.to_vec();
        if self.has(Fault::RepeatsShortInput) {
            input = input.into_iter().cycle().take(plan.shape.len).collect();
        }
        for (j, point) in spectrum.iter_mut().enumerate() {
            *point = self.dot(plan, &input, |k| k * self.exponent(j));
        }
        let is_largest = |&value: &R::Elem| value == ring.neg(ring.one());
        let spoiled = match self.fault {
            Some(Fault::ReadsScratch) => scratch[0] != ring.zero(),
            Some(Fault::NeedsAlignment) => !scratch.as_ptr().addr().is_multiple_of(16),
            Some(Fault::ParallelDiffers) => plan.shape.parallel,
            Some(Fault::OnlyTwoFactors) => plan.shape.factors > 2,
            Some(Fault::OverflowsOnLargestResidues) => {
                input.len() > 8 && input.iter().all(is_largest)
            }
            _ => false,
        };
        if spoiled {
            spectrum[0] = ring.add(spectrum[0], ring.one());
        }
    }

    fn inverse(
        &self,
        plan: &Self::Plan,
        spectrum: &mut [R::Elem],
        start: usize,
        output: &mut [R::Elem],
        _: &mut [R::Elem],
    ) {
        let (ring, len) = (&self.ring, plan.shape.len);
        let divisor = if self.has(Fault::WrongNormalisation) { 1 } else { len };
        let scale = ring.inv(ring.integer(divisor as u64)).unwrap();
        let start = if self.has(Fault::IgnoresStart) { 0 } else { start };
        for (value, k) in output.iter_mut().zip(start..) {
            let stale = cast_slice::<_, u8>(&[*value]).iter().any(|&byte| byte != 0);
            if !(self.has(Fault::KeepsStaleOutput) && stale) {
                *value =
                    ring.mul(scale, self.dot(plan, spectrum, |j| (2 * len - k) * self.exponent(j)));
            }
        }
    }

    fn combine(&self, plan: &Self::Plan, spectra: &mut Spectra<'_, R::Elem>, steps: &[Step]) {
        let mut steps = steps.to_vec();
        steps.retain(|&step| !(self.has(Fault::IgnoresNegate) && step == Step::Negate));
        if self.has(Fault::DropsLateSteps) && steps.len() > 32 {
            steps.drain(31..steps.len() - 1);
        }
        let power = plan.shape.len / 2 * if self.has(Fault::WrongShift) { 2 } else { 1 };
        let x_at = |j| plan.roots[power * self.exponent(j) % plan.roots.len()];
        combine_pointwise(&self.ring, spectra, &steps, x_at);
    }

    fn convolve(
        &self,
        plan: &Self::Plan,
        input: &[R::Elem],
        spectra: &mut Spectra<'_, R::Elem>,
        route: Route<'_>,
        output: &mut [R::Elem],
        scratch: &mut [R::Elem],
    ) {
        let slot = if self.has(Fault::ConvolveAssumesSlotZero) { 0 } else { route.input_slot };
        self.forward(plan, input, spectra.slot_mut(slot), scratch);
        self.combine(plan, spectra, route.steps);
        self.inverse(plan, spectra.slot_mut(route.output_slot), route.start, output, scratch);
        if self.has(Fault::ConvolveClobbersASlot) {
            spectra.slot_mut(route.input_slot).fill(self.ring.zero());
        }
    }

    fn relay(
        &self,
        plan: &Self::Plan,
        spectra: &mut Spectra<'_, R::Elem>,
        relay: Relay<'_, R::Elem>,
        between: &mut [R::Elem],
        output: &mut [R::Elem],
        scratch: &mut [R::Elem],
    ) {
        if let Some((input, slot)) = relay.input {
            let slot = if self.has(Fault::RelayAssumesSlotZero) { 0 } else { slot };
            self.forward(plan, input, spectra.slot_mut(slot), scratch);
        }
        self.combine(plan, spectra, relay.steps);
        let last_terms = plan.shape.len - between.len();
        let start = if self.has(Fault::RelayIgnoresStart) { last_terms } else { relay.start };
        self.inverse(plan, spectra.slot_mut(relay.route.input_slot), start, between, scratch);
        if !(self.has(Fault::RelayNeedsAllTerms) && relay.subtrahend.len() < between.len()) {
            self.ring.subtract(between, relay.subtrahend);
        }
        self.convolve(plan, between, spectra, relay.route, output, scratch);
    }
}

fn over_floats(wrap: Wrap, fault: Option<Fault>) -> Dft<Complexes> {
    let roots = |_: &Complexes, order: usize| {
        (0..order).map(|k| Complex64::cis(TAU * k as f64 / order as f64)).collect()
    };
    Dft { ring: Complexes, wrap, max_len: 64, roots, fault }
}

/// Reaches the lengths at which the check turns to sparse operands.
fn over_residues(wrap: Wrap, fault: Option<Fault>) -> Dft<Modular> {
    let roots = |ring: &Modular, order: usize| {
        let root = ring.pow(3, (ring.modulus() - 1) / order as u64);
        successors(Some(1), |&power| Some(ring.mul(power, root))).take(order).collect()
    };
    Dft { ring: Modular::new(998_244_353).unwrap(), wrap, max_len: 256, roots, fault }
}

fn failed_property<R: Ring<Points = R, Elem: Sample>>(backend: &Dft<R>) -> Option<Property> {
    check(backend).err().map(|failure| failure.property)
}

const WRAPS: [Wrap; 2] = [Wrap::Cyclic, Wrap::Negacyclic];

#[test]
fn a_sound_back_end_passes_with_either_wrap() {
    for wrap in WRAPS {
        assert_eq!(check(&over_floats(wrap, None)), Ok(()));
        assert_eq!(check(&over_residues(wrap, None)), Ok(()));
    }
}

#[test]
fn each_fault_is_named_over_floats_and_residues() {
    let faults = [
        (Fault::SkipsALength, Property::Lengths),
        (Fault::PlansAnyLength, Property::Planning),
        (Fault::WrongNormalisation, Property::RoundTrip),
        (Fault::WrongWrap, Property::Product),
        (Fault::RepeatsShortInput, Property::ShortInput),
        (Fault::IgnoresStart, Property::PartialOutput),
        (Fault::WrongShift, Property::Shift),
        (Fault::DropsLateSteps, Property::SumOfProducts),
        (Fault::IgnoresNegate, Property::Steps),
        (Fault::OnlyTwoFactors, Property::ManyFactors),
        (Fault::ConvolveClobbersASlot, Property::Convolve),
        (Fault::ConvolveAssumesSlotZero, Property::Convolve),
        (Fault::RelayAssumesSlotZero, Property::Relay),
        (Fault::RelayIgnoresStart, Property::Relay),
        (Fault::RelayNeedsAllTerms, Property::Relay),
        (Fault::ReadsScratch, Property::DirtyBuffers),
        (Fault::KeepsStaleOutput, Property::DirtyBuffers),
        (Fault::NeedsAlignment, Property::MisalignedBuffers),
        (Fault::ParallelDiffers, Property::Parallel),
    ];
    for (fault, property) in faults {
        for wrap in WRAPS {
            assert_eq!(failed_property(&over_floats(wrap, Some(fault))), Some(property));
            let residues = over_residues(wrap, Some(fault));
            assert_eq!(failed_property(&residues), Some(property));
            if !matches!(property, Property::Lengths | Property::Planning) {
                assert_eq!(check_len(&residues, 256).unwrap_err().property, property);
            }
        }
    }
}

#[test]
fn overflow_on_the_largest_residues_is_found() {
    let backend = over_residues(Wrap::Cyclic, Some(Fault::OverflowsOnLargestResidues));
    assert_eq!(failed_property(&backend), Some(Property::ExtremeResidues));
}

#[test]
fn sloppy_twiddles_fail_on_accuracy() {
    let by_recurrence = |_: &Complexes, order: usize| {
        let root = Complex64::cis(TAU / order as f64);
        successors(Some(Complex64::ONE), |power| Some(power * root)).take(order).collect()
    };
    let in_single_precision = |_: &Complexes, order: usize| {
        (0..order)
            .map(|k| Complex64::cis(f64::from((TAU * k as f64 / order as f64) as f32)))
            .collect()
    };
    for roots in [by_recurrence, in_single_precision] {
        let backend = Dft { roots, max_len: 512, ..over_floats(Wrap::Cyclic, None) };
        assert_eq!(failed_property(&backend), Some(Property::Accuracy));
    }
}

#[test]
fn a_failure_names_the_back_end_the_property_and_the_length() {
    let failure = check(&over_floats(Wrap::Cyclic, Some(Fault::WrongShift))).unwrap_err();
    let message = failure.to_string();
    assert!(
        message.starts_with("the custom back end fails the Shift check at length 2"),
        "{message}"
    );
}

#[test]
fn an_unsupported_length_does_not_pass() {
    for len in [0, 3, usize::MAX] {
        let failure = check_len(&over_floats(Wrap::Cyclic, None), len).unwrap_err();
        assert_eq!((failure.property, failure.len), (Property::Planning, len));
    }
}
