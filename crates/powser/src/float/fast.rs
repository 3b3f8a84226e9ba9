//! The fast path: the bare algorithms, on inputs whose units are scaled away.

use std::borrow::Cow;

use algos::{Algorithm, Method, Operation, Run};
use transform::{Ring, Transform};

use super::constant::{self, Constant};
use super::noise::Gauge;
use super::norms;
use super::scalar::Scalar;
use super::scale::{Scale, exponent_of};
use crate::coefficient::AnyEngine;
use crate::float::request::Request;
use crate::{Error, Exponent, zeros};

/// Within 2^±40 of 1, nothing that the algorithms or the norms form leaves the range of `f64`.
const ORDINARY: i64 = 40;

/// A fast result, still to be multiplied by 2^`exponent`.
pub(super) struct Fast {
    pub run: Run,
    /// An estimate of the absolute error in any term; NaN or infinite if there is none, as is
    /// always so if an input is not finite.
    pub noise: f64,
    /// A relative error that all terms share.
    pub bias: f64,
    pub exponent: i64,
    /// The constant term of a logarithm, which is left 0 until the units are back.
    integrate: Option<num_complex::Complex64>,
}

impl Fast {
    fn new(run: Run, noise: f64, exponent: i64) -> Self {
        Self { run, noise, bias: 0.0, exponent, integrate: None }
    }

    /// Turns what [`run`] wrote into the result. That does not raise its prefix error.
    #[inline]
    pub(super) fn finish<C: Scalar>(&self, engine: &AnyEngine<C>, out: &mut [C]) {
        if let Some(constant) = self.integrate {
            out[0] = C::from_complex(constant);
            let divided = engine.transform().ring().div_by_index(&mut out[1..], 1);
            divided.expect("floats divide by every index from 1 on");
        }
        if self.exponent != 0 {
            Scale::new(self.exponent).apply_to(out);
        }
    }

    /// The terms that [`finish`](Self::finish) makes exact.
    pub(super) fn exact_terms(&self) -> usize {
        self.integrate.is_some().into()
    }
}

/// A series as 2^`exponent` times `terms`, for an even exponent.
pub(super) struct Unitless<'a, C: Scalar> {
    pub terms: Cow<'a, [C]>,
    pub exponent: i64,
}

impl<'a, C: Scalar> Unitless<'a, C> {
    /// Brings `magnitude` near 1, and copies `f` only if it was not.
    #[inline]
    pub(super) fn new(f: &'a [C], magnitude: f64) -> Result<Self, Error> {
        let exponent = exponent_of(magnitude) & !1;
        if exponent.abs() <= ORDINARY || magnitude == 0.0 || !magnitude.is_finite() {
            return Ok(Self { terms: f.into(), exponent: 0 });
        }
        let mut terms = zeros(f.len())?;
        terms.copy_from_slice(f);
        Scale::new(-exponent).apply_to(&mut terms);
        Ok(Self { terms: terms.into(), exponent })
    }

    #[inline]
    fn by_constant(f: &'a [C]) -> Result<Self, Error> {
        Self::new(f, f[0].magnitude())
    }

    /// Also gives the Euclidean norm of the terms.
    #[inline]
    fn by_norm(f: &'a [C]) -> Result<(Self, f64), Error> {
        let norm = norms::l2(f, 1.0);
        if exponent_of(norm).abs() <= ORDINARY && !norm.is_nan() {
            return Ok((Self { terms: f.into(), exponent: 0 }, norm));
        }
        let scaled = Self::new(f, norms::largest(f))?;
        let norm = norms::l2(&scaled.terms, 1.0);
        Ok((scaled, norm))
    }
}

/// Runs `request`, whose inputs are stripped and truncated. `aim` is the noise, relative to the
/// first term, past which a closer look is worth its cost; without it no noise is estimated.
#[inline]
pub(super) fn run<C: Scalar>(
    engine: &mut AnyEngine<C>,
    request: Request<'_, C>,
    method: Method,
    aim: Option<f64>,
    out: &mut [C],
) -> Result<Fast, Error> {
    let gauge = &mut Gauge { engine, aim };
    match request.operation {
        Operation::Mul => {
            let (f, f_norm) = Unitless::by_norm(request.f)?;
            let other = if std::ptr::eq(request.f, request.g) {
                None
            } else {
                Some(Unitless::by_norm(request.g)?)
            };
            let (g, g_norm) = other.as_ref().map_or((&f, f_norm), |(g, norm)| (g, *norm));
            let run = gauge.engine.mul(&f.terms, &g.terms, method, out)?;
            Ok(Fast::new(run, super::noise::product(f_norm, g_norm), f.exponent + g.exponent))
        }
        Operation::Div => {
            let ((f, f_norm), g) =
                (Unitless::by_norm(request.f)?, Unitless::by_constant(request.g)?);
            let run = gauge.engine.div(&f.terms, &g.terms, method, out)?;
            let noise = if f_norm.is_finite() {
                gauge.quotient(run, &g.terms, out, false)?
            } else {
                f64::NAN
            };
            Ok(Fast::new(run, noise, f.exponent - g.exponent))
        }
        Operation::Inv => {
            let f = Unitless::by_constant(request.f)?;
            let run = gauge.engine.inv(&f.terms, method, out)?;
            Ok(Fast::new(run, gauge.reciprocal(run, &f.terms, out)?, -f.exponent))
        }
        Operation::Sqrt => {
            let f = Unitless::by_constant(request.f)?;
            let run = gauge.engine.sqrt(&f.terms, constant::sqrt(f.terms[0]), method, out)?;
            Ok(Fast::new(run, gauge.root(run, out)?, f.exponent / 2))
        }
        Operation::Rsqrt => {
            let f = Unitless::by_constant(request.f)?;
            let run = gauge.engine.rsqrt(&f.terms, constant::sqrt(f.terms[0]), method, out)?;
            Ok(Fast::new(run, gauge.reciprocal_root(&f.terms, out), -f.exponent / 2))
        }
        Operation::Log => {
            let (run, noise) = log_derivative(gauge, request.f, method, out)?;
            Ok(Fast {
                integrate: Some(constant::log(request.f[0]).to_complex()),
                ..Fast::new(run, noise, 0)
            })
        }
        Operation::Exp => {
            let run = gauge.engine.exp_normalized(request.f, method, out)?;
            let first = request.f.first().copied().unwrap_or_default();
            let noise =
                if first.is_finite() { gauge.exponential(request.f, out)? } else { f64::NAN };
            Ok(times_constant(gauge.engine, run, noise, constant::exp(first), out))
        }
        _ => power(gauge, request.f, request.exponent, method, out),
    }
}

/// Writes D f / f, where D = x d/dx: the logarithm, with term k still k times too large.
fn log_derivative<C: Scalar>(
    gauge: &mut Gauge<'_, C>,
    f: &[C],
    method: Method,
    out: &mut [C],
) -> Result<(Run, f64), Error> {
    let f = Unitless::by_constant(f)?;
    let run = gauge.engine.log_derivative(&f.terms, method, out)?;
    out[0] = C::default();
    Ok((run, gauge.quotient(run, &f.terms, out, true)?))
}

fn power<C: Scalar>(
    gauge: &mut Gauge<'_, C>,
    f: &[C],
    exponent: Exponent,
    method: Method,
    out: &mut [C],
) -> Result<Fast, Error> {
    let small = exponent.natural().is_some_and(|natural| natural <= Exponent::SMALL);
    let default = if small { Algorithm::Squaring } else { Algorithm::ExpLog };
    let algorithm = method.forced(Operation::Pow)?.unwrap_or(default);
    let (e, constant) = (C::from_complex(exponent.value), constant::pow(f[0], exponent));
    let noise = match algorithm {
        Algorithm::Squaring => {
            let wrong = Error::WrongAlgorithm { operation: Operation::Pow, algorithm };
            let (natural, f) = (exponent.natural().ok_or(wrong)?, Unitless::by_constant(f)?);
            let run = gauge.engine.pow_whole(&f.terms, natural, out)?;
            let units = (i128::from(f.exponent) * i128::from(natural)).clamp(-1 << 60, 1 << 60);
            return Ok(Fast::new(run, gauge.whole_power(&f.terms, natural), units as i64));
        }
        Algorithm::ExpLog => {
            let mut log = zeros(out.len())?;
            let (run, log_noise) = log_derivative(gauge, f, Method::AUTO, &mut log)?;
            Fast { integrate: Some(0.0.into()), ..Fast::new(run, 0.0, 0) }
                .finish(gauge.engine, &mut log);
            gauge.engine.transform().ring().scale(&mut log, e);
            gauge.engine.exp_normalized(&log, Method::AUTO, out)?;
            gauge.exponential(&log, out)? + gauge.carried_by_exp(log_noise * e.magnitude(), out)
        }
        _ => {
            gauge.engine.pow_normalized(&Unitless::by_constant(f)?.terms, e, method, out)?;
            f64::INFINITY
        }
    };
    Ok(times_constant(gauge.engine, algorithm.into(), noise, constant, out))
}

/// Gives a result whose constant term is 1 its true one.
fn times_constant<C: Scalar>(
    engine: &AnyEngine<C>,
    run: Run,
    noise: f64,
    constant: Constant<C>,
    out: &mut [C],
) -> Fast {
    let (mantissa, exponent) = (constant.value.mantissa.hi, constant.value.exponent);
    let (factor, exponent) = if exponent.abs() <= ORDINARY {
        (Scale::new(exponent).apply(mantissa), 0)
    } else {
        (mantissa, exponent)
    };
    if factor != C::from(1.0) {
        engine.transform().ring().scale(out, factor);
    }
    Fast { bias: constant.error, ..Fast::new(run, noise * factor.magnitude(), exponent) }
}
