//! How large the terms of a series are, and how large they are likely to become.

use num_bigint::BigInt;

use super::terms::reserve;
use crate::Error;
use crate::integer::arithmetic::limbs;

/// The bits of the largest term.
pub(crate) fn height(f: &[BigInt]) -> usize {
    f.iter().map(BigInt::bits).max().unwrap_or(0) as usize
}

pub(crate) fn total_limbs(f: &[BigInt]) -> usize {
    f.iter().map(limbs).sum()
}

/// The terms that are not zero, with their indices.
pub(crate) fn support(f: &[BigInt]) -> impl Iterator<Item = (usize, &BigInt)> + Clone {
    f.iter().enumerate().filter(|(_, term)| term.bits() > 0)
}

/// [`support`] as a list.
pub(super) fn listed_support(f: &[BigInt]) -> Result<Vec<(usize, &BigInt)>, Error> {
    let mut list = Vec::new();
    reserve(&mut list, support(f).count())?;
    list.extend(support(f));
    Ok(list)
}

/// The bits that a sum of so many terms can have more than the largest.
pub(super) fn sum_bits(count: usize) -> usize {
    count.next_power_of_two().ilog2() as usize
}

/// The most bits that f_i and g_j have together, for i + j <= `last`.
pub(super) fn pair_bits(f: &[BigInt], g: &[BigInt], last: usize) -> usize {
    let (mut most, mut g_height, mut seen) = (0, 0, 0);
    for (i, term) in f.iter().enumerate().take(last + 1).rev() {
        let reach = g.len().min(last - i + 1);
        (g_height, seen) = (g_height.max(height(&g[seen..reach])), reach);
        most = most.max(term.bits() as usize + g_height);
    }
    most
}

/// A guess at `bits(len)`, which never falls, from its values up to `known`.
///
/// The gain in each doubling is taken to be a fixed multiple of the last. That fits terms that grow
/// like a power of k, like exp(sqrt k), or like c^k.
pub(super) fn forecast(bits: impl Fn(usize) -> usize, known: usize, len: usize) -> f64 {
    let [quarter, half, whole] = [4, 2, 1].map(|parts| bits(known.div_ceil(parts)) as f64);
    let (earlier, mut gain) = (half - quarter, whole - half);
    // A sudden jump is no trend.
    let ratio = if gain > 3.0 * earlier + 8.0 { 0.0 } else { (gain / earlier.max(1.0)).min(2.0) };
    let (mut guess, mut doublings) = (whole, (len as f64 / known.max(1) as f64).log2());
    while doublings > 0.0 {
        gain *= ratio;
        guess += gain * doublings.min(1.0);
        doublings -= 1.0;
    }
    guess
}

/// At least log2 |a|, and close to it.
pub(crate) fn log_size(a: &BigInt) -> f64 {
    let dropped = a.bits().saturating_sub(50);
    let mut limbs = a.iter_u64_digits().skip((dropped / 64) as usize).map(u128::from);
    let top = (limbs.next().unwrap_or(0) | limbs.next().unwrap_or(0) << 64) >> (dropped % 64);
    (top as u64 as f64 + f64::from(dropped > 0)).log2() + dropped as f64
}

/// log2 of the sum of 2^x.
pub(super) fn log_sum(logs: impl Iterator<Item = f64> + Clone) -> f64 {
    let largest = logs.clone().fold(f64::MIN, f64::max);
    largest + logs.map(|log| (log - largest).exp2()).sum::<f64>().log2()
}

/// log2 of the sum of the terms' sizes.
pub(super) fn log_norm(f: &[BigInt]) -> f64 {
    log_sum(support(f).map(|(_, term)| log_size(term)))
}
