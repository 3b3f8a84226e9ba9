//! The vector instructions that the kernels are written in.

mod portable;
mod twice;
#[cfg(target_arch = "x86_64")]
mod x86;

pub(crate) use portable::Portable;
pub(crate) use twice::{Twice, unzip, zip};
#[cfg(target_arch = "x86_64")]
pub(crate) use x86::{Avx2, Avx512};

/// The most lanes that any instruction set has.
pub(crate) const MAX_WIDTH: usize = 16;

/// What a butterfly needs: wrapping arithmetic on vectors of 32-bit lanes.
pub(crate) trait Arithmetic: Copy {
    /// A vector in registers.
    type Vector: Copy;

    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The unsigned minimum.
    fn min(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The low words of the products.
    fn mul_low(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The high words of the unsigned products of `a` and b, given b and [`Lanes::odd`] of it.
    fn mul_high(self, a: Self::Vector, b: Self::Vector, odd_b: Self::Vector) -> Self::Vector;
}

/// Proof that the CPU has an instruction set, with the rest of its operations.
///
/// A *pair* is an even lane and the next as the low and the high word of a 64-bit integer.
pub(crate) trait Lanes: Arithmetic {
    /// The lanes in a vector.
    const WIDTH: usize;
    /// How many vectors of 64-bit sums, two registers each, to keep at once. At most 8.
    const TILE: usize;
    /// Whether `f64::mul_add` is one instruction.
    const FUSED: bool;

    /// A vector in memory, at any alignment.
    type Words: bytemuck::Pod;

    /// The proof, if the CPU has the instructions.
    fn new() -> Option<Self>;

    /// Runs `work` out of line, compiled for this instruction set.
    fn vectorize<T>(self, work: impl FnOnce() -> T) -> T;

    fn load(self, words: &Self::Words) -> Self::Vector;
    fn store(self, words: &mut Self::Words, a: Self::Vector);
    fn splat(self, word: u32) -> Self::Vector;
    /// The low words and the high words of the first `WIDTH` integers.
    fn load_halves(self, integers: &[u64]) -> [Self::Vector; 2];
    /// Writes the lanes to the first `WIDTH` integers.
    fn store_integers(self, integers: &mut [u64], a: Self::Vector);
    /// The first `WIDTH / 2` integers, as pairs.
    fn load_pairs(self, integers: &[u64]) -> Self::Vector;
    /// Writes the pairs to the first `WIDTH / 2` integers.
    fn store_pairs(self, integers: &mut [u64], a: Self::Vector);
    /// Asks for the line at any address, valid or not, in the second-level cache.
    fn prefetch(self, address: *const u8);

    fn xor(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The unsigned products of the even lanes, as pairs.
    fn mul_even(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The signed products of the even lanes, as pairs.
    fn mul_even_signed(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn add_pairs(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub_pairs(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Clears the high word of each pair.
    fn low_words(self, a: Self::Vector) -> Self::Vector;
    /// The high words of the pairs of `even` in the even lanes, and of `odd` in the odd lanes.
    fn high_words(self, even: Self::Vector, odd: Self::Vector) -> Self::Vector;
    /// Moves the odd lanes to the even ones, and leaves the odd ones unspecified.
    fn odd(self, a: Self::Vector) -> Self::Vector;

    /// Transposes the first `WIDTH` vectors.
    fn transpose(self, rows: &mut [Self::Vector]);

    /// Loads the first `WIDTH` words.
    #[inline(always)]
    fn load_from(self, words: &[u32]) -> Self::Vector {
        self.load(&vectors::<Self>(&words[..Self::WIDTH])[0])
    }
}

/// Words, a whole number of vectors of them.
#[inline(always)]
pub(crate) fn vectors<S: Lanes>(words: &[u32]) -> &[S::Words] {
    bytemuck::cast_slice(words)
}

/// [`vectors`], to write.
#[inline(always)]
pub(crate) fn vectors_mut<S: Lanes>(words: &mut [u32]) -> &mut [S::Words] {
    bytemuck::cast_slice_mut(words)
}

/// Runs `$work`, compiled once for each level, with `$simd` bound to the [`Lanes`] of `$level`.
/// Whatever it calls must be `#[inline(always)]`.
macro_rules! dispatch {
    ($level:expr, |$simd:ident| $work:expr) => {
        match $level {
            #[cfg(target_arch = "x86_64")]
            $crate::Level::Avx512 => dispatch!(@on Avx512, $simd, $work),
            #[cfg(target_arch = "x86_64")]
            $crate::Level::Avx2 => dispatch!(@on Avx2, $simd, $work),
            _ => dispatch!(@on Portable, $simd, $work),
        }
    };
    (@on $lanes:ident, $simd:ident, $work:expr) => {{
        use $crate::ring::modular::lanes::{$lanes, Lanes};
        let $simd = $lanes::new().expect("levels are checked against the CPU when they are set");
        Lanes::vectorize($simd, #[inline(always)] || $work)
    }};
}
pub(crate) use dispatch;
