//! An upper bound on a product of positive series in linear time, if one of them lies close under a
//! few steps. The product with a step is a difference of the other factor's running sums.

use std::ops::Range;

use transform::Level;

/// The most by which a step may stand above a term under it.
const STEP_RATIO: f64 = 4.0;
/// The steps beyond which an exact product is the quicker.
const MAX_STEPS: usize = 64;
/// The terms that are done at once, in the first-level cache.
const TILE: usize = 512;

/// A run of like terms, and the largest of them.
type Step = (Range<usize>, f64);

/// `None` if there are too many.
fn steps(terms: &[f64]) -> Option<Vec<Step>> {
    let (mut steps, mut first) = (Vec::new(), 0);
    while first < terms.len() && steps.len() < MAX_STEPS {
        let (mut low, mut high, mut end) = (terms[first], terms[first], first + 1);
        for &term in &terms[end..] {
            if term > STEP_RATIO * low || high > STEP_RATIO * term {
                break;
            }
            low = if term < low { term } else { low };
            high = if term > high { term } else { high };
            end += 1;
        }
        steps.push((first..end, high));
        first = end;
    }
    (first == terms.len()).then_some(steps)
}

/// Replaces the terms by running sums, rounded up so that no difference of two is too small. Zeros
/// add exactly nothing. Says whether every other term stood above that rounding.
fn accumulate(terms: &mut [f64]) -> bool {
    let (mut total, mut is_sharp) = (0.0, true);
    for term in terms {
        if *term > 0.0 {
            is_sharp &= *term > 4.0 * f64::EPSILON * total;
            total = (total + *term) * (1.0 + 2.0 * f64::EPSILON);
        }
        *term = total;
    }
    is_sharp
}

/// Writes at least the terms of a b from `start` on over the zeros in `products`, and says whether
/// that worked. No product of two terms underflows. The factors are lost.
pub fn bound_product([a, b]: [&mut [f64]; 2], start: usize, products: &mut [f64]) -> bool {
    let (mut steps, running) = match steps(a) {
        Some(steps) => (steps, b),
        None => match steps(b) {
            Some(steps) => (steps, a),
            None => return false,
        },
    };
    if !accumulate(running) {
        return false;
    }
    // This height, each difference and product, and each partial sum, are rounded once.
    steps.iter_mut().for_each(|(_, height)| *height *= 1.0 + (MAX_STEPS + 3) as f64 * f64::EPSILON);
    Level::best().vectorize(
        #[inline(always)]
        || {
            let mut rooms = [[0.0; TILE]; 2];
            for (tile, first) in products.chunks_mut(TILE).zip((start..).step_by(TILE)) {
                let (len, [to_end, to_start]) = (tile.len(), &mut rooms);
                let reaches = |(range, _): &&Step| {
                    range.start < first + len && range.end + running.len() > first
                };
                for (range, height) in steps.iter().filter(reaches) {
                    let ends = delayed(running, first, range.start, &mut to_end[..len]);
                    let starts = delayed(running, first, range.end, &mut to_start[..len]);
                    for ((product, end), start) in tile.iter_mut().zip(ends).zip(starts) {
                        *product += height * (end - start);
                    }
                }
            }
        },
    );
    true
}

/// The running sums from index `first` - `delay` on, as many as `room` has. They are 0 before the
/// series starts, and constant after it ends.
#[inline(always)]
fn delayed<'a>(running: &'a [f64], first: usize, delay: usize, room: &'a mut [f64]) -> &'a [f64] {
    let known = &running[first.saturating_sub(delay).min(running.len())..];
    let before = delay.saturating_sub(first).min(room.len());
    if before == 0 && known.len() >= room.len() {
        return &known[..room.len()];
    }
    let copied = known.len().min(room.len() - before);
    room[..before].fill(0.0);
    room[before..before + copied].copy_from_slice(&known[..copied]);
    room[before + copied..].fill(running[running.len() - 1]);
    room
}
