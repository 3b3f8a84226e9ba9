//! Tests of the public API.

mod bare;
mod context;
mod edges;
mod families;
mod hard_inputs;
mod interruption;
mod problem;
mod process;
mod promise;
mod reference;
mod remainder;
mod residues;
mod sharing;
