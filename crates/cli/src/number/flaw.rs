//! Why a piece of text is no coefficient.

/// It completes a sentence about that text.
pub type Flaw = &'static str;

pub const NOT_A_NUMBER: Flaw = "is not a number";
pub const NOT_AN_INTEGER: Flaw =
    "is not an integer, which --mod, --exact and --places need: --rational takes fractions";
pub const ROUNDED: Flaw =
    "looks like a rounded integer: --mod, --exact and --places need all its digits";
pub const TOO_LONG: Flaw = "is too long for the memory at hand";
pub const NOT_FINITE: Flaw = "is not finite";
