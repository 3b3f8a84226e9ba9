//! Tests of the public API.

mod bare;
mod context;
mod edges;
mod families;
mod hard_inputs;
mod problem;
mod promise;
mod reference;
mod remainder;
mod residues;
