//! The SIMD instruction set, chosen at run time.

use std::sync::OnceLock;

/// A SIMD instruction set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Level {
    /// Whatever the compiler's target has.
    Portable,
    /// AVX2 with FMA.
    Avx2,
    /// AVX-512 F, BW, CD, DQ and VL.
    Avx512,
}

impl Level {
    /// The widest level that this CPU has.
    ///
    /// The environment variable `POWSER_SIMD`, read once, caps it at the level that it names.
    #[inline]
    pub fn best() -> Self {
        static BEST: OnceLock<Level> = OnceLock::new();
        *BEST.get_or_init(|| {
            let cap = std::env::var("POWSER_SIMD").unwrap_or_default();
            let capped = Self::available().find(|level| level.name() == cap);
            capped.or_else(|| Self::available().last()).unwrap_or(Self::Portable)
        })
    }

    /// Every level that this CPU has, narrowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        [Self::Portable, Self::Avx2, Self::Avx512].into_iter().filter(|level| level.is_available())
    }

    /// Whether this CPU has the level.
    pub fn is_available(self) -> bool {
        match self {
            Self::Portable => true,
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => pulp::x86::V3::is_available(),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => pulp::x86::V4::is_available(),
            #[cfg(not(target_arch = "x86_64"))]
            _ => false,
        }
    }

    /// `portable`, `avx2` or `avx512`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Portable => "portable",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
        }
    }

    /// Runs `work` compiled for this level, or portably if the CPU lacks it.
    ///
    /// Only inlined code is affected: mark the closure and what it calls `#[inline(always)]`.
    ///
    /// It is for powser's own crates, and no part of the API.
    #[doc(hidden)]
    #[inline(always)]
    pub fn vectorize<T>(self, work: impl FnOnce() -> T) -> T {
        #[cfg(target_arch = "x86_64")]
        match self {
            Self::Avx512 => {
                if let Some(simd) = pulp::x86::V4::try_new() {
                    return simd.vectorize(work);
                }
            }
            Self::Avx2 => {
                if let Some(simd) = pulp::x86::V3::try_new() {
                    return simd.vectorize(work);
                }
            }
            Self::Portable => {}
        }
        work()
    }

    /// Runs a kernel on this level's vectors, or on the CPU's own where the levels do not apply.
    ///
    /// It is for powser's own crates: the version of `pulp` is no part of this crate's API.
    #[doc(hidden)]
    #[inline(always)]
    pub fn dispatch<K: pulp::WithSimd>(self, kernel: K) -> K::Output {
        let arch = match self {
            #[cfg(target_arch = "x86_64")]
            Self::Portable => pulp::Arch::Scalar,
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => pulp::x86::V3::try_new().map_or(pulp::Arch::Scalar, pulp::Arch::V3),
            _ => pulp::Arch::new(),
        };
        arch.dispatch(kernel)
    }
}
