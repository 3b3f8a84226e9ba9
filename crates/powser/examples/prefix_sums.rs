//! Factors the prefix-sum matrix as C C, to release running counts with differential privacy.
//!
//! A lower triangular Toeplitz matrix is the power series of its first column, so the matrix of
//! ones is 1 / (1 - x), and C is its square root. The mechanism adds the noise C z to the counts.

use std::f64::consts::PI;

use approx::assert_abs_diff_eq;

fn main() -> Result<(), powser::Error> {
    let steps = 1 << 20;
    let column = powser::sqrt(&vec![1.0; steps], steps)?;

    // The column is known: binomial(2k, k) / 4^k.
    let mut expected = 1.0;
    for (entry, k) in column.iter().zip(1..) {
        assert_abs_diff_eq!(*entry, expected, epsilon = 1e-11);
        expected *= 1.0 - 0.5 / f64::from(k);
    }

    // The last count's noise is the sensitivity times the norm of a row: both the column's norm.
    let noise: f64 = column.iter().map(|entry| entry * entry).sum();
    let euler_gamma = 0.577_215_664_901_532_9;
    assert_abs_diff_eq!(noise, ((16.0 * steps as f64).ln() + euler_gamma) / PI, epsilon = 1e-6);
    println!("Over {steps} steps, the noise in a count is at most {noise:.3} units.");
    println!("Independent noise in each step would add up to {:.0}.", (steps as f64).sqrt());
    Ok(())
}

#[test]
fn the_factor_is_the_known_one() {
    main().unwrap();
}
