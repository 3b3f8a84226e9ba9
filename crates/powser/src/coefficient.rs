//! The three kinds of coefficient.

use std::fmt::Debug;

use algos::{Engine, Tuning};
use num_complex::Complex64;
use transform::backends::{MixedRadix, Naive, Ntt, Radix2, RealFft, RustFft, Simd};
use transform::{AnyTransform, Complexes, Modular, Reals, Ring};

use crate::request::Request;
use crate::{Backend, Error, Options, Report, float, modular, tuned};

pub(crate) type AnyEngine<C> = Engine<AnyTransform<<C as Coefficient>::Ring>>;

/// A type of coefficient: `f64`, `Complex64`, or `u64` for residues. The trait is sealed.
pub trait Coefficient: bytemuck::Pod + Default + PartialEq + Debug + Send + Sync + Sealed {
    /// The ring that a back end for such coefficients works in.
    type Ring: Ring<Elem = Self>;
}

/// A floating-point coefficient: `f64` or `Complex64`. The trait is sealed.
pub trait Float: Coefficient<Ring: Default> {}

/// What a context needs of its coefficients. The methods are not generic, so that the work behind
/// them is compiled once, in this crate.
pub trait Sealed: Sized {
    #[doc(hidden)]
    const NAME: &'static str;

    #[doc(hidden)]
    fn backend(ring: &Self::Ring, backend: Backend) -> Option<AnyTransform<Self::Ring>>
    where
        Self: Coefficient;

    #[doc(hidden)]
    fn tuning(ring: &Self::Ring) -> Tuning
    where
        Self: Coefficient;

    #[doc(hidden)]
    fn solve(
        engine: &mut AnyEngine<Self>,
        options: &Options,
        request: Request<'_, Self>,
        out: &mut [Self],
    ) -> Result<Report, Error>
    where
        Self: Coefficient;

    #[doc(hidden)]
    fn sqrtrem(
        engine: &mut AnyEngine<Self>,
        options: &Options,
        f: &[Self],
    ) -> Result<Parts<Self>, Error>
    where
        Self: Coefficient;
}

/// A root, its remainder, and the report.
pub(crate) type Parts<C> = (Vec<C>, Vec<C>, Report);

/// Passes the operations on to the module for floats or for residues.
macro_rules! solved_by {
    ($solve:path, $sqrtrem:path) => {
        fn solve(
            engine: &mut AnyEngine<Self>,
            options: &Options,
            request: Request<'_, Self>,
            out: &mut [Self],
        ) -> Result<Report, Error> {
            $solve(engine, options, request, out)
        }

        fn sqrtrem(
            engine: &mut AnyEngine<Self>,
            options: &Options,
            f: &[Self],
        ) -> Result<Parts<Self>, Error> {
            $sqrtrem(engine, options, f)
        }
    };
}

macro_rules! float_coefficient {
    ($scalar:ty, $ring:ty, $name:literal, $rules:path, $real_fft:expr) => {
        impl Float for $scalar {}

        impl Coefficient for $scalar {
            type Ring = $ring;
        }

        impl Sealed for $scalar {
            const NAME: &'static str = $name;

            fn backend(_: &$ring, backend: Backend) -> Option<AnyTransform<$ring>> {
                match backend {
                    Backend::Auto | Backend::Simd => Some(AnyTransform::new(Simd::<$ring>::new())),
                    Backend::Naive => Some(AnyTransform::new(Naive::<$ring>::new())),
                    Backend::Radix2 => Some(AnyTransform::new(Radix2::<$ring>::new())),
                    Backend::MixedRadix => Some(AnyTransform::new(MixedRadix::<$ring>::new())),
                    Backend::RustFft => Some(AnyTransform::new(RustFft::<$ring>::new())),
                    Backend::RealFft => $real_fft,
                    Backend::Ntt => None,
                }
            }

            fn tuning(_: &$ring) -> Tuning {
                Tuning::new($rules)
            }

            solved_by!(float::solve, float::sqrtrem);
        }
    };
}

float_coefficient!(
    f64,
    Reals,
    "real numbers",
    tuned::REAL,
    Some(AnyTransform::new(RealFft::new()))
);
float_coefficient!(Complex64, Complexes, "complex numbers", tuned::COMPLEX, None);

impl Coefficient for u64 {
    type Ring = Modular;
}

impl Sealed for u64 {
    const NAME: &'static str = "residues";

    fn backend(ring: &Modular, backend: Backend) -> Option<AnyTransform<Modular>> {
        matches!(backend, Backend::Auto | Backend::Ntt).then(|| AnyTransform::new(Ntt::new(*ring)))
    }

    fn tuning(ring: &Modular) -> Tuning {
        let modulus = ring.modulus();
        let friendly = modulus < 1 << 30 && (modulus - 1).trailing_zeros() >= 16;
        Tuning::new(if friendly { tuned::ONE_PRIME } else { tuned::MANY_PRIMES })
    }

    solved_by!(modular::solve::solve, modular::solve::sqrtrem);
}
