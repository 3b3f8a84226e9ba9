//! Harvey's Algorithm 1, the square root: 4r - 3 transforms of length 2m, for n = rm.
//!
//! Line numbers are the paper's.

use transform::{Elem, Transform};

use super::bernstein;
use super::square::Square;
use crate::blocks::Blocks;
use crate::lemma::block_shape;
use crate::workbench::{Row, Workbench};
use crate::{Engine, Error, Method};

/// Returns the workbench and a row. With `for_remainder`, the row has the spectra of all blocks of g
/// but the last, a slot for that one, and r + 1 free slots.
pub(crate) fn sqrt<'e, T: Transform>(
    engine: &'e Engine<T>,
    f: &[Elem<T>],
    root: Elem<T>,
    blocks: Blocks,
    for_remainder: bool,
    g: &mut [Elem<T>],
) -> Result<(Workbench<'e, T>, Row), Error> {
    let (r, minus_half) = (blocks.count, engine.minus_half()?);
    let mut block = engine.temporary(blocks.get(g, 0).len())?;
    first_block(engine, f, root, blocks.get_mut(g, 0), &mut block)?;
    let (slots, products) = if for_remainder { (2 * r + 1, r * r) } else { (r, r) };
    let (mut fft, [h_hat, spare, g_hat]) =
        engine.workbench(block_shape(blocks, products), [1, 2, slots])?;
    let doubled = g_hat.at(if for_remainder { r } else { 0 });
    let square = Square { root: g_hat, slots: spare, doubled, last: r - 1 };

    // Line 1, with the factor of line 6 folded in.
    engine.scale(&mut block, minus_half);
    fft.forward(&block, h_hat.at(0));
    for k in 1..r {
        // Lines 3 and 4: transform g_(k-1); psi = block k of the square of the known blocks.
        square.sum_block(&mut fft.steps, k);
        // Lines 5 and 6: g_k = h (f_k - psi) / 2 mod X.
        let (previous, g_k) = blocks.newest_and_next(g, k);
        let newest = (previous, g_hat.at(k - 1));
        fft.solve_block(newest, blocks.get(f, k), h_hat.at(0), square.work(k), &mut block, g_k);
    }
    Ok((fft, g_hat))
}

/// The algorithm's inputs, g_0 and h = 1 / g_0: together, as the paper remarks, unless they are short.
fn first_block<T: Transform>(
    engine: &Engine<T>,
    f: &[Elem<T>],
    root: Elem<T>,
    g: &mut [Elem<T>],
    h: &mut [Elem<T>],
) -> Result<(), Error> {
    if bernstein::is_base_case(engine, g.len()) {
        engine.sqrt(f, root, Method::AUTO, g)?;
        engine.inv(if g.is_empty() { std::slice::from_ref(&root) } else { g }, Method::AUTO, h)?;
    } else {
        bernstein::sqrt(engine, f, root, g, h)?;
    }
    Ok(())
}
