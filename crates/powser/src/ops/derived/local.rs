//! What is known of a function before any term is computed.

/// Where the function of f has its first non-zero term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Start {
    /// At index 0, for every f.
    Constant,
    /// At index 0, if f has no constant term.
    LikeCosine,
    /// Where f has it, if f has no constant term.
    LikeSine,
    /// Only its terms can tell.
    Anywhere,
}

/// The constant terms that f may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Domain {
    Any,
    /// Only 0.
    Zero,
    /// Any but 0, which is a branch point.
    NonZero,
    /// Any but the square roots of this number, which are branch points.
    SquareIsNot(i64),
}
