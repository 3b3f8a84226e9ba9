//! NEON. A vector is two registers, so that its 32 serve as the 16 of AVX2 do.

use std::arch::aarch64::float64x2_t;

use bytemuck::cast;

use super::Doubles;
use crate::isa::tokens::Neon;
use crate::isa::unroll::unrolled;

type Vector = [float64x2_t; 2];

/// The methods that are one instruction on each register.
macro_rules! instructions {
    ($($method:ident($($parameter:ident),*) = $intrinsic:ident($($argument:ident),*);)*) => {$(
        #[inline(always)]
        fn $method(self, $($parameter: Vector),*) -> Vector {
            let neon = self.cpu.neon;
            [neon.$intrinsic($($argument[0]),*), neon.$intrinsic($($argument[1]),*)]
        }
    )*};
}

/// The first entries of two registers, and the second ones.
#[inline(always)]
fn zip(isa: Neon, a: float64x2_t, b: float64x2_t) -> Vector {
    [isa.cpu.neon.vzip1q_f64(a, b), isa.cpu.neon.vzip2q_f64(a, b)]
}

impl Doubles for Neon {
    type Vector = Vector;
    const LANES: usize = 4;

    instructions! {
        add(a, b) = vaddq_f64(a, b);
        sub(a, b) = vsubq_f64(a, b);
        mul(a, b) = vmulq_f64(a, b);
        mul_add(a, b, c) = vfmaq_f64(c, a, b);
        mul_neg_add(a, b, c) = vfmsq_f64(c, a, b);
    }

    #[inline(always)]
    fn splat(self, value: f64) -> Vector {
        cast([value; 4])
    }

    #[inline(always)]
    fn mul_sub(self, a: Vector, b: Vector, [low, high]: Vector) -> Vector {
        self.mul_add(a, b, [self.cpu.neon.vnegq_f64(low), self.cpu.neon.vnegq_f64(high)])
    }

    #[inline(always)]
    fn load_columns(self, values: &[f64], stride: usize) -> [Vector; 8] {
        let mut rows = [self.splat(0.0); 8];
        unrolled!(j in 0..4 => rows[j] = self.load(&values[j * stride..]));
        let mut columns = rows;
        unrolled!(i in 0..2 => unrolled!(j in 0..2 => {
            [columns[2 * j][i], columns[2 * j + 1][i]] = zip(self, rows[2 * i][j], rows[2 * i + 1][j]);
        }));
        columns
    }

    #[inline(always)]
    fn deinterleave(self, low: Vector, high: Vector) -> [Vector; 2] {
        let (low, high) = (zip(self, low[0], low[1]), zip(self, high[0], high[1]));
        [[low[0], high[0]], [low[1], high[1]]]
    }

    #[inline(always)]
    fn interleave(self, even: Vector, odd: Vector) -> [Vector; 2] {
        [zip(self, even[0], odd[0]), zip(self, even[1], odd[1])]
    }
}
