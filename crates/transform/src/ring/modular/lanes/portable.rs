//! Four lanes in plain Rust, for the compiler to vectorise as it can.

use std::array::from_fn;

use super::Lanes;

type Vector = [u32; 4];

/// Any CPU.
#[derive(Clone, Copy)]
pub(crate) struct Portable;

#[inline(always)]
fn by_lane(a: Vector, b: Vector, op: impl Fn(u32, u32) -> u32) -> Vector {
    [op(a[0], b[0]), op(a[1], b[1]), op(a[2], b[2]), op(a[3], b[3])]
}

#[inline(always)]
fn to_pairs(a: Vector) -> [u64; 2] {
    [u64::from(a[0]) | u64::from(a[1]) << 32, u64::from(a[2]) | u64::from(a[3]) << 32]
}

#[inline(always)]
fn from_pairs(first: u64, second: u64) -> Vector {
    [first as u32, (first >> 32) as u32, second as u32, (second >> 32) as u32]
}

#[inline(always)]
fn by_pair(a: Vector, b: Vector, op: impl Fn(u64, u64) -> u64) -> Vector {
    let (a, b) = (to_pairs(a), to_pairs(b));
    from_pairs(op(a[0], b[0]), op(a[1], b[1]))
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
    fn vectorize<T>(self, work: impl FnOnce() -> T) -> T {
        work()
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
    fn store_integers(self, integers: &mut [u64], a: Vector) {
        integers[..4].copy_from_slice(&a.map(u64::from));
    }

    #[inline(always)]
    fn load_pairs(self, integers: &[u64]) -> Vector {
        from_pairs(integers[0], integers[1])
    }

    #[inline(always)]
    fn store_pairs(self, integers: &mut [u64], a: Vector) {
        integers[..2].copy_from_slice(&to_pairs(a));
    }

    #[inline(always)]
    fn prefetch(self, _: *const u8) {}

    #[inline(always)]
    fn mul_high(self, a: Vector, b: Vector, _: Vector) -> Vector {
        by_lane(a, b, |a, b| ((u64::from(a) * u64::from(b)) >> 32) as u32)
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
