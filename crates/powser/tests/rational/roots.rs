//! Fractions as exponents, among integers and residues.

use fastrand::Rng;
use powser::num_bigint::BigInt;
use powser::num_rational::Ratio;
use powser::{Error, exact, modular};

#[test]
fn a_cube_has_its_root_in_every_kind() {
    let (cube, third) = ([8, 12, 6, 1], Ratio::new(1, 3));
    assert_eq!(exact::pow(&cube, third, 4).unwrap(), [2, 1, 0, 0]);
    assert_eq!(exact::pow(&[0, 0, 0, -8, 12, -6, 1], third, 4).unwrap(), [0, -2, 1, 0]);
    for modulus in [998_244_353, 1_000_000_009, 35] {
        assert_eq!(modular::pow(&cube, third, 7, modulus).unwrap(), [2, 1, 0, 0, 0, 0, 0]);
    }
    assert!(matches!(exact::pow(&[8, 12], third, 4), Err(Error::NotIntegral { index: 2, .. })));
    assert!(matches!(exact::pow(&[9], third, 1), Err(Error::NotIntegral { index: 0, .. })));
}

#[test]
fn integer_roots_of_any_degree_and_size_come_back() {
    let mut rng = Rng::with_seed(1);
    for (degree, len, limbs) in
        [(3, 700, 0), (4, 300, 1), (5, 9, 40), (7, 3, 200), (101, 2, 1), (15, 60, 0)]
    {
        let mut term =
            |_| (0..limbs).fold(BigInt::from(rng.i8(1..)), |sum, _| (sum << 64) + rng.u64(..));
        let g: Vec<_> = (0..len).map(&mut term).collect();
        let mut f = exact::pow(&g, degree, len).unwrap();
        assert_eq!(exact::pow(&f, Ratio::new(2, degree), len), exact::mul(&g, &g, len));
        for index in [len - 1, 0] {
            f[index] += 1;
            let found = exact::pow(&f, Ratio::new(1, degree), len);
            assert!(matches!(found, Err(Error::NotIntegral { index: at, .. }) if at == index));
        }
    }
}

#[test]
fn a_residue_s_root_is_the_least_one_if_there_is_any() {
    for (modulus, degree) in [(73, 6), (109, 9), (257, 8), (181, 15), (101, 3), (163, 27), (3, 2)] {
        let power = |x: u64| (0..degree).fold(1, |power, _| power * x % modulus);
        for value in 1..modulus {
            match (
                modular::pow(&[value], Ratio::new(1, degree), 1, modulus),
                (1..modulus).find(|&x| power(x) == value),
            ) {
                (Ok(found), Some(least)) => assert_eq!(found, [least]),
                (found, least) => {
                    assert!(least.is_none() && matches!(found, Err(Error::NoRoot { .. })))
                }
            }
        }
    }
}

#[test]
fn powers_of_residues_meet_their_equation_also_where_indices_are_no_units() {
    let mut rng = Rng::with_seed(2);
    for modulus in [998_244_353, 7, 77, 1 << 40, (1 << 61) - 1] {
        for (p, q, n) in
            [(1, 2, 300), (-1, 2, 5), (3, 2, 90), (1, 3, 1), (-2, 3, 200), (7, 15, 40), (1, 5, 0)]
        {
            let f: Vec<_> = [1].into_iter().chain((0..n).map(|_| rng.u64(..modulus))).collect();
            match modular::pow(&f, Ratio::new(p, q), n, modulus) {
                Ok(g) => assert_eq!(
                    modular::pow(&g, q, n.min(g.len()), modulus),
                    modular::pow(&f, p, n, modulus)
                ),
                Err(error) => assert!(q % 2 == 0 && matches!(error, Error::EvenModulus { .. })),
            }
        }
    }
    assert_eq!(modular::pow(&[1, 1], 0.5, 9, 998_244_353), modular::sqrt(&[1, 1], 9, 998_244_353));
    assert!(matches!(
        modular::pow(&[1, 1], Ratio::new(1, 7), 3, 77),
        Err(Error::InvalidExponent { .. })
    ));
}
