//! The back ends under test, behind one engine type for each ring.

use powser_algos::{Counting, Engine, Tuning};
use transform::backends::{MixedRadix, Naive, Ntt, Radix2, RealFft, RustFft, Simd};
use transform::conformance::Sample;
use transform::sizes::next_block_size;
use transform::{AnyTransform, Complexes, Modular, Reals, Ring, Wrap};

use crate::model::{ANY_LENGTH, COARSE, Lengths, Model, POWERS_OF_TWO};

pub type Counted<R> = Engine<Counting<AnyTransform<R>>>;

pub const NTT_PRIME: u64 = 998_244_353;
pub const WIDE_PRIME: u64 = (1 << 61) - 1;

/// A ring, with the back ends that serve it.
pub trait Tested: Ring<Elem: Sample> {
    /// The last is the tuned one.
    fn backends(&self) -> Vec<AnyTransform<Self>>;

    /// An engine with no rules for each back end: what is not forced is schoolbook.
    fn engines(&self) -> impl Iterator<Item = Counted<Self>> {
        self.backends().into_iter().map(engine)
    }

    /// The tuned back end, with the default rules.
    fn tuned(&self) -> Counted<Self> {
        Engine::new(Counting::new(self.backends().pop().unwrap()))
    }
}

impl Tested for Reals {
    fn backends(&self) -> Vec<AnyTransform<Self>> {
        vec![
            AnyTransform::new(Naive::new()),
            AnyTransform::new(Radix2::new()),
            AnyTransform::new(MixedRadix::new()),
            AnyTransform::new(RustFft::new()),
            AnyTransform::new(RealFft::new()),
            AnyTransform::new(Simd::<Self>::new()),
        ]
    }
}

impl Tested for Complexes {
    fn backends(&self) -> Vec<AnyTransform<Self>> {
        vec![
            AnyTransform::new(Naive::new()),
            AnyTransform::new(Radix2::new()),
            AnyTransform::new(MixedRadix::new()),
            AnyTransform::new(RustFft::new()),
            AnyTransform::new(Simd::<Self>::new()),
        ]
    }
}

impl Tested for Modular {
    fn backends(&self) -> Vec<AnyTransform<Self>> {
        let models = [Wrap::Cyclic, Wrap::Negacyclic].into_iter().flat_map(|wrap| {
            [ANY_LENGTH, POWERS_OF_TWO, COARSE]
                .map(|lengths| AnyTransform::new(Model { ring: *self, wrap, lengths }))
        });
        models.chain([AnyTransform::new(Ntt::new(*self))]).collect()
    }
}

pub fn modulo(modulus: u64) -> Modular {
    Modular::new(modulus).unwrap()
}

/// An engine with no rules.
pub fn engine<R: Ring>(backend: AnyTransform<R>) -> Counted<R> {
    let mut engine = Engine::new(Counting::new(backend));
    engine.set_tuning(Tuning::new(Vec::new()));
    engine
}

/// An engine with no rules on the cyclic model.
pub fn model(modulus: u64, lengths: Lengths) -> Counted<Modular> {
    engine(AnyTransform::new(Model { ring: modulo(modulus), wrap: Wrap::Cyclic, lengths }))
}

pub fn has_thirds<R: Ring>(engine: &Counted<R>) -> bool {
    next_block_size(engine.transform(), 1, 3).is_some()
}

/// Calls a generic function on every back end of every ring.
macro_rules! on_every_backend {
    ($check:ident) => {{
        use $crate::backends::{NTT_PRIME, Tested, WIDE_PRIME, modulo};
        transform::Reals.engines().for_each($check);
        transform::Complexes.engines().for_each($check);
        modulo(NTT_PRIME).engines().for_each($check);
        modulo(WIDE_PRIME).engines().for_each($check);
    }};
}
pub(crate) use on_every_backend;
