//! The functions that are built from other operations.
