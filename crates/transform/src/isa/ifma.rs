//! AVX-512 with its products of 52-bit integers, which some CPUs of that level have.

use std::arch::x86_64::{__m512d, __m512i, _MM_FROUND_NO_EXC, _MM_FROUND_TO_NEAREST_INT};
use std::ops::{Add, BitAnd, BitXor, Sub};

use bytemuck::cast;

use super::doubles::Doubles;
use super::tokens::{Avx512, Isa};
use super::unroll::unrolled;

pulp::simd_type! {
    struct Features {
        ifma: "avx512ifma",
        bw: "avx512bw",
        dq: "avx512dq",
        vl: "avx512vl",
        bmi2: "bmi2",
    }
}

/// The low 52 bits, which are all that a product reads.
pub(crate) const LOW_BITS: u64 = (1 << 52) - 1;

/// One register of 64-bit lanes, in memory.
pub(crate) type Line = [u64; 8];

/// AVX-512 with IFMA.
#[derive(Clone, Copy)]
pub(crate) struct Ifma {
    base: Avx512,
    features: Features,
}

impl Isa for Ifma {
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

impl Ifma {
    #[inline(always)]
    pub fn splat<const K: usize>(self, word: u64) -> Wide<K> {
        self.load([[word; 8]; K])
    }

    #[inline(always)]
    pub fn load<const K: usize>(self, lines: [Line; K]) -> Wide<K> {
        let mut registers = [cast([0_u64; 8]); K];
        unrolled!(k in 0..K => registers[k] = cast(lines[k]));
        Wide { isa: self, registers }
    }

    /// Transposes the square in each register of the first 8 rows.
    #[inline(always)]
    pub fn transpose(self, rows: &mut [Wide]) {
        unrolled!(k in 0..2 => {
            let mut square = [self.base.splat(0.0); 8];
            unrolled!(j in 0..8 => square[j] = cast(rows[j].registers[k]));
            let square = self.base.transpose(square);
            unrolled!(j in 0..8 => rows[j].registers[k] = cast(square[j]));
        });
    }
}

/// `K` registers of wrapping 64-bit lanes, worked on in step so that they hide each other's latency.
#[derive(Clone, Copy)]
pub(crate) struct Wide<const K: usize = 2> {
    isa: Ifma,
    registers: [__m512i; K],
}

/// `$value` of each register of the operands, the first of which is `$first`.
macro_rules! each {
    ($first:ident $(as $own:ident)? $(, $other:ident)* => $value:expr) => {{
        let mut result = $first;
        unrolled!(k in 0..K => {
            $(let $own = $first.registers[k];)?
            $(let $other = $other.registers[k];)*
            result.registers[k] = $value;
        });
        result
    }};
}

/// Methods that are one instruction.
macro_rules! instructions {
    ($($(#[$doc:meta])* $vis:vis fn $name:ident($($other:ident),*) = $($set:ident).+::$instruction:ident $(<$count:literal>)?;)*) => {$(
        $(#[$doc])*
        #[inline(always)]
        $vis fn $name(self $(, $other: Self)*) -> Self {
            each!(self as own $(, $other)* => self.isa$(.$set)+.$instruction$(::<$count>)?(own $(, $other)*))
        }
    )*};
}

impl<const K: usize> Wide<K> {
    instructions! {
        /// Adds the low 52 bits of the product of the low 52 bits of `a` and `b`.
        pub fn add_low(a, b) = features.ifma::_mm512_madd52lo_epu64;
        /// Adds the other 52 bits of that product.
        pub fn add_high(a, b) = features.ifma::_mm512_madd52hi_epu64;
        pub fn wrapping_mul(a) = features.dq::_mm512_mullo_epi64;
        /// The unsigned minimum.
        pub fn min(a) = base.cpu.avx512f::_mm512_min_epu64;
        /// What lies above the low 52 bits.
        pub fn top() = base.cpu.avx512f::_mm512_srli_epi64<52>;
        /// The same of a signed integer.
        pub fn signed_top() = base.cpu.avx512f::_mm512_srai_epi64<52>;
        /// Shifts right by `bits`.
        pub fn shift_down(bits) = base.cpu.avx512f::_mm512_srlv_epi64;
        /// The low 52 bits, moved to the top.
        pub fn raise() = base.cpu.avx512f::_mm512_slli_epi64<12>;
    }

    #[inline(always)]
    pub fn lines(self) -> [Line; K] {
        let mut lines = [[0; 8]; K];
        unrolled!(k in 0..K => lines[k] = cast(self.registers[k]));
        lines
    }

    /// The entry of `table` that the low four bits of each lane name.
    #[inline(always)]
    pub fn look_up(self, table: Wide<2>) -> Self {
        let ([low, high], avx) = (table.registers, self.isa.base.cpu.avx512f);
        each!(self as own => avx._mm512_permutex2var_epi64(low, own, high))
    }

    /// `then` where this is below `bound`, unsigned, and `otherwise` elsewhere.
    #[inline(always)]
    pub fn if_below(self, bound: Self, then: Self, otherwise: Self) -> Self {
        let avx = self.isa.base.cpu.avx512f;
        each!(self as own, bound, then, otherwise => {
            avx._mm512_mask_blend_epi64(avx._mm512_cmplt_epu64_mask(own, bound), otherwise, then)
        })
    }

    /// In the low 52 bits, 2^51 plus the signed lane times `factor`, rounded. It must be below 2^51.
    #[inline(always)]
    pub fn scaled(self, factor: f64) -> Self {
        // Whatever the thread's rounding mode is.
        const NEAREST: i32 = _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC;
        let (base, dq) = (self.isa.base, self.isa.features.dq);
        let (factor, rounder) = (base.splat(factor), base.splat((3_u64 << 51) as f64));
        each!(self as own => {
            let lanes = dq._mm512_cvtepi64_pd(own);
            cast::<__m512d, _>(base.cpu.avx512f._mm512_fmadd_round_pd::<NEAREST>(lanes, factor, rounder))
        })
    }
}

macro_rules! operators {
    ($($operator:ident::$name:ident = $instruction:ident),*) => {$(
        impl<const K: usize> $operator for Wide<K> {
            type Output = Self;

            instructions!(fn $name(a) = base.cpu.avx512f::$instruction;);
        }
    )*};
}

operators!(
    Add::add = _mm512_add_epi64,
    Sub::sub = _mm512_sub_epi64,
    BitAnd::bitand = _mm512_and_si512,
    BitXor::bitxor = _mm512_xor_si512
);
