//! One call on floats, real if its inputs are.

use powser::num_complex::Complex64;
use powser::{Context, Error, Float, Options, Report};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Op {
    Mul,
    Div,
    Inv,
    Sqrt,
    Rsqrt,
    Log,
    Exp,
    Pow(Complex64),
    /// The factors are the chunks of f with so many terms.
    Prod(usize),
    Compose,
    Revert,
    /// The result of this and the next is the quotient or root and then the remainder, from the top.
    Divrem,
    Sqrtrem,
}

#[derive(Clone, Debug)]
pub struct Problem {
    pub op: Op,
    pub f: Vec<Complex64>,
    pub g: Vec<Complex64>,
    pub n: usize,
}

#[derive(Default)]
pub struct Contexts {
    pub real: Context<f64>,
    pub complex: Context<Complex64>,
}

impl Contexts {
    pub fn with(options: Options) -> Self {
        let mut contexts = Self::default();
        contexts.set_options(options);
        contexts
    }

    pub fn set_options(&mut self, options: Options) {
        self.real.set_options(options).unwrap();
        self.complex.set_options(options).unwrap();
    }
}

pub fn call<C: Float>(
    context: &mut Context<C>,
    op: Op,
    f: &[C],
    g: &[C],
    out: &mut [C],
) -> Result<Report, Error> {
    let from_the_top = |(head, remainder, report): (Vec<C>, Vec<C>, Report)| {
        out.iter_mut()
            .zip(remainder.into_iter().chain(head).rev())
            .for_each(|(to, from)| *to = from);
        report
    };
    match op {
        Op::Mul => context.mul(f, g, out),
        Op::Div => context.div(f, g, out),
        Op::Inv => context.inv(f, out),
        Op::Sqrt => context.sqrt(f, out),
        Op::Rsqrt => context.rsqrt(f, out),
        Op::Log => context.log(f, out),
        Op::Exp => context.exp(f, out),
        Op::Pow(exponent) => context.pow(f, exponent, out),
        Op::Prod(len) => context.prod(&f.chunks(len).collect::<Vec<_>>(), out),
        Op::Compose => context.compose(f, g, out),
        Op::Revert => context.revert(f, out),
        Op::Divrem => context.divrem(f, g).map(from_the_top),
        Op::Sqrtrem => context.sqrtrem(f).map(from_the_top),
    }
}

impl Problem {
    /// The terms before the remainder, if there is one.
    pub fn head_len(&self) -> Option<usize> {
        match self.op {
            Op::Divrem => Some(self.f.len() + 1 - self.g.len()),
            Op::Sqrtrem => Some(self.f.len().div_ceil(2)),
            _ => None,
        }
    }

    pub fn run(&self, contexts: &mut Contexts) -> Result<(Vec<Complex64>, Report), Error> {
        let n = self.head_len().map_or(self.n, |_| self.f.len());
        let complex_exponent = matches!(self.op, Op::Pow(exponent) if exponent.im != 0.0);
        if complex_exponent || self.f.iter().chain(&self.g).any(|z| z.im != 0.0) {
            let mut out = vec![Complex64::from(f64::NAN); n];
            let report = call(&mut contexts.complex, self.op, &self.f, &self.g, &mut out)?;
            return Ok((out, report));
        }
        let real = |f: &[Complex64]| f.iter().map(|z| z.re).collect::<Vec<_>>();
        let mut out = vec![f64::NAN; n];
        let report = call(&mut contexts.real, self.op, &real(&self.f), &real(&self.g), &mut out)?;
        Ok((out.into_iter().map(Complex64::from).collect(), report))
    }
}

pub fn complex(f: &[f64]) -> Vec<Complex64> {
    f.iter().map(Complex64::from).collect()
}

pub fn series(n: usize, term: impl Fn(f64) -> f64) -> Vec<f64> {
    (0..n).map(|k| term(k as f64)).collect()
}

/// A number from the environment, for a longer run than the default.
pub fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}
