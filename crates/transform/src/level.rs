//! The SIMD instruction set, chosen at run time.

use std::sync::OnceLock;

use crate::isa::{self, Isa};

/// Runs `$work`, compiled once for each level, with `$isa` bound to the token of `$level`, or to the
/// portable one if the CPU lacks that. Whatever it calls must be `#[inline(always)]`.
macro_rules! dispatch {
    ($level:expr, |$isa:ident| $work:expr) => {
        'levels: {
            #[cfg(target_arch = "x86_64")]
            dispatch!(@try 'levels, Avx512, $level, $isa, $work);
            #[cfg(target_arch = "x86_64")]
            dispatch!(@try 'levels, Avx2, $level, $isa, $work);
            #[cfg(target_arch = "aarch64")]
            dispatch!(@try 'levels, Neon, $level, $isa, $work);
            let (_, $isa) = ($level, $crate::isa::Portable);
            $crate::isa::Isa::vectorize($isa, #[inline(always)] || $work)
        }
    };
    (@try $done:lifetime, $name:ident, $level:expr, $isa:ident, $work:expr) => {
        if $level == $crate::Level::$name
            && let Some($isa) = <$crate::isa::$name as $crate::isa::Isa>::new()
        {
            break $done $crate::isa::Isa::vectorize($isa, #[inline(always)] || $work);
        }
    };
}
pub(crate) use dispatch;

/// A SIMD instruction set. Those of one architecture are ordered by width.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Level {
    /// Whatever the compiler's target has.
    Portable,
    /// AVX2 with FMA.
    Avx2,
    /// AVX-512 F, BW, CD, DQ and VL.
    Avx512,
    /// The Advanced SIMD of 64-bit ARM.
    Neon,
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
        [Self::Portable, Self::Avx2, Self::Avx512, Self::Neon]
            .into_iter()
            .filter(|level| level.is_available())
    }

    /// Whether this CPU has the level.
    pub fn is_available(self) -> bool {
        match self {
            Self::Portable => isa::Portable::new().is_some(),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => isa::Avx2::new().is_some(),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => isa::Avx512::new().is_some(),
            #[cfg(target_arch = "aarch64")]
            Self::Neon => isa::Neon::new().is_some(),
            _ => false,
        }
    }

    /// `portable`, `avx2`, `avx512` or `neon`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Portable => "portable",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
            Self::Neon => "neon",
        }
    }

    /// The 32-bit lanes in a vector.
    #[inline]
    pub(crate) fn lanes(self) -> usize {
        match self {
            Self::Portable => 2,
            Self::Neon => 4,
            Self::Avx2 => 8,
            Self::Avx512 => 16,
        }
    }

    /// The token for 52-bit products, if this level and the CPU have them.
    #[cfg(target_arch = "x86_64")]
    #[inline]
    pub(crate) fn ifma(self) -> Option<isa::Avx512Ifma> {
        isa::Avx512Ifma::new().filter(|_| self == Self::Avx512)
    }

    /// Runs `work` compiled for this level, or portably if the CPU lacks it.
    ///
    /// Only inlined code is affected: mark the closure and what it calls `#[inline(always)]`.
    ///
    /// It is for powser's own crates, and no part of the API.
    #[doc(hidden)]
    #[inline(always)]
    pub fn vectorize<T>(self, work: impl FnOnce() -> T) -> T {
        dispatch!(self, |_isa| work())
    }

    /// Runs a kernel on this level's vectors, or on the CPU's own where the levels do not apply.
    ///
    /// It is for powser's own crates: the version of `pulp` is no part of this crate's API.
    #[doc(hidden)]
    #[inline(always)]
    pub fn dispatch<K: pulp::WithSimd>(self, kernel: K) -> K::Output {
        let arch = match self {
            #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
            Self::Portable => pulp::Arch::Scalar,
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => pulp::x86::V3::try_new().map_or(pulp::Arch::Scalar, pulp::Arch::V3),
            _ => pulp::Arch::new(),
        };
        arch.dispatch(kernel)
    }
}
