//! The terms of a formula, in any kind of coefficient.

use numpy::{Complex64, Element, PyArray1};
use powser::num_bigint::BigInt;
use powser::num_rational::BigRational;
use powser::series::front::{Context, is_complex};
use powser::series::{self, Expanded, Expansion};
use powser::transform::Interrupt;
use powser::{Backend, Error, Options, Report};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::arguments::{Keywords, Settings};
use crate::contexts::{Kept, Solver};
use crate::digits::{self, Precision};
use crate::errors::{formula_exception, input_error};
use crate::formula::Formula;
use crate::numbers::{object_array, to_fraction, to_int};
use crate::run::{compute, report_fields};

/// An expansion gets its options and its interrupt itself.
impl Solver for Context {
    fn new(_: Settings) -> Result<Self, Error> {
        Ok(Self::new())
    }

    fn set_options(&mut self, _: Options) -> Result<(), Error> {
        Ok(())
    }

    fn set_interrupt(&mut self, _: Interrupt) {}

    fn memory_bytes(&self) -> usize {
        self.memory_bytes()
    }
}

/// Which terms are wanted: their number, the first index, and whether each is times a factorial.
type Span = (usize, i64, bool);

type Terms<'py> = (Bound<'py, PyAny>, Report);

struct Job<'a, 'py> {
    py: Python<'py>,
    formula: &'a Formula,
    span: Span,
    keywords: Keywords,
}

/// The terms and the fields of the report. `kind` is "float64", "complex128", "int64", "object" or
/// "Fraction", and counts only without a modulus and a precision.
#[pyfunction]
pub fn expand<'py>(
    py: Python<'py>,
    formula: &Formula,
    span: Span,
    keywords: Keywords,
    kind: &str,
    precision: Option<Precision<'py>>,
) -> PyResult<(Bound<'py, PyAny>, Bound<'py, PyTuple>)> {
    let job = Job { py, formula, span, keywords };
    let (terms, report) = match (precision, kind) {
        (Some(precision), _) => job.digits(&precision)?,
        _ if keywords.settings.modulus.is_some() => job.plain(false)?,
        (None, "int64") => job.array(|it| it.terms::<i64>())?,
        (None, "object") => job.objects(|it| it.terms::<BigInt>(), to_int)?,
        (None, "Fraction") => job.objects(|it| it.terms::<BigRational>(), to_fraction)?,
        (None, _) => job.plain(kind == "complex128")?,
    };
    Ok((terms, report_fields(py, report)?))
}

/// The shortcut for a call without `dtype` and `digits`. `None` if the package must look at it.
#[pyfunction]
pub fn expand_plainly<'py>(
    formula: &Formula,
    span: &Bound<'py, PyAny>,
    keywords: &Bound<'py, PyAny>,
) -> PyResult<Option<Bound<'py, PyAny>>> {
    let py = span.py();
    let (Ok(span), Ok(keywords)) = (span.extract(), keywords.extract::<Keywords>()) else {
        return Ok(None);
    };
    if keywords.settings.modulus.is_some() && formula.rounded.is_some() {
        return Ok(None);
    }
    Ok(Some(Job { py, formula, span, keywords }.plain(is_complex(&formula.series))?.0))
}

/// The index of the first non-zero term.
#[pyfunction]
pub fn valuation(py: Python<'_>, formula: &Formula, keywords: Keywords) -> PyResult<Option<i64>> {
    Job { py, formula, span: (0, 0, false), keywords }.run(|it| it.valuation())
}

impl<'py> Job<'_, 'py> {
    fn plain(&self, is_complex: bool) -> PyResult<Terms<'py>> {
        match self.keywords.settings.modulus {
            Some(modulus) => self.array(|it| it.residues(modulus)),
            None if is_complex => self.array(|it| it.terms::<Complex64>()),
            None => self.array(|it| it.terms::<f64>()),
        }
    }

    fn array<T: Element + Send>(
        &self,
        end: impl FnOnce(Expansion<'_>) -> Result<Expanded<T>, series::Error> + Send,
    ) -> PyResult<Terms<'py>> {
        let Expanded { terms, report, .. } = self.run(end)?;
        Ok((PyArray1::from_vec(self.py, terms).into_any(), report))
    }

    fn objects<T: Send>(
        &self,
        end: impl FnOnce(Expansion<'_>) -> Result<Expanded<T>, series::Error> + Send,
        make: fn(Python<'py>, &T) -> PyResult<Bound<'py, PyAny>>,
    ) -> PyResult<Terms<'py>> {
        let Expanded { terms, report, .. } = self.run(end)?;
        Ok((object_array(self.py, terms.len(), terms, |term| make(self.py, term))?, report))
    }

    fn digits(&self, precision: &Precision<'py>) -> PyResult<Terms<'py>> {
        let Precision { digits, is_complex, .. } = *precision;
        let (terms, report) = self.run(|it| {
            let proved = it.proved_digits(digits, is_complex)?;
            Ok((digits::terms(&proved.terms, digits)?, proved.report))
        })?;
        Ok((precision.array(terms.len(), terms)?, report))
    }

    fn run<T: Send>(
        &self,
        end: impl FnOnce(Expansion<'_>) -> Result<T, series::Error> + Send,
    ) -> PyResult<T> {
        let Self { py, formula, span: (n, start, egf), keywords } = *self;
        if keywords.settings.backend != Backend::Auto {
            return Err(input_error("a formula chooses its own back ends: leave `backend` out"));
        }
        let result = compute(py, keywords, &[], |kept: &mut Kept<Context>| {
            let expansion = formula.series.expand(n).with_start(start).with_egf(egf);
            let expansion = expansion
                .with_proved(keywords.proved)
                .with_tolerance(keywords.tolerance)
                .with_accuracy(keywords.accuracy)
                .with_threads(kept.options.threads.unwrap_or(1))
                .with_interrupt(kept.threads.interrupt.clone());
            Ok(end(expansion.in_context(&mut kept.solver)))
        })?;
        result.map_err(|error| formula_exception(py, &error))
    }
}
