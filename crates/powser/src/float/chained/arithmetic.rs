//! The settings under which enclosures are multiplied and added.

use super::enclosure::Enclosure;
use crate::call::coefficient::AnyEngine;
use crate::float::number::Scalar;
use crate::float::stop::Step;

/// Its operations are in [`product`](super::product) and [`sum`](super::sum).
#[derive(Clone, Copy)]
pub(super) struct Arithmetic<'e, C: Scalar> {
    pub engine: &'e AnyEngine<C>,
    /// The relative error that all the products together may add, where nothing cancels.
    pub aim: f64,
    /// Whether the noise in each term is held to its own magnitudes.
    pub termwise: bool,
    /// Whether the enclosures' bounds are kept up. If not, only their terms mean anything.
    pub bounded: bool,
    /// The exponent of the terms that are too small to matter to the result.
    pub negligible: i64,
}

impl<C: Scalar> Arithmetic<'_, C> {
    pub(super) fn exact(self, terms: &[C]) -> Step<Enclosure<C>> {
        Ok(Enclosure::exact(terms)?.normalized(self.negligible))
    }

    /// The same, for a result that can be at most 2^`gain` times any error on the way.
    pub(super) fn with_gain(self, gain: f64) -> Self {
        /// Below this, even the sum of a million losses is a rounding of 1e-290.
        const LOST: i64 = -1045;
        Self { negligible: LOST - gain.min(1e15).ceil() as i64, ..self }
    }
}
