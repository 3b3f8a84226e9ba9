//! The functions of a series, one by one and as a list.

use super::node::{Kind, Series};
use crate::ops::derived::{Derived, each_derived};

/// A function of a series, for a caller that knows it by name.
#[derive(Clone, Copy, Debug)]
pub struct Function {
    name: &'static str,
    help: &'static str,
    apply: fn(Series) -> Series,
}

impl Function {
    /// Its name in every language.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// One sentence that says what it gives.
    pub fn help(&self) -> &'static str {
        self.help
    }

    /// The function of `f`.
    pub fn apply(&self, f: &Series) -> Series {
        (self.apply)(f.clone())
    }
}

macro_rules! define {
    ($($name:ident $variant:ident $help:literal),*) => {
        define!(@all sqrt (Kind::Sqrt) "The principal square root of f.", $($name (Kind::Function(Derived::$variant)) $help),*);
    };
    (@all $($name:ident ($kind:expr) $help:literal),*) => {
        /// What the module exports.
        pub(crate) mod by_name {
            use super::{Derived, Kind, Series};

            $(
                #[doc = $help]
                pub fn $name(f: impl Into<Series>) -> Series {
                    Series::node($kind, vec![f.into()])
                }
            )*
        }

        /// Every function.
        pub const FUNCTIONS: &[Function] = &[
            $(Function { name: stringify!($name), help: $help, apply: by_name::$name }),*
        ];
    };
}

each_derived!(define);
