//! Adds a new FFT, checks that it conforms, and counts a square root with it.
//!
//! Run it with `cargo run -p powser-algos --example new_backend`.

use std::f64::consts::TAU;

use num_complex::Complex64 as C;
use powser_algos::{Algorithm, Counting, Engine, Method};
use transform::{Complexes, Error, Shape, Transform, conformance, memory};

/// The recursive FFT. It is a natural-order DFT, so the trait provides the pointwise work.
struct Recursive;

/// The DFT of every `stride`-th term of `input`, which is padded with zeros.
fn fft(roots: &[C], input: &[C], stride: usize, out: &mut [C]) {
    if let [point] = out {
        *point = input.first().copied().unwrap_or_default();
        return;
    }
    let (evens, odds) = out.split_at_mut(out.len() / 2);
    fft(roots, input, 2 * stride, evens);
    fft(roots, input.get(stride..).unwrap_or_default(), 2 * stride, odds);
    for (j, (even, odd)) in evens.iter_mut().zip(odds).enumerate() {
        let twisted = roots[j * stride] * *odd;
        (*even, *odd) = (*even + twisted, *even - twisted);
    }
}

impl Transform for Recursive {
    type Ring = Complexes;
    /// The N-th roots of unity.
    type Plan = Vec<C>;

    fn ring(&self) -> &Complexes {
        &Complexes
    }

    fn next_len(&self, len: usize) -> Option<usize> {
        len.checked_next_power_of_two()
    }

    fn plan(&self, Shape { len, .. }: Shape) -> Result<Vec<C>, Error> {
        if !len.is_power_of_two() {
            return Err(Error::UnsupportedLength { backend: self.name(), len });
        }
        let mut roots = memory::zeros(len)?;
        roots.iter_mut().zip(0..).for_each(|(w, j)| *w = C::cis(-TAU * f64::from(j) / len as f64));
        Ok(roots)
    }

    fn scratch_len(&self, roots: &Vec<C>) -> usize {
        roots.len()
    }

    fn forward(&self, roots: &Vec<C>, input: &[C], spectrum: &mut [C], _: &mut [C]) {
        fft(roots, input, 1, spectrum);
    }

    /// A second DFT puts N times coefficient k at index -k.
    fn inverse(&self, roots: &Vec<C>, from: &mut [C], start: usize, out: &mut [C], all: &mut [C]) {
        let len = roots.len();
        fft(roots, from, 1, &mut all[..len]);
        out.iter_mut().zip(start..).for_each(|(c, k)| *c = all[(len - k) % len] / len as f64);
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    conformance::check(&Recursive)?;
    println!("The back end conforms.");

    let (n, r) = (256, 8);
    let engine = Engine::new(Counting::new(Recursive));
    let mut root = vec![C::ZERO; n];
    let method = Method::from(Algorithm::Harvey).with_blocks(r);
    let run = engine.sqrt(&vec![C::ONE; n], C::ONE, method, &mut root)?;

    // Term k of the square root of 1 / (1 - x) is binomial(2k, k) / 4^k.
    let mut expected = 1.0;
    for (term, k) in root.iter().zip(1..) {
        approx::assert_abs_diff_eq!((term - expected).norm(), 0.0, epsilon = 1e-14);
        expected *= 1.0 - 0.5 / f64::from(k);
    }
    let len = 2 * run.block_size;
    let counted = engine.transform().take().at(len).total();
    assert_eq!(counted, 4 * r - 3);
    println!("A square root in r = {r} blocks took 4r - 3 = {counted} transforms of length {len}.");
    Ok(())
}

#[test]
fn the_new_back_end_conforms_and_takes_4r_minus_3_transforms() {
    main().unwrap();
}
