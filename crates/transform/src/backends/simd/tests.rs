use approx::{abs_diff_eq, assert_abs_diff_eq};
use bytemuck::{cast_slice, cast_slice_mut};
use num_complex::Complex64;

use super::roots::Roots;
use super::{Code, Simd};
use crate::conformance::{self, Sample};
use crate::isa::EightLanes;
use crate::memory::Buffer;
use crate::{
    Complexes, Elem, Error, Level, Reals, Relay, Ring, Route, Shape, Spectra, Step, Transform, Wrap,
};

/// Runs a generic check for both rings, at every level and on the twin of the widest.
macro_rules! everywhere {
    ($check:ident) => {
        for code in Level::available().map(Code::at).chain([Code::of(EightLanes)]) {
            $check(&Simd { ring: Reals, code });
            $check(&Simd { ring: Complexes, code });
        }
    };
}

trait Backend: Transform<Ring: Ring<Points = Complexes>> {}
impl<T: Transform<Ring: Ring<Points = Complexes>>> Backend for T {}

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.0 >> 33) as usize % bound
    }

    /// Small integers, so that the schoolbook's results are exact.
    fn coefficients<T: Backend>(&mut self, fft: &T, len: usize) -> Vec<Elem<T>> {
        let mut values = vec![fft.ring().zero(); len];
        cast_slice_mut(&mut values).fill_with(|| self.below(2001) as f64 - 1000.0);
        values
    }
}

fn lengths<T: Backend>(fft: &T, max: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(fft.next_len(1), |len| fft.next_len(len + 1))
        .take_while(move |&len| len <= max)
}

/// Adds a b modulo x^N - w to the N `sums`, in time proportional to the non-zero terms of a.
fn add_product<T: Backend>(fft: &T, a: &[Elem<T>], b: &[Elem<T>], sums: &mut [Elem<T>]) {
    let (ring, len) = (fft.ring(), sums.len());
    for (i, &weight) in a.iter().enumerate().filter(|&(_, &weight)| weight != ring.zero()) {
        let (low, high) = b.split_at(b.len().min(len - i));
        let wrapped = if fft.wrap() == Wrap::Cyclic { weight } else { ring.neg(weight) };
        ring.add_scaled(&mut sums[i..][..low.len()], weight, low);
        ring.add_scaled(&mut sums[..high.len()], wrapped, high);
    }
}

fn norm(values: impl Iterator<Item = f64>) -> f64 {
    values.map(|value| value * value).sum::<f64>().sqrt()
}

fn assert_close<E: bytemuck::Pod>(output: &[E], exact: &[E]) {
    let (got, want): (&[f64], &[f64]) = (cast_slice(output), cast_slice(exact));
    let error = norm(got.iter().zip(want).map(|(got, want)| got - want));
    let roundings = error / norm(want.iter().copied()) / f64::EPSILON;
    assert!(roundings <= 3.0, "{roundings} roundings at length {}", exact.len());
}

/// Slots full of NaN, `offset` doubles past a cache line.
struct Slots {
    doubles: Buffer<f64>,
    offset: usize,
    spectrum_len: usize,
}

impl Slots {
    fn new<T: Backend>(fft: &T, len: usize, count: usize, offset: usize) -> Self {
        let spectrum_len = fft.spectrum_len(Shape::new(len));
        let mut doubles = Buffer::zeros(offset + 2 * count * spectrum_len).unwrap();
        doubles.fill(f64::NAN);
        Self { doubles, offset, spectrum_len }
    }

    fn spectra(&mut self) -> Spectra<'_, Complex64> {
        Spectra::new(cast_slice_mut(&mut self.doubles[self.offset..]), self.spectrum_len)
    }
}

fn product<T: Backend>(fft: &T, shape: Shape, a: &[Elem<T>], b: &[Elem<T>]) -> Vec<Elem<T>> {
    let plan = fft.plan(shape).unwrap();
    let mut slots = Slots::new(fft, shape.len, 2, 0);
    let mut spectra = slots.spectra();
    let mut output = vec![fft.ring().one(); shape.len];
    let steps = &[Step::AddProduct(0, 1), Step::Store(1)];
    fft.forward(&plan, a, spectra.slot_mut(0), &mut []);
    let route = Route { input_slot: 1, steps, output_slot: 1, start: 0 };
    fft.convolve(&plan, b, &mut spectra, route, &mut output, &mut []);
    output
}

#[test]
fn every_level_conforms() {
    fn check<T: Backend>(fft: &T)
    where
        Elem<T>: Sample,
    {
        assert_eq!(conformance::check(fft), Ok(()));
        for len in [640, 896, 1536, 4096] {
            assert_eq!(conformance::check_len(fft, len), Ok(()));
        }
    }
    everywhere!(check);
}

#[test]
fn lengths_that_threads_share_conform() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    pool.install(|| {
        assert_eq!(conformance::check_len(&Simd::<Reals>::new(), 1 << 16), Ok(()));
        assert_eq!(conformance::check_len(&Simd::<Complexes>::new(), 3 << 14), Ok(()));
    });
}

#[test]
fn products_match_the_schoolbook_at_every_length() {
    fn check<T: Backend>(fft: &T) {
        let mut random = Random(1);
        for len in lengths(fft, 1 << 16).chain([5 << 16, 3 << 17, 1 << 19]) {
            let mut a = vec![fft.ring().zero(); len];
            for weight in random.coefficients(fft, ((1 << 22) / len).min(len)) {
                a[random.below(len)] = weight;
            }
            let b = random.coefficients(fft, len);
            let mut exact = vec![fft.ring().zero(); len];
            add_product(fft, &a, &b, &mut exact);
            assert_close(&product(fft, Shape::new(len), &a, &b), &exact);
        }
    }
    everywhere!(check);
}

#[test]
fn any_range_of_any_input_comes_back_and_nothing_else_is_touched() {
    fn check<T: Backend>(fft: &T) {
        let mut random = Random(2);
        for len in lengths(fft, 4096) {
            let plan = fft.plan(Shape::new(len)).unwrap();
            for _ in 0..60 {
                let mut cut = || match random.below(2) {
                    0 => random.below(len + 1),
                    _ => (random.below(5) * len / 4 + random.below(5)).saturating_sub(2).min(len),
                };
                let (input_len, ends) = (cut(), [cut(), cut()]);
                let (start, count) = (ends[0].min(ends[1]), ends[0].abs_diff(ends[1]));
                let mut slots = Slots::new(fft, len, 1, random.below(8));
                let mut input = random.coefficients(fft, len);
                let before = random.coefficients(fft, count + 16);
                let mut output = before.clone();
                let mut spectra = slots.spectra();
                fft.forward(&plan, &input[..input_len], spectra.slot_mut(0), &mut []);
                fft.inverse(&plan, spectra.slot_mut(0), start, &mut output[8..][..count], &mut []);
                input[input_len..].fill(fft.ring().zero());
                let wanted: &[f64] = cast_slice(&input[start..][..count]);
                let found: &[f64] = cast_slice(&output[8..][..count]);
                let close = abs_diff_eq!(found, wanted, epsilon = 5000.0 * f64::EPSILON);
                assert!(close, "{start}+{count} of {input_len} in {len}");
                assert!(output[..8] == before[..8] && output[8 + count..] == before[8 + count..]);
            }
        }
    }
    everywhere!(check);
}

/// Every kind of step, and a store that a later step reads. With a, b and c in slots 0 to 2, it
/// leaves s = 2 a b + c in slot 3 and -(X s + b c) in slot 4.
const STEPS: &[Step] = &[
    Step::AddProduct(0, 1),
    Step::Double,
    Step::Add(2),
    Step::Store(3),
    Step::Clear,
    Step::Add(3),
    Step::Shift,
    Step::AddProduct(1, 2),
    Step::Negate,
    Step::Store(4),
];

/// The coefficients in slots 4, 3 and 2 after [`STEPS`].
fn run_steps<T: Backend>(
    fft: &T,
    shape: Shape,
    inputs: &[Vec<Elem<T>>; 3],
    fused: bool,
) -> [Vec<Elem<T>>; 3] {
    let plan = fft.plan(shape).unwrap();
    let mut slots = Slots::new(fft, shape.len, 5, 3);
    let mut spectra = slots.spectra();
    let mut outputs = [(); 3].map(|()| vec![fft.ring().one(); shape.len]);
    fft.forward(&plan, &inputs[0], spectra.slot_mut(0), &mut []);
    fft.forward(&plan, &inputs[1], spectra.slot_mut(1), &mut []);
    if fused {
        let route = Route { input_slot: 2, steps: STEPS, output_slot: 4, start: 0 };
        fft.convolve(&plan, &inputs[2], &mut spectra, route, &mut outputs[0], &mut []);
    } else {
        fft.forward(&plan, &inputs[2], spectra.slot_mut(2), &mut []);
        fft.combine(&plan, &mut spectra, STEPS);
        fft.inverse(&plan, spectra.slot_mut(4), 0, &mut outputs[0], &mut []);
    }
    fft.inverse(&plan, spectra.slot_mut(3), 0, &mut outputs[1], &mut []);
    fft.inverse(&plan, spectra.slot_mut(2), 0, &mut outputs[2], &mut []);
    outputs
}

#[test]
fn steps_match_the_schoolbook_fused_or_not() {
    fn check<T: Backend>(fft: &T) {
        let (ring, mut random) = (fft.ring(), Random(3));
        for len in lengths(fft, 6144) {
            let inputs = [len, 9, len].map(|count| random.coefficients(fft, count));
            let [a, b, c] = &inputs;
            let mut sum = c.clone();
            add_product(fft, b, a, &mut sum);
            add_product(fft, b, a, &mut sum);
            let mut x = vec![ring.zero(); len / 2];
            x.push(ring.one());
            let mut last = vec![ring.zero(); len];
            add_product(fft, &x, &sum, &mut last);
            add_product(fft, b, c, &mut last);
            ring.scale(&mut last, ring.neg(ring.one()));
            for fused in [false, true] {
                let outputs = run_steps(fft, Shape::new(len), &inputs, fused);
                for (output, exact) in outputs.iter().zip([&last, &sum, c]) {
                    assert_close(output, exact);
                }
            }
        }
    }
    everywhere!(check);
}

#[test]
fn threads_change_no_bit() {
    fn check<T: Backend>(fft: &T) {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
        let mut random = Random(4);
        for (len, fused) in [(5 << 14, false), (1 << 18, true)] {
            let inputs = [len, len / 2, len / 3].map(|count| random.coefficients(fft, count));
            let shape = Shape::new(len);
            let shared = pool.install(|| run_steps(fft, shape.with_parallel(true), &inputs, fused));
            assert!(shared == run_steps(fft, shape, &inputs, fused), "length {len}");
        }
    }
    everywhere!(check);
}

#[test]
fn a_relay_subtracts_any_number_of_terms() {
    fn check<T: Backend>(fft: &T) {
        let mut random = Random(5);
        for len in lengths(fft, 4096) {
            let (plan, half) = (fft.plan(Shape::new(len)).unwrap(), len / 2);
            for count in [0, 1, random.below(half), half - 1, half, half + 9] {
                let [input, terms] = [len, count].map(|count| random.coefficients(fft, count));
                let mut slots = Slots::new(fft, len, 1, random.below(8));
                let [mut between, mut output] = [half, len].map(|len| vec![fft.ring().one(); len]);
                let relay =
                    Relay::new(Some((&input, 0)), &[], half, &terms, Route::new(0, &[], 0, 0));
                fft.relay(&plan, &mut slots.spectra(), relay, &mut between, &mut output, &mut []);
                let mut exact = input[half..].to_vec();
                fft.ring().subtract(&mut exact, &terms);
                exact.resize(len, fft.ring().zero());
                assert_close(&output, &exact);
            }
        }
    }
    everywhere!(check);
}

#[test]
fn lengths_are_the_documented_ones() {
    let fft = Simd::<Reals>::new();
    let first: Vec<_> = lengths(&fft, 1280).collect();
    assert_eq!(first, [128, 256, 384, 512, 640, 768, 896, 1024, 1280]);
    assert_eq!(fft.next_len(0), Some(128));
    assert_eq!(fft.next_len(usize::MAX), None);
    assert_eq!(fft.next_len(usize::MAX / 2), None);
    for len in [0, 64, 129, 1152, usize::MAX] {
        let error = fft.plan(Shape::new(len)).unwrap_err();
        assert_eq!(error, Error::UnsupportedLength { backend: "simd", len });
    }
}

#[test]
fn roots_match_their_closed_forms() {
    let (half, root3) = (0.5_f64.sqrt(), 0.75_f64.sqrt());
    for order in [3 << 8, 3 << 21, 3 << 32] {
        let roots = Roots::new(order);
        for (turn, re, im) in [(0, 1.0, 0.0), (2, root3, 0.5), (9, -half, half), (18, 0.0, -1.0)] {
            let error = roots.power(order / 24 * turn) - Complex64::new(re, im);
            assert_abs_diff_eq!(error.norm(), 0.0, epsilon = f64::EPSILON / 2.0);
        }
    }
}

#[test]
#[should_panic(expected = "there is no slot 2")]
fn a_missing_slot_is_refused() {
    let fft = Simd::<Reals>::new();
    let plan = fft.plan(Shape::new(128)).unwrap();
    fft.combine(&plan, &mut Slots::new(&fft, 128, 2, 0).spectra(), &[Step::AddProduct(0, 2)]);
}

#[test]
#[should_panic(expected = "shorter than its plan")]
fn a_short_spectrum_is_refused() {
    let fft = Simd::<Reals>::new();
    let plan = fft.plan(Shape::new(128)).unwrap();
    fft.forward(&plan, &[1.0], &mut [Complex64::ZERO; 63], &mut []);
}
