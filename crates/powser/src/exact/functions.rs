//! Each operation on integers as one call, made from the list.

use super::{Context, Integer};
use crate::ops::each_function;
use crate::{Error, Exponent};

fn call<T>(operation: impl FnOnce(&mut Context) -> Result<T, Error>) -> Result<T, Error> {
    crate::runtime::kept::with(0, || Ok(Context::new()), Context::memory_bytes, operation)
}

macro_rules! series {
    ($function:ident $op:ident($($input:ident),*) [$($list:ident)?] {$($exponent:ident)?} <$($start:ident)?>) => {
        #[doc = crate::ops::$op::$function!(integers)]
        pub fn $function<Z: Integer>(
            $($input: &[Z],)*
            $($list: &[impl AsRef<[Z]>],)?
            $($exponent: impl Into<Exponent>,)?
            $($start: usize,)?
            n: usize,
        ) -> Result<Vec<Z>, Error> {
            call(|context| context.$function($($input,)* $($list,)? $($exponent,)? $($start,)? n))
        }
    };
}

macro_rules! with_remainder {
    ($function:ident $_variant:ident($($input:ident),*)) => {
        #[doc = crate::ops::$function::$function!(integers)]
        pub fn $function<Z: Integer>($($input: &[Z]),*) -> Result<(Vec<Z>, Vec<Z>), Error> {
            call(|context| context.$function($($input),*))
        }
    };
}

each_function!(series, with_remainder);
