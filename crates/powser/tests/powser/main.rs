//! Tests of the public API.

mod bare;
mod chain_cases;
mod chains;
mod context;
mod degenerate;
mod distributions;
mod edges;
mod exact;
mod families;
mod hard_inputs;
mod integers;
mod interruption;
mod polynomials;
mod problem;
mod process;
mod promise;
mod proved;
mod reference;
mod remainder;
mod residues;
mod sharing;
mod stream;
mod tails;
mod word_moduli;
