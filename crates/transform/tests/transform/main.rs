//! The tests of the public interface, in one binary to save compile time.

mod backends;
mod conformance;
mod plans;
mod sizes;
