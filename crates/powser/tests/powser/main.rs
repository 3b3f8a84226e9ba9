//! Tests of the public API.

mod bare;
mod context;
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
mod reference;
mod remainder;
mod residues;
mod sharing;
mod stream;
mod word_moduli;
