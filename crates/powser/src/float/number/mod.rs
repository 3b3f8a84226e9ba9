//! Numbers and series of them: nothing here knows an operation.

pub(super) mod constant;
pub(super) mod norms;
mod scalar;
mod scale;
mod series;
pub(super) mod simd;
mod wide;

pub(super) use self::norms::Norms;
pub(crate) use self::scalar::Scalar;
pub(super) use self::scalar::{ROUNDING, parts, parts_mut, two_to};
pub(super) use self::scale::{Scale, exponent_of};
pub(super) use self::series::{Series, Terms, View, over_indices, scaled_copy};
pub(super) use self::wide::Wide;
