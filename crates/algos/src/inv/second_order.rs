//! The blockwise second-order reciprocal, after Bernstein: 9s - 3 transforms of length 2m, for
//! n = 2sm. It is Harvey's Algorithm 2 without the third-order term.

use transform::{Elem, Transform};

use super::harvey;
use crate::blocks::Blocks;
use crate::{Algorithm, Engine, Error, Run};

pub(super) fn inv<T: Transform>(
    engine: &Engine<T>,
    f: &[Elem<T>],
    blocks: Blocks,
    g: &mut [Elem<T>],
) -> Result<Run, Error> {
    // That term starts at block 2s, and these blocks end there.
    Ok(Run { algorithm: Algorithm::SecondOrder, ..harvey::inv(engine, f, blocks, g)? })
}
