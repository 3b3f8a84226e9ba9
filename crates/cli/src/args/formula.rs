//! The arguments of `powser expand`.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use clap::Parser;
use powser::series::front::FUNCTIONS;

use super::common::Common;
use crate::failure::{Result, require};
use crate::input::Source;

pub const NAME: &str = "expand";

const LANGUAGE: &str = "\
A formula is made of x, numbers, + - * / ^, parentheses and functions. Decimals are exact, 2i is
imaginary, and O(x^5) stands for unknown terms. Equations have `;` between them, and the first
unknown is the result. Besides derivative, integral and revert, the functions are:
";

const EXAMPLES: &str = "
Examples:
  powser expand '(1 - sqrt(1 - 4*x)) / (2*x)' -n 20 --exact    Catalan numbers
  powser expand 'x / (exp(x) - 1)' --egf --rational            Bernoulli numbers
  powser expand 'T = x*euler(T)' -n 100000 --mod 998244353     rooted trees
  powser expand '1/sin(x)' --start -1 --digits 30              a series with a pole
  powser expand 'exp(2*(f - 1))' --let f=f.txt                 the values in a file as a polynomial";

/// The terms of a formula in x, or of the solution of an equation.
#[derive(Debug, Parser)]
#[command(name = NAME, bin_name = "powser expand", after_help = after_help())]
#[command(arg_required_else_help = true)]
pub struct FormulaArgs {
    /// The formula, in quotes for the shell; `-` is standard input
    #[arg(allow_hyphen_values = true)]
    pub text: String,

    /// Terms out
    #[arg(short = 'n', long, default_value_t = 10, allow_negative_numbers = true)]
    pub terms: usize,

    /// Give the terms from this index on; a pole needs a negative one
    #[arg(long, value_name = "INDEX", default_value_t = 0, allow_negative_numbers = true)]
    pub start: i64,

    /// Multiply term k by k!
    #[arg(long)]
    pub egf: bool,

    /// Give a name to the series in a file; `-` is standard input
    #[arg(long = "let", value_name = "NAME=FILE", value_parser = binding)]
    bindings: Vec<(String, PathBuf)>,

    #[command(flatten)]
    pub common: Common,
}

fn after_help() -> String {
    let mut help = LANGUAGE.to_owned();
    for function in FUNCTIONS {
        let _ = writeln!(help, "  {:8}{}", function.name(), function.help());
    }
    help + EXAMPLES
}

fn binding(text: &str) -> Result<(String, PathBuf), &'static str> {
    match text.split_once('=') {
        Some((name, file)) if !name.is_empty() && !file.is_empty() => {
            Ok((name.into(), file.into()))
        }
        _ => Err("give a name and a file, as in f=data.txt"),
    }
}

impl FormulaArgs {
    /// Returns the named inputs.
    pub fn check(&self) -> Result<Vec<(String, Source)>> {
        self.common.check_format(self.common.out.as_deref())?;
        let files: Vec<&Path> = self.bindings.iter().map(|(_, file)| file.as_path()).collect();
        require(
            self.text != "-" || !files.contains(&Path::new("-")),
            "standard input can be only one of the inputs",
        )?;
        let names = self.bindings.iter().map(|(name, _)| name.clone());
        Ok(names.zip(self.common.sources(&files, false)?).collect())
    }
}
