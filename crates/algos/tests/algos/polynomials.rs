//! Products of many, remainders, composition and reversion, against Horner's rule, long division
//! and the schoolbook product.

use powser_algos::{Algorithm, Error, Method, Operation, Tuning};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use transform::{Modular, Reals, Ring, Transform};

use crate::backends::{Counted, NTT_PRIME, Tested, WIDE_PRIME, modulo};
use crate::problem::{Terms, assert_close, generator, methods, seeded, series, terms, tunings};
use crate::reference;

/// On any back end and with any cutoffs. Small and composite moduli leave indices that are no units.
fn engines() -> impl Strategy<Value = (u64, Index, Tuning)> {
    let moduli = select(&[NTT_PRIME, NTT_PRIME, WIDE_PRIME, 2, 7, 101, 1 << 32, 15]);
    (moduli, any::<Index>(), prop_oneof![tunings(), Just(Tuning::default())])
}

fn engine((modulus, backend, tuning): (u64, Index, Tuning)) -> Counted<Modular> {
    let mut engines: Vec<_> = modulo(modulus).engines().collect();
    let mut engine = engines.swap_remove(backend.index(engines.len()));
    engine.set_tuning(tuning);
    engine
}

fn lens() -> impl Strategy<Value = usize> {
    prop_oneof![0..5_usize, 0..40_usize, 60..140_usize]
}

fn horner<R: Ring>(ring: &R, f: &[R::Elem], g: &[R::Elem], n: usize) -> Vec<R::Elem> {
    f.iter().rfold(vec![ring.zero(); n], |inner, &term| {
        let mut sum = reference::mul(ring, &inner, g, n);
        sum.iter_mut().take(1).for_each(|first| *first = ring.add(*first, term));
        sum
    })
}

fn long_division<R: Ring>(ring: &R, f: &[R::Elem], g: &[R::Elem]) -> [Vec<R::Elem>; 2] {
    let (degree, mut rest) = (g.len() - 1, f.to_vec());
    let mut quotient = vec![ring.zero(); f.len().saturating_sub(degree)];
    for k in (0..quotient.len()).rev() {
        quotient[k] = ring.mul(rest[k + degree], ring.inv(g[degree]).unwrap());
        for (left, &term) in rest[k..].iter_mut().zip(g) {
            *left = ring.sub(*left, ring.mul(quotient[k], term));
        }
    }
    rest.resize(degree, ring.zero());
    [quotient, rest]
}

fn check_divrem<R: Tested>(engine: &Counted<R>, lens: [usize; 2], terms: Terms, method: Method) {
    let (ring, rng) = (engine.transform().ring(), &mut generator(lens[0] as u64));
    let [f, mut g] = lens.map(|len| series(ring, len, terms, rng));
    g.push(ring.neg(ring.one()));
    let expected = long_division(ring, &f, &g);
    let [mut quotient, mut remainder] = expected.clone().map(|part| vec![ring.one(); part.len()]);
    engine.divrem(&f, &g, method, &mut quotient, &mut remainder).unwrap();
    assert_close(&quotient, &expected[0], "the quotient");
    assert_close(&remainder, &expected[1], "the remainder");
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_product_of_many_is_the_product_of_each_in_turn(
        setting in engines(),
        lens in prop_oneof![
            prop::collection::vec(lens(), 0..6),
            prop::collection::vec(1..5_usize, 0..150),
            (0..300_usize).prop_map(|count| vec![2; count]),
        ],
        terms in terms(),
        n in prop::option::of(lens()),
        method in select(methods(Operation::Prod, 1)),
    ) {
        let engine = engine(setting);
        let (ring, rng) = (engine.transform().ring(), &mut generator(lens.len() as u64));
        let factors: Vec<_> = lens.iter().map(|&len| series(ring, len, terms, rng)).collect();
        let n = n.unwrap_or(lens.iter().map(|len| len.saturating_sub(1)).sum::<usize>() + 2);
        let one = reference::mul(ring, &[1], &[1], n);
        let expected = factors.iter().fold(one, |product, f| reference::mul(ring, &product, f, n));
        let mut out = vec![u64::MAX; n];
        engine.prod(&factors.iter().map(Vec::as_slice).collect::<Vec<_>>(), method, &mut out).unwrap();
        prop_assert_eq!(out, expected);
    }

    #[test]
    fn divrem_is_long_division(
        setting in engines(),
        lens in [lens().prop_map(|len| 2 * len).boxed(), lens().boxed()],
        terms in terms(),
        method in select(methods(Operation::Divrem, 2)),
    ) {
        check_divrem(&engine(setting), lens, terms, method);
        check_divrem(&Reals.tuned(), lens, terms, method);
    }

    #[test]
    fn composition_is_horners_rule(
        setting in engines(),
        (f_len, g_len, n) in (lens(), prop_oneof![lens(), Just(2)], lens()),
        terms in terms(),
        has_constant: bool,
        method in select(methods(Operation::Compose, 1)),
    ) {
        let engine = engine(setting);
        let (ring, rng) = (engine.transform().ring(), &mut generator(n as u64));
        let (f, mut g) = (series(ring, f_len, Terms::Dense, rng), series(ring, g_len, terms, rng));
        g.iter_mut().take(usize::from(!has_constant)).for_each(|constant| *constant = 0);
        let mut out = vec![u64::MAX; n];
        engine.compose(&f, &g, method, &mut out).unwrap();
        prop_assert_eq!(out, horner(ring, &f, &g, n));
    }

    #[test]
    fn a_series_composed_with_its_reversion_is_x(
        setting in engines(),
        (len, n) in (lens(), lens()),
        terms in terms(),
        method in select(methods(Operation::Revert, 1)),
    ) {
        let engine = engine(setting);
        let (ring, rng) = (engine.transform().ring(), &mut generator(n as u64));
        let f = [vec![0, ring.integer(11)], series(ring, len, terms, rng)].concat();
        let mut out = vec![u64::MAX; n];
        match engine.revert(&f, method, &mut out) {
            Err(Error::NonUnitInteger { integer, .. }) => {
                prop_assert_eq!(method, Algorithm::KinoshitaLi.into());
                prop_assert!(integer < n && ring.inv(ring.integer(integer as u64)).is_none());
            }
            done => {
                done.unwrap();
                prop_assert_eq!(horner(ring, &f, &out, n), reference::mul(ring, &[0, 1], &[1], n));
            }
        }
    }
}

#[test]
fn a_long_taylor_shift_takes_one_product() {
    let (engine, ring) = (modulo(NTT_PRIME).tuned(), &modulo(NTT_PRIME));
    let f = series(ring, 2000, Terms::Dense, &mut generator(1));
    let mut out = vec![0; f.len()];
    engine.compose(&f, &[5, 7], Method::AUTO, &mut out).unwrap();
    assert_eq!(engine.transform().take().at(4096).total(), 3);
    assert_eq!(out, horner(ring, &f, &[5, 7], f.len()));
}

#[test]
fn a_level_of_composition_takes_seven_transforms() {
    let (engine, ring) = (modulo(NTT_PRIME).tuned(), &modulo(NTT_PRIME));
    let mut f = series(ring, 1 << 10, Terms::Dense, &mut generator(2));
    f[0] = 0;
    engine.compose(&f, &f, Method::AUTO, &mut [0; 1 << 10]).unwrap();
    assert_eq!(engine.transform().take().at(2 << 10).total(), 7 * 10);
}

#[test]
fn what_has_no_reversion_or_quotient_is_refused() {
    let engine = modulo(15).tuned();
    for f in [&[][..], &[0], &[1, 1], &[0, 0, 1], &[0, 3]] {
        assert_eq!(engine.revert(f, Method::AUTO, &mut [0; 4]), Err(Error::NoReversion));
    }
    let divide = |g, n| engine.divrem(&[1, 2, 3], g, Method::AUTO, &mut vec![0; n], &mut [0]);
    assert_eq!(divide(&[1, 5], 2), Err(Error::NonUnitConstant));
    assert!(matches!(divide(&[1, 1], 1), Err(Error::MismatchedDivision { quotient: 1, .. })));
}
