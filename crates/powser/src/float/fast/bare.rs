//! The bare algorithms, on inputs whose units are scaled away.

use std::borrow::Cow;

use algos::{Algorithm, Method, Operation, Run};
use transform::{Ring, Transform};

use crate::call::coefficient::AnyEngine;
use crate::call::exponent::Exponent;
use crate::error::Error;
use crate::float::number::constant::{self, Constant};
use crate::float::number::{Norms, Scalar, Scale, exponent_of, norms};
use crate::float::sums::PRODUCT_NOISE;
use crate::ops::{Request, valuation};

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

    /// Also gives the norms of the terms.
    #[inline]
    fn by_largest(f: &'a [C], parallel: bool) -> Result<(Self, Norms), Error> {
        let norms = Norms::shared(f, parallel);
        let scaled = Self::new(f, norms.max)?;
        let norms =
            if scaled.exponent == 0 { norms } else { Norms::shared(&scaled.terms, parallel) };
        Ok((scaled, norms))
    }
}

/// What has been written for a request, and what turns that into its result.
pub(super) struct Bare<'a, C: Scalar> {
    pub run: Run,
    /// A bound on the error in every term written, if they come from products alone.
    pub noise: Option<f64>,
    /// A relative error that all terms share.
    pub relative: f64,
    pub exponent: i64,
    factor: C,
    /// The constant term of a logarithm, whose other terms are written times their indices.
    logarithm: Option<C>,
    request: Request<'a, C>,
    inputs: [Unitless<'a, C>; 2],
}

impl<'a, C: Scalar> Bare<'a, C> {
    #[inline]
    pub(super) fn run(
        engine: &AnyEngine<C>,
        request: Request<'a, C>,
        method: Method,
        out: &mut [C],
    ) -> Result<Self, Error> {
        let new = |run, f: Unitless<'a, C>, exponent| Self {
            run,
            noise: None,
            relative: 0.0,
            exponent,
            factor: 1.0.into(),
            logarithm: None,
            request,
            inputs: [f, Unitless::default()],
        };
        let parallel = engine.is_parallel();
        Ok(match request {
            Request::Mul { f, g, start } => {
                let other =
                    (!std::ptr::eq(f, g)).then(|| Unitless::by_largest(g, parallel)).transpose()?;
                let (f, f_norms) = Unitless::by_largest(f, parallel)?;
                let (g, g_norms) = other.as_ref().map_or((&f, f_norms), |(g, norms)| (g, *norms));
                let run = engine.middle_product(&f.terms, &g.terms, start, method, out)?;
                let (noise, exponent) =
                    (PRODUCT_NOISE * f_norms.of_product(g_norms), f.exponent + g.exponent);
                let inputs = [f, other.map(|(g, _)| g).unwrap_or_default()];
                Self { noise: Some(noise), inputs, ..new(run, Unitless::default(), exponent) }
            }
            Request::Div { f, g } => {
                let ((f, f_norms), g) =
                    (Unitless::by_largest(f, parallel)?, Unitless::by_constant(g)?);
                let (run, exponent) =
                    (engine.div(&f.terms, &g.terms, method, out)?, f.exponent - g.exponent);
                let noise = (!f_norms.l1.is_finite()).then_some(f64::INFINITY);
                Self { noise, inputs: [f, g], ..new(run, Unitless::default(), exponent) }
            }
            Request::Inv { f } => {
                let f = Unitless::by_constant(f)?;
                let (run, exponent) = (engine.inv(&f.terms, method, out)?, -f.exponent);
                new(run, f, exponent)
            }
            Request::Sqrt { f } => {
                let f = Unitless::by_constant(f)?;
                let (root, exponent) = (constant::sqrt(f.terms[0]), f.exponent / 2);
                new(engine.sqrt(&f.terms, root, method, out)?, f, exponent)
            }
            Request::Rsqrt { f } => {
                let f = Unitless::by_constant(f)?;
                let (root, exponent) = (constant::sqrt(f.terms[0]), -f.exponent / 2);
                new(engine.rsqrt(&f.terms, root, method, out)?, f, exponent)
            }
            Request::Log { f } => {
                let (logarithm, f) = (Some(constant::log(f[0])), Unitless::by_constant(f)?);
                let run = engine.log_derivative(&f.terms, method, out)?;
                // Up to the next term of f, the logarithm has none.
                let zeros = out.len().min(second_term(&f.terms));
                out[..zeros].fill(C::default());
                Self { logarithm, ..new(run, f, 0) }
            }
            Request::Exp { f } => {
                let (run, first) = (engine.exp_normalized(f, method, out)?, f.first());
                let first = first.copied().unwrap_or_default();
                let noise = (!first.is_finite()).then_some(f64::INFINITY);
                let bare = new(run, Unitless { terms: f.into(), exponent: 0 }, 0);
                Self { noise, ..bare.times(constant::exp(first)) }
            }
            Request::Pow { f, exponent } => {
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
            Request::Prod { .. } | Request::Compose { .. } | Request::Revert { .. } => {
                unreachable!("chains of products have their own path")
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

    #[inline]
    pub(super) fn inputs(&self) -> [&[C]; 2] {
        [&self.inputs[0].terms, &self.inputs[1].terms]
    }

    /// The request that was run, given its [`inputs`](Self::inputs).
    #[inline]
    pub(super) fn request<'b>(&self, inputs: &'b [&'b [C]]) -> Request<'b, C> {
        self.request.with_inputs(inputs)
    }

    /// The size, in the units written, of the result up to its first term that can have an error.
    #[inline]
    pub(super) fn first(&self, out: &[C]) -> f64 {
        match self.logarithm {
            Some(constant) => {
                let k = second_term(&self.inputs[0].terms);
                constant.magnitude().max(out.get(k).map_or(1.0, |term| term.magnitude() / k as f64))
            }
            None => out[0].magnitude(),
        }
    }

    #[inline]
    pub(super) fn is_shrunk(&self) -> bool {
        self.inputs.iter().any(|input| input.exponent > 0)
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

    #[inline]
    pub(super) fn finish(&self, engine: &AnyEngine<C>, out: &mut [C]) {
        let ring = engine.transform().ring();
        if let Some(constant) = self.logarithm {
            out[0] = constant;
            ring.div_by_index(&mut out[1..], 1).expect("floats divide by every index from 1 on");
        }
        if self.factor != 1.0.into() {
            ring.scale(out, self.factor);
        }
        Scale::new(self.exponent).apply_to(out);
    }
}

/// The index of the first non-zero term after the constant, or past any result if there is none.
#[inline]
fn second_term<C: Scalar>(f: &[C]) -> usize {
    valuation(&f[1..]).map_or(usize::MAX, |index| index + 1)
}
