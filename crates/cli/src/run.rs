//! One run: read the operands, call the library, write the result.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use powser::algos::Method;
use powser::transform::Modular;
use powser::{Coefficient, Context, Error, Operation, Options, Report};

use crate::args::{Args, Op, require};
use crate::failure::{Failure, Result};
use crate::input::Source;
use crate::output::{Printable, Target, deliver};
use crate::series::{Domain, Series};

pub fn run(args: &Args, sources: &[Source]) -> Result<()> {
    let job = Job::new(args)?;
    if let Some(modulus) = args.modulus {
        let context = job.configure(Context::modular(modulus)?)?;
        let domain = Domain::Residues(Modular::new(modulus).map_err(Error::from)?);
        let [Series::Residues(f), Series::Residues(g)] = read(sources, &domain)? else {
            unreachable!("the domain was that of residues");
        };
        return job.finish(context, f, g);
    }
    // Whatever is wrong with the flags comes out before any input is waited for.
    let context = job.configure(Context::<f64>::new())?;
    let complex_exponent = args.exponent.is_some_and(|power| power.is_complex);
    match read(sources, &Domain::Floats)? {
        [Series::Real(f), Series::Real(g)] if !complex_exponent => job.finish(context, f, g),
        [f, g] => job.finish(job.configure(Context::new())?, f.into_complex()?, g.into_complex()?),
    }
}

/// Both operands. The second is empty if the operation has only one.
fn read(sources: &[Source], domain: &Domain) -> Result<[Series; 2]> {
    let operand = |at| sources.get(at).map_or(Ok(Series::new(domain)), |s: &Source| s.read(domain));
    Ok([operand(0)?, operand(1)?])
}

struct Job<'a> {
    args: &'a Args,
    out: Target,
    remainder: Option<Target>,
}

impl<'a> Job<'a> {
    fn new(args: &'a Args) -> Result<Self> {
        let out = Target::new(args.out.as_deref())?;
        let remainder =
            args.remainder.as_deref().map(|path| Target::new(Some(path))).transpose()?;
        require(
            remainder.as_ref().is_none_or(|remainder| !remainder.collides_with(&out)),
            "the root and --remainder go to the same place",
        )?;
        require(
            !args.stats || !remainder.iter().chain([&out]).any(Target::wipes_stderr),
            "the result and --stats go to the same file",
        )?;
        Ok(Self { args, out, remainder })
    }

    fn configure<C: Coefficient>(&self, context: Context<C>) -> Result<Context<C>> {
        let args = self.args;
        let mut method = Method::AUTO;
        (method.algorithm, method.blocks) = (args.algorithm, args.blocks);
        let operation = Operation::from(args.op);
        if let Err(error) = method.forced(operation) {
            let names: Vec<_> = operation.algorithms().iter().map(|a| a.name()).collect();
            return Err(Failure::Usage(format!("{error} (algorithms: {})", names.join(", "))));
        }
        let mut options = Options::default();
        (options.algorithm, options.blocks) = (args.algorithm, args.blocks);
        options.threads = args.threads;
        options.tolerance = args.tolerance.unwrap_or(options.tolerance);
        let mut context = context.with_backend(args.backend)?;
        context.set_options(options)?;
        Ok(context)
    }

    fn finish<C: Coefficient + Printable>(
        &self,
        context: Context<C>,
        f: Vec<C>,
        g: Vec<C>,
    ) -> Result<()> {
        let start = Instant::now();
        let (mut result, mut rest, report) = compute(self.args, context, &f, &g)?;
        let elapsed = start.elapsed();
        drop((f, g));
        result.iter_mut().chain(&mut rest).for_each(|value| *value = value.without_minus_zero());
        match &self.remainder {
            Some(remainder) => deliver(&[(&self.out, &[&result]), (remainder, &[&rest])])?,
            None if self.args.op == Op::Sqrtrem => deliver(&[(&self.out, &[&result, &rest])])?,
            None => deliver(&[(&self.out, &[&result])])?,
        }
        if self.args.stats {
            // The result is out, so a closed standard error is no failure.
            let _ =
                writeln!(io::stderr(), "{}", stats(self.args.op, result.len(), &report, elapsed));
        }
        Ok(())
    }
}

/// The result, the remainder if there is one, and the report.
fn compute<C: Coefficient>(
    args: &Args,
    mut context: Context<C>,
    f: &[C],
    g: &[C],
) -> Result<(Vec<C>, Vec<C>, Report), Error> {
    let natural_len = match args.op {
        Op::Sqrtrem => 0,
        Op::Mul if f.is_empty() || g.is_empty() => 0,
        Op::Mul => f.len() + g.len() - 1,
        _ => f.len().max(g.len()),
    };
    let mut out = powser::zeros(args.terms.unwrap_or(natural_len))?;
    let report = match args.op {
        Op::Mul => context.mul(f, g, &mut out),
        Op::Div => context.div(f, g, &mut out),
        Op::Inv => context.inv(f, &mut out),
        Op::Sqrt => context.sqrt(f, &mut out),
        Op::Rsqrt => context.rsqrt(f, &mut out),
        Op::Sqrtrem => return context.sqrtrem(f),
        Op::Log => context.log(f, &mut out),
        Op::Exp => context.exp(f, &mut out),
        Op::Pow => context.pow(f, args.exponent.expect("checked with the flags").value, &mut out),
    }?;
    Ok((out, Vec::new(), report))
}

/// One line of JSON. The names in it need no escapes.
fn stats(op: Op, terms: usize, report: &Report, elapsed: Duration) -> String {
    let Report { backend, algorithm, path, blocks, block_size, block_transforms, .. } = report;
    let estimate = report.error_estimate.filter(|estimate| estimate.is_finite());
    let estimate = estimate.map_or("null".into(), |estimate| format!("{estimate:?}"));
    format!(
        "{{\"operation\":\"{}\",\"terms\":{terms},\"backend\":\"{backend}\",\
         \"algorithm\":\"{algorithm}\",\"path\":\"{path}\",\"blocks\":{blocks},\
         \"block_size\":{block_size},\"block_transforms\":{block_transforms},\
         \"error_estimate\":{estimate},\"seconds\":{:?}}}",
        Operation::from(op),
        elapsed.as_secs_f64()
    )
}
