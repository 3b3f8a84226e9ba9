//! Schönhage's reciprocal: three transforms of length 3k a step, 3/2 M(n).

use transform::{Elem, Shape, Step, Transform};

use crate::{Engine, Error};

/// The new terms of 2g - f g^2. Modulo x^(3k) - w, the top of f g^2 lands on the known terms.
pub(super) fn extend<T: Transform>(
    engine: &Engine<T>,
    f: &[Elem<T>],
    low: &[Elem<T>],
    high: &mut [Elem<T>],
) -> Result<(), Error> {
    let shape = Shape::new(engine.fast_len(low.len(), 3)?).with_factors(3);
    let (mut fft, [slots]) = engine.workbench(shape, [2])?;
    let (f_hat, work) = (slots.at(0), slots.at(1));
    fft.forward(f, f_hat);
    fft.steps.extend([Step::AddProduct(work, work), Step::Store(work), Step::Clear]);
    fft.steps.extend([Step::AddProduct(work, f_hat), Step::Negate]);
    fft.convolve(low, work, work, low.len(), high);
    Ok(())
}
