//! The textbook iteration g - (g^2 - f) / 2g, with a fresh reciprocal in each step: 3 M(n).

use transform::{Elem, Ring, Transform};

use super::schoolbook;
use crate::{Algorithm, Engine, Error, Method, Operation};

pub(super) fn sqrt<T: Transform>(
    engine: &Engine<T>,
    f: &[Elem<T>],
    root: Elem<T>,
    g: &mut [Elem<T>],
) -> Result<(), Error> {
    engine.double(Operation::Sqrt, g, &|g| schoolbook::sqrt(engine, f, root, g), &|low, high| {
        let mut h = engine.temporary(high.len())?;
        let mut excess = engine.temporary(high.len())?;
        engine.inv(low, Algorithm::Newton.into(), &mut h)?;
        engine.square_excess(f, low, &mut excess)?;
        engine.ring().scale(&mut excess, engine.minus_half()?);
        engine.mul(&h, &excess, Method::AUTO, high)?;
        Ok(())
    })
}
