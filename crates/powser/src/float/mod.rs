//! Operations on floats: estimate the error when that is easy, and prove it when it is not.
//!
//! # The ladder
//!
//! A call stops at the first of three steps that can vouch for its result.
//!
//! 1. [`fast`] runs the bare algorithm and estimates its error in O(n). Most calls end here.
//! 2. [`doubles`] multiplies in blocks cut by magnitude, or corrects a solution once.
//! 3. [`proof`] passes the call to [`ball`](crate::ball), which raises the precision until the radii
//!    are small enough. Only this step refuses a result, or reports an overflow.
//!
//! A step in doubles keeps its result for one of two reasons:
//!
//! - The residual, plus a bound on the residual's own rounding, times a bound on the amplifier, is
//!   within the tolerance. For a product, the bound on its rounding is all there is.
//! - Nothing cancels, so that relative errors only add, and their sum is within the tolerance.
//!
//! In any other case it returns [`Stop::Doubt`](stop::Stop), and the next step starts afresh. So a
//! change to steps 1 and 2 that gives up more often can only cost time.
//!
//! # One call, from top to bottom
//!
//! [`entry`] validates the request, sets its leading zeros aside and picks its [`plan`]. There are
//! four: [`product`], [`solution`] for whatever solves an equation, [`chained`] for chains of many
//! products, and [`remainder`]. [`ladder`] runs any of them. [`goal`] says what the result must reach,
//! [`signs`] whether anything cancels, and [`verdict`] turns errors into the figures of a report.
//!
//! A power or product with a start comes in by [`window`], and a distribution goes on to [`saddle`]
//! or [`stretch`].
//! Every product in step 2 comes from [`sums`], and all of it stands on [`number`].
//!
//! # Words
//!
//! | Word | Meaning |
//! | --- | --- |
//! | noise | A bound on the absolute rounding error of a sum |
//! | magnitudes | The sum of the absolute values of the products in a sum |
//! | residual | What is left of the equation when the result is put into it: a - f y for y = a / f |
//! | amplifier | The series that turns a residual into an error: 1 / f for that quotient |
//! | prefix error | An error over the largest term up to it |
//! | termwise error | An error over its own term |
//! | aim | The error at which work stops; the tolerance is only the line for refusal |
//! | extended | In double-doubles: unevaluated sums of two doubles |

mod chained;
mod doubles;
mod entry;
mod fast;
mod goal;
mod ladder;
mod number;
mod plan;
mod product;
mod proof;
mod remainder;
mod saddle;
mod signs;
mod solution;
mod stop;
mod stretch;
mod sums;
mod verdict;
mod window;
mod wrapped;

pub(crate) use self::entry::{solve, solve_with_remainder};
pub(crate) use self::proof::Prover;
pub(crate) use self::window::{prove_window, solve_stretch};
