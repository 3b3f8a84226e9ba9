//! The sections of the benchmark, in the order of the manual.

mod accuracy;
mod balls;
mod commit;
mod floats;
mod formulas;
mod integers;
mod memory;
mod models;
mod own;
mod paper;
mod polynomials;
mod python;
mod rationals;
mod residues;
mod setup;
mod shapes;
mod threads;

use std::fmt;

use anyhow::Result;
use clap::ValueEnum;

use crate::harness::Bench;
use crate::section::Section;

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum Part {
    /// Real mul, sqrt and inv against FFTW and realfft, and complex ones against rustfft
    Floats,
    /// Default calls over those of the commit that --baseline names
    Commit,
    /// The cost of the accuracy check
    Check,
    /// Hard inputs over easy ones
    Hard,
    /// Residues against FLINT
    Flint,
    /// Residues against NTL
    Ntl,
    /// compose, revert, prod, divrem and Stream over our own mul, and against FLINT
    Polynomials,
    /// Huge integers against GMP and FLINT
    Integers,
    /// Series of integers against FLINT
    Exact,
    /// Series of fractions against FLINT
    Rationals,
    /// Many digits against Arb
    Digits,
    /// Formulas over array calls, and equations over mul
    Formulas,
    /// The Python module against NumPy, SciPy and python-flint
    Python,
    /// Gradients in JAX, streams of vectors and high powers
    Models,
    /// sqrt, inv, div and exp over our own mul
    Ratios,
    /// Lengths between the powers of two
    Lengths,
    /// Short and sparse inputs over dense ones
    Sparse,
    /// Two threads over one
    Threads,
    /// The same from Python
    PythonThreads,
    /// The same with only one core free
    Busy,
    /// The first call of a process over a warm one
    Cold,
    /// Calls without a context over a warm one
    OneLine,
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
        use Part::{Check, Cold, Commit, Floats, Ratios, Small, Threads};
        matches!(self, Floats | Commit | Ratios | Threads | Check | Cold | Small)
    }

    pub fn run(self, bench: &Bench) -> Result<Section> {
        match self {
            Self::Floats => floats::section(bench),
            Self::Commit => commit::section(bench),
            Self::Check => accuracy::check(bench),
            Self::Hard => accuracy::hard(bench),
            Self::Flint => residues::flint(bench),
            Self::Ntl => residues::ntl(bench),
            Self::Polynomials => polynomials::section(bench),
            Self::Integers => integers::huge(bench),
            Self::Exact => integers::series(bench),
            Self::Rationals => rationals::section(bench),
            Self::Digits => balls::section(bench),
            Self::Formulas => formulas::section(bench),
            Self::Python => python::libraries(bench),
            Self::Models => models::section(bench),
            Self::Ratios => own::ratios(bench),
            Self::Lengths => shapes::lengths(bench),
            Self::Sparse => shapes::sparse(bench),
            Self::Threads => threads::idle(bench),
            Self::PythonThreads => python::threads(bench),
            Self::Busy => threads::busy(bench),
            Self::Cold => setup::cold(bench),
            Self::OneLine => setup::one_line(bench),
            Self::Small => setup::small(bench),
            Self::Avx2 => own::avx2(bench),
            Self::Memory => memory::section(bench),
            Self::Paper => paper::section(bench),
        }
    }
}

/// The name that `--only` takes.
impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.to_possible_value().expect("no section is hidden").get_name())
    }
}
