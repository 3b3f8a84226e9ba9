//! The few operations on vectors of floats that the kernels need.

#[cfg(target_arch = "aarch64")]
mod neon;
mod portable;
#[cfg(target_arch = "x86_64")]
mod x86;

use bytemuck::Pod;

use super::tokens::Isa;

/// The most lanes that any instruction set has.
pub(crate) const MAX_LANES: usize = 8;

/// Arithmetic on vectors of doubles.
pub(crate) trait Doubles: Isa {
    /// `LANES` doubles.
    type Vector: Pod;

    /// 4 or 8.
    const LANES: usize;

    fn splat(self, value: f64) -> Self::Vector;
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn mul(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    /// c + a b.
    fn mul_add(self, a: Self::Vector, b: Self::Vector, c: Self::Vector) -> Self::Vector;

    /// a b - c.
    fn mul_sub(self, a: Self::Vector, b: Self::Vector, c: Self::Vector) -> Self::Vector;

    /// c - a b.
    fn mul_neg_add(self, a: Self::Vector, b: Self::Vector, c: Self::Vector) -> Self::Vector;

    /// a + b and a - b, to the same bits, but on the ports that multiply if the CPU has its own.
    #[inline(always)]
    fn add_sub_by_fma(self, a: Self::Vector, b: Self::Vector) -> [Self::Vector; 2] {
        [self.add(a, b), self.sub(a, b)]
    }

    /// Transposes the first `LANES` rows.
    fn transpose(self, rows: [Self::Vector; 8]) -> [Self::Vector; 8];

    /// The even and the odd entries of `low` followed by `high`.
    fn deinterleave(self, low: Self::Vector, high: Self::Vector) -> [Self::Vector; 2];

    /// Undoes [`deinterleave`](Self::deinterleave).
    fn interleave(self, even: Self::Vector, odd: Self::Vector) -> [Self::Vector; 2];
}
