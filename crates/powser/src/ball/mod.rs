//! Ball arithmetic on series: any precision and any exponent, with a proved radius.
//!
//! A *ball* is a midpoint and a radius, and stands for every number within the radius. Each
//! operation gives balls that hold its result for all the numbers in its inputs. So an algorithm is
//! only its formula, with no error analysis of its own. A complex term is a pair of real balls. The
//! product follows F. Johansson, "Arb: efficient arbitrary-precision midpoint-radius interval
//! arithmetic", arXiv:1611.02831.
//!
//! | From the bottom up | Job |
//! | --- | --- |
//! | `number` | Single real balls, and their storage in flat limbs |
//! | `stock` | Vectors that are used again |
//! | `integers` | The exact product of series of integers |
//! | `product` | The product of series of balls, in tiles of like magnitude |
//! | `series`, `import` | Complex series, their linear operations, and exact input |
//! | `functions` | Quotients, roots, logarithms, powers and compositions |
//! | `arithmetic` | All that as one kind of coefficient |
//! | `proof` | The loop that raises the precision until the radii are small enough, and its limits |
//!
//! It is for powser's own crates, and no part of the API.

mod arithmetic;
mod context;
mod functions;
mod import;
mod integers;
mod limits;
mod number;
mod precision;
mod product;
mod proof;
mod series;
mod stock;
#[cfg(test)]
mod tests;

pub(crate) use self::arithmetic::Balls;
pub use self::context::Context;
pub(crate) use self::integers::Engines;
pub use self::proof::{Dyadic, Goal, Proved, Values};
pub(crate) use self::proof::{prove, prove_call};
pub(crate) use self::series::Series;
