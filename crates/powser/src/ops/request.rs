//! An operation with its inputs, as plain data: a struct for each, and two enums of them all.

use std::array::IntoIter;
use std::iter::{Chain, Copied, Flatten};
use std::slice::Iter;

use algos::Operation;

use super::list::each_operation;
use crate::Exponent;

// Derived, these would ask that the coefficients be `Copy`.
macro_rules! copy {
    ($($type:ident)*) => {$(
        impl<C> Copy for $type<'_, C> {}
        impl<C> Clone for $type<'_, C> {
            fn clone(&self) -> Self {
                *self
            }
        }
    )*};
}

macro_rules! requests {
    (
        series: $(
            $variant:ident $name:ident($($input:ident),*) $([$list:ident])? $({$exponent:ident})?
            $(<$start:ident>)? $(from $_from:ident)?;
        )*
        / with_remainder: $($other:ident $_name:ident($($polynomial:ident),*);)*
    ) => {
        /// An operation that writes as many terms as are asked for, with its inputs.
        #[derive(Debug)]
        #[allow(missing_docs)]
        pub enum Request<'a, C> {$(
            $variant {
                $($input: &'a [C],)*
                $($list: &'a [&'a [C]],)?
                $($exponent: Exponent,)?
                $($start: usize,)?
            },
        )*}

        /// An operation on polynomials that leaves a remainder. Their degrees fix the results' lengths.
        #[derive(Debug)]
        #[allow(missing_docs)]
        pub enum WithRemainder<'a, C> {
            $($other { $($polynomial: &'a [C]),* },)*
        }

        $(
            pub(super) struct $variant<'a, C> {
                $(pub $input: &'a [C],)*
                $(pub $list: &'a [&'a [C]],)?
                $(pub $exponent: Exponent,)?
                $(pub $start: usize,)?
            }

            impl<'a, C> From<$variant<'a, C>> for Request<'a, C> {
                #[inline]
                fn from(op: $variant<'a, C>) -> Self {
                    let $variant { $($input,)* $($list,)? $($exponent,)? $($start,)? } = op;
                    Self::$variant { $($input,)* $($list,)? $($exponent,)? $($start,)? }
                }
            }
        )*
        $(pub(super) struct $other<'a, C> { $(pub $polynomial: &'a [C]),* })*
        copy!(Request WithRemainder $($variant)* $($other)*);

        impl<'a, C> Request<'a, C> {
            $(
                #[inline]
                pub(crate) fn $name(
                    $($input: &'a [C],)* $($list: &'a [&'a [C]],)? $($exponent: Exponent,)?
                ) -> Self {
                    Self::$variant { $($input,)* $($list,)? $($exponent,)? $($start: 0,)? }
                }
            )*

            /// Which operation this is.
            #[inline]
            pub fn operation(self) -> Operation {
                match self {
                    $(Self::$variant { .. } => Operation::$variant,)*
                }
            }

            /// The inputs, in the order of the arguments.
            #[inline]
            pub fn inputs(self) -> Inputs<'a, C> {
                match self {$(
                    Self::$variant { $($input,)* $($list,)? .. } => {
                        chained(&[$($input),*], None$(.or(Some($list)))?)
                    }
                )*}
            }

            /// The same operation on other inputs, as many as [`inputs`](Self::inputs) gives.
            #[inline]
            pub fn with_inputs<'b, D>(self, inputs: &'b [&'b [D]]) -> Request<'b, D> {
                let mut rest = inputs.iter();
                match self {$(
                    Self::$variant { $($exponent,)? $($start,)? .. } => Request::$variant {
                        $($input: rest.next().copied().unwrap_or_default(),)*
                        $($list: rest.as_slice(),)?
                        $($exponent,)?
                        $($start,)?
                    },
                )*}
            }
        }

        impl<'a, C> WithRemainder<'a, C> {
            /// Which operation this is.
            pub fn operation(self) -> Operation {
                match self {
                    $(Self::$other { .. } => Operation::$other,)*
                }
            }

            /// The inputs, in the order of the arguments.
            pub fn inputs(self) -> Inputs<'a, C> {
                match self {
                    $(Self::$other { $($polynomial),* } => chained(&[$($polynomial),*], None),)*
                }
            }
        }
    };
}

each_operation!(requests);

/// One or two named inputs, and then a list of them.
pub type Inputs<'a, C> = Chain<Flatten<IntoIter<Option<&'a [C]>, 2>>, Copied<Iter<'a, &'a [C]>>>;

#[inline]
fn chained<'a, C>(named: &[&'a [C]], listed: Option<&'a [&'a [C]]>) -> Inputs<'a, C> {
    let named = [named.first().copied(), named.get(1).copied()];
    named.into_iter().flatten().chain(listed.unwrap_or_default().iter().copied())
}
