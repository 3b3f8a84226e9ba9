//! Cutoffs and numbers of blocks, written by `cargo xtask tune`.

use algos::Algorithm::*;
use algos::Operation::*;
use algos::Rule;

pub(crate) const REAL: &[Rule] = &[
    Rule::new(Mul, 33, Fft, 0),
    Rule::new(Div, 129, VanDerHoeven, 4),
    Rule::new(Div, 2049, VanDerHoeven, 8),
    Rule::new(Inv, 65, Newton, 0),
    Rule::new(Inv, 1025, Harvey, 8),
    Rule::new(Sqrt, 129, Harvey, 4),
    Rule::new(Sqrt, 1025, Harvey, 8),
    Rule::new(Sqrt, 16385, Harvey, 16),
    Rule::new(Rsqrt, 65, Newton, 0),
    Rule::new(Exp, 129, Harvey, 4),
    Rule::new(Exp, 1025, Harvey, 8),
];

pub(crate) const COMPLEX: &[Rule] = &[
    Rule::new(Mul, 33, Fft, 0),
    Rule::new(Div, 129, VanDerHoeven, 4),
    Rule::new(Div, 2049, VanDerHoeven, 8),
    Rule::new(Inv, 65, Newton, 0),
    Rule::new(Inv, 1025, Harvey, 8),
    Rule::new(Sqrt, 129, Harvey, 4),
    Rule::new(Sqrt, 1025, Harvey, 8),
    Rule::new(Sqrt, 16385, Harvey, 16),
    Rule::new(Rsqrt, 65, Newton, 0),
    Rule::new(Exp, 129, Harvey, 4),
    Rule::new(Exp, 1025, Harvey, 8),
];

pub(crate) const ONE_PRIME: &[Rule] = &[
    Rule::new(Mul, 33, Fft, 0),
    Rule::new(Div, 129, VanDerHoeven, 4),
    Rule::new(Div, 2049, VanDerHoeven, 8),
    Rule::new(Inv, 65, Newton, 0),
    Rule::new(Inv, 1025, Harvey, 8),
    Rule::new(Sqrt, 129, Harvey, 4),
    Rule::new(Sqrt, 1025, Harvey, 8),
    Rule::new(Sqrt, 16385, Harvey, 16),
    Rule::new(Rsqrt, 65, Newton, 0),
    Rule::new(Exp, 129, Harvey, 4),
    Rule::new(Exp, 1025, Harvey, 8),
];

pub(crate) const MANY_PRIMES: &[Rule] = &[
    Rule::new(Mul, 33, Fft, 0),
    Rule::new(Div, 129, VanDerHoeven, 4),
    Rule::new(Div, 2049, VanDerHoeven, 8),
    Rule::new(Inv, 65, Newton, 0),
    Rule::new(Inv, 1025, Harvey, 8),
    Rule::new(Sqrt, 129, Harvey, 4),
    Rule::new(Sqrt, 1025, Harvey, 8),
    Rule::new(Sqrt, 16385, Harvey, 16),
    Rule::new(Rsqrt, 65, Newton, 0),
    Rule::new(Exp, 129, Harvey, 4),
    Rule::new(Exp, 1025, Harvey, 8),
];
