//! The way of a call with `digits`: proved terms, as binary numbers of any length and exponent.

use powser::Error;
use powser::ball::{Context, Dyadic, Goal, Values};
use powser::front::{Call, Number};
use powser::host::check_memory;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::arguments::{Keywords, Task};
use crate::exact::{Job, Output, slices};
use crate::numbers::{object_array, read_number, read_numbers, to_int};
use crate::rows::Layout;
use crate::run::{Parts, report_fields};

/// The real and the imaginary part.
pub type Term = [Dyadic; 2];

impl Output for Term {
    fn bytes(&self) -> usize {
        self.iter().map(|part| part.mantissa.bytes() + size_of::<i64>()).sum()
    }
}

/// The package's `Precision`.
#[derive(FromPyObject)]
pub struct Precision<'py> {
    pub digits: usize,
    pub is_complex: bool,
    /// Makes an mpmath number from the mantissa and the exponent of each part.
    make: Bound<'py, PyAny>,
}

impl<'py> Precision<'py> {
    pub fn array(
        &self,
        len: usize,
        terms: impl IntoIterator<Item = Term>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let py = self.make.py();
        object_array(py, len, terms, |[re, im]| {
            let mantissas = (to_int(py, &re.mantissa)?, to_int(py, &im.mantissa)?);
            self.make.call1((mantissas.0, re.exponent, mantissas.1, im.exponent))
        })
    }
}

/// Takes flat inputs that [`read_numbers`] reads, and an exponent that the task cannot hold.
#[pyfunction]
pub fn run_digits<'py>(
    py: Python<'py>,
    inputs: Vec<Bound<'py, PyAny>>,
    layout: Layout<'py>,
    task: Task,
    keywords: Keywords,
    precision: Precision<'py>,
    long_exponent: Option<Bound<'py, PyAny>>,
) -> PyResult<(Parts<'py>, Option<Bound<'py, PyTuple>>)> {
    let inputs = inputs.iter().map(read_numbers).collect::<PyResult<Vec<_>>>()?;
    let long_exponent = long_exponent.as_ref().map(read_number).transpose()?;
    let digits = precision.digits;
    let goal = Goal::digits(digits, keywords.accuracy).complex(precision.is_complex);
    let solve = |context: &mut Context, call: Call<'_, Number>, n: Option<usize>| {
        let proved = match &long_exponent {
            Some(exponent) => {
                let f = call.inputs().next().unwrap_or_default();
                let span =
                    (task.parameters.start.unwrap_or(0), n.or(call.default_len()).unwrap_or(0));
                context.pow_exactly(f, exponent, span, goal)?
            }
            None => context.run(call, n, goal)?,
        };
        let remainder = proved.remainder.map(|values| terms(&values, digits)).transpose()?;
        Ok((terms(&proved.terms, digits)?, remainder, Some(proved.report)))
    };
    let job = Job { py, layout: &layout, task, keywords };
    let (parts, report) = job.run(&slices(&inputs), solve, |len, all| precision.array(len, all))?;
    Ok((parts, report.map(|report| report_fields(py, report)).transpose()?))
}

pub fn terms(values: &Values, digits: usize) -> Result<Vec<Term>, Error> {
    // A digit takes under half a byte in each part.
    check_memory(values.len().saturating_mul(2 * size_of::<Term>() + digits))?;
    Ok((0..values.len()).map(|index| values.dyadic(index)).collect())
}
