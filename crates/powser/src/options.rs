//! What a caller can set.

use algos::{Algorithm, Method};

use crate::Error;
use crate::threads::MAX_THREADS;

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
    /// The largest estimated prefix error that a float result may have: 1e-6 by default.
    ///
    /// It is only the line for refusal; powser aims at full accuracy whatever it is. Infinity means
    /// the plain fast path, unchecked.
    pub tolerance: f64,
    /// Forces an algorithm. Its result is still checked, but never replaced by another's.
    pub algorithm: Option<Algorithm>,
    /// Forces a blockwise algorithm's parameter, as in [`Method::blocks`].
    pub blocks: Option<usize>,
    /// The threads for large jobs. By default they use the current rayon pool; with 1 they never
    /// touch rayon; with more the context has its own pool. Results do not depend on it.
    pub threads: Option<usize>,
}

impl Default for Options {
    fn default() -> Self {
        Self { tolerance: 1e-6, algorithm: None, blocks: None, threads: None }
    }
}

impl Options {
    /// Sets [`tolerance`](Self::tolerance).
    #[must_use]
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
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

    pub(crate) fn validate(&self) -> Result<(), Error> {
        if self.tolerance.is_nan() || self.tolerance <= 0.0 {
            return Err(Error::InvalidTolerance { tolerance: self.tolerance });
        }
        if let Some(blocks) =
            self.blocks.filter(|blocks| !(1..=Method::MAX_BLOCKS).contains(blocks))
        {
            return Err(Error::InvalidBlocks { blocks });
        }
        match self.threads.filter(|threads| !(1..=MAX_THREADS).contains(threads)) {
            Some(threads) => Err(Error::InvalidThreads { threads }),
            None => Ok(()),
        }
    }

    pub(crate) fn method(&self) -> Method {
        let mut method = Method::AUTO;
        (method.algorithm, method.blocks) = (self.algorithm, self.blocks);
        method
    }
}
