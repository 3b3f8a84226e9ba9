//! An operation with its inputs, and what leading zeros do to it in any ring.

use algos::Operation;

use crate::{Error, Exponent};

#[derive(Clone, Copy, Debug)]
pub struct Request<'a, C> {
    pub operation: Operation,
    /// The input; the numerator of `div`.
    pub f: &'a [C],
    /// The second input of `mul` and `div`, and otherwise empty.
    pub g: &'a [C],
    /// That of `pow`, and otherwise unused.
    pub exponent: Exponent,
}

/// A request with its leading zeros set aside.
pub(crate) enum Stripped<'a, C> {
    /// The result is 0.
    Zero,
    /// The result is 1.
    One,
    /// The result is x^`shift` times that of `request`, whose inputs start with a non-zero term
    /// (except under `exp`). That term had index `leading` in the last input.
    Shifted { request: Request<'a, C>, shift: usize, leading: usize },
}

/// The index of the first non-zero term.
fn valuation<C: Default + PartialEq>(f: &[C]) -> Option<usize> {
    f.iter().position(|term| *term != C::default())
}

/// The first `len` terms, less the zeros at their end.
#[inline]
pub(crate) fn significant<C: Default + PartialEq>(f: &[C], len: usize) -> &[C] {
    let f = &f[..len.min(f.len())];
    &f[..f.iter().rposition(|term| *term != C::default()).map_or(0, |last| last + 1)]
}

/// The polynomial under `sqrtrem` without its trailing zeros: of even degree, or empty.
pub(crate) fn even_degree<C: Default + PartialEq>(f: &[C]) -> Result<&[C], Error> {
    let f = significant(f, f.len());
    if f.len() % 2 == 1 || f.is_empty() {
        Ok(f)
    } else {
        Err(Error::OddDegree { index: f.len() - 1 })
    }
}

impl<'a, C: Copy + Default + PartialEq> Request<'a, C> {
    #[inline]
    pub(crate) fn new(operation: Operation, f: &'a [C], g: &'a [C]) -> Self {
        Self { operation, f, g, exponent: 1.into() }
    }

    /// The part of the inputs that `n` terms of the result depend on.
    #[inline]
    pub(crate) fn truncated(self, n: usize) -> Self {
        Self { f: significant(self.f, n), g: significant(self.g, n), ..self }
    }

    #[inline]
    pub(crate) fn strip(self) -> Result<Stripped<'a, C>, Error> {
        let shifted = |f_zeros: usize, g_zeros: Option<usize>, shift: usize| {
            let (f, g) = (&self.f[f_zeros..], &self.g[g_zeros.unwrap_or(0)..]);
            let leading = g_zeros.unwrap_or(f_zeros);
            Ok(Stripped::Shifted { request: Self { f, g, ..self }, shift, leading })
        };
        let positive = self.exponent.value.re > 0.0;
        match (self.operation, valuation(self.f), valuation(self.g)) {
            (Operation::Mul, Some(i), Some(j)) => shifted(i, Some(j), i + j),
            (Operation::Div, _, None) => Err(Error::ZeroDivisor),
            (Operation::Div, Some(i), Some(j)) if i >= j => shifted(i, Some(j), i - j),
            (Operation::Div, Some(numerator), Some(divisor)) => {
                Err(Error::Pole { numerator, divisor })
            }
            (Operation::Mul, ..) | (Operation::Div | Operation::Sqrt, None, _) => {
                Ok(Stripped::Zero)
            }
            (Operation::Sqrt, Some(index), _) if index % 2 == 1 => {
                Err(Error::OddValuation { index })
            }
            (Operation::Sqrt, Some(i), _) => shifted(i, None, i / 2),
            (Operation::Exp, None, _) => Ok(Stripped::One),
            (Operation::Exp, ..) => shifted(0, None, 0),
            (Operation::Pow, ..) if self.exponent.integer == Some(0) => Ok(Stripped::One),
            (Operation::Pow, None, _) if positive => Ok(Stripped::Zero),
            (Operation::Pow, Some(index), _) if positive => match self.exponent.times(index) {
                Some(shift) => shifted(index, None, shift),
                None => Err(Error::FractionalValuation { index }),
            },
            (_, Some(0), _) => shifted(0, None, 0),
            _ => Err(Error::ZeroConstant),
        }
    }
}

/// Writes a constant series.
pub(crate) fn write_constant<C: Copy + Default>(constant: C, out: &mut [C]) {
    out.fill(C::default());
    out.iter_mut().take(1).for_each(|first| *first = constant);
}

/// Writes `shift` zeros, as far as they fit, and returns the rest.
#[inline]
pub(crate) fn after_zeros<C: Copy + Default>(shift: usize, out: &mut [C]) -> &mut [C] {
    let (zeros, rest) = out.split_at_mut(shift.min(out.len()));
    zeros.fill(C::default());
    rest
}
