//! AVX-512 with its products of 52-bit integers, which some CPUs of that level have.

use std::arch::x86_64::{__m512d, __m512i, _MM_FROUND_NO_EXC, _MM_FROUND_TO_NEAREST_INT};

use bytemuck::cast;

use super::Instructions;
use crate::isa::doubles::Doubles;
use crate::isa::tokens::{Avx512, Isa};

pulp::simd_type! {
    struct Features {
        ifma: "avx512ifma",
        bw: "avx512bw",
        dq: "avx512dq",
        vl: "avx512vl",
        bmi2: "bmi2",
    }
}

/// AVX-512 with IFMA.
#[derive(Clone, Copy)]
pub(crate) struct Avx512Ifma {
    base: Avx512,
    features: Features,
}

impl Isa for Avx512Ifma {
    #[inline(always)]
    fn new() -> Option<Self> {
        Some(Self { base: Avx512::new()?, features: Features::try_new()? })
    }

    #[inline(always)]
    fn vectorize<T>(self, work: impl FnOnce() -> T) -> T {
        self.features.vectorize(work)
    }

    #[inline(always)]
    fn prefetch<T>(self, address: *const T) {
        self.base.prefetch(address);
    }
}

/// Methods that are one instruction.
macro_rules! instructions {
    ($($name:ident($($operand:ident),*) = $($set:ident).+::$instruction:ident $(<$count:literal>)?;)*) => {$(
        #[inline(always)]
        fn $name(self $(, $operand: __m512i)*) -> __m512i {
            self$(.$set)+.$instruction$(::<$count>)?($($operand),*)
        }
    )*};
}

impl Instructions for Avx512Ifma {
    type Register = __m512i;

    instructions! {
        add(a, b) = base.cpu.avx512f::_mm512_add_epi64;
        sub(a, b) = base.cpu.avx512f::_mm512_sub_epi64;
        bitand(a, b) = base.cpu.avx512f::_mm512_and_si512;
        bitxor(a, b) = base.cpu.avx512f::_mm512_xor_si512;
        min(a, b) = base.cpu.avx512f::_mm512_min_epu64;
        wrapping_mul(a, b) = features.dq::_mm512_mullo_epi64;
        add_low(sum, a, b) = features.ifma::_mm512_madd52lo_epu64;
        add_high(sum, a, b) = features.ifma::_mm512_madd52hi_epu64;
        top(a) = base.cpu.avx512f::_mm512_srli_epi64<52>;
        signed_top(a) = base.cpu.avx512f::_mm512_srai_epi64<52>;
        raise(a) = base.cpu.avx512f::_mm512_slli_epi64<12>;
        shift_down(a, bits) = base.cpu.avx512f::_mm512_srlv_epi64;
    }

    #[inline(always)]
    fn look_up(self, a: __m512i, [low, high]: [__m512i; 2]) -> __m512i {
        self.base.cpu.avx512f._mm512_permutex2var_epi64(low, a, high)
    }

    #[inline(always)]
    fn if_below(self, [a, bound]: [__m512i; 2], [then, otherwise]: [__m512i; 2]) -> __m512i {
        let avx = self.base.cpu.avx512f;
        avx._mm512_mask_blend_epi64(avx._mm512_cmplt_epu64_mask(a, bound), otherwise, then)
    }

    #[inline(always)]
    fn mul_add(self, a: __m512i, factor: f64, term: f64) -> __m512i {
        const NEAREST: i32 = _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC;
        let (avx, a) = (self.base.cpu.avx512f, self.features.dq._mm512_cvtepi64_pd(a));
        let (factor, term) = (avx._mm512_set1_pd(factor), avx._mm512_set1_pd(term));
        cast(avx._mm512_fmadd_round_pd::<NEAREST>(a, factor, term))
    }

    #[inline(always)]
    fn transpose_square(self, rows: [__m512i; 8]) -> [__m512i; 8] {
        cast(self.base.transpose(cast::<_, [__m512d; 8]>(rows)))
    }
}
