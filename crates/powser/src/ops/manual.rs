//! How an operation's file holds the documentation of its public functions.

/// Defines a macro with the function's name, which gives its text for one kind of coefficient.
macro_rules! manual {
    (
        $function:ident
        floats: $(#[doc = $floats:literal])+
        residues: $(#[doc = $residues:literal])+
        integers: $(#[doc = $integers:literal])+
    ) => {
        macro_rules! $function {
            (floats) => { concat!($($floats, "\n"),+) };
            (residues) => { concat!($($residues, "\n"),+) };
            (integers) => { concat!($($integers, "\n"),+) };
        }
        pub(crate) use $function;
    };
}
pub(super) use manual;
