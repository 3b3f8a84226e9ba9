//! The bare algorithms, on inputs whose units are scaled away.

use std::borrow::Cow;

use algos::{Algorithm, Method, Operation, Run};
use transform::{Ring, Transform};

use crate::call::coefficient::AnyEngine;
use crate::call::exponent::Exponent;
use crate::error::Error;
use crate::float::number::constant::{self, Constant};
use crate::float::number::{Norms, Scalar, Scale, exponent_of, norms, over_indices};
use crate::float::sums::PRODUCT_NOISE;
use crate::ops::{Equation, valuation};

/// Within 2^±100 of 1, nothing that the algorithms or the norms form leaves the range of `f64`.
const ORDINARY: i64 = 100;

/// A series as 2^`exponent` times `terms`, for an even exponent.
#[derive(Default)]
pub(crate) struct Unitless<'a, C: Scalar> {
    pub terms: Cow<'a, [C]>,
    pub exponent: i64,
}

impl<'a, C: Scalar> Unitless<'a, C> {
    /// Brings `magnitude` near 1, and copies `f` only if it was not.
    #[inline]
    pub(crate) fn new(f: &'a [C], magnitude: f64) -> Result<Self, Error> {
        let exponent = exponent_of(magnitude) & !1;
        if exponent.abs() <= ORDINARY || magnitude == 0.0 || !magnitude.is_finite() {
            return Ok(Self { terms: f.into(), exponent: 0 });
        }
        let mut terms = crate::call::coefficient::zeros(f.len())?;
        terms.copy_from_slice(f);
        Scale::new(-exponent).apply_to(&mut terms);
        Ok(Self { terms: terms.into(), exponent })
    }

    #[inline]
    fn by_constant(f: &'a [C]) -> Result<Self, Error> {
        Self::new(f, f[0].magnitude())
    }

    /// The same for a series with these `norms`, by its largest term. It also gives the new norms.
    #[inline]
    pub(super) fn by_largest(f: &'a [C], norms: Norms) -> Result<(Self, Norms), Error> {
        let scaled = Self::new(f, norms.max)?;
        let norms = if scaled.exponent == 0 { norms } else { Norms::of(&scaled.terms) };
        Ok((scaled, norms))
    }
}

/// What has been written for an equation, and what turns that into its solution.
pub(crate) struct Bare<'a, C: Scalar> {
    pub run: Run,
    /// A bound on the error in every term written, if they come from products alone.
    pub(super) noise: Option<f64>,
    /// A relative error that all terms share.
    pub(super) relative: f64,
    exponent: i64,
    factor: C,
    /// The constant term of a logarithm, whose other terms are written times their indices.
    logarithm: Option<C>,
    equation: Equation<'a, C>,
    numerator: Unitless<'a, C>,
    f: Unitless<'a, C>,
}

impl<'a, C: Scalar> Bare<'a, C> {
    /// If `is_rsqrt`, the equation is that of the power -1/2, and goes by that operation's algorithms.
    #[inline]
    pub(crate) fn run(
        engine: &AnyEngine<C>,
        equation: Equation<'a, C>,
        is_rsqrt: bool,
        method: Method,
        out: &mut [C],
    ) -> Result<Self, Error> {
        let new = |run, f, exponent| Self {
            run,
            noise: None,
            relative: 0.0,
            exponent,
            factor: 1.0.into(),
            logarithm: None,
            equation,
            numerator: Unitless::default(),
            f,
        };
        let parallel = engine.is_parallel();
        Ok(match equation {
            Equation::Quotient { a: Some(a), f } => {
                let (a, norms) = Unitless::by_largest(a, Norms::shared(a, parallel))?;
                let f = Unitless::by_constant(f)?;
                let (run, exponent) =
                    (engine.div(&a.terms, &f.terms, method, out)?, a.exponent - f.exponent);
                let noise = (!norms.l1.is_finite()).then_some(f64::INFINITY);
                Self { noise, numerator: a, ..new(run, f, exponent) }
            }
            Equation::Quotient { a: None, f } => {
                let f = Unitless::by_constant(f)?;
                let (run, exponent) = (engine.inv(&f.terms, method, out)?, -f.exponent);
                new(run, f, exponent)
            }
            Equation::Root { f } => {
                let f = Unitless::by_constant(f)?;
                let (root, exponent) = (constant::sqrt(f.terms[0]), f.exponent / 2);
                new(engine.sqrt(&f.terms, root, method, out)?, f, exponent)
            }
            Equation::Power { f, .. } if is_rsqrt => {
                let f = Unitless::by_constant(f)?;
                let (root, exponent) = (constant::sqrt(f.terms[0]), -f.exponent / 2);
                new(engine.rsqrt(&f.terms, root, method, out)?, f, exponent)
            }
            Equation::Logarithm { f } => {
                let (logarithm, f) = (Some(constant::log(f[0])), Unitless::by_constant(f)?);
                let run = engine.log_derivative(&f.terms, method, out)?;
                // Up to the next term of f, the logarithm has none.
                let zeros = out.len().min(second_term(&f.terms));
                out[..zeros].fill(C::default());
                Self { logarithm, ..new(run, f, 0) }
            }
            Equation::Exponential { f } => {
                let (run, first) = (engine.exp_normalized(f, method, out)?, f.first());
                let first = first.copied().unwrap_or_default();
                let noise = (!first.is_finite()).then_some(f64::INFINITY);
                let bare = new(run, Unitless { terms: f.into(), exponent: 0 }, 0);
                Self { noise, ..bare.times(constant::exp(first)) }
            }
            Equation::Power { f, exponent } => {
                let (first, f) = (f[0], Unitless::by_constant(f)?);
                let small = exponent.natural().is_some_and(|natural| natural <= Exponent::SMALL);
                let algorithm = Algorithm::Squaring;
                if method.forced(Operation::Pow)?.map_or(small, |forced| forced == algorithm) {
                    let wrong = Error::WrongAlgorithm { operation: Operation::Pow, algorithm };
                    let natural = exponent.natural().ok_or(wrong)?;
                    let run = engine.pow_whole(&f.terms, natural, out)?;
                    // Each product's noise is multiplied by the remaining factors.
                    let (norms, e) = (Norms::shared(&f.terms, parallel), natural as f64);
                    let noise =
                        e * PRODUCT_NOISE * norms.of_product(norms) * norms.l1.powf(e - 2.0);
                    let units =
                        (i128::from(f.exponent) * i128::from(natural)).clamp(-1 << 60, 1 << 60);
                    Self { noise: Some(noise), ..new(run, f, units as i64) }
                } else {
                    let run = engine.pow_normalized(
                        &f.terms,
                        C::from_complex(exponent.value),
                        method,
                        out,
                    )?;
                    new(run, f, 0).times(constant::pow(first, exponent))
                }
            }
        })
    }

    /// For terms whose first is 1, and should be `constant`.
    fn times(self, constant: Constant<C>) -> Self {
        let (mantissa, own) = (constant.value.mantissa.hi, constant.value.exponent);
        let exponent = if own.abs() <= ORDINARY { 0 } else { own };
        let factor = Scale::new(own - exponent).apply(mantissa);
        Self { factor, exponent, relative: constant.error, ..self }
    }

    /// The equation that the terms written solve.
    #[inline]
    pub(super) fn equation(&self) -> Equation<'_, C> {
        self.equation.with_inputs(&self.numerator.terms, &self.f.terms)
    }

    /// The size, in the units written, of the result up to its first term that can have an error.
    #[inline]
    pub(super) fn first(&self, out: &[C]) -> f64 {
        match self.logarithm {
            Some(constant) => {
                let k = second_term(&self.f.terms);
                constant.magnitude().max(out.get(k).map_or(1.0, |term| term.magnitude() / k as f64))
            }
            None => out[0].magnitude(),
        }
    }

    /// Finite noise means finite terms, until they get their units back.
    #[inline]
    pub(super) fn is_in_range(&self, out: &[C]) -> bool {
        self.exponent <= 0 || norms::first_not_finite(out).is_none()
    }

    /// No term that can have an error is smaller than this.
    pub(super) fn smallest(&self, out: &[C]) -> f64 {
        match self.logarithm {
            Some(_) => norms::smallest(&out[1..]) / out.len() as f64,
            None => norms::smallest(out),
        }
    }

    /// Gives the terms their units and their constant factor.
    #[inline]
    pub(crate) fn finish(&self, engine: &AnyEngine<C>, out: &mut [C]) {
        if let Some(constant) = self.logarithm {
            out[0] = constant;
            over_indices(out);
        }
        if self.factor != 1.0.into() {
            engine.transform().ring().scale(out, self.factor);
        }
        if self.exponent != 0 {
            Scale::new(self.exponent).apply_to(out);
        }
    }
}

/// The index of the first non-zero term after the constant, or past any result if there is none.
#[inline]
fn second_term<C: Scalar>(f: &[C]) -> usize {
    valuation(&f[1..]).map_or(usize::MAX, |index| index + 1)
}
