//! How the command and the Python module run an operation of which they know only the name.
//!
//! It is for powser's own crates, and no part of the API.
//!
//! ```
//! use powser::front::{Parameters, Signature};
//!
//! let inputs: [&[u64]; 2] = [&[1, 2], &[3, 4]];
//! let call = Signature::named("mul")?.call(&inputs, Parameters::default())?;
//! let outcome = call.run(&mut powser::Context::modular(7)?, None)?;
//! assert_eq!(outcome.terms, [3, 3, 1]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use algos::Operation;

pub use crate::call::number::{Number, Real, Terms};
pub use crate::ops::{Request, WithRemainder};
use crate::{Coefficient, Context, Error, Exponent, Report, zeros};

/// What an operation takes and gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Signature {
    /// The operation.
    pub operation: Operation,
    /// The number of inputs; `None` for any number.
    pub inputs: Option<usize>,
    /// Whether it needs an exponent.
    pub takes_exponent: bool,
    /// Whether it allows a start.
    pub takes_start: bool,
    /// Whether it gives a remainder too, and so takes no number of terms.
    pub has_remainder: bool,
}

/// Every operation.
pub const OPERATIONS: &[Signature] = &[
    Signature { takes_start: true, ..Signature::new(Operation::Mul, 2) },
    Signature::new(Operation::Div, 2),
    Signature::new(Operation::Inv, 1),
    Signature::new(Operation::Sqrt, 1),
    Signature::new(Operation::Rsqrt, 1),
    Signature { has_remainder: true, ..Signature::new(Operation::Sqrtrem, 1) },
    Signature::new(Operation::Log, 1),
    Signature::new(Operation::Exp, 1),
    Signature { takes_exponent: true, ..Signature::new(Operation::Pow, 1) },
    Signature { inputs: None, ..Signature::new(Operation::Prod, 0) },
    Signature::new(Operation::Compose, 2),
    Signature::new(Operation::Revert, 1),
    Signature { has_remainder: true, ..Signature::new(Operation::Divrem, 2) },
];

/// The arguments that are not series.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Parameters {
    /// That of `pow`.
    pub exponent: Option<Exponent>,
    /// That of `mul`.
    pub start: Option<usize>,
}

/// Arguments that do not fit the operation.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum Misuse {
    #[error("there is no operation named `{0}`")]
    UnknownOperation(String),
    #[error("{operation} takes {expected} input{}, not {given}", if *.expected == 1 { "" } else { "s" })]
    InputCount { operation: Operation, expected: usize, given: usize },
    #[error("{operation} needs an exponent")]
    MissingExponent { operation: Operation },
    #[error("{operation} takes no {parameter}")]
    UnusedParameter { operation: Operation, parameter: &'static str },
}

/// An operation of either kind, with its inputs.
#[derive(Clone, Copy, Debug)]
pub enum Call<'a, C> {
    /// One that writes as many terms as are asked for; see [`Context::solve`].
    Series(Request<'a, C>),
    /// One whose inputs fix the lengths; see [`Context::solve_with_remainder`].
    WithRemainder(WithRemainder<'a, C>),
}

/// What [`Call::run`] gives.
#[derive(Clone, Debug)]
pub struct Outcome<C> {
    /// The series, root or quotient.
    pub terms: Vec<C>,
    /// The remainder, if the operation has one.
    pub remainder: Option<Vec<C>>,
    /// What the call did.
    pub report: Report,
}

impl Signature {
    const fn new(operation: Operation, inputs: usize) -> Self {
        let inputs = Some(inputs);
        Self { operation, inputs, takes_exponent: false, takes_start: false, has_remainder: false }
    }

    /// The row of [`OPERATIONS`] with this name.
    pub fn named(name: &str) -> Result<&'static Self, Misuse> {
        let known = OPERATIONS.iter().find(|signature| signature.name() == name);
        known.ok_or_else(|| Misuse::UnknownOperation(name.to_owned()))
    }

    /// The operation's name.
    pub fn name(&self) -> &'static str {
        self.operation.name()
    }

    /// Judges the arguments before any input is read.
    pub fn check(&self, given: usize, parameters: Parameters) -> Result<(), Misuse> {
        let operation = self.operation;
        let unused = |parameter| Err(Misuse::UnusedParameter { operation, parameter });
        if let Some(expected) = self.inputs.filter(|&expected| expected != given) {
            return Err(Misuse::InputCount { operation, expected, given });
        }
        if parameters.start.is_some() && !self.takes_start {
            return unused("start");
        }
        match (self.takes_exponent, parameters.exponent) {
            (true, None) => Err(Misuse::MissingExponent { operation }),
            (false, Some(_)) => unused("exponent"),
            (true, Some(_)) | (false, None) => Ok(()),
        }
    }

    /// The operation on these arguments.
    pub fn call<'a, C>(
        &self,
        inputs: &'a [&'a [C]],
        parameters: Parameters,
    ) -> Result<Call<'a, C>, Misuse> {
        self.check(inputs.len(), parameters)?;
        let start = parameters.start.unwrap_or(0);
        Ok(Call::Series(match (self.operation, inputs, parameters.exponent) {
            (Operation::Mul, &[f, g], _) => Request::Mul { f, g, start },
            (Operation::Div, &[f, g], _) => Request::Div { f, g },
            (Operation::Inv, &[f], _) => Request::Inv { f },
            (Operation::Sqrt, &[f], _) => Request::Sqrt { f },
            (Operation::Rsqrt, &[f], _) => Request::Rsqrt { f },
            (Operation::Log, &[f], _) => Request::Log { f },
            (Operation::Exp, &[f], _) => Request::Exp { f },
            (Operation::Pow, &[f], Some(exponent)) => Request::Pow { f, exponent },
            (Operation::Prod, factors, _) => Request::Prod { factors },
            (Operation::Compose, &[f, g], _) => Request::Compose { f, g },
            (Operation::Revert, &[f], _) => Request::Revert { f },
            (Operation::Sqrtrem, &[f], _) => {
                return Ok(Call::WithRemainder(WithRemainder::Sqrtrem { f }));
            }
            (Operation::Divrem, &[f, g], _) => {
                return Ok(Call::WithRemainder(WithRemainder::Divrem { f, g }));
            }
            // `Operation` is open. A test makes a call from every row, so no row ends here.
            _ => return Err(Misuse::UnknownOperation(self.name().to_owned())),
        }))
    }
}

impl<C> Call<'_, C> {
    /// The number of terms when none is given; `None` if the operation has a remainder.
    pub fn default_len(&self) -> Option<usize> {
        match self {
            Self::Series(request) => Some(request.default_len()),
            Self::WithRemainder(_) => None,
        }
    }
}

impl<C: Coefficient> Call<'_, C> {
    /// Runs into new vectors. An operation with a remainder ignores `terms`.
    pub fn run(self, context: &mut Context<C>, terms: Option<usize>) -> Result<Outcome<C>, Error> {
        match self {
            Self::Series(request) => {
                let mut terms = zeros(terms.unwrap_or_else(|| request.default_len()))?;
                let report = context.solve(request, &mut terms)?;
                Ok(Outcome { terms, remainder: None, report })
            }
            Self::WithRemainder(request) => {
                let (terms, remainder, report) = context.solve_with_remainder(request)?;
                Ok(Outcome { terms, remainder: Some(remainder), report })
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_row_makes_its_own_operation() {
        for row in OPERATIONS {
            let inputs = vec![&[1.0][..]; row.inputs.unwrap_or(3)];
            let exponent = row.takes_exponent.then(|| 2.into());
            let call = Signature::named(row.name())
                .and_then(|row| row.call(&inputs, Parameters { exponent, start: None }));
            let made = match call.unwrap() {
                Call::Series(request) => (request.operation(), false),
                Call::WithRemainder(request) => (request.operation(), true),
            };
            assert_eq!(made, (row.operation, row.has_remainder));
        }
    }

    #[test]
    fn misuse_names_its_cause() {
        let said = |name, inputs, exponent, start| {
            let checked = Signature::named(name)
                .and_then(|row| row.check(inputs, Parameters { exponent, start }));
            checked.unwrap_err().to_string()
        };
        assert_eq!(said("tan", 1, None, None), "there is no operation named `tan`");
        assert_eq!(said("div", 1, None, None), "div takes 2 inputs, not 1");
        assert_eq!(said("pow", 1, None, None), "pow needs an exponent");
        assert_eq!(said("inv", 1, Some(2.into()), None), "inv takes no exponent");
        assert_eq!(said("div", 2, None, Some(1)), "div takes no start");
    }
}
