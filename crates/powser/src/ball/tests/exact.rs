//! The reference: schoolbook recurrences on Gaussian integers over one denominator.

use fastrand::Rng;
use num_bigint::{BigInt, Sign};
use num_complex::Complex;
use num_traits::{One, Signed, Zero};

use crate::ball::import::integer_of;
use crate::ball::number::{Ball, Calculator, Magnitude, Reals, Word};
use crate::ball::series::Series;
use crate::call::number::{Number, Real};

pub type Gaussian = Complex<BigInt>;

#[derive(Clone, Debug)]
pub struct Exact {
    pub terms: Vec<Gaussian>,
    /// Positive.
    pub denominator: BigInt,
}

pub fn gaussian(re: impl Into<BigInt>) -> Gaussian {
    Complex::new(re.into(), BigInt::ZERO)
}

/// Whether the ball holds `numerator` 2^`twos` / `denominator`.
pub fn holds(ball: Ball<'_>, (numerator, twos): (&BigInt, i64), denominator: &BigInt) -> bool {
    let radius = Word::from(ball.radius);
    let parts = [ball, radius.ball()];
    let unit = parts
        .iter()
        .filter(|part| !part.limbs.is_empty())
        .map(|part| part.unit())
        .fold(twos, i64::min);
    let [midpoint, radius] = parts.map(|part| match part.limbs {
        [] => BigInt::ZERO,
        _ => (integer_of(part) * denominator) << (part.unit() - unit),
    });
    ((numerator << (twos - unit)) - if ball.negative { -midpoint } else { midpoint }).abs()
        <= radius
}

/// Moves each midpoint by up to 2^-`bits` of itself, always the same way or at random, and widens
/// the ball just so much that it still holds what it held.
pub fn off_centre(rng: &mut Rng, terms: &Reals, bits: i64) -> Reals {
    let (mut moved, mut calculator) = (Reals::default(), Calculator::new(1 << 12));
    let (is_inward, spread) = (rng.bool(), [1, 1, 30][rng.usize(..3)]);
    for ball in terms.span().iter() {
        let twos = ball.exponent - bits - rng.i64(0..spread);
        let step = Word::new(if is_inward { !ball.negative } else { rng.bool() }, 1, twos);
        let wider = calculator.sum(ball, step.ball()).widened(Magnitude::power_of_two(twos));
        moved.push(if ball.limbs.is_empty() { ball } else { wider }).unwrap();
    }
    moved
}

impl Exact {
    pub fn new(terms: impl IntoIterator<Item = Gaussian>, denominator: impl Into<BigInt>) -> Self {
        Self { terms: terms.into_iter().collect(), denominator: denominator.into() }
    }

    pub fn one() -> Self {
        Self::new([Gaussian::one()], 1)
    }

    pub fn get(&self, k: usize) -> Gaussian {
        self.terms.get(k).cloned().unwrap_or_else(Gaussian::zero)
    }

    pub fn numbers(&self) -> Vec<Number> {
        let denominator = self.denominator.magnitude();
        let real = |part: &BigInt| Real { denominator: denominator.clone(), ..part.clone().into() };
        self.terms.iter().map(|z| Number { re: real(&z.re), im: real(&z.im) }).collect()
    }

    /// The first of `n` terms that the balls do not hold.
    pub fn escape(&self, balls: &Series, n: usize) -> Option<usize> {
        assert!(self.denominator.sign() == Sign::Plus && balls.len() <= n);
        (0..n).find(|&k| {
            let (z, [re, im]) = (self.get(k), balls.view().get(k));
            !(holds(re, (&z.re, 0), &self.denominator) && holds(im, (&z.im, 0), &self.denominator))
        })
    }

    /// Each term times an integer that depends on its index, all over `denominator`.
    pub fn weighted(
        &self,
        weight: impl Fn(usize) -> BigInt,
        denominator: impl Into<BigInt>,
    ) -> Self {
        let terms = self.terms.iter().enumerate().map(|(k, z)| z * weight(k));
        Self::new(terms, &self.denominator * denominator.into())
    }

    /// x times the derivative.
    pub fn indexed(&self) -> Self {
        self.weighted(BigInt::from, 1)
    }

    /// Term k over k, without the constant term.
    pub fn unindexed(&self) -> Self {
        let all = factorial(self.terms.len());
        self.weighted(|k| if k == 0 { BigInt::ZERO } else { &all / k }, all.clone())
    }

    pub fn add(&self, other: &Self) -> Self {
        let len = self.terms.len().max(other.terms.len());
        let terms =
            (0..len).map(|k| self.get(k) * &other.denominator + other.get(k) * &self.denominator);
        Self::new(terms, &self.denominator * &other.denominator)
    }

    pub fn mul(&self, other: &Self, n: usize) -> Self {
        let term = |k: usize| {
            let pairs = self
                .terms
                .iter()
                .enumerate()
                .take(k + 1)
                .filter(|(i, _)| k - i < other.terms.len());
            pairs.map(|(i, z)| z * &other.terms[k - i]).sum()
        };
        Self::new((0..n).map(term), &self.denominator * &other.denominator)
    }

    pub fn inv(&self, n: usize) -> Self {
        let all = self.terms[0].norm_sqr().pow(n as u32);
        let mut y = vec![gaussian(&all * &self.denominator) / &self.terms[0]];
        for k in 1..n {
            let sum: Gaussian =
                (1..self.terms.len().min(k + 1)).map(|j| &self.terms[j] * &y[k - j]).sum();
            y.push(-sum / &self.terms[0]);
        }
        Self::new(y, all)
    }

    /// The y with b Dy = a y and constant term 1, for D = x d/dx.
    pub fn solve(a: &Self, b: &Self, n: usize) -> Self {
        let (a, b) =
            (a.weighted(|_| b.denominator.clone(), 1), b.weighted(|_| a.denominator.clone(), 1));
        let all = b.terms[0].norm_sqr().pow(n as u32) * factorial(n);
        let mut y = vec![gaussian(all.clone())];
        for k in 1..n {
            let sum: Gaussian =
                (1..=k).map(|j| (a.get(j) - b.get(j) * BigInt::from(k - j)) * &y[k - j]).sum();
            y.push(sum / (&b.terms[0] * BigInt::from(k)));
        }
        Self::new(y, all)
    }

    pub fn compose(&self, inner: &Self, n: usize) -> Self {
        let step = |sum: Self, z: &Gaussian| inner.mul(&sum, n).add(&Self::new([z.clone()], 1));
        self.terms
            .iter()
            .rev()
            .fold(Self::new([], 1), step)
            .weighted(|_| BigInt::one(), self.denominator.clone())
    }
}

pub fn factorial(n: usize) -> BigInt {
    (1..=n).map(BigInt::from).product()
}
