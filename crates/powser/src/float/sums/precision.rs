//! How well sums are to be taken.

use crate::float::number::{ROUNDING, two_to};

/// The least noise, next to the magnitudes in a sum, that a split product reaches on flat blocks of
/// any size. Asking for less sends the largest products to the direct sums.
pub(crate) const SPLIT_NOISE: f64 = two_to(-57);

/// The noise allowed in doubles where nothing cancels. A flat block has about 2^-49, so blocks may
/// span a factor of 2^12 or more, and a tail through the whole range of doubles takes about 200.
pub(crate) const PLAIN_NOISE: f64 = two_to(-37);

/// The error of a direct sum over its magnitudes. In doubles, with terms of one sign, that is the
/// random walk of 256 roundings. In double-doubles it is the worst case of 128, each of 2^-105.
pub(crate) const DIRECT_NOISE: [f64; 2] = [16.0 * ROUNDING, two_to(-98)];

/// The noise that is always allowed: what 2^16 products lose if they all underflow.
const UNDERFLOW: f64 = f64::MIN_POSITIVE * two_to(-36);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Precision {
    /// Double-doubles and split products, rather than doubles and plain ones.
    pub extended: bool,
    /// The noise allowed, over the magnitudes in a sum or the largest term so far if that is more.
    pub prefix: f64,
    /// The noise allowed, over the magnitudes in a sum alone.
    pub termwise: f64,
    /// The noise of underflow, in the units of the sums.
    pub underflow: f64,
}

impl Precision {
    pub(crate) fn plain(prefix: f64, termwise: f64) -> Self {
        Self { extended: false, prefix, termwise, underflow: UNDERFLOW }
    }

    pub(crate) fn extended(prefix: f64, termwise: f64) -> Self {
        Self { extended: true, ..Self::plain(prefix.max(SPLIT_NOISE), termwise.max(SPLIT_NOISE)) }
    }
}
