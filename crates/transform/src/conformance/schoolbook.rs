//! Pointwise steps carried out on coefficients, with no transform.

use std::collections::HashMap;
use std::iter::repeat;

use super::cases::{Calls, Case, Leg};
use super::sample::{Sample, distance};
use crate::{Ring, Shape, Step, Wrap};

/// What a slot should hold.
#[derive(Clone)]
pub struct Expected<E> {
    /// All N coefficients.
    pub coefficients: Vec<E>,
    /// The norm that rounding errors are in proportion to. Cancellation does not lower it.
    pub scale: f64,
    /// The least truthful [`Shape::factors`].
    factors: u32,
    /// The least truthful [`Shape::summands`].
    summands: usize,
}

/// `shape`, widened so that each of these slots may be inverted.
fn covering<E>(shape: Shape, slots: &[Expected<E>]) -> Shape {
    slots.iter().fold(shape, |shape, slot| {
        let factors = shape.factors.max(slot.factors);
        shape.with_factors(factors).with_summands(shape.summands.max(slot.summands))
    })
}

/// Arithmetic modulo x^`len` - w.
pub struct Schoolbook<'a, R> {
    pub ring: &'a R,
    pub len: usize,
    pub wrap: Wrap,
}

impl<R: Ring<Elem: Sample>> Schoolbook<'_, R> {
    /// The first `slots` slots at the end of a case, and the tightest truthful shape for it.
    pub fn run(&self, case: &Case<R::Elem>, slots: usize) -> (Vec<Expected<R::Elem>>, Shape) {
        let mut spectra: Vec<_> = case.operands.iter().map(|given| self.operand(given)).collect();
        spectra.resize(slots, self.zero());
        let mut shape = Shape::new(self.len);
        if let Calls::Relay(leg) = &case.calls {
            self.combine(&mut spectra, &leg.steps);
            shape = covering(shape, &spectra);
            spectra[leg.slot] = self.passed_on(&spectra[leg.slot], leg);
        }
        self.combine(&mut spectra, &case.steps);
        shape = covering(shape, &spectra);
        (spectra, shape)
    }

    /// The input of a relay's second leg, which inherits the rounding errors of the first.
    fn passed_on(&self, result: &Expected<R::Elem>, leg: &Leg<R::Elem>) -> Expected<R::Elem> {
        let mut passed = result.coefficients[leg.passed.clone()].to_vec();
        for (value, &term) in passed.iter_mut().zip(&leg.terms) {
            *value = self.ring.sub(*value, term);
        }
        Expected { scale: result.scale.max(self.norm(&passed)), ..self.operand(&passed) }
    }

    fn combine(&self, spectra: &mut [Expected<R::Elem>], steps: &[Step]) {
        let (ring, zero) = (self.ring, self.zero());
        let mut products = HashMap::new();
        let mut sum = zero.clone();
        for &step in steps {
            match step {
                Step::Clear => sum = zero.clone(),
                Step::Add(slot) => self.add(&mut sum, &spectra[slot]),
                Step::AddProduct(a, b) => {
                    let multiply = || self.product(&spectra[a], &spectra[b]);
                    self.add(&mut sum, products.entry((a, b)).or_insert_with(multiply));
                }
                Step::Negate => sum.coefficients.iter_mut().for_each(|c| *c = ring.neg(*c)),
                Step::Double => {
                    let same = sum.clone();
                    self.add(&mut sum, &same);
                }
                Step::Shift => {
                    let mut x = zero.coefficients.clone();
                    x[self.len / 2] = ring.one();
                    sum.coefficients = self.times_sparse(&sum.coefficients, &x);
                }
                Step::Store(slot) => {
                    spectra[slot] = sum.clone();
                    products.clear();
                }
            }
        }
    }

    fn zero(&self) -> Expected<R::Elem> {
        Expected { factors: 0, summands: 0, ..self.operand(&[]) }
    }

    fn operand(&self, given: &[R::Elem]) -> Expected<R::Elem> {
        let mut coefficients = given.to_vec();
        coefficients.resize(self.len, self.ring.zero());
        Expected { coefficients, scale: self.norm(given), factors: 1, summands: 1 }
    }

    fn norm(&self, coefficients: &[R::Elem]) -> f64 {
        distance(coefficients, repeat(self.ring.zero()))
    }

    /// w times `value`.
    fn wrapped(&self, value: R::Elem) -> R::Elem {
        match self.wrap {
            Wrap::Cyclic => value,
            Wrap::Negacyclic => self.ring.neg(value),
        }
    }

    fn add(&self, sum: &mut Expected<R::Elem>, term: &Expected<R::Elem>) {
        for (sum, &term) in sum.coefficients.iter_mut().zip(&term.coefficients) {
            *sum = self.ring.add(*sum, term);
        }
        sum.scale += term.scale;
        sum.factors = sum.factors.max(term.factors);
        sum.summands += term.summands;
    }

    /// Takes O(N) if `b` is sparse or has all its coefficients equal.
    fn product(&self, a: &Expected<R::Elem>, b: &Expected<R::Elem>) -> Expected<R::Elem> {
        let first = b.coefficients[0];
        let coefficients = if b.coefficients.iter().all(|&c| c == first) {
            self.times_flat(&a.coefficients, first)
        } else {
            self.times_sparse(&a.coefficients, &b.coefficients)
        };
        Expected {
            scale: self.norm(&coefficients).max(a.scale * b.scale),
            coefficients,
            factors: a.factors + b.factors,
            summands: a.summands * b.summands,
        }
    }

    fn times_sparse(&self, a: &[R::Elem], b: &[R::Elem]) -> Vec<R::Elem> {
        let mut product = vec![self.ring.zero(); self.len];
        for (power, &weight) in b.iter().enumerate().filter(|(_, c)| **c != self.ring.zero()) {
            let (staying, wrapping) = a.split_at(self.len - power);
            self.ring.add_scaled(&mut product[power..], weight, staying);
            self.ring.add_scaled(&mut product[..power], self.wrapped(weight), wrapping);
        }
        product
    }

    /// `a` times `value` (1 + x + ... + x^(N-1)), by running sums.
    fn times_flat(&self, a: &[R::Elem], value: R::Elem) -> Vec<R::Elem> {
        let ring = self.ring;
        let mut sum = self.wrapped(a.iter().fold(ring.zero(), |sum, &c| ring.add(sum, c)));
        let unwrap_term = |&c: &R::Elem| {
            sum = ring.add(ring.sub(sum, self.wrapped(c)), c);
            ring.mul(sum, value)
        };
        a.iter().map(unwrap_term).collect()
    }
}
