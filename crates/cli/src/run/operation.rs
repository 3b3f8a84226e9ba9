//! One operation on its operands.

use powser::algos::Method;
use powser::front::{Call, Number, Outcome};
use powser::num_bigint::BigInt;
use powser::num_complex::Complex64;
use powser::{Coefficient, Context, Error, Options, ball, exact, rational};

use super::job::Job;
use super::stats::{self, Account};
use crate::args::{Kind, OperationArgs};
use crate::failure::{Failure, Result, refuse};
use crate::huge;
use crate::input::Source;
use crate::output::format::{Printable, to_decimals};
use crate::series::{Element, Rows};

pub fn run(args: &OperationArgs, sources: &[Source]) -> Result<()> {
    let job = Job::new(&args.common, args.remainder.as_deref())?;
    let mut run = Run { args, job, sources, inputs: Vec::new() };
    let (terms, threads) = (args.terms, args.common.threads);
    if let Some(places) = args.places {
        return run.print_root(places);
    }
    match args.common.kind() {
        Kind::Doubles => {
            let context = run.configure(Context::<f64>::new())?;
            if !run.read()? {
                return run.solve(context);
            }
            run.inputs.iter_mut().try_for_each(|input| input.values.make_complex())?;
            let context = run.configure(Context::<Complex64>::new())?;
            run.solve(context)
        }
        Kind::Digits(digits) => run.prove(digits),
        Kind::Residues(modulus) => {
            let context = run.configure(Context::modular_wide(modulus)?)?;
            run.read()?;
            run.solve(context)
        }
        Kind::Integers => {
            let mut context = exact::Context::new();
            context.set_threads(threads)?;
            run.read()?;
            run.finish(move |call| {
                let (terms, remainder) = context.run::<BigInt, BigInt>(call, terms)?;
                Ok((terms, remainder, Account::Exact))
            })
        }
        Kind::Rationals => {
            let mut context = rational::Context::new();
            context.set_threads(threads)?;
            run.read()?;
            run.finish(move |call: Call<Number>| {
                let (terms, remainder) = context.run(call, terms)?;
                Ok((terms, remainder, Account::Exact))
            })
        }
    }
}

struct Run<'a> {
    args: &'a OperationArgs,
    job: Job<'a>,
    sources: &'a [Source],
    inputs: Vec<Rows>,
}

/// The terms, the remainder if there is one, and how they were computed.
type Answer<C> = (Vec<C>, Option<Vec<C>>, Account);

impl Run<'_> {
    fn configure<C: Coefficient>(&self, context: Context<C>) -> Result<Context<C>> {
        let (args, common) = (self.args, &self.args.common);
        let mut method = Method::AUTO;
        (method.algorithm, method.blocks) = (args.algorithm, args.blocks);
        let operation = args.op.operation;
        if let Err(error) = method.forced(operation) {
            let names: Vec<_> = operation.algorithms().iter().map(|a| a.name()).collect();
            return Err(Failure::Usage(format!("{error} (algorithms: {})", names.join(", "))));
        }
        let mut options = Options::default();
        (options.algorithm, options.blocks) = (args.algorithm, args.blocks);
        (options.accuracy, options.threads) = (common.accuracy, common.threads);
        options.tolerance = common.tolerance.unwrap_or(options.tolerance);
        options.proved = common.proved.unwrap_or(options.proved);
        let mut context = context.with_backend(args.backend)?;
        context.set_options(options)?;
        Ok(context)
    }

    /// Reads the inputs, and tells whether any of them or the exponent is complex.
    fn read(&mut self) -> Result<bool> {
        let inputs =
            self.sources.iter().map(|source| self.job.read(source, self.args.common.kind()));
        self.inputs = inputs.collect::<Result<_>>()?;
        Ok(self.inputs.iter().any(|input| input.values.is_complex())
            || self.args.exponent.as_ref().is_some_and(|power| power.is_complex))
    }

    fn print_root(mut self, places: usize) -> Result<()> {
        let input = self.job.read(&self.sources[0], Kind::Integers)?.values;
        let Some([radicand]) = BigInt::slice(&input) else {
            refuse!("--places takes one integer, not a series of {} terms", input.len());
        };
        let root = || Ok(huge::with(|huge| huge.sqrt_digits(radicand, places))?);
        let (digits, time) = self.job.compute(root)?;
        let stats = stats::line(self.args.op.name(), 1, &Account::Exact, time);
        self.job.write(vec![digits], None, &stats)
    }

    fn solve<C: Coefficient + Element + Printable>(self, mut context: Context<C>) -> Result<()> {
        let terms = self.args.terms;
        self.finish(move |call| {
            let Outcome { terms, remainder, report } = call.run(&mut context, terms)?;
            Ok((terms, remainder, Account::Method(report)))
        })
    }

    fn prove(mut self, digits: usize) -> Result<()> {
        let (args, mut context) = (self.args, ball::Context::new());
        context.set_threads(args.common.threads)?;
        let is_complex = self.read()?;
        let goal = ball::Goal::digits(digits, args.common.accuracy).complex(is_complex);
        self.finish(move |call: Call<Number>| {
            let proved = match (args.exponent.as_ref(), call.inputs().next()) {
                (Some(power), Some(f)) if power.exact.is_none() => {
                    let start = args.parameters().start.unwrap_or(0);
                    let terms = args.terms.or(call.default_len()).unwrap_or(0);
                    context.pow_exactly(f, &power.written, (start, terms), goal)?
                }
                _ => context.run(call, args.terms, goal)?,
            };
            let spell = |values| to_decimals(&values, digits, is_complex);
            let remainder = proved.remainder.map(spell).transpose()?;
            Ok((spell(proved.terms)?, remainder, Account::Bounds(proved.report)))
        })
    }

    fn finish<I: Element, O: Printable>(
        self,
        compute: impl FnOnce(Call<I>) -> Result<Answer<O>, Error>,
    ) -> Result<()> {
        let Self { args, mut job, sources, inputs } = self;
        let (mut operands, parameters) = (Vec::<&[I]>::new(), args.parameters());
        operands.try_reserve_exact(inputs.iter().map(Rows::len).sum())?;
        operands.extend(inputs.iter().flat_map(Rows::iter));
        let ((terms, remainder, account), time) =
            job.compute(|| Ok(compute(args.op.call(&operands, parameters)?)?))?;
        let end = parameters.start.unwrap_or(0).saturating_add(terms.len());
        for (source, input) in sources.iter().zip(inputs) {
            if let Some(order) = input.order.filter(|&order| order < end) {
                job.warnings.push(format!(
                    "{}: the terms in O(x^{order}) were taken as zeros: \
                     `powser expand --let` keeps track of what is known",
                    source.name()
                ));
            }
        }
        let stats = stats::line(args.op.name(), terms.len(), &account, time);
        job.write(terms, remainder, &stats)
    }
}
