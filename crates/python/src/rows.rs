//! A batch: which inputs each row has, and how threads share the rows.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use numpy::PyReadonlyArray1;
use powser::transform::Interrupt;
use powser::{Error, Report};
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::arguments::Task;
use crate::contexts::{Kept, Solver};
use crate::errors::{Failure, input_error};

/// About this many terms of the result are handed to a thread at a time.
const SHARE: usize = 1 << 13;

/// A row this long can keep several threads busy by itself.
const LONG_ROW: usize = 1 << 18;

/// The package's `Layout`. A single call is a batch with an empty shape.
#[derive(FromPyObject)]
pub struct Layout<'py> {
    pub shape: Vec<usize>,
    /// For each input: the row of it that each row of the batch takes, unless it has only one.
    picks: Vec<Option<PyReadonlyArray1<'py, usize>>>,
    /// For each input: the lengths of the series in a row. Only the factors of `prod` are several.
    lengths: Vec<Vec<usize>>,
}

impl Layout<'_> {
    /// That of one series in each input.
    pub fn single(lengths: Vec<usize>) -> Self {
        let picks = lengths.iter().map(|_| None).collect();
        Self { shape: Vec::new(), picks, lengths: lengths.iter().map(|&len| vec![len]).collect() }
    }

    /// The terms in each row of the result, unless the operation leaves a remainder.
    pub fn result_len(&self, task: Task) -> PyResult<Option<usize>> {
        // Only the lengths count, so that a batch without rows has one too.
        const UNITS: &[()] = &[(); usize::MAX];
        let series: Vec<_> = self.lengths.iter().flatten().map(|&len| &UNITS[..len]).collect();
        let call = task.signature.call(&series, task.parameters).map_err(input_error)?;
        Ok(call.default_len().map(|default| task.terms.unwrap_or(default)))
    }
}

/// The inputs of every row.
pub struct Rows<'a, T> {
    pub count: usize,
    inputs: Vec<Input<'a, T>>,
}

struct Input<'a, T> {
    terms: &'a [T],
    picks: Option<&'a [usize]>,
    lengths: &'a [usize],
    width: usize,
}

impl<'a, T> Rows<'a, T> {
    pub fn new(layout: &'a Layout<'_>, inputs: &[&'a [T]]) -> PyResult<Self> {
        let parts = inputs.iter().zip(&layout.picks).zip(&layout.lengths);
        let inputs = parts.map(|((terms, picks), lengths)| {
            let picks = picks.as_ref().map(|picks| picks.as_slice()).transpose()?;
            Ok(Input { terms, picks, lengths, width: lengths.iter().sum() })
        });
        Ok(Self { count: layout.shape.iter().product(), inputs: inputs.collect::<PyResult<_>>()? })
    }

    /// Replaces `series` with those of one row.
    pub fn read(&self, row: usize, series: &mut Vec<&'a [T]>) {
        series.clear();
        for Input { terms, picks, lengths, width } in &self.inputs {
            let mut rest = &terms[picks.map_or(0, |picks| picks[row]) * width..];
            series.extend(lengths.iter().filter_map(|&len| rest.split_off(..len)));
        }
    }

    /// The terms of an input that all rows have in common, if there is one.
    pub fn shared(&self) -> &'a [T] {
        let common = self.inputs.iter().find(|input| input.picks.is_none());
        common.filter(|_| self.count > 1).map_or(&[], |input| input.terms)
    }

    /// The terms that a row reads.
    pub fn width(&self) -> usize {
        self.inputs.iter().map(|input| input.width).sum()
    }
}

/// The rows that are still to be done, each with its part of the output.
pub struct Queue<'a, O> {
    /// The first of them, and all their output.
    rest: Mutex<(usize, &'a mut [O])>,
    count: usize,
    /// The output of one row.
    len: usize,
    /// The terms that one row works on.
    work: usize,
    has_failed: AtomicBool,
}

/// The report of the least accurate row so far, with that row. Its termwise estimate is for all.
type Worst = Option<(usize, Report)>;

impl<'a, O: Send> Queue<'a, O> {
    pub fn new(out: &'a mut [O], count: usize, width: usize) -> Self {
        let len = out.len().checked_div(count).unwrap_or(0);
        let work = len.max(width).max(1);
        Self { rest: Mutex::new((0, out)), count, len, work, has_failed: false.into() }
    }

    /// Calls `worker` on each thread, with a context of its own, to [`drain`](Self::drain) the queue.
    ///
    /// It gives the first row's failure, or a report that holds for all rows, on any number of threads.
    pub fn share<S: Solver>(
        &self,
        kept: &mut Kept<S>,
        worker: impl Fn(&mut S) -> Result<Worst, Failure> + Sync,
    ) -> Result<Option<Report>, Failure> {
        let Kept { solver, settings, options, threads, .. } = kept;
        let (interrupt, alone) = (threads.interrupt.clone(), options.with_threads(1));
        let helper = || {
            let mut solver = S::new(*settings)?;
            solver.set_options(alone)?;
            solver.set_interrupt(interrupt.clone());
            worker(&mut solver)
        };
        if self.count < 2 || self.work >= LONG_ROW {
            return summary([worker(solver)]);
        }
        solver.set_options(alone)?;
        threads.run(options.threads, self.count.saturating_mul(self.work), |parallel| {
            if !parallel {
                return summary([worker(solver)]);
            }
            let helpers = (1..rayon::current_num_threads().min(self.count)).into_par_iter();
            let (own, others): (_, Vec<_>) =
                rayon::join(|| worker(solver), || helpers.map(|_| helper()).collect());
            summary(others.into_iter().chain([own]))
        })
    }

    /// Solves rows until none is left, or until one fails on any thread.
    pub fn drain(
        &self,
        interrupt: &Interrupt,
        mut solve: impl FnMut(usize, &mut [O]) -> Result<Option<Report>, Error>,
    ) -> Result<Worst, Failure> {
        let mut worst = None;
        while let Some((rows, out)) = self.next_share() {
            for (index, row) in rows.enumerate() {
                let report =
                    solve(row, &mut out[index * self.len..][..self.len]).map_err(|error| {
                        self.has_failed.store(true, Ordering::Relaxed);
                        Failure { error, row: Some(row) }
                    })?;
                worst = worse(worst, report.map(|report| (row, report)));
            }
            if interrupt.is_raised() {
                return Err(Error::Interrupted.into());
            }
        }
        Ok(worst)
    }

    /// Shares go out in order, so every row before a failure is still tried.
    fn next_share(&self) -> Option<(Range<usize>, &'a mut [O])> {
        let (first, out) = &mut *self.rest.lock().unwrap_or_else(PoisonError::into_inner);
        let rows = *first..self.count.min(*first + SHARE.div_ceil(self.work));
        *first = rows.end;
        let out = out.split_off_mut(..rows.len() * self.len)?;
        (!rows.is_empty() && !self.has_failed.load(Ordering::Relaxed)).then_some((rows, out))
    }
}

fn summary(
    results: impl IntoIterator<Item = Result<Worst, Failure>>,
) -> Result<Option<Report>, Failure> {
    let join = |a: Result<Worst, Failure>, b: Result<Worst, Failure>| match (a, b) {
        (Ok(a), Ok(b)) => Ok(worse(a, b)),
        (Err(a), Err(b)) => Err(if a.row <= b.row { a } else { b }),
        (Err(failure), Ok(_)) | (Ok(_), Err(failure)) => Err(failure),
    };
    Ok(results.into_iter().fold(Ok(None), join)?.map(|(_, report)| report))
}

fn worse(a: Worst, b: Worst) -> Worst {
    let (Some(a), Some(b)) = (a, b) else { return a.or(b) };
    // No estimate is the worst of all, and among equals the earlier row counts.
    let badness = |(row, report): (usize, Report)| {
        (report.error_estimate.unwrap_or(f64::INFINITY), usize::MAX - row)
    };
    let (row, mut report) = if badness(a) >= badness(b) { a } else { b };
    let termwise = a.1.termwise_estimate.zip(b.1.termwise_estimate);
    report.termwise_estimate = termwise.map(|(a, b)| a.max(b));
    Some((row, report))
}
