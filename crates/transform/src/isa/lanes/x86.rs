//! AVX2 and AVX-512.

use std::arch::asm;
use std::arch::x86_64::{__m256i, __m512i};

use pulp::cast;

use super::Lanes;
use crate::isa::tokens::{Avx2, Avx512};

/// The mask of the even lanes, which the compiler cannot see. It would turn a masked shuffle by a
/// constant into a general permutation, which is slower.
#[inline(always)]
fn hidden_even_lanes() -> u16 {
    let mut mask = 0x5555;
    // SAFETY: the assembly is only a comment.
    unsafe { asm!("/* {:x} */", inout(reg) mask, options(pure, nomem, nostack, preserves_flags)) };
    mask
}

/// Methods that are one instruction.
macro_rules! instructions {
    ($set:ident: $($name:ident = $instruction:ident),*) => {$(
        #[inline(always)]
        fn $name(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
            self.cpu.$set.$instruction(a, b)
        }
    )*};
}

/// The methods that read the same at either width.
macro_rules! memory_methods {
    ($set:ident.$widen:ident) => {
        #[inline(always)]
        fn load(self, words: &Self::Words) -> Self::Vector {
            cast(*words)
        }

        #[inline(always)]
        fn words(self, a: Self::Vector) -> Self::Words {
            cast(a)
        }

        #[inline(always)]
        fn load_pairs(self, integers: &[u64]) -> Self::Vector {
            self.load_from(bytemuck::cast_slice(&integers[..Self::WIDTH / 2]))
        }

        #[inline(always)]
        fn store_pairs(self, integers: &mut [u64], a: Self::Vector) {
            let pairs: [u64; Self::WIDTH / 2] = cast(a);
            integers[..Self::WIDTH / 2].copy_from_slice(&pairs);
        }

        #[inline(always)]
        fn store_integers(self, integers: &mut [u64], a: Self::Vector) {
            let [low, high] = cast::<_, [_; 2]>(a);
            self.store_pairs(integers, self.cpu.$set.$widen(low));
            self.store_pairs(&mut integers[Self::WIDTH / 2..], self.cpu.$set.$widen(high));
        }
    };
}

/// Replaces every two rows `$distance` apart by the results of two shuffles of them.
macro_rules! shuffle_rows {
    ($rows:ident, $distance:literal, |$a:ident, $b:ident| $first:expr, $second:expr) => {
        for index in 0..Self::WIDTH / 2 {
            let row = index + index / $distance * $distance;
            let ($a, $b) = ($rows[row], $rows[row + $distance]);
            ($rows[row], $rows[row + $distance]) = ($first, $second);
        }
    };
}

impl Lanes for Avx2 {
    const WIDTH: usize = 8;
    const TILE: usize = 4;

    type Vector = __m256i;
    type Words = [u32; 8];

    memory_methods!(avx2._mm256_cvtepu32_epi64);

    instructions!(avx2:
        add = _mm256_add_epi32, sub = _mm256_sub_epi32,
        min = _mm256_min_epu32, mul_low = _mm256_mullo_epi32,
        xor = _mm256_xor_si256,
        mul_even = _mm256_mul_epu32, mul_even_signed = _mm256_mul_epi32,
        add_pairs = _mm256_add_epi64, sub_pairs = _mm256_sub_epi64
    );

    #[inline(always)]
    fn splat(self, word: u32) -> __m256i {
        self.cpu.avx._mm256_set1_epi32(word as i32)
    }

    #[inline(always)]
    fn load_halves(self, integers: &[u64]) -> [__m256i; 2] {
        let halves = integers[..8].as_chunks::<4>().0;
        let (a, b) = (cast(halves[0]), cast(halves[1]));
        let low = cast(self.cpu.avx._mm256_shuffle_ps::<0x88>(a, b));
        let high = cast(self.cpu.avx._mm256_shuffle_ps::<0xdd>(a, b));
        let avx2 = self.cpu.avx2;
        [avx2._mm256_permute4x64_epi64::<0xd8>(low), avx2._mm256_permute4x64_epi64::<0xd8>(high)]
    }

    #[inline(always)]
    fn low_words(self, a: __m256i) -> __m256i {
        self.cpu.avx2._mm256_blend_epi32::<0xaa>(a, self.splat(0))
    }

    #[inline(always)]
    fn high_words(self, even: __m256i, odd: __m256i) -> __m256i {
        self.cpu.avx2._mm256_blend_epi32::<0xaa>(self.odd(even), odd)
    }

    #[inline(always)]
    fn odd(self, a: __m256i) -> __m256i {
        self.cpu.avx2._mm256_shuffle_epi32::<0xf5>(a)
    }

    #[inline(always)]
    fn transpose(self, rows: &mut [__m256i]) {
        let avx2 = self.cpu.avx2;
        shuffle_rows!(rows, 2, |a, b| avx2._mm256_unpacklo_epi32(a, b), {
            avx2._mm256_unpackhi_epi32(a, b)
        });
        shuffle_rows!(rows, 1, |a, b| avx2._mm256_unpacklo_epi32(a, b), {
            avx2._mm256_unpackhi_epi32(a, b)
        });
        shuffle_rows!(rows, 4, |a, b| avx2._mm256_permute2x128_si256::<0x20>(a, b), {
            avx2._mm256_permute2x128_si256::<0x31>(a, b)
        });
    }
}

impl Lanes for Avx512 {
    const WIDTH: usize = 16;
    const TILE: usize = 8;

    type Vector = __m512i;
    type Words = [u32; 16];

    memory_methods!(avx512f._mm512_cvtepu32_epi64);

    instructions!(avx512f:
        add = _mm512_add_epi32, sub = _mm512_sub_epi32,
        min = _mm512_min_epu32, mul_low = _mm512_mullo_epi32,
        xor = _mm512_xor_si512,
        mul_even = _mm512_mul_epu32, mul_even_signed = _mm512_mul_epi32,
        add_pairs = _mm512_add_epi64, sub_pairs = _mm512_sub_epi64
    );

    #[inline(always)]
    fn splat(self, word: u32) -> __m512i {
        self.cpu.avx512f._mm512_set1_epi32(word as i32)
    }

    #[inline(always)]
    fn load_halves(self, integers: &[u64]) -> [__m512i; 2] {
        let halves = integers[..16].as_chunks::<8>().0;
        let (a, b) = (cast(halves[0]), cast(halves[1]));
        let low = cast([0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30_u32]);
        let high = self.add(low, self.splat(1));
        let avx512 = self.cpu.avx512f;
        [avx512._mm512_permutex2var_epi32(a, low, b), avx512._mm512_permutex2var_epi32(a, high, b)]
    }

    #[inline(always)]
    fn low_words(self, a: __m512i) -> __m512i {
        self.cpu.avx512f._mm512_mask_blend_epi32(0xaaaa, a, self.splat(0))
    }

    #[inline(always)]
    fn high_words(self, even: __m512i, odd: __m512i) -> __m512i {
        self.cpu.avx512f._mm512_mask_shuffle_epi32::<0xf5>(odd, hidden_even_lanes(), even)
    }

    #[inline(always)]
    fn odd(self, a: __m512i) -> __m512i {
        self.cpu.avx512f._mm512_shuffle_epi32::<0xf5>(a)
    }

    #[inline(always)]
    fn transpose(self, rows: &mut [__m512i]) {
        let avx512 = self.cpu.avx512f;
        shuffle_rows!(rows, 2, |a, b| avx512._mm512_unpacklo_epi32(a, b), {
            avx512._mm512_unpackhi_epi32(a, b)
        });
        shuffle_rows!(rows, 1, |a, b| avx512._mm512_unpacklo_epi32(a, b), {
            avx512._mm512_unpackhi_epi32(a, b)
        });
        shuffle_rows!(rows, 4, |a, b| avx512._mm512_shuffle_i32x4::<0x88>(a, b), {
            avx512._mm512_shuffle_i32x4::<0xdd>(a, b)
        });
        shuffle_rows!(rows, 8, |a, b| avx512._mm512_shuffle_i32x4::<0x88>(a, b), {
            avx512._mm512_shuffle_i32x4::<0xdd>(a, b)
        });
    }
}
