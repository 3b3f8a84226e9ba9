//! The one list of operations: each one's inputs, default length and rule for leading zeros.
//!
//! Match these enums with no wildcard arm, so that the compiler shows where a new one must reach.

use algos::Operation;

use crate::{Error, Exponent};

/// An operation that writes as many terms as are asked for, with its inputs.
#[derive(Debug)]
#[allow(missing_docs)]
pub enum Request<'a, C> {
    /// The terms of f g from `start` on.
    Mul { f: &'a [C], g: &'a [C], start: usize },
    /// f / g.
    Div { f: &'a [C], g: &'a [C] },
    /// 1 / f.
    Inv { f: &'a [C] },
    /// f^(1/2).
    Sqrt { f: &'a [C] },
    /// f^(-1/2).
    Rsqrt { f: &'a [C] },
    /// log f.
    Log { f: &'a [C] },
    /// exp f.
    Exp { f: &'a [C] },
    /// f^exponent.
    Pow { f: &'a [C], exponent: Exponent },
    /// The product of all the factors.
    Prod { factors: &'a [&'a [C]] },
    /// f(g).
    Compose { f: &'a [C], g: &'a [C] },
    /// The g with f(g) = x.
    Revert { f: &'a [C] },
}

/// An operation on polynomials that leaves a remainder. Their degrees fix the results' lengths.
#[derive(Debug)]
#[allow(missing_docs)]
pub enum WithRemainder<'a, C> {
    /// f = root^2 + remainder.
    Sqrtrem { f: &'a [C] },
    /// f = quotient g + remainder.
    Divrem { f: &'a [C], g: &'a [C] },
}

/// A request with its leading zeros set aside.
pub(crate) enum Stripped<'a, C> {
    /// The result is 0.
    Zero,
    /// The result is 1.
    One,
    /// The result is x^`shift` times that of `request`, whose inputs start with a non-zero term,
    /// except under `exp`, `prod`, `compose` and `revert`. The term that may have to be divided by
    /// had index `leading` in the last input.
    Shifted { request: Request<'a, C>, shift: usize, leading: usize },
}

// Derived, these would ask that the coefficients be `Copy`.
impl<C> Copy for Request<'_, C> {}
impl<C> Clone for Request<'_, C> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<C> Copy for WithRemainder<'_, C> {}
impl<C> Clone for WithRemainder<'_, C> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<'a, C> Request<'a, C> {
    /// Which operation this is.
    #[inline]
    pub fn operation(self) -> Operation {
        match self {
            Self::Mul { .. } => Operation::Mul,
            Self::Div { .. } => Operation::Div,
            Self::Inv { .. } => Operation::Inv,
            Self::Sqrt { .. } => Operation::Sqrt,
            Self::Rsqrt { .. } => Operation::Rsqrt,
            Self::Log { .. } => Operation::Log,
            Self::Exp { .. } => Operation::Exp,
            Self::Pow { .. } => Operation::Pow,
            Self::Prod { .. } => Operation::Prod,
            Self::Compose { .. } => Operation::Compose,
            Self::Revert { .. } => Operation::Revert,
        }
    }

    /// The inputs, in the order of the arguments.
    #[inline]
    pub fn inputs(self) -> impl Iterator<Item = &'a [C]> + Clone {
        let (named, listed): (_, &[&[C]]) = match self {
            Self::Mul { f, g, .. } | Self::Div { f, g } | Self::Compose { f, g } => {
                ([Some(f), Some(g)], &[])
            }
            Self::Inv { f }
            | Self::Sqrt { f }
            | Self::Rsqrt { f }
            | Self::Log { f }
            | Self::Exp { f }
            | Self::Pow { f, .. }
            | Self::Revert { f } => ([Some(f), None], &[]),
            Self::Prod { factors } => ([None, None], factors),
        };
        named.into_iter().flatten().chain(listed.iter().copied())
    }

    /// The same operation on other inputs, as many as [`inputs`](Self::inputs) gives.
    #[inline]
    pub fn with_inputs<'b, D>(self, inputs: &'b [&'b [D]]) -> Request<'b, D> {
        match self {
            Self::Mul { start, .. } => Request::Mul { f: inputs[0], g: inputs[1], start },
            Self::Div { .. } => Request::Div { f: inputs[0], g: inputs[1] },
            Self::Inv { .. } => Request::Inv { f: inputs[0] },
            Self::Sqrt { .. } => Request::Sqrt { f: inputs[0] },
            Self::Rsqrt { .. } => Request::Rsqrt { f: inputs[0] },
            Self::Log { .. } => Request::Log { f: inputs[0] },
            Self::Exp { .. } => Request::Exp { f: inputs[0] },
            Self::Pow { exponent, .. } => Request::Pow { f: inputs[0], exponent },
            Self::Prod { .. } => Request::Prod { factors: inputs },
            Self::Compose { .. } => Request::Compose { f: inputs[0], g: inputs[1] },
            Self::Revert { .. } => Request::Revert { f: inputs[0] },
        }
    }

    /// The number of terms when none is given: all that a product has, and otherwise as many as
    /// the longest input.
    pub fn default_len(self) -> usize {
        let lengths = self.inputs().map(<[C]>::len);
        match self {
            Self::Mul { start, .. } => product_len(lengths).saturating_sub(start),
            Self::Prod { .. } => product_len(lengths),
            Self::Div { .. }
            | Self::Inv { .. }
            | Self::Sqrt { .. }
            | Self::Rsqrt { .. }
            | Self::Log { .. }
            | Self::Exp { .. }
            | Self::Pow { .. }
            | Self::Compose { .. }
            | Self::Revert { .. } => lengths.max().unwrap_or(0),
        }
    }
}

impl<'a, C: Default + PartialEq> Request<'a, C> {
    /// The part of the inputs that `n` terms of the result depend on. The factors of `prod` stay whole.
    #[inline]
    pub(crate) fn truncated(self, n: usize) -> Self {
        let cut = |f| significant(f, n);
        match self {
            Self::Mul { f, g, start } => {
                let end = start.saturating_add(n);
                Self::Mul { f: significant(f, end), g: significant(g, end), start }
            }
            Self::Div { f, g } => Self::Div { f: cut(f), g: cut(g) },
            Self::Inv { f } => Self::Inv { f: cut(f) },
            Self::Sqrt { f } => Self::Sqrt { f: cut(f) },
            Self::Rsqrt { f } => Self::Rsqrt { f: cut(f) },
            Self::Log { f } => Self::Log { f: cut(f) },
            Self::Exp { f } => Self::Exp { f: cut(f) },
            Self::Pow { f, exponent } => Self::Pow { f: cut(f), exponent },
            Self::Prod { .. } => self,
            Self::Compose { f, g } => {
                let powers = match valuation(cut(g)) {
                    None => 1,
                    Some(0) => f.len(),
                    Some(zeros) => n.div_ceil(zeros),
                };
                Self::Compose { f: significant(f, powers), g: cut(g) }
            }
            Self::Revert { f } => Self::Revert { f: significant(f, n.max(2)) },
        }
    }

    /// Sets the leading zeros aside, or says why they leave no power series.
    #[inline]
    pub(crate) fn strip(self) -> Result<Stripped<'a, C>, Error> {
        let shifted = |request, shift, leading| Ok(Stripped::Shifted { request, shift, leading });
        match self {
            Self::Mul { f, g, start } => match (valuation(f), valuation(g)) {
                (Some(i), Some(j)) => {
                    let rest =
                        Self::Mul { f: &f[i..], g: &g[j..], start: start.saturating_sub(i + j) };
                    shifted(rest, (i + j).saturating_sub(start), j)
                }
                (None, _) | (_, None) => Ok(Stripped::Zero),
            },
            Self::Div { f, g } => match (valuation(f), valuation(g)) {
                (_, None) => Err(Error::ZeroDivisor),
                (None, _) => Ok(Stripped::Zero),
                (Some(i), Some(j)) if i >= j => {
                    shifted(Self::Div { f: &f[i..], g: &g[j..] }, i - j, j)
                }
                (Some(numerator), Some(divisor)) => Err(Error::Pole { numerator, divisor }),
            },
            Self::Inv { f } | Self::Rsqrt { f } | Self::Log { f } => match valuation(f) {
                Some(0) => shifted(self, 0, 0),
                _ => Err(Error::ZeroConstant),
            },
            Self::Sqrt { f } => match valuation(f) {
                None => Ok(Stripped::Zero),
                Some(index) if index % 2 == 1 => Err(Error::OddValuation { index }),
                Some(i) => shifted(Self::Sqrt { f: &f[i..] }, i / 2, i),
            },
            Self::Exp { f } if valuation(f).is_none() => Ok(Stripped::One),
            Self::Pow { exponent, .. } if exponent.integer == Some(0) => Ok(Stripped::One),
            Self::Pow { f, exponent } => match (valuation(f), exponent.value.re > 0.0) {
                (Some(0), _) => shifted(self, 0, 0),
                (_, false) => Err(Error::ZeroConstant),
                (None, true) => Ok(Stripped::Zero),
                (Some(index), true) => match exponent.times(index) {
                    Some(shift) => shifted(Self::Pow { f: &f[index..], exponent }, shift, index),
                    None => Err(Error::FractionalValuation { index }),
                },
            },
            Self::Prod { factors: [] } => Ok(Stripped::One),
            Self::Prod { factors } if factors.iter().any(|f| valuation(f).is_none()) => {
                Ok(Stripped::Zero)
            }
            Self::Compose { f, .. } if valuation(f).is_none() => Ok(Stripped::Zero),
            Self::Exp { .. } | Self::Prod { .. } | Self::Compose { .. } => shifted(self, 0, 0),
            Self::Revert { f } => match valuation(f) {
                Some(0) => Err(Error::NonZeroConstant),
                Some(1) => shifted(self, 0, 1),
                _ => Err(Error::ZeroLinear),
            },
        }
    }
}

impl<'a, C> WithRemainder<'a, C> {
    /// Which operation this is.
    pub fn operation(self) -> Operation {
        match self {
            Self::Sqrtrem { .. } => Operation::Sqrtrem,
            Self::Divrem { .. } => Operation::Divrem,
        }
    }
}

/// The terms in a product of polynomials of these lengths; it saturates.
pub(crate) fn product_len(lengths: impl IntoIterator<Item = usize>) -> usize {
    let longer = |total: usize, len: usize| Some(total.saturating_add(len.checked_sub(1)?));
    lengths.into_iter().try_fold(1, longer).unwrap_or(0)
}

/// The index of the first non-zero term.
pub(crate) fn valuation<C: Default + PartialEq>(f: &[C]) -> Option<usize> {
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

/// The polynomials under `divrem` without their trailing zeros, and the lengths of the quotient and
/// the remainder. A quotient of 0 has that one term.
pub(crate) fn division<'a, C: Default + PartialEq>(
    f: &'a [C],
    g: &'a [C],
) -> Result<([&'a [C]; 2], [usize; 2]), Error> {
    let (f, g) = (significant(f, f.len()), significant(g, g.len()));
    let degree = g.len().checked_sub(1).ok_or(Error::ZeroDivisor)?;
    Ok(([f, g], [f.len().saturating_sub(degree).max(1), degree]))
}

/// Collects a list of inputs, which may be too long for memory.
pub(crate) fn gather<T>(inputs: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>, Error> {
    let mut list = room_for(inputs.len())?;
    list.extend(inputs);
    Ok(list)
}

/// An empty list that can take `len` inputs.
pub(crate) fn room_for<T>(len: usize) -> Result<Vec<T>, Error> {
    let (mut list, bytes) = (Vec::new(), len.saturating_mul(size_of::<T>()));
    list.try_reserve_exact(len).map_err(|_| Error::OutOfMemory { bytes })?;
    Ok(list)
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
