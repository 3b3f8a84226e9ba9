//! One way to compute a result, to be run in several precisions.

use algos::Operation;

use super::equation::Equation;
use super::powering;
use super::product::Multiplier;
use super::recurrence::Recurrence;
use crate::Error;
use crate::float::constant;
use crate::float::request::Request;
use crate::float::scalar::Scalar;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Precision {
    /// Doubles.
    Rough,
    /// Double-doubles, but the terms of a recurrence are cut to 79 bits.
    Cut,
    /// Double-doubles.
    Fine,
}

/// The sums by which a result is computed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Form {
    Product,
    Squaring(u64),
    /// A linear recurrence.
    Linear,
    /// The recurrence of g^2 = f.
    Root,
    /// That, and the rest of f - g^2.
    Remainder,
}

pub(super) struct Job<'a, C> {
    request: Request<'a, C>,
    form: Form,
    direct: bool,
    recurrence: Option<Recurrence<C>>,
}

impl<'a, C: Scalar> Job<'a, C> {
    /// For `len` terms; by `direct` sums, or by transforms.
    pub(super) fn new(
        request: Request<'a, C>,
        form: Form,
        direct: bool,
        len: usize,
    ) -> Result<Self, Error> {
        let request = if form == Form::Remainder { request } else { request.truncated(len) };
        let recurrence = match form {
            Form::Linear => Some(Recurrence::new(Equation::linear(request)?, direct, len)?),
            Form::Root => Some(Recurrence::new(Equation::root(request.f, len)?, direct, len)?),
            _ => None,
        };
        Ok(Self { request, form, direct, recurrence })
    }

    /// A relative error that all terms share, in any precision.
    pub(super) fn bias(&self) -> f64 {
        self.recurrence.as_ref().map_or(0.0, |recurrence| recurrence.equation().bias)
    }

    /// Fills `out`, with NaN from where it overflows.
    pub(super) fn run(
        &mut self,
        multiplier: &mut Multiplier<'_, C>,
        precision: Precision,
        out: &mut [C],
    ) -> Result<(), Error> {
        (multiplier.fine, multiplier.direct) = (precision != Precision::Rough, self.direct);
        let Request { operation, f, g, .. } = self.request;
        match (self.form, &mut self.recurrence) {
            (_, Some(recurrence)) => recurrence.solve(multiplier, precision, out).map(|_| ())?,
            (Form::Squaring(natural), _) => powering::power(multiplier, f, natural, out)?,
            (Form::Remainder, _) => powering::root_and_remainder(multiplier, f, precision, out)?,
            _ => powering::product(multiplier, f, g, out)?,
        }
        if operation == Operation::Log {
            out[0] = constant::log(f[0]);
        }
        Ok(())
    }
}
