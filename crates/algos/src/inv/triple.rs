//! The reciprocal by triple products: 5s - 1 transforms of length 3m, for n = 2sm, or 5/4 M(n).
//!
//! Let W_j be the spectrum of f_(j-2) + f_(j-1) X + f_j X^2. Block k of f a b is the top third of
//! the inverse of the sum of W_j F(a_i) F(b_l) over i + j + l = k: what wraps lands below it.

use transform::{Elem, Shape, Step, Transform};

use crate::blocks::{Blocks, copy_padded};
use crate::lemma::{add_diagonal, square_diagonal};
use crate::{Algorithm, Engine, Error, Method, Run};

pub(super) fn inv<T: Transform>(
    engine: &Engine<T>,
    f: &[Elem<T>],
    blocks: Blocks,
    g: &mut [Elem<T>],
) -> Result<Run, Error> {
    let Blocks { size: m, count, parameter: s, .. } = blocks;
    engine.inv(f, Method::AUTO, blocks.get_mut(g, 0))?;
    let shape = Shape::new(3 * m).with_factors(3).with_summands(s * s);
    let (mut fft, [w_hat, g_hat]) = engine.workbench(shape, [count, count])?;

    let mut start = engine.temporary(4 * m)?.filled(&[]);
    copy_padded(f, &mut start[2 * m..]);
    fft.forward_windows(&start, m, 3 * m, w_hat.take(2));
    fft.forward_windows(f, m, 3 * m, w_hat.skip(2));

    // g_k is minus block k of g_0 f (g_0 + ... + g_(k-1) X^(k-1)).
    for k in 1..s {
        let (known, rest) = g.split_at_mut(g.len().min(k * m));
        let work = g_hat.at(k);
        add_diagonal(&mut fft.steps, w_hat, g_hat.take(k), k);
        fft.steps.extend([Step::Store(work), Step::Clear]);
        fft.steps.extend([Step::AddProduct(work, g_hat.at(0)), Step::Negate]);
        let newest = blocks.get(known, k - 1);
        fft.convolve(newest, g_hat.at(k - 1), work, 2 * m, blocks.get_mut(rest, 0));
    }
    fft.forward(blocks.get(g, s - 1), g_hat.at(s - 1));

    // The others are minus the blocks of f g^2. From the top down, the diagonals of g^2 replace g,
    // and then their products with W replace W.
    let square = g_hat.take(2 * s - 1);
    for k in (0..square.len).rev() {
        square_diagonal(&mut fft.steps, g_hat.take(s), k);
        fft.steps.extend([Step::Store(square.at(k)), Step::Clear]);
    }
    for k in (s..count).rev() {
        add_diagonal(&mut fft.steps, w_hat, square, k);
        fft.steps.extend([Step::Negate, Step::Store(w_hat.at(k)), Step::Clear]);
    }
    fft.combine();
    fft.inverse_blocks(w_hat.skip(s), m, blocks.span_mut(g, s..count));
    Ok(blocks.run(Algorithm::Triple, fft.transforms))
}
