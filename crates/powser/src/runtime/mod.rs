//! What every call runs on: threads, memory limits and kept contexts. It knows no series.

pub(crate) mod kept;
pub(crate) mod limits;
pub(crate) mod runner;
pub(crate) mod threads;
