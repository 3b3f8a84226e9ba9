//! Streams, against the schoolbook sum.

use fastrand::Rng;
use powser::num_complex::Complex64;
use powser::{Error, Stream, VectorStream};

#[test]
fn residues_that_feed_back_give_the_reciprocal() {
    let rng = &mut Rng::with_seed(1);
    for p in [2, 998_244_353, 1_000_000_007, (1 << 61) - 1, u64::MAX] {
        let kernel: Vec<u64> = (0..2500).map(|_| rng.u64(..)).collect();
        let mut stream = Stream::modular(&kernel, p).unwrap();
        let mut terms = vec![1];
        (0..4000).for_each(|k| terms.push(stream.push(terms[k]).unwrap()));
        let wide = u128::from(p);
        for k in (0..4000).step_by(37) {
            let products = kernel.iter().zip(terms[..=k].iter().rev());
            let sum =
                products.fold(0, |sum, (&a, &x)| (sum + u128::from(a) * u128::from(x)) % wide);
            assert_eq!(u128::from(terms[k + 1]), sum, "term {k} modulo {p}");
        }
    }
}

#[test]
fn floats_stay_within_the_stated_bound() {
    type Shape = fn(f64, f64) -> f64;
    let shapes: [Shape; 5] = [
        |_, noise| noise - 0.5,
        |_, _| 1.0,
        |k, _| (k + 1.0).powf(-0.5),
        |k, noise| noise * (-k / 50.0).exp(),
        |k, _| (k / 40.0).exp(),
    ];
    let rng = &mut Rng::with_seed(2);
    let norm = |f: &[f64]| f.iter().map(|x| x * x).sum::<f64>().sqrt();
    for pair in 0..25 {
        let [kernel, xs] = [pair / 5, pair % 5]
            .map(|shape| (0..5000).map(|k| shapes[shape](k.into(), rng.f64())).collect::<Vec<_>>());
        let terms = Stream::new(&kernel).unwrap().extend(&xs).unwrap();
        for k in (0..5000).step_by(41) {
            // The sum's own rounding is carried along, or it would exceed the bound.
            let (sum, lost) = (0..=k).fold((0.0, 0.0), |(sum, lost): (f64, f64), j| {
                let term = kernel[j] * xs[k - j];
                let (total, share) = (sum + term, sum + term - sum);
                (total, lost + (sum - (total - share)) + (term - share))
            });
            let bound = 1e-15 * norm(&xs[..=k]) * norm(&kernel[..5000.min(2 * k + 1)]);
            approx::assert_abs_diff_eq!(terms[k], sum + lost, epsilon = bound);
        }
    }
}

#[test]
fn a_complex_geometric_kernel_undoes_its_reciprocal() {
    let z = Complex64::from_polar(1.0, 0.7);
    let kernel: Vec<_> =
        (0..3000).map(|k| Complex64::from_polar(1.0, 0.7 * f64::from(k))).collect();
    let mut xs = vec![Complex64::ZERO; 3000];
    (xs[0], xs[1]) = (Complex64::ONE, -z);
    let terms = Stream::new(&kernel).unwrap().extend(&xs).unwrap();
    for (k, term) in terms.iter().enumerate() {
        approx::assert_abs_diff_eq!((term - f64::from(k == 0)).norm(), 0.0, epsilon = 1e-12);
    }
}

#[test]
fn a_stream_that_refuses_a_value_stays_usable() {
    let mut stream = Stream::new(&[1.0, 2.0]).unwrap();
    let first = stream.push(1.0).unwrap();
    assert!(matches!(stream.push(f64::NAN), Err(Error::NotFinite { operand: 1, index: 1, .. })));
    let refused = stream.extend(&[5.0, 1e300]);
    assert!(matches!(refused, Err(Error::TooLargeToStream { operand: 1, index: 2, .. })));
    assert_eq!(stream.len(), 1);
    approx::assert_ulps_eq!([first, stream.push(3.0).unwrap()][..], [1.0, 5.0][..]);

    let infinite = Stream::new(&[1.0, f64::INFINITY]);
    assert!(matches!(infinite, Err(Error::NotFinite { operand: 0, index: 1, .. })));
    assert!(matches!(Stream::modular(&[1], 1), Err(Error::InvalidModulus { .. })));
    assert_eq!(Stream::modular(&[], 7).unwrap().extend(&[1; 20]).unwrap(), [0; 20]);
}

fn bits(terms: &[f64]) -> Vec<u64> {
    terms.iter().map(|term| term.to_bits()).collect()
}

#[test]
fn a_copied_or_saved_stream_goes_on_to_the_same_bits() {
    let rng = &mut Rng::with_seed(3);
    for _ in 0..60 {
        let scale = 1 << rng.usize(..13);
        let [kernel, before, after] = [1, 4, 2].map(|most| noise(rng.usize(..=most * scale), rng));
        let mut stream = Stream::new(&kernel).unwrap();
        stream.extend(&before).unwrap();
        let saved = Stream::<f64>::from_bytes(&stream.to_bytes().unwrap()).unwrap();
        let copies = [saved.try_clone().unwrap(), saved];
        let expected = bits(&stream.extend(&after).unwrap());
        for mut copy in copies {
            assert_eq!(bits(&copy.extend(&after).unwrap()), expected);
            assert_eq!((copy.len(), copy.to_bytes()), (stream.len(), stream.to_bytes()));
        }
    }
}

fn noise(len: usize, rng: &mut Rng) -> Vec<f64> {
    (0..len).map(|_| rng.f64() - 0.5).collect()
}

#[test]
fn vectors_follow_the_schoolbook_sum_and_their_copies_the_same_bits() {
    let rng = &mut Rng::with_seed(4);
    for case in 0..40 {
        let (width, lags) = (rng.usize(1..20), 1 << rng.usize(..9));
        let count = if case % 2 == 0 { 1 } else { width };
        let kernels: Vec<_> = (0..count).map(|_| noise(rng.usize(..=lags), rng)).collect();
        let (steps, cut) = (5 * lags, rng.usize(..4 * lags));
        let xs = noise(steps * width, rng);
        let (before, after) = xs.split_at(cut * width);
        let mut stream = VectorStream::new(&kernels, width).unwrap();
        let mut terms: Vec<_> =
            before.chunks(width).flat_map(|x| stream.push(x).unwrap()).collect();
        let saved = VectorStream::<f64>::from_bytes(&stream.to_bytes().unwrap()).unwrap();
        let [rest, others @ ..] = [saved.try_clone().unwrap(), saved, stream].map(|mut stream| {
            let mut out = vec![f64::NAN; after.len()];
            stream.extend_into(after, &mut out).unwrap();
            assert_eq!(stream.len(), steps);
            out
        });
        assert!(others.iter().all(|other| bits(other) == bits(&rest)));
        terms.extend(rest);
        for (place, term) in terms.iter().enumerate() {
            let inputs = xs[..=place].iter().rev().step_by(width);
            let sum: f64 =
                kernels[place % width % count].iter().zip(inputs).map(|(a, x)| a * x).sum();
            approx::assert_abs_diff_eq!(*term, sum, epsilon = 1e-13);
        }
    }
}

#[test]
fn vectors_of_the_wrong_size_or_range_leave_the_stream_as_it_was() {
    let mut stream = VectorStream::new(&[[1.0, 10.0]], 2).unwrap();
    stream.push(&[1.0, 2.0]).unwrap();
    assert!(matches!(stream.push(&[1.0; 4]), Err(Error::WrongWidth { count: 4, width: 2, .. })));
    let refused = stream.extend_into(&[1.0, 1.0, 1.0, f64::NAN], &mut [0.0; 4]);
    assert!(matches!(refused, Err(Error::NotFinite { operand: 1, index: 2, .. })));
    assert!(matches!(stream.extend_into(&[1.0; 2], &mut []), Err(Error::WrongWidth { .. })));
    assert_eq!(stream.push(&[3.0, 4.0]).unwrap(), [13.0, 24.0]);
    for (kernels, width) in [(2, 3), (0, 0), (1, 0)] {
        let made = VectorStream::new(&vec![[1.0]; kernels], width);
        assert!(matches!(made, Err(Error::WrongWidth { .. })));
    }
}

/// Format 1, word by word as the manual states it: residues modulo 7 in two lanes, with the kernel
/// 1 + 2x, after five steps of which the last was (3, 4). Its checksum is zlib's.
const SAMPLE: [u64; 14] =
    [u64::from_le_bytes(*b"POWSERST"), 1, 3, 7, 2, 1, 2, 1, 5, 1, 2, 3, 4, 1_573_708_941];

#[test]
fn the_first_format_still_opens_and_any_damage_is_refused() {
    let bytes: Vec<u8> = SAMPLE.iter().flat_map(|word| word.to_le_bytes()).collect();
    let mut stream = VectorStream::modular_from_bytes(&bytes).unwrap();
    assert_eq!((stream.len(), stream.push(&[2, 8]).unwrap()), (5, vec![1, 2]));

    let is_refused = |error| matches!(error, Some(Error::UnreadableStream { .. }));
    for place in 0..bytes.len() {
        let mut damaged = bytes.clone();
        damaged[place] ^= 1 << (place % 7);
        assert!(is_refused(VectorStream::modular_from_bytes(&damaged).err()));
        assert!(is_refused(VectorStream::modular_from_bytes(&bytes[..place]).err()));
    }
    assert!(is_refused(VectorStream::<f64>::from_bytes(&bytes).err()));
    assert!(is_refused(Stream::modular_from_bytes(&bytes).err()));
}

#[test]
fn a_header_that_no_stream_has_is_refused_even_under_a_right_checksum() {
    let huge = u64::MAX;
    for (place, word) in [(1, 2), (4, huge), (5, 0), (5, 3), (6, huge), (7, 0), (8, 0), (8, huge)] {
        let mut words = SAMPLE;
        words[place] = word;
        let mut bytes: Vec<u8> = words[..13].iter().flat_map(|word| word.to_le_bytes()).collect();
        bytes.extend(u64::from(crc32fast::hash(&bytes)).to_le_bytes());
        let read = VectorStream::modular_from_bytes(&bytes);
        assert!(matches!(read, Err(Error::UnreadableStream { .. })), "word {place}: {read:?}");
    }
}
