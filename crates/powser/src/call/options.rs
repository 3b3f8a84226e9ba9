//! What a caller can set.

use std::fmt;
use std::str::FromStr;

use algos::{Algorithm, Method};

use crate::Error;

/// Which error of a float result the tolerance bounds.
///
/// The *prefix error* judges each term against the largest up to it. The *termwise error* judges it
/// against the magnitudes in its schoolbook formula, which is the term itself if nothing cancels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Accuracy {
    /// The prefix error. If nothing cancels, as with probabilities, no term has the wrong sign, and
    /// the termwise error is bounded too unless ragged magnitudes would make that quadratic.
    #[default]
    Auto,
    /// The prefix error alone. A decaying tail may be all noise, of either sign.
    Prefix,
    /// The prefix and the termwise error, on any input.
    Termwise,
}

impl Accuracy {
    /// Every choice.
    pub const ALL: &'static [Self] = &[Self::Auto, Self::Prefix, Self::Termwise];

    /// `auto`, `prefix` or `termwise`, which [`FromStr`] reads.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Prefix => "prefix",
            Self::Termwise => "termwise",
        }
    }
}

impl fmt::Display for Accuracy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A name that no [`Accuracy`] has.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("unknown accuracy `{0}`: choose from auto, prefix, termwise")]
pub struct UnknownAccuracy(String);

impl FromStr for Accuracy {
    type Err = UnknownAccuracy;

    fn from_str(name: &str) -> Result<Self, UnknownAccuracy> {
        let known = Self::ALL.iter().find(|accuracy| accuracy.name() == name);
        known.copied().ok_or_else(|| UnknownAccuracy(name.to_owned()))
    }
}

/// The settings of a [`Context`](crate::Context).
///
/// ```
/// let options = powser::Options::default().with_tolerance(1e-9).with_threads(1);
/// let mut context = powser::Context::<f64>::new();
/// context.set_options(options)?;
/// # Ok::<(), powser::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The largest estimated error that a float result may have: 1e-6 by default.
    ///
    /// It is the line for refusal. Work aims at a hundredth of it, and for the prefix error at
    /// about what schoolbook sums reach. Infinity means the plain fast path, unchecked.
    pub tolerance: f64,
    /// Which error that is.
    pub accuracy: Accuracy,
    /// Forces an algorithm. Its result is still checked, but never replaced by another's.
    pub algorithm: Option<Algorithm>,
    /// Forces a blockwise algorithm's parameter, as in [`Method::blocks`].
    pub blocks: Option<usize>,
    /// The threads for large jobs, which as a rule have 2^18 terms or more. Results do not depend on it.
    ///
    /// By default they use the current rayon pool, or one of powser's if the global pool failed to
    /// start or did not survive a fork. With 1 they never touch rayon. With more, contexts share a
    /// pool of that size. While other processes have the cores, a call keeps to one thread.
    pub threads: Option<usize>,
    /// Computes floats in ball arithmetic, so that the report's estimates are rigorous bounds.
    ///
    /// It takes some tens of times as long. With an infinite tolerance, the work aims at the
    /// default one. With a forced algorithm, that algorithm's result is measured against the balls.
    pub proved: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            tolerance: 1e-6,
            accuracy: Accuracy::Auto,
            algorithm: None,
            blocks: None,
            threads: None,
            proved: false,
        }
    }
}

impl Options {
    /// Sets [`tolerance`](Self::tolerance).
    #[must_use]
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Sets [`accuracy`](Self::accuracy).
    #[must_use]
    pub fn with_accuracy(self, accuracy: Accuracy) -> Self {
        Self { accuracy, ..self }
    }

    /// Sets [`algorithm`](Self::algorithm).
    #[must_use]
    pub fn with_algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm: Some(algorithm), ..self }
    }

    /// Sets [`blocks`](Self::blocks).
    #[must_use]
    pub fn with_blocks(self, blocks: usize) -> Self {
        Self { blocks: Some(blocks), ..self }
    }

    /// Sets [`threads`](Self::threads).
    #[must_use]
    pub fn with_threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Sets [`proved`](Self::proved).
    #[must_use]
    pub fn with_proved(self, proved: bool) -> Self {
        Self { proved, ..self }
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        if self.tolerance.is_nan() || self.tolerance <= 0.0 {
            return Err(Error::InvalidTolerance { tolerance: self.tolerance });
        }
        if let Some(blocks) =
            self.blocks.filter(|blocks| !(1..=Method::MAX_BLOCKS).contains(blocks))
        {
            return Err(Error::InvalidBlocks { blocks });
        }
        Ok(())
    }

    pub(crate) fn method(&self) -> Method {
        let mut method = Method::AUTO;
        (method.algorithm, method.blocks) = (self.algorithm, self.blocks);
        method
    }
}
