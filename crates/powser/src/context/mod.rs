//! The reusable context.

pub(crate) mod arithmetic;
mod kinds;
pub(crate) mod lent;
mod methods;
pub(crate) mod one_call;
mod tuned;
mod window;

use std::fmt;

use algos::{Engine, Operation, Tuning};
use transform::{AnyTransform, Interrupt, Modular, Transform};

use crate::call::coefficient::{AnyEngine, Reserve};
use crate::ops::{Request, WithRemainder, Work, spectra_bytes};
use crate::runtime::limits::{check_len, check_memory};
use crate::runtime::runner::Runner;
use crate::runtime::threads::shared_len;
use crate::{Backend, Coefficient, Error, Float, Options, Report};

/// A back end and options, with the plans and buffers that repeated calls reuse.
///
/// Each operation fills `out`, whose length is the number of terms wanted, and returns a
/// [`Report`]. After an error the contents of `out` are unspecified. The functions at the top of
/// this crate, and those in [`modular`](crate::modular), give each operation's definition, errors
/// and cost. A forced algorithm can add [`Error::WrongAlgorithm`], [`Error::NotBlockwise`] and
/// [`Error::Unsupported`].
///
/// A long `out` is filled fastest if it comes from [`zeros`](crate::zeros).
///
/// ```
/// use powser::{Backend, Context};
///
/// let mut context = Context::new().with_backend(Backend::RustFft)?;
/// let mut root = [0.0; 4];
/// let report = context.sqrt(&[1.0, -4.0], &mut root)?;
/// assert_eq!(root, [1.0, -2.0, -2.0, -4.0]);
/// assert!(report.error_estimate.is_some_and(|error| error < 1e-12));
/// # Ok::<(), powser::Error>(())
/// ```
pub struct Context<C: Coefficient> {
    runner: Runner<AnyEngine<C>>,
    reserve: C::Reserve,
    options: Options,
}

impl<C: Float> Context<C> {
    /// A context for floats, on the fastest back end. It makes no tables until a call needs them.
    pub fn new() -> Self {
        Self::over(&C::Ring::default())
    }
}

impl<C: Float> Default for Context<C> {
    fn default() -> Self {
        Self::new()
    }
}

impl Context<u64> {
    /// A context for residues. Inputs need not be reduced; outputs lie in `0..modulus`.
    ///
    /// # Errors
    /// [`Error::InvalidModulus`] if the modulus is 0 or 1.
    pub fn modular(modulus: u64) -> Result<Self, Error> {
        Self::modular_wide(modulus.into())
    }

    /// [`modular`](Self::modular) for any modulus up to 2^64, which is wrapping arithmetic.
    ///
    /// # Errors
    /// [`Error::InvalidModulus`] or [`Error::ModulusTooLarge`].
    ///
    /// ```
    /// let mut inverse = [0; 3];
    /// powser::Context::modular_wide(1 << 64)?.inv(&[1, 1], &mut inverse)?;
    /// assert_eq!(inverse, [1, u64::MAX, 1]);
    /// # Ok::<(), powser::Error>(())
    /// ```
    pub fn modular_wide(modulus: u128) -> Result<Self, Error> {
        Ok(Self::over(&Modular::new_wide(modulus)?))
    }
}

impl<C: Coefficient> Context<C> {
    fn over(ring: &C::Ring) -> Self {
        Self::from_any(C::backend(ring, Backend::Auto).expect("every ring has a default back end"))
    }

    fn from_any(transform: AnyTransform<C::Ring>) -> Self {
        let tuning = C::tuning(transform.ring());
        let mut engine = Engine::new(transform);
        engine.set_tuning(tuning);
        Self {
            runner: Runner::new(engine),
            reserve: C::Reserve::default(),
            options: Options::default(),
        }
    }

    /// A context on any back end. The error estimates assume that it passes
    /// [`conformance::check`](transform::conformance::check).
    pub fn from_transform(transform: impl Transform<Ring = C::Ring> + 'static) -> Self {
        Self::from_any(AnyTransform::new(transform))
    }

    /// The same ring, options and tuning on a built-in back end.
    ///
    /// # Errors
    /// [`Error::WrongBackend`] if it does not work on these coefficients.
    pub fn with_backend(self, backend: Backend) -> Result<Self, Error> {
        let transform = C::backend(self.runner.engines.transform().ring(), backend);
        let transform = transform.ok_or(Error::WrongBackend { backend, coefficients: C::NAME })?;
        let mut engine = Engine::new(transform);
        engine.set_tuning(self.tuning().clone());
        Ok(Self { runner: self.runner.with_engines(engine), ..self })
    }

    /// The options in force.
    pub fn options(&self) -> Options {
        self.options
    }

    /// Replaces the options.
    ///
    /// # Errors
    /// [`Error::InvalidTolerance`], [`Error::InvalidBlocks`] or [`Error::InvalidThreads`].
    pub fn set_options(&mut self, options: Options) -> Result<(), Error> {
        options.validate()?;
        self.runner.set_threads(options.threads)?;
        self.options = options;
        Ok(())
    }

    /// The cutoffs and numbers of blocks in force.
    pub fn tuning(&self) -> &Tuning {
        self.runner.engines.tuning()
    }

    /// Replaces the built-in cutoffs, which were measured on the default back end.
    ///
    /// To change the rules and keep the other limits, start from a clone of [`tuning`](Self::tuning).
    pub fn set_tuning(&mut self, tuning: Tuning) {
        self.runner.engines.set_tuning(tuning);
    }

    /// The bytes held in plans and buffers for later calls. Dropping the context frees them.
    pub fn memory_bytes(&self) -> usize {
        self.runner.memory_bytes() + self.reserve.memory_bytes()
    }

    /// Once this is raised, calls end soon with [`Error::Interrupted`], until it is replaced.
    pub fn set_interrupt(&mut self, interrupt: Interrupt) {
        self.runner.set_interrupt(interrupt);
    }

    /// Makes `calls`, which transform `factor` only once however often it is their input.
    ///
    /// It is for powser's own crates, and no part of the API.
    #[doc(hidden)]
    pub fn sharing<T>(&mut self, factor: &[C], calls: impl FnOnce(&mut Self) -> T) -> T {
        self.runner.engines.set_shared(factor);
        let result = calls(self);
        self.runner.engines.set_shared(&[]);
        result
    }

    /// Runs any operation that fills `out`. It is for powser's own crates.
    #[doc(hidden)]
    #[inline]
    pub fn solve(&mut self, request: Request<'_, C>, out: &mut [C]) -> Result<Report, Error> {
        let work = request.work(out.len());
        self.admit(request.operation(), out.len(), work)?;
        let len = shared_len(request.operation(), work.len);
        let report = self.run(len, |engine, reserve, options| {
            C::solve(engine, reserve, options, request, out)
        })?;
        Ok(self.signed(report))
    }

    /// Runs any operation that leaves a remainder. It is for powser's own crates.
    #[doc(hidden)]
    pub fn solve_with_remainder(
        &mut self,
        request: WithRemainder<'_, C>,
    ) -> Result<(Vec<C>, Vec<C>, Report), Error> {
        let work = request.work();
        self.admit(request.operation(), work.len, work)?;
        let len = shared_len(request.operation(), work.len);
        let (result, remainder, report) = self.run(len, |engine, reserve, options| {
            C::solve_with_remainder(engine, reserve, options, request)
        })?;
        Ok((result, remainder, self.signed(report)))
    }

    /// Refuses, before any work, a result of `len` terms that cannot be had.
    #[inline]
    fn admit(&self, operation: Operation, len: usize, work: Work) -> Result<(), Error> {
        self.options.method().forced(operation)?;
        check_len(len)?;
        if work.is_small() {
            return Ok(());
        }
        let spectra = spectra_bytes(self.runner.engines.transform(), work.transformed);
        let needed =
            spectra.saturating_add(len.saturating_add(work.stored).saturating_mul(size_of::<C>()));
        check_memory(needed.saturating_sub(self.memory_bytes()))
    }

    #[inline]
    fn run<T: Send>(
        &mut self,
        len: usize,
        job: impl FnOnce(&mut AnyEngine<C>, &mut C::Reserve, &Options) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let Self { runner, reserve, options } = self;
        runner.run(len, |engine| job(engine, reserve, options))
    }

    fn signed(&self, report: Report) -> Report {
        Report { backend: self.runner.engines.transform().name(), ..report }
    }
}

impl<C: Coefficient> fmt::Debug for Context<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Context");
        fields.field("backend", self.runner.engines.transform()).field("options", &self.options);
        fields.finish_non_exhaustive()
    }
}
