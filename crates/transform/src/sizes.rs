//! Choosing transform lengths and blocks.

use crate::Transform;

/// The least of Bernstein's ultrasmooth integers, 2^k m with m odd and k >= m^2 - 1, that is at
/// least `n`. `None` if it does not fit a `usize`.
///
/// ```
/// use powser_transform::sizes::next_ultrasmooth;
/// assert_eq!(next_ultrasmooth(300), Some(512));
/// assert_eq!(next_ultrasmooth(600), Some(768));
/// ```
pub fn next_ultrasmooth(n: usize) -> Option<usize> {
    let odd_parts = (1..).step_by(2).take_while(|odd| odd * odd - 1 < usize::BITS as usize);
    odd_parts
        .filter_map(|odd: usize| {
            let power = n.div_ceil(odd).checked_next_power_of_two()?;
            power.max(1 << (odd * odd - 1)).checked_mul(odd)
        })
        .min()
}

/// The least block size m >= `size` for which `parts * m` is one of the back end's fast lengths.
pub fn next_block_size<T: Transform + ?Sized>(fft: &T, size: usize, parts: usize) -> Option<usize> {
    let mut len = fft.next_fast_len(size.max(1).checked_mul(parts).filter(|&len| len > 0)?)?;
    // A back end that has such lengths has one within a few doublings.
    let limit = len.saturating_mul(8);
    while len % parts != 0 {
        len = fft.next_fast_len(len.checked_add(1)?).filter(|&len| len <= limit)?;
    }
    Some(len / parts)
}

/// A division of a series into blocks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Blocking {
    /// The number of blocks.
    pub count: usize,
    /// The coefficients in each.
    pub size: usize,
}

/// About `count` blocks that together hold `n` coefficients, for transforms of `parts` blocks.
///
/// The number of blocks, from 2/3 to 3/2 of `count` where the lengths allow, absorbs the gaps
/// between the back end's fast lengths, so that little is padded.
pub fn choose_blocks<T: Transform + ?Sized>(
    fft: &T,
    n: usize,
    count: usize,
    parts: usize,
) -> Option<Blocking> {
    let (n, count) = (n.max(1), count.max(1));
    let blocking = |size: usize| Blocking { count: n.div_ceil(size), size };
    // Padding costs in proportion; so, more weakly, does straying from the count asked for.
    let cost = |blocks: Blocking| {
        let ratio = blocks.count as f64 / count as f64;
        // An odd factor makes each point dearer, above all in the pointwise work of an NTT.
        let weight = if blocks.size.is_power_of_two() { 1.0 } else { 1.08 };
        weight
            * blocks.count as f64
            * blocks.size as f64
            * (1.0 + 0.15 * (ratio.max(1.0 / ratio) - 1.0))
    };
    let ideal = n.div_ceil(count);
    let mut best = blocking(next_block_size(fft, ideal - ideal / 3, parts)?);
    let mut size = best.size;
    // At most one candidate for each number of blocks, however dense the lengths are.
    while size < n {
        let fewer = n.div_ceil(blocking(size).count - 1);
        match next_block_size(fft, fewer, parts) {
            Some(next) if next <= ideal.saturating_add(ideal / 2) => size = next,
            _ => break,
        }
        if cost(blocking(size)) < cost(best) {
            best = blocking(size);
        }
    }
    Some(best)
}
