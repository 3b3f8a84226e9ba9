//! The modulus, and division by it.

use std::fmt;
use std::hint::select_unpredictable;

use crate::{Error, Level, Ring};

/// The integers modulo P, for any P from 2 to 2^64, prime or not.
///
/// Elements are `u64` in `0..P`. Unreduced ones give unspecified values or a panic: pass foreign
/// integers through [`reduce`](Self::reduce) first.
///
/// ```
/// use powser_transform::{Modular, Ring};
/// let ring = Modular::new(101)?;
/// assert_eq!(ring.mul(ring.reduce(-2), 51), 100);
/// assert_eq!(ring.sqrt(5), Some(45));
/// # Ok::<(), powser_transform::Error>(())
/// ```
#[derive(Clone, Copy, Eq)]
pub struct Modular {
    /// P modulo 2^64. The reductions only ever add multiples of it, so 0 serves for 2^64.
    pub(super) modulus: u64,
    /// The leading zeros of P, or 0 for 2^64.
    pub(super) shift: u32,
    /// (2^64 - 1) / P.
    pub(super) word_reciprocal: u64,
    /// (2^128 - 1) / (P << shift) - 2^64.
    wide_reciprocal: u64,
    /// 2^64 modulo P, and its [`shoup_quotient`](Self::shoup_quotient).
    radix: [u64; 2],
    /// What the methods on slices run at.
    pub(super) level: Level,
}

impl PartialEq for Modular {
    fn eq(&self, other: &Self) -> bool {
        self.modulus == other.modulus
    }
}

impl fmt::Debug for Modular {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Modular").field(&self.wide_modulus()).finish()
    }
}

impl Modular {
    /// The ring with this modulus. It costs one division.
    ///
    /// # Errors
    /// [`Error::InvalidModulus`] if the modulus is 0 or 1.
    pub fn new(modulus: u64) -> Result<Self, Error> {
        if modulus < 2 {
            return Err(Error::InvalidModulus { modulus });
        }
        let shift = modulus.leading_zeros();
        let reciprocal = u128::MAX / u128::from(modulus << shift);
        let ring = Self {
            modulus,
            shift,
            word_reciprocal: (reciprocal >> (64 - shift)) as u64,
            wide_reciprocal: reciprocal as u64,
            radix: [0; 2],
            level: Level::best(),
        };
        let radix = ring.reduce_words(1, 0);
        Ok(Self { radix: [radix, ring.shoup_quotient(radix)], ..ring })
    }

    /// [`new`](Self::new) for any modulus up to and including 2^64, which is wrapping arithmetic.
    ///
    /// ```
    /// use powser_transform::{Modular, Ring};
    /// let ring = Modular::new_wide(1 << 64)?;
    /// assert_eq!(ring.mul(u64::MAX, 3), u64::MAX.wrapping_mul(3));
    /// # Ok::<(), powser_transform::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::InvalidModulus`] if the modulus is 0 or 1, or [`Error::ModulusTooLarge`].
    pub fn new_wide(modulus: u128) -> Result<Self, Error> {
        match u64::try_from(modulus) {
            Ok(word) => Self::new(word),
            Err(_) if modulus > 1 << 64 => Err(Error::ModulusTooLarge { modulus }),
            Err(_) => Ok(Self { modulus: 0, radix: [0; 2], ..Self::new(u64::MAX)? }),
        }
    }

    /// P, or 0 if P is 2^64. [`wide_modulus`](Self::wide_modulus) has no exception.
    #[inline]
    pub fn modulus(&self) -> u64 {
        self.modulus
    }

    /// P.
    #[inline]
    pub fn wide_modulus(&self) -> u128 {
        u128::from(self.largest()) + 1
    }

    /// The largest residue, P - 1.
    #[inline(always)]
    pub(crate) fn largest(&self) -> u64 {
        self.modulus.wrapping_sub(1)
    }

    /// The residue of any integer, in `0..P`.
    #[inline]
    pub fn reduce(&self, n: i128) -> u64 {
        let residue = self.reduce_wide(n.unsigned_abs());
        if n < 0 { self.neg(residue) } else { residue }
    }

    /// `base` to the power `exponent`, with 0^0 = 1, in O(log exponent) products.
    pub fn pow(&self, mut base: u64, mut exponent: u64) -> u64 {
        let mut power = 1;
        while exponent > 0 {
            if exponent % 2 == 1 {
                power = self.mul(power, base);
            }
            base = self.mul(base, base);
            exponent /= 2;
        }
        power
    }

    /// The same ring, with its methods on slices run at `level`.
    pub(crate) fn with_level(self, level: Level) -> Self {
        Self { level, ..self }
    }

    /// 1 / P modulo 2^64, if P is odd.
    #[inline]
    pub(crate) fn word_inverse(&self) -> u64 {
        // Each of Newton's steps doubles the right bits, from three.
        let refine = |x: u64, _| x.wrapping_mul(2_u64.wrapping_sub(self.modulus.wrapping_mul(x)));
        (0..5).fold(self.modulus, refine)
    }

    #[inline(always)]
    pub(crate) fn reduce_wide(&self, n: u128) -> u64 {
        let (high, low) = ((n >> 64) as u64, n as u64);
        if self.shift < 2 {
            let high = if high <= self.largest() { high } else { self.integer(high) };
            return self.reduce_words(high, low);
        }
        // Shoup's product of each word leaves under 2P, and 4P fits a word.
        let upper = |a: u64, b: u64| ((u128::from(a) * u128::from(b)) >> 64) as u64;
        let quotient = upper(high, self.radix[1]).wrapping_add(upper(low, self.word_reciprocal));
        let whole = high.wrapping_mul(self.radix[0]).wrapping_add(low);
        let rest = whole.wrapping_sub(quotient.wrapping_mul(self.modulus));
        let rest = rest.min(rest.wrapping_sub(2 * self.modulus));
        rest.min(rest.wrapping_sub(self.modulus))
    }

    /// Whether a residue and so many products add up to less than 2^`bits`.
    #[inline(always)]
    pub(super) fn sum_fits(&self, products: usize, bits: u32) -> bool {
        let extra_bits = usize::BITS - products.saturating_sub(1).leading_zeros();
        self.shift >= (128 + extra_bits - bits).div_ceil(2)
    }

    /// `high` 2^64 + `low` modulo P, at the cost of one reduction if `high` fits a word.
    #[cfg(any(test, target_arch = "x86_64"))]
    #[inline(always)]
    pub(super) fn reduce_long(&self, high: u128, low: u64) -> u64 {
        let high = u64::try_from(high).unwrap_or_else(|_| self.reduce_wide(high));
        self.reduce_wide(u128::from(high) << 64 | u128::from(low))
    }

    /// `top` 2^128 + `rest` modulo P.
    #[inline(never)]
    pub(super) fn reduce_three_words(&self, top: u64, rest: u128) -> u64 {
        self.reduce_words(self.reduce_wide(u128::from(top) << 64 | rest >> 64), rest as u64)
    }

    /// `high` 2^64 + `low` modulo P, for `high` < P.
    #[inline(always)]
    pub(super) fn reduce_words(&self, high: u64, low: u64) -> u64 {
        self.divide_shifted((u128::from(high) << 64 | u128::from(low)) << (self.shift % 64)).1
    }

    /// The quotient and remainder by P of `shifted >> shift`, which must be below P 2^64: Möller
    /// and Granlund's division by an invariant word.
    #[inline(always)]
    pub(super) fn divide_shifted(&self, shifted: u128) -> (u64, u64) {
        let divisor = self.modulus << self.shift;
        let estimate = ((shifted >> 64) * u128::from(self.wide_reciprocal)).wrapping_add(shifted);
        let mut quotient = ((estimate >> 64) as u64).wrapping_add(1);
        let mut rest = (shifted as u64).wrapping_sub(quotient.wrapping_mul(divisor));
        let over = rest > estimate as u64;
        quotient = quotient.wrapping_sub(u64::from(over));
        rest = select_unpredictable(over, rest.wrapping_add(divisor), rest);
        if rest >= divisor {
            (quotient, rest) = (quotient.wrapping_add(1), rest - divisor);
        }
        (quotient, rest >> self.shift)
    }

    /// `factor` 2^64 / P, which makes products by `factor` cheap.
    #[inline(always)]
    pub(crate) fn shoup_quotient(&self, factor: u64) -> u64 {
        self.divide_shifted(u128::from(factor << self.shift) << 64).0
    }

    /// `n * factor` for any word n, given the factor's [`shoup_quotient`](Self::shoup_quotient).
    #[inline(always)]
    pub(crate) fn mul_shoup(&self, n: u64, factor: u64, quotient: u64) -> u64 {
        let estimate = u128::from(n) * u128::from(quotient);
        let multiple = ((estimate >> 64) as u64).wrapping_mul(self.modulus);
        let rest = n.wrapping_mul(factor).wrapping_sub(multiple);
        // The rest is below 2P, which may not fit a word. Less P, it wraps to above the estimate's
        // fraction if it is negative, and stays at or below it otherwise.
        let less = rest.wrapping_sub(self.modulus);
        select_unpredictable(less > estimate as u64, rest, less)
    }
}
