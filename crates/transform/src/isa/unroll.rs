//! Loops that are unrolled for certain.

/// `for $j in 0..$end` or `1..$end`, for a constant end of at most 8. Arrays stay in registers only
/// if every index is a constant, which is too important to leave to the optimiser.
macro_rules! unrolled {
    ($j:ident in 0..$end:expr => $body:expr) => {
        unrolled!(@ $j, $end, $body, 0 1 2 3 4 5 6 7)
    };
    ($j:ident in 1..$end:expr => $body:expr) => {
        unrolled!(@ $j, $end, $body, 1 2 3 4 5 6 7)
    };
    (@ $j:ident, $end:expr, $body:expr, $($index:literal)*) => {{
        $(if const { $index < $end } {
            // Lints look into the copies that never run, so those get an index in range too.
            let $j: usize = const { if $index < $end { $index } else { 0 } };
            $body;
        })*
    }};
}
pub(crate) use unrolled;
