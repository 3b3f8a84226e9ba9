//! Reversion: the g with f(g) = x.

use transform::{Elem, Ring, Transform};

use super::kinoshita_li::project_powers;
use crate::blocks::{copy_padded, head};
use crate::indices::div_by_index;
use crate::{Algorithm, Engine, Error, Method, Operation, Run};

impl<T: Transform> Engine<T> {
    /// The first terms of the g with f(g) = x, where f has no constant term and a unit linear one.
    ///
    /// It costs about 7/3 M(n) log2(n) and linear memory where 1, ..., n - 1 are units. Otherwise,
    /// and for a short f, it costs two [compositions](Self::compose).
    ///
    /// # Errors
    /// [`Error::NoReversion`], a `method` that does not fit, or a failure of the back end.
    /// Kinoshita and Li's algorithm, if it is forced, can give [`Error::NonUnitInteger`].
    pub fn revert(&self, f: &[Elem<T>], method: Method, out: &mut [Elem<T>]) -> Result<Run, Error> {
        let (ring, forced) = (self.ring(), method.forced(Operation::Revert)?);
        let slope = match *f {
            [constant, linear, ..] if constant == ring.zero() => ring.inv(linear),
            _ => None,
        };
        copy_padded(&[ring.zero(), slope.ok_or(Error::NoReversion)?], out);
        let f = head(f, out.len());
        if f.len() <= 2 {
            return Ok(forced.unwrap_or(Algorithm::Newton).into());
        }
        if forced.map_or(!self.is_short_outer(f.len()), |forced| forced == Algorithm::KinoshitaLi) {
            match lagrange(self, f, out) {
                Err(Error::NonUnitInteger { .. }) if forced.is_none() => {}
                done => return done.map(|()| Algorithm::KinoshitaLi.into()),
            }
        }
        newton(self, f, out).map(|()| Algorithm::Newton.into())
    }
}

/// Lagrange's formula: N [x^N] f^i = i [x^(N-i)] (x / g)^N, for the last index N.
///
/// The first two terms of g are known. If an index is no unit, it fails before any work.
fn lagrange<T: Transform>(
    engine: &Engine<T>,
    f: &[Elem<T>],
    g: &mut [Elem<T>],
) -> Result<(), Error> {
    let (ring, last, slope) = (engine.ring(), g.len() - 1, g[1]);
    let mut reciprocals = engine.temporary(last)?;
    reciprocals.fill(ring.one());
    div_by_index(ring, &mut reciprocals, 1)?;
    let exponent = ring.neg(reciprocals[last - 1]);
    drop(reciprocals);

    let mut projection = engine.temporary(g.len())?;
    project_powers(engine, f, &mut projection)?;
    let power = &mut projection[1..];
    div_by_index(ring, power, 1)?;
    power.reverse();
    engine.pow_normalized(power, exponent, Method::AUTO, &mut g[1..])?;
    engine.scale(&mut g[1..], slope);
    Ok(())
}

/// From k terms to 2k - 1: g less (f(g) - x) g', as g' is 1 / f'(g) to k - 1 terms.
///
/// The first two terms of g are known.
fn newton<T: Transform>(engine: &Engine<T>, f: &[Elem<T>], g: &mut [Elem<T>]) -> Result<(), Error> {
    if g.len() <= 2 {
        return Ok(());
    }
    let (ring, n) = (engine.ring(), g.len());
    let (known, new) = g.split_at_mut(n / 2 + 1);
    newton(engine, f, known)?;
    let mut image = engine.temporary(n)?;
    engine.compose(f, known, Method::AUTO, &mut image)?;
    engine.mul(&image[known.len()..], &engine.derivative(known)?[1..], Method::AUTO, new)?;
    engine.scale(new, ring.neg(ring.one()));
    Ok(())
}
