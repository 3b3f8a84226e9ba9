//! Step 2: results in doubles, each with a bound on its error. In any doubt they hand over.
//!
//! | What | How it is computed | Why its bound holds |
//! | --- | --- | --- |
//! | A [product](multiply) | In blocks, cut by magnitude | Each block's noise is known |
//! | A solution in which nothing cancels ([`tails`]) | In order of index, and corrected once | Relative errors only add |
//! | Any other solution ([`refine`]) | By either algorithm, and corrected once | The residual and its rounding, times the amplifier |

mod epochs;
mod linear;
mod multiply;
mod parts;
mod patterns;
mod recurrence;
mod refine;
mod tails;
mod tilt;

use algos::{Algorithm, Run};

pub(super) use self::multiply::Multiplication;
use self::refine::Refinement;
use super::goal::Goal;
use super::number::Scalar;
use super::stop::{Step, Stop, or_next, vouch};
use super::verdict::Verdict;
use super::{signs, sums};
use crate::call::coefficient::AnyEngine;
use crate::call::report::{Path, Report};
use crate::ops::Equation;
use crate::runtime::limits::check_memory;

/// The most that is held at once, in results: with direct sums, and with blocks.
const BUFFERS: [usize; 2] = [4, 16];

/// For finite inputs. `out` has what the fast algorithm gave by `run`, if there was one.
pub(super) fn solve<C: Scalar>(
    engine: &AnyEngine<C>,
    goal: Goal,
    equation: Equation<'_, C>,
    run: Option<Run>,
    out: &mut [C],
) -> Step<(Report, Verdict)> {
    let is_direct = sums::is_direct(equation.f());
    let bytes = size_of_val(out).saturating_mul(BUFFERS[usize::from(!is_direct)]);
    check_memory(bytes.saturating_sub(engine.memory_bytes()))?;

    // As a power, the root of a short polynomial has a short recurrence.
    let equation = match equation {
        Equation::Root { f } if is_direct => Equation::Power { f, exponent: 0.5.into() },
        other => other,
    };
    let only_adds = signs::is_first_order(equation)
        || goal.sign.or_else(|| signs::of_solution(equation)).is_some();
    let path = if is_direct { Path::Direct } else { Path::Stable };
    let report = |run: Run| Report { path, ..Report::new(run, None) };
    let in_order = |verdict| (report(Algorithm::Schoolbook.into()), verdict);
    let by_tails = |out: &mut [C]| {
        vouch(only_adds)?;
        tails::solve(engine, goal, equation, out).map(in_order)
    };
    if only_adds && goal.has_every_term() {
        return by_tails(out);
    }
    let refinement = Refinement::new(engine, goal, equation, out);
    // If nothing cancels in those, their amplifier grows as their tail falls, and the recurrence is surer.
    let is_differential = matches!(equation, Equation::Exponential { .. } | Equation::Power { .. });
    let from_fast = if only_adds && (is_direct || is_differential) {
        Err(Stop::Doubt)
    } else {
        refinement.of_fast(run, out).map(|(run, verdict)| (report(run), verdict))
    };
    let so_far = or_next(from_fast, || by_tails(out));
    or_next(so_far, || refinement.in_order(out).map(in_order))
}
