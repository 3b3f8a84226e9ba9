//! The denominators of Kinoshita and Li's method, from Q = 1 - y g(x) on.
//!
//! With Q = E(x^2, y) + x O(x^2, y), the next one is E^2 - x O^2. It is wanted to half as many
//! terms in x, and has twice the degree in y. A polynomial in both is laid out in rows, one for each
//! power of y, so far apart that the products of rows do not meet.

use transform::{Elem, Ring, Shape, Step, Transform};

use crate::blocks::copy_padded;
use crate::pool::Lease;
use crate::workbench::Workbench;
use crate::{Engine, Error};

/// The sizes of one halving.
#[derive(Clone, Copy)]
pub(super) struct Level {
    /// The terms in x that are wanted before it.
    pub width: usize,
    /// The rows of the denominator before and after it.
    pub denominator: [usize; 2],
    /// The rows of the numerator before and after it.
    pub numerator: [usize; 2],
    /// The transforms' length.
    pub len: usize,
}

impl Level {
    /// The terms in x that are wanted after it.
    pub fn half(self) -> usize {
        self.width.div_ceil(2)
    }

    /// From one row to the next, in the factors and the products.
    pub fn stride(self) -> usize {
        2 * self.half()
    }

    pub fn shape(self) -> Shape {
        Shape::new(self.len).with_summands(2)
    }
}

/// The halvings that take x^`n` down to x, modulo y^`m`. Both are 2 or more.
pub(super) fn levels<T: Transform>(
    engine: &Engine<T>,
    n: usize,
    m: usize,
) -> Result<Vec<Level>, Error> {
    let level = |k: u32| {
        let degrees = [1_usize << k, 2 << k];
        let mut level = Level {
            width: n.div_ceil(1 << k),
            denominator: degrees.map(|degree| m.min(degree + 1)),
            numerator: degrees.map(|degree| m.min(degree)),
            len: 0,
        };
        let rows = level.numerator[0] + level.denominator[0] - 1;
        level.len = engine.fast_len(rows * level.stride(), 1)?;
        Ok(level)
    };
    (0..n.next_power_of_two().ilog2()).map(level).collect()
}

/// A polynomial in x and y, with room for any level's.
pub(super) struct Rows<'e, E: bytemuck::Pod + Default> {
    pub terms: Lease<'e, E>,
    pub stride: usize,
}

impl<'e, E: bytemuck::Pod + Default> Rows<'e, E> {
    pub fn new<T>(engine: &'e Engine<T>, levels: &[Level]) -> Result<Self, Error>
    where
        T: Transform<Ring: Ring<Elem = E>>,
    {
        let room = levels.iter().map(|level| level.denominator[1] * level.stride()).max();
        Ok(Self { terms: engine.temporary(room.unwrap_or(0))?, stride: levels[0].stride() })
    }
}

/// The even and the odd terms in x of some rows, laid out as factors.
pub(super) struct Halves<'e, E: bytemuck::Pod + Default> {
    pub even: Lease<'e, E>,
    /// It starts one term early, so that it holds x O as well.
    pub odd: Lease<'e, E>,
    len: usize,
}

impl<'e, E: bytemuck::Pod + Default> Halves<'e, E> {
    pub fn new<T>(engine: &'e Engine<T>, levels: &[Level]) -> Result<Self, Error>
    where
        T: Transform<Ring: Ring<Elem = E>>,
    {
        let room = levels.iter().map(|level| level.denominator[0] * level.stride()).max();
        let room = room.unwrap_or(0);
        Ok(Self { even: engine.temporary(room)?, odd: engine.temporary(room + 1)?, len: 0 })
    }

    /// Takes the first `count` rows apart, and gives the two halves.
    pub fn split(&mut self, rows: &Rows<'_, E>, count: usize, level: Level) -> [&[E]; 2] {
        self.len = count * level.stride();
        self.odd[0] = E::default();
        let (even, odd) = (&mut self.even[..self.len], &mut self.odd[1..=self.len]);
        with_width(
            level.width,
            #[inline(always)]
            |width| {
                let stride = width.next_multiple_of(2);
                let halves = even.chunks_exact_mut(stride).zip(odd.chunks_exact_mut(stride));
                for (row, (even, odd)) in rows.terms.chunks(rows.stride).zip(halves) {
                    let (pairs, last) = row[..width].as_chunks();
                    for (&[a, b], (even, odd)) in pairs.iter().zip(even.iter_mut().zip(&mut *odd)) {
                        (*even, *odd) = (a, b);
                    }
                    copy_padded(last, &mut even[width / 2..]);
                    odd[width / 2..].fill(E::default());
                }
            },
        );
        [even, odd]
    }

    /// The opposite of [`split`](Self::split), for halves that both start at their first term.
    pub fn join(&self, rows: &mut Rows<'_, E>, count: usize, level: Level) {
        with_width(
            level.width,
            #[inline(always)]
            |width| {
                let stride = width.next_multiple_of(2);
                let halves = self.even.chunks_exact(stride).zip(self.odd.chunks_exact(stride));
                for (row, (even, odd)) in rows.terms.chunks_mut(2 * width).zip(halves).take(count) {
                    let (row, padding) = row.split_at_mut(width);
                    let (pairs, last) = row.as_chunks_mut();
                    for (pair, (&a, &b)) in pairs.iter_mut().zip(even.iter().zip(odd)) {
                        *pair = [a, b];
                    }
                    copy_padded(&even[width / 2..], last);
                    padding.fill(E::default());
                }
            },
        );
        rows.stride = 2 * level.width;
    }
}

/// Compiles `work` apart for the narrowest rows, whose loops would otherwise cost more than their terms.
#[inline(always)]
fn with_width(width: usize, mut work: impl FnMut(usize)) {
    match width {
        2 => work(2),
        3 => work(3),
        4 => work(4),
        8 => work(8),
        _ => work(width),
    }
}

/// 1 - y g.
pub(super) fn first_denominator<'e, T: Transform>(
    engine: &'e Engine<T>,
    g: &[Elem<T>],
    levels: &[Level],
) -> Result<Rows<'e, Elem<T>>, Error> {
    let (ring, mut q) = (engine.ring(), Rows::new(engine, levels)?);
    let (one, minus_g) = q.terms[..2 * q.stride].split_at_mut(q.stride);
    copy_padded(&[ring.one()], one);
    copy_padded(g, minus_g);
    engine.scale(minus_g, ring.neg(ring.one()));
    Ok(q)
}

/// Replaces `q` by the next denominator, and leaves the spectra of E, O and x O in their slots. That
/// of x O may go to `work`, and is then lost.
pub(super) fn halve<T: Transform>(
    engine: &Engine<T>,
    fft: &mut Workbench<'_, T>,
    level: Level,
    q: &mut Rows<'_, Elem<T>>,
    halves: &mut Halves<'_, Elem<T>>,
    [e, o, x_o, work]: [usize; 4],
) {
    let ring = engine.ring();
    let [even, odd] = halves.split(q, level.denominator[0], level);
    fft.forward(even, e);
    fft.forward(odd, o);
    q.stride = level.stride();
    let next = &mut q.terms[..level.denominator[1] * q.stride];
    let (next, top) = next.split_at_mut(level.len.min(next.len()));
    fft.steps.extend([Step::AddProduct(o, x_o), Step::Negate, Step::AddProduct(e, e)]);
    fft.convolve(&halves.odd[..halves.len], x_o, work, 0, next);
    // The top row may have wrapped around into the first, which is known to be 1.
    next[0] = ring.sub(next[0], ring.one());
    copy_padded(next, top);
    ring.scale(top, engine.wrap());
    copy_padded(&[ring.one()], &mut next[..q.stride]);
}
