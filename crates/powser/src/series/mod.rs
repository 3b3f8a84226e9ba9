//! Formulas and equations: write the generating function, and get its terms.
