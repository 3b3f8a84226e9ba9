//! Newton's reciprocal with a middle product: five transforms of length 2k a step, 5/3 M(n).

use transform::{Elem, Shape, Transform};

use crate::{Engine, Error};

pub(super) fn extend<T: Transform>(
    engine: &Engine<T>,
    f: &[Elem<T>],
    low: &[Elem<T>],
    high: &mut [Elem<T>],
) -> Result<(), Error> {
    let len = engine.fast_len(low.len() + high.len(), 1)?;
    let (mut fft, [g_hat, work]) = engine.workbench(Shape::new(len), [1, 1])?;
    let mut delta = engine.temporary(high.len())?;
    fft.forward(low, g_hat.at(0));
    // f g = 1 + delta x^k, and what wraps around lands below k.
    fft.correct_reciprocal((f, work.at(0)), (low.len(), g_hat.at(0)), work.at(0), &mut delta, high);
    Ok(())
}
