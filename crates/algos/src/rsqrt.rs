//! The reciprocal square root.

use transform::{Elem, Ring, Shape, Step, Transform};

use crate::blocks::{Blocks, head};
use crate::workbench::Workbench;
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

fn schoolbook<T: Transform>(
    engine: &Engine<T>,
    f: &[Elem<T>],
    root: Elem<T>,
    h: &mut [Elem<T>],
) -> Result<(), Error> {
    let mut g = engine.temporary(h.len().max(1))?;
    engine.sqrt(f, root, Algorithm::Schoolbook.into(), &mut g)?;
    engine.inv(&g, Algorithm::Schoolbook.into(), h).map(drop)
}

pub(crate) fn newton<T: Transform>(
    engine: &Engine<T>,
    f: &[Elem<T>],
    root: Elem<T>,
    h: &mut [Elem<T>],
) -> Result<(), Error> {
    engine.double(Operation::Rsqrt, h, &|h| schoolbook(engine, f, root, h), &|low, high| {
        extend(engine, f, low, high).map(drop)
    })
}

/// The new terms of (3h - f h^3) / 2, in three transforms of length 4k: the top of f h^3 lands on
/// the known terms. Returns the workbench, with the slot of the spectrum of f and a free one.
pub(crate) fn extend<'e, T: Transform>(
    engine: &'e Engine<T>,
    f: &[Elem<T>],
    low: &[Elem<T>],
    high: &mut [Elem<T>],
) -> Result<(Workbench<'e, T>, [usize; 2]), Error> {
    let shape = Shape::new(engine.fast_len(4 * low.len(), 1)?).with_factors(4);
    let (mut fft, [slots]) = engine.workbench(shape, [3])?;
    let [f_hat, h_hat, work] = [0, 1, 2].map(|slot| slots.at(slot));
    fft.forward(head(f, low.len() + high.len()), f_hat);
    fft.steps.extend([Step::AddProduct(f_hat, h_hat), Step::Store(work), Step::Clear]);
    fft.steps.extend([Step::AddProduct(h_hat, h_hat), Step::Store(h_hat), Step::Clear]);
    fft.steps.push(Step::AddProduct(work, h_hat));
    fft.convolve(low, h_hat, h_hat, low.len(), high);
    engine.ring().scale(high, engine.minus_half()?);
    Ok((fft, [f_hat, h_hat]))
}
