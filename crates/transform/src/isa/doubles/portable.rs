//! Plain arrays, which the compiler maps to whatever vectors its target has.

use super::Doubles;
use crate::isa::tokens::{Isa, Portable};
use crate::isa::unroll::unrolled;

macro_rules! lanewise {
    ($lane:ident => $value:expr) => {{
        let mut vector = [0.0; Self::LANES];
        unrolled!($lane in 0..Self::LANES => vector[$lane] = $value);
        vector
    }};
}

macro_rules! plain_doubles {
    ($token:ty, $lanes:literal, $inline:meta) => {
        impl Doubles for $token {
            type Vector = [f64; $lanes];
            const LANES: usize = $lanes;

            #[$inline]
            fn splat(self, value: f64) -> Self::Vector {
                [value; $lanes]
            }

            #[$inline]
            fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
                lanewise!(l => a[l] + b[l])
            }

            #[$inline]
            fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
                lanewise!(l => a[l] - b[l])
            }

            #[$inline]
            fn mul(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
                lanewise!(l => a[l] * b[l])
            }

            #[$inline]
            fn mul_add(self, a: Self::Vector, b: Self::Vector, c: Self::Vector) -> Self::Vector {
                if const { Self::FUSED } {
                    lanewise!(l => a[l].mul_add(b[l], c[l]))
                } else {
                    self.add(c, self.mul(a, b))
                }
            }

            #[$inline]
            fn mul_sub(self, a: Self::Vector, b: Self::Vector, c: Self::Vector) -> Self::Vector {
                self.mul_add(a, b, lanewise!(l => -c[l]))
            }

            #[$inline]
            fn mul_neg_add(self, a: Self::Vector, b: Self::Vector, c: Self::Vector) -> Self::Vector {
                self.mul_add(lanewise!(l => -a[l]), b, c)
            }

            #[$inline]
            fn load_columns(self, values: &[f64], stride: usize) -> [Self::Vector; 8] {
                let mut columns = [[0.0; $lanes]; 8];
                unrolled!(j in 0..$lanes => columns[j] = lanewise!(l => values[l * stride + j]));
                columns
            }

            #[$inline]
            fn deinterleave(self, low: Self::Vector, high: Self::Vector) -> [Self::Vector; 2] {
                let both = [low, high];
                let both = both.as_flattened();
                [lanewise!(l => both[2 * l]), lanewise!(l => both[2 * l + 1])]
            }

            #[$inline]
            fn interleave(self, even: Self::Vector, odd: Self::Vector) -> [Self::Vector; 2] {
                let both = [even, odd];
                [lanewise!(l => both[l % 2][l / 2]), lanewise!(l => both[l % 2][($lanes + l) / 2])]
            }
        }
    };
}

plain_doubles!(Portable, 4, inline(always));

/// The twin of AVX-512 in plain Rust, which tests the kernels at eight lanes on any CPU.
#[cfg(test)]
#[derive(Clone, Copy)]
pub(crate) struct EightLanes;

#[cfg(test)]
impl Isa for EightLanes {
    const FUSED: bool = Portable::FUSED;

    fn new() -> Option<Self> {
        Some(Self)
    }
}

// Inlining it would cost the build more than it saves the tests.
#[cfg(test)]
plain_doubles!(EightLanes, 8, inline(never));
