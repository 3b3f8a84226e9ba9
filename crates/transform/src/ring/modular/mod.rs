//! The integers modulo a word-sized number.

mod arithmetic;
mod convolution;
#[cfg(any(test, target_arch = "x86_64"))]
mod digits;
pub(crate) mod field;
mod indices;
mod prime;
mod slices;
#[cfg(test)]
mod tests;
mod tiles;
#[cfg(any(test, target_arch = "x86_64"))]
mod wide;

use std::hint::select_unpredictable;

pub use arithmetic::Modular;

use crate::Ring;

impl Ring for Modular {
    type Elem = u64;
    type Points = Self;

    #[inline(always)]
    fn points(&self) -> &Self {
        self
    }

    #[inline(always)]
    fn integer(&self, n: u64) -> u64 {
        self.mul_shoup(n, 1, self.word_reciprocal)
    }

    #[inline(always)]
    fn one(&self) -> u64 {
        1
    }

    #[inline(always)]
    fn add(&self, a: u64, b: u64) -> u64 {
        self.sub(a, self.modulus.wrapping_sub(b))
    }

    #[inline(always)]
    fn sub(&self, a: u64, b: u64) -> u64 {
        let difference = a.wrapping_sub(b);
        select_unpredictable(a < b, difference.wrapping_add(self.modulus), difference)
    }

    #[inline(always)]
    fn mul(&self, a: u64, b: u64) -> u64 {
        if self.shift >= 32 {
            self.integer(a.wrapping_mul(b))
        } else {
            self.divide_shifted(u128::from(a) * u128::from(b << self.shift)).1
        }
    }

    fn inv(&self, a: u64) -> Option<u64> {
        // Euclid's algorithm. Each remainder is its cofactor times a, with signs that alternate.
        let a = self.integer(a);
        let (mut previous, mut current, mut negative) = ((self.neg(a), 1), (a, 1), false);
        while current.0 > 1 {
            let next = (previous.0 % current.0, previous.1 + previous.0 / current.0 * current.1);
            (previous, current, negative) = (current, next, !negative);
        }
        (current.0 == 1).then(|| if negative { self.neg(current.1) } else { current.1 })
    }

    #[inline(always)]
    fn add_products(
        &self,
        sum: u64,
        pairs: impl ExactSizeIterator<Item = (u64, u64)>,
        last: (u64, u64),
    ) -> u64 {
        // The compiler would leave a `fold` out of line, and then not unroll it.
        let (count, wide) = (pairs.len() + 1, |(a, b)| u128::from(a) * u128::from(b));
        if self.sum_fits(count, 64) {
            let mut total = sum;
            for (a, b) in pairs {
                total = total.wrapping_add(a.wrapping_mul(b));
            }
            self.integer(total.wrapping_add(last.0.wrapping_mul(last.1)))
        } else if self.sum_fits(count, 128) {
            let mut total = u128::from(sum);
            for pair in pairs {
                total = total.wrapping_add(wide(pair));
            }
            self.reduce_wide(total.wrapping_add(wide(last)))
        } else {
            let (mut total, mut carries) = (u128::from(sum) + wide(last), 0);
            for pair in pairs {
                let carry;
                (total, carry) = total.overflowing_add(wide(pair));
                carries += u64::from(carry);
            }
            self.reduce_three_words(carries, total)
        }
    }

    fn scale(&self, values: &mut [u64], factor: u64) {
        slices::scale(self, values, factor);
    }

    fn add_scaled(&self, values: &mut [u64], factor: u64, terms: &[u64]) {
        slices::add_scaled(self, values, factor, terms);
    }

    fn subtract(&self, values: &mut [u64], terms: &[u64]) {
        slices::subtract(self, values, terms);
    }

    fn add_convolution(&self, a: &[u64], b: &[u64], start: usize, sums: &mut [u64]) {
        convolution::add_convolution(self, a, b, start, sums);
    }

    fn mul_by_index(&self, values: &mut [u64], first: usize) {
        indices::mul_by_index(self, values, first);
    }

    fn div_by_index(&self, values: &mut [u64], first: usize) -> Result<(), usize> {
        indices::div_by_index(self, values, first)
    }
}
