//! A series of real balls, with all their limbs in one vector.

use std::ops::Range;

use super::ball::Ball;
use super::magnitude::Magnitude;
use crate::Error;
use crate::runtime::limits::check_memory;

/// Stored exponents are at most this in size, so that a few of them can be added in an `i64`.
pub const MAX_EXPONENT: i64 = 1 << 58;

/// What work fails with if a ball is too wide for it, as a divisor that may be 0 is.
pub const UNDECIDED: Error =
    Error::Inaccurate { estimate: f64::INFINITY, tolerance: 0.0, terms: 0 };

/// All of a ball but its limbs, which are `len` from `start` on.
#[derive(Clone, Copy, Debug)]
struct Head {
    radius: Magnitude,
    exponent: i64,
    start: usize,
    len: u32,
    negative: bool,
}

impl Head {
    const ZERO: Self = Self::new(Ball::ZERO, 0);

    #[inline]
    const fn new(ball: Ball<'_>, start: usize) -> Self {
        let Ball { limbs, exponent, negative, radius } = ball;
        Self { radius, exponent, start, len: limbs.len() as u32, negative }
    }
}

/// Terms from the constant one on. Each takes only the limbs that it needs.
#[derive(Clone, Debug, Default)]
pub struct Reals {
    heads: Vec<Head>,
    limbs: Vec<u64>,
}

/// Consecutive terms of some [`Reals`]. Those past its end are exactly 0.
#[derive(Clone, Copy, Debug, Default)]
pub struct Span<'a> {
    heads: &'a [Head],
    limbs: &'a [u64],
}

#[inline]
fn reserve<T>(vector: &mut Vec<T>, more: usize) -> Result<(), Error> {
    if vector.capacity() - vector.len() >= more {
        return Ok(());
    }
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
    pub fn with_capacity(len: usize, bits: usize) -> Result<Self, Error> {
        let mut reals = Self::default();
        reserve(&mut reals.heads, len)?;
        reserve(&mut reals.limbs, len.saturating_mul(bits.div_ceil(64)))?;
        Ok(reals)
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
    #[inline]
    fn store(&mut self, mut ball: Ball<'_>, index: usize) -> Result<Head, Error> {
        let fits = |exponent: i64| exponent.abs() <= MAX_EXPONENT;
        if !(ball.limbs.is_empty() || fits(ball.exponent))
            || !(ball.is_exact() || fits(ball.radius.exponent()))
        {
            ball = within_range(ball, index)?;
        }
        reserve(&mut self.limbs, ball.limbs.len())?;
        let head = Head::new(ball, self.limbs.len());
        match *ball.limbs {
            [limb] => self.limbs.push(limb),
            [low, high] => self.limbs.extend([low, high]),
            _ => self.limbs.extend_from_slice(ball.limbs),
        }
        Ok(head)
    }

    #[inline]
    pub fn push(&mut self, ball: Ball<'_>) -> Result<(), Error> {
        let head = self.store(ball, self.len())?;
        reserve(&mut self.heads, 1)?;
        self.heads.push(head);
        Ok(())
    }

    /// Replaces a term, in its own room if that is enough.
    #[inline]
    pub fn set(&mut self, index: usize, ball: Ball<'_>) -> Result<(), Error> {
        let (old, mut new) = (self.heads[index], self.store(ball, index)?);
        if new.len <= old.len {
            self.limbs.copy_within(new.start.., old.start);
            self.limbs.truncate(new.start);
            new.start = old.start;
        }
        self.heads[index] = new;
        Ok(())
    }

    /// Adds to a term's radius.
    #[inline]
    pub fn widen(&mut self, index: usize, error: Magnitude) -> Result<(), Error> {
        let radius = self.heads[index].radius + error;
        if radius.exponent() > MAX_EXPONENT {
            return Err(UNDECIDED);
        }
        let least = Magnitude::power_of_two(-MAX_EXPONENT);
        self.heads[index].radius = if radius.is_zero() { radius } else { radius.max(least) };
        Ok(())
    }

    /// Appends exact zeros until there are at least `len` terms.
    pub fn pad(&mut self, len: usize) -> Result<(), Error> {
        let more = len.saturating_sub(self.len());
        reserve(&mut self.heads, more)?;
        self.heads.resize(self.len() + more, Head::ZERO);
        Ok(())
    }

    /// Adds x^`at` `terms`, where there are at most `at` terms so far.
    pub fn append(&mut self, at: usize, terms: Span<'_>) -> Result<(), Error> {
        if terms.is_empty() {
            return Ok(());
        }
        self.pad(at)?;
        reserve(&mut self.heads, terms.len())?;
        reserve(&mut self.limbs, terms.heads.iter().map(|head| head.len as usize).sum())?;
        terms.iter().try_for_each(|ball| self.push(ball))
    }

    /// Drops the exact zeros at the end.
    pub fn trim(&mut self) {
        self.heads.truncate(self.span().support().end);
    }

    pub fn clear(&mut self) {
        self.heads.clear();
        self.limbs.clear();
    }

    pub fn negate(&mut self) {
        self.heads.iter_mut().for_each(|head| head.negative ^= true);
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
        let Head { radius, exponent, start, len, negative } = *head;
        Ball { limbs: &self.limbs[start..start + len as usize], exponent, negative, radius }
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
        64 * self.heads.iter().map(|head| head.len as usize).max().unwrap_or(0)
    }
}
