//! A request as plain fields.

use algos::Operation;

use crate::Exponent;
use crate::request::{self, significant};

#[derive(Clone, Copy, Debug)]
pub(super) struct Request<'a, C> {
    pub operation: Operation,
    /// The input; the numerator of `div`.
    pub f: &'a [C],
    /// The second input of `mul` and `div`, and otherwise empty.
    pub g: &'a [C],
    /// That of `pow`, and otherwise unused.
    pub exponent: Exponent,
}

impl<'a, C: Copy + Default + PartialEq> Request<'a, C> {
    #[inline]
    pub(super) fn new(operation: Operation, f: &'a [C], g: &'a [C]) -> Self {
        Self { operation, f, g, exponent: 1.into() }
    }

    /// The part of the inputs that `n` terms of the result depend on.
    #[inline]
    pub(super) fn truncated(self, n: usize) -> Self {
        Self { f: significant(self.f, n), g: significant(self.g, n), ..self }
    }
}

impl<'a, C: Copy + Default + PartialEq> From<request::Request<'a, C>> for Request<'a, C> {
    #[inline]
    fn from(request: request::Request<'a, C>) -> Self {
        let mut inputs = request.inputs();
        let (f, g) = (inputs.next().unwrap_or_default(), inputs.next().unwrap_or_default());
        let mut fields = Self::new(request.operation(), f, g);
        if let request::Request::Pow { exponent, .. } = request {
            fields.exponent = exponent;
        }
        fields
    }
}
