//! Problems that go wrong when they are done one array operation at a time.

use num_traits::ToPrimitive;
use powser::num_bigint::BigInt;
use powser::num_rational::BigRational;
use powser::series::{Series, exp, solve, sqrt, x};

use crate::{ratio, read};

#[test]
fn catalan_numbers_are_right_to_the_last_term_and_past_the_range_of_doubles() {
    let catalan = (1 - sqrt(1 - 4 * x())) / (2 * x());
    assert_eq!(catalan.terms::<f64>(6).unwrap(), [1.0, 1.0, 2.0, 5.0, 14.0, 42.0]);
    let exact = (0..1000_u32).fold(BigInt::from(1), |term, k| term * (4 * k + 2) / (k + 2));
    assert_eq!(catalan.terms::<BigInt>(1001).unwrap()[1000], exact);
    let (digits, exact) = (
        catalan.expand(1).with_start(1000).digits(50).unwrap().terms[0].to_string(),
        exact.to_string(),
    );
    assert_eq!(
        (&digits.replace('.', "")[..45], digits.rsplit('e').next()),
        (&exact[..45], Some("597"))
    );
}

#[test]
fn the_sixth_bernoulli_number_is_one_forty_second() {
    let series = x() / (exp(x()) - 1);
    let expansion = || series.expand(13).with_egf(true);
    assert_eq!(expansion().terms::<f64>().unwrap().terms[5..8], [0.0, 1.0 / 42.0, 0.0]);
    assert_eq!(expansion().terms::<BigRational>().unwrap().terms[12], ratio(-691, 2730));
}

#[test]
fn the_size_of_a_branching_process_has_probabilities() {
    const N: usize = 120;
    // By Lagrange's formula, P(size = k) is term k - 1 of offspring^k, over k.
    let expected = |k: usize| {
        let power = &powser::exact::pow(&[2, 17, 1].map(BigInt::from), k, k).unwrap()[k - 1];
        BigRational::new(power.clone(), BigInt::from(20).pow(k as u32) * k).to_f64().unwrap()
    };
    let offspring = Series::polynomial([0.1, 0.85, 0.05]);
    for size in [
        (x() / &offspring).revert(),
        solve(|s| x() * offspring.compose(s)),
        read("revert(x/(0.1 + 0.85*x + 0.05*x^2))"),
    ] {
        let found = size.terms::<f64>(N).unwrap();
        for k in [1, 2, 50, 99, N - 1] {
            approx::assert_relative_eq!(found[k], expected(k), max_relative = 1e-13);
        }
    }
}
