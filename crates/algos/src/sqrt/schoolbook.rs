//! The square root term by term, in O(n^2).

use transform::{Elem, Ring, Transform};

use crate::recurrence::{TILE, solve_tile};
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
    let ring = engine.ring();
    let scale = engine.invert_constant(&[ring.add(root, root)])?;
    let solve =
        |k: usize, sum| ring.mul(ring.sub(f.get(k).copied().unwrap_or_default(), sum), scale);
    // By symmetry, a term takes half as many products as its index.
    let is_short = g.len() / 2 <= engine.tuning().scalar_terms();
    for k in known..if is_short { g.len() } else { g.len().min(TILE) } {
        engine.poll_before(k)?;
        g[k] = match k {
            0 => root,
            1 => solve(k, ring.zero()),
            2 => solve(k, ring.mul(g[1], g[1])),
            _ => solve(k, inner_products(ring, &g[1..k])),
        };
    }
    if is_short {
        return Ok(());
    }
    let doubled: [_; TILE] =
        std::array::from_fn(|k| g.get(k).map_or(ring.zero(), |&term| ring.add(term, term)));
    // Unknown terms read as zero, so that the convolution need not pad.
    g.get_mut(TILE.max(known)..).unwrap_or_default().fill(ring.zero());
    for start in (TILE.max(known)..g.len()).step_by(TILE) {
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
        solve_tile(ring, &[doubled], &sums, &mut g[start..end], |i, _, [sum]| {
            solve(start + i, sum)
        });
    }
    Ok(())
}

/// The sum of each term times its mirror image, for two terms or more.
#[inline(always)]
fn inner_products<R: Ring>(ring: &R, terms: &[R::Elem]) -> R::Elem {
    let (len, count) = (terms.len(), terms.len() / 2 - 1);
    let (low, high) = (&terms[1..][..count], &terms[len - 1 - count..][..count]);
    let older = ring.add_products(ring.zero(), (0..count).map(|i| (low[i], high[count - 1 - i])));
    let middle = if len % 2 == 1 { terms[len / 2] } else { ring.zero() };
    // The newest term last, so that the others are summed while it is being computed.
    let rest = [(middle, middle), (ring.add(terms[0], terms[0]), terms[len - 1])];
    ring.add_products(ring.add(older, older), rest.into_iter())
}
