//! The operations on vectors of words that the kernels for residues need.

#[cfg(target_arch = "aarch64")]
mod neon;
mod portable;
#[cfg(test)]
mod twin;
#[cfg(target_arch = "x86_64")]
mod x86;

use super::tokens::Isa;

/// The most lanes that any instruction set has.
pub(crate) const MAX_WIDTH: usize = 16;

/// Wrapping arithmetic on vectors of 32-bit lanes.
///
/// A *pair* is an even lane and the next as the low and the high word of a 64-bit integer.
pub(crate) trait Lanes: Isa {
    /// The lanes in a vector.
    const WIDTH: usize;
    /// How many vectors of 64-bit sums, two registers each, to keep at once. At most 8.
    const TILE: usize;

    /// A vector in registers.
    type Vector: Copy;
    /// A vector in memory, at any alignment.
    type Words: bytemuck::Pod;

    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The unsigned minimum.
    fn min(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The low words of the products.
    fn mul_low(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    fn load(self, words: &Self::Words) -> Self::Vector;
    fn words(self, a: Self::Vector) -> Self::Words;
    fn splat(self, word: u32) -> Self::Vector;
    /// The low words and the high words of the first `WIDTH` integers.
    fn load_halves(self, integers: &[u64]) -> [Self::Vector; 2];
    /// Writes the lanes to the first `WIDTH` integers.
    fn store_integers(self, integers: &mut [u64], a: Self::Vector);
    /// The first `WIDTH / 2` integers, as pairs.
    fn load_pairs(self, integers: &[u64]) -> Self::Vector;
    /// Writes the pairs to the first `WIDTH / 2` integers.
    fn store_pairs(self, integers: &mut [u64], a: Self::Vector);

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

    /// The high words of the unsigned products of `a` and b, given b and [`odd`](Self::odd) of it.
    #[inline(always)]
    fn mul_high(self, a: Self::Vector, b: Self::Vector, odd_b: Self::Vector) -> Self::Vector {
        self.high_words(self.mul_even(a, b), self.mul_even(self.odd(a), odd_b))
    }

    /// Adds the signed product in each lane to that lane's 64-bit sum.
    ///
    /// Which sum is whose is up to the instruction set, within each four lanes. In this method and
    /// the next four, one vector has the even lanes' and the other the odd lanes'.
    #[inline(always)]
    fn add_products(self, [even, odd]: Sums<Self>, a: Self::Vector, b: Self::Vector) -> Sums<Self> {
        [
            self.add_pairs(even, self.mul_even_signed(a, b)),
            self.add_pairs(odd, self.mul_even_signed(self.odd(a), self.odd(b))),
        ]
    }

    /// [`add_products`](Self::add_products) of a `weight` that all lanes have, and the first words of
    /// `window`. It must have one more.
    #[inline(always)]
    fn add_multiple(
        self,
        [even, odd]: Sums<Self>,
        weight: Self::Vector,
        window: &[u32],
    ) -> Sums<Self> {
        [
            self.add_pairs(even, self.mul_even_signed(weight, self.load_from(window))),
            self.add_pairs(odd, self.mul_even_signed(weight, self.load_from(&window[1..]))),
        ]
    }

    /// The low word of each sum, plus its signed high word times `radix`, the same in all lanes.
    #[inline(always)]
    fn fold_sums(self, [even, odd]: Sums<Self>, radix: Self::Vector) -> Sums<Self> {
        [
            self.add_pairs(self.low_words(even), self.mul_even_signed(self.odd(even), radix)),
            self.add_pairs(self.low_words(odd), self.mul_even_signed(self.odd(odd), radix)),
        ]
    }

    /// The high word of each sum, less the signed multiple of `p` that clears its low word. All
    /// lanes have the same p, and its `inverse` modulo 2^32.
    #[inline(always)]
    fn reduce_sums(
        self,
        [even, odd]: Sums<Self>,
        p: Self::Vector,
        inverse: Self::Vector,
    ) -> Self::Vector {
        let even_multiple = self.mul_even_signed(self.mul_even(even, inverse), p);
        let odd_multiple = self.mul_even_signed(self.mul_even(odd, inverse), p);
        self.high_words(self.sub_pairs(even, even_multiple), self.sub_pairs(odd, odd_multiple))
    }

    /// The high word of each sum, and that of the unsigned multiple of `p` with the same low word.
    #[inline(always)]
    fn split_sums(
        self,
        [even, odd]: Sums<Self>,
        p: Self::Vector,
        inverse: Self::Vector,
    ) -> [Self::Vector; 2] {
        let even_multiple = self.mul_even(self.mul_even(even, inverse), p);
        let odd_multiple = self.mul_even(self.mul_even(odd, inverse), p);
        [self.high_words(even, odd), self.high_words(even_multiple, odd_multiple)]
    }

    #[inline(always)]
    fn store(self, words: &mut Self::Words, a: Self::Vector) {
        *words = self.words(a);
    }

    /// Loads the first `WIDTH` words.
    #[inline(always)]
    fn load_from(self, words: &[u32]) -> Self::Vector {
        self.load(&vectors::<Self>(&words[..Self::WIDTH])[0])
    }
}

/// A signed 64-bit sum for each lane.
pub(crate) type Sums<S> = [<S as Lanes>::Vector; 2];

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
