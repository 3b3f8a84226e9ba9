//! The command line, and the rules that clap cannot state.

mod common;
mod formula;
mod operation;
mod power;

use std::env;

use clap::{CommandFactory, FromArgMatches};
use powser::front::Signature;
use powser::series::front::FUNCTIONS;

pub use common::{Common, Kind};
pub use formula::FormulaArgs;
pub use operation::OperationArgs;

use crate::failure::{Result, require};
use crate::input::Source;

/// What the user has asked for.
pub enum Task {
    /// An operation, with its operands in the order in which they were given.
    Operation(Box<OperationArgs>, Vec<Source>),
    /// A formula, with the inputs that it knows by name.
    Formula(Box<FormulaArgs>, Vec<(String, Source)>),
}

pub fn parse() -> Result<Task> {
    let first = env::args_os().nth(1).and_then(|word| word.into_string().ok()).unwrap_or_default();
    if first == formula::NAME {
        let matches = FormulaArgs::command().get_matches_from(env::args_os().skip(1));
        let args = FormulaArgs::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
        let inputs = args.check()?;
        return Ok(Task::Formula(args.into(), inputs));
    }
    let is_function = FUNCTIONS.iter().any(|function| function.name() == first);
    require(
        !is_function || Signature::named(&first).is_ok(),
        format_args!("{first} is for formulas: powser expand '{first}(f)' --let f=FILE"),
    )?;
    let matches = OperationArgs::command_for(&first).get_matches();
    let args = OperationArgs::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let sources = args.check(&matches)?;
    Ok(Task::Operation(args.into(), sources))
}
