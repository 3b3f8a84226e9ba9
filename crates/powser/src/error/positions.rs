//! Moves the index in an error back to where the caller counts it.

use super::Error;

impl Error {
    /// Says that the term at fault, which was the first, had this index before zeros were set aside.
    pub(crate) fn at_leading(mut self, leading: usize) -> Self {
        if let Self::Negative { index }
        | Self::NonUnit { index, .. }
        | Self::NonResidue { index, .. }
        | Self::CompositeModulus { index, .. }
        | Self::NotRational { index, .. }
        | Self::NoRoot { index, .. } = &mut self
        {
            *index = leading;
        }
        self
    }

    /// Counts a position in the result from `start`. An earlier one becomes 0.
    pub(crate) fn counted_from(mut self, start: usize) -> Self {
        if let Self::Overflow { index }
        | Self::NotIntegral { index }
        | Self::ExceedsI64 { index }
        | Self::Inaccurate { terms: index, .. } = &mut self
        {
            *index = index.saturating_sub(start);
        }
        self
    }

    /// Counts the leading zeros that were set aside into a position in the result.
    pub(crate) fn shifted(self, zeros: usize) -> Self {
        match self {
            Self::Overflow { index } => Self::Overflow { index: index + zeros },
            Self::NotIntegral { index } => Self::NotIntegral { index: index + zeros },
            Self::ExceedsI64 { index } => Self::ExceedsI64 { index: index + zeros },
            Self::Inaccurate { estimate, tolerance, terms } => {
                Self::Inaccurate { estimate, tolerance, terms: terms + zeros }
            }
            other => other,
        }
    }
}
