//! One of powser's operations, ready to be repeated.

use std::hint::black_box;
use std::rc::Rc;

use anyhow::{Context as _, Result, bail};
use powser::algos::Operation;
use powser::{Context, Options, Path, Report};

use crate::domain::Domain;
use crate::timing::{Timed, repeat};

/// The power to which `pow` raises its input.
pub const POW_EXPONENT: i64 = -3;

/// An operation with its inputs, which clones share.
pub struct Operands<D: Domain> {
    /// The operation.
    pub operation: Operation,
    /// The input; for `div`, the divisor.
    pub f: Rc<[D::Term]>,
    /// The other factor of `mul`, or the numerator of `div`.
    pub g: Rc<[D::Term]>,
}

impl<D: Domain> Clone for Operands<D> {
    fn clone(&self) -> Self {
        Self { operation: self.operation, f: self.f.clone(), g: self.g.clone() }
    }
}

impl<D: Domain> Operands<D> {
    /// An operation on `f`, and on `g` if it takes two series.
    pub fn new(operation: Operation, f: Vec<D::Term>, g: Vec<D::Term>) -> Self {
        Self { operation, f: f.into(), g: g.into() }
    }

    /// The easy input of `n` terms, fitted to what the operation requires.
    pub fn easy(operation: Operation, n: usize) -> Self {
        let (mut f, mut g) = (D::easy(n, 1), Vec::new());
        match operation {
            Operation::Mul | Operation::Div => g = D::easy(n, 2),
            Operation::Exp if D::EXACT => f[0] = Default::default(),
            Operation::Sqrtrem => f = D::easy(2 * n - 1, 1).into_iter().rev().collect(),
            _ => {}
        }
        Self::new(operation, f, g)
    }

    /// The first `n` terms of f and of g, or as many as each has.
    pub fn heads(&self, n: usize) -> (&[D::Term], &[D::Term]) {
        (&self.f[..n.min(self.f.len())], &self.g[..n.min(self.g.len())])
    }

    fn answer_len(&self, n: usize) -> usize {
        if self.operation == Operation::Mul { 2 * n - 1 } else { n }
    }
}

/// An operation on one thread, with a context and an output of its own.
pub struct Call<D: Domain> {
    /// The context, to be set up before the first call.
    pub context: Context<D::Term>,
    /// The inputs.
    pub operands: Operands<D>,
    /// The latest answer.
    pub out: Vec<D::Term>,
    /// The latest report.
    pub report: Option<Report>,
    n: usize,
}

impl<D: Domain> Call<D> {
    /// The operation on the first `n` terms of the inputs: `n` terms of it, or the whole product.
    pub fn new(operands: Operands<D>, n: usize) -> Self {
        let out = bytemuck::zeroed_vec(operands.answer_len(n));
        let call = Self { context: D::context(), operands, out, report: None, n };
        call.with(|options| options.with_threads(1))
    }

    /// The operation on its easy input.
    pub fn easy(operation: Operation, n: usize) -> Self {
        Self::new(Operands::easy(operation, n), n)
    }

    /// Changes the options.
    #[must_use]
    pub fn with(mut self, change: impl FnOnce(Options) -> Options) -> Self {
        self.context.set_options(change(self.context.options())).expect("valid options");
        self
    }

    /// Turns the accuracy check off.
    #[must_use]
    pub fn unchecked(self) -> Self {
        self.with(|options| options.with_tolerance(f64::INFINITY))
    }

    /// The terms of each input that take part.
    pub fn terms(&self) -> usize {
        self.n
    }

    /// Lets the first `n` terms of each input take part.
    pub fn set_terms(&mut self, n: usize) {
        self.n = n;
        self.out.resize(self.operands.answer_len(n), Default::default());
    }

    /// Makes the call once.
    pub fn run(&mut self) -> Result<()> {
        let Self { context, operands, out, n, .. } = self;
        let (f, g) = black_box(operands.heads(*n));
        let report = match operands.operation {
            Operation::Mul => context.mul(f, g, out),
            Operation::Div => context.div(g, f, out),
            Operation::Inv => context.inv(f, out),
            Operation::Sqrt => context.sqrt(f, out),
            Operation::Rsqrt => context.rsqrt(f, out),
            Operation::Log => context.log(f, out),
            Operation::Exp => context.exp(f, out),
            Operation::Pow => context.pow(f, POW_EXPONENT, out),
            Operation::Sqrtrem => context.sqrtrem(&operands.f).map(|(root, _, report)| {
                *out = root;
                report
            }),
            other => bail!("{other} has no benchmark"),
        };
        self.report = Some(report.with_context(|| self.name())?);
        Ok(())
    }

    /// The coefficients and the operation.
    pub fn name(&self) -> String {
        format!("{} `{}`", D::NAME, self.operands.operation)
    }

    /// The algorithm or path of the latest call.
    pub fn method(&self) -> String {
        match self.report {
            None => String::new(),
            Some(report) if report.path != Path::Fast => format!("{} path", report.path),
            Some(report) if report.blocks == 0 => report.algorithm.to_string(),
            Some(report) => format!("{} {}", report.algorithm, report.blocks),
        }
    }
}

impl<D: Domain> Timed for Call<D> {
    fn time(&mut self, calls: u32) -> Result<f64> {
        repeat(calls, || self.run())
    }
}
