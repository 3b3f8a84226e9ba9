//! The numbers and lists of terms that a formula starts from.

use std::ops::Range;
use std::sync::Arc;

use num_bigint::BigInt;
use num_complex::Complex64;
use num_rational::BigRational;
use num_traits::{One, Zero};

use crate::arithmetic::Stored;
use crate::call::number::{Number, Real};

/// A polynomial, with what one pass over its terms tells.
#[derive(Clone, Debug)]
pub struct Input {
    pub(crate) terms: Stored,
    /// From the first non-zero term to the last.
    pub(crate) span: Range<usize>,
    /// The first term that is NaN or infinite.
    pub(crate) not_finite: Option<usize>,
    pub(crate) is_complex: bool,
    /// Whether the first non-zero term is known to be 1.
    pub(crate) starts_with_one: bool,
}

impl Input {
    fn new<T>(
        terms: Vec<T>,
        is_zero: impl Fn(&T) -> bool,
        store: impl FnOnce(Arc<Vec<T>>) -> Stored,
    ) -> Self {
        let end = terms.iter().rposition(|term| !is_zero(term)).map_or(0, |last| last + 1);
        let span = terms.iter().position(|term| !is_zero(term)).unwrap_or(0)..end;
        let terms = store(Arc::new(terms));
        let starts_with_one =
            matches!(&terms, Stored::Words { bits, .. } if bits.get(span.start) == Some(&1));
        Self { terms, span, not_finite: None, is_complex: false, starts_with_one }
    }

    fn words(bits: Vec<u64>, is_signed: bool) -> Self {
        let largest = bits.iter().copied().max().unwrap_or(0);
        Self::new(bits, u64::is_zero, |bits| Stored::Words { bits, is_signed, largest })
    }

    fn numbers<T: Sealed>(terms: Vec<T>) -> Self {
        let mut not_finite = None;
        let convert = |(index, term): (usize, T)| {
            term.number().unwrap_or_else(|| {
                not_finite.get_or_insert(index);
                Number::default()
            })
        };
        let terms: Vec<_> = terms.into_iter().enumerate().map(convert).collect();
        let is_complex = terms.iter().any(|term| !term.im.is_zero());
        Self { not_finite, is_complex, ..Self::new(terms, Number::is_zero, Stored::Numbers) }
    }
}

/// A type of number that a formula takes exactly: `i32`, `u32`, `i64`, `u64`, `usize`, `f64`,
/// `Complex64`, `BigInt` or `BigRational`. The trait is sealed.
pub trait Scalar: Clone + Sealed {}

pub trait Sealed: Sized {
    /// The exact value, if it is finite.
    #[doc(hidden)]
    fn number(self) -> Option<Number>;

    #[doc(hidden)]
    fn input(terms: Vec<Self>) -> Input {
        Input::numbers(terms)
    }
}

macro_rules! scalars {
    ($($scalar:ty: |$value:ident| $number:expr $(, |$terms:ident| $input:expr)?;)*) => {$(
        impl Scalar for $scalar {}

        impl Sealed for $scalar {
            fn number(self) -> Option<Number> {
                let $value = self;
                $number
            }

            $(fn input($terms: Vec<Self>) -> Input {
                $input
            })?
        }
    )*};
}

scalars! {
    i32: |value| Some(i64::from(value).into()), |terms| i64::input(terms.into_iter().map(i64::from).collect());
    u32: |value| Some(i64::from(value).into()), |terms| i64::input(terms.into_iter().map(i64::from).collect());
    i64: |value| Some(value.into()), |terms| Input::words(bytemuck::cast_vec(terms), true);
    u64: |value| BigInt::from(value).number(), |terms| Input::words(terms, false);
    usize: |value| BigInt::from(value).number(), |terms| u64::input(terms.into_iter().map(|term| term as u64).collect());
    f64: |value| Real::from_f64(value).map(Number::from), |terms| {
        let not_finite = terms.iter().position(|term| !term.is_finite());
        Input { not_finite, ..Input::new(terms, f64::is_zero, Stored::Reals) }
    };
    Complex64: |value| Some(Number { re: Real::from_f64(value.re)?, im: Real::from_f64(value.im)? }), |terms| {
        let not_finite = terms.iter().position(|term| !term.is_finite());
        Input { not_finite, is_complex: true, ..Input::new(terms, Complex64::is_zero, Stored::Complexes) }
    };
    BigInt: |value| Some(value.into());
    BigRational: |value| (!value.denom().is_zero()).then(|| value.into());
    Number: |value| Some(value);
}

/// The value of a real number that is short enough to compute with at once.
pub(super) fn short_ratio(number: &Number) -> Option<BigRational> {
    const BITS: u64 = 512;
    let Real { numerator, denominator, twos, tens } = &number.re;
    let powers = twos.unsigned_abs().saturating_add(tens.unsigned_abs().saturating_mul(4));
    let bits = powers.saturating_add(numerator.bits() + denominator.bits());
    if bits > BITS || !number.im.is_zero() {
        return None;
    }
    if powers == 0 && denominator.is_one() {
        return Some(numerator.clone().into());
    }
    number.re.to_ratio().ok()
}
