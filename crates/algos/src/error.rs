//! Why an algorithm has no answer.

use crate::{Algorithm, Method, Operation};

/// Why an algorithm has no answer. The output's contents are then unspecified.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A plan or a buffer could not be made.
    #[error(transparent)]
    Transform(#[from] transform::Error),
    /// The constant term has no inverse in the ring.
    #[error("the constant term is not a unit")]
    NonUnitConstant,
    /// The algorithm must divide by an integer that has no inverse in the ring.
    #[error("cannot divide by {integer}, which is not a unit")]
    #[non_exhaustive]
    NonUnitInteger {
        /// 2 under a square root, otherwise the index of a term.
        integer: usize,
    },
    /// The algorithm is not among [`Operation::algorithms`].
    #[error("{operation} has no algorithm named {algorithm}")]
    #[non_exhaustive]
    WrongAlgorithm {
        /// The operation called.
        operation: Operation,
        /// The algorithm asked for.
        algorithm: Algorithm,
    },
    /// A number of blocks was given to an algorithm that has none.
    #[error("{operation} by the {algorithm} algorithm does not work in blocks")]
    #[non_exhaustive]
    NotBlockwise {
        /// The operation called.
        operation: Operation,
        /// The algorithm asked for.
        algorithm: Algorithm,
    },
    /// The number of blocks is 0 or above [`Method::MAX_BLOCKS`].
    #[error("the number of blocks must be from 1 to {}, not {blocks}", Method::MAX_BLOCKS)]
    #[non_exhaustive]
    InvalidBlocks {
        /// The number asked for.
        blocks: usize,
    },
    /// The back end lacks the lengths that the algorithm needs.
    #[error(
        "the algorithm needs a transform of length {parts}m with m >= {size}, \
         and the {backend} back end has none"
    )]
    #[non_exhaustive]
    MissingLength {
        /// The back end's name.
        backend: &'static str,
        /// What the length must be a multiple of.
        parts: usize,
        /// The least block size that would do.
        size: usize,
    },
    /// The series under `revert` has a constant term, or its linear term is not a unit.
    #[error("a reversion needs the constant term 0 and a linear term that is a unit")]
    NoReversion,
    /// The results of `divrem` do not have the lengths that its inputs fix.
    #[error(
        "divrem of {dividend} terms by {divisor} cannot give a quotient of {quotient} and a \
         remainder of {remainder}"
    )]
    #[non_exhaustive]
    MismatchedDivision {
        /// The dividend's length.
        dividend: usize,
        /// The divisor's length.
        divisor: usize,
        /// The quotient's length.
        quotient: usize,
        /// The remainder's length.
        remainder: usize,
    },
    /// The slices given to `sqrtrem` do not have lengths 2d + 1, d + 1 and d.
    #[error("sqrtrem needs lengths 2d + 1, d + 1 and d, not {input}, {root} and {remainder}")]
    #[non_exhaustive]
    MismatchedLengths {
        /// The input's length.
        input: usize,
        /// The root's length.
        root: usize,
        /// The remainder's length.
        remainder: usize,
    },
    /// The engine's interrupt was raised. Only powser's own crates set one.
    #[doc(hidden)]
    #[error("interrupted")]
    Interrupted,
}
