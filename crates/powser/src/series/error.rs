//! Why a formula has no terms, and in which part.

use std::fmt;

/// How many terms are searched for the first that is not zero, from the first that could be.
#[doc(hidden)]
pub const SEARCH_TERMS: usize = 512;

/// The most bytes in the text of a formula: 1 MiB.
#[doc(hidden)]
pub const MAX_TEXT_BYTES: usize = 1 << 20;

/// The most brackets, signs and exponents that the text of a formula may nest.
#[doc(hidden)]
pub const MAX_NESTING: usize = 200;

/// Why a formula has no terms, and in which part.
#[derive(Clone, Debug, PartialEq)]
pub struct Error {
    kind: ErrorKind,
    part: String,
    column: Option<usize>,
    terms: Option<usize>,
}

/// The cause of an [`Error`]. An index is a power of x.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text is not a formula.
    #[error("{problem}")]
    #[non_exhaustive]
    Syntax {
        /// What is wrong there.
        problem: String,
    },
    /// The text has more than 1 MiB.
    #[error("the text is longer than the limit of {MAX_TEXT_BYTES} bytes")]
    TextTooLong,
    /// The text nests more than 200 deep.
    #[error("the formula nests deeper than the limit of {MAX_NESTING}")]
    TooDeep,
    /// The result has a pole, and its terms were asked for from a later index.
    #[error(
        "there is a pole: the series starts at x^{index}, so ask for terms with start = {index}"
    )]
    #[non_exhaustive]
    Pole {
        /// The index of the first non-zero term.
        index: i64,
    },
    /// The result has a pole, and its terms were to be multiplied by factorials.
    #[error("there is a pole, and `egf` needs a power series")]
    PoleWithEgf,
    /// The argument of a function has a pole, as in exp(1/x).
    #[error("the argument has a pole (a term in x^{index}), so the result is not a series")]
    #[non_exhaustive]
    PoleInArgument {
        /// The index of its first non-zero term.
        index: i64,
    },
    /// The result needs a fractional power or a logarithm of x.
    #[error("there is a branch point at x = 0: the result needs log(x) or a fractional power of x")]
    BranchPoint,
    /// All terms that were searched are zero, in a series whose first non-zero term is needed.
    #[error(
        "this cannot be told from zero: it has no non-zero term below x^{order}, where the search of \
         {SEARCH_TERMS} terms ends"
    )]
    #[non_exhaustive]
    NoLeadingTerm {
        /// The first index that was not searched.
        order: i64,
    },
    /// A term that must be known to be zero or not is neither provably zero nor large enough to see.
    #[error("term {index} cannot be told from zero, exactly or at {bits} bits")]
    #[non_exhaustive]
    Undecided {
        /// That term.
        index: i64,
        /// The highest precision that was tried.
        bits: usize,
    },
    /// An input is known only to some order, and what was asked does not follow from it.
    #[error("this is known only to O(x^{order}): only {terms} of the terms asked for can be had")]
    #[non_exhaustive]
    TooFewTerms {
        /// The first index whose term is not known.
        order: i64,
        /// How many terms can be had, from the start that was asked for.
        terms: usize,
    },
    /// The argument of `euler`, or the inner series of a composition, has a constant term or a pole.
    #[error(
        "the argument must have no constant term, or each term of the result is an infinite sum"
    )]
    InfiniteSum,
    /// An equation does not give each term of its unknown from the earlier ones.
    #[error(
        "the equation does not give each term of the unknown from earlier terms, starting from 0: \
         it may have no solution, or many"
    )]
    NotWellFounded,
    /// An unknown that depends on itself would have a pole.
    #[error(
        "the right side has a pole, and the unknown must be a power series: solve for x^k times it"
    )]
    PoleInEquation,
    /// A system has more or fewer equations than unknowns.
    #[error("the number of equations, {equations}, is not that of the unknowns, {unknowns}")]
    #[non_exhaustive]
    EquationCount {
        /// The number of unknowns.
        unknowns: usize,
        /// The number of right sides.
        equations: usize,
    },
    /// An unknown is used outside its equations.
    #[error("an unknown has no value outside the equations that define it")]
    Unbound,
    /// The formula has a complex number, and the coefficients asked for cannot hold one.
    #[error("the formula has complex numbers, so its terms must be complex too")]
    NotReal,
    /// A power of x is past 2^60 in magnitude.
    #[error("a power of x is past 2^60 in magnitude")]
    IndexTooLarge,
    /// No digits were asked for.
    #[error("the number of digits must be positive")]
    InvalidDigits,
    /// An operation failed, as it would on an array: a division that the modulus forbids, a result
    /// that is not rational, a lack of memory, and so on.
    #[error(transparent)]
    Arithmetic(#[from] crate::Error),
}

impl ErrorKind {
    /// The term at which an operation failed, if those before it can be had.
    fn first_bad_term(&self) -> Option<usize> {
        use crate::Error::{ExceedsI64, Inaccurate, NonUnitIndex, NotIntegral, Overflow};
        match *self {
            Self::Arithmetic(
                Inaccurate { terms: index, .. }
                | Overflow { index }
                | NotIntegral { index }
                | ExceedsI64 { index }
                | NonUnitIndex { index, .. },
            ) => Some(index),
            _ => None,
        }
    }
}

impl Error {
    pub(super) fn new(kind: impl Into<ErrorKind>, part: String, column: Option<usize>) -> Self {
        let kind = kind.into();
        let terms = match kind {
            ErrorKind::TooFewTerms { terms, .. } => Some(terms),
            _ => kind.first_bad_term().filter(|_| part.is_empty()),
        };
        Self { kind, part, column, terms }
    }

    /// This error in a formula's last step, whose terms were asked for from `start` on.
    pub(super) fn of_whole(self, start: usize) -> Self {
        Self { terms: self.kind.first_bad_term().map(|index| index.saturating_sub(start)), ..self }
    }

    /// Makes the index of a term a power of x, where it was counted from the `start` asked for.
    pub(super) fn counted_from_zero(mut self, start: i64) -> Self {
        use crate::Error::{ExceedsI64, NotIntegral, Overflow};
        if let ErrorKind::Arithmetic(
            Overflow { index } | NotIntegral { index } | ExceedsI64 { index },
        ) = &mut self.kind
            && self.part.is_empty()
        {
            *index = index.saturating_add_signed(start as isize);
        }
        self
    }

    /// The cause.
    pub fn kind(&self) -> &ErrorKind {
        &self.kind
    }

    /// The part of the formula at fault, as short text. It is empty if no part is.
    pub fn part(&self) -> &str {
        &self.part
    }

    /// Where the part is in the text that it was read from, in characters from 1. That of an operation
    /// is the column of its operator or its name.
    pub fn column(&self) -> Option<usize> {
        self.column
    }

    /// How many of the terms asked for can be had, if the error says.
    pub fn terms(&self) -> Option<usize> {
        self.terms
    }

    pub(super) fn is_too_long(&self) -> bool {
        matches!(self.kind, ErrorKind::Arithmetic(crate::Error::TooLong { .. }))
    }

    pub(super) fn is_interruption(&self) -> bool {
        self.kind == ErrorKind::Arithmetic(crate::Error::Interrupted)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.part.as_str(), self.column) {
            ("", None) => {}
            ("", Some(column)) => write!(f, "at column {column}: ")?,
            (part, None) => write!(f, "in `{part}`: ")?,
            (part, Some(column)) => write!(f, "in `{part}` at column {column}: ")?,
        }
        self.kind.fmt(f)
    }
}

impl std::error::Error for Error {}

impl From<ErrorKind> for Error {
    fn from(kind: ErrorKind) -> Self {
        Self::new(kind, String::new(), None)
    }
}

impl From<crate::Error> for Error {
    fn from(error: crate::Error) -> Self {
        ErrorKind::from(error).into()
    }
}
