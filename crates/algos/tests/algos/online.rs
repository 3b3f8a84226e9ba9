//! The product term by term is the schoolbook product.

use powser_algos::Online;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::backends::{NTT_PRIME, Tested, WIDE_PRIME, modulo};
use crate::problem::{generator, seeded, series, terms};
use crate::reference;

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn each_term_comes_as_soon_as_its_input(
        modulus in select(&[NTT_PRIME, WIDE_PRIME, 6]),
        backend: Index,
        (direct, ratio) in (0..40_usize, 0..6_usize),
        len in prop_oneof![0..40_usize, 0..700_usize],
        n in 0..1000_usize,
        (reserved_at, reserved) in (0..300_usize, 0..1000_usize),
        terms in terms(),
    ) {
        let (ring, rng) = (&modulo(modulus), &mut generator(n as u64));
        let mut backends = ring.backends();
        let backend = backends.swap_remove(backend.index(backends.len()));
        let (kernel, xs) = (series(ring, len, terms, rng), series(ring, n, terms, rng));
        let mut online = Online::with_cutoffs(backend, &kernel, direct, ratio).unwrap();
        let mut push = |k: usize| {
            online.reserve(if k == reserved_at { reserved } else { 0 }).unwrap();
            online.push(xs[k]).unwrap()
        };
        prop_assert_eq!((0..n).map(&mut push).collect::<Vec<_>>(), reference::mul(ring, &kernel, &xs, n));
    }
}
