//! Asking a formula for terms.

use num_complex::Complex;
use transform::Interrupt;

use super::error::{Error, ErrorKind};
use super::formula::Series;
use super::job::{Expanded, Job, Request, plan};
use super::kinds::{Context, Kinds, Settings, Target};
use super::term::{Digits, Term};
use crate::Accuracy;
use crate::ball::{Goal, Proved};
use crate::runtime::kept;
use crate::runtime::threads::default_float_mode;

/// Some terms of a formula, with settings, before the kind of coefficient is chosen.
///
/// ```
/// use powser::series::{sin, x};
///
/// let cosecant = 1 / sin(x());
/// let expanded = cosecant.expand(3).with_start(-1).terms::<f64>()?;
/// assert_eq!(expanded.terms, [1.0, 0.0, 1.0 / 6.0]);
/// assert!(expanded.report.proved);
/// # Ok::<(), powser::series::Error>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct Expansion<'a> {
    request: Request<'a>,
    settings: Settings,
    context: Option<&'a mut Context>,
}

impl Series {
    /// The first `n` terms, in a type that is any [`Term`]. Floats have a proved error bound.
    ///
    /// # Errors
    /// See [`ErrorKind`].
    pub fn terms<T: Term>(&self, n: usize) -> Result<Vec<T>, Error> {
        Ok(self.expand(n).terms()?.terms)
    }

    /// The first `n` terms modulo an integer.
    ///
    /// # Errors
    /// See [`ErrorKind`]. Each division on the way must be by a unit.
    pub fn residues(&self, n: usize, modulus: u64) -> Result<Vec<u64>, Error> {
        Ok(self.expand(n).residues(modulus.into())?.terms)
    }

    /// Begins a request for `n` terms that has settings, digits or a report.
    pub fn expand(&self, n: usize) -> Expansion<'_> {
        let request = Request { series: self, start: 0, n, is_egf: false, is_proved: true };
        Expansion { request, settings: Settings::default(), context: None }
    }

    /// The index of the first non-zero term, which is negative at a pole; `None` if the series is
    /// proved to be 0.
    ///
    /// # Errors
    /// [`ErrorKind::NoLeadingTerm`] if the search finds none, and the errors of the formula.
    pub fn valuation(&self) -> Result<Option<i64>, Error> {
        self.expand(0).valuation()
    }
}

impl<'a> Expansion<'a> {
    /// Takes the terms from x^`start` on. A pole needs a start at its first term or before.
    pub fn with_start(mut self, start: i64) -> Self {
        self.request.start = start;
        self
    }

    /// Multiplies term k by k!, as for an exponential generating function.
    pub fn with_egf(mut self, egf: bool) -> Self {
        self.request.is_egf = egf;
        self
    }

    /// With `false`, floats run each step as the array functions do, at their speed, and nothing
    /// bounds the error of the whole.
    pub fn with_proved(mut self, proved: bool) -> Self {
        self.request.is_proved = proved;
        self
    }

    /// Sets the largest error of floats, as [`Options::tolerance`](crate::Options::tolerance) does.
    pub fn with_tolerance(mut self, tolerance: f64) -> Self {
        self.settings.options.tolerance = tolerance;
        self
    }

    /// Sets which error that is, as [`Options::accuracy`](crate::Options::accuracy) does.
    pub fn with_accuracy(mut self, accuracy: Accuracy) -> Self {
        self.settings.options.accuracy = accuracy;
        self
    }

    /// Sets the number of threads, as [`Options::threads`](crate::Options::threads) does.
    pub fn with_threads(mut self, threads: usize) -> Self {
        self.settings.options.threads = Some(threads);
        self
    }

    /// Once this is raised, the work ends soon with [`Interrupted`](crate::Error::Interrupted).
    pub fn with_interrupt(mut self, interrupt: Interrupt) -> Self {
        self.settings.interrupt = interrupt;
        self
    }

    /// Works in this context, and not in one that the thread keeps. It is for powser's own crates.
    #[doc(hidden)]
    pub fn in_context(self, context: &'a mut Context) -> Self {
        Self { context: Some(context), ..self }
    }

    /// The terms, in a type that is any [`Term`].
    ///
    /// # Errors
    /// See [`ErrorKind`].
    pub fn terms<T: Term>(self) -> Result<Expanded<T>, Error> {
        self.run(0, |request, kinds| T::expand(request, kinds))
    }

    /// The terms modulo an integer from 2 to 2^64.
    ///
    /// # Errors
    /// See [`ErrorKind`]. Each division on the way must be by a unit.
    pub fn residues(self, modulus: u128) -> Result<Expanded<u64>, Error> {
        self.run(modulus as u64, |request, kinds| {
            Job::new(request, kinds, Target::Residues(modulus))?
                .in_context(kinds.residues(modulus)?)
        })
    }

    /// The terms, proved to so many significant digits, with binary exponents up to 2^58.
    ///
    /// # Errors
    /// See [`ErrorKind`].
    ///
    /// ```
    /// let root: powser::series::Series = "sqrt(2 + x)".parse()?;
    /// assert_eq!(root.expand(1).digits(25)?.terms[0].to_string(), "1.414213562373095048801689");
    /// # Ok::<(), powser::series::Error>(())
    /// ```
    pub fn digits(self, digits: usize) -> Result<Expanded<Digits>, Error> {
        let proved = self.proved_digits(digits, false)?;
        Expanded::of_proved(&proved, |k| {
            let [re, _] = proved.terms.dyadic(k);
            Digits::new(re, digits)
        })
    }

    /// [`digits`](Self::digits) among complex numbers.
    ///
    /// # Errors
    /// See [`ErrorKind`].
    pub fn complex_digits(self, digits: usize) -> Result<Expanded<Complex<Digits>>, Error> {
        let proved = self.proved_digits(digits, true)?;
        Expanded::of_proved(&proved, |k| {
            let [re, im] = proved.terms.dyadic(k);
            Ok(Complex::new(Digits::new(re, digits)?, Digits::new(im, digits)?))
        })
    }

    /// The digits as the array functions give them. It is for powser's own crates.
    #[doc(hidden)]
    pub fn proved_digits(self, digits: usize, is_complex: bool) -> Result<Proved, Error> {
        if digits == 0 {
            return Err(ErrorKind::InvalidDigits.into());
        }
        self.run(0, |request, kinds| {
            let goal = Goal::digits(digits, kinds.settings.options.accuracy).complex(is_complex);
            Job::new(request, kinds, Target::Floats { is_complex })?.proved(kinds, goal)
        })
    }

    /// [`Series::valuation`], under these settings. It is for powser's own crates.
    #[doc(hidden)]
    pub fn valuation(self) -> Result<Option<i64>, Error> {
        self.run(0, |Request { series, .. }, kinds| {
            let target = Target::Floats { is_complex: series.is_complex() };
            Ok(plan(series, kinds, target, |builder, root| builder.valuation(root))?.1)
        })
    }

    /// Runs a job in the context, which the thread keeps under `key` unless one was given.
    pub(super) fn run<T>(
        self,
        key: u64,
        job: impl for<'k> FnOnce(Request<'k>, &mut Kinds<'k>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let Self { request, settings, context } = self;
        settings.options.validate()?;
        let _mode = default_float_mode()?;
        let run = |context: &mut Context| {
            let result = job(request, &mut Kinds { context, settings: &settings });
            result.map_err(|error| error.counted_from_zero(request.start))
        };
        let result = match context {
            Some(context) => return run(context),
            None => kept::with(
                key,
                || Ok(Context::new()),
                Context::memory_bytes,
                |context| Ok(run(context)),
            )?,
        };
        if let Err(ErrorKind::Arithmetic(crate::Error::OutOfMemory { .. })) =
            result.as_ref().map_err(Error::kind)
        {
            kept::clear_cache();
        }
        result
    }
}
