//! The exponential.

mod harvey;

use transform::{Elem, Ring, Transform};

use crate::blocks::{head, tail};
use crate::indices::fill_index_reciprocals;
use crate::{Algorithm, Engine, Error, Method, Operation, Run, recurrence};

impl<T: Transform> Engine<T> {
    /// The first terms of exp(f - f_0), whose constant term is 1, in 13/6 M(n).
    ///
    /// # Errors
    /// [`Error::NonUnitInteger`] for an index of `out`, a `method` that does not fit, or a failure
    /// of the back end.
    pub fn exp_normalized(
        &self,
        f: &[Elem<T>],
        method: Method,
        out: &mut [Elem<T>],
    ) -> Result<Run, Error> {
        let f = head(f, out.len());
        let choice = self.choose(Operation::Exp, out.len(), method, || self.is_sparse(f))?;
        match choice.algorithm {
            Algorithm::Harvey if !out.is_empty() => {
                return harvey::exp(self, f, choice.blocks, out);
            }
            Algorithm::Newton => newton(self, f, out)?,
            _ => schoolbook(self, f, out)?,
        }
        Ok(choice.algorithm.into())
    }
}

/// D g = g D f, so k g_k = 1 f_1 g_(k-1) + ... + k f_k g_0.
fn schoolbook<T: Transform>(
    engine: &Engine<T>,
    f: &[Elem<T>],
    g: &mut [Elem<T>],
) -> Result<(), Error> {
    let ring = engine.ring();
    let derivative = engine.derivative(head(f, g.len()))?;
    fill_index_reciprocals(engine, ring.one(), g)?;
    recurrence::solve(
        engine,
        [&derivative],
        0,
        1,
        g,
        #[inline(always)]
        |k, reciprocal, [sum]| {
            if k == 0 { ring.one() } else { ring.mul(sum, reciprocal) }
        },
    )
}

/// The textbook iteration g (1 + f - log g).
fn newton<T: Transform>(engine: &Engine<T>, f: &[Elem<T>], g: &mut [Elem<T>]) -> Result<(), Error> {
    let ring = engine.ring();
    engine.double(Operation::Exp, g, &|g| schoolbook(engine, f, g), &|low, high| {
        let mut log = engine.temporary(low.len() + high.len())?;
        engine.log_normalized(low, Algorithm::Newton.into(), &mut log)?;
        let excess = &mut log[low.len()..];
        ring.subtract(excess, tail(f, low.len()));
        ring.scale(excess, ring.neg(ring.one()));
        engine.mul(low, excess, Method::AUTO, high).map(drop)
    })
}
