//! An exact back end for any modulus, wrap and set of lengths, which holds callers to the contract.
//!
//! A "spectrum" is the polynomial modulo x^N - w itself, followed by how many products of how many
//! factors it adds up. An inverse panics if they exceed the plan's [`Shape`].

use transform::{Error, Modular, Ring, Shape, Spectra, Step, Transform, Wrap};

/// The least supported length from a positive one on.
pub type Lengths = fn(usize) -> Option<usize>;

pub const ANY_LENGTH: Lengths = Some;
pub const POWERS_OF_TWO: Lengths = usize::checked_next_power_of_two;
/// 2^k and 3 2^k from 8 on.
pub const COARSE: Lengths =
    |len| Some(POWERS_OF_TWO(len.max(8))?.min(3 * POWERS_OF_TWO(len.max(8).div_ceil(3))?));

/// Marks a spectrum that an inverse has destroyed.
const LOST: u64 = u64::MAX;

pub struct Model {
    pub ring: Modular,
    pub wrap: Wrap,
    pub lengths: Lengths,
}

impl Model {
    fn add_product(&self, a: &[u64], b: &[u64], sum: &mut [u64]) {
        let (ring, len) = (self.ring, sum.len());
        let significant = |f: &[u64]| f.iter().rposition(|&term| term != 0).map_or(0, |i| i + 1);
        let mut whole = vec![0; 2 * len];
        ring.add_convolution(&a[..significant(a)], &b[..significant(b)], 0, &mut whole);
        ring.add_scaled(sum, 1, &whole[..len]);
        ring.add_scaled(sum, self.w(), &whole[len..]);
    }

    fn w(&self) -> u64 {
        if self.wrap == Wrap::Cyclic { 1 } else { self.ring.neg(1) }
    }
}

/// The coefficients, the summands and the factors.
fn read(spectrum: &[u64]) -> (&[u64], u64, u64) {
    let &[ref terms @ .., summands, factors] = spectrum else { panic!("too short a spectrum") };
    assert!((1..=4).contains(&factors) || summands == 0, "a lost or unwritten spectrum was read");
    (terms, summands, factors)
}

impl Transform for Model {
    type Ring = Modular;
    type Plan = Shape;

    fn name(&self) -> &'static str {
        "model"
    }

    fn ring(&self) -> &Modular {
        &self.ring
    }

    fn wrap(&self) -> Wrap {
        self.wrap
    }

    fn next_len(&self, len: usize) -> Option<usize> {
        (self.lengths)(len.max(1))
    }

    fn plan(&self, shape: Shape) -> Result<Shape, Error> {
        assert_eq!(self.next_len(shape.len), Some(shape.len), "an unsupported length was planned");
        Ok(shape)
    }

    fn spectrum_len(&self, shape: Shape) -> usize {
        shape.len + 2
    }

    fn forward(&self, shape: &Shape, input: &[u64], spectrum: &mut [u64], _: &mut [u64]) {
        let (terms, tally) = spectrum.split_at_mut(shape.len);
        terms.fill(0);
        terms[..input.len()].copy_from_slice(input);
        tally.copy_from_slice(&[1, 1]);
    }

    fn inverse(
        &self,
        shape: &Shape,
        spectrum: &mut [u64],
        start: usize,
        output: &mut [u64],
        _: &mut [u64],
    ) {
        let (terms, summands, factors) = read(spectrum);
        assert!(
            summands <= shape.summands as u64 && factors <= shape.factors.into(),
            "{summands} products of {factors} factors exceed {shape:?}"
        );
        output.copy_from_slice(&terms[start..][..output.len()]);
        spectrum.fill(LOST);
    }

    fn combine(&self, shape: &Shape, spectra: &mut Spectra<'_, u64>, steps: &[Step]) {
        let (ring, len) = (self.ring, shape.len);
        let (mut sum, mut summands, mut factors) = (vec![0; len], 0, 0);
        for &step in steps {
            match step {
                Step::Clear => (sum, summands, factors) = (vec![0; len], 0, 0),
                Step::Add(slot) => {
                    let a = read(spectra.slot(slot));
                    ring.add_scaled(&mut sum, 1, a.0);
                    (summands, factors) = (summands + a.1, factors.max(a.2));
                }
                Step::AddProduct(left, right) => {
                    let (a, b) = (read(spectra.slot(left)), read(spectra.slot(right)));
                    self.add_product(a.0, b.0, &mut sum);
                    (summands, factors) = (summands + a.1 * b.1, factors.max(a.2 + b.2));
                }
                Step::Negate => ring.scale(&mut sum, ring.neg(1)),
                Step::Double => {
                    ring.scale(&mut sum, ring.integer(2));
                    summands *= 2;
                }
                Step::Shift => {
                    assert!(len.is_multiple_of(2), "a shift at an odd length");
                    sum.rotate_right(len / 2);
                    ring.scale(&mut sum[..len / 2], self.w());
                }
                Step::Store(slot) => {
                    spectra
                        .slot_mut(slot)
                        .copy_from_slice(&[&sum[..], &[summands, factors]].concat());
                }
            }
        }
    }
}
