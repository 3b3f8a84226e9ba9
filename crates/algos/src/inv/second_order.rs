//! The blockwise second-order reciprocal, after Bernstein: 9s - 3 transforms of length 2m, for
//! n = 2sm. It is Harvey's Algorithm 2 without the third-order term.

use transform::{Elem, Transform};

use super::harvey::Pass;
use crate::blocks::Blocks;
use crate::{Algorithm, Engine, Error, Run};

pub(super) fn inv<T: Transform>(
    engine: &Engine<T>,
    f: &[Elem<T>],
    blocks: Blocks,
    g: &mut [Elem<T>],
) -> Result<Run, Error> {
    let mut pass = Pass::start(engine, f, blocks, g)?;
    pass.correction(0..blocks.parameter, |_, _| {});
    Ok(pass.finish(Algorithm::SecondOrder, g))
}
