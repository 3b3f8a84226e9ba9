//! The recurrences behind the operations, with their units set aside. D is x d/dx.

use algos::Operation;

use super::series::Series;
use crate::float::constant::{self, Constant};
use crate::float::norms;
use crate::float::request::Request;
use crate::float::scalar::Scalar;
use crate::float::scale::exponent_of;
use crate::float::wide::Wide;
use crate::{Error, Exponent};

/// How term k follows from s_w, the sum of `weights[w][j] g[k - j]` over j >= 1.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// f g = a: `divisor` g_k = a_k - s_0.
    Quotient,
    /// The same for g = D f / f, but the result is g_k / k.
    Logarithm,
    /// D g = g D f: k g_k = s_0.
    Exponential,
    /// f D g = e g D f: k `divisor` g_k = s_1 - k s_0.
    Power,
    /// g^2 = a: as for a quotient, with the weights 2 g, filled in as g becomes known.
    Root,
}

pub(super) struct Equation<C> {
    pub kind: Kind,
    pub weights: Vec<Series<C>>,
    /// The right-hand side a is this times 2^`forcing_exponent`.
    pub forcing: Series<C>,
    pub forcing_exponent: i64,
    pub divisor: Wide<C>,
    /// The result's constant term is this times 2^`exponent`. A quotient finds its own.
    pub first: Wide<C>,
    pub exponent: i64,
    /// The relative error of `first`, which every term inherits.
    pub bias: f64,
}

/// `factor` D f, for f = `terms` 2^`exponent`.
fn derivative<C: Scalar>(terms: &[C], exponent: i64, factor: Wide<C>) -> Result<Series<C>, Error> {
    let mut series = Series::new(terms, exponent)?;
    series.update(
        #[inline(always)]
        |k, term| term.times((k as f64).into()) * factor,
    );
    Ok(series)
}

impl<C: Scalar> Equation<C> {
    /// The linear recurrence for a request that is not a product.
    pub(super) fn linear(request: Request<'_, C>) -> Result<Self, Error> {
        let (f, one) = (request.f, C::from(1.0));
        match request.operation {
            Operation::Div => Self::quotient(Series::new(f, 0)?, request.g),
            Operation::Inv => Self::quotient(Series::new(&[one], 0)?, f),
            Operation::Log => {
                let numerator = derivative(f, -exponent_of(f[0].magnitude()), one.into())?;
                let quotient = Self::quotient(numerator, f)?;
                let exponent = quotient.exponent - quotient.forcing_exponent;
                Ok(Self { kind: Kind::Logarithm, forcing_exponent: 0, exponent, ..quotient })
            }
            Operation::Exp => {
                let first = constant::exp(f.first().copied().unwrap_or_default());
                Ok(Self::homogeneous(
                    Kind::Exponential,
                    vec![derivative(f, 0, one.into())?],
                    one.into(),
                    first,
                ))
            }
            Operation::Sqrt => Self::power(f, 0.5.into()),
            Operation::Rsqrt => Self::power(f, (-0.5).into()),
            _ => Self::power(f, request.exponent),
        }
    }

    fn quotient(forcing: Series<C>, f: &[C]) -> Result<Self, Error> {
        let unit = exponent_of(f[0].magnitude());
        let weights = Series::new(f, -unit)?;
        let leading = forcing.hi.iter().find(|&&term| term != C::default());
        let exponent = leading.map_or(0, |term| exponent_of(term.magnitude())) - unit;
        Ok(Self {
            kind: Kind::Quotient,
            divisor: weights.get(0),
            weights: vec![weights],
            forcing,
            forcing_exponent: -unit,
            first: Wide::default(),
            exponent,
            bias: 0.0,
        })
    }

    fn power(f: &[C], exponent: Exponent) -> Result<Self, Error> {
        let unit = exponent_of(f[0].magnitude());
        let factor = Wide::sum(C::from_complex(exponent.value), C::from(1.0));
        let weights = vec![Series::new(f, -unit)?, derivative(f, -unit, factor)?];
        let divisor = weights[0].get(0);
        Ok(Self::homogeneous(Kind::Power, weights, divisor, constant::pow(f[0], exponent)))
    }

    fn homogeneous(
        kind: Kind,
        weights: Vec<Series<C>>,
        divisor: Wide<C>,
        first: Constant<C>,
    ) -> Self {
        Self {
            kind,
            weights,
            forcing: Series::default(),
            forcing_exponent: 0,
            divisor,
            first: first.value.mantissa,
            exponent: first.value.exponent,
            bias: first.error,
        }
    }

    /// The recurrence of g^2 = f, for `n` terms.
    pub(super) fn root(f: &[C], n: usize) -> Result<Self, Error> {
        // It is not linear, so the scale is fixed. A small f_0 stays small, to leave g room to grow.
        let own = exponent_of(f[0].magnitude());
        let exponent =
            (own - own.clamp(-600, 0)).max(exponent_of(norms::largest(f)) - 1022).div_euclid(2);
        let forcing = Series::new(f, -2 * exponent)?;
        let rough = Wide::from(constant::sqrt(forcing.hi[0]));
        let first = (rough + (forcing.get(0) - rough * rough) / (rough + rough)).normalized();
        Ok(Self {
            kind: Kind::Root,
            weights: vec![Series::zeros(n)?],
            forcing,
            forcing_exponent: exponent,
            divisor: first + first,
            first,
            exponent,
            bias: 0.0,
        })
    }
}
