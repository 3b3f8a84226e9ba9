//! Each operation on residues as one call, made from the list.

use transform::Modular;

use super::solve::{cut_as, joined_residues, residues};
use crate::context::lent::{self, collect};
use crate::ops::{each_function, gather};
use crate::{Error, Exponent};

macro_rules! series {
    ($function:ident $op:ident($($input:ident),*) [$($list:ident)?] {$($exponent:ident)?} <$($start:ident)?>) => {
        #[doc = crate::ops::$op::$function!(residues)]
        pub fn $function<I: Copy + Into<i128>>(
            $($input: &[I],)*
            $($list: &[impl AsRef<[I]>],)?
            $($exponent: impl Into<Exponent>,)?
            $($start: usize,)?
            n: usize,
            modulus: u64,
        ) -> Result<Vec<u64>, Error> {
            $(let $input = residues($input, modulus)?;)*
            $(
                let $list = gather($list.iter().map(AsRef::as_ref))?;
                let terms = joined_residues(&Modular::new(modulus)?, &$list)?;
                let $list = cut_as(&terms, &$list)?;
            )?
            lent::residues(modulus, |context| {
                collect(n, |out| {
                    context.$function($(&$input,)* $(&$list,)? $($exponent,)? $($start,)? out)
                })
            })
        }
    };
}

macro_rules! with_remainder {
    ($function:ident $_variant:ident($($input:ident),*)) => {
        #[doc = crate::ops::$function::$function!(residues)]
        pub fn $function<I: Copy + Into<i128>>(
            $($input: &[I],)*
            modulus: u64,
        ) -> Result<(Vec<u64>, Vec<u64>), Error> {
            $(let $input = residues($input, modulus)?;)*
            let (terms, remainder, _) =
                lent::residues(modulus, |context| context.$function($(&$input),*))?;
            Ok((terms, remainder))
        }
    };
}

each_function!(series, with_remainder);
