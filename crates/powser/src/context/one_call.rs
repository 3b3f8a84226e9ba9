//! Each operation on floats as one call, in a context that is kept for the next. Made from the list.

use super::lent::{self, collect};
use crate::ops::each_function;
use crate::{Error, Exponent, Float};

macro_rules! series {
    ($function:ident $op:ident($($input:ident),*) [$($list:ident)?] {$($exponent:ident)?} <$($start:ident)?>) => {
        #[doc = crate::ops::$op::$function!(floats)]
        pub fn $function<C: Float>(
            $($input: &[C],)*
            $($list: &[impl AsRef<[C]>],)?
            $($exponent: impl Into<Exponent>,)?
            $($start: usize,)?
            n: usize,
        ) -> Result<Vec<C>, Error> {
            lent::floats(|context| {
                collect(n, |out| {
                    context.$function($($input,)* $($list,)? $($exponent,)? $($start,)? out)
                })
            })
        }
    };
}

macro_rules! with_remainder {
    ($function:ident $_variant:ident($($input:ident),*)) => {
        #[doc = crate::ops::$function::$function!(floats)]
        pub fn $function<C: Float>($($input: &[C]),*) -> Result<(Vec<C>, Vec<C>), Error> {
            let (terms, remainder, _) = lent::floats(|context| context.$function($($input),*))?;
            Ok((terms, remainder))
        }
    };
}

each_function!(series, with_remainder);
