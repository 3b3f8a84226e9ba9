//! Exact rationals, and what integers and residues gained with them.

mod calls;
mod known;
mod memory;
mod random;
mod roots;
mod schoolbook;
