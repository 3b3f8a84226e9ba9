//! The blockwise algorithms on huge integers, with carries.
//!
//! A number is a slice of signed [`digits`], and a block is m of them, so X = 2^(64 m). Blocks count
//! from the top. `long_hand` has the step that all three algorithms share, and `sqrt`, `div` and
//! `inv` find their results to within a few units. An exact remainder then settles the last one.
//!
//! It is for powser's own crates, and no part of the API.

mod calculator;
mod cutting;
pub mod digits;
mod div;
mod inv;
mod long_hand;
mod mul;
mod sqrt;

use std::cmp::Ordering;

use transform::integer::{Carries, add_word};

pub use self::calculator::{Calculator, Number};
use self::digits::{add, compare, is_negative, subtract, trimmed};
pub use self::{cutting::Cutting, div::quotient, inv::reciprocal, mul::product, sqrt::root};
use crate::{Counting, Error};

impl<T: Carries> Carries for Counting<T> {}

/// The quotient, rounded down, and the remainder of any `a` by a positive `d`.
pub fn divrem<'c, T: Carries>(
    engine: &'c Calculator<T>,
    a: &[i64],
    d: &[i64],
    cutting: Cutting,
) -> Result<(Number<'c>, Number<'c>), Error> {
    let (a, d) = (trimmed(a), trimmed(d));
    let mut q = quotient(engine, a, 0, d, cutting)?;
    let mut r = mul::less_product(engine, a, &q, d, d.len() + 1)?;
    while is_negative(&r) {
        add(&mut r, d);
        add_word(&mut q, -1);
    }
    while compare(&r, d) != Ordering::Less {
        subtract(&mut r, d);
        add_word(&mut q, 1);
    }
    Ok((q, r))
}

/// The square root of a positive `f`, rounded down, and the remainder.
pub fn sqrtrem<'c, T: Carries>(
    engine: &'c Calculator<T>,
    f: &[i64],
    cutting: Cutting,
) -> Result<(Number<'c>, Number<'c>), Error> {
    let mut g = root(engine, f, 0, cutting)?;
    let len = trimmed(&g).len() + 1;
    let mut r = mul::less_product(engine, trimmed(f), &g, &g, len)?;
    // Consecutive squares differ by the sum of their roots.
    let mut gap = engine.scaled(trimmed(&g), 1)?;
    while is_negative(&r) {
        add_word(&mut gap, -1);
        add(&mut r, &gap);
        add_word(&mut gap, -1);
        add_word(&mut g, -1);
    }
    while compare(&r, &gap) == Ordering::Greater {
        add_word(&mut gap, 1);
        subtract(&mut r, &gap);
        add_word(&mut gap, 1);
        add_word(&mut g, 1);
    }
    Ok((g, r))
}
