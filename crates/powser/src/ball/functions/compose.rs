//! Composition and reversion, by baby and giant steps: about 2 sqrt(n) products, and n^2 / 2
//! products of single terms. The quasi-linear algorithms for exact coefficients cancel heavily.

use crate::Error;
use crate::ball::precision::Precision;
use crate::ball::series::{Series, View, dot, index};
use crate::runtime::limits::check_memory;

/// The powers of an inner series of up to so many terms are short, so that halving alone is best.
const SHORT: usize = 8;

impl Precision<'_> {
    /// The powers of g from 0 to `last`, each to `n` terms.
    fn baby_steps(self, g: View<'_>, last: usize, n: usize) -> Result<Vec<Series>, Error> {
        let len = n.min(g.len().saturating_mul(last));
        check_memory(last.saturating_mul(len).saturating_mul(40 + self.bits / 8))?;
        let mut powers = vec![Series::one()?, g.head(n).to_series()?];
        for i in 2..=last {
            powers.push(self.mul(powers[i / 2].view(), powers[i - i / 2].view(), 0..n)?);
        }
        Ok(powers)
    }

    /// Whether f(g) takes time of about n^1.5 products of terms, and not n.
    pub fn composition_is_long(f: View<'_>, g: View<'_>) -> bool {
        f.len() > SHORT * SHORT && g.len() > SHORT
    }

    /// f(g), by Brent and Kung.
    pub fn compose(self, f: View<'_>, g: View<'_>, n: usize) -> Result<Series, Error> {
        let (chained, g) = (self.tight(), g.head(n));
        let zeros = (0..g.len()).take_while(|&k| g.is_zero(k)).count();
        let f = f.head(if zeros == g.len() {
            1
        } else if zeros == 0 {
            f.len()
        } else {
            n.div_ceil(zeros)
        });
        let block = if g.len() > SHORT { f.len().isqrt() } else { f.len().min(SHORT) }.max(1);
        let mut babies = chained.baby_steps(g, block, n)?;
        let mut giants = babies.split_off(block);
        while let [.., last] = &giants[..]
            && block << giants.len() < f.len()
        {
            giants.push(chained.mul(last.view(), last.view(), 0..n)?);
        }
        chained.combine(f, (&babies, &giants, zeros), n)
    }

    /// f(g), given its first few powers, the next one and that one's repeated squares, and the
    /// leading zeros of g.
    fn combine(
        self,
        f: View<'_>,
        (babies, giants, zeros): (&[Series], &[Series], usize),
        n: usize,
    ) -> Result<Series, Error> {
        if f.len() > babies.len() {
            let level = ((f.len() - 1) / babies.len()).ilog2() as usize;
            let (cut, powers) = (babies.len() << level, (babies, giants, zeros));
            let low = self.combine(f.head(cut), powers, n)?;
            let high =
                self.combine(f.slice(cut..f.len()), powers, n.saturating_sub(cut * zeros))?;
            return self.add(low.view(), self.mul(giants[level].view(), high.view(), 0..n)?.view());
        }
        let terms: Vec<_> =
            (0..f.len()).filter(|&i| !f.is_zero(i)).map(|i| (f.get(i), babies[i].view())).collect();
        let is_real = f.im.is_empty() && terms.iter().all(|(_, power)| power.im.is_empty());
        let (mut sum, mut calculators) = (Series::default(), self.calculators());
        for k in 0..terms.iter().map(|(_, power)| power.len().min(n)).max().unwrap_or(0) {
            self.engines.poll(terms.len() * self.bits / 8)?;
            let pairs = terms.iter().map(|&(factor, power)| [factor, power.get(k)]);
            sum.put(k, dot(&mut calculators, pairs, is_real))?;
        }
        Ok(sum)
    }

    /// By Lagrange's formula: term k is term k - 1 of (x / f)^k, over k. As in F. Johansson,
    /// "A fast algorithm for reversion of power series", each power is a baby times a giant.
    pub fn revert(self, f: View<'_>, n: usize) -> Result<Series, Error> {
        let (chained, mut g) = (self.more(n.max(1).ilog2() as usize).tight(), Series::default());
        let h = chained.inv(f.slice(1..n.max(2)), n.max(2) - 1)?;
        let (n, block) = if h.len() == 1 { (n.min(2), 1) } else { (n, n.isqrt().max(1)) };
        let babies = chained.baby_steps(h.view(), block, n.saturating_sub(1))?;
        let (mut giant, mut sums, [mut re, mut im]) =
            (Series::one()?, self.calculators(), self.calculators());
        for k in 1..n {
            if k % block == 0 {
                giant = chained.mul(giant.view(), babies[block].view(), 0..n - 1)?;
            }
            let (a, b) = (giant.view(), babies[k % block].view());
            let reaching = k.saturating_sub(b.len())..a.len().min(k);
            self.engines.poll(reaching.len() * self.bits / 8)?;
            let pairs = reaching.map(|i| [a.get(i), b.get(k - 1 - i)]);
            let ([x, y], divisor) = (dot(&mut sums, pairs, h.im.len() == 0), index(0, k));
            g.put(k, [re.quotient(x, divisor.ball()), im.quotient(y, divisor.ball())])?;
        }
        Ok(g)
    }
}
