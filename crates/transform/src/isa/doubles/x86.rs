//! AVX2 with FMA, and AVX-512.

use std::arch::x86_64::{__m256d, __m512d};

use bytemuck::cast;

use super::{Doubles, read};
use crate::isa::tokens::{Avx2, Avx512};
use crate::isa::unroll::unrolled;

/// The methods that are one instruction at either width.
macro_rules! instructions {
    ($($method:ident($($arg:ident),*) = $set:ident.$intrinsic:ident;)*) => {
        $(
            #[inline(always)]
            fn $method(self, $($arg: Self::Vector),*) -> Self::Vector {
                self.cpu.$set.$intrinsic($($arg),*)
            }
        )*
    };
}

impl Doubles for Avx2 {
    type Vector = __m256d;
    const LANES: usize = 4;

    instructions! {
        add(a, b) = avx._mm256_add_pd;
        sub(a, b) = avx._mm256_sub_pd;
        mul(a, b) = avx._mm256_mul_pd;
        mul_add(a, b, c) = fma._mm256_fmadd_pd;
        mul_sub(a, b, c) = fma._mm256_fmsub_pd;
        mul_neg_add(a, b, c) = fma._mm256_fnmadd_pd;
    }

    #[inline(always)]
    fn splat(self, value: f64) -> __m256d {
        self.cpu.avx._mm256_set1_pd(value)
    }

    #[inline(always)]
    fn load_columns(self, values: &[f64], stride: usize) -> [__m256d; 8] {
        let (avx, mut columns) = (self.cpu.avx, [self.splat(0.0); 8]);
        unrolled!(twice half in 0..2 => {
            // Loading by halves spares the shuffles across the middle, which are the slow ones.
            let mut pairs = [columns[0]; 2];
            unrolled!(twice j in 0..2 => {
                let (low, high) = (read(&values[j * stride + 2 * half..]), read(&values[(j + 2) * stride + 2 * half..]));
                pairs[j] = avx._mm256_insertf128_pd::<1>(avx._mm256_castpd128_pd256(low), high);
            });
            columns[2 * half] = avx._mm256_unpacklo_pd(pairs[0], pairs[1]);
            columns[2 * half + 1] = avx._mm256_unpackhi_pd(pairs[0], pairs[1]);
        });
        columns
    }

    #[inline(always)]
    fn deinterleave(self, low: __m256d, high: __m256d) -> [__m256d; 2] {
        let a = self.cpu.avx._mm256_permute2f128_pd::<0x20>(low, high);
        let b = self.cpu.avx._mm256_permute2f128_pd::<0x31>(low, high);
        [self.cpu.avx._mm256_unpacklo_pd(a, b), self.cpu.avx._mm256_unpackhi_pd(a, b)]
    }

    #[inline(always)]
    fn interleave(self, even: __m256d, odd: __m256d) -> [__m256d; 2] {
        let avx = self.cpu.avx;
        let (a, b) = (avx._mm256_unpacklo_pd(even, odd), avx._mm256_unpackhi_pd(even, odd));
        [avx._mm256_permute2f128_pd::<0x20>(a, b), avx._mm256_permute2f128_pd::<0x31>(a, b)]
    }
}

/// Picks lanes from `a` (0 to 7) and `b` (8 to 15).
#[inline(always)]
fn pick(isa: Avx512, a: __m512d, b: __m512d, lanes: [i64; 8]) -> __m512d {
    isa.cpu.avx512f._mm512_permutex2var_pd(a, cast(lanes), b)
}

impl Doubles for Avx512 {
    type Vector = __m512d;
    const LANES: usize = 8;

    instructions! {
        add(a, b) = avx512f._mm512_add_pd;
        sub(a, b) = avx512f._mm512_sub_pd;
        mul(a, b) = avx512f._mm512_mul_pd;
        mul_add(a, b, c) = avx512f._mm512_fmadd_pd;
        mul_sub(a, b, c) = avx512f._mm512_fmsub_pd;
        mul_neg_add(a, b, c) = avx512f._mm512_fnmadd_pd;
    }

    #[inline(always)]
    fn splat(self, value: f64) -> __m512d {
        self.cpu.avx512f._mm512_set1_pd(value)
    }

    #[inline(always)]
    fn load_columns(self, values: &[f64], stride: usize) -> [__m512d; 8] {
        let (avx, mut rows) = (self.cpu.avx512f, [self.splat(0.0); 8]);
        unrolled!(j in 0..8 => rows[j] = self.load(&values[j * stride..]));
        let mut next = rows;
        unrolled!(j in 0..4 => {
            next[j] = avx._mm512_unpacklo_pd(rows[2 * j], rows[2 * j + 1]);
            next[j + 4] = avx._mm512_unpackhi_pd(rows[2 * j], rows[2 * j + 1]);
        });
        unrolled!(twice _round in 0..2 => {
            let rows = next;
            unrolled!(j in 0..4 => {
                next[j] = avx._mm512_shuffle_f64x2::<0x88>(rows[2 * j], rows[2 * j + 1]);
                next[j + 4] = avx._mm512_shuffle_f64x2::<0xdd>(rows[2 * j], rows[2 * j + 1]);
            });
        });
        next
    }

    #[inline(always)]
    fn deinterleave(self, low: __m512d, high: __m512d) -> [__m512d; 2] {
        let even = pick(self, low, high, [0, 2, 4, 6, 8, 10, 12, 14]);
        [even, pick(self, low, high, [1, 3, 5, 7, 9, 11, 13, 15])]
    }

    #[inline(always)]
    fn interleave(self, even: __m512d, odd: __m512d) -> [__m512d; 2] {
        let low = pick(self, even, odd, [0, 8, 1, 9, 2, 10, 3, 11]);
        [low, pick(self, even, odd, [4, 12, 5, 13, 6, 14, 7, 15])]
    }
}
