//! The counts stage of `cargo xtask test`.
//!
//! As a test target it shares the tests' build. `cargo run` would resolve the dependencies' features
//! for this package alone, and could compile every back end again.

use std::process::Command;

fn main() {
    assert!(Command::new(env!("CARGO_BIN_EXE_powser-counts")).status().unwrap().success());
}
