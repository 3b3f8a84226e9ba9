//! The functions of a series, each by its formula in ball arithmetic.

mod algebraic;
mod compose;
mod elementary;
mod newton;
mod power;
mod recurrence;
