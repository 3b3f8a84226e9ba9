//! Every back end over every ring, behind one type.

use std::fmt;

use algos::{Counting, Engine, Error};
use clap::ValueEnum;
use transform::backends::{MixedRadix, Naive, Ntt, Radix2, RealFft, RustFft, Simd};
use transform::conformance::Sample;
use transform::num_complex::Complex64;
use transform::{AnyTransform, Complexes, Modular, Reals, Ring, Transform};

use crate::measure::{Job, Measurement, measure};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum RingKind {
    Real,
    Complex,
    Modular,
}

type Measure = Box<dyn FnMut(&Job) -> Result<Measurement, Error>>;

pub struct Backend {
    pub name: &'static str,
    pub kind: RingKind,
    ring: &'static str,
    measure: Measure,
}

impl Backend {
    /// The test series are in `unit` times x, which keeps complex ones from being real.
    fn new<R>(kind: RingKind, ring: &'static str, unit: R::Elem, fft: AnyTransform<R>) -> Self
    where
        R: Ring<Elem: Sample>,
    {
        let (name, mut engine) = (fft.name(), Engine::new(Counting::new(fft)));
        Self { name, kind, ring, measure: Box::new(move |job| measure(&mut engine, unit, job)) }
    }

    pub fn real(fft: impl Transform<Ring = Reals> + 'static) -> Self {
        Self::new(RingKind::Real, "real", 1.0, AnyTransform::new(fft))
    }

    fn complex(fft: impl Transform<Ring = Complexes> + 'static) -> Self {
        Self::new(RingKind::Complex, "complex", Complex64::new(0.6, 0.8), AnyTransform::new(fft))
    }

    fn ntt(ring: &'static str, modulus: u64) -> Self {
        let ntt = Ntt::new(Modular::new(modulus).expect("a modulus in range"));
        Self::new(RingKind::Modular, ring, 1, AnyTransform::new(ntt))
    }

    pub fn measure(&mut self, job: &Job) -> Result<Measurement, Error> {
        (self.measure)(job)
    }

    /// Whether costs are counted here. It takes a back end with every length that the algorithms
    /// ask for, down to the shortest, so that nothing is padded.
    pub fn counts_costs(&self) -> bool {
        self.name == "mixed-radix" && self.kind == RingKind::Real
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, {}", self.name, self.ring)
    }
}

/// Those with the same name are neighbours.
pub fn all() -> Vec<Backend> {
    vec![
        Backend::real(Naive::new()),
        Backend::complex(Naive::new()),
        Backend::real(Radix2::new()),
        Backend::complex(Radix2::new()),
        Backend::real(MixedRadix::new()),
        Backend::complex(MixedRadix::new()),
        Backend::real(RustFft::new()),
        Backend::complex(RustFft::new()),
        Backend::real(RealFft::new()),
        Backend::real(Simd::<Reals>::new()),
        Backend::complex(Simd::<Complexes>::new()),
        Backend::ntt("mod 998244353 (direct)", 998_244_353),
        Backend::ntt("mod 10^9+7 (multi-prime)", 1_000_000_007),
        Backend::ntt("mod 2^61-1 (multi-prime)", (1 << 61) - 1),
    ]
}
