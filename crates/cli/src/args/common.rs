//! The flags that operations and formulas share.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use clap::Args;
use clap::builder::{PossibleValuesParser, RangedU64ValueParser, TypedValueParser};
use powser::Accuracy;

use crate::failure::{Result, require};
use crate::input::{Column, Columns, DecimalMark, Hints, Source, has_npy_name};

pub const KIND: &str = "Coefficients (doubles, unless one of the first four is given)";
const READING: &str = "Reading files (give each once for all files, or once per file)";

#[derive(Debug, Args)]
pub struct Common {
    /// Write here, in NumPy's format if the name ends in .npy [default: `-`, standard output]
    #[arg(short, long = "output", value_name = "OUT")]
    pub out: Option<PathBuf>,

    /// The number of threads [default: all cores]
    #[arg(long, value_name = "T")]
    pub threads: Option<usize>,

    /// Print one line of JSON about the computation on standard error
    #[arg(long)]
    pub stats: bool,

    /// Residues modulo P, from 2 to 2^64
    #[arg(long = "mod", value_name = "P", allow_negative_numbers = true, value_parser = modulus)]
    #[arg(group = "kind", help_heading = KIND)]
    modulus: Option<u128>,

    /// Integers of any size; a result that is not integral is an error
    #[arg(long, group = "kind", conflicts_with_all = ["tolerance", "accuracy"], help_heading = KIND)]
    exact: bool,

    /// Fractions in lowest terms; decimals in the input are exact
    #[arg(long, group = "kind", conflicts_with_all = ["tolerance", "accuracy"], help_heading = KIND)]
    rational: bool,

    /// D proved significant digits, with any exponent; decimals in the input are exact
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..))]
    #[arg(group = "kind", conflicts_with = "tolerance", help_heading = KIND)]
    digits: Option<usize>,

    /// Prove the error bound of doubles, rather than estimate it [default: true for expand]
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "true", help_heading = KIND)]
    pub proved: Option<bool>,

    /// The largest error in doubles; `inf` skips the check; no effect with --mod [default: 1e-6]
    #[arg(long, value_name = "TOL", allow_hyphen_values = true, help_heading = KIND)]
    pub tolerance: Option<f64>,

    /// What TOL or D bounds. prefix: each term's error against the largest term so far; termwise:
    /// against the magnitudes in that term's formula too; auto: termwise where nothing cancels, as
    /// with probabilities
    #[arg(long, value_name = "KIND", default_value = "auto", help_heading = KIND)]
    #[arg(value_parser = one_of(Accuracy::ALL.iter()))]
    pub accuracy: Accuracy,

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

/// The kind of coefficient.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Doubles,
    Digits(usize),
    Residues(u128),
    Integers,
    Rationals,
}

impl Common {
    pub fn kind(&self) -> Kind {
        match (self.modulus, self.digits) {
            (Some(modulus), _) => Kind::Residues(modulus),
            (_, Some(digits)) => Kind::Digits(digits),
            _ if self.exact => Kind::Integers,
            _ if self.rational => Kind::Rationals,
            _ => Kind::Doubles,
        }
    }

    pub fn writes_npy(&self) -> bool {
        self.out.as_deref().is_some_and(has_npy_name)
    }

    /// Fails if the kind of coefficient has no place in a file of this name.
    pub fn check_format(&self, file: Option<&Path>) -> Result<()> {
        let is_text_only = matches!(self.kind(), Kind::Digits(_) | Kind::Rationals);
        require(
            !(is_text_only && file.is_some_and(has_npy_name)),
            "--digits and --rational write text, not a .npy file",
        )
    }

    /// The files, of which `-` is standard input, each with its flags for reading.
    pub fn sources(&self, files: &[&Path], rows: bool) -> Result<Vec<Source>> {
        fn pick<T: Clone>(given: &[T], at: usize) -> Option<T> {
            given.get(at).or(given.first()).cloned()
        }
        let is_stdin = |file: &Path| file == Path::new("-");
        let from_stdin = files.iter().filter(|file| is_stdin(file)).count();
        require(from_stdin < 2, "standard input can be only one of the inputs")?;
        let counts = [self.column.len(), self.powers.len(), self.decimal.len(), self.skip.len()];
        for (flag, count) in ["column", "powers", "decimal", "skip"].into_iter().zip(counts) {
            require(
                count == files.len() || count <= files.len().min(1),
                format_args!("--{flag} is given {count} time(s), for {} file(s)", files.len()),
            )?;
        }
        let source = |(at, &file): (usize, &&Path)| {
            let hints = Hints {
                columns: pick(&self.column, at),
                powers: pick(&self.powers, at),
                decimal: pick(&self.decimal, at),
                skip: pick(&self.skip, at),
                rows,
            };
            if is_stdin(file) { Source::Stdin(hints) } else { Source::File(file.into(), hints) }
        };
        Ok(files.iter().enumerate().map(source).collect())
    }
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

pub fn one_of<'a, T>(all: impl Iterator<Item = &'a T>) -> impl TypedValueParser<Value = T>
where
    T: Clone + Display + FromStr<Err: std::error::Error + Send + Sync> + Send + Sync + 'static,
{
    PossibleValuesParser::new(all.map(T::to_string)).try_map(|name| name.parse::<T>())
}
