//! Logarithms, exponentials and powers of a series.

use crate::Error;
use crate::ball::precision::Precision;
use crate::ball::series::{Series, View};

impl Precision<'_> {
    /// D log f = Df / f, where D = x d/dx.
    pub fn log(self, f: View<'_>, n: usize) -> Result<Series, Error> {
        let mut log = self.constant_log(f)?;
        let derivative = self.more(32).times_index(f.slice(1..n), 1)?;
        if derivative.len() > 0 {
            log.append(
                1,
                self.over_index(self.div(derivative.view(), f, n - 1)?.view(), 1)?.view(),
            )?;
        }
        Ok(log)
    }

    /// Dy = y Df.
    pub fn exp(self, f: View<'_>, n: usize) -> Result<Series, Error> {
        let finest = self.for_first(1, 2 * n);
        let derivative = finest.times_index(f.head(n), 0)?;
        self.solve([derivative.view(), Series::one()?.view()], &finest.constant_exp(f)?, n)
    }

    /// f to a constant `exponent`, given the power of its constant term: f Dy = `exponent` y Df.
    pub fn power_from(
        self,
        f: View<'_>,
        [exponent, start]: [&Series; 2],
        n: usize,
    ) -> Result<Series, Error> {
        let (f, finest) = (f.head(n), self.for_first(1, 2 * n));
        let a = finest.mul(exponent.view(), finest.times_index(f, 0)?.view(), 0..n)?;
        self.solve([a.view(), f], start, n)
    }

    /// The principal power of the constant term.
    pub fn constant_power(self, f: View<'_>, exponent: &Series) -> Result<Series, Error> {
        // The whole part of the product takes up to 60 bits, or the power is out of range.
        let fine = self.more(64);
        fine.constant_exp(fine.times(exponent, &fine.constant_log(f)?)?.view())
    }

    /// By squaring, so that nothing cancels unless it does in the products.
    pub fn natural_power(self, f: View<'_>, exponent: u64, n: usize) -> Result<Series, Error> {
        // Each step doubles the relative radii, and two products may each overstate them fourfold.
        const STEP_BITS: usize = 4;
        let Some(steps) = exponent.checked_ilog2() else { return Series::one() };
        let mut power = f.head(n).to_series()?;
        for step in (0..steps).rev() {
            let precision = self.more(STEP_BITS * step as usize);
            power = precision.mul(power.view(), power.view(), 0..n)?;
            if exponent >> step & 1 == 1 {
                power = precision.mul(power.view(), f, 0..n)?;
            }
        }
        Ok(power)
    }
}
