//! The back ends that come with powser.

// Written to be read.

// Adapters.

// Tuned, for floats.

// Tuned, for residues.
