//! An engine that recycles the storage of its numbers.
//!
//! Fresh memory costs a long product a quarter of its time in page faults. Unlike the buffers of a
//! series, numbers of very different lengths come and go in any order, so each takes the best fit.

use std::cell::RefCell;
use std::ops::{Deref, DerefMut, Range};

use num_bigint::{BigInt, Sign};
use transform::Transform;
use transform::memory::zeros;

use super::digits::{
    from_twos_complement, integer_of_limbs, is_negative, scale, to_magnitude, trimmed,
};
use crate::blocks::{copy_padded, tail};
use crate::{Engine, Error};

/// The lengths worth keeping. The allocator serves shorter ones well, and longer ones are too dear.
const KEPT_LENGTHS: Range<usize> = 1 << 12..1 << 23;
/// The most buffers kept. The oldest goes first.
const KEPT: usize = 20;

type Idle = RefCell<Vec<Vec<i64>>>;

/// An [`Engine`] for huge integers.
pub struct Calculator<T: Transform> {
    engine: Engine<T>,
    idle: Idle,
}

/// The [digits](super::digits) of an integer.
pub struct Number<'c> {
    storage: Vec<i64>,
    range: Range<usize>,
    idle: &'c Idle,
}

impl<T: Transform> Calculator<T> {
    /// A calculator on one thread.
    pub fn new(transform: T) -> Self {
        Self { engine: Engine::new(transform), idle: Idle::default() }
    }

    /// The bytes held for later calls.
    pub fn memory_bytes(&self) -> usize {
        let idle: usize = self.idle.borrow().iter().map(|idle| size_of_val(&**idle)).sum();
        self.engine.memory_bytes() + idle
    }

    /// `len` digits of any value.
    pub(super) fn unspecified(&self, len: usize) -> Result<Number<'_>, Error> {
        let mut idle = self.idle.borrow_mut();
        let fits = (0..idle.len()).filter(|&i| (len..len + len / 2).contains(&idle[i].len()));
        let best = fits.min_by_key(|&i| idle[i].len());
        let storage = best.map_or_else(|| zeros(len), |best| Ok(idle.remove(best)))?;
        Ok(Number { storage, range: 0..len, idle: &self.idle })
    }

    /// `len` zeros.
    pub fn zeros(&self, len: usize) -> Result<Number<'_>, Error> {
        self.padded(&[], len)
    }

    /// The first `len` digits.
    pub(super) fn padded(&self, a: &[i64], len: usize) -> Result<Number<'_>, Error> {
        self.shifted(a, 0, len)
    }

    /// The first `len` digits of a B^`shift`, rounded.
    pub(super) fn shifted(&self, a: &[i64], shift: isize, len: usize) -> Result<Number<'_>, Error> {
        let mut digits = self.unspecified(len)?;
        let (below, rest) = digits.split_at_mut(len.min(shift.max(0) as usize));
        below.fill(0);
        copy_padded(tail(a, (-shift).max(0) as usize), rest);
        Ok(digits)
    }

    /// a 2^`bits`, for `bits` < 64.
    pub(super) fn scaled(&self, a: &[i64], bits: usize) -> Result<Number<'_>, Error> {
        let mut digits = self.padded(a, a.len() + 1)?;
        scale(&mut digits, bits);
        Ok(digits)
    }

    /// a B^`shift` / d, within 2, by `num_bigint`: for a short quotient or a short divisor.
    pub(super) fn long_quotient(
        &self,
        a: &[i64],
        shift: usize,
        d: &[i64],
    ) -> Result<Number<'_>, Error> {
        let len = (a.len() + shift).saturating_sub(d.len()) + 2;
        let dropped = d.len().saturating_sub(len + 1);
        let a = self.shifted(a, shift as isize - dropped as isize, len + d.len() - dropped)?;
        let d = self.padded(&d[dropped..], d.len() - dropped)?;
        self.padded(&self.integer(&(a.into_integer() / d.into_integer()))?, len)
    }

    /// The number with these unsigned limbs, or minus that.
    pub fn limbs(
        &self,
        limbs: impl ExactSizeIterator<Item = u64>,
        negative: bool,
    ) -> Result<Number<'_>, Error> {
        let len = limbs.len();
        let mut digits = self.unspecified(len + 1)?;
        digits.iter_mut().zip(limbs).for_each(|(digit, limb)| *digit = limb as i64);
        digits[len] = 0;
        from_twos_complement(&mut digits, negative);
        Ok(digits)
    }

    /// The digits of `a`.
    pub fn integer(&self, a: &BigInt) -> Result<Number<'_>, Error> {
        self.limbs(a.iter_u64_digits(), a.sign() == Sign::Minus)
    }
}

impl Number<'_> {
    /// Divided by B^`len`, and rounded.
    pub(super) fn without_low(mut self, len: usize) -> Self {
        self.range.start += len.min(self.len());
        self
    }

    /// Overwrites the digits with the unsigned limbs of the magnitude, and gives those and the sign.
    pub fn make_limbs(&mut self) -> (Sign, &[u64]) {
        let negative = is_negative(self);
        to_magnitude(self, negative);
        (if negative { Sign::Minus } else { Sign::Plus }, bytemuck::cast_slice(trimmed(self)))
    }

    /// The same integer.
    pub fn into_integer(mut self) -> BigInt {
        let (sign, limbs) = self.make_limbs();
        integer_of_limbs(sign, limbs)
    }
}

impl Drop for Number<'_> {
    fn drop(&mut self) {
        if KEPT_LENGTHS.contains(&self.storage.len()) {
            let mut idle = self.idle.borrow_mut();
            if idle.len() == KEPT {
                idle.remove(0);
            }
            idle.push(std::mem::take(&mut self.storage));
        }
    }
}

impl Deref for Number<'_> {
    type Target = [i64];

    fn deref(&self) -> &[i64] {
        &self.storage[self.range.clone()]
    }
}

impl DerefMut for Number<'_> {
    fn deref_mut(&mut self) -> &mut [i64] {
        &mut self.storage[self.range.clone()]
    }
}

impl<T: Transform> Deref for Calculator<T> {
    type Target = Engine<T>;

    fn deref(&self) -> &Engine<T> {
        &self.engine
    }
}

impl<T: Transform> DerefMut for Calculator<T> {
    fn deref_mut(&mut self) -> &mut Engine<T> {
        &mut self.engine
    }
}
