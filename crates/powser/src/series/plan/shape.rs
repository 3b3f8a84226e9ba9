//! What is known of a series without its terms. An index is a power of x.

/// Stands for infinity among indices.
pub(crate) const ENDLESS: i64 = 1 << 62;

/// The largest magnitude of a first index. Sums of a few such do not reach [`ENDLESS`].
pub(crate) const MAX_INDEX: i64 = 1 << 60;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    /// Every term before this index is zero. It is endless for the zero series.
    pub low: i64,
    /// Whether the term at `low` is known not to be zero.
    pub is_leading: bool,
    /// Every term from this index on is zero.
    pub end: i64,
    /// The terms before this index follow from the inputs that are known only to some order.
    pub given: i64,
    /// The terms before this index follow from those that an equation's unknowns are known to start
    /// with. It is endless for a series that depends on no unknown.
    pub settled: i64,
}

/// `index + by`, where endless stays so.
pub(super) fn moved(index: i64, by: i64) -> i64 {
    if index.max(by) >= ENDLESS {
        ENDLESS
    } else {
        index.saturating_add(by).clamp(-ENDLESS, ENDLESS)
    }
}

fn stretched(index: i64, factor: i64) -> i64 {
    index.saturating_mul(factor).clamp(-ENDLESS, ENDLESS)
}

impl Shape {
    pub(super) const ZERO: Self = Self::exact(ENDLESS, false, -ENDLESS);
    pub(super) const CONSTANT: Self = Self::exact(0, true, 1);

    pub(super) const fn exact(low: i64, is_leading: bool, end: i64) -> Self {
        Self { low, is_leading, end, given: ENDLESS, settled: ENDLESS }
    }

    /// A series of which an equation tells only that it starts at `low` or later.
    pub(super) const fn unsettled(low: i64) -> Self {
        Self { settled: low, ..Self::exact(low, false, ENDLESS) }
    }

    pub(crate) fn is_zero(self) -> bool {
        self.low >= ENDLESS
    }

    /// The first index whose term is not known.
    pub(crate) fn known(self) -> i64 {
        self.given.min(self.settled)
    }

    /// Whether it depends on an unknown.
    pub(super) fn is_open(self) -> bool {
        self.settled < ENDLESS
    }

    fn is_monomial(self) -> bool {
        self.end == self.low + 1
    }

    /// `order` gives how far the result is known, from how far the two operands are.
    fn of_two(
        [f, g]: [Self; 2],
        low: i64,
        is_leading: bool,
        end: i64,
        order: impl Fn(i64, i64) -> i64,
    ) -> Self {
        let (given, settled) = (order(f.given, g.given), order(f.settled, g.settled));
        let end = if given.min(settled) < ENDLESS { ENDLESS } else { end };
        Self { low, is_leading, end, given, settled }
    }

    /// A series whose terms are known as far as this one's, and `gain` further.
    fn derived(self, low: i64, is_leading: bool, end: i64, gain: i64) -> Self {
        Self::of_two([self; 2], low, is_leading, end, |order, _| moved(order, gain))
    }

    pub(super) fn shift(self, by: i64) -> Self {
        self.derived(moved(self.low, by), self.is_leading, moved(self.end, by), by)
    }

    pub(super) fn sum(self, other: Self) -> Self {
        let first = if self.low < other.low { self } else { other };
        let is_leading = first.is_leading && self.low != other.low;
        Self::of_two([self, other], first.low, is_leading, self.end.max(other.end), i64::min)
    }

    pub(super) fn product(self, other: Self) -> Self {
        let (low, end) = (moved(self.low, other.low), moved(moved(self.end, other.end), -1));
        let order = |f, g| moved(f, other.low).min(moved(g, self.low));
        Self::of_two([self, other], low, self.is_leading && other.is_leading, end, order)
    }

    /// The power that starts at `low`. Unless the exponent is natural, the leading term is known.
    pub(super) fn power(self, low: i64, natural: Option<u64>) -> Self {
        let degree = match natural {
            _ if self.is_monomial() => 0,
            Some(exponent) if self.end < ENDLESS => {
                stretched(self.end - 1 - self.low, exponent.try_into().unwrap_or(ENDLESS))
            }
            _ => ENDLESS,
        };
        self.derived(low, self.is_leading, moved(moved(low, degree), 1), low - self.low)
    }

    /// A function of this power series, which starts at `low` or later.
    pub(super) fn function(self, low: i64, is_leading: bool) -> Self {
        self.derived(low, is_leading, if self.end <= 1 { 1 } else { ENDLESS }, 0)
    }

    pub(super) fn derivative(self) -> Self {
        let lost = self.shift(-1);
        if self.low == 0 { Self { low: 0, is_leading: false, ..lost } } else { lost }
    }

    /// f(x^`step`).
    pub(super) fn inflation(self, step: i64) -> Self {
        let end =
            if self.end < ENDLESS { moved(stretched(self.end - 1, step), 1) } else { ENDLESS };
        Self::of_two([self; 2], stretched(self.low, step), self.is_leading, end, |order, _| {
            stretched(order, step)
        })
    }

    /// f(1/x), for a polynomial.
    pub(super) fn reflection(self) -> Self {
        Self::exact(1 - self.end, false, 1 - self.low)
    }

    /// f(`inner`), for power series. If `inner` may have a constant term, f is a polynomial.
    pub(super) fn composition(self, inner: Self) -> Self {
        let is_leading = self.is_leading && inner.low > 0 && (self.low == 0 || inner.is_leading);
        let end = match self.end.max(inner.end) {
            ENDLESS if !inner.is_zero() => ENDLESS,
            _ => moved(stretched(self.end - 1, (inner.end - 1).max(0)), 1),
        };
        let slope_low = stretched(self.low.max(1) - 1, inner.low);
        let order = |f, g| stretched(f, inner.low.max(1)).min(moved(g, slope_low));
        Self::of_two([self, inner], stretched(self.low, inner.low), is_leading, end, order)
    }

    pub(super) fn reversion(self) -> Self {
        self.derived(1, true, if self.is_monomial() { 2 } else { ENDLESS }, 0)
    }
}
