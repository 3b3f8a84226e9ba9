//! The reciprocal.

mod harvey;
mod newton;
mod schonhage;
mod second_order;
mod triple;

use transform::{Elem, Ring, Transform};

use crate::blocks::head;
use crate::{Algorithm, Engine, Error, Method, Operation, Run, div};

impl<T: Transform> Engine<T> {
    /// The first terms of 1 / f, in 13/9 M(n) by Harvey's Algorithm 2.
    ///
    /// # Errors
    /// [`Error::NonUnitConstant`], a `method` that does not fit, or a failure of the back end.
    pub fn inv(&self, f: &[Elem<T>], method: Method, out: &mut [Elem<T>]) -> Result<Run, Error> {
        let f = head(f, out.len().max(1));
        if let Some(round) = self.round_length(Operation::Inv, out.len(), method) {
            let run = self.inv(f, method, &mut out[..round])?;
            return div::schoolbook(self, &[], f, round, out).map(|()| run);
        }
        let choice = self.choose(Operation::Inv, out.len(), method, || self.is_sparse(f))?;
        match choice.algorithm {
            Algorithm::Harvey => return harvey::inv(self, f, choice.blocks, out),
            Algorithm::SecondOrder => return second_order::inv(self, f, choice.blocks, out),
            Algorithm::Triple => return triple::inv(self, f, choice.blocks, out),
            Algorithm::Newton => self.double_reciprocal(f, out, newton::extend)?,
            Algorithm::Schonhage => self.double_reciprocal(f, out, schonhage::extend)?,
            _ => schoolbook(self, f, out)?,
        }
        Ok(choice.algorithm.into())
    }

    fn double_reciprocal(
        &self,
        f: &[Elem<T>],
        out: &mut [Elem<T>],
        step: Extend<T>,
    ) -> Result<(), Error> {
        self.double(Operation::Inv, out, &|g| schoolbook(self, f, g), &|low, high| {
            step(self, head(f, low.len() + high.len()), low, high)
        })
    }
}

/// Writes the high terms of 1 / f from the low ones, of which there are at least as many.
type Extend<T> = fn(&Engine<T>, &[Elem<T>], &[Elem<T>], &mut [Elem<T>]) -> Result<(), Error>;

fn schoolbook<T: Transform>(
    engine: &Engine<T>,
    f: &[Elem<T>],
    g: &mut [Elem<T>],
) -> Result<(), Error> {
    div::schoolbook(engine, &[engine.ring().one()], f, 0, g)
}
