//! A series of real balls, with all their limbs in one vector.

use std::ops::Range;

use super::ball::Ball;
use super::magnitude::Magnitude;
use crate::Error;
use crate::ball::stock::{Stocks, Stored};
use crate::runtime::limits::check_memory;

/// Stored exponents are at most this in size, so that a few of them can be added in an `i64`.
pub const MAX_EXPONENT: i64 = 1 << 58;

/// What work fails with if a ball is too wide for it, as a divisor that may be 0 is.
pub const UNDECIDED: Error =
    Error::Inaccurate { estimate: f64::INFINITY, tolerance: 0.0, terms: 0 };

/// All of a ball but its limbs: its exponent, where its limbs start and how many they are, and its
/// radius, with its sign in the top bit.
type Head = [u64; 4];

/// The bits of a head that count the limbs.
const LEN_BITS: u32 = 24;
const SIGN: u64 = 1 << 63;

#[inline]
const fn head(ball: Ball<'_>, start: usize) -> Head {
    let ([radius, fraction], sign) = (ball.radius.to_words(), SIGN * ball.negative as u64);
    let place = (start as u64) << LEN_BITS | ball.limbs.len() as u64;
    [ball.exponent as u64, place, radius, fraction | sign]
}

/// Where its limbs start, and how many they are.
#[inline]
fn place(head: &Head) -> (usize, usize) {
    ((head[1] >> LEN_BITS) as usize, (head[1] % (1 << LEN_BITS)) as usize)
}

/// Terms from the constant one on. Each takes only the limbs that it needs.
#[derive(Clone, Debug, Default)]
pub struct Reals {
    heads: Stored<Head>,
    limbs: Stored<u64>,
}

/// Consecutive terms of some [`Reals`]. Those past its end are exactly 0.
#[derive(Clone, Copy, Debug, Default)]
pub struct Span<'a> {
    heads: &'a [Head],
    limbs: &'a [u64],
}

#[inline]
fn reserve<T>(vector: &mut Vec<T>, more: usize) -> Result<(), Error> {
    if vector.capacity() - vector.len() >= more { Ok(()) } else { grow(vector, more) }
}

#[cold]
fn grow<T>(vector: &mut Vec<T>, more: usize) -> Result<(), Error> {
    let bytes = more.max(vector.capacity()).saturating_mul(size_of::<T>());
    check_memory(bytes)?;
    vector.try_reserve(more).map_err(|_| Error::OutOfMemory { bytes })
}

/// The ball to store for one with an extreme exponent. Whatever is too small joins the radius.
#[cold]
fn within_range(ball: Ball<'_>, index: usize) -> Result<Ball<'_>, Error> {
    let least = Magnitude::power_of_two(-MAX_EXPONENT);
    if ball.upper().exponent() > MAX_EXPONENT {
        Err(if ball.may_be_zero() { UNDECIDED } else { Error::Overflow { index } })
    } else if ball.exponent < -MAX_EXPONENT {
        Ok(Ball::around_zero(ball.upper().max(least)))
    } else {
        Ok(Ball { radius: ball.radius.max(least), ..ball })
    }
}

impl Reals {
    /// No terms, and room for `len` of so many bits.
    pub fn with_capacity(stocks: &Stocks, len: usize, bits: usize) -> Result<Self, Error> {
        let limbs = stocks.words.empty(len.saturating_mul(bits.div_ceil(64)))?;
        Ok(Self { heads: stocks.heads.empty(len)?, limbs })
    }

    pub fn single(ball: Ball<'_>) -> Result<Self, Error> {
        let mut reals = Self::default();
        reals.push(ball)?;
        Ok(reals)
    }

    #[inline]
    pub fn span(&self) -> Span<'_> {
        Span { heads: &self.heads, limbs: &self.limbs }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.heads.len()
    }

    #[inline]
    pub fn get(&self, index: usize) -> Ball<'_> {
        self.span().get(index)
    }

    /// Stores the limbs of the term with this index.
    #[inline(always)]
    fn store(&mut self, mut ball: Ball<'_>, index: usize) -> Result<Head, Error> {
        let fits = |exponent: i64| exponent.abs() <= MAX_EXPONENT;
        if !(ball.limbs.is_empty() || fits(ball.exponent))
            || !(ball.is_exact() || fits(ball.radius.exponent()))
        {
            ball = within_range(ball, index)?;
        }
        reserve(&mut self.limbs, ball.limbs.len())?;
        let head = head(ball, self.limbs.len());
        match *ball.limbs {
            [] => {}
            [limb] => self.limbs.push(limb),
            [low, high] => self.limbs.extend([low, high]),
            _ => self.limbs.extend_from_slice(ball.limbs),
        }
        Ok(head)
    }

    #[inline(always)]
    pub fn push(&mut self, ball: Ball<'_>) -> Result<(), Error> {
        let head = self.store(ball, self.len())?;
        reserve(&mut self.heads, 1)?;
        self.heads.push(head);
        Ok(())
    }

    /// Replaces a term, in its own room if that is enough.
    #[inline]
    pub fn set(&mut self, index: usize, ball: Ball<'_>) -> Result<(), Error> {
        let ((start, len), end) = (place(&self.heads[index]), self.limbs.len());
        self.heads[index] = self.store(ball, index)?;
        if self.limbs.len() - end <= len {
            self.heads[index][1] -= ((end - start) as u64) << LEN_BITS;
            self.limbs.copy_within(end.., start);
            self.limbs.truncate(end);
        }
        Ok(())
    }

    /// Adds to a term's radius.
    #[inline]
    pub fn widen(&mut self, index: usize, error: Magnitude) -> Result<(), Error> {
        let old = self.get(index).radius;
        self.set_radius(index, if old.is_zero() { error } else { old + error })
    }

    #[inline]
    pub fn set_radius(&mut self, index: usize, mut radius: Magnitude) -> Result<(), Error> {
        if radius.exponent().abs() > MAX_EXPONENT && !radius.is_zero() {
            radius = within_range(Ball::around_zero(radius), index)?.radius;
        }
        let (words, [.., exponent, fraction]) = (radius.to_words(), &mut self.heads[index]);
        (*exponent, *fraction) = (words[0], words[1] | *fraction & SIGN);
        Ok(())
    }

    /// Appends exact zeros until there are at least `len` terms.
    pub fn pad(&mut self, len: usize) -> Result<(), Error> {
        let more = len.saturating_sub(self.len());
        reserve(&mut self.heads, more)?;
        let len = self.len() + more;
        self.heads.resize(len, head(Ball::ZERO, 0));
        Ok(())
    }

    /// Adds x^`at` `terms`, where there are at most `at` terms so far.
    pub fn append(&mut self, at: usize, terms: Span<'_>) -> Result<(), Error> {
        if terms.is_empty() {
            return Ok(());
        }
        self.pad(at)?;
        reserve(&mut self.heads, terms.len())?;
        reserve(&mut self.limbs, terms.heads.iter().map(|head| place(head).1).sum())?;
        terms.iter().try_for_each(|ball| self.push(ball))
    }

    /// Drops the exact zeros at the end.
    pub fn trim(&mut self) {
        let len = self.span().support().end;
        self.heads.truncate(len);
    }

    pub fn clear(&mut self) {
        self.heads.clear();
        self.limbs.clear();
    }

    pub fn negate(&mut self) {
        self.heads.iter_mut().for_each(|head| head[3] ^= SIGN);
    }
}

impl<'a> Span<'a> {
    #[inline]
    pub fn len(self) -> usize {
        self.heads.len()
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.heads.is_empty()
    }

    #[inline]
    fn ball(self, head: &Head) -> Ball<'a> {
        let (&[exponent, _, radius, fraction], (start, len)) = (head, place(head));
        Ball {
            // They are always there. With no panic, what a caller does not read is not loaded.
            limbs: self.limbs.get(start..start + len).unwrap_or_default(),
            exponent: exponent as i64,
            negative: fraction >= SIGN,
            radius: Magnitude::from_words([radius, fraction & !SIGN]),
        }
    }

    #[inline]
    pub fn get(self, index: usize) -> Ball<'a> {
        self.heads.get(index).map_or(Ball::ZERO, |head| self.ball(head))
    }

    #[inline]
    pub fn iter(self) -> impl DoubleEndedIterator<Item = Ball<'a>> + ExactSizeIterator + Clone {
        self.heads.iter().map(move |head| self.ball(head))
    }

    /// Those of these terms that it has.
    #[inline]
    pub fn slice(self, range: Range<usize>) -> Self {
        let end = range.end.min(self.len());
        Self { heads: &self.heads[range.start.min(end)..end], ..self }
    }

    /// From the first term that is not exactly 0 to the last.
    pub fn support(self) -> Range<usize> {
        let first = self.iter().position(|ball| !ball.is_zero()).unwrap_or(0);
        first..self.iter().rposition(|ball| !ball.is_zero()).map_or(0, |last| last + 1)
    }

    /// Whether both are the very same terms, so that their product is a square.
    pub fn is(self, other: Self) -> bool {
        std::ptr::eq(self.heads, other.heads)
    }

    /// The bits in its longest midpoint, rounded up to limbs.
    pub fn bits(self) -> usize {
        64 * self.heads.iter().map(|head| place(head).1).max().unwrap_or(0)
    }
}
