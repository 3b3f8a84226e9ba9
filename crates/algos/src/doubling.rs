//! The skeleton of Newton's iterations.

use transform::{Elem, Transform};

use crate::{Engine, Error, Operation};

type Base<'a, E> = &'a dyn Fn(&mut [E]) -> Result<(), Error>;
type Extend<'a, E> = &'a dyn Fn(&[E], &mut [E]) -> Result<(), Error>;

impl<T: Transform> Engine<T> {
    /// Fills `out` by doubling the precision: `extend` gets the known half and writes the rest.
    ///
    /// At least one step is taken, so that a forced algorithm runs however short the series is.
    pub(crate) fn double(
        &self,
        operation: Operation,
        out: &mut [Elem<T>],
        base: Base<'_, Elem<T>>,
        extend: Extend<'_, Elem<T>>,
    ) -> Result<(), Error> {
        let (low, high) = out.split_at_mut(out.len().div_ceil(2));
        if self.is_base_case(operation, low.len()) {
            base(low)?;
        } else {
            self.double(operation, low, base, extend)?;
        }
        if high.is_empty() { Ok(()) } else { extend(low, high) }
    }
}
