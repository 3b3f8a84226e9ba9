//! The equation that defines each operation, in any ring. D is x d/dx.

use crate::call::exponent::Exponent;
use crate::ops::Request;

/// An equation for the result y, whose constant term follows from that of f.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Equation<'a, C> {
    /// f y = a, or f y = 1 if there is no a.
    Quotient { a: Option<&'a [C]>, f: &'a [C] },
    /// f D y = D f.
    Logarithm { f: &'a [C] },
    /// y^2 = f.
    Root { f: &'a [C] },
    /// D y = y D f.
    Exponential { f: &'a [C] },
    /// f D y = exponent y D f.
    Power { f: &'a [C], exponent: Exponent },
}

impl<'a, C> Request<'a, C> {
    /// The equation that the result solves. The operations without one are made of products.
    #[inline]
    pub(crate) fn equation(self) -> Option<Equation<'a, C>> {
        Some(match self {
            Self::Div { f, g } => Equation::Quotient { a: Some(f), f: g },
            Self::Inv { f } => Equation::Quotient { a: None, f },
            Self::Sqrt { f } => Equation::Root { f },
            Self::Rsqrt { f } => Equation::Power { f, exponent: (-0.5).into() },
            Self::Log { f } => Equation::Logarithm { f },
            Self::Exp { f } => Equation::Exponential { f },
            Self::Pow { f, exponent } => Equation::Power { f, exponent },
            Self::Mul { .. } | Self::Prod { .. } | Self::Compose { .. } | Self::Revert { .. } => {
                return None;
            }
        })
    }
}

impl<'a, C> Equation<'a, C> {
    /// The input whose terms are the weights of the recurrence.
    #[inline]
    pub(crate) fn f(self) -> &'a [C] {
        match self {
            Self::Quotient { f, .. }
            | Self::Logarithm { f }
            | Self::Root { f }
            | Self::Exponential { f }
            | Self::Power { f, .. } => f,
        }
    }

    /// Whether the constant term of y is a root or a logarithm of that of f.
    #[inline]
    pub(crate) fn has_branches(self) -> bool {
        match self {
            Self::Logarithm { .. } | Self::Root { .. } => true,
            Self::Power { exponent, .. } => !exponent.is_whole(),
            Self::Quotient { .. } | Self::Exponential { .. } => false,
        }
    }
}
