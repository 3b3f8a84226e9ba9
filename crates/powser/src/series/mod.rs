//! Formulas and equations: write the generating function, and get its terms.
//!
//! A [`Series`] is a formula in [`x`], with no length and no kind of coefficient. Asking for its terms
//! chooses both. It gives exactly the terms asked for, whatever leading zeros cancel on the way.
//!
//! ```
//! use powser::num_rational::BigRational;
//! use powser::series::{Series, euler, exp, solve, sqrt, x};
//!
//! let catalan = (1 - sqrt(1 - 4 * x())) / (2 * x());
//! assert_eq!(catalan.terms::<f64>(6)?, [1.0, 1.0, 2.0, 5.0, 14.0, 42.0]);
//! assert_eq!(catalan.residues(100_000, 998_244_353)?[5], 42);
//!
//! let bernoulli = (x() / (exp(x()) - 1)).expand(7).with_egf(true).terms::<BigRational>()?;
//! assert_eq!(bernoulli.terms[6].to_string(), "1/42");
//!
//! let rooted_trees = solve(|t| x() * euler(t));
//! assert_eq!(rooted_trees.terms::<i64>(7)?, [0, 1, 1, 2, 4, 9, 20]);
//!
//! let tangent: Series = "y = integral(1 + y^2)".parse()?;
//! assert_eq!(tangent.to_string(), "x + 1/3*x^3 + 2/15*x^5 + 17/315*x^7 + O(x^9)");
//! # Ok::<(), powser::series::Error>(())
//! ```
//!
//! | For | Use |
//! | --- | --- |
//! | Leaves | [`x`], a number, [`Series::polynomial`], [`Series::with_order`] |
//! | Operations | `+ - * /` on values, references and numbers; the methods of [`Series`]; the functions here |
//! | Equations | [`solve`], [`solve_system`] |
//! | Text | [`parse`], [`parse_with`], or `FromStr` |
//! | Doubles, complex numbers, integers, rationals | [`Series::terms`] |
//! | Residues | [`Series::residues`] |
//! | Digits, a pole, `egf`, the error bound, other settings | [`Series::expand`] |
//!
//! An integer on the left of an operator is an `i64`. A double stands for its exact binary value, and
//! a decimal in text for the fraction that it spells.
//!
//! On floats the error bound is proved and covers the whole formula: the work is in ball arithmetic,
//! with the precision raised as needed. An [`Error`] names the part of the formula at fault.

mod display;
mod error;
mod expansion;
mod formula;
mod job;
mod kinds;
mod plan;
mod run;
mod term;
mod text;
mod walk;

pub use self::error::{Error, ErrorKind, MAX_NESTING, MAX_TEXT_BYTES, SEARCH_TERMS};
pub use self::expansion::Expansion;
pub use self::formula::functions::by_name::*;
pub use self::formula::{Scalar, Series, solve, solve_system, x};
pub use self::job::Expanded;
pub use self::term::{Digits, Term};
pub use self::text::{parse, parse_with};

/// What the command and the Python module need beside the API. It is for powser's own crates.
#[doc(hidden)]
pub mod front {
    use super::Series;
    pub use super::formula::functions::{FUNCTIONS, Function};
    pub use super::formula::{Unknowns, unknowns};
    pub use super::kinds::Context;

    /// Whether the formula has a complex number.
    pub fn is_complex(series: &Series) -> bool {
        series.is_complex()
    }

    /// The formula as short text.
    pub fn formula(series: &Series) -> String {
        series.formula()
    }
}
