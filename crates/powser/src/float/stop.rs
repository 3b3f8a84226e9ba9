//! How a step in doubles ends without an answer.

use crate::error::Error;

pub(super) enum Stop {
    /// The step cannot vouch for a result, so a later one takes over.
    Doubt,
    /// The call fails.
    Failed(Error),
}

pub(super) type Step<T> = Result<T, Stop>;

impl<E: Into<Error>> From<E> for Stop {
    fn from(error: E) -> Self {
        Self::Failed(error.into())
    }
}

/// Hands over unless the condition holds. Written this way round, a NaN hands over too.
#[inline]
pub(super) fn vouch(condition: bool) -> Step<()> {
    if condition { Ok(()) } else { Err(Stop::Doubt) }
}

/// What `first` gave, or if it was in doubt, what `next` gives.
#[inline]
pub(super) fn or_next<T>(first: Step<T>, next: impl FnOnce() -> Step<T>) -> Step<T> {
    match first {
        Err(Stop::Doubt) => next(),
        settled => settled,
    }
}
