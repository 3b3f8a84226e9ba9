//! The stable path: the schoolbook sums, in extended precision and in quasi-linear time.
//!
//! Every result is computed twice by the same steps, finely and roughly. The difference measures
//! the rough result's error, and the fine one's is smaller by a known factor.

mod direct;
mod envelope;
mod equation;
mod powering;
mod product;
mod recurrence;
mod series;
mod split;
mod tilt;
mod verdict;

use algos::{Algorithm, Operation};
use transform::AnyTransform;

use self::equation::Equation;
use self::product::Multiplier;
pub(super) use self::verdict::Verdict;
use super::certify::SPARSE_TERMS;
use super::norms;
use super::scalar::Scalar;
use crate::limits::check_memory;
use crate::request::{Request, significant};
use crate::{Error, Path, Report, zeros};

/// Shorter inputs cost less in the direct recurrence than in transforms.
const SHORT: usize = 512;

/// The most multiplications that the direct sums may take as a last resort.
const DIRECT_BUDGET: u64 = 1 << 32;

/// An estimate within this is not worth another attempt.
const GOOD: f64 = 1e-13;

/// An estimate within this is not worth a quadratic one.
const FAIR: f64 = 1e-10;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Precision {
    /// Doubles.
    Rough,
    /// Double-doubles, but the terms of a recurrence are cut to 79 bits.
    Cut,
    /// Double-doubles.
    Fine,
}

/// The sums by which a result is computed.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Form {
    Product,
    Squaring(u64),
    /// A linear recurrence.
    Linear,
    /// The recurrence of g^2 = f.
    Root,
    /// That, and the rest of f - g^2.
    Remainder,
}

/// Fills `out` as well as can be done, for finite inputs whose leading zeros are stripped.
/// `sqrtrem` takes the reversed polynomial, and writes the root and then the remainder.
pub(super) fn solve<C: Scalar>(
    transform: &AnyTransform<C::Ring>,
    request: Request<'_, C>,
    tolerance: f64,
    out: &mut [C],
) -> Result<(Report, Verdict), Error> {
    // A natural power of a polynomial ends, and the recurrence would only find noise beyond.
    let natural = request.exponent.natural().filter(|_| request.operation == Operation::Pow);
    let degree = natural.map(|natural| (request.f.len() as u64 - 1).saturating_mul(natural));
    let len =
        degree.map_or(out.len(), |degree| degree.saturating_add(1).min(out.len() as u64) as usize);
    let (out, rest) = out.split_at_mut(len);
    rest.fill(C::default());

    let weights = match request.operation {
        Operation::Div => request.g,
        Operation::Mul if request.g.len() < request.f.len() => request.g,
        _ => request.f,
    };
    let few = weights.len() <= SHORT || norms::has_at_most(weights, 2 * SPARSE_TERMS);
    check_memory(len.saturating_mul(size_of::<C>() * if few { 4 } else { 20 }))?;
    let forms: &[Form] = match (request.operation, natural) {
        (Operation::Mul, _) => &[Form::Product],
        (Operation::Sqrtrem, _) => &[Form::Remainder],
        (Operation::Sqrt, _) if few && len > SHORT => &[Form::Linear, Form::Root],
        (Operation::Sqrt, _) => &[Form::Root, Form::Linear],
        (_, Some(natural)) if few && len > 4 * SHORT => &[Form::Linear, Form::Squaring(natural)],
        (_, Some(natural)) => &[Form::Squaring(natural), Form::Linear],
        _ => &[Form::Linear],
    };

    let mut search =
        Search { multiplier: Multiplier::new(transform), request, tolerance, out, best: None };
    for &form in forms {
        let direct = match form {
            Form::Linear => few,
            Form::Product => weights.len() <= SHORT,
            _ => len <= 4 * SHORT,
        };
        search.attempt(form, direct, len)?;
        if search.is_within(if direct { GOOD } else { FAIR }) {
            return Ok(search.into_best());
        }
    }
    for &form in forms {
        search.extend_directly(form, weights.len(), few)?;
    }
    Ok(search.into_best())
}

/// Attempts at one result, of which `out` holds the best.
struct Search<'a, C: Scalar> {
    multiplier: Multiplier<'a, C>,
    request: Request<'a, C>,
    tolerance: f64,
    out: &'a mut [C],
    best: Option<(Report, Verdict)>,
}

impl<C: Scalar> Search<'_, C> {
    fn is_within(&self, aim: f64) -> bool {
        self.best.is_some_and(|(_, verdict)| verdict.is_settled(aim))
    }

    fn into_best(self) -> (Report, Verdict) {
        self.best.expect("every request has a form to attempt")
    }

    /// Direct sums lose far less than transforms do. They take quadratic time, so they go on in
    /// doubling lengths, while they succeed and the budget lasts.
    fn extend_directly(&mut self, form: Form, terms: usize, few: bool) -> Result<(), Error> {
        let n = self.out.len();
        let had = self.best.map_or(0, |(_, verdict)| verdict.terms);
        let mut len = if form == Form::Remainder { n } else { n.min(SHORT.max(2 * had)) };
        while !(self.is_within(FAIR) || form == Form::Linear && few) {
            // The root of a perfect square ends, and its zeros cost nothing.
            let ended = || had > terms && significant(self.out, had).len() <= terms;
            let terms = match form {
                Form::Linear | Form::Product => terms.min(len),
                Form::Root if ended() => terms,
                Form::Squaring(natural) => len * (natural.ilog2() as usize + 1),
                _ => len,
            };
            if (len as u64).saturating_mul(terms as u64) > DIRECT_BUDGET {
                break;
            }
            if self.attempt(form, true, len)?.terms < len || len == n {
                break;
            }
            len = n.min(2 * len);
        }
        Ok(())
    }

    /// Computes the first `len` terms, and keeps them if they are the best so far.
    fn attempt(&mut self, form: Form, direct: bool, len: usize) -> Result<Verdict, Error> {
        let request =
            if form == Form::Remainder { self.request } else { self.request.truncated(len) };
        let mut own = if self.best.is_some() { zeros(len)? } else { Vec::new() };
        let fine = if self.best.is_some() { &mut own[..] } else { &mut self.out[..len] };
        let mut rough = zeros(len)?;
        let multiplier = &mut self.multiplier;
        multiplier.direct = direct;
        let mut run = |precision, out: &mut [C]| {
            multiplier.fine = precision != Precision::Rough;
            compute(multiplier, request, form, precision, out)
        };

        let bias = run(Precision::Fine, fine)?;
        run(Precision::Rough, &mut rough)?;
        let restart =
            (form == Form::Remainder).then(|| (len.div_ceil(2), norms::largest(request.f)));
        let blank = Verdict::blank(self.tolerance, bias, restart);
        // Each gain is at least 16 times less than the arithmetic gives.
        let gain = if direct { 2f64.powi(-44) } else { (len as f64).sqrt() * 2f64.powi(-19) };
        let mut verdict = blank.compare(fine, &rough, gain);
        if direct && matches!(form, Form::Linear | Form::Root) && !verdict.is_settled(GOOD) {
            run(Precision::Cut, &mut rough)?;
            verdict = verdict.or(blank.compare(fine, &rough, 2f64.powi(-18)));
        }

        let partial = verdict.of_prefix(len < self.out.len());
        if self.best.is_none_or(|(_, best)| partial.beats(best)) {
            self.out[..own.len()].copy_from_slice(&own);
            let algorithm = match form {
                Form::Squaring(_) => Algorithm::Squaring,
                _ => Algorithm::Schoolbook,
            };
            let path = if direct { Path::Direct } else { Path::Stable };
            self.best = Some((Report { path, ..Report::new(algorithm, None) }, partial));
        }
        Ok(verdict)
    }
}

/// Fills `out`, with NaN from where it overflows. Returns a relative error that all terms share.
fn compute<C: Scalar>(
    multiplier: &mut Multiplier<'_, C>,
    request: Request<'_, C>,
    form: Form,
    precision: Precision,
    out: &mut [C],
) -> Result<f64, Error> {
    match form {
        Form::Product => powering::product(multiplier, request.f, request.g, out)?,
        Form::Squaring(natural) => powering::power(multiplier, request.f, natural, out)?,
        Form::Remainder => powering::root_and_remainder(multiplier, request.f, precision, out)?,
        Form::Linear | Form::Root => {
            let n = out.len();
            let equation = if form == Form::Root {
                Equation::root(request.f, n)?
            } else {
                Equation::linear(request)?
            };
            let bias = equation.bias;
            recurrence::solve(multiplier, equation, precision, out)?;
            if request.operation == Operation::Log {
                out[0] = super::constant::log(request.f[0]);
            }
            return Ok(bias);
        }
    }
    Ok(0.0)
}
