//! Single balls hold their sums and quotients, even where nearly everything cancels.

use fastrand::Rng;
use num_bigint::BigInt;
use num_traits::One;

use super::exact::holds;
use super::{any_bits, for_cases};
use crate::ball::Engines;
use crate::ball::number::{Calculator, Reals};
use crate::ball::precision::Precision;

/// Long runs of equal bits, which make carries and hide what is cut off.
fn runs(rng: &mut Rng) -> BigInt {
    let run = |_| BigInt::from(if rng.bool() { 1 } else { -1 }) << rng.u32(..400);
    (0..3).map(run).sum::<BigInt>() * 2 + 1
}

#[test]
fn sums_products_and_quotients_hold_their_values() {
    let (engines, one) = (Engines::new(), BigInt::one());
    for_cases(3000, |rng, seed| {
        let precision =
            Precision { engines: &engines, bits: any_bits(rng), grade: 0, tight: false };
        let exactly = |value: &BigInt| precision.more(500).floor(value, 0, true).unwrap();
        let (a, c) = (runs(rng), runs(rng));
        let b = if rng.bool() { runs(rng) } else { (runs(rng) >> 200) - &a };
        let divisor = BigInt::from([1, 3, u64::MAX, rng.u64(1..)][rng.usize(..4)]);
        let dividend = &a * &divisor + rng.u8(..2);
        let balls: [Reals; 5] = [&a, &b, &c, &divisor, &dividend].map(exactly);
        let [x, y, z, word, multiple] = balls.each_ref().map(|ball| ball.get(0));
        let mut calculator = Calculator::new(precision.bits);
        assert!(holds(calculator.sum(x, y), (&(&a + &b), 0), &one), "seed {seed}");
        assert!(holds(calculator.product(x, z), (&(&a * &c), 0), &one), "seed {seed}");
        let dot = calculator.dot([[x, z], [z, y]].into_iter());
        assert!(holds(dot, (&((&a + &b) * &c), 0), &one), "seed {seed}");
        assert!(
            holds(calculator.quotient(multiple, word), (&dividend, 0), &divisor),
            "seed {seed}"
        );
        let long = c.magnitude().clone().into();
        assert!(holds(precision.ratio(&a, &long).unwrap().get(0), (&a, 0), &long), "seed {seed}");
    });
}
