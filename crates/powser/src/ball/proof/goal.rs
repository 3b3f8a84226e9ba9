//! How accurate a result must be, and the precision that is tried first.

use std::f64::consts::LOG2_10;

use crate::ball::number::Magnitude;
use crate::{Accuracy, Error};

/// The bits that a first attempt may lose, up to 2^16 terms. A last Newton step on the terms 1 / k
/// loses about 3 + log2(n).
const GUARD_BITS: usize = 20;
/// The bits that are kept beyond the digits, so that printing them is off by under a unit.
const SPARE_BITS: usize = 4;
/// A radius of 2 to minus this leaves nearly every double correctly rounded.
const FULL_BITS: usize = 58;
/// For a long result, an error of 2 to minus this, 6e-14, is as good as the fast path's.
const FAIR_BITS: usize = 44;
/// Up to so many terms, a wide first attempt costs little.
const SHORT: usize = 1 << 12;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Format {
    Doubles {
        tolerance: f64,
    },
    /// So many significant bits, and any exponent.
    Bits(usize),
}

/// What is asked of a proved result.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Goal {
    pub(super) format: Format,
    pub(super) accuracy: Accuracy,
    pub(super) complex: bool,
}

impl Goal {
    /// Doubles whose error is within `tolerance`, among real numbers.
    pub fn doubles(tolerance: f64, accuracy: Accuracy) -> Self {
        Self { format: Format::Doubles { tolerance }, accuracy, complex: false }
    }

    /// A relative error under a quarter of 10^-`digits`, with any exponent, among real numbers.
    pub fn digits(digits: usize, accuracy: Accuracy) -> Self {
        let bits = (digits.clamp(1, 1 << 28) as f64 * LOG2_10).ceil() as usize + SPARE_BITS;
        Self { format: Format::Bits(bits), accuracy, complex: false }
    }

    /// Whether the work is among complex numbers, where a negative number has a root.
    #[must_use]
    pub fn complex(self, complex: bool) -> Self {
        Self { complex, ..self }
    }

    /// The refusal of all but so many terms.
    pub(super) fn refusal(self, terms: usize) -> Error {
        let tolerance = match self.format {
            Format::Doubles { tolerance } => tolerance,
            Format::Bits(bits) => {
                let digits = ((bits - SPARE_BITS) as f64 / LOG2_10) as usize;
                format!("1e-{}", digits.min(300)).parse().unwrap_or(0.0)
            }
        };
        Error::Inaccurate { estimate: 1.0, tolerance, terms }
    }

    /// The significant bits of a term in the result.
    pub(super) fn kept_bits(self) -> usize {
        match self.format {
            Format::Doubles { .. } => f64::MANTISSA_DIGITS as usize,
            Format::Bits(bits) => bits,
        }
    }

    /// The radii in a result of `n` terms must be 2 to minus this of their scales.
    pub(super) fn needed_bits(self, n: usize) -> usize {
        match self.format {
            // With half a unit or less, a term that fits is rounded to its exact value.
            Format::Bits(bits) => bits + 2,
            Format::Doubles { tolerance } => {
                let least = if n <= SHORT { FULL_BITS } else { FAIR_BITS };
                ((100.0 / tolerance).log2().ceil() as usize).clamp(least, FULL_BITS + 8)
            }
        }
    }

    pub(super) fn first_bits(self, n: usize) -> usize {
        let doublings =
            (n.saturating_sub(1) >> 16).checked_ilog2().map_or(0, |more| more as usize + 1);
        let bits = self.needed_bits(n) + GUARD_BITS + 3 * doublings / 2;
        if n <= SHORT && self.kept_bits() < 64 { bits.next_multiple_of(64) } else { bits }
    }

    /// No term is judged against less than this. A double's subnormal rounding is 2^-112 of it.
    pub(super) fn least_scale(self) -> Magnitude {
        match self.format {
            Format::Doubles { .. } => Magnitude::new(1e-290, 0),
            Format::Bits(_) => Magnitude::ZERO,
        }
    }
}
