//! The kinds of coefficient that a formula is evaluated in, and how each tells a zero.

mod constants;
mod context;
mod judge;

pub use self::context::Context;
pub(super) use self::context::{Kinds, Settings};
pub(super) use self::judge::{Jury, Target};
