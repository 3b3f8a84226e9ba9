//! Steps a nonlinear fractional differential equation through a million steps.
//!
//! With Caputo's derivative, D^(1/2) y = F(t, y) and y(0) = 0 say that y is the half integral of F.
//! Every step therefore sums over the whole past, which is a product with a fixed kernel, and each
//! value of F depends on the output before it. A plain loop would take 5e11 multiplications.

use std::f64::consts::PI;

/// Chosen so that the solution is t^2.
use approx::assert_abs_diff_eq;

fn force(t: f64, y: f64) -> f64 {
    8.0 / 3.0 * (t.powi(3) / PI).sqrt() + t.powi(4) - y * y
}

fn main() -> Result<(), powser::Error> {
    let steps = 1_000_000;
    let h = 1.0 / f64::from(steps);

    // The product rectangle rule: the integral of (pi s)^(-1/2) over each step back.
    let weight = |j: f64| 2.0 * (h / PI).sqrt() / ((j + 1.0).sqrt() + j.sqrt());
    let kernel: Vec<f64> = (0..steps).map(|j| weight(j.into())).collect();

    let mut half_integral = powser::Stream::new(&kernel)?;
    let (mut y, mut worst, mut forces) = (0.0, 0.0_f64, Vec::new());
    for step in 0..steps {
        let t = f64::from(step) * h;
        forces.push(force(t, y));
        y = half_integral.push(force(t, y))?;
        worst = worst.max((y - (t + h).powi(2)).abs());
    }

    // The last step is the plain sum, and the rule is of the first order.
    let plain: f64 = kernel.iter().rev().zip(&forces).map(|(weight, force)| weight * force).sum();
    assert_abs_diff_eq!(y, plain, epsilon = 1e-12);
    assert!(worst < 2.0 * h);
    println!("After {steps} steps y(1) = {y:.9}, and no step is off by more than {worst:.1e}.");
    Ok(())
}

#[test]
fn the_solution_is_the_known_one() {
    main().unwrap();
}
