//! Running a kernel on the CPU's widest vectors.

use pulp::{Simd, WithSimd};
use transform::Level;

/// Runs a block compiled for those vectors and their fused multiply-add.
macro_rules! vectorized {
    ($work:block) => {
        transform::Level::best().vectorize(
            #[inline(always)]
            || $work,
        )
    };
}
pub(crate) use vectorized;

/// Runs a kernel that names its vectors, for the loops that the compiler does not vectorise well.
#[inline(always)]
pub(crate) fn dispatch<K: WithSimd>(kernel: K) -> K::Output {
    Level::best().dispatch(kernel)
}

/// The vector at the start of `values`.
#[inline(always)]
pub(crate) fn load<S: Simd>(values: &[f64]) -> S::f64s {
    bytemuck::pod_read_unaligned(bytemuck::cast_slice(&values[..S::F64_LANES]))
}
