//! AVX-512's sixteen lanes in plain Rust, for tests.

use std::array::from_fn;

use super::Lanes;
use crate::isa::tokens::Twin;

type Vector = [u32; 16];

fn pair(a: &Vector, index: usize) -> u64 {
    u64::from(a[2 * index]) | u64::from(a[2 * index + 1]) << 32
}

fn by_lane(a: Vector, b: Vector, op: impl Fn(u32, u32) -> u32) -> Vector {
    from_fn(|lane| op(a[lane], b[lane]))
}

fn by_pair(a: Vector, b: Vector, op: impl Fn(u64, u64) -> u64) -> Vector {
    Twin.load_pairs(&from_fn::<_, 8, _>(|index| op(pair(&a, index), pair(&b, index))))
}

/// Out of line, or the kernels would take minutes to compile.
macro_rules! binary {
    ($($name:ident = $apply:ident($op:expr);)*) => {$(
        #[inline(never)]
        fn $name(self, a: Vector, b: Vector) -> Vector {
            $apply(a, b, $op)
        }
    )*};
}

impl Lanes for Twin {
    const WIDTH: usize = 16;
    const TILE: usize = 8;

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
        high_words = by_pair(|even, odd| even >> 32 | odd >> 32 << 32);
    }

    fn load(self, words: &Vector) -> Vector {
        *words
    }

    fn words(self, a: Vector) -> Vector {
        a
    }

    fn splat(self, word: u32) -> Vector {
        [word; 16]
    }

    #[inline(never)]
    fn load_halves(self, integers: &[u64]) -> [Vector; 2] {
        [0, 32].map(|shift| from_fn(|lane| (integers[lane] >> shift) as u32))
    }

    #[inline(never)]
    fn store_integers(self, integers: &mut [u64], a: Vector) {
        integers[..16].copy_from_slice(&a.map(u64::from));
    }

    #[inline]
    fn load_pairs(self, integers: &[u64]) -> Vector {
        from_fn(|lane| (integers[lane / 2] >> (32 * (lane % 2))) as u32)
    }

    fn store_pairs(self, integers: &mut [u64], a: Vector) {
        integers[..8].copy_from_slice(&from_fn::<_, 8, _>(|index| pair(&a, index)));
    }

    #[inline(never)]
    fn low_words(self, a: Vector) -> Vector {
        from_fn(|lane| if lane % 2 == 0 { a[lane] } else { 0 })
    }

    fn odd(self, a: Vector) -> Vector {
        self.high_words(a, a)
    }

    #[inline(never)]
    fn transpose(self, rows: &mut [Vector]) {
        let columns: [Vector; 16] = from_fn(|row| from_fn(|lane| rows[lane][row]));
        rows[..16].copy_from_slice(&columns);
    }
}
