//! What a stream lets in.

use std::borrow::Cow;

use bytemuck::{cast_slice, cast_slice_mut};
use transform::{AnyTransform, Level, Modular, Ring};

use crate::{Backend, Coefficient, Error, zeros};

/// What an input times a kernel's 1-norm may reach. The transforms need the rest of the range.
const LARGEST: f64 = 1e280;

#[derive(Clone, Copy)]
pub(super) enum Gate {
    /// Floats pass up to this size.
    Floats { limit: f64 },
    /// Any integer passes, and is reduced.
    Residues(Modular),
}

impl Gate {
    /// The gate for floats under these kernels, unless one of their own terms is out of range.
    pub fn floats<C: Coefficient>(kernels: &[impl AsRef<[C]>]) -> Result<Self, Error> {
        let mut largest: f64 = 1.0;
        for kernel in kernels {
            let mut norm = 0.0;
            for (index, &term) in kernel.as_ref().iter().enumerate() {
                norm += size(term);
                if norm.is_nan() || norm > LARGEST {
                    return Err(refusal(term, 0, index));
                }
            }
            largest = largest.max(norm);
        }
        Ok(Self::Floats { limit: LARGEST / largest })
    }

    /// An input as the ring holds it. An error names the `step`.
    #[inline]
    pub fn admit<C: Coefficient>(&self, x: C, step: impl FnOnce() -> usize) -> Result<C, Error> {
        match self {
            Self::Floats { limit } if size(x) <= *limit => Ok(x),
            Self::Floats { .. } => Err(refusal(x, 1, step())),
            Self::Residues(ring) => {
                let mut residue = [x];
                reduce(ring, &mut residue);
                Ok(residue[0])
            }
        }
    }

    /// Whether all these inputs pass. An error names the step of the first that does not.
    pub fn check<C: Coefficient>(
        &self,
        xs: &[C],
        step_of: impl FnOnce(usize) -> usize,
    ) -> Result<(), Error> {
        let Self::Floats { limit } = *self else { return Ok(()) };
        let passes = |x: &C| size(*x) <= limit;
        // With no early exit, the loop is vectorised.
        let passing = Level::best().vectorize(
            #[inline(always)]
            || xs.iter().filter(|x| passes(x)).count(),
        );
        if passing == xs.len() {
            return Ok(());
        }
        let place = xs.iter().take_while(|x| passes(x)).count();
        Err(refusal(xs[place], 1, step_of(place)))
    }

    /// Inputs as the ring holds them, if all pass.
    pub fn admit_all<'a, C: Coefficient>(
        &self,
        xs: &'a [C],
        step_of: impl FnOnce(usize) -> usize,
    ) -> Result<Cow<'a, [C]>, Error> {
        let Self::Residues(ring) = self else { return self.check(xs, step_of).map(|()| xs.into()) };
        let mut residues = zeros(xs.len())?;
        residues.copy_from_slice(xs);
        reduce(ring, &mut residues);
        Ok(residues.into())
    }
}

pub(super) fn default_transform<C: Coefficient>(ring: &C::Ring) -> AnyTransform<C::Ring> {
    C::backend(ring, Backend::Auto).expect("every ring has a default back end")
}

#[inline]
fn reduce<C: Coefficient>(ring: &Modular, xs: &mut [C]) {
    cast_slice_mut::<C, u64>(xs).iter_mut().for_each(|x| *x = ring.integer(*x));
}

/// The magnitudes of a float's parts, added up.
#[inline(always)]
fn size<C: Coefficient>(x: C) -> f64 {
    cast_slice::<C, f64>(&[x]).iter().map(|part| part.abs()).sum()
}

/// Why a float is out of range.
#[cold]
fn refusal<C: Coefficient>(x: C, operand: usize, index: usize) -> Error {
    if cast_slice::<C, f64>(&[x]).iter().all(|part| part.is_finite()) {
        Error::TooLargeToStream { operand, index }
    } else {
        Error::NotFinite { operand, index }
    }
}
