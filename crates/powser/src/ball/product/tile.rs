//! A rectangle of the products f\[i\] g\[j\], and what it costs to add them up.

use std::ops::Range;

use crate::ball::integers::Size;
use crate::ball::number::Span;

/// The pairs with i in `rows`, j in `columns` and i + j in `outputs`. Every row, column and output
/// has such a pair.
#[derive(Clone, Debug)]
pub struct Tile {
    pub rows: Range<usize>,
    pub columns: Range<usize>,
    pub outputs: Range<usize>,
}

impl Tile {
    /// `None` if there is no such pair.
    pub fn new(rows: Range<usize>, columns: Range<usize>, window: Range<usize>) -> Option<Self> {
        if rows.is_empty() || columns.is_empty() {
            return None;
        }
        let first = window.start.max(rows.start + columns.start);
        let end = window.end.min(rows.end + columns.end - 1);
        let clip = |own: &Range<usize>, other: &Range<usize>| {
            own.start.max((first + 1).saturating_sub(other.end))..own.end.min(end - other.start)
        };
        (first < end).then(|| Self {
            rows: clip(&rows, &columns),
            columns: clip(&columns, &rows),
            outputs: first..end,
        })
    }

    pub fn lens(&self) -> [usize; 2] {
        [self.rows.len(), self.columns.len()]
    }

    /// The outputs, counted from the sum of the first row and column.
    pub fn window(&self) -> Range<usize> {
        let corner = self.rows.start + self.columns.start;
        self.outputs.start - corner..self.outputs.end - corner
    }

    /// Its part of each factor, and the window in the product of those parts.
    pub fn cut<'a>(&self, [f, g]: [Span<'a>; 2]) -> ([Span<'a>; 2], Range<usize>) {
        ([f.slice(self.rows.clone()), g.slice(self.columns.clone())], self.window())
    }

    /// At least the number of pairs.
    pub fn pairs(&self) -> usize {
        let [rows, columns] = self.lens();
        rows.min(columns).saturating_mul(rows.max(columns).min(self.outputs.len()))
    }

    /// Its halves if it is oblong, and otherwise its quarters.
    pub fn parts(&self) -> impl Iterator<Item = Self> {
        let halves = |own: &Range<usize>, other: &Range<usize>| {
            let kept = if 2 * own.len() <= other.len() { own.len() } else { own.len() / 2 };
            [own.start..own.start + kept, own.start + kept..own.end]
        };
        let (rows, columns) =
            (halves(&self.rows, &self.columns), halves(&self.columns, &self.rows));
        (0..4).filter_map(move |part| {
            Self::new(rows[part / 2].clone(), columns[part % 2].clone(), self.outputs.clone())
        })
    }
}

/// Rough nanoseconds for so many products, one by one, of terms of these numbers of bits.
pub fn direct_cost(pairs: usize, [f_bits, g_bits]: [usize; 2]) -> f64 {
    pairs as f64 * (22.0 + (f_bits as f64 / 64.0 + 1.0) * (g_bits as f64 / 64.0 + 1.0) * 0.8)
}

/// The same for one exact product of series of integers, with the conversions to and from balls.
pub fn flat_cost(lens: [usize; 2], window: Range<usize>, [f_bits, g_bits]: [usize; 2]) -> f64 {
    let bits = f_bits + g_bits + lens[0].min(lens[1]).ilog2() as usize;
    let conversions = (lens[0] + lens[1] + window.len()) as f64 * (30.0 + bits as f64 / 64.0);
    2000.0 + conversions + Size::new(lens, window, bits).cost()
}
