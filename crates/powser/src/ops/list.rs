//! The one list of operations. Requests, signatures and all the public wrappers follow from it.

/// Calls the macro `$then` with the list, after any tokens that are given.
///
/// A row has the variant of [`Operation`](algos::Operation), the name of the operation's file, and
/// its arguments: `(series)`, `[any number of series]`, `{an exponent}` and `<a start>`. After `from`
/// comes the name of the Rust function that takes a start.
macro_rules! each_operation {
    ($then:path $(, $before:tt)?) => {
        $then! {
            $($before)?
            series:
                Mul mul(f, g) <start> from middle_product;
                Div div(f, g);
                Inv inv(f);
                Sqrt sqrt(f);
                Rsqrt rsqrt(f);
                Log log(f);
                Exp exp(f);
                Pow pow(f) {exponent} from pow_from;
                Prod prod() [factors] from prod_from;
                Compose compose(f, g);
                Revert revert(f);
            / with_remainder:
                Sqrtrem sqrtrem(f);
                Divrem divrem(f, g);
        }
    };
}
pub(crate) use each_operation;

/// Calls the macro `$series` for each public function that gives a series, and `$with_remainder` for
/// each of the others: with the function's name, its operation's, and its arguments.
macro_rules! each_function {
    ($series:ident, $with_remainder:ident) => {
        $crate::ops::each_operation!($crate::ops::each_function, [$series $with_remainder]);
    };
    (
        [$series:ident $with_remainder:ident]
        series: $(
            $_variant:ident $name:ident $inputs:tt $([$list:ident])? $({$exponent:ident})?
            $(<$_start:ident>)? $(from $from:ident)?;
        )*
        / with_remainder: $($variant:ident $other:ident $polynomials:tt;)*
    ) => {
        $(
            $series!($name $name $inputs [$($list)?] {$($exponent)?} <>);
            $crate::ops::each_function!(@$series $name ($inputs [$($list)?] {$($exponent)?}) $($from)?);
        )*
        $($with_remainder!($other $variant $polynomials);)*
    };
    (@$series:ident $name:ident $arguments:tt) => {};
    (@$series:ident $name:ident ($($arguments:tt)*) $from:ident) => {
        $series!($from $name $($arguments)* <start>);
    };
}
pub(crate) use each_function;
