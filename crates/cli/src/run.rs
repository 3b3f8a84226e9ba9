//! One run: read the operands, call the library, write the result.

use std::io::{self, Write};
use std::time::Instant;

use powser::algos::Method;
use powser::front::{Call, Outcome};
use powser::num_bigint::BigInt;
use powser::num_complex::Complex64;
use powser::transform::Modular;
use powser::{Coefficient, Context, Error, Options, Report, exact};

use crate::args::{Args, require};
use crate::failure::{Failure, Result, refuse, warn};
use crate::input::Source;
use crate::output::{Output, Printable, Target, deliver};
use crate::progress::Progress;
use crate::series::{Domain, Element, Rows, Series};
use crate::{huge, stats};

/// Whatever is wrong with the flags comes out before any input is waited for.
pub fn run(args: &Args, sources: &[Source]) -> Result<()> {
    let mut job = Job::new(args)?;
    if args.exact || args.places.is_some() {
        huge::with(|huge| huge.set_threads(args.threads))?;
    }
    if let Some(places) = args.places {
        return job.print_root(sources, places);
    }
    if args.exact {
        let mut context = exact::Context::new();
        context.set_threads(args.threads)?;
        let inputs = job.read(sources, &Domain::Integers)?;
        return job.finish(inputs, move |call| {
            let (terms, remainder) = context.run::<BigInt, BigInt>(call, args.terms)?;
            Ok((terms, remainder, None))
        });
    }
    if let Some(modulus) = args.modulus {
        let context = job.configure(Context::modular_wide(modulus)?)?;
        let domain = Domain::Residues(Modular::new_wide(modulus).map_err(Error::from)?);
        let inputs = job.read(sources, &domain)?;
        return job.solve(context, inputs);
    }
    let context = job.configure(Context::<f64>::new())?;
    let mut inputs = job.read(sources, &Domain::floats())?;
    let is_complex = |input: &Rows| matches!(input.values, Series::Complex(_));
    if !inputs.iter().any(is_complex) && !args.exponent.is_some_and(|power| power.is_complex) {
        return job.solve(context, inputs);
    }
    inputs.iter_mut().try_for_each(|input| input.values.make_complex())?;
    let context = job.configure(Context::<Complex64>::new())?;
    job.solve(context, inputs)
}

struct Job<'a> {
    args: &'a Args,
    out: Target,
    remainder: Option<Target>,
    progress: Progress,
    /// They wait for the result, so that a failure stays one line.
    warnings: Vec<String>,
}

/// The terms, the remainder if there is one, and how they were computed.
type Answer<C> = (Vec<C>, Option<Vec<C>>, Option<Report>);

impl<'a> Job<'a> {
    fn new(args: &'a Args) -> Result<Self> {
        let out = Target::new(args.out.as_deref())?;
        let remainder =
            args.remainder.as_deref().map(|path| Target::new(Some(path))).transpose()?;
        require(
            remainder.as_ref().is_none_or(|remainder| !remainder.collides_with(&out)),
            "the result and --remainder go to the same place",
        )?;
        require(
            !args.stats || !remainder.iter().chain([&out]).any(Target::wipes_stderr),
            "the result and --stats go to the same file",
        )?;
        Ok(Self { args, out, remainder, progress: Progress::new(), warnings: Vec::new() })
    }

    fn configure<C: Coefficient>(&self, context: Context<C>) -> Result<Context<C>> {
        let args = self.args;
        let mut method = Method::AUTO;
        (method.algorithm, method.blocks) = (args.algorithm, args.blocks);
        let operation = args.op.operation;
        if let Err(error) = method.forced(operation) {
            let names: Vec<_> = operation.algorithms().iter().map(|a| a.name()).collect();
            return Err(Failure::Usage(format!("{error} (algorithms: {})", names.join(", "))));
        }
        let mut options = Options::default();
        (options.algorithm, options.blocks) = (args.algorithm, args.blocks);
        (options.accuracy, options.threads) = (args.accuracy, args.threads);
        options.tolerance = args.tolerance.unwrap_or(options.tolerance);
        let mut context = context.with_backend(args.backend)?;
        context.set_options(options)?;
        Ok(context)
    }

    fn read(&mut self, sources: &[Source], domain: &Domain) -> Result<Vec<Rows>> {
        let read = |source: &Source| {
            let rows = if source.is_typed() {
                self.progress.paused(|| source.read(domain))
            } else {
                self.progress.enter("reading");
                source.read(domain)
            };
            if let Domain::Floats { rounded } = domain
                && let (Some(integer), []) = (rounded.get(), &self.warnings[..])
            {
                self.warnings.push(format!(
                    "{}: the integer {integer} was rounded to a double: --exact keeps it whole",
                    source.name()
                ));
            }
            rows
        };
        sources.iter().map(read).collect()
    }

    fn print_root(mut self, sources: &[Source], places: usize) -> Result<()> {
        let input = self.read(sources, &Domain::Integers)?.remove(0).values;
        let Some([radicand]) = BigInt::slice(&input) else {
            refuse!("--places takes one integer, not a series of {} terms", input.len());
        };
        self.progress.enter("computing");
        let start = Instant::now();
        let digits = huge::with(|huge| huge.sqrt_digits(radicand, places))?;
        let stats = stats::line(self.args.op.operation, 1, None, start.elapsed());
        self.write(&[Output::line(&self.out, &digits)], &stats)
    }

    fn solve<C>(self, mut context: Context<C>, inputs: Vec<Rows>) -> Result<()>
    where
        C: Coefficient + Element + Printable,
    {
        let terms = self.args.terms;
        self.finish(inputs, move |call| {
            let Outcome { terms, remainder, report } = call.run(&mut context, terms)?;
            Ok((terms, remainder, Some(report)))
        })
    }

    fn finish<I: Element, O: Printable>(
        self,
        inputs: Vec<Rows>,
        compute: impl FnOnce(Call<I>) -> Result<Answer<O>, Error>,
    ) -> Result<()> {
        let args = self.args;
        self.progress.enter("computing");
        let operands: Vec<&[I]> = inputs.iter().flat_map(Rows::iter).collect();
        let start = Instant::now();
        let (mut terms, mut rest, report) = compute(args.op.call(&operands, args.parameters())?)?;
        let stats = stats::line(args.op.operation, terms.len(), report.as_ref(), start.elapsed());
        drop(inputs);
        terms.iter_mut().chain(rest.iter_mut().flatten()).for_each(O::drop_sign_of_zero);
        let parts: Vec<&[O]> = [&terms].into_iter().chain(&rest).map(Vec::as_slice).collect();
        let outputs = match &self.remainder {
            Some(target) => {
                vec![Output::series(&self.out, &parts[..1]), Output::series(target, &parts[1..])]
            }
            None => vec![Output::series(&self.out, &parts)],
        };
        self.write(&outputs, &stats)
    }

    fn write(&self, outputs: &[Output], stats: &str) -> Result<()> {
        // What goes down a pipe may well come out on the same terminal.
        if outputs.iter().all(|output| output.target.is_regular_file()) {
            self.progress.enter("writing");
        } else {
            self.progress.hide();
        }
        let warnings = deliver(outputs)?;
        self.progress.hide();
        self.warnings.iter().chain(&warnings).for_each(warn);
        if self.args.stats {
            // The result is out, so a closed standard error is no failure.
            let _ = writeln!(io::stderr(), "{stats}");
        }
        Ok(())
    }
}
