//! Real balls, one at a time: how they are stored, added, multiplied and rounded.

mod ball;
mod calculator;
pub(super) mod limbs;
mod magnitude;
mod reals;

pub(super) use self::ball::{Ball, Word};
pub(super) use self::calculator::Calculator;
pub(super) use self::magnitude::{Magnitude, Tally};
pub(super) use self::reals::{MAX_EXPONENT, Reals, Span, UNDECIDED};
