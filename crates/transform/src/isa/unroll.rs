//! Loops that are unrolled for certain.

/// `for $j in 0..$end` or `1..$end`, for a constant end of at most 8. Arrays stay in registers only
/// if every index is a constant, which is too important to leave to the optimiser.
///
/// The body is compiled eight times over whatever the end is, which adds up in nested loops. With
/// `twice` in front, the end is at most 2, and it is compiled twice.
macro_rules! unrolled {
    (twice $j:ident in 0..$end:expr => $body:expr) => {{
        const { assert!($end <= 2) };
        unrolled!(@ $j, $end, $body, 0 1)
    }};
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
