//! What a call did.

use std::fmt;

use algos::{Algorithm, Run};

/// The way by which a result was reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Path {
    /// The fast or the forced algorithm.
    Fast,
    /// The direct product or recurrence, refined if it needed that.
    Direct,
    /// Refinement, blocks cut by magnitude, or ball arithmetic, in place of the fast path.
    Stable,
}

impl Path {
    /// `fast`, `direct` or `stable`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Fast => "fast",
            Self::Direct => "direct",
            Self::Stable => "stable",
        }
    }
}

impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// What a call did. The three block figures are 0 unless the algorithm is blockwise.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// The back end's name.
    pub backend: &'static str,
    /// The path that gave most of the terms.
    pub path: Path,
    /// Its algorithm. On the stable path that is the one refined, or `Schoolbook` for its sums in blocks.
    pub algorithm: Algorithm,
    /// The blockwise algorithm's parameter, r or s.
    pub blocks: usize,
    /// The coefficients in a block.
    pub block_size: usize,
    /// The transforms counted in the blockwise pass, without its first block's own work.
    pub block_transforms: usize,
    /// The estimated prefix error: 0 for residues, `None` if the check was turned off.
    pub error_estimate: Option<f64>,
    /// The estimated termwise error, if that was sought and is within the tolerance: see
    /// [`Accuracy`](crate::Accuracy). It is 0 for residues.
    pub termwise_estimate: Option<f64>,
    /// Whether the two estimates are rigorous bounds. They are for exact results, under
    /// [`Options::proved`](crate::Options::proved), and whenever a call ended in ball arithmetic.
    pub proved: bool,
}

impl Report {
    /// The context fills in the back end. A result with no error is right in every term.
    pub(crate) fn new(run: impl Into<Run>, error_estimate: Option<f64>) -> Self {
        let Run { algorithm, blocks, block_size, block_transforms, .. } = run.into();
        let path = if algorithm == Algorithm::Schoolbook { Path::Direct } else { Path::Fast };
        let termwise_estimate = error_estimate.filter(|&estimate| estimate == 0.0);
        Self {
            backend: "",
            path,
            algorithm,
            blocks,
            block_size,
            block_transforms,
            error_estimate,
            termwise_estimate,
            proved: termwise_estimate.is_some(),
        }
    }

    /// For a result of ball arithmetic, with these bounds on its errors.
    pub(crate) fn of_balls(prefix: f64, termwise: Option<f64>) -> Self {
        let report = Self::new(Algorithm::Newton, Some(prefix));
        Self {
            backend: "ntt",
            path: Path::Stable,
            termwise_estimate: termwise,
            proved: true,
            ..report
        }
    }

    /// For a result that took no arithmetic.
    pub(crate) fn trivial() -> Self {
        Self::new(Algorithm::Schoolbook, Some(0.0))
    }
}
