//! Newton's iterations. Each step is an exact identity for the terms from m to n <= 2m, given the
//! first m. Those come from the same function at a finer precision, down to a short recurrence.

use super::recurrence::{Equation, Recurrence, SHORT};
use crate::Error;
use crate::ball::precision::Precision;
use crate::ball::series::{Series, View};

/// A series, and some of the terms of the reciprocal that its next step needs.
struct Iterate {
    terms: Series,
    reciprocal: Series,
    /// The terms of the reciprocal that are known.
    known: usize,
    /// The bits that the last step lost, if it was measured and is long enough to go by.
    loss: Option<usize>,
}

impl Iterate {
    fn new(terms: Series) -> Self {
        Self { terms, reciprocal: Series::default(), known: 0, loss: None }
    }
}

impl Precision<'_> {
    pub fn inv(self, f: View<'_>, n: usize) -> Result<Series, Error> {
        let (one, empty) = (Series::one()?, Series::default());
        if let Some(h) = self.by_recurrence(Equation::Quotient { b: f }, (one.view(), &empty), n)? {
            return Ok(h);
        }
        let m = n.div_ceil(2);
        self.extend_inv(f, self.finer().inv(f, m)?, m, n)
    }

    /// From the first m terms h of 1 / f, where m is 0 or at least n / 2: 1 / f = h - h (f h - 1).
    fn extend_inv(self, f: View<'_>, mut h: Series, m: usize, n: usize) -> Result<Series, Error> {
        if m == 0 {
            return self.inv(f, n);
        }
        let excess = self.mul(f, h.view(), m..n)?;
        let high = self.mul(h.view(), excess.view(), 0..n - m)?.negated();
        h.append(m, high.view())?;
        Ok(h)
    }

    /// By Karp and Markstein: f / g = q + (f - g q) / g, which needs only half of 1 / g.
    pub fn div(self, f: View<'_>, g: View<'_>, n: usize) -> Result<Series, Error> {
        if let Some(q) =
            self.by_recurrence(Equation::Quotient { b: g }, (f, &Series::default()), n)?
        {
            return Ok(q);
        }
        let (m, finer) = (n.div_ceil(2), self.finer());
        let h = finer.inv(g, m)?;
        let mut q = finer.mul(f, h.view(), 0..m)?;
        let rest = self.sub(f.slice(m..n), self.mul(g, q.view(), m..n)?.view())?;
        q.append(m, self.mul(h.view(), rest.view(), 0..n - m)?.view())?;
        Ok(q)
    }

    pub fn sqrt(self, f: View<'_>, n: usize) -> Result<Series, Error> {
        Ok(self.root_iterate(f.head(n), n)?.terms)
    }

    /// sqrt f = s + (f - s^2) / 2s.
    fn root_iterate(self, f: View<'_>, n: usize) -> Result<Iterate, Error> {
        if (1..f.len().min(n)).filter(|&j| !f.is_zero(j)).nth(SHORT).is_none() {
            let a = self.scaled(self.more(32).times_index(f.head(n), 0)?.view(), -1)?;
            let (equation, start) =
                (Equation::Differential { a: a.view(), b: f }, self.constant_root(f)?);
            if let Some(root) = self.by_recurrence(equation, (View::default(), &start), n)? {
                return Ok(Iterate::new(root));
            }
        }
        let (m, finer) = (n.div_ceil(2), self.finer());
        let Iterate { terms: mut s, reciprocal, known, .. } = finer.root_iterate(f, m)?;
        let reciprocal = finer.extend_inv(s.view(), reciprocal, known, m)?;
        let rest = self.sub(f.slice(m..n), self.mul(s.view(), s.view(), m..n)?.view())?;
        let twice = self.mul(reciprocal.view(), rest.view(), 0..n - m)?;
        s.append(m, self.scaled(twice.view(), -1)?.view())?;
        Ok(Iterate { terms: s, reciprocal, known: m, loss: None })
    }

    /// The y with b Dy = a y and this constant term, where D = x d/dx and a has no constant term.
    pub fn solve(self, [a, b]: [View<'_>; 2], start: &Series, n: usize) -> Result<Series, Error> {
        let steep = self.steep(n);
        if let Some(iterate) = steep.more(steep.grade - self.grade).solution_iterate(
            [a, b],
            start,
            n,
            (self.bits, 1),
        )? {
            return Ok(iterate.terms);
        }
        let (one, chained) = (Series::one()?, self.more(n.ilog2() as usize).tight());
        let a = chained.div(a, b, n)?;
        let (mut y, equation) =
            (start.clone(), Equation::Differential { a: a.view(), b: one.view() });
        if let Some(recurrence) = Recurrence::new(chained, equation, SHORT)? {
            chained.relax((a.view(), &recurrence), &mut y, 0..n, View::default())?;
        }
        Ok(y)
    }

    /// The solution is y (1 + u), where Du = (a y - b Dy) / (b y). `None` if a step loses many bits,
    /// as it does when the terms of y and 1 / y are large and cancel.
    ///
    /// The precision allows for the worst of tame input. It is lowered if the earlier steps lost
    /// little, to leave about `last_bits` after this step and the rest, which are `steps` in all.
    fn solution_iterate(
        self,
        [a, b]: [View<'_>; 2],
        start: &Series,
        n: usize,
        (last_bits, steps): (usize, usize),
    ) -> Result<Option<Iterate>, Error> {
        if let Some(y) =
            self.by_recurrence(Equation::Differential { a, b }, (View::default(), start), n)?
        {
            return Ok(Some(Iterate::new(y)));
        }
        let m = n.div_ceil(2);
        let earlier = self.finer().solution_iterate([a, b], start, m, (last_bits, steps + 1))?;
        let Some(Iterate { terms: mut y, reciprocal, known, loss }) = earlier else {
            return Ok(None);
        };
        // A step of twice the length loses up to three bits more.
        let grade = loss.map_or(self.grade, |loss| self.grade.min(loss + 3 * steps));
        let bits =
            if loss.is_some() { self.bits.min(last_bits + steps * grade) } else { self.bits };
        let (step, finer) = (Self { bits, ..self }, Self { bits: bits + grade, ..self });
        let mut rest = step.mul(a, y.view(), m..n)?;
        if b.len() > 1 {
            let derivative = finer.times_index(y.view(), 0)?;
            rest = step.sub(rest.view(), step.mul(b, derivative.view(), m..n)?.view())?;
        }
        let product = (!b.is_one()).then(|| finer.mul(b, y.view(), 0..m)).transpose()?;
        let reciprocal =
            finer.extend_inv(product.as_ref().unwrap_or(&y).view(), reciprocal, known, m)?;
        let u =
            step.over_index(step.mul(reciprocal.view(), rest.view(), 0..n - m)?.view(), m as i64)?;
        let high = step.mul(y.view(), u.view(), 0..n - m)?;
        let given = [y.view(), a.head(n), b.head(n)].map(View::last_accuracy);
        let before = given.into_iter().fold(step.bits as i64, i64::min);
        let loss = before.saturating_sub(high.view().last_accuracy());
        if loss > 8 + 3 * i64::from(n.ilog2()) {
            return Ok(None);
        }
        y.append(m, high.view())?;
        Ok(Some(Iterate {
            terms: y,
            reciprocal,
            known: m,
            loss: (n > 1 << 10).then_some(loss.max(0) as usize),
        }))
    }

    /// Finds the terms in `range` of Dy = a y by halving, which cancels nothing that the recurrence
    /// does not. `source` is what the earlier terms add to those of a y in the range.
    fn relax(
        self,
        (a, recurrence): (View<'_>, &Recurrence<'_>),
        y: &mut Series,
        range: std::ops::Range<usize>,
        source: View<'_>,
    ) -> Result<(), Error> {
        let (first, half) = (range.start, range.len() / 2);
        if range.len() <= SHORT {
            return recurrence.extend(y, first, first.max(1)..range.end, source);
        }
        self.relax((a, recurrence), y, first..first + half, source)?;
        let more = self.mul(y.view().slice(first..first + half), a, half..range.len())?;
        let source = self.add(source.slice(half..range.len()), more.view())?;
        self.relax((a, recurrence), y, first + half..range.end, source.view())
    }
}
