//! Newton's iteration for the reciprocal square root, which Hanrot and Zimmermann's root starts from.

use transform::{Elem, Ring, Shape, Step, Transform};

use crate::blocks::head;
use crate::workbench::Workbench;
use crate::{Algorithm, Engine, Error, Operation};

pub(crate) fn schoolbook<T: Transform>(
    engine: &Engine<T>,
    f: &[Elem<T>],
    root: Elem<T>,
    h: &mut [Elem<T>],
) -> Result<(), Error> {
    let mut g = engine.temporary(h.len().max(1))?;
    engine.sqrt(f, root, Algorithm::Schoolbook.into(), &mut g)?;
    engine.inv(&g, Algorithm::Schoolbook.into(), h).map(drop)
}

pub(crate) fn newton<T: Transform>(
    engine: &Engine<T>,
    f: &[Elem<T>],
    root: Elem<T>,
    h: &mut [Elem<T>],
) -> Result<(), Error> {
    engine.double(Operation::Rsqrt, h, &|h| schoolbook(engine, f, root, h), &|low, high| {
        extend(engine, f, low, high).map(drop)
    })
}

/// The new terms of (3h - f h^3) / 2, in three transforms of length 4k: the top of f h^3 lands on
/// the known terms. Returns the workbench, with the slot of the spectrum of f and a free one.
pub(super) fn extend<'e, T: Transform>(
    engine: &'e Engine<T>,
    f: &[Elem<T>],
    low: &[Elem<T>],
    high: &mut [Elem<T>],
) -> Result<(Workbench<'e, T>, [usize; 2]), Error> {
    let shape = Shape::new(engine.fast_len(4 * low.len(), 1)?).with_factors(4);
    let (mut fft, [slots]) = engine.workbench(shape, [3])?;
    let [f_hat, h_hat, work] = [0, 1, 2].map(|slot| slots.at(slot));
    fft.forward(head(f, low.len() + high.len()), f_hat);
    fft.steps.extend([Step::AddProduct(f_hat, h_hat), Step::Store(work), Step::Clear]);
    fft.steps.extend([Step::AddProduct(h_hat, h_hat), Step::Store(h_hat), Step::Clear]);
    fft.steps.push(Step::AddProduct(work, h_hat));
    fft.convolve(low, h_hat, h_hat, low.len(), high);
    engine.ring().scale(high, engine.minus_half()?);
    Ok((fft, [f_hat, h_hat]))
}
