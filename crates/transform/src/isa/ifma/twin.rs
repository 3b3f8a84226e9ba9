//! The instructions of AVX-512 IFMA in plain Rust, for tests.

use std::array::from_fn;

use super::{Instructions, LOW_BITS, Line};
use crate::isa::tokens::Twin;

fn product(a: u64, b: u64) -> u128 {
    u128::from(a & LOW_BITS) * u128::from(b & LOW_BITS)
}

/// Out of line, or the kernels would take minutes to compile.
macro_rules! by_lane {
    ($($name:ident($($operand:ident),*) = $value:expr;)*) => {$(
        #[inline(never)]
        fn $name(self $(, $operand: Line)*) -> Line {
            from_fn(|lane| {
                $(let $operand = $operand[lane];)*
                $value
            })
        }
    )*};
}

impl Instructions for Twin {
    type Register = Line;

    by_lane! {
        add(a, b) = a.wrapping_add(b);
        sub(a, b) = a.wrapping_sub(b);
        bitand(a, b) = a & b;
        bitxor(a, b) = a ^ b;
        min(a, b) = a.min(b);
        wrapping_mul(a, b) = a.wrapping_mul(b);
        add_low(sum, a, b) = sum.wrapping_add(product(a, b) as u64 & LOW_BITS);
        add_high(sum, a, b) = sum.wrapping_add((product(a, b) >> 52) as u64);
        top(a) = a >> 52;
        signed_top(a) = (a as i64 >> 52) as u64;
        raise(a) = a << 12;
        shift_down(a, bits) = if bits < 64 { a >> bits } else { 0 };
    }

    #[inline(never)]
    fn look_up(self, a: Line, table: [Line; 2]) -> Line {
        a.map(|index| table.as_flattened()[index as usize % 16])
    }

    #[inline(never)]
    fn if_below(self, [a, bound]: [Line; 2], [then, otherwise]: [Line; 2]) -> Line {
        from_fn(|lane| if a[lane] < bound[lane] { then[lane] } else { otherwise[lane] })
    }

    #[inline(never)]
    fn mul_add(self, a: Line, factor: f64, term: f64) -> Line {
        a.map(|lane| (lane as i64 as f64).mul_add(factor, term).to_bits())
    }

    #[inline(never)]
    fn transpose_square(self, rows: [Line; 8]) -> [Line; 8] {
        from_fn(|row| from_fn(|lane| rows[lane][row]))
    }
}
