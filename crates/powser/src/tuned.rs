//! Cutoffs and numbers of blocks, written by `cargo xtask tune`.

use algos::Algorithm::*;
use algos::Operation::*;
use algos::Rule;

pub(crate) const REAL: &[Rule] = &[
    Rule::new(Mul, 81, Fft, 0),
    Rule::new(Div, 113, VanDerHoeven, 2),
    Rule::new(Div, 225, VanDerHoeven, 4),
    Rule::new(Div, 641, VanDerHoeven, 3),
    Rule::new(Div, 3073, VanDerHoeven, 8),
    Rule::new(Inv, 161, Newton, 0),
    Rule::new(Inv, 897, Harvey, 4),
    Rule::new(Inv, 12289, Harvey, 8),
    Rule::new(Inv, 196609, SecondOrder, 4),
    Rule::new(Sqrt, 113, Bernstein, 0),
    Rule::new(Sqrt, 161, Harvey, 3),
    Rule::new(Sqrt, 321, Harvey, 6),
    Rule::new(Sqrt, 12289, Harvey, 16),
    Rule::new(Rsqrt, 81, Newton, 0),
    Rule::new(Exp, 321, Harvey, 6),
];

pub(crate) const COMPLEX: &[Rule] = &[
    Rule::new(Mul, 41, Fft, 0),
    Rule::new(Div, 57, Newton, 0),
    Rule::new(Div, 81, VanDerHoeven, 2),
    Rule::new(Div, 161, VanDerHoeven, 3),
    Rule::new(Div, 641, VanDerHoeven, 6),
    Rule::new(Div, 897, VanDerHoeven, 8),
    Rule::new(Inv, 81, Newton, 0),
    Rule::new(Inv, 161, SecondOrder, 3),
    Rule::new(Inv, 641, Harvey, 6),
    Rule::new(Inv, 897, Harvey, 4),
    Rule::new(Inv, 3145729, Harvey, 8),
    Rule::new(Sqrt, 57, Bernstein, 0),
    Rule::new(Sqrt, 225, Harvey, 4),
    Rule::new(Sqrt, 321, Harvey, 6),
    Rule::new(Sqrt, 3073, Harvey, 16),
    Rule::new(Sqrt, 786433, Harvey, 8),
    Rule::new(Rsqrt, 41, Newton, 0),
    Rule::new(Exp, 161, Harvey, 3),
    Rule::new(Exp, 321, Harvey, 6),
    Rule::new(Exp, 393217, Harvey, 8),
];

pub(crate) const ONE_PRIME: &[Rule] = &[
    Rule::new(Mul, 81, Fft, 0),
    Rule::new(Div, 225, VanDerHoeven, 2),
    Rule::new(Div, 321, VanDerHoeven, 3),
    Rule::new(Div, 641, VanDerHoeven, 6),
    Rule::new(Div, 3073, VanDerHoeven, 8),
    Rule::new(Div, 6145, VanDerHoeven, 16),
    Rule::new(Inv, 113, Newton, 0),
    Rule::new(Inv, 225, Harvey, 2),
    Rule::new(Inv, 641, Harvey, 3),
    Rule::new(Inv, 3073, Harvey, 8),
    Rule::new(Sqrt, 225, Harvey, 4),
    Rule::new(Sqrt, 321, Harvey, 3),
    Rule::new(Sqrt, 449, Harvey, 8),
    Rule::new(Sqrt, 1537, Harvey, 16),
    Rule::new(Sqrt, 3073, Harvey, 8),
    Rule::new(Sqrt, 24577, Harvey, 16),
    Rule::new(Rsqrt, 57, Newton, 0),
    Rule::new(Rsqrt, 24577, Harvey, 32),
    Rule::new(Exp, 321, Harvey, 3),
    Rule::new(Exp, 641, Harvey, 6),
    Rule::new(Exp, 12289, Harvey, 16),
];

pub(crate) const MANY_PRIMES: &[Rule] = &[
    Rule::new(Mul, 225, Fft, 0),
    Rule::new(Div, 641, VanDerHoeven, 6),
    Rule::new(Div, 3145729, VanDerHoeven, 16),
    Rule::new(Inv, 321, Harvey, 3),
    Rule::new(Inv, 449, Newton, 0),
    Rule::new(Inv, 641, Harvey, 6),
    Rule::new(Sqrt, 641, Harvey, 6),
    Rule::new(Sqrt, 1537, Harvey, 16),
    Rule::new(Rsqrt, 641, Harvey, 6),
    Rule::new(Rsqrt, 1537, Harvey, 8),
    Rule::new(Rsqrt, 24577, Harvey, 32),
    Rule::new(Rsqrt, 786433, Harvey, 16),
    Rule::new(Exp, 641, Harvey, 6),
    Rule::new(Exp, 3073, Harvey, 8),
];

pub(crate) const LARGE_MODULUS: &[Rule] = &[
    Rule::new(Mul, 57, Fft, 0),
    Rule::new(Div, 161, VanDerHoeven, 3),
    Rule::new(Div, 641, VanDerHoeven, 6),
    Rule::new(Inv, 113, Newton, 0),
    Rule::new(Inv, 641, Harvey, 6),
    Rule::new(Sqrt, 161, Harvey, 4),
    Rule::new(Sqrt, 1537, Harvey, 16),
    Rule::new(Rsqrt, 81, Newton, 0),
    Rule::new(Exp, 225, Harvey, 4),
    Rule::new(Exp, 3073, Harvey, 8),
];
