//! The stable path: the schoolbook sums, in extended precision and in quasi-linear time.
//!
//! Every result is computed twice by the same steps, finely and roughly. The difference measures
//! the rough result's error, and the fine one's is smaller by a known factor.

mod direct;
mod envelope;
mod equation;
mod job;
mod powering;
mod product;
mod recurrence;
mod series;
mod split;
mod tilt;
mod verdict;

use algos::{Algorithm, Operation};
use transform::AnyTransform;

use self::job::{Form, Job, Precision};
use self::product::Multiplier;
pub(super) use self::verdict::Verdict;
use super::certify::SPARSE_TERMS;
use super::norms;
use super::scalar::Scalar;
use crate::float::request::Request;
use crate::limits::check_memory;
use crate::request::significant;
use crate::{Error, Path, Report, zeros};

/// Shorter inputs cost less in the direct recurrence than in transforms.
const SHORT: usize = 512;

/// The terms of the result times those of the input, up to which the direct sums are a last resort.
const SMALL_BUDGET: u64 = 1 << 28;

/// The same, for a result that would be refused though the direct sums in doubles are doing well.
const LARGE_BUDGET: u64 = 1 << 33;

/// An estimate within this is not worth another attempt.
const GOOD: f64 = 1e-13;

/// An estimate within this is not worth a quadratic one.
const FAIR: f64 = 1e-10;

/// A prefix error that an attempt in doubles must keep within, to be worth extending.
const DOING_WELL: f64 = 1e-8;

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
        Search { multiplier: Multiplier::new(transform, len), request, tolerance, out, best: None };
    for &form in forms {
        let direct = match form {
            Form::Linear => few,
            Form::Product => weights.len() <= SHORT,
            _ => len <= 4 * SHORT,
        };
        // An overflow may be that of an intermediate value, which another form does not have.
        let overflows = search.attempt(form, direct, len)?.overflows();
        if !overflows && search.is_within(if direct { GOOD } else { FAIR }) {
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
            let work = (len as u64).saturating_mul(terms as u64);
            if work > LARGE_BUDGET || work > SMALL_BUDGET && !self.doubles_do_better(form)? {
                break;
            }
            if self.attempt(form, true, len)?.terms < len || len == n {
                break;
            }
            len = n.min(2 * len);
        }
        Ok(())
    }

    /// Whether the result is refused, though the direct sums in doubles agree with it as far as it
    /// can be trusted. If they do not, the trouble is in the problem and not in the transforms.
    fn doubles_do_better(&mut self, form: Form) -> Result<bool, Error> {
        let Some((_, best)) = self.best.filter(|_| !self.is_within(self.tolerance)) else {
            return Ok(false);
        };
        let len = if form == Form::Remainder { self.out.len() } else { best.terms.max(1) };
        let mut rough = zeros(len)?;
        Job::new(self.request, form, true, len)?.run(
            &mut self.multiplier,
            Precision::Rough,
            &mut rough,
        )?;
        let blank = Verdict::blank(DOING_WELL, 0.0, None);
        Ok(blank.vouch(&self.out[..best.terms], &rough).accept().is_ok())
    }

    /// Computes the first `len` terms, and keeps them if they are the best so far.
    fn attempt(&mut self, form: Form, direct: bool, len: usize) -> Result<Verdict, Error> {
        let mut own = if self.best.is_some() { zeros(len)? } else { Vec::new() };
        let fine = if self.best.is_some() { &mut own[..] } else { &mut self.out[..len] };
        let mut rough = zeros(len)?;
        let mut job = Job::new(self.request, form, direct, len)?;
        let bias = job.bias();
        let mut run = |precision, out: &mut [C]| job.run(&mut self.multiplier, precision, out);

        run(Precision::Fine, fine)?;
        run(Precision::Rough, &mut rough)?;
        let restart =
            (form == Form::Remainder).then(|| (len.div_ceil(2), norms::largest(self.request.f)));
        let blank = Verdict::blank(self.tolerance, bias, restart);
        // Each gain is at least 16 times less than the arithmetic gives.
        let gain = if direct { 2f64.powi(-44) } else { (len as f64).sqrt() * 2f64.powi(-19) };
        // A product never feeds on its own errors, so they stay in proportion however large they get.
        let proportional = if form == Form::Product { f64::MAX } else { 1.0 / 64.0 };
        let mut verdict = blank.compare(fine, &rough, gain, proportional);
        if direct && matches!(form, Form::Linear | Form::Root) && !verdict.is_settled(GOOD) {
            run(Precision::Cut, &mut rough)?;
            verdict = verdict.or(blank.compare(fine, &rough, 2f64.powi(-18), proportional));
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
