//! How well sums are to be taken, and what that may cost.

use crate::float::number::two_to;

/// The least noise, next to the magnitudes in a sum, that a split product reaches on flat blocks of
/// any size. Asking for less sends the largest products to the direct sums.
pub(crate) const SPLIT_NOISE: f64 = two_to(-57);

const UNDERFLOW: f64 = f64::MIN_POSITIVE * two_to(-36);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Precision {
    /// Double-doubles and split products, rather than doubles and plain ones.
    pub extended: bool,
    /// The noise allowed, over the magnitudes in a sum or the largest term so far if that is more.
    pub prefix: f64,
    /// The noise allowed, over the magnitudes in a sum alone.
    pub termwise: f64,
    /// The noise that is always allowed: that of underflow in the result, which a direct sum has too.
    pub underflow: f64,
    /// The multiplications that meeting those may take. After that, blocks are not cut.
    pub budget: u64,
}

impl Precision {
    /// Double-doubles with no transform: quadratic, and right to about 2^-100 of the magnitudes.
    pub(crate) const DIRECT: Self =
        Self { extended: true, prefix: 0.0, termwise: 0.0, underflow: UNDERFLOW, budget: u64::MAX };

    /// With a quasi-linear budget for `n` terms.
    pub(crate) fn new(extended: bool, prefix: f64, termwise: f64, n: usize) -> Self {
        /// A tail that falls through the whole range of doubles takes up to 256 blocks, at two
        /// multiplications a term for each. This is twice that.
        const PER_TERM: u64 = 1024;
        /// Enough for a few thousand terms to be summed directly, whatever their magnitudes.
        const FLAT: u64 = 1 << 27;
        Self {
            extended,
            prefix,
            termwise,
            underflow: UNDERFLOW,
            budget: FLAT + PER_TERM * n as u64,
        }
    }
}
