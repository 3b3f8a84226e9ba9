//! What whole-series arithmetic needs of a single coefficient.

use std::sync::Arc;

use num_complex::Complex64;
use num_traits::One;
use transform::{Complexes, Modular, Reals};

use crate::arithmetic::{Circular, Stored};
use crate::call::number::{Number, Real};
use crate::{Coefficient, Error};

/// A coefficient of a [`Context`](crate::Context), as a number.
pub(crate) trait Scalar: Coefficient {
    const IS_EXACT: bool;

    fn from_integer(ring: &Self::Ring, integer: i64) -> Self;

    fn from_number(ring: &Self::Ring, number: &Number) -> Result<Self, Error>;

    fn from_complex(ring: &Self::Ring, value: Complex64) -> Result<Self, Error>;

    /// The stored terms, if they are coefficients of this ring as they stand.
    fn in_place<'a>(ring: &Self::Ring, terms: &'a Stored) -> Option<&'a Arc<Vec<Self>>>;

    fn is_finite(self) -> bool;

    fn circular(self, function: Circular) -> Result<Self, Error>;

    /// The error for a leading term that is not zero in truth, but came out as zero here.
    fn lost_leading_term(ring: &Self::Ring, tolerance: f64) -> Error;

    /// The error for a division of term `index` by an integer that is no unit.
    fn non_unit_index(_ring: &Self::Ring, index: usize, _divisor: usize) -> Error {
        Error::Overflow { index }
    }
}

macro_rules! float_scalar {
    ($scalar:ty, $ring:ty, $stored:ident, |$value:ident| $from_complex:expr) => {
        impl Scalar for $scalar {
            const IS_EXACT: bool = false;

            fn from_integer(_: &$ring, integer: i64) -> Self {
                (integer as f64).into()
            }

            fn from_number(ring: &$ring, number: &Number) -> Result<Self, Error> {
                Self::from_complex(ring, Complex64::new(number.re.to_f64()?, number.im.to_f64()?))
            }

            fn from_complex(_: &$ring, $value: Complex64) -> Result<Self, Error> {
                Ok($from_complex)
            }

            fn in_place<'a>(_: &$ring, terms: &'a Stored) -> Option<&'a Arc<Vec<Self>>> {
                if let Stored::$stored(terms) = terms { Some(terms) } else { None }
            }

            fn is_finite(self) -> bool {
                <$scalar>::is_finite(self)
            }

            fn circular(self, function: Circular) -> Result<Self, Error> {
                Ok(match function {
                    Circular::Sin => self.sin(),
                    Circular::Cos => self.cos(),
                    Circular::Atan => self.atan(),
                })
            }

            fn lost_leading_term(_: &$ring, tolerance: f64) -> Error {
                Error::Inaccurate { estimate: f64::INFINITY, tolerance, terms: 0 }
            }
        }
    };
}

// A complex formula is refused before it reaches a real kind.
float_scalar!(f64, Reals, Reals, |value| value.re);
float_scalar!(Complex64, Complexes, Complexes, |value| value);

impl Scalar for u64 {
    const IS_EXACT: bool = true;

    fn from_integer(ring: &Modular, integer: i64) -> Self {
        ring.reduce(integer.into())
    }

    fn from_number(ring: &Modular, number: &Number) -> Result<Self, Error> {
        let Real { denominator, twos, tens, .. } = &number.re;
        if let Some(residue) = number.re.to_residue(ring)? {
            return Ok(residue);
        }
        let (numerator, twos, tens) = (denominator.clone().into(), -twos.min(&0), -tens.min(&0));
        let divisor = Real { numerator, denominator: One::one(), twos, tens };
        let value = divisor.to_residue(ring)?.unwrap_or(0);
        Err(Error::NonUnit { index: 0, value, modulus: ring.modulus() })
    }

    fn from_complex(ring: &Modular, value: Complex64) -> Result<Self, Error> {
        let real = Real::from_f64(value.re).ok_or(Error::NotFinite { operand: 0, index: 0 })?;
        Self::from_number(ring, &real.into())
    }

    fn in_place<'a>(ring: &Modular, terms: &'a Stored) -> Option<&'a Arc<Vec<Self>>> {
        let Stored::Words { bits, is_signed, largest } = terms else { return None };
        let is_negative = *is_signed && i64::try_from(*largest).is_err();
        (!is_negative && u128::from(*largest) < ring.wide_modulus()).then_some(bits)
    }

    fn is_finite(self) -> bool {
        true
    }

    fn circular(self, function: Circular) -> Result<Self, Error> {
        match self {
            0 => Ok((function == Circular::Cos).into()),
            _ if function == Circular::Atan => {
                Err(Error::NotRational { function: "arctangent", index: 0 })
            }
            _ => Err(Error::NotRational { function: "sine", index: 0 }),
        }
    }

    fn lost_leading_term(ring: &Modular, _: f64) -> Error {
        Error::NonUnit { index: 0, value: 0, modulus: ring.modulus() }
    }

    fn non_unit_index(ring: &Modular, index: usize, divisor: usize) -> Error {
        Error::NonUnitIndex { index, divisor, modulus: ring.modulus() }
    }
}
