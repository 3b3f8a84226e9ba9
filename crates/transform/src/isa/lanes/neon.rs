//! NEON.

use std::arch::aarch64::uint32x4_t;

use bytemuck::cast;

use super::Lanes;
use crate::isa::tokens::Neon;

type Vector = uint32x4_t;

/// An instruction, on whatever type of lanes it takes.
macro_rules! neon {
    ($isa:ident.$instruction:ident($($argument:expr),*)) => {
        cast::<_, Vector>($isa.cpu.neon.$instruction($(cast($argument)),*))
    };
}

/// Methods that are one instruction.
macro_rules! instructions {
    ($($name:ident = $instruction:ident),*) => {$(
        #[inline(always)]
        fn $name(self, a: Vector, b: Vector) -> Vector {
            neon!(self.$instruction(a, b))
        }
    )*};
}

impl Neon {
    #[inline(always)]
    fn first_half(self, a: Vector) -> std::arch::aarch64::uint32x2_t {
        self.cpu.neon.vget_low_u32(a)
    }

    #[inline(always)]
    fn even_lanes(self, a: Vector) -> std::arch::aarch64::uint32x2_t {
        self.cpu.neon.vmovn_u64(cast(a))
    }
}

impl Lanes for Neon {
    const WIDTH: usize = 4;
    const TILE: usize = 8;

    type Vector = Vector;
    type Words = [u32; 4];

    instructions!(
        add = vaddq_u32,
        sub = vsubq_u32,
        min = vminq_u32,
        mul_low = vmulq_u32,
        xor = veorq_u32,
        add_pairs = vaddq_u64,
        sub_pairs = vsubq_u64,
        high_words = vtrn2q_u32
    );

    #[inline(always)]
    fn load(self, words: &[u32; 4]) -> Vector {
        cast(*words)
    }

    #[inline(always)]
    fn words(self, a: Vector) -> [u32; 4] {
        cast(a)
    }

    #[inline(always)]
    fn splat(self, word: u32) -> Vector {
        cast([word; 4])
    }

    #[inline(always)]
    fn load_halves(self, integers: &[u64]) -> [Vector; 2] {
        let (a, b) = (self.load_pairs(integers), self.load_pairs(&integers[2..]));
        [neon!(self.vuzp1q_u32(a, b)), neon!(self.vuzp2q_u32(a, b))]
    }

    #[inline(always)]
    fn store_integers(self, integers: &mut [u64], a: Vector) {
        self.store_pairs(integers, neon!(self.vzip1q_u32(a, self.splat(0))));
        self.store_pairs(&mut integers[2..], neon!(self.vzip2q_u32(a, self.splat(0))));
    }

    #[inline(always)]
    fn load_pairs(self, integers: &[u64]) -> Vector {
        self.load_from(bytemuck::cast_slice(integers))
    }

    #[inline(always)]
    fn store_pairs(self, integers: &mut [u64], a: Vector) {
        integers[..2].copy_from_slice(&cast::<_, [u64; 2]>(a));
    }

    #[inline(always)]
    fn mul_even(self, a: Vector, b: Vector) -> Vector {
        neon!(self.vmull_u32(self.even_lanes(a), self.even_lanes(b)))
    }

    #[inline(always)]
    fn mul_even_signed(self, a: Vector, b: Vector) -> Vector {
        neon!(self.vmull_s32(self.even_lanes(a), self.even_lanes(b)))
    }

    #[inline(always)]
    fn low_words(self, a: Vector) -> Vector {
        neon!(self.vandq_u32(a, [u32::MAX, 0, u32::MAX, 0]))
    }

    #[inline(always)]
    fn odd(self, a: Vector) -> Vector {
        self.high_words(a, a)
    }

    #[inline(always)]
    fn mul_high(self, a: Vector, b: Vector, _: Vector) -> Vector {
        let first = neon!(self.vmull_u32(self.first_half(a), self.first_half(b)));
        neon!(self.vuzp2q_u32(first, neon!(self.vmull_high_u32(a, b))))
    }

    // NEON widens the halves of a vector, so the sums are of the first two lanes and of the last two.
    #[inline(always)]
    fn add_products(self, [first, last]: [Vector; 2], a: Vector, b: Vector) -> [Vector; 2] {
        [
            neon!(self.vmlal_s32(first, self.first_half(a), self.first_half(b))),
            neon!(self.vmlal_high_s32(last, a, b)),
        ]
    }

    #[inline(always)]
    fn add_multiple(self, sums: [Vector; 2], weight: Vector, window: &[u32]) -> [Vector; 2] {
        self.add_products(sums, weight, self.load_from(window))
    }

    #[inline(always)]
    fn fold_sums(self, [first, last]: [Vector; 2], radix: Vector) -> [Vector; 2] {
        let high = neon!(self.vuzp2q_u32(first, last));
        self.add_products([self.low_words(first), self.low_words(last)], high, radix)
    }

    #[inline(always)]
    fn reduce_sums(self, [first, last]: [Vector; 2], p: Vector, inverse: Vector) -> Vector {
        let quotient = self.mul_low(neon!(self.vuzp1q_u32(first, last)), inverse);
        let [first, last] = self.add_products([first, last], quotient, self.sub(self.splat(0), p));
        neon!(self.vuzp2q_u32(first, last))
    }

    #[inline(always)]
    fn split_sums(self, [first, last]: [Vector; 2], p: Vector, inverse: Vector) -> [Vector; 2] {
        let quotient = self.mul_low(neon!(self.vuzp1q_u32(first, last)), inverse);
        [neon!(self.vuzp2q_u32(first, last)), self.mul_high(quotient, p, p)]
    }

    #[inline(always)]
    fn transpose(self, rows: &mut [Vector]) {
        for (i, j) in [(0, 1), (2, 3)] {
            let (a, b) = (rows[i], rows[j]);
            (rows[i], rows[j]) = (neon!(self.vtrn1q_u32(a, b)), neon!(self.vtrn2q_u32(a, b)));
        }
        for (i, j) in [(0, 2), (1, 3)] {
            let (a, b) = (rows[i], rows[j]);
            (rows[i], rows[j]) = (neon!(self.vtrn1q_u64(a, b)), neon!(self.vtrn2q_u64(a, b)));
        }
    }
}
