//! Each operation as a method of [`Context`], made from the list.

use crate::ops::{Request, WithRemainder, each_function, gather};
use crate::{Coefficient, Context, Error, Exponent, Report};

macro_rules! series {
    ($function:ident $op:ident($($input:ident),*) [$($list:ident)?] {$($exponent:ident)?} <$($start:ident)?>) => {
        #[doc = concat!("Writes to `out` the terms that ", link!($function), " gives.")]
        pub fn $function(
            &mut self,
            $($input: &[C],)*
            $($list: &[impl AsRef<[C]>],)?
            $($exponent: impl Into<Exponent>,)?
            $($start: usize,)?
            out: &mut [C],
        ) -> Result<Report, Error> {
            $(let $list = gather($list.iter().map(AsRef::as_ref))?;)?
            let request = Request::$op($($input,)* $(&$list,)? $($exponent.into())?);
            self.solve_window(request.starting_at(0 $(+ $start)?), out)
        }
    };
}

macro_rules! with_remainder {
    ($function:ident $variant:ident($($input:ident),*)) => {
        #[doc = concat!("The two results of ", link!($function), ", and the report.")]
        ///
        /// The inputs' degrees fix the lengths, so this operation makes its own vectors.
        pub fn $function(&mut self, $($input: &[C]),*) -> Result<(Vec<C>, Vec<C>, Report), Error> {
            self.solve_with_remainder(WithRemainder::$variant { $($input),* })
        }
    };
}

macro_rules! link {
    ($function:ident) => {
        concat!("[`", stringify!($function), "`](crate::", stringify!($function), "())")
    };
}

impl<C: Coefficient> Context<C> {
    each_function!(series, with_remainder);
}
