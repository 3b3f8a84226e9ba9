//! The types that a formula's terms can have.

use std::fmt;

use num_bigint::BigInt;
use num_complex::Complex64;
use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::error::Error;
use super::job::{Expanded, Job, Request};
use super::kinds::{Kinds, Target};
use crate::ball::{Dyadic, Goal, Proved};
use crate::ops::room_for;
use crate::runtime::limits::check_memory;

/// A type of term: `f64`, `Complex64`, `i64`, `BigInt` or `BigRational`. The trait is sealed.
///
/// An integer result may pass through fractions on its way.
pub trait Term: Sealed {}

pub trait Sealed: Sized {
    #[doc(hidden)]
    fn expand<'a>(request: Request<'a>, kinds: &mut Kinds<'a>) -> Result<Expanded<Self>, Error>;
}

impl<T: Sealed> Term for T {}

impl<T> Expanded<T> {
    /// The proved terms, each as `convert` makes it from its index.
    pub(super) fn of_proved(
        proved: &Proved,
        mut convert: impl FnMut(usize) -> Result<T, Error>,
    ) -> Result<Self, Error> {
        check_memory(proved.terms.len().saturating_mul(size_of::<T>()))?;
        let mut terms = room_for(proved.terms.len())?;
        (0..proved.terms.len()).try_for_each(|k| convert(k).map(|term| terms.push(term)))?;
        Ok(Self { terms, report: proved.report })
    }
}

macro_rules! float_term {
    ($float:ty, $is_complex:literal, $context:ident, $from_complex:expr) => {
        impl Sealed for $float {
            fn expand<'a>(
                request: Request<'a>,
                kinds: &mut Kinds<'a>,
            ) -> Result<Expanded<Self>, Error> {
                let job = Job::new(request, kinds, Target::Floats { is_complex: $is_complex })?;
                if !request.is_proved {
                    return job.in_context(kinds.$context()?);
                }
                let options = kinds.settings.options;
                let goal = Goal::doubles(options.tolerance, options.accuracy).complex($is_complex);
                let proved = job.proved(kinds, goal)?;
                Expanded::of_proved(&proved, |k| Ok($from_complex(proved.terms.double(k))))
            }
        }
    };
}

float_term!(f64, false, reals, |value: Complex64| value.re);
float_term!(Complex64, true, complexes, std::convert::identity);

macro_rules! exact_term {
    ($exact:ty, $export:ident) => {
        impl Sealed for $exact {
            fn expand<'a>(
                request: Request<'a>,
                kinds: &mut Kinds<'a>,
            ) -> Result<Expanded<Self>, Error> {
                let (job, n) = (Job::new(request, kinds, Target::Rationals)?, request.n);
                kinds.rationals(n, |kind| {
                    let terms = job.terms(kind, n)?;
                    Ok(Expanded::new(kind.$export(terms, n)?, true, "ntt"))
                })
            }
        }
    };
}

exact_term!(BigRational, fractions);
exact_term!(BigInt, integers);

impl Sealed for i64 {
    fn expand<'a>(request: Request<'a>, kinds: &mut Kinds<'a>) -> Result<Expanded<Self>, Error> {
        let Expanded { terms, report } = BigInt::expand(request, kinds)?;
        let narrow =
            |(index, term): (_, &BigInt)| term.to_i64().ok_or(crate::Error::ExceedsI64 { index });
        Ok(Expanded {
            terms: terms.iter().enumerate().map(narrow).collect::<Result<_, _>>()?,
            report,
        })
    }
}

/// A real number to some significant digits, with any exponent. It prints as that many, less any
/// zeros at their end.
#[derive(Clone, Debug)]
pub struct Digits {
    value: Dyadic,
    digits: usize,
}

impl Digits {
    pub(super) fn new(value: Dyadic, digits: usize) -> Result<Self, Error> {
        check_memory(digits / 2)?;
        Ok(Self { value, digits })
    }

    /// The m in its value, m 2^e.
    pub fn mantissa(&self) -> &BigInt {
        &self.value.mantissa
    }

    /// The e in its value, m 2^e.
    pub fn binary_exponent(&self) -> i64 {
        self.value.exponent
    }
}

impl fmt::Display for Digits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = f.precision().map_or(self.digits, |digits| digits.clamp(1, self.digits));
        match self.value.to_decimal(digits) {
            Ok(text) => f.pad_integral(!text.starts_with('-'), "", text.trim_start_matches('-')),
            Err(_) => write!(f, "{}*2^{}", self.mantissa(), self.binary_exponent()),
        }
    }
}
