//! The settings under which balls are multiplied and added.

use super::ball::Ball;
use crate::call::coefficient::AnyEngine;
use crate::error::Error;
use crate::float::number::Scalar;

/// How the products are taken, from the cheapest up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Grade {
    Doubles,
    /// Double-doubles, by split products.
    Split,
    /// Double-doubles, by direct sums.
    Direct,
}

/// Its operations are in [`product`](super::product) and [`sum`](super::sum).
#[derive(Clone, Copy)]
pub(super) struct Arithmetic<'e, C: Scalar> {
    pub engine: &'e AnyEngine<C>,
    pub grade: Grade,
    /// The relative error that all the products together may add, where nothing cancels.
    pub aim: f64,
    /// Whether the noise in each term is held to its own magnitudes.
    pub termwise: bool,
    /// Whether the balls' bounds are kept up. If not, only their terms mean anything.
    pub bounded: bool,
    /// The exponent of the terms that are too small to matter to the result.
    pub negligible: i64,
}

impl<C: Scalar> Arithmetic<'_, C> {
    pub(super) fn exact(self, terms: &[C]) -> Result<Ball<C>, Error> {
        Ok(Ball::exact(terms)?.normalized(self.negligible))
    }

    /// The same, for a result that can be at most 2^`gain` times any error on the way.
    pub(super) fn with_gain(self, gain: f64) -> Self {
        /// Below this, even the sum of a million losses is a rounding of 1e-290.
        const UNSEEN: i64 = -1045;
        Self { negligible: UNSEEN - gain.min(1e15).ceil() as i64, ..self }
    }

    pub(super) fn is_extended(self) -> bool {
        self.grade != Grade::Doubles
    }
}
