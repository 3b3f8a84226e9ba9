//! The few operations on vectors of floats that the kernels need.

#[cfg(target_arch = "aarch64")]
mod neon;
mod portable;
#[cfg(target_arch = "x86_64")]
mod x86;

use bytemuck::Pod;

#[cfg(test)]
pub(crate) use self::portable::EightLanes;
use super::tokens::Isa;

/// The most lanes that any instruction set has.
pub(crate) const MAX_LANES: usize = 8;

/// A value at any address. Unlike `read_unaligned`, it adds no checks to a debug build.
#[repr(C, packed)]
struct Unaligned<T>(T);

/// The value in the first bytes of `values`.
#[inline(always)]
fn read<V: Pod, T: Pod>(values: &[T]) -> V {
    assert!(size_of_val(values) >= size_of::<V>());
    // SAFETY: the slice holds that many bytes, and any bytes are a `V`.
    unsafe { (*values.as_ptr().cast::<Unaligned<V>>()).0 }
}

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

    /// The first `LANES` doubles of `values`.
    #[inline(always)]
    fn load<T: Pod>(self, values: &[T]) -> Self::Vector {
        read(values)
    }

    /// Writes the first `LANES` doubles of `values`.
    #[inline(always)]
    fn store<T: Pod>(self, vector: Self::Vector, values: &mut [T]) {
        assert!(size_of_val(values) >= size_of::<Self::Vector>());
        // SAFETY: the slice has room for a vector, and any bytes are valid in it.
        unsafe { (*values.as_mut_ptr().cast::<Unaligned<Self::Vector>>()).0 = vector };
    }

    /// The `LANES` columns of a square whose rows start `stride` apart in `values`.
    fn load_columns(self, values: &[f64], stride: usize) -> [Self::Vector; 8];

    /// Transposes the first `LANES` rows.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    fn transpose(self, rows: [Self::Vector; 8]) -> [Self::Vector; 8] {
        self.load_columns(bytemuck::cast_slice(&rows), Self::LANES)
    }

    /// The even and the odd entries of `low` followed by `high`.
    fn deinterleave(self, low: Self::Vector, high: Self::Vector) -> [Self::Vector; 2];

    /// Undoes [`deinterleave`](Self::deinterleave).
    fn interleave(self, even: Self::Vector, odd: Self::Vector) -> [Self::Vector; 2];
}
