//! Division by the index, which undoes D = x d/dx.

use transform::{Elem, Ring, Transform};

use crate::{Engine, Error};

/// An engine keeps this many reciprocals of indices: for so few, an inversion is much of a call.
const KEPT_RECIPROCALS: usize = 256;

/// Up to this many terms, products by those reciprocals cost less than the ring's own division.
const FEW_TERMS: usize = 64;

/// Sets `out[k] = scale / k` for k >= 1: the divisors of a differential equation's recurrence.
pub(crate) fn fill_index_reciprocals<T: Transform>(
    engine: &Engine<T>,
    scale: Elem<T>,
    out: &mut [Elem<T>],
) -> Result<(), Error> {
    let ring = engine.ring();
    let is_kept = scale == ring.one() && out.len() <= KEPT_RECIPROCALS;
    if let Some(kept) = engine.index_reciprocals.borrow().get(..out.len()).filter(|_| is_kept) {
        out.copy_from_slice(kept);
        return Ok(());
    }
    out.fill(scale);
    div_by_index(ring, out.get_mut(1..).unwrap_or_default(), 1)?;
    if is_kept {
        engine.index_reciprocals.replace(out.to_vec());
    }
    Ok(())
}

/// `values[k] /= k` for k >= 1.
pub(crate) fn integrate<T: Transform>(
    engine: &Engine<T>,
    values: &mut [Elem<T>],
) -> Result<(), Error> {
    let ring = engine.ring();
    if values.len() > FEW_TERMS {
        return div_by_index(ring, &mut values[1..], 1);
    }
    let reciprocals = &mut [ring.zero(); FEW_TERMS][..values.len()];
    fill_index_reciprocals(engine, ring.one(), reciprocals)?;
    values.iter_mut().zip(reciprocals).for_each(|(value, by)| *value = ring.mul(*value, *by));
    Ok(())
}

/// `values[i] /= first + i`.
pub(crate) fn div_by_index<R: Ring>(
    ring: &R,
    values: &mut [R::Elem],
    first: usize,
) -> Result<(), Error> {
    ring.div_by_index(values, first).map_err(|integer| Error::NonUnitInteger { integer })
}
