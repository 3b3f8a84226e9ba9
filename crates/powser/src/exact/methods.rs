//! Each operation as a method of [`Context`], made from the list.

use num_bigint::BigInt;

use super::terms::padded;
use super::{Context, Integer};
use crate::ops::{Request, Window, WithRemainder, each_function, gather};
use crate::runtime::limits::check_len;
use crate::{Error, Exponent};

macro_rules! series {
    ($function:ident $op:ident($($input:ident),*) [$($list:ident)?] {$($exponent:ident)?} <$($start:ident)?>) => {
        #[doc = link!($function)]
        pub fn $function<Z: Integer>(
            &mut self,
            $($input: &[Z],)*
            $($list: &[impl AsRef<[Z]>],)?
            $($exponent: impl Into<Exponent>,)?
            $($start: usize,)?
            n: usize,
        ) -> Result<Vec<Z>, Error> {
            $(let $list = gather($list.iter().map(AsRef::as_ref))?;)?
            let request = Request::$op($($input,)* $(&$list,)? $($exponent.into())?);
            self.window(request.starting_at(0 $(+ $start)?), n)
        }
    };
}

macro_rules! with_remainder {
    ($function:ident $variant:ident($($input:ident),*)) => {
        #[doc = link!($function)]
        pub fn $function<Z: Integer>(
            &mut self,
            $($input: &[Z]),*
        ) -> Result<(Vec<Z>, Vec<Z>), Error> {
            self.with_remainder(WithRemainder::$variant { $($input),* })
        }
    };
}

macro_rules! link {
    ($function:ident) => {
        concat!("What [`", stringify!($function), "`](super::", stringify!($function), "()) gives.")
    };
}

impl Context {
    each_function!(series, with_remainder);

    /// `n` terms from the window's start on. Only those have to fit their type.
    pub(super) fn window<I: Integer, O: Integer>(
        &mut self,
        window: Window<'_, I>,
        n: usize,
    ) -> Result<Vec<O>, Error> {
        if window.start == 0 {
            return self.series(window.request, n);
        }
        check_len(n)?;
        let mut factors = Vec::new();
        let at = window.locate(n, &mut factors)?;
        let all = self.series::<I, BigInt>(at.request, at.end());
        let mut terms = all.map_err(|error| at.restate(error))?;
        terms.drain(..at.skip);
        padded(at.zeros, O::from_integers(terms).map_err(|error| error.shifted(at.zeros))?, n)
    }
}
