//! Products of integers, and differences from them that are known to be small.
//!
//! A transform of length N gives a product modulo B^N - 1. With its low k digits as well, that is
//! the product modulo (B^N - 1) B^k. So N need not quite hold the result.

use transform::integer::Carries;
use transform::{Shape, Step};

use super::calculator::{Calculator, Number};
use super::digits::{add, add_multiple, subtract, trimmed};
use crate::Error;
use crate::blocks::{copy_padded, head};

/// A factor of at most so many digits is multiplied by one digit at a time.
const SHORT: usize = 20;

/// a b, in three transforms, or two if they are the same slice.
pub fn product<'c, T: Carries>(
    engine: &'c Calculator<T>,
    a: &[i64],
    b: &[i64],
) -> Result<Number<'c>, Error> {
    let (a, b) = (trimmed(a), trimmed(b));
    let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    let len = a.len() + b.len() + 1;
    if short.len() <= SHORT {
        let mut digits = engine.zeros(len)?;
        for (i, &digit) in short.iter().enumerate() {
            engine.poll_before(long.len())?;
            add_multiple(&mut digits[i..], long, digit);
        }
        return Ok(digits);
    }
    // Pieces eight times the short factor waste little.
    let piece_len = engine.fast_len(short.len().saturating_mul(8).max(512), 1).unwrap_or(len);
    if piece_len <= len / 2 {
        return piecewise_product(engine, short, long, piece_len);
    }
    unwrapped(engine, None, a, b, len)
}

/// c - a b, which must fit `len` digits. If that is half the product's length, so is the cost.
pub(super) fn less_product<'c, T: Carries>(
    engine: &'c Calculator<T>,
    c: &[i64],
    a: &[i64],
    b: &[i64],
    len: usize,
) -> Result<Number<'c>, Error> {
    let (a, b) = (trimmed(a), trimmed(b));
    let shorter = a.len().min(b.len());
    let difference = if shorter.min(len) <= SHORT || shorter < len / 8 {
        low_digits(engine, Some(c), a, b, len)?
    } else {
        unwrapped(engine, Some(c), a, b, len)?
    };
    // The caller goes on until this is in range, so it must not be that of abandoned work.
    engine.poll()?;
    Ok(difference)
}

/// The first `len` digits of c - a b, or of a b.
fn low_digits<'c, T: Carries>(
    engine: &'c Calculator<T>,
    c: Option<&[i64]>,
    a: &[i64],
    b: &[i64],
    len: usize,
) -> Result<Number<'c>, Error> {
    let product = product(engine, head(a, len), head(b, len))?;
    let mut digits = engine.padded(c.unwrap_or(&product), len)?;
    if c.is_some() {
        subtract(&mut digits, &product);
    }
    Ok(digits)
}

/// c - a b, or a b, which must fit `len` digits.
fn unwrapped<'c, T: Carries>(
    engine: &'c Calculator<T>,
    c: Option<&[i64]>,
    a: &[i64],
    b: &[i64],
    len: usize,
) -> Result<Number<'c>, Error> {
    let n = wrapped_len(engine, len)?;
    // Room for the wrapped value's own carries too.
    let excess = len.saturating_sub(n).max(2) + 1;
    let mut digits = engine.unspecified(n + excess)?;
    wrapped_product(engine, a, b, c.is_some(), n, &mut digits)?;
    c.unwrap_or_default().chunks(n).for_each(|piece| add(&mut digits, piece));
    // The result is this and t (B^n - 1), so its low digits are these less t.
    let mut t = engine.padded(&digits, excess)?;
    subtract(&mut t, &low_digits(engine, c, a, b, excess)?);
    subtract(&mut digits, &t);
    add(&mut digits[n..], &t);
    Ok(digits)
}

/// The cheapest transform for `len` digits, counting the product that gives those it lacks.
fn wrapped_len<T: Carries>(engine: &Calculator<T>, len: usize) -> Result<usize, Error> {
    let (below, above) = (engine.fast_len(len - len / 6, 1)?, engine.fast_len(len, 1)?);
    Ok(if below + 5 * len.saturating_sub(below) / 2 < above { below } else { above })
}

/// Writes a number that is a b, or minus that, modulo B^n - 1.
fn wrapped_product<T: Carries>(
    engine: &Calculator<T>,
    a: &[i64],
    b: &[i64],
    negate: bool,
    n: usize,
    out: &mut [i64],
) -> Result<(), Error> {
    let square = std::ptr::eq(a, b);
    let shape = Shape::new(n).with_summands(a.len().min(b.len()).min(n));
    let (mut fft, [slots]) = engine.workbench(shape, [2 - usize::from(square)])?;
    let (work, other) = (slots.at(0), slots.at(slots.len - 1));
    if !square {
        fft.forward(folded(a, n, out), other);
    }
    fft.steps.push(Step::AddProduct(work, other));
    fft.steps.extend(negate.then_some(Step::Negate));
    let mut room = engine.unspecified(if b.len() > n { n + 1 } else { 0 })?;
    fft.convolve(folded(b, n, &mut room), work, work, 0, out);
    Ok(())
}

/// At most n digits that are `a` modulo B^n - 1. If it has more, they go to `room`, which has n + 1.
fn folded<'a>(a: &'a [i64], n: usize, room: &'a mut [i64]) -> &'a [i64] {
    if a.len() <= n {
        return a;
    }
    let room = &mut room[..=n];
    copy_padded(&a[..n], room);
    a[n..].chunks(n).for_each(|piece| add(room, piece));
    // After one pass the carry is at most 1, and it then meets digits that absorb it.
    while room[n] != 0 {
        let carry = std::mem::take(&mut room[n]);
        add(room, &[carry]);
    }
    &room[..n]
}

/// The short factor is transformed once, and the long one piece by piece.
fn piecewise_product<'c, T: Carries>(
    engine: &'c Calculator<T>,
    short: &[i64],
    long: &[i64],
    n: usize,
) -> Result<Number<'c>, Error> {
    let mut digits = engine.zeros(short.len() + long.len() + 2)?;
    let mut overlap = engine.unspecified(short.len() + 2)?;
    let shape = Shape::new(n).with_summands(short.len());
    let (mut fft, [kernel, work]) = engine.workbench(shape, [1, 1])?;
    fft.forward(short, kernel.at(0));
    let step = n - short.len();
    for (piece, first) in long.chunks(step).zip((0..).step_by(step)) {
        let out = &mut digits[first..][..piece.len() + overlap.len()];
        overlap.copy_from_slice(&out[..short.len() + 2]);
        fft.multiply(piece, kernel.at(0), work.at(0), 0, out);
        add(out, &overlap);
    }
    Ok(digits)
}
