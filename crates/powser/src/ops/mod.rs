//! The operations: one file each, and one list of them.
//!
//! An operation's file has its documentation and help, its default length, its rule for leading zeros,
//! and its plan over [`Arithmetic`](crate::arithmetic::Arithmetic). `op.rs` says what each of those
//! means. The functions in `derived` are built from these operations, and exist only in formulas.

pub(crate) mod compose;
pub(crate) mod div;
pub(crate) mod divrem;
pub(crate) mod exp;
pub(crate) mod inv;
pub(crate) mod log;
pub(crate) mod mul;
pub(crate) mod pow;
pub(crate) mod prod;
pub(crate) mod revert;
pub(crate) mod rsqrt;
pub(crate) mod sqrt;
pub(crate) mod sqrtrem;

pub(crate) mod derived;

mod call;
mod dispatch;
mod equation;
mod list;
mod manual;
mod op;
mod request;
pub(crate) mod signature;
mod terms;
mod window;
mod work;

pub use self::call::Call;
pub(crate) use self::call::evaluate;
pub(crate) use self::equation::Equation;
pub(crate) use self::list::{each_function, each_operation};
pub(crate) use self::op::Stripped;
pub use self::request::{Request, WithRemainder};
pub use self::terms::Exact;
pub(crate) use self::terms::{
    after_zeros, division, even_degree, gather, product_len, room_for, significant, valuation,
    write_constant,
};
pub use self::window::Window;
pub(crate) use self::work::{Work, spectra_bytes};
