//! One step of iterative refinement, with a bound on what it leaves, as in LAPACK's `dgerfs`.
//!
//! Let y be a rough solution with the residual r, and D be x d/dx. Then y is off by exactly
//!
//! | Equation | Error e | F |
//! | --- | --- | --- |
//! | f y = a, and f D y = D f for D y | r / F | f |
//! | y^2 = f | (r - e^2) / F | 2 y |
//! | f D y = c y D f | y (exp h - 1), for h = D^-1 (r / F) | f y |
//! | D y = y D f | the same | y |
//!
//! The residual is taken with more bits than a double has, and with a bound on its own rounding. The
//! amplifier w = 1 / F is computed too, and certified by its *defect*, the 1-norm of 1 - F w. So a
//! residual of zero proves nothing by itself: its rounding is still multiplied by the norm of w.

use algos::{Method, Run};
use transform::{Ring, Transform};

use super::linear::{Linear, RESIDUAL_NOISE};
use super::tilt::Tilt;
use crate::call::coefficient::AnyEngine;
use crate::float::fast::{self, Factors};
use crate::float::goal::Goal;
use crate::float::number::simd::vectorized;
use crate::float::number::{
    Norms, ROUNDING, Scalar, Series, Terms, View, Wide, norms, over_indices, scaled_copy,
};
use crate::float::stop::{Step, Stop, vouch};
use crate::float::sums::{self, BlockSums, Convolution, PLAIN_NOISE, Precision};
use crate::float::verdict::{Evidence, Verdict};
use crate::ops::{Equation, significant};

/// Bounds are taken in stretches that grow by this part, over which a power of the index changes little.
const STRETCH: usize = 16;

/// Where the rough solution and the amplifier come from.
#[derive(Clone, Copy, PartialEq)]
enum Solver {
    Fast,
    InOrder,
}

#[derive(Clone, Copy)]
pub(super) struct Refinement<'a, C: Scalar> {
    engine: &'a AnyEngine<C>,
    goal: Goal,
    equation: Equation<'a, C>,
    /// All the work is done on the flat series, as a transform's noise is flat.
    tilt: Tilt,
}

impl<'a, C: Scalar> Refinement<'a, C> {
    /// Given the result of the `fast` algorithm, which shows the growth that a short input hides.
    pub(super) fn new(
        engine: &'a AnyEngine<C>,
        goal: Goal,
        equation: Equation<'a, C>,
        fast: &[C],
    ) -> Self {
        let growing = if sums::is_direct(equation.f()) { fast } else { equation.f() };
        Self { engine, goal, equation, tilt: Tilt::of(equation, growing, fast.len()) }
    }

    /// Refines the result of the fast algorithm, which is in `out` if there was a `run`.
    pub(super) fn of_fast(self, run: Option<Run>, out: &mut [C]) -> Step<(Run, Verdict)> {
        let flat = self.flat_inputs()?;
        let (equation, inputs) = self.flat_equation(&flat);
        let run = match run {
            _ if self.tilt != Tilt::NONE => fast::unchecked(self.engine, equation, out)?,
            Some(run) if !fast::is_garbage(self.engine, equation, out) => run,
            _ => return Err(Stop::Doubt),
        };
        Ok((run, self.correct(Solver::Fast, equation, inputs, out)?))
    }

    /// Solves the recurrence in order of index, and refines that.
    pub(super) fn in_order(self, out: &mut [C]) -> Step<Verdict> {
        let flat = self.flat_inputs()?;
        let (equation, inputs) = self.flat_equation(&flat);
        self.correct(Solver::InOrder, equation, inputs, out)
    }

    /// The numerator and f, if the tilt changes them.
    fn flat_inputs(self) -> Step<[Option<Series<'a, C>>; 2]> {
        let flat = |terms| self.tilt.flattened(self.engine, terms);
        Ok([flat(self.equation.numerator())?, flat(self.equation.f())?])
    }

    /// The equation for the flat solution, and its inputs with their low parts.
    fn flat_equation<'f>(
        self,
        flat: &'f [Option<Series<'a, C>>; 2],
    ) -> (Equation<'f, C>, [View<'f, C>; 2]) {
        let given = [self.equation.numerator(), self.equation.f()];
        let [a, f] = [0, 1].map(|i| flat[i].as_ref().map_or(given[i].into(), Series::view));
        (self.equation.with_inputs(a.hi, f.hi), [a, f])
    }

    /// Corrects the flat solution y, which the fast solver has already written, and removes the tilt.
    fn correct(
        self,
        solver: Solver,
        equation: Equation<'_, C>,
        [a, f]: [View<'_, C>; 2],
        y: &mut [C],
    ) -> Step<Verdict> {
        let (engine, n, tilt) = (self.engine, y.len(), self.tilt);
        let mut errors = engine.temporary(n)?;
        let mut relative = if tilt == Tilt::NONE { ROUNDING } else { 2.0 * ROUNDING };
        if solver == Solver::Fast && matches!(equation, Equation::Root { .. }) {
            self.correct_root(f, y, &mut errors)?;
        } else {
            let mut system = Linear::new(engine, equation, [a.lo, f.lo], n)?;
            match solver {
                Solver::Fast => system.adopt(y),
                Solver::InOrder => system.solve(Precision::plain(PLAIN_NOISE, f64::INFINITY), y)?,
            }
            vouch(system.spans(n).count() == 1)?;
            self.correct_linear(&system, solver, y, &mut errors)?;
            system.restore(y, &mut errors);
            relative += system.first_error();
        }
        tilt.restore(y);
        tilt.restore(&mut errors);
        let verdict = Evidence { relative, ..Evidence::new(y, &errors) }.judge(self.goal);
        verdict.within(self.goal, self.goal.ceiling())
    }

    /// Improves y, and writes a bound on the error that is left in each term.
    fn correct_linear(
        self,
        system: &Linear<'_, C>,
        solver: Solver,
        y: &mut [C],
        errors: &mut [C],
    ) -> Step<()> {
        let (engine, ring, n) = (self.engine, self.engine.transform().ring(), y.len());
        let (mut residual, mut correction) = (engine.temporary(n)?, engine.temporary(n)?);
        system.residual(self.residual_precision(), y, &mut residual, errors)?;
        self.tilt.add_noise(errors, || system.largest_magnitudes(y));
        if let Some(numerator) = system.constant_numerator() {
            // A reciprocal is its own amplifier, and its residual is the defect.
            ring.scale(&mut residual, C::from(1.0) / numerator);
            ring.scale(errors, numerator.magnitude().recip().into());
            let defect = Norms::of(&residual).l1 + Norms::of(errors).l1;
            self.amplify(y, defect, &residual, errors, &mut correction)?;
        } else if system.is_differential() {
            let mut divisor = engine.temporary(n)?;
            let noise = self.product(&system.divisor()?, y, &mut divisor)?;
            let (w, defect) = self.reciprocal(solver, &divisor, noise, n)?;
            let first = std::mem::take(&mut residual[0]) / y[0];
            let mut h = divisor;
            self.amplify(&w, defect, &residual, errors, &mut h)?;
            over_indices(&mut h);
            over_indices(errors);
            (h[0], errors[0]) = (first, (ROUNDING * first.magnitude()).into());
            // What y h lacks of y (exp h - 1) is at most this part of it.
            let second_order = Norms::of(&h).l1 + Norms::of(errors).l1;
            self.amplify(y, second_order, &h, errors, &mut correction)?;
        } else {
            let (w, defect) = self.reciprocal(solver, &system.divisor()?, 0.0, n)?;
            self.amplify(&w, defect, &residual, errors, &mut correction)?;
        }
        ring.add_scaled(y, 1.0.into(), &correction);
        Ok(())
    }

    /// The same for y^2 = f.
    fn correct_root(self, f: View<'_, C>, y: &mut [C], errors: &mut [C]) -> Step<()> {
        let (engine, n) = (self.engine, y.len());
        let (mut residual, mut twice) = (engine.temporary(n)?, scaled_copy(engine, y, 1)?);
        let (w, defect) = self.reciprocal(Solver::Fast, &twice, 0.0, n)?;
        // The square of the second half is out of reach, and its product with the first comes twice.
        let half = n.div_ceil(2);
        twice[..half].copy_from_slice(&y[..half]);
        self.excess(f, [&twice, &y[..half]], &mut residual, errors)?;
        self.tilt.add_noise(errors, || Norms::of(y).l2().powi(2));
        // The term e^2 acts as a defect of w e, and the norm of e is at most twice its linear part.
        let linear = Norms::of(&w).l1 * (Norms::of(&residual).l1 + Norms::of(errors).l1);
        let second_order = 2.0 * Norms::of(&w).l1 * linear / (1.0 - defect).powi(2);
        let mut correction = twice;
        self.amplify(&w, defect + second_order, &residual, errors, &mut correction)?;
        engine.transform().ring().add_scaled(y, 1.0.into(), &correction);
        Ok(())
    }

    fn residual_precision(self) -> Precision {
        // A tight tolerance gets all that a split product can give.
        let is_tight = self.goal.safe() <= self.goal.aim;
        Precision::extended(if is_tight { 0.0 } else { RESIDUAL_NOISE }, f64::INFINITY)
    }

    /// Writes f less the product of two factors, and a bound on the rounding in each term.
    fn excess(
        self,
        f: View<'_, C>,
        [weights, signal]: [&[C]; 2],
        out: &mut [C],
        errors: &mut [C],
    ) -> Step<()> {
        let (row, mut peak) = (weights.into(), 0.0_f64);
        let wanted = Convolution::product(&row, signal.len(), 0..out.len());
        let mut blocks = BlockSums::new(self.engine, wanted, self.residual_precision())?;
        while let Some((stretch, bounds)) = blocks.next(signal.into(), peak)? {
            let (sums, first) = (blocks.sums(0, stretch.clone()), stretch.start);
            let written = out[stretch.clone()].iter_mut().zip(&mut errors[stretch.clone()]);
            vectorized!({
                for (i, (term, error)) in written.enumerate() {
                    *term = (f.get(first + i) - Wide { hi: sums.hi[i], lo: sums.lo[i] }).rounded();
                    *error = bounds.with_direct(sums.size[i].magnitude()).into();
                }
            });
            peak = peak.max(signal[0].magnitude() * norms::largest(&weights[stretch]));
        }
        Ok(())
    }

    /// Fills `out` with a plain product, and returns the bound on the error in each term.
    fn product(self, f: &[C], g: &[C], out: &mut [C]) -> Step<f64> {
        let factors = [f, g].map(|terms| significant(terms, out.len()));
        Ok(Factors::new(self.engine, factors).multiply(self.engine, 0, Method::AUTO, out)?.noise)
    }

    /// `n` terms of the reciprocal of a series whose terms are within `noise` of those in `divisor`,
    /// and its defect.
    fn reciprocal(
        self,
        solver: Solver,
        divisor: &[C],
        noise: f64,
        n: usize,
    ) -> Step<(Terms<'a, C>, f64)> {
        vouch(divisor[0] != C::default() && norms::largest(divisor).is_finite())?;
        let (engine, f) = (self.engine, significant(divisor, n));
        let (equation, mut w) = (Equation::Quotient { a: None, f }, engine.temporary(n)?);
        if solver == Solver::Fast {
            fast::unchecked(engine, equation, &mut w)?;
        } else {
            let mut system = Linear::new(engine, equation, [&[]; 2], n)?;
            system.solve(Precision::plain(PLAIN_NOISE, f64::INFINITY), &mut w)?;
            system.restore(&mut w, &mut []);
        }
        let mut left = engine.temporary(n)?;
        let each = self.product(f, &w, &mut left)? + noise * Norms::of(&w).l1;
        left[0] = left[0] - 1.0.into();
        let defect = Norms::of(&left).l1 + (C::PARTS * n) as f64 * each;
        vouch(defect <= 0.5)?;
        Ok((w, defect))
    }

    /// Writes w r, given a bound on the `errors` of r, and turns that into a bound on those of the
    /// result. The true amplifier is w / (1 - d), where `defect` bounds the 1-norm of d.
    ///
    /// The true result e is w r + d e. So up to any index, the error is at most the norm of w times
    /// the largest error in r, plus the product's noise, plus the defect times the largest of e.
    fn amplify(self, w: &[C], defect: f64, r: &[C], errors: &mut [C], out: &mut [C]) -> Step<()> {
        vouch(defect <= 0.5)?;
        let noise = self.product(w, r, out)?;
        let (mut norm, mut error, mut size, mut start) = (0.0, 0.0, 0.0, 0);
        while start < out.len() {
            let stretch = start..out.len().min(start + start / STRETCH + 1);
            norm += Norms::of(&w[stretch.clone()]).l1;
            let largest = [&errors[stretch.clone()], &out[stretch.clone()]].map(norms::largest);
            vouch((largest[0] + largest[1]).is_finite())?;
            (error, size) = (largest[0].max(error), largest[1].max(size));
            let bound = (norm * error + noise + defect * size) / (1.0 - defect);
            start = stretch.end;
            errors[stretch].fill(bound.into());
        }
        Ok(())
    }
}
