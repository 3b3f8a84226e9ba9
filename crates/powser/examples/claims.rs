//! The distribution of a year's total claims, when their number is Poisson.
//!
//! If F generates the size of one claim, exp(rate (F - 1)) generates the total. Its constant term
//! underflows here, which would leave Panjer's recursion with nothing but zeros.

use approx::assert_abs_diff_eq;

fn main() -> Result<(), powser::Error> {
    let (rate, n) = (1000.0, 1 << 15);
    // A claim has size k >= 1 with probability (1 - q) q^(k - 1).
    let q: f64 = 0.9;
    let mut exponent: Vec<f64> = (0..n).map(|k| rate * (1.0 - q) * q.powi(k - 1)).collect();
    exponent[0] = -rate;
    let masses = powser::exp(&exponent, exponent.len())?;

    // The cumulants of a compound Poisson sum are the rate times the moments of one claim.
    let expectation = |value: &dyn Fn(f64) -> f64| -> f64 {
        masses.iter().zip(0..).map(|(mass, total)| mass * value(f64::from(total))).sum()
    };
    let mean = expectation(&|total| total);
    let variance = expectation(&|total| (total - mean).powi(2));
    assert_abs_diff_eq!(expectation(&|_| 1.0), 1.0, epsilon = 1e-10);
    assert_abs_diff_eq!(mean / (rate / (1.0 - q)), 1.0, epsilon = 1e-10);
    assert_abs_diff_eq!(variance / (rate * (1.0 + q) / (1.0 - q).powi(2)), 1.0, epsilon = 1e-10);

    let mut covered = 0.0;
    let reserve = masses.iter().take_while(|&mass| {
        covered += mass;
        covered < 0.995
    });
    println!(
        "Mean {mean:.1}, deviation {:.1}, 99.5% quantile {}.",
        variance.sqrt(),
        reserve.count()
    );
    Ok(())
}

#[test]
fn the_distribution_has_the_known_moments() {
    main().unwrap();
}
