//! Two lanes in plain Rust. More would not fit the scalar registers.

use super::Lanes;
use crate::isa::tokens::Portable;

type Vector = [u32; 2];

#[inline(always)]
fn by_lane(a: Vector, b: Vector, op: impl Fn(u32, u32) -> u32) -> Vector {
    [op(a[0], b[0]), op(a[1], b[1])]
}

#[inline(always)]
fn to_pair([low, high]: Vector) -> u64 {
    u64::from(low) | u64::from(high) << 32
}

#[inline(always)]
fn from_pair(pair: u64) -> Vector {
    [pair as u32, (pair >> 32) as u32]
}

#[inline(always)]
fn by_pair(a: Vector, b: Vector, op: impl Fn(u64, u64) -> u64) -> Vector {
    from_pair(op(to_pair(a), to_pair(b)))
}

macro_rules! binary {
    ($($name:ident = $apply:ident($op:expr);)*) => {$(
        #[inline(always)]
        fn $name(self, a: Vector, b: Vector) -> Vector {
            $apply(a, b, $op)
        }
    )*};
}

impl Lanes for Portable {
    const WIDTH: usize = 2;
    const TILE: usize = 2;

    type Vector = Vector;
    type Words = Vector;

    binary! {
        add = by_lane(u32::wrapping_add);
        sub = by_lane(u32::wrapping_sub);
        min = by_lane(u32::min);
        mul_low = by_lane(u32::wrapping_mul);
        xor = by_lane(|a, b| a ^ b);
        mul_even = by_pair(|a, b| u64::from(a as u32) * u64::from(b as u32));
        mul_even_signed = by_pair(|a, b| (i64::from(a as i32) * i64::from(b as i32)) as u64);
        add_pairs = by_pair(u64::wrapping_add);
        sub_pairs = by_pair(u64::wrapping_sub);
    }

    #[inline(always)]
    fn load(self, words: &Vector) -> Vector {
        *words
    }

    #[inline(always)]
    fn words(self, a: Vector) -> Vector {
        a
    }

    #[inline(always)]
    fn splat(self, word: u32) -> Vector {
        [word; 2]
    }

    #[inline(always)]
    fn load_halves(self, integers: &[u64]) -> [Vector; 2] {
        let (first, second) = (from_pair(integers[0]), from_pair(integers[1]));
        [[first[0], second[0]], [first[1], second[1]]]
    }

    #[inline(always)]
    fn store_integers(self, integers: &mut [u64], a: Vector) {
        integers[..2].copy_from_slice(&a.map(u64::from));
    }

    #[inline(always)]
    fn load_pairs(self, integers: &[u64]) -> Vector {
        from_pair(integers[0])
    }

    #[inline(always)]
    fn store_pairs(self, integers: &mut [u64], a: Vector) {
        integers[0] = to_pair(a);
    }

    #[inline(always)]
    fn low_words(self, a: Vector) -> Vector {
        [a[0], 0]
    }

    #[inline(always)]
    fn high_words(self, even: Vector, odd: Vector) -> Vector {
        [even[1], odd[1]]
    }

    #[inline(always)]
    fn odd(self, a: Vector) -> Vector {
        [a[1], 0]
    }

    #[inline(always)]
    fn transpose(self, rows: &mut [Vector]) {
        (rows[0][1], rows[1][0]) = (rows[1][0], rows[0][1]);
    }
}
