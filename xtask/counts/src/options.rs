//! The flags that narrow the tables.

use algos::{Algorithm, Method, Operation};
use clap::builder::{PossibleValuesParser, RangedU64ValueParser};
use clap::{Parser, ValueEnum};

use crate::backends::{self, Backend, RingKind};

/// Counts the transforms that each algorithm runs, and checks them and the results.
///
/// Each flag takes a list separated by commas. The exit status is 1 on a mismatch, or if the flags
/// select nothing. Costs and break-even points are counted on the real mixed-radix back end.
#[derive(Debug, Parser)]
#[command(bin_name = "cargo xtask counts")]
pub struct Options {
    /// Only these tables
    #[arg(long, value_delimiter = ',')]
    table: Vec<Table>,
    /// Only these back ends
    #[arg(long, value_delimiter = ',', value_parser = backend_names())]
    backend: Vec<String>,
    /// Only these kinds of coefficient
    #[arg(long, value_delimiter = ',')]
    ring: Vec<RingKind>,
    /// Only these operations
    #[arg(long, value_delimiter = ',', value_parser = operation_names())]
    operation: Vec<String>,
    /// Only these algorithms
    #[arg(long, value_delimiter = ',')]
    algorithm: Vec<Algorithm>,
    /// The values of r and s in the table of formulas
    #[arg(long, value_delimiter = ',', default_value = "1,2,3,4,5,8,16")]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=Method::MAX_BLOCKS as u64))]
    pub blocks: Vec<usize>,
    /// The largest error allowed in a float coefficient; residues must be exact
    #[arg(long, default_value = "1e-12")]
    pub tolerance: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Table {
    /// Each blockwise pass against its formula, on every back end
    Formulas,
    /// Each algorithm's cost in M(n), first block included, against its limit
    Costs,
    /// The numbers of blocks at which Harvey's algorithms overtake the earlier ones
    BreakEven,
    /// The formulas and the costs on huge integers
    Integers,
}

fn backend_names() -> PossibleValuesParser {
    let mut names: Vec<_> = backends::all().iter().map(|backend| backend.name).collect();
    names.dedup();
    names.into()
}

fn operation_names() -> PossibleValuesParser {
    let mut names: Vec<_> = crate::limits::ROWS.iter().map(|row| row.operation.name()).collect();
    names.push(Operation::Divrem.name());
    names.sort_unstable();
    names.dedup();
    names.into()
}

fn allows<T: PartialEq<U>, U>(filter: &[T], value: U) -> bool {
    filter.is_empty() || filter.iter().any(|allowed| *allowed == value)
}

impl Options {
    pub fn has_table(&self, table: Table) -> bool {
        allows(&self.table, table)
    }

    pub fn has_backend(&self, backend: &Backend) -> bool {
        allows(&self.backend, backend.name) && allows(&self.ring, backend.kind)
    }

    /// Huge integers run on the NTT, and are none of the kinds of coefficient.
    pub fn has_integers(&self) -> bool {
        self.has_table(Table::Integers) && allows(&self.backend, "ntt") && self.ring.is_empty()
    }

    pub fn has_method(&self, operation: Operation, algorithm: Algorithm) -> bool {
        allows(&self.operation, operation.name()) && allows(&self.algorithm, algorithm)
    }
}
