//! Each operation by its name, for the command and the Python module.

use algos::Operation;

use super::call::Call;
use super::list::each_operation;
use super::op::{Op, OpWithRemainder};
use super::request::{self, Request, WithRemainder};
use crate::Exponent;

/// What an operation takes and gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Signature {
    /// The operation.
    pub operation: Operation,
    /// What it gives, in a line.
    pub help: &'static str,
    /// What else its user must know, if anything.
    pub rule: &'static str,
    /// The names of its inputs, or of the list of them.
    pub input_names: &'static [&'static str],
    /// The number of inputs; `None` for any number.
    pub inputs: Option<usize>,
    /// Whether it needs an exponent.
    pub takes_exponent: bool,
    /// Whether it allows a start.
    pub takes_start: bool,
    /// Whether it gives a remainder too, and so takes no number of terms.
    pub has_remainder: bool,
}

macro_rules! is_given {
    () => {
        false
    };
    ($_argument:ident) => {
        true
    };
}

macro_rules! signatures {
    (
        series: $(
            $variant:ident $name:ident($($input:ident),*) $([$list:ident])? $({$exponent:ident})?
            $(<$_start:ident>)? $(from $from:ident)?;
        )*
        / with_remainder: $($other:ident $_name:ident($($polynomial:ident),*);)*
    ) => {
        /// Every operation.
        pub const OPERATIONS: &[Signature] = &[
            $(Signature {
                operation: Operation::$variant,
                help: request::$variant::<()>::HELP,
                rule: request::$variant::<()>::RULE,
                input_names: &[$(stringify!($input),)* $(stringify!($list))?],
                inputs: if is_given!($($list)?) {
                    None
                } else {
                    Some(<[&str]>::len(&[$(stringify!($input)),*]))
                },
                takes_exponent: is_given!($($exponent)?),
                takes_start: is_given!($($from)?),
                has_remainder: false,
            },)*
            $(Signature {
                operation: Operation::$other,
                help: request::$other::<()>::HELP,
                rule: request::$other::<()>::RULE,
                input_names: &[$(stringify!($polynomial)),*],
                inputs: Some([$(stringify!($polynomial)),*].len()),
                takes_exponent: false,
                takes_start: false,
                has_remainder: true,
            },)*
        ];

        /// The call, if the arguments are those of the operation.
        #[allow(clippy::redundant_at_rest_pattern)]
        #[inline]
        fn assemble<'a, C>(
            operation: Operation,
            inputs: &'a [&'a [C]],
            parameters: Parameters,
        ) -> Option<Call<'a, C>> {
            Some(match (operation, inputs) {
                $((Operation::$variant, &[$($input,)* $(ref $list @ ..)?]) => {
                    $(let $exponent = parameters.exponent?;)?
                    let request = Request::$name($($input,)* $($list,)? $($exponent,)?);
                    request.starting_at(parameters.start.unwrap_or(0)).into()
                })*
                $((Operation::$other, &[$($polynomial),*]) => {
                    Call::WithRemainder(WithRemainder::$other { $($polynomial),* })
                })*
                _ => return None,
            })
        }
    };
}

each_operation!(signatures);

/// The arguments that are not series.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Parameters {
    /// That of `pow`.
    pub exponent: Option<Exponent>,
    /// That of `mul`, `pow` or `prod`.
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

impl Signature {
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
        let call = assemble(self.operation, inputs, parameters);
        call.ok_or_else(|| Misuse::UnknownOperation(self.name().to_owned()))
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
            let made = call.map(|call| (call.operation(), call.default_len().is_none())).unwrap();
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
