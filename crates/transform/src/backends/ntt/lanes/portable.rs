//! Four lanes in plain Rust, for the compiler to vectorise as it can.

use std::array::from_fn;

use super::Lanes;

type Vector = [u32; 4];

/// Any CPU.
#[derive(Clone, Copy)]
pub(in super::super) struct Portable;

#[inline(always)]
fn by_lane(a: Vector, b: Vector, op: impl Fn(u32, u32) -> u32) -> Vector {
    [op(a[0], b[0]), op(a[1], b[1]), op(a[2], b[2]), op(a[3], b[3])]
}

#[inline(always)]
fn by_pair(a: Vector, b: Vector, op: impl Fn(u64, u64) -> u64) -> Vector {
    let pair = |v: Vector, lane: usize| u64::from(v[lane]) | u64::from(v[lane + 1]) << 32;
    let (first, second) = (op(pair(a, 0), pair(b, 0)), op(pair(a, 2), pair(b, 2)));
    [first as u32, (first >> 32) as u32, second as u32, (second >> 32) as u32]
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
    const WIDTH: usize = 4;
    const TILE: usize = 2;
    const FUSED: bool = cfg!(any(target_arch = "aarch64", target_feature = "fma"));

    type Vector = Vector;
    type Words = Vector;

    binary! {
        add = by_lane(u32::wrapping_add);
        sub = by_lane(u32::wrapping_sub);
        xor = by_lane(|a, b| a ^ b);
        min = by_lane(u32::min);
        mul_low = by_lane(u32::wrapping_mul);
        mul_even = by_pair(|a, b| u64::from(a as u32) * u64::from(b as u32));
        mul_even_signed = by_pair(|a, b| (i64::from(a as i32) * i64::from(b as i32)) as u64);
        add_pairs = by_pair(u64::wrapping_add);
        sub_pairs = by_pair(u64::wrapping_sub);
    }

    #[inline(never)]
    fn vectorize(self, work: impl FnOnce()) {
        work();
    }

    #[inline(always)]
    fn load(self, words: &Vector) -> Vector {
        *words
    }

    #[inline(always)]
    fn store(self, words: &mut Vector, a: Vector) {
        *words = a;
    }

    #[inline(always)]
    fn splat(self, word: u32) -> Vector {
        [word; 4]
    }

    #[inline(always)]
    fn load_halves(self, integers: &[u64]) -> [Vector; 2] {
        [from_fn(|lane| integers[lane] as u32), from_fn(|lane| (integers[lane] >> 32) as u32)]
    }

    #[inline(always)]
    fn low_words(self, a: Vector) -> Vector {
        [a[0], 0, a[2], 0]
    }

    #[inline(always)]
    fn high_words(self, even: Vector, odd: Vector) -> Vector {
        [even[1], odd[1], even[3], odd[3]]
    }

    #[inline(always)]
    fn odd(self, a: Vector) -> Vector {
        [a[1], 0, a[3], 0]
    }

    #[inline(always)]
    fn transpose(self, rows: &mut [Vector]) {
        let columns: [Vector; 4] = from_fn(|column| from_fn(|row| rows[row][column]));
        rows[..4].copy_from_slice(&columns);
    }
}
