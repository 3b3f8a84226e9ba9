//! One expansion, from its plan to its terms in some kind.

use std::ops::Range;

use algos::Algorithm;
use transform::Interrupt;

use super::error::{Error, ErrorKind};
use super::formula::Series;
use super::kinds::{Jury, Kinds, Target};
use super::plan::{Builder, Id, MAX_INDEX, Program};
use super::run::{Memory, Run, Values};
use crate::arithmetic::Arithmetic;
use crate::ball::{Goal, Proved, prove};
use crate::context::arithmetic::Scalar;
use crate::runtime::limits::check_len;
use crate::{Context, MAX_LEN, Report};

/// The terms that were asked for, and what is known of their errors.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Expanded<T> {
    /// Exactly as many as were asked for.
    pub terms: Vec<T>,
    /// Its estimates are for the whole formula: 0 for exact kinds, bounds if it is `proved`, and
    /// otherwise `None`. Its other fields describe no single operation.
    pub report: Report,
}

impl<T> Expanded<T> {
    pub(super) fn new(terms: Vec<T>, is_exact: bool, backend: &'static str) -> Self {
        Self {
            terms,
            report: Report { backend, ..Report::new(Algorithm::Newton, is_exact.then_some(0.0)) },
        }
    }
}

/// Which terms of which formula.
#[derive(Clone, Copy, Debug)]
pub struct Request<'a> {
    pub(super) series: &'a Series,
    pub(super) start: i64,
    pub(super) n: usize,
    pub(super) is_egf: bool,
    pub(super) is_proved: bool,
}

/// A request whose terms exist, with the steps to them.
pub(super) struct Job<'a> {
    request: Request<'a>,
    program: Program,
    root: Id,
    interrupt: &'a Interrupt,
}

/// Plans a formula, and then asks `then` about its last step.
pub(super) fn plan<T>(
    series: &Series,
    kinds: &mut Kinds<'_>,
    target: Target,
    then: impl FnOnce(&mut Builder<'_>, Id) -> Result<T, Error>,
) -> Result<(Program, T), Error> {
    if series.is_complex() && target != (Target::Floats { is_complex: true }) {
        return Err(ErrorKind::NotReal.into());
    }
    if let Target::Residues(modulus) = target {
        kinds.residues(modulus)?;
    }
    let interrupt = &kinds.settings.interrupt;
    let mut jury = Jury::new(kinds, target);
    let mut builder = Builder::new(series, &mut jury, interrupt);
    let answer = builder.formula(series).and_then(|root| then(&mut builder, root))?;
    Ok((builder.program, answer))
}

impl<'a> Job<'a> {
    pub(super) fn new(
        request: Request<'a>,
        kinds: &mut Kinds<'a>,
        target: Target,
    ) -> Result<Self, Error> {
        let Request { series, start, n, is_egf, .. } = request;
        check_len(n)?;
        if start.unsigned_abs() > MAX_INDEX.unsigned_abs() {
            return Err(ErrorKind::IndexTooLarge.into());
        }
        let (program, root) = plan(series, kinds, target, |builder, root| {
            match builder.start_below(root, if is_egf { 0 } else { start.min(0) })? {
                Some(_) if is_egf => Err(series.error(ErrorKind::PoleWithEgf)),
                Some(index) => Err(series.error(ErrorKind::Pole { index })),
                None => Ok(root),
            }
        })?;
        let order = program.shape(root).known();
        let terms = usize::try_from((order - start).max(0)).unwrap_or(usize::MAX);
        if terms < n {
            return Err(series.error(ErrorKind::TooFewTerms { order, terms }));
        }
        Ok(Self { request, program, root, interrupt: &kinds.settings.interrupt })
    }

    /// The first `n` of the terms that are asked for, or fewer if the rest are zero.
    pub(super) fn terms<A: Arithmetic>(&self, kind: &mut A, n: usize) -> Result<A::Series, Error> {
        let Self { request: Request { start, is_egf, .. }, ref program, root, interrupt } = *self;
        let mut run =
            Run { program, kind, values: &mut Values::default(), interrupt, most_terms: MAX_LEN };
        let mut terms = |indices: Range<i64>| {
            run.terms(root, indices, Memory::Free).map_err(|error| match usize::try_from(start) {
                Ok(start) if error.part() == self.request.series.formula() => error.of_whole(start),
                _ => error,
            })
        };
        let end = start + n as i64;
        if !is_egf {
            return terms(start..end);
        }
        let [first, zeros] =
            [start, -start].map(|index| usize::try_from(index.max(0)).unwrap_or(usize::MAX));
        check_len(first)?;
        let terms = terms(start.max(0)..end)?;
        let scaled = kind.times_factorial(&terms, first)?;
        Ok(if zeros == 0 { scaled } else { kind.shift(&scaled, zeros.min(n), n)? })
    }

    /// The terms as the array functions compute them, step by step.
    pub(super) fn in_context<C: Scalar>(
        &self,
        context: &mut Context<C>,
    ) -> Result<Expanded<C>, Error> {
        let n = self.request.n;
        Ok(Expanded::new(self.terms(context, n)?.into_vec(n)?, C::IS_EXACT, context.backend_name()))
    }

    /// The terms in balls, at a precision that meets the goal.
    pub(super) fn proved(&self, kinds: &mut Kinds<'_>, goal: Goal) -> Result<Proved, Error> {
        let n = self.request.n;
        kinds.balls(n, |engines| prove(engines, goal, n, |balls, len| self.terms(balls, len)))
    }
}
