//! Term by term, for few terms or a short input.
//!
//! A recurrence costs little, and keeps exact what divides exactly. But where its signs mix, the
//! radii grow geometrically even if the errors do not. It is then given up for Newton's iteration.

use std::ops::Range;

use crate::Error;
use crate::ball::number::{Ball, Calculator};
use crate::ball::precision::Precision;
use crate::ball::series::{Series, Term, View, dot, index};

/// So many terms are always found by recurrence, and so many earlier terms may enter each.
pub const SHORT: usize = 24;

/// A linear equation for y, with D = x d/dx.
#[derive(Clone, Copy)]
pub enum Equation<'a> {
    /// b y = the source.
    Quotient { b: View<'a> },
    /// b Dy = a y + the source, where a has no constant term.
    Differential { a: View<'a>, b: View<'a> },
}

/// An equation, ready to give terms.
pub struct Recurrence<'a> {
    precision: Precision<'a>,
    a: View<'a>,
    b: View<'a>,
    is_differential: bool,
    /// The j > 0 for which term k - j enters term k.
    lags: Vec<usize>,
    /// 1 / b\[0\], unless b\[0\] is a real word, which can be divided by.
    reciprocal: Option<Series>,
}

impl<'a> Recurrence<'a> {
    /// The recurrence for the first `n` terms; `None` if it is too long.
    pub fn new(
        precision: Precision<'a>,
        equation: Equation<'a>,
        n: usize,
    ) -> Result<Option<Self>, Error> {
        let (a, b, is_differential) = match equation {
            Equation::Quotient { b } => (View::default(), b.head(n), false),
            Equation::Differential { a, b } => (a.head(n), b.head(n), true),
        };
        let lags = (1..a.len().max(b.len())).filter(|&j| !(a.is_zero(j) && b.is_zero(j)));
        let lags: Vec<_> = lags.take(SHORT + 1).collect();
        if lags.len() > SHORT {
            return Ok(None);
        }
        // Rounding errors add up over the terms.
        let precision = precision.more(if n > SHORT { n.ilog2() as usize + 8 } else { 0 });
        let [re, im] = b.get(0);
        let is_word = re.is_exact() && re.limbs.len() == 1 && im.is_zero();
        let reciprocal = (!is_word).then(|| precision.reciprocal(b)).transpose()?;
        Ok(Some(Self { precision, a, b, is_differential, lags, reciprocal }))
    }

    /// The first `n` terms of y, which has its constant term already if the equation is
    /// differential. `None` if they lose too many bits.
    pub fn solve(
        &self,
        source: View<'_>,
        mut y: Series,
        n: usize,
    ) -> Result<Option<Series>, Error> {
        let order = self.lags.last().copied().unwrap_or(0);
        let (mut known, mut least_accuracy) = (usize::from(self.is_differential), None);
        // Once it has as many zeros in a row as its order, it gives only zeros.
        while known < n && known < source.len().max(y.len() + order) {
            let end = n.min(2 * known.max(SHORT / 2));
            self.extend(&mut y, 0, known..end, source.slice(known..end))?;
            known = end;
            let accuracy = y.view().last_accuracy().min(self.precision.bits as i64);
            let allowed_loss = 2 * i64::from(n.ilog2()) + 8;
            if accuracy < *least_accuracy.get_or_insert(accuracy - allowed_loss) {
                return Ok(None);
            }
        }
        Ok(Some(y))
    }

    /// Finds the terms in `range` from the terms of y from `first` on. The source starts with the
    /// range, and stands for all the earlier terms too.
    pub fn extend(
        &self,
        y: &mut Series,
        first: usize,
        range: Range<usize>,
        source: View<'_>,
    ) -> Result<(), Error> {
        let Self { precision, a, b, .. } = *self;
        let is_real = [a, b, source, y.view()].iter().all(|f| f.im.is_empty());
        let [mut sums, mut scaled, mut terms] = [(); 3].map(|()| precision.calculators());
        let mut weights = Series::default();
        for k in range.clone() {
            precision.engines.poll((self.lags.len() + 1) * precision.bits / 8)?;
            let lags = &self.lags[..self.lags.partition_point(|&j| j <= k - first)];
            let varies = self.is_differential && b.len() > 1;
            if varies {
                self.weigh(k, lags, &mut sums, &mut weights)?;
            }
            let weight = |place: usize, j: usize| match (varies, self.is_differential) {
                (true, _) => weights.view().get(place),
                (false, true) => a.get(j),
                (false, false) => b.get(j).map(|part| -part),
            };
            let known = y.view();
            let pairs =
                lags.iter().enumerate().map(|(place, &j)| [weight(place, j), known.get(k - j)]);
            let given = [source.get(k - range.start), [Ball::ONE, Ball::ZERO]];
            let sum = dot(&mut sums, pairs.chain([given]), is_real);
            let mut term = match &self.reciprocal {
                Some(inverse) => {
                    dot(&mut scaled, [[sum, inverse.view().get(0)]].into_iter(), is_real)
                }
                None => divided(&mut scaled, sum, b.re.get(0)),
            };
            if self.is_differential {
                term = divided(&mut terms, term, index(0, k).ball());
            }
            y.put(k, term)?;
        }
        Ok(())
    }

    /// The weights a\[j\] - (k - j) b\[j\] of the earlier terms. Each is formed before it is used, so
    /// that what cancels in it does not widen the radii.
    fn weigh(
        &self,
        k: usize,
        lags: &[usize],
        calculators: &mut [Calculator; 2],
        weights: &mut Series,
    ) -> Result<(), Error> {
        weights.re.clear();
        weights.im.clear();
        let is_real = self.a.im.is_empty() && self.b.im.is_empty();
        for (place, &j) in lags.iter().enumerate() {
            let earlier = index(0, k - j);
            let pairs = [
                [self.a.get(j), [Ball::ONE, Ball::ZERO]],
                [self.b.get(j), [-earlier.ball(), Ball::ZERO]],
            ];
            weights.put(place, dot(calculators, pairs.into_iter(), is_real))?;
        }
        Ok(())
    }
}

/// A term over a real word.
#[inline]
fn divided<'c>([re, im]: &'c mut [Calculator; 2], term: Term<'c>, word: Ball<'_>) -> Term<'c> {
    if word.limbs == Ball::ONE.limbs {
        return term.map(|part| if word.negative { -part } else { part }.scaled(1 - word.exponent));
    }
    [re.quotient(term[0], word), im.quotient(term[1], word)]
}

impl Precision<'_> {
    /// [`Recurrence::solve`], if the equation is short enough.
    pub fn by_recurrence(
        self,
        equation: Equation<'_>,
        (source, start): (View<'_>, &Series),
        n: usize,
    ) -> Result<Option<Series>, Error> {
        match Recurrence::new(self, equation, n)? {
            Some(recurrence) => recurrence.solve(source.head(n), start.clone(), n),
            None => Ok(None),
        }
    }
}
