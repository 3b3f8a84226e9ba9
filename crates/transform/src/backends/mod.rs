//! The back ends that come with powser.

// Written to be read.
mod dft;
mod mixed_radix;
mod naive;
mod radix2;
pub use mixed_radix::MixedRadix;
pub use naive::Naive;
pub use radix2::Radix2;

// Adapters.
mod real_fft;
mod rust_fft;
pub use real_fft::RealFft;
pub use rust_fft::RustFft;

// Shared by the tuned ones.
mod job;

// Tuned, for floats.
mod simd;
pub use simd::Simd;

// Tuned, for residues.
pub(crate) mod ntt;
pub use ntt::Ntt;
