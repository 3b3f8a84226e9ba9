//! The cost in M(n) that each algorithm should tend to.

use algos::Algorithm::{self, *};
use algos::Operation::{self, *};

pub struct Row {
    pub operation: Operation,
    pub algorithm: Algorithm,
    /// The numerator and the denominator.
    pub limit: (u32, u32),
    /// Whether the root's reciprocal is computed in full as well.
    pub with_reciprocal: bool,
}

pub const fn limit(
    operation: Operation,
    algorithm: Algorithm,
    numerator: u32,
    denominator: u32,
) -> Row {
    Row { operation, algorithm, limit: (numerator, denominator), with_reciprocal: false }
}

pub const ROWS: &[Row] = &[
    limit(Sqrt, Harvey, 4, 3),
    limit(Sqrt, Bernstein, 11, 6),
    Row { with_reciprocal: true, ..limit(Sqrt, Bernstein, 5, 2) },
    limit(Sqrt, HanrotZimmermann, 11, 6),
    limit(Sqrtrem, Harvey, 5, 3),
    limit(Rsqrt, Newton, 2, 1),
    limit(Inv, Newton, 5, 3),
    limit(Inv, Schonhage, 3, 2),
    limit(Inv, SecondOrder, 3, 2),
    limit(Inv, Harvey, 13, 9),
    limit(Inv, Triple, 5, 4),
    limit(Div, VanDerHoeven, 5, 3),
    limit(Log, VanDerHoeven, 5, 3),
    limit(Exp, Harvey, 13, 6),
];
