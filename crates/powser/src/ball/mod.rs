//! Ball arithmetic: any precision and any exponent, with a proved radius.
