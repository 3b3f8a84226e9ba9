//! The square root term by term, in O(n^2).

use transform::{Elem, Ring, Transform};

use crate::recurrence::{HEAD, TILE, for_each_in_head, padded, solve_tile};
use crate::{Engine, Error};

/// From here on, halving the products is worth a second convolution.
const SYMMETRIC_LEN: usize = 128;

/// 2 g_0 g_k = f_k - (g_1 g_(k-1) + ... + g_(k-1) g_1).
pub(super) fn sqrt<T: Transform>(
    engine: &Engine<T>,
    f: &[Elem<T>],
    root: Elem<T>,
    g: &mut [Elem<T>],
) -> Result<(), Error> {
    extend(engine, f, root, 0, g)
}

/// The same after the `known` terms, which are whole tiles.
pub(super) fn extend<T: Transform>(
    engine: &Engine<T>,
    f: &[Elem<T>],
    root: Elem<T>,
    known: usize,
    g: &mut [Elem<T>],
) -> Result<(), Error> {
    let ring = &engine.ring().clone();
    let scale = engine.invert_constant(&[ring.add(root, root)])?;
    if known == 0 {
        head(ring, f, root, scale, g);
    }
    let first = HEAD.max(known);
    if first >= g.len() {
        return Ok(());
    }
    let doubled = padded::<_, TILE>(g).map(|term| ring.add(term, term));
    // Unknown terms read as zero, so that the convolution need not pad.
    g[first..].fill(ring.zero());
    let first = ring.substitute(f, None, scale, first, g);
    for start in (first..g.len()).step_by(TILE) {
        engine.poll_before(start)?;
        let (end, mut sums) = (g.len().min(start + TILE), [[ring.zero(); TILE]]);
        let tile = &mut sums[0][..end - start];
        // A product with a factor below `half` occurs twice.
        let half = if start >= SYMMETRIC_LEN { start / 2 } else { 0 };
        if half > 0 {
            ring.add_convolution(&g[..half], &g[..end], start, tile);
            tile.iter_mut().for_each(|sum| *sum = ring.add(*sum, *sum));
        }
        ring.add_convolution(&g[half..start], &g[half..end], start - 2 * half, tile);
        solve_tile(
            ring,
            &[doubled],
            &sums,
            &mut g[start..end],
            #[inline(always)]
            |i, _, [sum]| {
                ring.mul(ring.sub(f.get(start + i).copied().unwrap_or_default(), sum), scale)
            },
        );
    }
    Ok(())
}

/// The first [`HEAD`] terms. By symmetry, each takes half as many products as its index.
fn head<R: Ring>(ring: &R, f: &[R::Elem], root: R::Elem, scale: R::Elem, g: &mut [R::Elem]) {
    let ([mut terms, mut doubled], f) = ([[root; HEAD]; 2], padded::<_, HEAD>(f));
    for_each_in_head!(k < g.len() => {
        if k > 0 {
            doubled[k - 1] = ring.add(terms[k - 1], terms[k - 1]);
            let pair = |j: usize| (if 2 * j == k { terms[j] } else { doubled[j] }, terms[k - j]);
            // The newest term last, so that the others are summed while it is being computed.
            let older = (2..k / 2 + 1).map(pair);
            let sum = if k == 1 { ring.zero() } else { ring.add_products(ring.zero(), older, pair(1)) };
            terms[k] = ring.mul(ring.sub(f[k], sum), scale);
        }
        g[k] = terms[k];
    });
}
