//! The reciprocal square root.

use transform::{Elem, Transform};

use crate::blocks::{Blocks, head};
use crate::sqrt::reciprocal::{newton, schoolbook};
use crate::{Algorithm, Engine, Error, Method, Operation, Run, sqrt};

impl<T: Transform> Engine<T> {
    /// The first terms of f^(-1/2) with constant term 1 / `root`, in 2 M(n) by Newton's iteration.
    /// The square of `root` must be the constant term of f.
    ///
    /// # Errors
    /// As for [`sqrt`](Self::sqrt).
    pub fn rsqrt(
        &self,
        f: &[Elem<T>],
        root: Elem<T>,
        method: Method,
        out: &mut [Elem<T>],
    ) -> Result<Run, Error> {
        let f = head(f, out.len().max(1));
        let (exponent, constant) = (self.minus_half()?, self.invert_constant(&[root])?);
        if self.sparse_power(Operation::Rsqrt, f, exponent, constant, method, out)? {
            return Ok(Algorithm::Schoolbook.into());
        }
        let choice = self.choose(Operation::Rsqrt, out.len(), method, || false)?;
        match choice.algorithm {
            Algorithm::Harvey => return harvey(self, f, root, choice.blocks, out),
            Algorithm::Newton => newton(self, f, root, out)?,
            _ => schoolbook(self, f, root, out)?,
        }
        Ok(choice.algorithm.into())
    }
}

/// The reciprocal of a blockwise square root, whose pass is the one reported.
fn harvey<T: Transform>(
    engine: &Engine<T>,
    f: &[Elem<T>],
    root: Elem<T>,
    blocks: Blocks,
    h: &mut [Elem<T>],
) -> Result<Run, Error> {
    let mut g = engine.temporary(h.len().max(1))?;
    let transforms = sqrt::harvey::sqrt(engine, f, root, blocks, false, &mut g)?.0.transforms;
    engine.inv(&g, Method::AUTO, h)?;
    Ok(blocks.run(Algorithm::Harvey, transforms))
}
