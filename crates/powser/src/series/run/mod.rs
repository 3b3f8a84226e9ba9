//! Computes the terms of a program's steps, in any kind of coefficient.

mod causal;
mod newton;
mod schedule;
mod step;
mod values;

pub(super) use self::values::{Memory, Run, Values};
