//! The text form of a formula.

mod parser;
mod tokens;

pub use self::parser::{parse, parse_with};
