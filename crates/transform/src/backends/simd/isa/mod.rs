//! The few vector operations that the kernels need, for each instruction set.

mod portable;
#[cfg(target_arch = "x86_64")]
mod x86;

use std::ops::Range;

use bytemuck::Pod;

pub(super) use portable::Portable;

/// The most lanes that any instruction set has.
pub(super) const MAX_LANES: usize = 8;

/// An instruction set. A value is proof that the CPU has it.
pub(super) trait Isa: Copy + Send + Sync + 'static {
    /// `LANES` doubles.
    type Vector: Pod;

    /// 4 or 8.
    const LANES: usize;

    /// The complex vectors that fill half of the registers: 2, 4 or 8.
    const ACCUMULATORS: usize;

    /// Runs `work`, and all that is inlined into it, compiled for this instruction set.
    fn vectorize(self, work: impl FnOnce());

    fn splat(self, value: f64) -> Self::Vector;
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn mul(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    /// c + a b.
    fn mul_add(self, a: Self::Vector, b: Self::Vector, c: Self::Vector) -> Self::Vector;

    /// c - a b.
    fn mul_neg_add(self, a: Self::Vector, b: Self::Vector, c: Self::Vector) -> Self::Vector;

    /// Transposes each square of `LANES` rows.
    fn transpose(self, rows: [Self::Vector; 8]) -> [Self::Vector; 8];

    /// The even and the odd entries of `low` followed by `high`.
    fn deinterleave(self, low: Self::Vector, high: Self::Vector) -> [Self::Vector; 2];

    /// Undoes [`deinterleave`](Self::deinterleave).
    fn interleave(self, even: Self::Vector, odd: Self::Vector) -> [Self::Vector; 2];

    /// Asks for the cache line at `address`, which need not be valid.
    fn prefetch(self, address: *const f64);

    /// The first `count` lanes, then zeros.
    ///
    /// # Safety
    /// `count < LANES`, and `source` is valid for `count` doubles.
    unsafe fn load_first(self, source: *const f64, count: usize) -> Self::Vector;

    /// Writes lane l to `target + l` for each l in `lanes`.
    ///
    /// # Safety
    /// `lanes` lies in `0..LANES`, and the addresses written are valid; `target` need not be.
    unsafe fn store_lanes(self, target: *mut f64, lanes: Range<usize>, vector: Self::Vector);
}
