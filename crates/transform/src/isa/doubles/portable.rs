//! Plain arrays, which the compiler maps to whatever vectors its target has.

use super::Doubles;
use crate::isa::tokens::{Isa, Portable};
use crate::isa::unroll::unrolled;

type Vector = [f64; 4];

macro_rules! lanewise {
    ($lane:ident => $value:expr) => {{
        let mut vector = [0.0; 4];
        for $lane in 0..4 {
            vector[$lane] = $value;
        }
        vector
    }};
}

impl Doubles for Portable {
    type Vector = Vector;
    const LANES: usize = 4;

    #[inline(always)]
    fn splat(self, value: f64) -> Vector {
        [value; 4]
    }

    #[inline(always)]
    fn add(self, a: Vector, b: Vector) -> Vector {
        [a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]]
    }

    #[inline(always)]
    fn sub(self, a: Vector, b: Vector) -> Vector {
        [a[0] - b[0], a[1] - b[1], a[2] - b[2], a[3] - b[3]]
    }

    #[inline(always)]
    fn mul(self, a: Vector, b: Vector) -> Vector {
        [a[0] * b[0], a[1] * b[1], a[2] * b[2], a[3] * b[3]]
    }

    #[inline(always)]
    fn mul_add(self, a: Vector, b: Vector, c: Vector) -> Vector {
        if Self::FUSED {
            lanewise!(l => a[l].mul_add(b[l], c[l]))
        } else {
            self.add(c, self.mul(a, b))
        }
    }

    #[inline(always)]
    fn mul_sub(self, a: Vector, b: Vector, c: Vector) -> Vector {
        self.mul_add(a, b, [-c[0], -c[1], -c[2], -c[3]])
    }

    #[inline(always)]
    fn mul_neg_add(self, a: Vector, b: Vector, c: Vector) -> Vector {
        self.mul_add([-a[0], -a[1], -a[2], -a[3]], b, c)
    }

    #[inline(always)]
    fn transpose(self, rows: [Vector; 8]) -> [Vector; 8] {
        let mut columns = rows;
        unrolled!(j in 0..4 => columns[j] = lanewise!(l => rows[l][j % 4]));
        columns
    }

    #[inline(always)]
    fn deinterleave(self, low: Vector, high: Vector) -> [Vector; 2] {
        [[low[0], low[2], high[0], high[2]], [low[1], low[3], high[1], high[3]]]
    }

    #[inline(always)]
    fn interleave(self, even: Vector, odd: Vector) -> [Vector; 2] {
        [[even[0], odd[0], even[1], odd[1]], [even[2], odd[2], even[3], odd[3]]]
    }
}
