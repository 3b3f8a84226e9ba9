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
    let mut doubled = [ring.zero(); TILE];
    for k in 0..TILE.min(g.len()) {
        if k >= known {
            g[k] = match k {
                0 => root,
                1 => solve(k, ring.zero()),
                2 => solve(k, ring.mul(g[1], g[1])),
                // The newest term last, so that the others are summed while it is being computed.
                _ => {
                    let older = (2..k - 1).map(|i| ring.mul(g[i], g[k - i]));
                    let sum = older.fold(ring.zero(), |sum, product| ring.add(sum, product));
                    solve(k, ring.add(sum, ring.mul(doubled[1], g[k - 1])))
                }
            };
        }
        doubled[k] = ring.add(g[k], g[k]);
    }
    // Unknown terms read as zero, so that the convolution need not pad.
    g.get_mut(TILE.max(known)..).unwrap_or_default().fill(ring.zero());
    for start in (TILE.max(known)..g.len()).step_by(TILE) {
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
