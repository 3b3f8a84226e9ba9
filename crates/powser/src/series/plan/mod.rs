//! Turns a formula into a list of steps, and finds where each one's terms start.
//!
//! This is done once, before any long work. It knows no kind of coefficient: where leading terms may
//! cancel, it asks a [`Judge`].

mod builder;
mod compose;
mod equations;
mod lower;
mod operations;
mod program;
mod search;
mod shape;
mod tangents;

pub(super) use self::builder::{Builder, Effort, Found, Judge};
pub(super) use self::program::{Frame, Id, Op, Operator, Program, System};
pub(super) use self::shape::{ENDLESS, MAX_INDEX};
