//! Cutoffs and numbers of blocks, written by `cargo xtask tune`.

use algos::Algorithm::*;
use algos::Operation::*;
use algos::Rule;

pub(crate) const REAL: &[Rule] = &[
    Rule::new(Mul, 57, Fft, 0),
    Rule::new(Div, 161, VanDerHoeven, 3),
    Rule::new(Div, 321, VanDerHoeven, 6),
    Rule::new(Div, 12289, VanDerHoeven, 16),
    Rule::new(Div, 98305, VanDerHoeven, 8),
    Rule::new(Inv, 161, Harvey, 3),
    Rule::new(Inv, 321, SecondOrder, 6),
    Rule::new(Inv, 449, Harvey, 4),
    Rule::new(Inv, 641, Harvey, 6),
    Rule::new(Inv, 1537, SecondOrder, 4),
    Rule::new(Inv, 3073, Harvey, 8),
    Rule::new(Sqrt, 161, Harvey, 3),
    Rule::new(Sqrt, 321, Harvey, 6),
    Rule::new(Sqrt, 641, Harvey, 12),
    Rule::new(Rsqrt, 81, Newton, 0),
    Rule::new(Exp, 225, Harvey, 4),
    Rule::new(Exp, 321, Harvey, 6),
    Rule::new(Exp, 12289, Harvey, 16),
    Rule::new(Exp, 786433, Harvey, 8),
];

pub(crate) const COMPLEX: &[Rule] = &[
    Rule::new(Mul, 41, Fft, 0),
    Rule::new(Div, 113, VanDerHoeven, 2),
    Rule::new(Div, 161, VanDerHoeven, 3),
    Rule::new(Div, 321, VanDerHoeven, 6),
    Rule::new(Div, 897, VanDerHoeven, 8),
    Rule::new(Inv, 81, Newton, 0),
    Rule::new(Inv, 161, Harvey, 3),
    Rule::new(Inv, 321, Harvey, 6),
    Rule::new(Inv, 393217, Harvey, 8),
    Rule::new(Sqrt, 113, Harvey, 2),
    Rule::new(Sqrt, 161, Harvey, 3),
    Rule::new(Sqrt, 321, Harvey, 6),
    Rule::new(Sqrt, 641, Harvey, 12),
    Rule::new(Rsqrt, 41, Newton, 0),
    Rule::new(Exp, 161, Harvey, 3),
    Rule::new(Exp, 321, Harvey, 6),
    Rule::new(Exp, 641, Harvey, 12),
    Rule::new(Exp, 3073, Harvey, 8),
    Rule::new(Exp, 6145, Harvey, 16),
    Rule::new(Exp, 393217, Harvey, 8),
];

pub(crate) const ONE_PRIME: &[Rule] = &[
    Rule::new(Mul, 113, Fft, 0),
    Rule::new(Div, 321, VanDerHoeven, 3),
    Rule::new(Div, 641, VanDerHoeven, 6),
    Rule::new(Div, 49153, VanDerHoeven, 16),
    Rule::new(Inv, 225, Newton, 0),
    Rule::new(Inv, 321, Harvey, 3),
    Rule::new(Inv, 641, Harvey, 6),
    Rule::new(Sqrt, 225, Harvey, 4),
    Rule::new(Sqrt, 321, Harvey, 6),
    Rule::new(Sqrt, 6145, Harvey, 16),
    Rule::new(Rsqrt, 113, Newton, 0),
    Rule::new(Rsqrt, 6145, Harvey, 8),
    Rule::new(Rsqrt, 49153, Harvey, 32),
    Rule::new(Rsqrt, 1572865, Newton, 0),
    Rule::new(Exp, 321, Harvey, 3),
    Rule::new(Exp, 641, Harvey, 6),
    Rule::new(Exp, 6145, Harvey, 16),
];

pub(crate) const MANY_PRIMES: &[Rule] = &[
    Rule::new(Mul, 225, Fft, 0),
    Rule::new(Div, 897, VanDerHoeven, 4),
    Rule::new(Div, 1537, VanDerHoeven, 8),
    Rule::new(Inv, 641, Newton, 0),
    Rule::new(Inv, 897, Harvey, 2),
    Rule::new(Inv, 1537, Harvey, 8),
    Rule::new(Sqrt, 1537, Harvey, 8),
    Rule::new(Sqrt, 6145, Harvey, 16),
    Rule::new(Rsqrt, 897, Harvey, 8),
    Rule::new(Rsqrt, 6145, Harvey, 16),
    Rule::new(Exp, 1537, Harvey, 8),
    Rule::new(Exp, 6145, Harvey, 16),
];

pub(crate) const LARGE_MODULUS: &[Rule] = &[
    Rule::new(Mul, 81, Fft, 0),
    Rule::new(Div, 321, VanDerHoeven, 3),
    Rule::new(Div, 641, VanDerHoeven, 6),
    Rule::new(Div, 3073, VanDerHoeven, 8),
    Rule::new(Inv, 161, Newton, 0),
    Rule::new(Inv, 321, Harvey, 3),
    Rule::new(Inv, 641, Harvey, 6),
    Rule::new(Sqrt, 321, Harvey, 6),
    Rule::new(Sqrt, 1537, Harvey, 16),
    Rule::new(Rsqrt, 225, Harvey, 4),
    Rule::new(Rsqrt, 321, Harvey, 6),
    Rule::new(Rsqrt, 12289, Harvey, 16),
    Rule::new(Exp, 321, Harvey, 6),
    Rule::new(Exp, 6145, Harvey, 16),
];
