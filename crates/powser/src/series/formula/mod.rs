//! The graph that a user builds. It has no length and no kind of coefficient.

mod equations;
pub(super) mod functions;
mod input;
mod node;
mod operators;
mod print;

pub use self::equations::{Unknowns, solve, solve_system, unknowns};
pub(super) use self::input::Input;
pub use self::input::Scalar;
pub use self::node::Series;
pub(super) use self::node::{Kind, Part};
pub use self::operators::x;
pub(super) use self::print::double;
