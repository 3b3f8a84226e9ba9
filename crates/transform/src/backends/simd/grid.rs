//! Ranges of columns in a matrix, which loops walk along and threads divide among them.
//!
//! Slices cannot express that, so all of the back end's `unsafe` is here.
#![allow(unsafe_code)]

use std::marker::PhantomData;
use std::ops::Range;
use std::ptr::{slice_from_raw_parts, slice_from_raw_parts_mut};

use bytemuck::cast_slice;
use num_complex::Complex64;

use crate::isa::Doubles;

/// The same columns of every row of a matrix, borrowed exclusively.
///
/// Invariant: for each row below `rows`, the `width` entries from `start + row * stride` belong to
/// this grid alone, and `width <= stride`.
pub(super) struct Grid<'a, T = Complex64> {
    start: *mut T,
    rows: usize,
    stride: usize,
    width: usize,
    borrow: PhantomData<&'a mut [T]>,
}

// SAFETY: a grid is a set of exclusive borrows of entries.
unsafe impl<T: Send> Send for Grid<'_, T> {}

impl<'a, T> Grid<'a, T> {
    /// The first `width` columns of `rows` rows that start `stride` apart.
    #[inline(always)]
    pub fn new(points: &'a mut [T], rows: usize, stride: usize, width: usize) -> Self {
        let fits = rows.checked_mul(stride).is_some_and(|len| len <= points.len());
        assert!(fits && width <= stride, "a spectrum is shorter than its plan");
        Self { start: points.as_mut_ptr(), rows, stride, width, borrow: PhantomData }
    }

    /// Row `row`, cut into the `rows` rows of a new grid.
    #[inline(always)]
    pub fn fold(&mut self, row: usize, rows: usize, width: usize) -> Grid<'_, T> {
        Grid::new(self.row_mut(row), rows, width, width)
    }

    #[inline(always)]
    pub fn width(&self) -> usize {
        self.width
    }

    #[inline(always)]
    fn row_start(&self, row: usize) -> *mut T {
        if row >= self.rows {
            no_such_slot(row);
        }
        self.start.wrapping_add(row.wrapping_mul(self.stride))
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> &[T] {
        // SAFETY: the entries are this grid's, and it cannot write them while it is borrowed.
        unsafe { &*slice_from_raw_parts(self.row_start(row), self.width) }
    }

    #[inline(always)]
    pub fn row_mut(&mut self, row: usize) -> &mut [T] {
        // SAFETY: the entries are this grid's, and it is borrowed exclusively.
        unsafe { &mut *slice_from_raw_parts_mut(self.row_start(row), self.width) }
    }

    /// The same grid, for a shorter time.
    #[inline(always)]
    pub fn reborrow(&mut self) -> Grid<'_, T> {
        Grid { borrow: PhantomData, ..*self }
    }

    /// Splits off the first `width` columns, if there are as many.
    #[inline(always)]
    pub fn take_columns(&mut self, width: usize) -> Option<Self> {
        self.width = self.width.checked_sub(width)?;
        let taken = Self { width, ..*self };
        self.start = self.start.wrapping_add(width);
        Some(taken)
    }

    /// Splits off the first `rows` rows, if there are as many.
    #[inline(always)]
    pub fn take_rows(&mut self, rows: usize) -> Option<Self> {
        self.rows = self.rows.checked_sub(rows)?;
        let taken = Self { rows, ..*self };
        self.start = self.start.wrapping_add(rows.wrapping_mul(self.stride));
        Some(taken)
    }

    /// The same grid, which must have `rows` rows. A constant spares a loop its checks of them.
    #[inline(always)]
    pub fn exactly(self, rows: usize) -> Self {
        assert!(self.rows == rows);
        Self { rows, ..self }
    }

    /// The first `width` columns, and the rest.
    pub fn split(mut self, width: usize) -> (Self, Self) {
        (self.take_columns(width).expect("a split lies inside the grid"), self)
    }
}

#[cold]
#[inline(never)]
fn no_such_slot(slot: usize) -> ! {
    panic!("there is no slot {slot}")
}

/// The most rows of coefficients that a pass sees.
const OUTLET_ROWS: usize = 16;

/// The same columns of every row of a matrix of doubles, of which only one run is kept: what is
/// written before or after that run is dropped.
///
/// Invariant: row r and column c stand for double `corner + r * stride + c` of the `len` from
/// `kept`, in wrapping arithmetic. For r below [`OUTLET_ROWS`] and c below `width`, that double
/// belongs to this outlet alone if it exists.
pub(super) struct Outlet<'a> {
    kept: *mut f64,
    len: usize,
    corner: usize,
    stride: usize,
    width: usize,
    borrow: PhantomData<&'a mut [f64]>,
}

// SAFETY: an outlet is a set of exclusive borrows of doubles.
unsafe impl Send for Outlet<'_> {}

impl<'a> Outlet<'a> {
    /// Rows of `width` doubles, end to end, of which those from `start` on go to `kept`.
    #[inline(always)]
    pub fn new(kept: &'a mut [f64], start: usize, width: usize) -> Self {
        assert!(width <= usize::MAX / OUTLET_ROWS);
        let (len, corner) = (kept.len(), start.wrapping_neg());
        Self { kept: kept.as_mut_ptr(), len, corner, stride: width, width, borrow: PhantomData }
    }

    /// Splits off the first `width` columns.
    #[inline(always)]
    pub fn take_columns(&mut self, width: usize) -> Self {
        self.width = self.width.checked_sub(width).expect("an outlet is as wide as its grid");
        let taken = Self { width, ..*self };
        self.corner = self.corner.wrapping_add(width);
        taken
    }

    /// The index in `kept` of a row's first double.
    #[inline(always)]
    fn row_start(&self, row: usize) -> usize {
        assert!(row < OUTLET_ROWS);
        self.corner.wrapping_add(row.wrapping_mul(self.stride))
    }

    /// Splits off the first columns, in multiples of `unit`, in which all of `rows` are kept.
    #[inline(always)]
    pub fn take_kept(&mut self, rows: Range<usize>, unit: usize) -> Grid<'a, f64> {
        assert!(!rows.is_empty());
        let (first, last) = (self.row_start(rows.start), self.row_start(rows.end - 1));
        let kept = if first <= last { self.len.saturating_sub(last) } else { 0 };
        let Self { stride, width, .. } = self.take_columns(kept.min(self.width) / unit * unit);
        // An empty grid must still start at a valid address.
        let (first, stride) = if width == 0 { (0, 0) } else { (first, stride) };
        // These doubles all exist, and this outlet has given them up.
        let start = self.kept.wrapping_add(first);
        Grid { start, rows: rows.len(), stride, width, borrow: PhantomData }
    }

    /// Writes a vector from `column` on.
    #[inline(always)]
    pub fn put<S: Doubles>(&mut self, isa: S, row: usize, column: usize, vector: S::Vector) {
        assert!(column.saturating_add(S::LANES) <= self.width);
        let first = self.row_start(row).wrapping_add(column);
        if first < self.len.saturating_sub(S::LANES - 1) {
            let doubles = slice_from_raw_parts_mut(self.kept.wrapping_add(first), S::LANES);
            // SAFETY: all these doubles exist, and are in this outlet's columns.
            isa.store(vector, unsafe { &mut *doubles });
        } else if first.wrapping_add(S::LANES - 1) < self.len.wrapping_add(S::LANES - 1) {
            // SAFETY: those that exist are in this outlet's columns.
            unsafe { put_some(self.kept, self.len, first, cast_slice(&[vector])) };
        }
    }
}

/// Writes `values` from index `first` on, which may wrap, to those of the `len` from `kept` that exist.
///
/// # Safety
/// Those doubles are valid to write.
#[cold]
#[inline(never)]
unsafe fn put_some(kept: *mut f64, len: usize, first: usize, values: &[f64]) {
    for (lane, &value) in values.iter().enumerate() {
        let index = first.wrapping_add(lane);
        if index < len {
            // SAFETY: the caller vouches for it.
            unsafe { *kept.add(index) = value };
        }
    }
}
