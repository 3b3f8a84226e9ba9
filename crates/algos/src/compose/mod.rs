//! Composition and reversion.

mod brent_kung;
mod graeffe;
mod kinoshita_li;
mod revert;
mod taylor;

use transform::{Elem, Ring, Transform};

use crate::blocks::{copy_padded, head};
use crate::{Algorithm, Engine, Error, Method, Operation, Run};

/// For an f of up to this many terms, 2 sqrt(m) products cost less than log2(m) + 2 levels of Kinoshita
/// and Li's.
const SHORT: usize = 64;

impl<T: Transform> Engine<T> {
    /// The first terms of f(g). As f is an exact polynomial, g may have any constant term.
    ///
    /// For an f of m terms it costs about 7/3 M(n) log2(m), and keeps two spectra of length 2n for
    /// each of those levels. A linear g takes one product where 1, ..., m - 1 are units.
    ///
    /// On floats the cancellation in these methods can cost every digit.
    ///
    /// # Errors
    /// A `method` that does not fit, or a failure of the back end.
    pub fn compose(
        &self,
        f: &[Elem<T>],
        g: &[Elem<T>],
        method: Method,
        out: &mut [Elem<T>],
    ) -> Result<Run, Error> {
        let forced = method.forced(Operation::Compose)?;
        let g = head(g, out.len());
        let f = if g.first() == Some(&self.ring().zero()) { head(f, out.len()) } else { f };
        if f.len() <= 1 || g.len() <= 1 {
            let (ring, x) = (self.ring(), g.first().copied().unwrap_or_default());
            let value = f.iter().rfold(ring.zero(), |sum, &term| ring.add(ring.mul(sum, x), term));
            copy_padded(&[value], out);
            return Ok(forced.unwrap_or(Algorithm::Schoolbook).into());
        }
        let degree = (f.len() - 1).saturating_mul(g.len() - 1);
        let (out, zeros) = out.split_at_mut(out.len().min(degree.saturating_add(1)));
        zeros.fill(self.ring().zero());
        if let (None, &[constant, slope]) = (forced, g)
            && let Some(run) = taylor::shift(self, f, constant, slope, out)?
        {
            return Ok(run);
        }
        // Where little is cut off, the powers of g are short until the last few giant steps.
        let by_powers = self.is_short_outer(f.len().min(out.len())) || degree / 2 <= out.len();
        let algorithm =
            forced.unwrap_or(if by_powers { Algorithm::BrentKung } else { Algorithm::KinoshitaLi });
        match algorithm {
            Algorithm::KinoshitaLi => kinoshita_li::compose(self, f, g, out)?,
            Algorithm::BrentKung => brent_kung::compose(self, f, g, out)?,
            _ => horner(self, f, g, out)?,
        }
        Ok(algorithm.into())
    }

    fn is_short_outer(&self, terms: usize) -> bool {
        terms <= SHORT || self.is_base_case(Operation::Mul, terms)
    }
}

fn horner<T: Transform>(
    engine: &Engine<T>,
    f: &[Elem<T>],
    g: &[Elem<T>],
    out: &mut [Elem<T>],
) -> Result<(), Error> {
    let mut inner = engine.temporary(out.len())?;
    out.fill(engine.ring().zero());
    for &term in f.iter().rev() {
        inner.copy_from_slice(out);
        engine.mul(g, &inner, Algorithm::Schoolbook.into(), out)?;
        out[0] = engine.ring().add(out[0], term);
    }
    Ok(())
}
