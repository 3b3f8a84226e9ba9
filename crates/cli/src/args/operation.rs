//! The arguments of an operation.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::parser::ValueSource;
use clap::{ArgMatches, Command, CommandFactory, Parser};
use powser::front::{OPERATIONS, Parameters, Signature};
use powser::{Algorithm, Backend, Operation};

use super::common::{Common, Kind, one_of};
use super::formula;
use super::power::{self, Power};
use crate::failure::{Result, require};
use crate::input::Source;

const EXAMPLES: &str = "\
Examples:
  powser expand '1/(1 - x - x^2)' -n 20           a formula: Fibonacci numbers
  powser sqrt --coeffs 1,-4 -n 8                  the series of sqrt(1 - 4x)
  powser pow --coeffs 1,-1 --exponent -0.5 -n 8   1 / sqrt(1 - x)
  powser sqrt --coeffs -4+0j,1 -n 4               one complex value makes the series complex
  powser div f.txt --coeffs 1,-1                  partial sums of the values in f.txt
  powser mul f.npy g.npy -o product.npy           NumPy arrays in and out
  powser exp table.csv --column 2 -n 1000         one column of a table
  powser inv f.txt --mod 998244353 -n 1000000     exact, modulo a prime
  powser inv --coeffs 1,-1,-1 -n 1000 --exact     integers of any size
  powser exp --coeffs 0,1 -n 8 --rational         fractions
  powser log --coeffs 2,0.1 -n 4 --digits 50      50 proved digits
  powser prod --rows table.csv                    the product of a table's rows
  powser sqrt --coeffs 2 --places 1000            decimals of the square root of 2

Exit status: 0 done; 1 the data or the mathematics has no answer; 2 usage.";

const INPUTS: &str = "Each input is a FILE or --coeffs LIST, constant term first.";

/// Arithmetic on very long power series: doubles, any number of digits, residues, integers or fractions.
///
/// An input is an exact polynomial, constant term first: terms not given are zero.
#[derive(Debug, Parser)]
#[command(name = "powser", version, after_help = EXAMPLES, arg_required_else_help = true)]
pub struct OperationArgs {
    /// The operation
    #[arg(index = 1, value_parser = operation())]
    pub op: &'static Signature,

    /// Input as text or .npy; `-` or none is standard input
    #[arg(index = 2, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// An input in place of a FILE, such as 1,-4 or 1/3,2+1j
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    coeffs: Vec<String>,

    /// Terms out [default: the longest input's length; for mul and prod, the whole product]
    #[arg(short = 'n', long, allow_negative_numbers = true)]
    pub terms: Option<usize>,

    /// give the terms from this index on
    #[arg(long, value_name = "INDEX", allow_negative_numbers = true)]
    start: Option<usize>,

    /// each row of an input is a factor
    #[arg(long, conflicts_with_all = ["column", "powers"])]
    rows: bool,

    /// write the remainder here, not after the result and an empty line
    #[arg(long, value_name = "FILE")]
    pub remainder: Option<PathBuf>,

    /// print the root of one integer to this many decimal places, cut and not rounded
    #[arg(long, value_name = "COUNT", allow_negative_numbers = true)]
    #[arg(conflicts_with_all = ["terms", "modulus", "rational", "digits", "tolerance", "accuracy"])]
    pub places: Option<usize>,

    /// an integer, a fraction, a real or a complex number, such as 3, -1/2 or 1+2j
    #[arg(long, value_name = "E", allow_hyphen_values = true, value_parser = power::parse)]
    pub exponent: Option<Power>,

    #[command(flatten)]
    pub common: Common,

    /// The transform that does the work
    #[arg(long, value_name = "NAME", default_value = "auto", help_heading = "Method")]
    #[arg(value_parser = one_of(Backend::ALL.iter()), conflicts_with_all = OWN_METHODS)]
    pub backend: Backend,

    /// Run this algorithm and no other
    #[arg(long, value_name = "NAME", help_heading = "Method")]
    #[arg(value_parser = one_of(Algorithm::ALL.iter()), conflicts_with_all = OWN_METHODS)]
    pub algorithm: Option<Algorithm>,

    /// The parameter of a blockwise algorithm, 1 to 1024: s for inv and exp, r for the others.
    /// Alone, it forces the operation's first algorithm: van-der-hoeven for div and log, else harvey
    #[arg(long, value_name = "R", help_heading = "Method", conflicts_with_all = OWN_METHODS)]
    pub blocks: Option<usize>,
}

/// The kinds of coefficient that choose their own methods.
const OWN_METHODS: [&str; 4] = ["exact", "rational", "digits", "places"];

fn operation() -> impl TypedValueParser<Value = &'static Signature> {
    let expand = PossibleValue::new(formula::NAME).help("A formula or an equation; see its --help");
    let names = OPERATIONS.iter().map(|op| PossibleValue::new(op.name()).help(op.help));
    PossibleValuesParser::new([expand].into_iter().chain(names))
        .try_map(|name| Signature::named(&name).map_err(|_| "it must be the first argument"))
}

/// The names of the operations to which a flag applies.
fn names(applies: fn(&Signature) -> bool) -> String {
    let names: Vec<_> = OPERATIONS.iter().filter(|op| applies(op)).map(Signature::name).collect();
    match names.split_last() {
        Some((last, others @ [_, ..])) => format!("{} and {last}", others.join(", ")),
        _ => names.concat(),
    }
}

/// The flags that only some operations take, by their fields' names.
const PARTIAL_FLAGS: [(&str, Applies); 5] = [
    ("exponent", |op| op.takes_exponent),
    ("start", |op| op.takes_start),
    ("remainder", |op| op.has_remainder),
    ("rows", |op| op.inputs.is_none()),
    ("places", |op| op.operation == Operation::Sqrt),
];
type Applies = fn(&Signature) -> bool;

impl OperationArgs {
    /// The parser. If `first` names an operation, the help is that operation's own.
    pub fn command_for(first: &str) -> Command {
        let op = Signature::named(first).ok();
        let command = PARTIAL_FLAGS.iter().fold(Self::command(), |command, &(flag, applies)| {
            command.mut_arg(flag, |arg| {
                let help =
                    format!("For {}: {}", names(applies), arg.get_help().unwrap_or_default());
                arg.help(help).hide(op.is_some_and(|op| !applies(op)))
            })
        });
        let Some(op) = op else { return command };
        let inputs = op.input_names.join(" ").to_uppercase();
        let more = if op.inputs.is_none() { "..." } else { "" };
        let about = format!("{}. {}", op.help, op.rule);
        (command.about(about.trim_end().to_owned()).long_about(None))
            .override_usage(format!("powser {first} [OPTIONS] {inputs}{more}\n\n{INPUTS}"))
            .mut_arg("op", |arg| arg.hide(true))
            .after_help(None)
    }

    pub fn parameters(&self) -> Parameters {
        let exponent = self.exponent.as_ref().map(|power| match self.common.kind() {
            Kind::Doubles => power.value,
            _ => power.exact.unwrap_or(power.value),
        });
        Parameters { exponent, start: self.start }
    }

    /// Returns the operands in the order in which they were given.
    pub fn check(&self, matches: &ArgMatches) -> Result<Vec<Source>> {
        for (flag, applies) in PARTIAL_FLAGS {
            let is_given = matches.value_source(flag) == Some(ValueSource::CommandLine);
            let only = format!("--{flag} applies only to {}", names(applies));
            require(!is_given || applies(self.op), only)?;
        }
        self.check_exponent()?;
        self.check_outputs()?;
        self.sources(matches)
    }

    fn check_exponent(&self) -> Result<()> {
        let Some(power) = &self.exponent else {
            return require(
                !self.op.takes_exponent,
                format_args!("{} needs --exponent E", self.op.name()),
            );
        };
        match self.common.kind() {
            Kind::Doubles | Kind::Digits(_) => Ok(()),
            Kind::Residues(_) | Kind::Integers | Kind::Rationals => require(
                power.is_fraction,
                "for an exact result, the exponent must be an integer below 2^64 in magnitude, \
                 or a fraction of integers below 2^63",
            ),
        }
    }

    fn check_outputs(&self) -> Result<()> {
        let is_npy = self.common.writes_npy();
        self.common.check_format(self.common.out.as_deref())?;
        self.common.check_format(self.remainder.as_deref())?;
        require(self.places.is_none() || !is_npy, "--places writes text, not a .npy file")?;
        if !self.op.has_remainder {
            return Ok(());
        }
        require(
            self.terms.is_none(),
            format_args!("-n does not apply to {}: the degrees fix both lengths", self.op.name()),
        )?;
        require(
            self.remainder.is_some() || !is_npy,
            "a .npy file holds one array: give --remainder FILE as well",
        )
    }

    fn sources(&self, matches: &ArgMatches) -> Result<Vec<Source>> {
        let given = self.files.len() + self.coeffs.len();
        let wanted = self.op.inputs.unwrap_or(given.max(1));
        require(
            given.max(1) == wanted,
            format_args!(
                "{} takes {wanted} input(s), not {given}: each is a FILE, --coeffs LIST, \
                 or - for standard input",
                self.op.name()
            ),
        )?;
        let stdin = (given == 0).then_some(Path::new("-"));
        let files: Vec<_> = self.files.iter().map(PathBuf::as_path).chain(stdin).collect();
        let files = self.common.sources(&files, self.rows)?;
        let lists =
            self.coeffs.iter().map(|list| Source::Coeffs { list: list.clone(), rows: self.rows });
        let places = |id| matches.indices_of(id).into_iter().flatten().chain([0]);
        let mut placed: Vec<_> =
            places("files").zip(files).chain(places("coeffs").zip(lists)).collect();
        placed.sort_by_key(|&(place, _)| place);
        Ok(placed.into_iter().map(|(_, source)| source).collect())
    }
}
