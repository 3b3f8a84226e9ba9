//! The built-in back ends, by name.

use std::fmt;
use std::str::FromStr;

/// A built-in back end. For your own, see [`Context::from_transform`](crate::Context::from_transform).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// The fastest: `Simd` for floats, `Ntt` for residues.
    #[default]
    Auto,
    /// The DFT by its definition, in O(n^2). Floats.
    Naive,
    /// A plain radix-2 FFT. Floats.
    Radix2,
    /// A plain FFT with radices 2, 3, 5 and 7. Floats.
    MixedRadix,
    /// The `rustfft` crate. Floats.
    RustFft,
    /// The `realfft` crate. Real floats only.
    RealFft,
    /// powser's vectorised transform. Floats.
    Simd,
    /// powser's vectorised number-theoretic transform. Residues.
    Ntt,
}

impl Backend {
    /// Every back end.
    pub const ALL: &'static [Self] = &[
        Self::Auto,
        Self::Naive,
        Self::Radix2,
        Self::MixedRadix,
        Self::RustFft,
        Self::RealFft,
        Self::Simd,
        Self::Ntt,
    ];

    /// The name that [`FromStr`] reads.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Naive => "naive",
            Self::Radix2 => "radix2",
            Self::MixedRadix => "mixed-radix",
            Self::RustFft => "rustfft",
            Self::RealFft => "realfft",
            Self::Simd => "simd",
            Self::Ntt => "ntt",
        }
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A name that no [`Backend`] has.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "unknown back end `{0}`: choose from {names}",
    names = Backend::ALL.iter().map(|b| b.name()).collect::<Vec<_>>().join(", ")
)]
pub struct UnknownBackend(String);

impl FromStr for Backend {
    type Err = UnknownBackend;

    fn from_str(name: &str) -> Result<Self, UnknownBackend> {
        let known = Self::ALL.iter().find(|backend| backend.name() == name);
        known.copied().ok_or_else(|| UnknownBackend(name.to_owned()))
    }
}
