//! Operations on floats, and the promise of accuracy: an error is measured, not modelled.
//!
//! # One call, from top to bottom
//!
//! 1. [`entry`] validates the request and sets its leading zeros aside.
//! 2. [`goal`] says what the result must reach. [`signs`] tells it whether anything cancels.
//! 3. [`checked`] sends a product to [`product`], and anything else to its defining equation.
//! 4. [`fast`] runs the bare algorithm, and probes the equation's residual in a few windows. Most
//!    calls end here.
//! 5. [`slow`] takes the whole residual and refines. If that does not converge, it solves the
//!    recurrence in order of index, in doubles and then in double-doubles.
//! 6. [`verdict`] turns the errors found into estimates, or into a refusal.
//!
//! `prod`, `compose` and `revert` go from step 1 to [`chained`]. The operations with a remainder start
//! in [`remainder`] and [`division`].
//!
//! Every product on a slow path comes from [`sums`], and all of it stands on [`number`].
//!
//! # Words
//!
//! | Word | Meaning |
//! | --- | --- |
//! | noise | A bound on the absolute rounding error of a sum |
//! | residual | What is left of the equation when the result is put into it |
//! | correction | The error of a result, found by solving for its residual |
//! | estimate | A relative error, prefix or termwise, as the report gives it |
//! | aim | The estimate at which work stops; the tolerance is only the line for refusal |
//! | extended | In double-doubles |

mod chained;
mod checked;
mod division;
mod entry;
mod fast;
mod goal;
mod number;
mod product;
mod remainder;
mod signs;
mod slow;
mod sums;
mod verdict;

pub(crate) use self::division::divrem;
pub(crate) use self::entry::solve;
pub(crate) use self::remainder::sqrtrem;
