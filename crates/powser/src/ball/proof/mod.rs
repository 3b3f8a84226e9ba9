//! From balls to an answer: the precision is raised until every radius meets the goal.

mod call;
mod goal;
mod search;
mod values;
mod verdict;

pub(crate) use self::call::prove_call;
pub use self::goal::Goal;
pub(crate) use self::search::prove;
pub use self::values::{Dyadic, Proved, Values};
