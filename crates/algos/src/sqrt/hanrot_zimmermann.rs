//! Hanrot and Zimmermann's square root: h = f^(-1/2) to half the terms, g = f h, and one
//! correction of g. It costs 11/6 M(n).

use transform::{Elem, Ring, Step, Transform};

use super::reciprocal;
use crate::{Engine, Error};

/// `g` has at least three terms.
pub(super) fn sqrt<T: Transform>(
    engine: &Engine<T>,
    f: &[Elem<T>],
    root: Elem<T>,
    g: &mut [Elem<T>],
) -> Result<(), Error> {
    let (low, high) = g.split_at_mut(g.len().div_ceil(2));
    let mut h = engine.temporary(low.len())?;
    let (h_low, h_high) = h.split_at_mut(low.len().div_ceil(2));
    reciprocal::newton(engine, f, root, h_low)?;
    let (mut fft, [f_hat, h_hat]) = reciprocal::extend(engine, f, h_low, h_high)?;

    // The last step's transform of f serves again, and that of h serves twice.
    fft.steps.push(Step::AddProduct(f_hat, h_hat));
    fft.convolve(&h, h_hat, f_hat, 0, low);
    low[0] = root;
    let mut excess = engine.temporary(high.len())?;
    engine.square_excess(f, low, &mut excess)?;
    engine.ring().scale(&mut excess, engine.minus_half()?);
    fft.multiply(&excess, h_hat, f_hat, 0, high);
    Ok(())
}
