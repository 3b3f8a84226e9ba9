//! The operations on 64-bit lanes, with products of 52-bit integers, that wide primes need.

#[cfg(test)]
mod twin;
#[cfg(target_arch = "x86_64")]
mod x86;

use std::ops::{Add, BitAnd, BitXor, Sub};

use bytemuck::{Pod, cast};

#[cfg(target_arch = "x86_64")]
pub(crate) use self::x86::Avx512Ifma;
use super::tokens::Isa;
use super::unroll::unrolled;

/// The low 52 bits, which are all that a product reads.
pub(crate) const LOW_BITS: u64 = (1 << 52) - 1;

/// One register of 64-bit lanes, in memory.
pub(crate) type Line = [u64; 8];

/// The instructions on one register. [`Wide`] says what each does.
pub(crate) trait Instructions: Isa {
    type Register: Pod;

    fn add(self, a: Self::Register, b: Self::Register) -> Self::Register;
    fn sub(self, a: Self::Register, b: Self::Register) -> Self::Register;
    fn bitand(self, a: Self::Register, b: Self::Register) -> Self::Register;
    fn bitxor(self, a: Self::Register, b: Self::Register) -> Self::Register;
    fn min(self, a: Self::Register, b: Self::Register) -> Self::Register;
    fn wrapping_mul(self, a: Self::Register, b: Self::Register) -> Self::Register;
    fn add_low(self, sum: Self::Register, a: Self::Register, b: Self::Register) -> Self::Register;
    fn add_high(self, sum: Self::Register, a: Self::Register, b: Self::Register) -> Self::Register;
    fn top(self, a: Self::Register) -> Self::Register;
    fn signed_top(self, a: Self::Register) -> Self::Register;
    fn raise(self, a: Self::Register) -> Self::Register;
    fn shift_down(self, a: Self::Register, bits: Self::Register) -> Self::Register;
    fn look_up(self, a: Self::Register, table: [Self::Register; 2]) -> Self::Register;
    fn if_below(
        self,
        compared: [Self::Register; 2],
        choices: [Self::Register; 2],
    ) -> Self::Register;
    /// The bits of each signed lane times `factor` plus `term`, rounded to nearest in any mode.
    fn mul_add(self, a: Self::Register, factor: f64, term: f64) -> Self::Register;
    fn transpose_square(self, rows: [Self::Register; 8]) -> [Self::Register; 8];
}

/// An instruction set for wide primes.
pub(crate) trait Ifma: Instructions {
    #[inline(always)]
    fn splat<const K: usize>(self, word: u64) -> Wide<Self, K> {
        self.load([[word; 8]; K])
    }

    #[inline(always)]
    fn load<const K: usize>(self, lines: [Line; K]) -> Wide<Self, K> {
        let mut registers = [cast([0_u64; 8]); K];
        unrolled!(k in 0..K => registers[k] = cast(lines[k]));
        Wide { isa: self, registers }
    }

    /// Transposes the square in each register of the first 8 rows.
    #[inline(always)]
    fn transpose(self, rows: &mut [Wide<Self>]) {
        unrolled!(k in 0..2 => {
            let mut square = [rows[0].registers[k]; 8];
            unrolled!(j in 1..8 => square[j] = rows[j].registers[k]);
            let square = self.transpose_square(square);
            unrolled!(j in 0..8 => rows[j].registers[k] = square[j]);
        });
    }
}

impl<I: Instructions> Ifma for I {}

/// `K` registers of wrapping 64-bit lanes, worked on in step so that they hide each other's latency.
#[derive(Clone, Copy)]
pub(crate) struct Wide<I: Instructions, const K: usize = 2> {
    isa: I,
    registers: [I::Register; K],
}

/// `$value` of each register of the operands, the first of which is `$first`.
macro_rules! each {
    ($first:ident as $own:ident $(, $other:ident)* => $value:expr) => {{
        let mut result = $first;
        unrolled!(k in 0..K => {
            let $own = $first.registers[k];
            $(let $other = $other.registers[k];)*
            result.registers[k] = $value;
        });
        result
    }};
}

/// Methods that are the instruction of the same name.
macro_rules! instructions {
    ($($(#[$doc:meta])* $vis:vis fn $name:ident($($other:ident),*);)*) => {$(
        $(#[$doc])*
        #[inline(always)]
        $vis fn $name(self $(, $other: Self)*) -> Self {
            each!(self as own $(, $other)* => self.isa.$name(own $(, $other)*))
        }
    )*};
}

impl<I: Instructions, const K: usize> Wide<I, K> {
    instructions! {
        /// Adds the low 52 bits of the product of the low 52 bits of `a` and `b`.
        pub fn add_low(a, b);
        /// Adds the other 52 bits of that product.
        pub fn add_high(a, b);
        pub fn wrapping_mul(a);
        /// The unsigned minimum.
        pub fn min(a);
        /// What lies above the low 52 bits.
        pub fn top();
        /// The same of a signed integer.
        pub fn signed_top();
        /// Shifts right by `bits`.
        pub fn shift_down(bits);
        /// The low 52 bits, moved to the top.
        pub fn raise();
    }

    #[inline(always)]
    pub fn lines(self) -> [Line; K] {
        let mut lines = [[0; 8]; K];
        unrolled!(k in 0..K => lines[k] = cast(self.registers[k]));
        lines
    }

    /// The entry of `table` that the low four bits of each lane name.
    #[inline(always)]
    pub fn look_up(self, table: Wide<I>) -> Self {
        each!(self as own => self.isa.look_up(own, table.registers))
    }

    /// `then` where this is below `bound`, unsigned, and `otherwise` elsewhere.
    #[inline(always)]
    pub fn if_below(self, bound: Self, then: Self, otherwise: Self) -> Self {
        each!(self as own, bound, then, otherwise => self.isa.if_below([own, bound], [then, otherwise]))
    }

    /// In the low 52 bits, 2^51 plus the signed lane times `factor`, rounded. It must be below 2^51.
    #[inline(always)]
    pub fn scaled(self, factor: f64) -> Self {
        each!(self as own => self.isa.mul_add(own, factor, (3_u64 << 51) as f64))
    }
}

macro_rules! operators {
    ($($operator:ident::$name:ident),*) => {$(
        impl<I: Instructions, const K: usize> $operator for Wide<I, K> {
            type Output = Self;

            instructions!(fn $name(a););
        }
    )*};
}

operators!(Add::add, Sub::sub, BitAnd::bitand, BitXor::bitxor);
