//! Division.

mod van_der_hoeven;

use transform::{Elem, Ring, Transform};

use crate::blocks::{copy_padded, head, tail};
use crate::{Algorithm, Engine, Error, Method, Operation, Run, recurrence};

impl<T: Transform> Engine<T> {
    /// The first terms of f / g, in 5/3 M(n).
    ///
    /// # Errors
    /// [`Error::NonUnitConstant`] for g, a `method` that does not fit, or a failure of the back end.
    pub fn div(
        &self,
        f: &[Elem<T>],
        g: &[Elem<T>],
        method: Method,
        out: &mut [Elem<T>],
    ) -> Result<Run, Error> {
        let n = out.len();
        let (f, g) = (head(f, n), head(g, n.max(1)));
        if let Some(round) = self.round_length(Operation::Div, n, method) {
            let run = self.div(f, g, method, &mut out[..round])?;
            return schoolbook(self, f, g, round, out).map(|()| run);
        }
        let choice = self.choose(Operation::Div, n, method, || self.is_sparse(g))?;
        match choice.algorithm {
            Algorithm::VanDerHoeven => return van_der_hoeven::div(self, f, g, choice.blocks, out),
            Algorithm::Newton => newton(self, f, g, out)?,
            _ => schoolbook(self, f, g, 0, out)?,
        }
        Ok(choice.algorithm.into())
    }
}

/// g_0 q_k = f_k - (g_1 q_(k-1) + ... + g_k q_0), for k from `known` on.
pub(crate) fn schoolbook<T: Transform>(
    engine: &Engine<T>,
    f: &[Elem<T>],
    g: &[Elem<T>],
    known: usize,
    quotient: &mut [Elem<T>],
) -> Result<(), Error> {
    let (ring, scale) = (engine.ring(), engine.invert_constant(g)?);
    let known = if engine.is_sparse(g) {
        known
    } else {
        ring.substitute(f, Some(g), scale, known, quotient)
    };
    if known == quotient.len() {
        return Ok(());
    }
    copy_padded(tail(f, known), &mut quotient[known..]);
    // The usual constant term spares each step a product that the next one would wait for.
    if scale == ring.one() {
        return recurrence::solve(
            engine,
            [g],
            known,
            f.len(),
            quotient,
            #[inline(always)]
            |_, f_k, [sum]| ring.sub(f_k, sum),
        );
    }
    recurrence::solve(
        engine,
        [g],
        known,
        f.len(),
        quotient,
        #[inline(always)]
        |_, f_k, [sum]| ring.mul(ring.sub(f_k, sum), scale),
    )
}

/// Karp and Markstein's form: the reciprocal to half the terms, and one Newton step on f / g.
fn newton<T: Transform>(
    engine: &Engine<T>,
    f: &[Elem<T>],
    g: &[Elem<T>],
    quotient: &mut [Elem<T>],
) -> Result<(), Error> {
    let ring = engine.ring();
    let (low, high) = quotient.split_at_mut(quotient.len().div_ceil(2));
    let mut h = engine.temporary(low.len())?;
    engine.inv(g, Algorithm::Newton.into(), &mut h)?;
    engine.mul(f, &h, Method::AUTO, low)?;
    let mut excess = engine.temporary(high.len())?;
    engine.middle_product(g, low, low.len(), Method::AUTO, &mut excess)?;
    ring.subtract(&mut excess, tail(f, low.len()));
    ring.scale(&mut excess, ring.neg(ring.one()));
    engine.mul(&h, &excess, Method::AUTO, high)?;
    Ok(())
}
