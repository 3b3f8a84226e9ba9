//! Whole-series arithmetic on a context.
