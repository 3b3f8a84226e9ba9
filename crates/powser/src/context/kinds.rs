//! The three kinds of coefficient, each with its back ends, its tuning and the module that solves it.

use algos::Tuning;
use num_complex::Complex64;
use transform::backends::{MixedRadix, Naive, Ntt, Radix2, RealFft, RustFft, Simd};
use transform::{AnyTransform, Complexes, Modular, Reals};

use super::tuned;
use crate::call::coefficient::{AnyEngine, Parts, Sealed};
use crate::float::Prover;
use crate::modular::solve as residues;
use crate::ops::{Request, Window, WithRemainder};
use crate::{Backend, Coefficient, Error, Float, Options, Report, float};

macro_rules! float_coefficient {
    ($scalar:ty, $ring:ty, $name:literal, $tuning:expr, $real_fft:expr) => {
        impl Float for $scalar {}

        impl Coefficient for $scalar {
            type Ring = $ring;
        }

        impl Sealed for $scalar {
            const NAME: &'static str = $name;

            type Reserve = Prover;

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
                $tuning
            }

            fn solve(
                engine: &mut AnyEngine<Self>,
                prover: &mut Prover,
                options: &Options,
                request: Request<'_, Self>,
                out: &mut [Self],
            ) -> Result<Report, Error> {
                float::solve(engine, prover, options, request, out)
            }

            fn solve_with_remainder(
                engine: &mut AnyEngine<Self>,
                prover: &mut Prover,
                options: &Options,
                request: WithRemainder<'_, Self>,
            ) -> Result<Parts<Self>, Error> {
                float::solve_with_remainder(engine, prover, options, request)
            }

            fn solve_window(
                engine: &mut AnyEngine<Self>,
                prover: &mut Prover,
                options: &Options,
                window: Window<'_, Self>,
                overflowed: bool,
                out: &mut [Self],
            ) -> Result<Option<Report>, Error> {
                if overflowed {
                    return float::prove_window(engine, prover, options, window, out).map(Some);
                }
                float::solve_stretch(engine, prover, options, window, out)
            }
        }
    };
}

float_coefficient!(
    f64,
    Reals,
    "real numbers",
    Tuning::new(tuned::REAL).with_sparse_root_terms(8),
    Some(AnyTransform::new(RealFft::new()))
);
float_coefficient!(
    Complex64,
    Complexes,
    "complex numbers",
    Tuning::new(tuned::COMPLEX).with_sparse_root_terms(4),
    None
);

impl Coefficient for u64 {
    type Ring = Modular;
}

impl Sealed for u64 {
    const NAME: &'static str = "residues";

    type Reserve = ();

    fn backend(ring: &Modular, backend: Backend) -> Option<AnyTransform<Modular>> {
        matches!(backend, Backend::Auto | Backend::Ntt).then(|| AnyTransform::new(Ntt::new(*ring)))
    }

    fn tuning(ring: &Modular) -> Tuning {
        let modulus = ring.wide_modulus();
        let tuning = if modulus > 1 << 31 {
            // Reducing such a sum is dear, and the ring's convolution reduces each term once more.
            Tuning::new(tuned::LARGE_MODULUS).with_sparse_root_terms(6)
        } else if modulus < 1 << 30 && (modulus - 1).trailing_zeros() >= 16 {
            // The modulus is its own transform's prime, so a recurrence soon loses.
            Tuning::new(tuned::ONE_PRIME).with_sparse_terms(6).with_sparse_root_terms(2)
        } else {
            Tuning::new(tuned::MANY_PRIMES).with_sparse_root_terms(4)
        };
        tuning.with_scalar_terms(24).with_truncation_discount(true)
    }

    fn solve(
        engine: &mut AnyEngine<Self>,
        (): &mut (),
        options: &Options,
        request: Request<'_, Self>,
        out: &mut [Self],
    ) -> Result<Report, Error> {
        residues::solve(engine, options, request, out)
    }

    fn solve_with_remainder(
        engine: &mut AnyEngine<Self>,
        (): &mut (),
        options: &Options,
        request: WithRemainder<'_, Self>,
    ) -> Result<Parts<Self>, Error> {
        match request {
            WithRemainder::Sqrtrem { f } => residues::sqrtrem(engine, options, f),
            WithRemainder::Divrem { f, g } => residues::divrem(engine, options, f, g),
        }
    }
}
