//! The product term by term is the schoolbook product.

use powser_algos::{Online, OnlineVectors};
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

    #[test]
    fn each_lane_of_a_vector_has_its_own_product(
        modulus in select(&[NTT_PRIME, WIDE_PRIME, 6]),
        backend: Index,
        direct in select(&[1_usize, 2, 8, 32]),
        lags in prop_oneof![1..12_usize, 1..150_usize],
        (n, width, shared) in (0..300_usize, 1..20_usize, any::<bool>()),
        (reserved_at, reserved) in (0..100_usize, 0..300_usize),
        terms in terms(),
    ) {
        let (ring, rng) = (&modulo(modulus), &mut generator(n as u64));
        let mut backends = ring.backends();
        let backend = backends.swap_remove(backend.index(backends.len()));
        let kernels = if shared { 1 } else { width };
        let (kernel, xs) = (series(ring, lags * kernels, terms, rng), series(ring, n * width, terms, rng));
        let mut online = OnlineVectors::new(backend, kernel.clone(), [kernels, width], direct).unwrap();
        let mut outputs = vec![1; xs.len()];
        for (k, (x, out)) in xs.chunks(width).zip(outputs.chunks_mut(width)).enumerate() {
            online.reserve(if k == reserved_at { reserved } else { 0 }).unwrap();
            online.push(x, out).unwrap();
        }
        let lane = |all: &[u64], first, step| all.iter().copied().skip(first).step_by(step).collect::<Vec<_>>();
        for i in 0..width {
            let product = reference::mul(ring, &lane(&kernel, i % kernels, kernels), &lane(&xs, i, width), n);
            prop_assert_eq!(lane(&outputs, i, width), product);
        }
        let recent: Vec<_> = online.recent().flatten().copied().collect();
        prop_assert!(xs.ends_with(&recent) && recent.len() >= width * n.min(lags - 1));
    }
}
