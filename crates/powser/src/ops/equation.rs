//! The equation that defines each operation, in any ring. D is x d/dx.

use crate::call::exponent::Exponent;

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

    /// The numerator of a quotient; empty if there is none.
    #[inline]
    pub(crate) fn numerator(self) -> &'a [C] {
        if let Self::Quotient { a: Some(a), .. } = self { a } else { &[] }
    }

    /// The same equation on another numerator, if it has one, and another f.
    #[inline]
    pub(crate) fn with_inputs<'b>(self, numerator: &'b [C], f: &'b [C]) -> Equation<'b, C> {
        match self {
            Self::Quotient { a, .. } => Equation::Quotient { a: a.map(|_| numerator), f },
            Self::Logarithm { .. } => Equation::Logarithm { f },
            Self::Root { .. } => Equation::Root { f },
            Self::Exponential { .. } => Equation::Exponential { f },
            Self::Power { exponent, .. } => Equation::Power { f, exponent },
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
