//! The weights and the right-hand side that make each equation a linear recurrence.

use crate::call::coefficient::AnyEngine;
use crate::call::exponent::Exponent;
use crate::error::Error;
use crate::float::number::constant::{self, Constant};
use crate::float::number::{Scalar, Scale, Series, View, Wide, exponent_of};
use crate::ops::Equation;

/// An equation in the form of a [`Recurrence`](super::recurrence::Recurrence), with the unit
/// of f scaled away.
pub(super) struct Parts<'e, C: Scalar> {
    /// The right-hand side is this times 2^`forcing_exponent`.
    pub forcing: Series<'e, C>,
    pub forcing_exponent: i64,
    pub second_row: Option<Series<'e, C>>,
    pub first_row: Series<'e, C>,
    pub divisor: C,
    /// The relative error of the first term, if it is given and the equation differential.
    pub first_error: Option<f64>,
    /// The constant term of a logarithm y, for which the recurrence gives D y.
    pub logarithm: Option<C>,
}

impl<'e, C: Scalar> Parts<'e, C> {
    /// For up to `n` terms, given the low parts of a numerator and of f. A root is taken as a power.
    pub(super) fn new(
        engine: &'e AnyEngine<C>,
        equation: Equation<'_, C>,
        [a_lo, f_lo]: [&[C]; 2],
        n: usize,
    ) -> Result<Self, Error> {
        let (f, one) = (View { hi: equation.f(), lo: f_lo }.slice(0..n), C::from(1.0));
        let (first, unit) = (f.get(0).hi, exponent_of(f.get(0).hi.magnitude()));
        let (scale, divisor) = (Scale::new(-unit), Scale::new(-unit).apply(first));
        let row = |factor: f64| {
            let signed = |Wide { hi, lo }: Wide<C>| Wide { hi: hi * factor, lo: lo * factor };
            let mut row = Series::mapped(
                engine,
                f,
                !f_lo.is_empty(),
                #[inline(always)]
                |_, term| signed(term.scaled(scale)),
            )?;
            row.hi[0] = C::default();
            Ok::<_, Error>(row)
        };
        let derivative = |scale: Scale, factor: Wide<C>| {
            Series::mapped(
                engine,
                f,
                true,
                #[inline(always)]
                |k, term| term.scaled(scale).times(k as f64) * factor,
            )
        };
        let quotient = |first_row, forcing, forcing_exponent, logarithm| Self {
            forcing,
            forcing_exponent,
            second_row: None,
            first_row,
            divisor,
            first_error: None,
            logarithm,
        };
        let differential = |first_row, second_row, divisor, Constant { value, error }| {
            let first = View { hi: &[value.mantissa.hi], lo: &[value.mantissa.lo] };
            let (forcing, forcing_exponent) =
                (Series::mapped(engine, first, true, |_, term| term)?, value.exponent);
            Ok(Self {
                forcing,
                forcing_exponent,
                second_row,
                first_row,
                divisor,
                first_error: Some(error),
                logarithm: None,
            })
        };
        let power = |exponent: Exponent| {
            let first_row = derivative(scale, Wide::sum(C::from_complex(exponent.value), one))?;
            differential(first_row, Some(row(1.0)?), divisor, constant::pow(first, exponent))
        };
        match equation {
            Equation::Quotient { a, .. } => {
                let a = View { hi: a.unwrap_or(std::slice::from_ref(&one)), lo: a_lo }.slice(0..n);
                Ok(quotient(
                    row(-1.0)?,
                    Series::mapped(engine, a, !a_lo.is_empty(), |_, term| term)?,
                    -unit,
                    None,
                ))
            }
            Equation::Logarithm { .. } => Ok(quotient(
                row(-1.0)?,
                derivative(scale, one.into())?,
                0,
                Some(constant::log(first)),
            )),
            Equation::Exponential { .. } => differential(
                derivative(Scale::new(0), one.into())?,
                None,
                one,
                constant::exp(first),
            ),
            Equation::Root { .. } => power(0.5.into()),
            Equation::Power { exponent, .. } => power(exponent),
        }
    }
}
