//! Validation and the choice of algorithm, for residues.

use std::borrow::Cow;

use algos::{Algorithm, Method, Operation, Run};
use transform::{Level, Modular, Ring, Transform};

use super::linear::with_linear_factors_joined;
use super::roots::{least_root, reciprocal_root};
use crate::call::coefficient::{AnyEngine, Parts};
use crate::call::exponent::Fraction;
use crate::ops::{Request, Stripped, after_zeros, division, even_degree, gather, write_constant};
use crate::{Error, Exponent, Options, Report, zeros};

pub(crate) fn solve(
    engine: &mut AnyEngine<u64>,
    options: &Options,
    request: Request<'_, u64>,
    out: &mut [u64],
) -> Result<Report, Error> {
    let ring = engine.transform().ring();
    if let Request::Pow { exponent, .. } = request
        && exponent.integer.is_none()
    {
        require_unit_denominator(ring, exponent.ratio()?)?;
    }
    if matches!(request, Request::Sqrt { .. } | Request::Rsqrt { .. }) {
        require_odd(ring)?;
    }
    if !request.inputs().all(|input| is_reduced(ring, input)) {
        let inputs: Vec<_> = request.inputs().collect();
        let terms = joined_residues(ring, &inputs)?;
        return solve(engine, options, request.with_inputs(&cut_as(&terms, &inputs)?), out);
    }
    let (request, shift, leading) = match request.strip()? {
        Stripped::Shifted { request, shift, leading } => (request, shift, leading),
        constant => {
            write_constant(matches!(constant, Stripped::One).into(), out);
            return Ok(Report::trivial());
        }
    };
    let out = after_zeros(shift, out);
    // The leading term is judged even if no term of the result is wanted.
    let request = request.truncated(out.len().max(1));
    // log 1 and exp 0 divide by no index.
    if let Request::Log { f: f @ [1] } | Request::Exp { f: f @ [] } = request {
        write_constant(f.is_empty().into(), out);
        return Ok(Report::trivial());
    }
    let job = Job { engine, ring, method: options.method(), leading };
    let run = job.run(request, out).map_err(|error| match error {
        Error::Unsupported(algos::Error::NonUnitInteger { integer, .. }) => Error::NonUnitIndex {
            index: integer + shift,
            divisor: integer,
            modulus: ring.modulus(),
        },
        other => other,
    })?;
    Ok(Report::new(run, Some(0.0)))
}

pub(crate) fn sqrtrem(
    engine: &mut AnyEngine<u64>,
    options: &Options,
    f: &[u64],
) -> Result<Parts<u64>, Error> {
    let ring = engine.transform().ring();
    require_odd(ring)?;
    let f = reduced(ring, f)?;
    let f = even_degree(&f)?;
    let (mut root, mut remainder) = (zeros(f.len() / 2 + 1)?, zeros(f.len() / 2)?);
    let Some(&last) = f.last() else { return Ok((root, remainder, Report::trivial())) };
    let job = Job { engine, ring, method: options.method(), leading: f.len() - 1 };
    let run = engine.sqrtrem(f, job.root(last)?, job.method, &mut root, &mut remainder)?;
    Ok((root, remainder, Report::new(run, Some(0.0))))
}

pub(crate) fn divrem(
    engine: &mut AnyEngine<u64>,
    options: &Options,
    f: &[u64],
    g: &[u64],
) -> Result<Parts<u64>, Error> {
    let ring = engine.transform().ring();
    let (f, g) = (reduced(ring, f)?, reduced(ring, g)?);
    let ([f, g], [terms, degree]) = division(&f, &g)?;
    let job = Job { engine, ring, method: options.method(), leading: degree };
    job.require_unit(g[degree])?;
    let (mut quotient, mut remainder) = (zeros(terms)?, zeros(degree)?);
    let filled = &mut quotient[..f.len().saturating_sub(degree)];
    let run = engine.divrem(f, g, job.method, filled, &mut remainder)?;
    Ok((quotient, remainder, Report::new(run, Some(0.0))))
}

fn require_odd(ring: &Modular) -> Result<(), Error> {
    let modulus = ring.modulus();
    if modulus % 2 == 1 { Ok(()) } else { Err(Error::EvenModulus { modulus }) }
}

fn require_unit_denominator(ring: &Modular, exponent: Fraction) -> Result<(), Error> {
    if exponent.denominator.is_multiple_of(2) {
        require_odd(ring)?;
    }
    let expected = "a fraction whose denominator is prime to the modulus";
    exponent.residue(ring).map(drop).ok_or(Error::InvalidExponent { expected })
}

pub(super) fn residues<I: Copy + Into<i128>>(f: &[I], modulus: u64) -> Result<Vec<u64>, Error> {
    joined_residues(&Modular::new(modulus)?, &[f])
}

/// The residues of all the inputs, end to end.
pub(super) fn joined_residues<I: Copy + Into<i128>>(
    ring: &Modular,
    inputs: &[&[I]],
) -> Result<Vec<u64>, Error> {
    let mut residues = zeros(inputs.iter().fold(0, |len, f| f.len().saturating_add(len)))?;
    let mut rest = &mut residues[..];
    for f in inputs {
        let room = rest.split_off_mut(..f.len()).unwrap_or_default();
        if !copy_if_reduced(f, ring.wide_modulus(), room) {
            room.iter_mut()
                .zip(*f)
                .for_each(|(residue, &term)| *residue = ring.reduce(term.into()));
        }
    }
    Ok(residues)
}

/// Copies the terms in one pass of vectors, and says whether they were all residues already.
fn copy_if_reduced<I: Copy + Into<i128>>(f: &[I], modulus: u128, out: &mut [u64]) -> bool {
    let (high, largest) = Level::best().vectorize(
        #[inline(always)]
        || {
            out.iter_mut().zip(f).fold((0, 0), |(high, largest), (copy, &term)| {
                let term: i128 = term.into();
                *copy = term as u64;
                (high | (term >> 64) as u64, (term as u64).max(largest))
            })
        },
    );
    high == 0 && u128::from(largest) < modulus
}

/// Cuts `terms` into slices as long as the inputs.
pub(super) fn cut_as<'a, I>(
    mut terms: &'a [u64],
    inputs: &[&[I]],
) -> Result<Vec<&'a [u64]>, Error> {
    gather(inputs.iter().map(|f| terms.split_off(..f.len()).unwrap_or_default()))
}

fn is_reduced(ring: &Modular, f: &[u64]) -> bool {
    let largest = ring.modulus().wrapping_sub(1);
    // The factors of `prod` can be too short to repay the choice of vectors.
    if f.len() < 4 || largest >> 63 == 1 {
        return f.iter().all(|&term| term <= largest);
    }
    // A term that is too large sets the top bit, its own or that of the difference. That is quicker
    // on vectors than an unsigned comparison.
    let bits = Level::best().vectorize(
        #[inline(always)]
        || f.iter().fold(0, |bits, &term| bits | term | largest.wrapping_sub(term)),
    );
    bits >> 63 == 0
}

/// Copies `f` only if it has a term to reduce.
fn reduced<'a>(ring: &Modular, f: &'a [u64]) -> Result<Cow<'a, [u64]>, Error> {
    Ok(if is_reduced(ring, f) { f.into() } else { joined_residues(ring, &[f])?.into() })
}

#[derive(Clone, Copy)]
struct Job<'a> {
    engine: &'a AnyEngine<u64>,
    ring: &'a Modular,
    method: Method,
    /// The leading term's index in the caller's input.
    leading: usize,
}

impl Job<'_> {
    fn run(&self, request: Request<'_, u64>, out: &mut [u64]) -> Result<Run, Error> {
        let (Self { engine, method, .. }, operation) = (*self, request.operation());
        let require_constant = |f: &[u64], expected| match f[0] {
            value if value == expected => Ok(()),
            value => Err(Error::WrongConstant { operation, expected, value }),
        };
        Ok(match request {
            Request::Mul { f, g, start } => engine.middle_product(f, g, start, method, out)?,
            Request::Div { f, g } => {
                self.require_unit(g[0])?;
                engine.div(f, g, method, out)?
            }
            Request::Inv { f } => {
                self.require_unit(f[0])?;
                engine.inv(f, method, out)?
            }
            Request::Sqrt { f } => engine.sqrt(f, self.root(f[0])?, method, out)?,
            Request::Rsqrt { f } => engine.rsqrt(f, self.root(f[0])?, method, out)?,
            Request::Log { f } => {
                require_constant(f, 1)?;
                engine.log_normalized(f, method, out)?
            }
            Request::Exp { f } => {
                require_constant(f, 0)?;
                engine.exp_normalized(f, method, out)?
            }
            Request::Pow { f, exponent } => match exponent.integer {
                Some(integer) => self.pow(f, integer, out)?,
                None => self.fractional_power(f, exponent.ratio()?, out)?,
            },
            Request::Prod { factors } => {
                with_linear_factors_joined(self.ring, factors, out.len(), |factors| {
                    Ok(engine.prod(factors, method, out)?)
                })?
            }
            Request::Compose { f, g } => engine.compose(f, g, method, out)?,
            Request::Revert { f } => {
                self.require_unit(f[1])?;
                engine.revert(f, method, out)?
            }
        })
    }

    fn require_unit(&self, value: u64) -> Result<(), Error> {
        let error = Error::NonUnit { index: self.leading, value, modulus: self.ring.modulus() };
        self.ring.inv(value).map(drop).ok_or(error)
    }

    fn root(&self, value: u64) -> Result<u64, Error> {
        let (index, modulus) = (self.leading, self.ring.modulus());
        if value == 1 {
            return Ok(1);
        }
        self.ring.sqrt(value).ok_or_else(|| {
            if self.ring.is_prime() {
                Error::NonResidue { index, value, modulus }
            } else {
                Error::CompositeModulus { index, value, modulus }
            }
        })
    }

    fn pow(&self, f: &[u64], exponent: i128, out: &mut [u64]) -> Result<Run, Error> {
        let Self { engine, ring, method, .. } = *self;
        let magnitude = exponent.unsigned_abs() as u64;
        let forced = method.forced(Operation::Pow)?;
        let divides = forced.is_some_and(|algorithm| algorithm != Algorithm::Squaring);
        if exponent < 0 || divides {
            self.require_unit(f[0])?;
        }
        if (divides || forced.is_none() && self.dividing_pays(f, exponent, out.len()))
            && let Some(reciprocal) = ring.inv(f[0])
        {
            // While the indices are units, each term is a polynomial in the exponent.
            match engine.pow_normalized(f, ring.reduce(exponent), method, out) {
                Err(algos::Error::NonUnitInteger { .. }) if !divides => {}
                Err(error) => return Err(error.into()),
                Ok(run) => {
                    let base = if exponent < 0 { reciprocal } else { f[0] };
                    ring.scale(out, ring.pow(base, magnitude));
                    return Ok(run);
                }
            }
        }
        if exponent > 0 {
            return Ok(engine.pow_whole(f, magnitude, out)?);
        }
        let mut power = engine.temporary(out.len().max(1))?;
        let run = engine.pow_whole(f, magnitude, &mut power)?;
        engine.inv(&power, Method::AUTO, out)?;
        Ok(run)
    }

    /// The power of the root that leads with the least root of f's constant term.
    fn fractional_power(
        &self,
        f: &[u64],
        exponent: Fraction,
        out: &mut [u64],
    ) -> Result<Run, Error> {
        let Self { engine, ring, method, leading } = *self;
        self.require_unit(f[0])?;
        let constant = least_root(ring, f[0], exponent.denominator, leading)?;
        let is_square_root = exponent.denominator == 2 && exponent.magnitude() == 1;
        if method.forced(Operation::Pow)?.is_some()
            || !is_square_root && self.indices_are_units(out.len())
        {
            let run = engine.pow_normalized(f, exponent.residue(ring).unwrap_or(0), method, out)?;
            let base = if exponent.numerator < 0 { ring.inv(constant) } else { Some(constant) };
            ring.scale(out, ring.pow(base.unwrap_or(0), exponent.magnitude()));
            return Ok(run);
        }
        if is_square_root && exponent.numerator > 0 {
            return Ok(engine.sqrt(f, constant, Method::AUTO, out)?);
        }
        if is_square_root {
            return Ok(engine.rsqrt(f, constant, Method::AUTO, out)?);
        }
        let mut reciprocal = engine.temporary(out.len())?;
        reciprocal_root(engine, f, constant, exponent.denominator, &mut reciprocal)?;
        self.pow(&reciprocal, -exponent.numerator, out)
    }

    /// Whether to try a method that divides by the indices before squaring, for `n` terms of a power.
    fn dividing_pays(&self, f: &[u64], exponent: i128, n: usize) -> bool {
        let magnitude = exponent.unsigned_abs() as u64;
        let is_sparse = || f.iter().filter(|&&term| term != 0).nth(8).is_none();
        if self.engine.is_base_case(Operation::Mul, n / 2) {
            // The recurrence costs two direct products, and finds a bad index sooner than a test would.
            let squarings = magnitude.checked_ilog2().unwrap_or(0);
            let by_f = magnitude.count_ones().saturating_sub(1);
            let products = squarings + by_f + u32::from(exponent < 0);
            return products > 2 || is_sparse();
        }
        (magnitude > Exponent::SMALL || is_sparse()) && self.indices_are_units(n)
    }

    /// Whether the modulus has no factor below `n`.
    fn indices_are_units(&self, n: usize) -> bool {
        let (modulus, n) = (self.ring.wide_modulus(), n as u128);
        n <= modulus && (self.ring.is_prime() || (2..n).all(|index| modulus % index != 0))
    }
}
