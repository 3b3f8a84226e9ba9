//! The rules of `prod`, `divrem`, `compose`, `revert` and the middle product, on residues.

use fastrand::Rng;
use powser::modular::{compose, divrem, middle_product, mul, prod, revert};
use powser::{Context, Error, MAX_LEN};

const P: u64 = 998_244_353;

#[test]
fn a_middle_product_is_a_range_of_the_whole() {
    let (f, g) = ([0, 0, 1, 2, 3, 0], [0, 4, -5]);
    let whole = mul(&f, &g, 20, 101).unwrap();
    for start in 0..10 {
        assert_eq!(middle_product(&f, &g, start, 4, 101).unwrap(), whole[start..][..4]);
    }
    assert_eq!(middle_product(&f, &g, usize::MAX, 2, 101).unwrap(), [0, 0]);
}

#[test]
fn a_product_of_many_takes_none_empty_and_unreduced_factors() {
    assert_eq!(prod::<i32>(&[[0; 0]; 0], 2, 7).unwrap(), [1, 0]);
    assert_eq!(prod(&[vec![1, 2], vec![]], 2, 7).unwrap(), [0, 0]);
    let mut out = [9; 4];
    Context::modular(7).unwrap().prod(&[&[8, 1][..], &[14, 1, 0], &[3]], &mut out).unwrap();
    assert_eq!(out, [0, 3, 3, 0]);
    // Modulo a prime p, the product of all x - a is x^p - x.
    let factors: Vec<_> = (0..12_289).map(|a| [-a, 1]).collect();
    let mut expected = vec![0; 12_290];
    (expected[1], expected[12_289]) = (12_288, 1);
    assert_eq!(prod(&factors, 12_290, 12_289).unwrap(), expected);
}

#[test]
fn linear_factors_among_others_give_the_product_of_each_in_turn() {
    let rng = &mut Rng::with_seed(3);
    for p in [P, (1 << 30) - 1, 1 << 20, (1 << 30) + 3] {
        let mut term = || if rng.bool() { p - 1 } else { rng.u64(..p) };
        let len = |k| if k % 100 == 7 { k % 7 + 1 } else { 2 };
        let factors: Vec<Vec<u64>> =
            (0..2200).map(|k| (0..len(k)).map(|_| term()).collect()).collect();
        let expected =
            factors.iter().fold(vec![1], |product, f| mul(&product, f, 2300, p).unwrap());
        assert_eq!(prod(&factors, 2300, p).unwrap(), expected);
    }
}

#[test]
fn divrem_goes_by_degrees() {
    assert_eq!(divrem(&[-4, 0, -2, 1, 0], &[-3, 1, 7], 7).unwrap(), (vec![3, 1, 1], vec![5]));
    assert_eq!(divrem(&[1, 2], &[1, 1, 1, 1], 7).unwrap(), (vec![0], vec![1, 2, 0]));
    assert_eq!(divrem(&[2, 4], &[2], 7).unwrap(), (vec![1, 2], vec![]));
    assert_eq!(divrem(&[1, 2], &[7, 0], 7), Err(Error::ZeroDivisor));
    assert!(matches!(divrem(&[1], &[1, 3], 15), Err(Error::NonUnit { index: 1, value: 3, .. })));
}

#[test]
fn a_long_reversion_undoes_a_composition_for_any_modulus() {
    let rng = &mut Rng::with_seed(12);
    for (p, n) in [(P, 4096), (P, 2500), (1_000_000_007, 1025), (2, 1500), (1 << 40, 700)] {
        let [f, mut g] = [(); 2].map(|()| (0..n).map(|_| rng.u64(..p)).collect::<Vec<_>>());
        (g[0], g[1]) = (0, p - 1);
        let composed = compose(&f, &g, n, p).unwrap();
        assert_eq!(compose(&composed, &revert(&g, n, p).unwrap(), n, p).unwrap(), f);
    }
}

#[test]
fn a_reversion_names_what_it_lacks() {
    assert_eq!(revert(&[1, 1], 3, 7), Err(Error::NonZeroConstant));
    for f in [&[][..], &[0], &[7, 14, 1]] {
        assert_eq!(revert(f, 0, 7), Err(Error::ZeroLinear));
    }
    assert!(matches!(revert(&[0, 3], 3, 15), Err(Error::NonUnit { index: 1, value: 3, .. })));
    assert!(matches!(revert(&[0, 1], MAX_LEN + 1, 7), Err(Error::TooLong { .. })));
}
