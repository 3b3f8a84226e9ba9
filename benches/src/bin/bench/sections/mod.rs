//! The sections of the page.

mod accuracy;
mod floats;
mod memory;
mod own;
mod paper;
mod peers;
mod setup;

use anyhow::Result;
use clap::ValueEnum;

use crate::Bench;
use crate::table::Section;

/// The sizes at which targets are set, as exponents of two.
const SIZES: &[u32] = &[12, 16, 20, 22];

/// Shorter series are not held to those targets.
const LEAST: usize = 1 << 12;

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum Part {
    /// Real mul, sqrt and inv against FFTW and realfft, and complex ones against rustfft
    Floats,
    /// Residues against NTL
    Ntl,
    /// Against python-flint and SciPy
    Python,
    /// sqrt, inv, div and exp over our own mul
    Ratios,
    /// n = 2^k + 1 over n = 2^k
    Steps,
    /// Two threads over one
    Threads,
    /// The cost of the accuracy check
    Check,
    /// Hard inputs over easy ones
    Hard,
    /// The first call of a process over a warm one
    Cold,
    /// n = 32 against bare loops
    Small,
    /// The AVX2 level
    Avx2,
    /// The command's peak memory
    Memory,
    /// Every algorithm, counted and measured in M(n)
    Paper,
}

impl Part {
    /// Whether its targets are close enough for noise to decide them, so that every pass runs it.
    pub fn is_repeated(self) -> bool {
        use Part::{Check, Cold, Floats, Ratios, Small, Steps, Threads};
        matches!(self, Floats | Ratios | Steps | Threads | Check | Cold | Small)
    }

    pub fn run(self, bench: &mut Bench) -> Result<Section> {
        match self {
            Self::Floats => floats::section(bench),
            Self::Ntl => peers::ntl(bench),
            Self::Python => peers::python(bench),
            Self::Ratios => own::ratios(bench),
            Self::Steps => own::steps(bench),
            Self::Threads => own::threads(bench),
            Self::Check => accuracy::check(bench),
            Self::Hard => accuracy::hard(bench),
            Self::Cold => setup::cold(bench),
            Self::Small => setup::small(bench),
            Self::Avx2 => own::avx2(bench),
            Self::Memory => memory::section(bench),
            Self::Paper => paper::section(bench),
        }
    }
}

/// The rows that `measure` gives at each of the lengths.
fn at_sizes<T>(
    sizes: &[usize],
    mut measure: impl FnMut(usize) -> Result<Vec<T>>,
) -> Result<Vec<T>> {
    sizes.iter().try_fold(Vec::new(), |mut rows, &n| {
        rows.extend(measure(n)?);
        Ok(rows)
    })
}

/// The rows that `measure::<D>(bench, n)` gives for each of the domains, at each of the lengths.
macro_rules! in_domains {
    ($measure:ident($bench:expr, $sizes:expr), $($domain:ident),+) => {{
        let mut rows = Vec::new();
        $(rows.extend($crate::sections::at_sizes(&$bench.sizes($sizes), |n| {
            $measure::<powser_benches::$domain>($bench, n)
        })?);)+
        rows
    }};
}
use in_domains;
