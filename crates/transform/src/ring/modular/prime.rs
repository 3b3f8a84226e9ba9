//! Primality and square roots.

use super::arithmetic::Modular;
use crate::Ring;

impl Modular {
    /// Whether P is prime: the Miller-Rabin test, on bases known to decide every word.
    pub fn is_prime(&self) -> bool {
        let bases: &[u64] = if self.modulus < 1 << 32 {
            &[2, 7, 61]
        } else {
            &[2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37]
        };
        if self.modulus.is_multiple_of(2) {
            return self.modulus == 2;
        }
        let minus_one = self.modulus - 1;
        let twos = minus_one.trailing_zeros();
        bases.iter().filter(|&&base| base != self.modulus).all(|&base| {
            let power = self.pow(self.integer(base), minus_one >> twos);
            power == 1 || self.squares(power).take(twos as usize).any(|square| square == minus_one)
        })
    }

    /// The smaller square root of `a` modulo a prime, by Tonelli and Shanks's method.
    ///
    /// `None` if `a` is not a square or P is not prime.
    pub fn sqrt(&self, a: u64) -> Option<u64> {
        if !self.is_prime() {
            return None;
        }
        let a = self.integer(a);
        if a <= 1 {
            return Some(a);
        }
        let minus_one = self.modulus - 1;
        let mut twos = minus_one.trailing_zeros() as usize;
        let odd = minus_one >> twos;
        // root^2 = a excess, and `unity` has order 2^twos. Only a square's excess has less.
        let mut unity = self.two_adic_root();
        let (mut root, mut excess) = (self.pow(a, odd.div_ceil(2)), self.pow(a, odd));
        while excess != 1 {
            let order = self.squares(excess).take(twos).position(|square| square == 1)?;
            let correction = self.squares(unity).nth(twos - order - 1)?;
            unity = self.mul(correction, correction);
            (root, excess, twos) = (self.mul(root, correction), self.mul(excess, unity), order);
        }
        Some(root.min(self.neg(root)))
    }

    /// A root of unity whose order is the largest power of two in P - 1. P must be prime.
    pub(crate) fn two_adic_root(&self) -> u64 {
        let minus_one = self.modulus - 1;
        let non_residue = (2..self.modulus).find(|&n| self.pow(n, minus_one / 2) == minus_one);
        non_residue.map_or(1, |n| self.pow(n, minus_one >> minus_one.trailing_zeros()))
    }

    /// a, a^2, a^4, ...
    pub(crate) fn squares(&self, a: u64) -> impl Iterator<Item = u64> {
        std::iter::successors(Some(a), |&a| Some(self.mul(a, a)))
    }
}
