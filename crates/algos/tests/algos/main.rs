//! Every algorithm against the schoolbook recurrences, with the transforms that it runs counted.

mod backends;
mod model;
mod problem;
mod reference;

mod counts;
mod errors;
mod interrupts;
mod online;
mod operations;
mod polynomials;
mod products;
mod reuse;
