//! Whole numbers, however they are written.

use super::flaw::{Flaw, NOT_A_NUMBER, NOT_AN_INTEGER, ROUNDED};
use super::float::float;
use super::spelling::split_sign;

/// A whole number as it was written.
pub struct Whole<'a> {
    pub negative: bool,
    /// The digits before and after the point.
    integral: &'a str,
    fraction: &'a str,
    /// How many digits stand before the point once the exponent has moved it.
    places: usize,
}

impl<'a> Whole<'a> {
    pub fn parse(text: &'a str) -> Result<Self, Flaw> {
        let (negative, size) = split_sign(text);
        let (mantissa, exponent) = size.split_once(['e', 'E', 'd', 'D']).unwrap_or((size, "0"));
        let (integral, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let digits = || integral.bytes().chain(fraction.bytes());
        if digits().next().is_none() || !digits().all(|digit| digit.is_ascii_digit()) {
            return float(text).and(Err(NOT_A_NUMBER));
        }
        let exponent: i16 = exponent.parse().map_err(|_| NOT_A_NUMBER)?;
        let places = integral.len().saturating_add_signed(exponent.into());
        if digits().skip(places).any(|digit| digit != b'0') {
            return Err(NOT_AN_INTEGER);
        }
        Ok(Self { negative, integral, fraction, places })
    }

    pub fn parse_unrounded(text: &'a str) -> Result<Self, Flaw> {
        /// Spreadsheets round longer integers when they save them, as in 1.23457E+11.
        const SAFE_DIGITS: usize = 11;

        let whole = Self::parse(text)?;
        let is_cut = whole.has_fraction() && whole.is_padded() && whole.places > SAFE_DIGITS;
        if is_cut { Err(ROUNDED) } else { Ok(whole) }
    }

    /// Whether any digit was written after a point.
    pub fn has_fraction(&self) -> bool {
        !self.fraction.is_empty()
    }

    /// The magnitude in ASCII digits.
    pub fn digits(&self) -> impl Iterator<Item = u8> {
        let written = self.integral.bytes().chain(self.fraction.bytes());
        written.chain(std::iter::repeat(b'0')).take(self.places)
    }

    /// Whether the exponent adds zeros that were not written.
    pub fn is_padded(&self) -> bool {
        self.places > self.integral.len() + self.fraction.len()
    }
}
