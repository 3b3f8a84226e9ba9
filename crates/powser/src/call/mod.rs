//! The plain values that go into a call and come out of it.

pub(crate) mod backend;
pub(crate) mod coefficient;
pub(crate) mod exponent;
pub(crate) mod number;
pub(crate) mod options;
pub(crate) mod report;
