//! `cargo xtask tune`: measures the tables from which default calls pick their algorithms.
#![forbid(unsafe_code)]

mod rules;
mod search;

use anyhow::Result;
use clap::{Parser, ValueEnum, value_parser};
use indicatif::ProgressBar;
use powser::algos::{Operation, Rule};
use powser_benches::{Complex, Domain, LargePrime, ManyPrimes, OnePrime, Real};
use powser_benches::{progress, replace_file, show_len, workspace};

use crate::search::{Search, Size};

/// The largest size measured, as an exponent of two. Its choice serves all longer series.
const LARGEST: u32 = 22;

/// Measures cutoffs, algorithms and numbers of blocks, and rewrites crates/powser/src/context/tuned.rs.
///
/// Sizes go from small to large, so that base cases use what was already chosen. What the flags
/// leave out keeps its present rules. Each line lists the finalists, the winner first, with the
/// time for one more term over the time shown.
#[derive(Parser)]
#[command(name = "cargo xtask tune")]
struct Args {
    /// The tables to tune [default: all]
    #[arg(long, value_delimiter = ',')]
    table: Vec<Table>,
    /// The operations to tune [default: all]
    #[arg(long, value_delimiter = ',')]
    operation: Vec<Tuned>,
    /// The largest size, as an exponent of two
    #[arg(long, default_value_t = LARGEST, value_name = "SIZE")]
    #[arg(value_parser = value_parser!(u32).range(4..=i64::from(LARGEST)))]
    up_to: u32,
    /// Print the new file, and leave the old one as it is
    #[arg(long)]
    print: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Table {
    Real,
    Complex,
    OnePrime,
    ManyPrimes,
    LargeModulus,
}

/// The operations that have rules, each after those that it calls at its own size.
#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Tuned {
    Mul,
    Inv,
    Sqrt,
    Rsqrt,
    Div,
    Exp,
}

impl From<Tuned> for Operation {
    fn from(operation: Tuned) -> Self {
        match operation {
            Tuned::Mul => Self::Mul,
            Tuned::Inv => Self::Inv,
            Tuned::Sqrt => Self::Sqrt,
            Tuned::Rsqrt => Self::Rsqrt,
            Tuned::Div => Self::Div,
            Tuned::Exp => Self::Exp,
        }
    }
}

/// Those named, or all if none is, in the order of their declaration.
fn selected<T: ValueEnum + Copy + PartialEq>(named: &[T]) -> Vec<T> {
    let all = T::value_variants().iter().copied();
    all.filter(|value| named.is_empty() || named.contains(value)).collect()
}

/// Powers of two and, where the cutoffs lie, the lengths halfway between. Each serves the lengths
/// nearest to it.
fn sizes(up_to: u32) -> Vec<Size> {
    let mut lengths: Vec<usize> =
        (3..=LARGEST).map(|k| 1 << k).chain((3..=8).map(|k| 3 << k)).collect();
    lengths.sort_unstable();
    let start = |i: usize| lengths.get(i).map_or(usize::MAX, |n| (lengths[i - 1] + n) / 2 + 1);
    let sizes = (1..lengths.len()).map(|i| Size { n: lengths[i], span: start(i)..start(i + 1) });
    sizes.filter(|size| size.n <= 1 << up_to).collect()
}

fn tune<D: Domain>(table: Table, args: &Args, progress: &ProgressBar) -> Result<Vec<Rule>> {
    let mut rules = D::context().tuning().rules().to_vec();
    if !selected(&args.table).contains(&table) {
        return Ok(rules);
    }
    progress.set_prefix(D::NAME);
    let operations = selected(&args.operation).into_iter().map(Operation::from);
    let mut searches: Vec<_> = operations.map(|op| (op, Search::new(op))).collect();
    for size in sizes(args.up_to) {
        for (operation, search) in &mut searches {
            let name = format!("{operation:5} {:>4}", show_len(size.n));
            progress.set_message(name.clone());
            if let Some(contest) = search.settle::<D>(&mut rules, &size)? {
                progress.suspend(|| eprintln!("{} {name}: {contest}", D::NAME));
            }
        }
        progress.inc(1);
    }
    Ok(rules)
}

fn main() -> Result<()> {
    let args = Args::parse();
    let progress = progress(selected(&args.table).len() * sizes(args.up_to).len());
    let source = rules::source(&[
        ("REAL", tune::<Real>(Table::Real, &args, &progress)?),
        ("COMPLEX", tune::<Complex>(Table::Complex, &args, &progress)?),
        ("ONE_PRIME", tune::<OnePrime>(Table::OnePrime, &args, &progress)?),
        ("MANY_PRIMES", tune::<ManyPrimes>(Table::ManyPrimes, &args, &progress)?),
        ("LARGE_MODULUS", tune::<LargePrime>(Table::LargeModulus, &args, &progress)?),
    ]);
    progress.finish_and_clear();
    if args.print {
        print!("{source}");
    } else {
        let path = workspace().join("crates/powser/src/context/tuned.rs");
        replace_file(&path, &source)?;
        eprintln!("Wrote {}", path.display());
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spans_leave_no_gap_and_hold_their_size_and_the_next_length() {
        let sizes = sizes(LARGEST);
        assert!(sizes.windows(2).all(|pair| pair[0].span.end == pair[1].span.start));
        assert!(sizes.iter().all(|size| size.span.start < size.n && size.n + 1 < size.span.end));
        assert_eq!(sizes.last().map(|size| size.span.end), Some(usize::MAX));
    }
}
