//! Why a call has no answer.

mod positions;
mod sources;

use algos::{Algorithm, Method, Operation};

use crate::Backend;

/// Why a call has no answer.
///
/// Indices count from 0, the constant term. Those in a result count from its first term, so from
/// `start` in a middle product. Under `sqrtrem` and `divrem` they count from the leading coefficient of
/// the root or quotient down, and on through the remainder.
///
/// A field `modulus` of 0 stands for 2^64, except in [`InvalidModulus`](Self::InvalidModulus).
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An input has a NaN or an infinity.
    #[error("term {index} of the {} input is NaN or infinite", ordinal(*.operand))]
    #[non_exhaustive]
    NotFinite {
        /// Which input, or which factor of `prod`, counted from 0.
        operand: usize,
        /// The first such term.
        index: usize,
    },
    /// A value could make the sums in a [`Stream`](crate::Stream) overflow.
    #[error(
        "term {index} of the {} input is too large: in a stream, each input times the sum of the \
         kernel's magnitudes must stay below 1e280",
        ordinal(*.operand)
    )]
    #[non_exhaustive]
    TooLargeToStream {
        /// 0 for the kernel, 1 for the inputs.
        operand: usize,
        /// The first such term.
        index: usize,
    },
    /// The result would have a pole or a logarithmic term at 0.
    #[error("the constant term (index 0) is zero, so the result is not a power series")]
    ZeroConstant,
    /// The series under `revert` has a constant term.
    #[error("the constant term (index 0) is not zero, so the series has no reversion")]
    NonZeroConstant,
    /// The series under `revert` has no linear term.
    #[error("the linear term (index 1) is zero, so the series has no reversion")]
    ZeroLinear,
    /// Every term of the divisor is zero.
    #[error("the divisor is zero")]
    ZeroDivisor,
    /// The divisor has more leading zeros than the numerator.
    #[error(
        "the divisor's first non-zero term has index {divisor} and the numerator's {numerator}, \
         so the quotient is not a power series"
    )]
    #[non_exhaustive]
    Pole {
        /// The index of the numerator's first non-zero term.
        numerator: usize,
        /// The index of the divisor's.
        divisor: usize,
    },
    /// The first non-zero term under a square root has an odd index.
    #[error("the first non-zero term has the odd index {index}, so there is no square root")]
    #[non_exhaustive]
    OddValuation {
        /// That index.
        index: usize,
    },
    /// The polynomial under `sqrtrem` has an odd degree.
    #[error("the last non-zero term has the odd index {index}: sqrtrem needs an even degree")]
    #[non_exhaustive]
    OddDegree {
        /// The degree.
        index: usize,
    },
    /// The index of the first non-zero term, times the exponent, is not a natural number.
    #[error(
        "the first non-zero term has index {index}, and that times the exponent is not a natural \
         number, so the power is not a power series"
    )]
    #[non_exhaustive]
    FractionalValuation {
        /// That index.
        index: usize,
    },
    /// A root, logarithm or fractional power of a negative term is not real.
    #[error("term {index} is negative, so the result is not real: use complex input")]
    #[non_exhaustive]
    Negative {
        /// The first non-zero term, or the last under `sqrtrem`.
        index: usize,
    },
    /// The exponent does not suit the coefficients.
    #[error("the exponent must be {expected}")]
    #[non_exhaustive]
    InvalidExponent {
        /// What it must be.
        expected: &'static str,
    },
    /// The result is past the range of `f64`.
    #[error(
        "term {index} of the result is past the range of f64: ask for `digits`, whose range \
         ends only at 2^(2^58)"
    )]
    #[non_exhaustive]
    Overflow {
        /// The first such term.
        index: usize,
    },
    /// Rounding errors would exceed the tolerance, within the limits of work and precision.
    #[error("{}: only the first {terms} terms can be had", shortfall(*.estimate, *.tolerance))]
    #[non_exhaustive]
    Inaccurate {
        /// The estimated prefix error; 1 or more if no digit can be trusted.
        estimate: f64,
        /// The tolerance in force.
        tolerance: f64,
        /// How many leading terms are within it.
        terms: usize,
    },
    /// The modulus is above 2^64.
    #[error("the modulus must be from 2 to 2^64, not {modulus}")]
    #[non_exhaustive]
    ModulusTooLarge {
        /// The modulus given.
        modulus: u128,
    },
    /// The modulus is 0 or 1.
    #[error("the modulus must be from 2 to 2^64, not {modulus}")]
    #[non_exhaustive]
    InvalidModulus {
        /// The modulus given.
        modulus: u64,
    },
    /// The term that must be divided by shares a factor with the modulus.
    #[error("term {index}, {value}, is not a unit modulo {}", wide(*.modulus))]
    #[non_exhaustive]
    NonUnit {
        /// The first non-zero term.
        index: usize,
        /// Its residue.
        value: u64,
        /// The modulus.
        modulus: u64,
    },
    /// `exp` or `log` must divide by an index that shares a factor with the modulus.
    #[error(
        "term {index} needs a division by {divisor}, which is not a unit modulo {}: \
         only the first {index} terms can be had",
        wide(*.modulus)
    )]
    #[non_exhaustive]
    NonUnitIndex {
        /// The first term of the result that cannot be had.
        index: usize,
        /// That index, less the leading zeros of a power.
        divisor: usize,
        /// The modulus.
        modulus: u64,
    },
    /// The leading term under a square root is not a square modulo the prime.
    #[error("term {index}, {value}, is not a square modulo {modulus} (a quadratic non-residue)")]
    #[non_exhaustive]
    NonResidue {
        /// The first non-zero term, or the last under `sqrtrem`.
        index: usize,
        /// Its residue.
        value: u64,
        /// The modulus.
        modulus: u64,
    },
    /// Modulo a composite, finding the root of a leading term other than 1 is as hard as factoring.
    #[error("a root modulo the composite {modulus} needs term {index} to be 1, not {value}")]
    #[non_exhaustive]
    CompositeModulus {
        /// The first non-zero term, or the last under `sqrtrem`.
        index: usize,
        /// Its residue.
        value: u64,
        /// The modulus.
        modulus: u64,
    },
    /// A square root must divide by 2.
    #[error("a square root needs an odd modulus, and {} is even", wide(*.modulus))]
    #[non_exhaustive]
    EvenModulus {
        /// The modulus.
        modulus: u64,
    },
    /// Among residues, only 0 has an exponential and only 1 a logarithm.
    #[error("modulo an integer, {operation} needs the constant term {expected}, not {value}")]
    #[non_exhaustive]
    WrongConstant {
        /// `exp` or `log`.
        operation: Operation,
        /// 0 or 1.
        expected: u64,
        /// The constant term's residue.
        value: u64,
    },
    /// A term of an exact result is a fraction, or irrational.
    #[error("term {index} of the result is not an integer")]
    #[non_exhaustive]
    NotIntegral {
        /// The first such term.
        index: usize,
    },
    /// A term of an exact result is past the range of `i64`.
    #[error("term {index} of the result does not fit a 64-bit integer")]
    #[non_exhaustive]
    ExceedsI64 {
        /// The first such term.
        index: usize,
    },
    /// The result needs a root, logarithm or exponential of a number, and that is not rational.
    #[error(
        "the result is not rational, because the {function} of term {index} is not: \
         ask for `digits` instead"
    )]
    #[non_exhaustive]
    NotRational {
        /// Such as "square root" or "exponential".
        function: &'static str,
        /// The first non-zero term, or the constant term.
        index: usize,
    },
    /// The leading term under a fractional power has no such root among the residues.
    #[error("term {index}, {value}, has no root of degree {degree} modulo {}", wide(*.modulus))]
    #[non_exhaustive]
    NoRoot {
        /// The first non-zero term.
        index: usize,
        /// Its residue.
        value: u64,
        /// The exponent's denominator.
        degree: u64,
        /// The modulus.
        modulus: u64,
    },
    /// The thread's floating-point environment is not the default one, which Rust code assumes.
    #[error("this thread does not round floats to nearest: restore that mode with fesetround")]
    RoundingMode,
    /// The integer under a square root is negative.
    #[error("a negative integer has no square root")]
    NegativeRadicand,
    /// A text is not a sign and decimal digits.
    #[error("expected a decimal digit at byte {offset} of the integer")]
    #[non_exhaustive]
    NotDecimal {
        /// Where the text goes wrong, or ends.
        offset: usize,
    },
    /// More than [`MAX_LEN`](crate::MAX_LEN) terms were asked for.
    #[error("{terms} terms are more than the limit of {limit} (2^{})", .limit.ilog2())]
    #[non_exhaustive]
    TooLong {
        /// The number asked for.
        terms: usize,
        /// The most there can be.
        limit: usize,
    },
    /// The memory that the call needs cannot be had.
    #[error("out of memory: cannot get {bytes} bytes")]
    #[non_exhaustive]
    OutOfMemory {
        /// The request that failed, or the estimate for the whole call.
        bytes: usize,
    },
    /// The environment variable `POWSER_MEMORY_LIMIT` cannot be read.
    #[error("POWSER_MEMORY_LIMIT must be a number of bytes, such as 500000000, 500M or 2G")]
    InvalidMemoryLimit,
    /// The bytes are not a stream that this version can go on with.
    #[error("the saved stream cannot be read: {reason}")]
    #[non_exhaustive]
    UnreadableStream {
        /// What is wrong with them.
        reason: &'static str,
    },
    /// A number of values or kernels does not suit a [`VectorStream`](crate::VectorStream).
    #[error("a stream of width {width} needs {expected}, and got a count of {count}")]
    #[non_exhaustive]
    WrongWidth {
        /// The number given.
        count: usize,
        /// What it must be.
        expected: &'static str,
        /// The number in a step.
        width: usize,
    },
    /// The tolerance is not a positive number.
    #[error("the tolerance must be positive, not {tolerance}")]
    #[non_exhaustive]
    InvalidTolerance {
        /// The tolerance given.
        tolerance: f64,
    },
    /// The number of threads is 0 or too large.
    #[error(
        "the number of threads must be from 1 to {}, not {threads}",
        crate::runtime::threads::MAX_THREADS
    )]
    #[non_exhaustive]
    InvalidThreads {
        /// The number given.
        threads: usize,
    },
    /// The number of blocks is 0 or too large.
    #[error("the number of blocks must be from 1 to {}, not {blocks}", Method::MAX_BLOCKS)]
    #[non_exhaustive]
    InvalidBlocks {
        /// The number given.
        blocks: usize,
    },
    /// The back end does not work on such coefficients.
    #[error("the {backend} back end does not work on {coefficients}")]
    #[non_exhaustive]
    WrongBackend {
        /// The back end asked for.
        backend: Backend,
        /// The kind of coefficient.
        coefficients: &'static str,
    },
    /// The forced algorithm does not compute this operation, or not with this exponent.
    #[error("the {algorithm} algorithm does not compute this {operation}")]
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
    /// The algorithm cannot run on this back end, as a rule for want of a transform length.
    #[error(transparent)]
    Unsupported(algos::Error),
    /// The context's [`Interrupt`](crate::Interrupt) was raised.
    #[error("interrupted")]
    Interrupted,
}

/// Ball arithmetic has no estimate but 1 for the terms that it gave up on.
fn shortfall(estimate: f64, tolerance: f64) -> String {
    if estimate == 1.0 {
        format!("the tolerance {tolerance:e} cannot be met within the limits of work and precision")
    } else {
        format!("the estimated error {estimate:.1e} is over the tolerance {tolerance:e}")
    }
}

fn wide(modulus: u64) -> u128 {
    u128::from(modulus.wrapping_sub(1)) + 1
}

/// "first" for 0, "second" for 1, then "3rd" and so on.
fn ordinal(index: usize) -> String {
    let place = index + 1;
    let suffix = match (place, place % 100, place % 10) {
        (1, ..) => return "first".into(),
        (2, ..) => return "second".into(),
        (_, 11..=13, _) => "th",
        (.., 1) => "st",
        (.., 2) => "nd",
        (.., 3) => "rd",
        _ => "th",
    };
    format!("{place}{suffix}")
}
