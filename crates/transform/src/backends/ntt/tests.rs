//! The back end against schoolbook arithmetic in `u128`.

use super::layout::{PRIMES, WIDE_PRIMES};
use super::*;
use crate::Step::{Add, AddProduct, Clear, Double, Negate, Shift, Store};
use crate::conformance;

const LARGEST_WIDE_PRIME: u128 = 562_949_953_408_001;

const MODULI: [u128; 29] = [
    2,
    3,
    4,
    17,
    257,
    7681,
    65537,
    998_244_353,
    1_000_000_007,
    // The largest prime that is used directly for short transforms, and the least that is not.
    1_073_738_753,
    (15 << 27) + 1,
    1 << 31,
    (1 << 31) + 1,
    (3 << 30) + 1,
    1 << 32,
    // Composites that look as if they had roots of unity.
    (1 << 25) + 1,
    7681 * 12289,
    (1 << 32) + 1,
    // The largest wide prime with roots of order 2^10, one with all, and one just too large.
    LARGEST_WIDE_PRIME,
    WIDE_PRIMES[0] as u128,
    562_949_964_955_649,
    (29 << 57) + 1,
    (1 << 61) - 1,
    (1 << 63) - 1,
    1 << 63,
    (1 << 63) + 1,
    (1 << 64) - (1 << 32) + 1,
    (1 << 64) - 1,
    1 << 64,
];

/// AVX-512, with wide primes or without. Its twin stands in for what the CPU lacks.
fn widest(p: u128, wide: bool) -> Ntt {
    Ntt { wide, ..Ntt::at(Modular::new_wide(p).unwrap(), Level::Avx512) }
}

/// Every level of this CPU, and AVX-512 both ways.
fn backends(p: u128) -> impl Iterator<Item = Ntt> {
    let ring = Modular::new_wide(p).unwrap();
    let levels = Level::available().filter(|&level| level != Level::Avx512);
    let others = levels.map(move |level| Ntt::with_level(ring, level).unwrap());
    others.chain([widest(p, false), widest(p, true)])
}

fn mul_add(a: u64, b: u64, c: u64, p: u128) -> u64 {
    ((u128::from(a) * u128::from(b) + u128::from(c)) % p) as u64
}

fn negated(a: u64, p: u128) -> u64 {
    ((p - u128::from(a)) % p) as u64
}

fn dense(p: u128, len: usize, seed: u64) -> Vec<u64> {
    let next = |x: &u64| Some(x.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1));
    std::iter::successors(Some(seed), next)
        .skip(2)
        .take(len)
        .map(|x| mul_add(x.swap_bytes(), 1, 0, p))
        .collect()
}

/// A few terms, the last among them: the schoolbook product is quick, yet the spectrum is dense.
fn sparse(p: u128, len: usize, seed: u64) -> Vec<u64> {
    let mut terms = vec![0; len];
    for (place, value) in dense(len as u128, 4, seed).into_iter().zip(dense(p, 4, !seed)) {
        terms[place as usize] = value;
    }
    terms[len - 1] = negated(1, p);
    terms
}

/// What the steps mean, on polynomials modulo x^len - 1. Zeros in a product's left factor are free.
fn schoolbook(p: u128, len: usize, inputs: &[Vec<u64>], steps: &[Step]) -> Vec<Vec<u64>> {
    let mut slots = inputs.to_vec();
    slots.iter_mut().for_each(|slot| slot.resize(len, 0));
    let mut sum = vec![0; len];
    let add = |sum: &mut [u64], factor, terms: &[u64], shift| {
        let (wrapped, straight) = sum.split_at_mut(shift);
        let places = straight.iter_mut().chain(wrapped);
        places.zip(terms).for_each(|(sum, &term)| *sum = mul_add(factor, term, *sum, p));
    };
    for &step in steps {
        match step {
            Clear => sum.fill(0),
            Add(a) => add(&mut sum, 1, &slots[a], 0),
            AddProduct(a, b) => {
                let terms = slots[a].iter().enumerate().filter(|&(_, &term)| term != 0);
                terms.for_each(|(shift, &term)| add(&mut sum, term, &slots[b], shift));
            }
            Negate => sum.iter_mut().for_each(|term| *term = negated(*term, p)),
            Double => sum.iter_mut().for_each(|term| *term = mul_add(*term, 2, 0, p)),
            Shift => sum.rotate_right(len / 2),
            Store(a) => slots[a].clone_from(&sum),
        }
    }
    slots
}

/// Coefficients `range` of slot 0 after the steps, with dirty and misaligned spectra.
fn convolve(
    ntt: &Ntt,
    shape: Shape,
    inputs: &[Vec<u64>],
    steps: &[Step],
    range: std::ops::Range<usize>,
) -> Vec<u64> {
    let (plan, len) = (ntt.plan(shape).unwrap(), ntt.spectrum_len(shape));
    let mut points = vec![0xdead_beef_f00d_cafe; inputs.len() * len + 1];
    let mut spectra = Spectra::new(&mut points[1..], len);
    let input_slot = inputs.len() - 1;
    for (slot, input) in inputs[..input_slot].iter().enumerate() {
        ntt.forward(&plan, input, spectra.slot_mut(slot), &mut []);
    }
    let mut output = vec![u64::MAX; range.len()];
    let route = Route { input_slot, steps, output_slot: 0, start: range.start };
    ntt.convolve(&plan, &inputs[input_slot], &mut spectra, route, &mut output, &mut []);
    output
}

fn check(p: u128, shape: Shape, inputs: &[Vec<u64>], steps: &[Step]) {
    let expected = &schoolbook(p, shape.len, inputs, steps)[0];
    // The twin is slow, so it takes long transforms for one modulus of each kind.
    let kinds = [998_244_353, 1_073_738_753, 1_000_000_007, LARGEST_WIDE_PRIME];
    let takes_twin = shape.len <= 1024 || kinds.contains(&p);
    for ntt in backends(p).filter(|ntt| takes_twin || ntt.level.is_available()) {
        let found = convolve(&ntt, shape, inputs, steps, 0..shape.len);
        assert!(found == *expected, "{ntt:?} {shape:?} {:?}", ntt.layout(shape));
    }
}

/// Every kind of step, on 7 summands of 3 factors.
fn check_every_step(p: u128, len: usize, parallel: bool) {
    let inputs = [sparse(p, len, 1), sparse(p, len / 2, 2), dense(p, len - 3, 3)];
    let first = [AddProduct(0, 2), Double, Add(2), Shift, Add(1), Negate, Store(2)];
    let second = [Clear, AddProduct(1, 2), Store(2), Add(0), Shift, AddProduct(0, 1), Store(0)];
    let shape = Shape::new(len).with_factors(3).with_summands(7).with_parallel(parallel);
    check(p, shape, &inputs, &[first, second].concat());
}

fn lengths(limit: usize) -> impl Iterator<Item = usize> {
    let all = std::iter::successors(layout::next_len(0), |len| layout::next_len(len + 1));
    all.take_while(move |&len| len <= limit)
}

#[test]
fn every_level_conforms() {
    for ntt in [2, 257, 998_244_353, 1_000_000_007, (1 << 63) - 1, (1 << 64) - 59, 1 << 64]
        .into_iter()
        .flat_map(backends)
    {
        assert_eq!(conformance::check(&ntt), Ok(()), "{ntt:?}");
    }
    for ntt in [7681, 65537, 1_073_738_753, (3 << 30) + 1].into_iter().flat_map(backends) {
        assert_eq!(conformance::check_len(&ntt, 1 << 12), Ok(()), "{ntt:?}");
    }
    for ntt in [998_244_353, 1_000_000_007].into_iter().flat_map(backends) {
        assert_eq!([640, 896].map(|len| conformance::check_len(&ntt, len)), [Ok(()), Ok(())]);
    }
}

#[test]
fn dense_products_match_schoolbook() {
    for p in MODULI {
        for len in lengths(512) {
            let inputs = [dense(p, len, 1), dense(p, len, 2)];
            for shape in [Shape::new(len), Shape::new(len).with_summands(2)] {
                check(p, shape, &inputs, &[AddProduct(0, 1), Store(0)]);
            }
        }
    }
}

/// Such a plan stops at a higher degree, and may overwrite either factor or both.
#[test]
fn every_step_is_right_in_a_plan_for_one_product() {
    let rest = [Clear, Add(1), Negate, Store(1), Shift, Store(0)];
    for p in [998_244_353, 1_073_738_753, 1_000_000_007] {
        for len in lengths(1 << 15).filter(|&len| len <= 1024 || len.is_power_of_two()) {
            let (few, many) = (sparse(p, len, 1), dense(p, len - 3, 2));
            let shape = Shape::new(len);
            check(p, shape, &[few.clone(), many.clone()], &[AddProduct(0, 1), Store(0)]);
            check(p, shape, &[many.clone(), few.clone()], &[AddProduct(1, 0), Store(0)]);
            check(p, shape, std::slice::from_ref(&few), &[AddProduct(0, 0), Store(0)]);
            check(p, shape, &[few, many], &[&[AddProduct(0, 1), Store(1)], &rest[..]].concat());
        }
    }
}

#[test]
fn every_step_is_right_at_every_length() {
    for p in MODULI {
        lengths(1 << 13).for_each(|len| check_every_step(p, len, false));
    }
    for p in [998_244_353, 1_000_000_007] {
        lengths(1 << 17)
            .filter(|&len| len > 1 << 13)
            .for_each(|len| check_every_step(p, len, false));
    }
}

#[test]
fn threads_give_the_same_results() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    for (p, len) in [(998_244_353, 1 << 18), (998_244_353, 3 << 16), ((1 << 61) - 1, 1 << 15)] {
        pool.install(|| check_every_step(p, len, true));
    }
    for (p, len) in [(998_244_353, 1 << 17), (1_000_000_007, 1 << 16)] {
        let ntt = Ntt::new(Modular::new_wide(p).unwrap());
        assert_eq!(pool.install(|| conformance::check_len(&ntt, len)), Ok(()));
    }
}

#[test]
fn lengths_past_the_roots_of_unity_stop_early() {
    // This prime has roots of order 2^10 and no more.
    let p = 1_073_738_753;
    let ntt = Ntt::new(Modular::new_wide(p).unwrap());
    for (len, degree) in
        [(1 << 10, 1), (1 << 12, 4), (1 << 13, 16), (3 << 12, 48), (5 << 11, 80), (1 << 16, 64)]
    {
        let layout = ntt.layout(Shape::new(len).with_factors(3).with_summands(7)).unwrap();
        assert_eq!((layout.direct, layout.degree), (true, degree));
        check_every_step(p, len, false);
    }
    // Several chunks of degree 4.
    check_every_step((5 << 13) + 1, 1 << 15, false);
}

#[test]
fn any_input_length_and_output_range_work() {
    for p in [998_244_353, 1_000_000_007, (1 << 63) - 1] {
        for (ntt, len) in backends(p).flat_map(|ntt| [128, 256, 1536].map(|n| (ntt.clone(), n))) {
            let cuts = [0, 1, 15, 16, 17, len / 2 - 1, len / 2, len / 2 + 1, len - 1, len];
            for given in cuts {
                let inputs = [dense(p, given, 5)];
                let padded = &schoolbook(p, len, &inputs, &[])[0];
                for range in cuts.into_iter().flat_map(|cut| [0..cut, cut..len, cut / 2..cut]) {
                    let found = convolve(&ntt, Shape::new(len), &inputs, &[], range.clone());
                    assert_eq!(found, padded[range]);
                }
            }
        }
    }
}

/// With every coefficient P - 1, the integer results reach the bound exactly. The numbers of
/// summands step across each point where another prime is needed.
#[test]
fn the_largest_sums_of_either_sign_are_exact() {
    for (p, len) in MODULI.into_iter().zip([128, 384, 256].into_iter().cycle()) {
        let narrow = Ntt { wide: false, ..Ntt::new(Modular::new_wide(p).unwrap()) };
        let wide = widest(p, true);
        let shapes = (1..=4).flat_map(|f| (0..usize::BITS.min(50) as usize).map(move |d| (f, d)));
        for ((factors, doublings), ntt) in
            shapes.flat_map(|shape| [(shape, &wide), (shape, &narrow)])
        {
            let shape = Shape::new(len).with_factors(factors).with_summands(1 << doublings);
            let mut steps = [Clear, AddProduct(0, 1), Store(0)].repeat(factors as usize - 1);
            steps.extend([Clear, Add(0)].into_iter().chain([Double].repeat(doublings)));
            let power = (1..factors).fold(negated(1, p), |x, _| mul_add(x, len as u64, 0, p));
            let size = mul_add(power, 1 << doublings, 0, p);
            for negations in 0..2 {
                let steps = [&steps[..], &[Negate][..negations], &[Store(0)]].concat();
                let found = convolve(
                    ntt,
                    shape,
                    &[vec![negated(1, p); len], vec![negated(1, p); len]],
                    &steps,
                    0..len,
                );
                let flips = factors as usize - 1 + negations;
                assert_eq!(
                    found,
                    vec![if flips.is_multiple_of(2) { size } else { negated(size, p) }; len]
                );
            }
        }
    }
}

/// The remainder theorem has to tell these from the same words less the modulus.
#[test]
fn residues_near_zero_and_half_the_modulus_come_back() {
    for p in MODULI.into_iter().filter(|&p| p > 1 << 62) {
        let near = |centre: u128| (0..64).map(move |k| ((centre + k - 32) % p) as u64);
        let wanted: Vec<u64> = [p, p / 4, p / 2, 1 << 63].into_iter().flat_map(near).collect();
        // Twice negated by a product, so that the integers are large.
        let inputs = [vec![negated(1, p)], wanted.iter().map(|&a| negated(a, p)).collect()];
        check(p, Shape::new(256), &inputs, &[AddProduct(0, 1), Store(0)]);
    }
}

/// Sums of spectra at the ends of their range, against the same residues near zero.
#[test]
fn long_sums_of_extreme_points_do_not_overflow() {
    let p = 1_073_738_753;
    // A direct prime is exact for any number of summands, even in a plan for one.
    let shapes = [256, 384, 640, 896, 4096, 8192].map(|len| Shape::new(len).with_summands(1 << 12));
    let shapes = || shapes.into_iter().chain([Shape::new(256)]);
    for (ntt, shape) in backends(p).flat_map(|ntt| shapes().map(move |shape| (ntt.clone(), shape)))
    {
        let len = shape.len;
        let (plan, stride) = (ntt.plan(shape).unwrap(), ntt.spectrum_len(shape));
        let result = |words: [i32; 2], steps: &[Step]| {
            let spectra = words.map(|word| vec![u64::from(word as u32) * ((1 << 32) + 1); stride]);
            let (mut points, mut output) = (spectra.concat(), vec![0; len]);
            ntt.combine(&plan, &mut Spectra::new(&mut points, stride), steps);
            ntt.inverse(&plan, &mut points[..stride], 0, &mut output, &mut []);
            output
        };
        let p = p as i32;
        for (terms, other) in (1..=17).flat_map(|terms| [(terms, 0), (terms, 1)]) {
            for rest in [&[][..], &[Double; 5], &[Add(1); 20], &[Store(0), AddProduct(0, 0)]] {
                let steps = [&[AddProduct(0, other)].repeat(terms), rest, &[Store(0)]].concat();
                assert!(result([p - 1, 2 - p], &steps) == result([-1, 2], &steps), "{steps:?}");
            }
        }
    }
}

/// The same for wide primes, whose spectra reach 8p.
#[test]
fn long_sums_of_extreme_wide_points_do_not_overflow() {
    let ntt = widest(LARGEST_WIDE_PRIME, true);
    for len in [256, 384, 896] {
        assert!(ntt.layout(Shape::new(len)).is_some_and(|layout| layout.wide));
        let shape = Shape::new(len).with_summands(1 << 20);
        let (plan, stride) = (ntt.plan(shape).unwrap(), ntt.spectrum_len(shape));
        let result = |word: u64, steps: &[Step]| {
            let (mut points, mut output) = (vec![word; stride], vec![0; len]);
            ntt.combine(&plan, &mut Spectra::new(&mut points, stride), steps);
            ntt.inverse(&plan, &mut points, 0, &mut output, &mut []);
            output
        };
        let p = ntt.ring.modulus();
        for terms in [1, 170, 171, 512, 513, 5000] {
            for rest in [&[][..], &[Negate, Double, Double, Double], &[Add(0); 3000]] {
                let steps = [&[AddProduct(0, 0)].repeat(terms), rest, &[Store(0)]].concat();
                assert!(result(8 * p - 1, &steps) == result(p - 1, &steps), "{terms} terms");
            }
        }
        assert!(result(8 * p - 1, &[]) == result(p - 1, &[]));
    }
}

#[test]
fn a_raised_interrupt_skips_long_work_until_it_is_replaced() {
    let mut ntt = Ntt::new(Modular::new(1_000_000_007).unwrap());
    let (len, inputs) = (1 << 18, [dense(1_000_000_007, 1 << 18, 1)]);
    ntt.set_interrupt(&Interrupt::new(|| true));
    assert!(convolve(&ntt, Shape::new(len), &inputs, &[], 0..len) == vec![u64::MAX; len]);
    ntt.set_interrupt(&Interrupt::new(|| false));
    assert!(convolve(&ntt, Shape::new(len), &inputs, &[], 0..len) == inputs[0]);
}

#[test]
fn the_primes_are_distinct_primes_of_30_or_49_bits() {
    for (index, p) in WIDE_PRIMES.into_iter().enumerate() {
        assert!(p.ilog2() == 48 && !WIDE_PRIMES[..index].contains(&p));
        assert!(Modular::new(p).unwrap().is_prime());
    }
    for (index, p) in PRIMES.into_iter().enumerate() {
        assert!(p.ilog2() == 29 && !PRIMES[..index].contains(&p));
        assert!(Modular::new(p.into()).unwrap().is_prime());
    }
}

#[test]
#[cfg(target_pointer_width = "64")]
fn every_modulus_has_every_length_up_to_the_limit() {
    for ntt in MODULI.map(|p| Ntt::new(Modular::new_wide(p).unwrap())) {
        for len in lengths(usize::MAX) {
            assert!(
                ntt.layout(Shape::new(len).with_factors(4).with_summands(usize::MAX)).is_some()
            );
        }
        assert_eq!(ntt.next_len((7 << 29) + 1), Some(1 << 32));
        for len in [(1 << 32) + 1, 1 << 63, usize::MAX] {
            assert_eq!((ntt.next_len(len), ntt.next_fast_len(len)), (None, None));
        }
        for len in [0, 64, 129, 1 << 40, usize::MAX] {
            let error = Error::UnsupportedLength { backend: "ntt", len };
            assert_eq!(ntt.plan(Shape::new(len)).err(), Some(error));
        }
    }
    let ntt = Ntt::new(Modular::new(1 << 62).unwrap());
    assert!(ntt.plan(Shape::new(128).with_factors(u32::MAX)).is_err());
}

/// The twin cannot keep to one mode as the instructions do, so only the CPU's own levels are tried.
#[test]
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
fn exact_results_rest_on_no_rounding_mode() {
    // SAFETY: only integers are compared, and the default mode is back before the test ends.
    let set =
        |mode: u32| unsafe { std::arch::asm!("ldmxcsr [{}]", in(reg) &(0x1f80 | mode << 13)) };
    let (shape, steps) = (Shape::new(512), [AddProduct(0, 1), Store(0)]);
    let digits = || {
        let (ntt, shape) = (signed::DigitNtt::new(), shape.with_summands(256));
        let (plan, len) = (ntt.plan(shape).unwrap(), ntt.spectrum_len(shape));
        let input: Vec<i64> = bytemuck::cast_vec(dense(1 << 64, 256, 1));
        let (mut points, mut square) = (vec![0; len], vec![0; 514]);
        let route = Route::new(0, &[AddProduct(0, 0), Store(0)], 0, 0);
        ntt.convolve(
            &plan,
            &input,
            &mut Spectra::new(&mut points, len),
            route,
            &mut square,
            &mut [],
        );
        square
    };
    let square = digits();
    for mode in 1..4 {
        set(mode);
        for p in MODULI {
            let inputs = [sparse(p, 512, 1), dense(p, 512, 2)];
            let expected = &schoolbook(p, 512, &inputs, &steps)[0];
            for level in Level::available() {
                let ntt = Ntt::with_level(Modular::new_wide(p).unwrap(), level).unwrap();
                assert!(convolve(&ntt, shape, &inputs, &steps, 0..512) == *expected, "{ntt:?}");
            }
        }
        assert!(digits() == square);
        set(0);
    }
}
