//! Two vectors in step.

use super::lanes::Arithmetic;

/// Arithmetic on two vectors, an instruction of each in turn. One butterfly is a chain of dependent
/// instructions so long that the CPU's scheduler fills before it sees the next.
#[derive(Clone, Copy)]
pub(crate) struct Twice<S>(pub S);

macro_rules! on_both {
    ($($name:ident($($argument:ident),*);)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: Self::Vector),*) -> Self::Vector {
            [self.0.$name($($argument[0]),*), self.0.$name($($argument[1]),*)]
        }
    )*};
}

impl<S: Arithmetic> Arithmetic for Twice<S> {
    type Vector = [S::Vector; 2];

    on_both! {
        add(a, b);
        sub(a, b);
        min(a, b);
        mul_low(a, b);
        mul_high(a, b, odd_b);
    }
}

#[inline(always)]
pub(crate) fn zip<V: Copy>(a: [V; 4], b: [V; 4]) -> [[V; 2]; 4] {
    [[a[0], b[0]], [a[1], b[1]], [a[2], b[2]], [a[3], b[3]]]
}

#[inline(always)]
pub(crate) fn unzip<V: Copy>([a, b, c, d]: [[V; 2]; 4]) -> [[V; 4]; 2] {
    [[a[0], b[0], c[0], d[0]], [a[1], b[1], c[1], d[1]]]
}
