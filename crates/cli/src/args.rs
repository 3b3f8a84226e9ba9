//! The command line, and the rules that clap cannot state.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser};
use powser::front::{OPERATIONS, Parameters, Signature};
use powser::{Accuracy, Algorithm, Backend, Operation};

use crate::failure::{Failure, Result};
use crate::input::{Column, Columns, DecimalMark, Hints, Source, has_npy_name};
use crate::power::{self, Power};

const EXAMPLES: &str = "\
Examples:
  powser sqrt --coeffs 1,-4 -n 8                  the series of sqrt(1 - 4x)
  powser inv --coeffs 1,-1,-1 -n 20               Fibonacci numbers
  powser pow --coeffs 1,-1 --exponent -0.5 -n 8   1 / sqrt(1 - x)
  powser sqrt --coeffs -4+0j,1 -n 4               one complex value makes the series complex
  powser div f.txt --coeffs 1,-1                  partial sums of the values in f.txt
  powser mul f.npy g.npy -o product.npy           NumPy arrays in and out
  powser exp table.csv --column 2 -n 1000         one column of a table
  powser inv f.txt --mod 998244353 -n 1000000     exact, modulo a prime
  powser inv --coeffs 1,-1,-1 -n 1000 --exact     integers of any size
  powser prod --rows table.csv                    the product of a table's rows
  powser sqrt --coeffs 2 --places 1000            decimals of the square root of 2

Exit status: 0 done; 1 the data or the mathematics has no answer; 2 usage.";

/// Arithmetic on very long power series: real, complex, modular or integer.
///
/// An input is an exact polynomial, constant term first: terms not given are zero.
#[derive(Debug, Parser)]
#[command(name = "powser", version, after_help = EXAMPLES, arg_required_else_help = true)]
pub struct Args {
    /// The operation
    #[arg(value_parser = operation())]
    pub op: &'static Signature,

    /// Input as text or .npy; `-` or none is standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,

    /// An input in place of a FILE, such as 1,-4 or 1/3,2+1j
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    coeffs: Vec<String>,

    /// Terms out [default: the longest input's length; for mul and prod, the whole product]
    #[arg(short = 'n', long, allow_negative_numbers = true)]
    pub terms: Option<usize>,

    /// For mul: give the terms from this index on
    #[arg(long, value_name = "INDEX", allow_negative_numbers = true)]
    start: Option<usize>,

    /// For prod: each row of an input is a factor
    #[arg(long, conflicts_with_all = ["column", "powers"])]
    rows: bool,

    /// Write here, in NumPy's format if the name ends in .npy [default: `-`, standard output]
    #[arg(short, long = "output", value_name = "OUT")]
    pub out: Option<PathBuf>,

    /// For sqrtrem and divrem: write the remainder here, not after the result and an empty line
    #[arg(long, value_name = "FILE")]
    pub remainder: Option<PathBuf>,

    /// Compute exactly modulo P, from 2 to 2^64
    #[arg(long = "mod", value_name = "P", allow_negative_numbers = true, value_parser = modulus)]
    pub modulus: Option<u128>,

    /// Compute with integers of any size; a result that is not integral is an error
    #[arg(long, conflicts_with_all = NOT_FOR_INTEGERS)]
    pub exact: bool,

    /// For sqrt of one integer: print its root to this many decimal places, cut and not rounded
    #[arg(long, value_name = "COUNT", allow_negative_numbers = true)]
    #[arg(conflicts_with_all = NOT_FOR_INTEGERS, conflicts_with = "terms")]
    pub places: Option<usize>,

    /// For pow: an integer, a real or a complex number, such as 3, -1/2 or 1+2j
    #[arg(long, value_name = "E", allow_hyphen_values = true, value_parser = power::parse)]
    pub exponent: Option<Power>,

    /// Refuse a float result whose estimated error is above TOL; `inf` skips the check; no effect
    /// with --mod [default: 1e-6]
    #[arg(long, value_name = "TOL", allow_hyphen_values = true)]
    pub tolerance: Option<f64>,

    /// What TOL bounds. prefix: each term's error against the largest term so far; termwise: against
    /// the magnitudes in that term's formula too; auto: termwise where nothing cancels, as with probabilities
    #[arg(long, value_name = "KIND", default_value = "auto")]
    #[arg(value_parser = one_of(Accuracy::ALL.iter()))]
    pub accuracy: Accuracy,

    /// Print one line of JSON about the computation on standard error
    #[arg(long)]
    pub stats: bool,

    /// The transform that does the work
    #[arg(long, value_name = "NAME", default_value = "auto", help_heading = "Method")]
    #[arg(value_parser = one_of(Backend::ALL.iter()))]
    pub backend: Backend,

    /// Run this algorithm and no other
    #[arg(long, value_name = "NAME", help_heading = "Method")]
    #[arg(value_parser = one_of(Algorithm::ALL.iter()))]
    pub algorithm: Option<Algorithm>,

    /// The parameter of a blockwise algorithm, 1 to 1024: s for inv and exp, r for the others.
    /// Alone, it forces the operation's first algorithm: van-der-hoeven for div and log, else harvey
    #[arg(long, value_name = "R", help_heading = "Method")]
    pub blocks: Option<usize>,

    /// The number of threads [default: all cores]
    #[arg(long, value_name = "T", help_heading = "Method")]
    pub threads: Option<usize>,

    /// The values' column, by name or number from 1; two, as in 2,3, are real and imaginary parts
    #[arg(long, value_name = "COLUMN", help_heading = READING)]
    column: Vec<Columns>,

    /// The column that gives each row's power of x; missing powers are zero
    #[arg(long, value_name = "COLUMN", help_heading = READING)]
    powers: Vec<Column>,

    /// The decimal mark
    #[arg(long, value_name = "MARK", help_heading = READING)]
    decimal: Vec<DecimalMark>,

    /// Ignore this many lines at the top
    #[arg(long, value_name = "LINES", help_heading = READING)]
    skip: Vec<usize>,
}

const NOT_FOR_INTEGERS: [&str; 6] =
    ["modulus", "tolerance", "accuracy", "backend", "algorithm", "blocks"];
const READING: &str = "Reading files (give each once for all files, or once per file)";

/// What each of the library's operations gives.
const HELP: [(&str, &str); 13] = [
    ("mul", "f g"),
    ("div", "f / g"),
    ("inv", "1 / f"),
    ("sqrt", "The square root of f"),
    ("rsqrt", "1 / sqrt(f)"),
    ("sqrtrem", "Polynomials g and h with f = g^2 + h and deg h < deg g"),
    ("log", "The natural logarithm of f"),
    ("exp", "e^f"),
    ("pow", "f^E, with --exponent E"),
    ("prod", "The product of any number of polynomials; see --rows"),
    ("compose", "f(g)"),
    ("revert", "g with f(g) = x"),
    ("divrem", "Polynomials q and r with f = q g + r and deg r < deg g"),
];

fn operation() -> impl TypedValueParser<Value = &'static Signature> {
    let help = |name| HELP.iter().find(|row| row.0 == name).map_or("", |row| row.1);
    let names = OPERATIONS.iter().map(|op| PossibleValue::new(op.name()).help(help(op.name())));
    PossibleValuesParser::new(names).try_map(|name| Signature::named(&name))
}

/// Digits, or a power of two as in `2^64`. The library judges those that are too small.
fn modulus(text: &str) -> Result<u128, &'static str> {
    let value = match text.strip_prefix("2^") {
        Some(bits) => bits.parse().ok().and_then(|bits| 1u128.checked_shl(bits)),
        None => text.parse().ok(),
    };
    value
        .filter(|&value| value <= 1 << 64)
        .ok_or("the modulus must be an integer from 2 to 2^64, in digits or as 2^K")
}

fn one_of<'a, T>(all: impl Iterator<Item = &'a T>) -> impl TypedValueParser<Value = T>
where
    T: Clone + Display + FromStr<Err: std::error::Error + Send + Sync> + Send + Sync + 'static,
{
    PossibleValuesParser::new(all.map(T::to_string)).try_map(|name| name.parse::<T>())
}

/// The arguments, and the operands in the order in which they were given.
pub fn parse() -> Result<(Args, Vec<Source>)> {
    let matches = Args::command().get_matches();
    let args = Args::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    args.check_flags()?;
    let sources = args.sources(&matches)?;
    Ok((args, sources))
}

pub fn require(holds: bool, otherwise: impl Display) -> Result<()> {
    if holds { Ok(()) } else { Err(Failure::Usage(otherwise.to_string())) }
}

impl Args {
    pub fn parameters(&self) -> Parameters {
        Parameters { exponent: self.exponent.map(|power| power.value), start: self.start }
    }

    fn check_flags(&self) -> Result<()> {
        let name = self.op.name();
        self.only_for("--exponent", self.exponent.is_some(), |op| op.takes_exponent)?;
        self.only_for("--start", self.start.is_some(), |op| op.takes_start)?;
        self.only_for("--remainder", self.remainder.is_some(), |op| op.has_remainder)?;
        self.only_for("--rows", self.rows, |op| op.inputs.is_none())?;
        self.only_for("--places", self.places.is_some(), |op| op.operation == Operation::Sqrt)?;
        let is_npy = self.out.as_deref().is_some_and(has_npy_name);
        require(self.places.is_none() || !is_npy, "--places writes text, not a .npy file")?;
        require(
            self.exponent.is_some() || !self.op.takes_exponent,
            format_args!("{name} needs --exponent E"),
        )?;
        require(
            self.modulus.is_none() || self.exponent.is_none_or(|power| power.is_exact_integer),
            "with --mod, the exponent must be an integer below 2^64 in magnitude",
        )?;
        if !self.op.has_remainder {
            return Ok(());
        }
        require(
            self.terms.is_none(),
            format_args!("-n does not apply to {name}: the degrees fix both lengths"),
        )?;
        require(
            self.remainder.is_some() || !is_npy,
            "a .npy file holds one array: give --remainder FILE as well",
        )
    }

    fn only_for(&self, flag: &str, is_given: bool, applies: fn(&Signature) -> bool) -> Result<()> {
        let names: Vec<_> =
            OPERATIONS.iter().filter(|op| applies(op)).map(Signature::name).collect();
        require(
            !is_given || applies(self.op),
            format_args!("{flag} applies only to {}", names.join(" and ")),
        )
    }

    fn sources(&self, matches: &ArgMatches) -> Result<Vec<Source>> {
        let given = self.files.len() + self.coeffs.len();
        let wanted = self.op.inputs.unwrap_or(given.max(1));
        let stdin = PathBuf::from("-");
        let files = if given == 0 { std::slice::from_ref(&stdin) } else { &self.files };
        require(
            given.max(1) == wanted,
            format_args!(
                "{} takes {wanted} input(s), not {given}: each is a FILE, --coeffs LIST, \
                 or - for standard input",
                self.op.name()
            ),
        )?;
        let from_stdin = files.iter().filter(|&file| *file == stdin).count();
        require(from_stdin < 2, "standard input can be only one of the inputs")?;
        self.check_hint_counts(files.len())?;

        let places = |id| matches.indices_of(id).into_iter().flatten().chain([0]);
        let files = files.iter().enumerate().map(|(at, file)| self.file_source(file, at));
        let lists =
            self.coeffs.iter().map(|list| Source::Coeffs { list: list.clone(), rows: self.rows });
        let mut placed: Vec<_> =
            places("files").zip(files).chain(places("coeffs").zip(lists)).collect();
        placed.sort_by_key(|&(place, _)| place);
        Ok(placed.into_iter().map(|(_, source)| source).collect())
    }

    fn check_hint_counts(&self, files: usize) -> Result<()> {
        let counts = [self.column.len(), self.powers.len(), self.decimal.len(), self.skip.len()];
        ["column", "powers", "decimal", "skip"].into_iter().zip(counts).try_for_each(
            |(flag, count)| {
                require(
                    count == files || count <= files.min(1),
                    format_args!("--{flag} is given {count} time(s), for {files} file(s)"),
                )
            },
        )
    }

    fn file_source(&self, file: &Path, at: usize) -> Source {
        fn pick<T: Clone>(given: &[T], at: usize) -> Option<T> {
            given.get(at).or(given.first()).cloned()
        }
        let hints = Hints {
            columns: pick(&self.column, at),
            powers: pick(&self.powers, at),
            decimal: pick(&self.decimal, at),
            skip: pick(&self.skip, at),
            rows: self.rows,
        };
        if file == Path::new("-") { Source::Stdin(hints) } else { Source::File(file.into(), hints) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_operation_has_its_help() {
        assert!(OPERATIONS.iter().map(Signature::name).eq(HELP.map(|(name, _)| name)));
    }
}
