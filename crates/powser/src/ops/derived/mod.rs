//! The functions that a formula can apply to a series, each written once over [`Arithmetic`].
//!
//! A function has one file, and one line in the list below, from which the text form, the Rust
//! functions, the command and Python learn of it. Its file has:
//!
//! - `START` and `DOMAIN`, which say where its result starts and which arguments it takes;
//! - `apply(kind, f, n)`, the first n terms of the function of f;
//! - `slope(kind, f, value, n)`, those of its derivative at f, given what `apply` gave.

mod asin;
mod asinh;
mod atan;
mod atanh;
mod cos;
mod cosh;
mod euler;
mod exp;
mod log;
mod sin;
mod sinh;
mod tan;
mod tanh;

mod local;
mod parts;
mod rotation;

pub(crate) use self::local::{Domain, Start};
use crate::Error;
use crate::arithmetic::Arithmetic;

/// Passes the list to a macro, as rows of `file Variant "help"`.
macro_rules! each_derived {
    ($then:ident) => {
        $then! {
            exp Exp "The exponential of f.",
            log Log "The principal logarithm of f.",
            sin Sin "The sine of f.",
            cos Cos "The cosine of f.",
            tan Tan "The tangent of f.",
            asin Asin "The principal arcsine of f.",
            atan Atan "The principal arctangent of f.",
            sinh Sinh "The hyperbolic sine of f.",
            cosh Cosh "The hyperbolic cosine of f.",
            tanh Tanh "The hyperbolic tangent of f.",
            asinh Asinh "The principal inverse of the hyperbolic sine, at f.",
            atanh Atanh "The principal inverse of the hyperbolic tangent, at f.",
            euler Euler "exp(f(x) + f(x^2)/2 + f(x^3)/3 + ...), which counts the multisets of what f counts."
        }
    };
}
pub(crate) use each_derived;

macro_rules! define {
    ($($file:ident $variant:ident $help:literal),*) => {
        /// A row of the list.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Derived {
            $($variant),*
        }

        impl Derived {
            pub(crate) fn name(self) -> &'static str {
                match self { $(Self::$variant => stringify!($file)),* }
            }

            pub(crate) fn start(self) -> Start {
                match self { $(Self::$variant => $file::START),* }
            }

            pub(crate) fn domain(self) -> Domain {
                match self { $(Self::$variant => $file::DOMAIN),* }
            }

            pub(crate) fn apply<A: Arithmetic>(self, kind: &mut A, f: &A::Series, n: usize) -> Result<A::Series, Error> {
                match self { $(Self::$variant => $file::apply(kind, f, n)),* }
            }

            pub(crate) fn slope<A: Arithmetic>(self, kind: &mut A, f: &A::Series, value: &A::Series, n: usize) -> Result<A::Series, Error> {
                match self { $(Self::$variant => $file::slope(kind, f, value, n)),* }
            }
        }
    };
}

each_derived!(define);
