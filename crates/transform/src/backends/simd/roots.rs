//! Roots of unity to within rounding, from two tables of about sqrt(order) entries.

use std::f64::consts::{FRAC_PI_2, TAU};

use num_complex::Complex64;

/// What [`FRAC_PI_2`] lacks of pi / 2.
const FRAC_PI_2_REST: f64 = 6.123_233_995_736_766e-17;

/// The powers of z = exp(2 pi i / order).
pub(super) struct Roots {
    /// z^(k 2^shift).
    coarse: Vec<Complex64>,
    /// z^k - 1 for k < 2^shift: so small that its own rounding does not show.
    fine: Vec<Complex64>,
    shift: u32,
}

impl Roots {
    /// For an `order` of at least 256, with an odd part of at most 7.
    pub fn new(order: u64) -> Self {
        let shift = order.ilog2() / 2 - 1;
        let quarter = (order / 4) >> shift;
        let mut coarse: Vec<_> = (0..quarter).map(|k| in_first_quadrant(k, quarter)).collect();
        for k in 0..3 * quarter as usize {
            coarse.push(Complex64::new(0.0 - coarse[k].im, coarse[k].re));
        }
        let fine = (0..1_u32 << shift).map(|k| {
            let angle = TAU * f64::from(k) / order as f64;
            Complex64::new(-2.0 * (angle / 2.0).sin().powi(2), angle.sin())
        });
        Self { coarse, fine: fine.collect(), shift }
    }

    /// z^exponent, for an exponent below the order.
    #[inline]
    pub fn power(&self, exponent: u64) -> Complex64 {
        let coarse = self.coarse[(exponent >> self.shift) as usize];
        coarse + coarse * self.fine[exponent as usize & (self.fine.len() - 1)]
    }
}

/// i^(k / quarter), with the angle carried in twice the precision.
fn in_first_quadrant(k: u64, quarter: u64) -> Complex64 {
    let (near, whole) = (k.min(quarter - k) as f64, quarter as f64);
    let ratio = near / whole;
    let angle = ratio * FRAC_PI_2;
    let rest = ratio.mul_add(FRAC_PI_2, -angle)
        + ratio * FRAC_PI_2_REST
        + ratio.mul_add(-whole, near) / whole * FRAC_PI_2;
    let (sin, cos) = angle.sin_cos();
    let (sin, cos) = (sin + rest * cos, cos - rest * sin);
    if 2 * k <= quarter { Complex64::new(cos, sin) } else { Complex64::new(sin, cos) }
}
