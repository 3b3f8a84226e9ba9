//! Series of rational numbers, exactly.
