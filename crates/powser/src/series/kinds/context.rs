//! One context for each kind of coefficient.

use num_complex::Complex64;
use transform::Interrupt;

use crate::arithmetic::Arithmetic;
use crate::rational::Rationals;
use crate::series::error::Error;
use crate::{Coefficient, Options, ball, rational};

/// About so many residues for each ball are assumed in deciding whether to enter a thread pool.
const TYPICAL_PRIMES: usize = 32;

pub(crate) type RationalSeries = <Rationals<'static> as Arithmetic>::Series;

/// The plans and buffers that formulas reuse, for every kind of coefficient and the latest modulus.
#[derive(Debug, Default)]
pub struct Context {
    balls: ball::Context,
    rationals: rational::Context,
    residues: Option<(u128, Box<crate::Context<u64>>)>,
    reals: Option<crate::Context<f64>>,
    complexes: Option<crate::Context<Complex64>>,
}

impl Context {
    /// A context that makes no tables until a formula needs them.
    pub fn new() -> Self {
        Self::default()
    }

    /// The bytes held for later calls.
    pub fn memory_bytes(&self) -> usize {
        self.balls.memory_bytes()
            + self.rationals.memory_bytes()
            + self.residues.as_ref().map_or(0, |(_, context)| context.memory_bytes())
            + self.reals.as_ref().map_or(0, crate::Context::memory_bytes)
            + self.complexes.as_ref().map_or(0, crate::Context::memory_bytes)
    }
}

/// What holds for one expansion, in whichever kinds it uses.
#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub options: Options,
    pub interrupt: Interrupt,
}

/// Lends the contexts with those settings.
pub struct Kinds<'a> {
    pub(crate) context: &'a mut Context,
    pub(crate) settings: &'a Settings,
}

fn set_up<'a, C: Coefficient>(
    context: &'a mut crate::Context<C>,
    settings: &Settings,
) -> Result<&'a mut crate::Context<C>, Error> {
    context.set_options(settings.options)?;
    context.set_interrupt(settings.interrupt.clone());
    Ok(context)
}

impl Kinds<'_> {
    pub(crate) fn reals(&mut self) -> Result<&mut crate::Context<f64>, Error> {
        set_up(self.context.reals.get_or_insert_default(), self.settings)
    }

    pub(crate) fn complexes(&mut self) -> Result<&mut crate::Context<Complex64>, Error> {
        set_up(self.context.complexes.get_or_insert_default(), self.settings)
    }

    pub(crate) fn residues(&mut self, modulus: u128) -> Result<&mut crate::Context<u64>, Error> {
        let kept = &mut self.context.residues;
        let context = match kept.take() {
            Some((own, context)) if own == modulus => context,
            _ => Box::new(crate::Context::modular_wide(modulus)?),
        };
        set_up(&mut kept.insert((modulus, context)).1, self.settings)
    }

    /// Runs a job on about `len` rationals.
    pub(crate) fn rationals<T: Send>(
        &mut self,
        len: usize,
        job: impl FnOnce(&mut Rationals<'_>) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let context = &mut self.context.rationals;
        context.set_threads(self.settings.options.threads)?;
        context.set_interrupt(self.settings.interrupt.clone());
        context.with_arithmetic(len, |kind| Ok(job(kind)))?
    }

    /// Runs a job on about `len` balls.
    pub(crate) fn balls<T: Send>(
        &mut self,
        len: usize,
        job: impl FnOnce(&ball::Engines) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let context = &mut self.context.balls;
        context.set_threads(self.settings.options.threads)?;
        context.set_interrupt(self.settings.interrupt.clone());
        context.runner.run(len.saturating_mul(TYPICAL_PRIMES), |engines| Ok(job(engines)))?
    }
}
