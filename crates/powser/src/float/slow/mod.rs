//! The slow paths: ever dearer attempts, until one meets the goal.
//!
//! 1. A quotient or a root that the fast path nearly got is [refined](refine) by the fast path.
//! 2. The [recurrence] is solved in order of index in doubles, and refined by the same means.
//! 3. It is solved in double-doubles, then again with its largest weights summed directly.
//! 4. Direct sums, which are quadratic, go as far as a fixed budget allows.
//!
//! A [product](multiply) and a [natural power](power) climb the last three steps without refining.

mod epochs;
mod linear;
mod multiply;
mod parts;
mod patterns;
mod power;
mod recurrence;
mod refine;
mod root;
mod search;
mod system;

use algos::{Algorithm, Run};

use self::linear::Linear;
pub(super) use self::multiply::{DIRECT_NOISE, Multiplication, multiply};
use self::refine::{Corrector, refine};
use self::root::Root;
use self::search::{Rung, Search, report};
use self::system::System;
use super::fast::{self, Tilt};
use super::goal::{EveryTerm, Goal};
use super::number::{Scalar, View, two_to};
use super::sums;
use super::verdict::Verdict;
use crate::call::coefficient::AnyEngine;
use crate::call::report::{Path, Report};
use crate::error::Error;
use crate::ops::Equation;
use crate::ops::Request;
use crate::runtime::limits::check_memory;

/// The buffers of a slow path, in results: by direct sums, and by blocks.
const BUFFERS: [usize; 2] = [4, 16];

/// An input that starts with a smaller term could lose its low parts to underflow once it is flat.
const SMALLEST_TILTED: f64 = two_to(-700);

/// One way to a result.
#[derive(Clone, Copy)]
enum Form<'a, C> {
    Solving(Equation<'a, C>),
    Squaring(&'a [C], u64),
}

/// For finite inputs. `out` has what the fast path gave by `run`, if there was one.
pub(super) fn solve<C: Scalar>(
    engine: &AnyEngine<C>,
    goal: Goal,
    request: Request<'_, C>,
    run: Option<Run>,
    out: &mut [C],
) -> Result<(Report, Verdict), Error> {
    let equation = request.equation().expect("products and chains of them have their own paths");
    let (f, is_direct) = (equation.f(), sums::is_direct(equation.f()));
    let bytes = size_of_val(out).saturating_mul(BUFFERS[usize::from(!is_direct)]);
    check_memory(bytes.saturating_sub(engine.memory_bytes()))?;

    let (own, mut len) = (Form::Solving(equation), out.len());
    let forms: &[_] = match equation {
        Equation::Root { .. } => {
            let linear = Form::Solving(Equation::Power { f, exponent: 0.5.into() });
            &if is_direct && len > sums::FEW_WEIGHTS { [linear, own] } else { [own, linear] }
        }
        Equation::Power { exponent, .. } => match exponent.natural() {
            Some(natural) => {
                // The power of a polynomial ends, and a recurrence would only find noise beyond.
                let degree = (f.len() as u64 - 1).saturating_mul(natural);
                len = degree.saturating_add(1).min(len as u64) as usize;
                &[Form::Squaring(f, natural), own]
            }
            None => &[own],
        },
        Equation::Quotient { .. } | Equation::Logarithm { .. } | Equation::Exponential { .. } => {
            &[own]
        }
    };
    let (out, zeros) = out.split_at_mut(len);
    zeros.fill(C::default());
    let mut search = Search::new(goal, out);
    let run = run.filter(|_| !is_direct && goal.every_term == EveryTerm::No);
    if !run.map_or(Ok(false), |run| refine_fast(engine, &mut search, request, run))? {
        for (i, &form) in forms.iter().enumerate() {
            let attempt = |search: &mut Search<'_, C>, rung, len| match form {
                Form::Solving(equation) => solve_in_order(engine, search, equation, rung, len),
                Form::Squaring(f, natural) => power::attempt(engine, search, f, natural, rung, len),
            };
            let is_settled = search.climb(|len| form.products(len), attempt)?;
            // An overflow may be that of an intermediate value, which another form does not have.
            if is_settled && (search.best().1.overflow.is_none() || i + 1 == forms.len()) {
                break;
            }
        }
    }
    Ok(search.best())
}

impl<C: Scalar> Form<'_, C> {
    /// The most products in a direct sum for one of `n` terms; none if every rung sums directly.
    fn products(self, n: usize) -> usize {
        match self {
            Self::Solving(Equation::Root { .. }) => n,
            Self::Solving(equation) if sums::is_direct(equation.f()) => 0,
            Self::Solving(equation) => equation.f().len().min(n),
            Self::Squaring(_, natural) => n * (natural.ilog2() as usize + 1),
        }
    }
}

/// `lows` are the low parts of the equation's inputs, in their order, if they have any.
fn system<'e, C: Scalar>(
    engine: &'e AnyEngine<C>,
    goal: Goal,
    equation: Equation<'_, C>,
    lows: &[&[C]],
    len: usize,
) -> Result<Box<dyn System<C> + 'e>, Error> {
    let f = View { hi: equation.f(), lo: lows.last().copied().unwrap_or_default() };
    let numerator_lo = if let [numerator, _] = *lows { numerator } else { &[] };
    Ok(match equation {
        Equation::Root { .. } => Box::new(Root::new(engine, f.slice(0..len))?),
        Equation::Quotient { .. }
        | Equation::Logarithm { .. }
        | Equation::Exponential { .. }
        | Equation::Power { .. } => {
            Box::new(Linear::new(engine, goal, equation, [numerator_lo, f.lo], len)?)
        }
    })
}

/// Step 1. Geometric growth is tilted away first, and all the work done on the flat series.
fn refine_fast<C: Scalar>(
    engine: &AnyEngine<C>,
    search: &mut Search<'_, C>,
    request: Request<'_, C>,
    run: Run,
) -> Result<bool, Error> {
    let equation = match request.equation() {
        Some(
            equation @ (Equation::Quotient { .. }
            | Equation::Logarithm { .. }
            | Equation::Root { .. }),
        ) => equation,
        Some(Equation::Exponential { .. } | Equation::Power { .. }) | None => return Ok(false),
    };
    let n = search.out.len();
    let has_room =
        request.inputs().flat_map(<[C]>::first).all(|first| first.magnitude() >= SMALLEST_TILTED);
    let tilt = if has_room { Tilt::of(equation.f(), n) } else { Tilt::NONE };
    if tilt == Tilt::NONE && fast::is_garbage(engine, equation, search.out) {
        return Ok(false);
    }
    let mut terms = engine.temporary(n)?;
    let system = if tilt == Tilt::NONE {
        terms.copy_from_slice(search.out);
        system(engine, search.goal, equation, &[], n)?
    } else {
        let flat = request.inputs().map(|input| tilt.flattened(engine, input));
        let flat = flat.collect::<Result<Vec<_>, _>>()?;
        let (highs, lows): (Vec<_>, Vec<_>) =
            flat.iter().map(|input| (input.view().hi, input.view().lo)).unzip();
        let request = request.with_inputs(&highs);
        fast::unchecked(engine, request, algos::Method::AUTO, &mut terms)?;
        system(engine, search.goal, request.equation().unwrap_or(equation), &lows, n)?
    };
    let report = Report { path: Path::Stable, ..Report::new(run, None) };
    Ok(system.adopt(&mut terms)
        && refine(engine, search, &*system, Corrector::Fast(tilt), report, &mut terms)?)
}

/// Steps 2 to 4.
fn solve_in_order<C: Scalar>(
    engine: &AnyEngine<C>,
    search: &mut Search<'_, C>,
    equation: Equation<'_, C>,
    rung: Rung,
    len: usize,
) -> Result<bool, Error> {
    let mut terms = engine.temporary(len)?;
    let mut system = system(engine, search.goal, equation, &[], len)?;
    let done = system.solve(rung.precision(search.goal, len), &mut terms)?;
    terms[done..].fill(f64::NAN.into());
    let is_root = matches!(equation, Equation::Root { .. });
    let is_direct = rung == Rung::Direct
        || len <= sums::FEW_WEIGHTS
        || !is_root && sums::is_direct(equation.f());
    let report = report(Algorithm::Schoolbook, is_direct);
    let is_reciprocal = system.outside().numerator.is_some() && done == len;
    if is_reciprocal && rung == Rung::Plain && !is_direct && search.goal.every_term == EveryTerm::No
    {
        let mut copy = engine.temporary(len)?.filled(&terms);
        if refine(engine, search, &*system, Corrector::Fast(Tilt::NONE), report, &mut copy)? {
            return Ok(true);
        }
    }
    refine(engine, search, &*system, Corrector::InOrder(rung), report, &mut terms)
}
