//! A range of columns in a matrix, which threads can divide among them.
#![allow(unsafe_code)]

use std::cell::Cell;
use std::marker::PhantomData;
use std::slice;

/// The same columns of every row of a matrix of words, borrowed exclusively.
///
/// Invariant: for each row below `rows`, the `width` words from `start + row * stride` belong to
/// this grid alone, and `width <= stride`.
pub(super) struct Grid<'a> {
    start: *mut u32,
    rows: usize,
    stride: usize,
    width: usize,
    borrow: PhantomData<&'a mut [u32]>,
}

// SAFETY: a grid is a set of exclusive borrows of words.
unsafe impl Send for Grid<'_> {}

impl<'a> Grid<'a> {
    /// The first `width` columns of `rows` rows that start `stride` words apart.
    #[inline]
    pub fn new(words: &'a mut [u32], rows: usize, stride: usize, width: usize) -> Self {
        let fits = rows.checked_mul(stride).is_some_and(|len| len <= words.len());
        assert!(fits && width <= stride, "the spectrum is too short for its plan");
        Self { start: words.as_mut_ptr(), rows, stride, width, borrow: PhantomData }
    }

    /// All of `words`, in `rows` equal rows.
    #[inline]
    pub fn fold(words: &'a mut [u32], rows: usize) -> Self {
        let width = words.len() / rows;
        Self::new(words, rows, width, width)
    }

    #[inline(always)]
    pub fn width(&self) -> usize {
        self.width
    }

    #[inline(always)]
    pub fn stride(&self) -> usize {
        self.stride
    }

    #[inline(always)]
    fn row_start(&self, row: usize) -> *mut u32 {
        assert!(row < self.rows, "there is no such slot");
        self.start.wrapping_add(row * self.stride)
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> &[u32] {
        // SAFETY: the words are this grid's, and it cannot write them while it is borrowed.
        unsafe { slice::from_raw_parts(self.row_start(row), self.width) }
    }

    #[inline(always)]
    pub fn row_mut(&mut self, row: usize) -> &mut [u32] {
        // SAFETY: the words are this grid's, and it is borrowed exclusively.
        unsafe { slice::from_raw_parts_mut(self.row_start(row), self.width) }
    }

    /// Any rows, the same one twice too, as whole values of any type.
    #[inline(always)]
    pub fn cells<T: bytemuck::Pod, const R: usize>(&mut self, rows: [usize; R]) -> [&[Cell<T>]; R] {
        const { assert!(align_of::<T>() <= align_of::<u32>()) };
        let len = self.width * size_of::<u32>() / size_of::<T>();
        // SAFETY: the words are this grid's, which is borrowed exclusively. They are aligned for `T`,
        // any bits are valid in both types, and cells may overlap.
        rows.map(|row| unsafe { slice::from_raw_parts(self.row_start(row).cast(), len) })
    }

    /// Two different rows.
    #[inline(always)]
    pub fn rows_mut(&mut self, rows: [usize; 2]) -> [&mut [u32]; 2] {
        assert_ne!(rows[0], rows[1]);
        // SAFETY: the words are this grid's, it is borrowed exclusively, and no two rows overlap.
        rows.map(|row| unsafe { slice::from_raw_parts_mut(self.row_start(row), self.width) })
    }

    /// The first `R` rows.
    #[inline(always)]
    pub fn into_rows<const R: usize>(self) -> [&'a mut [u32]; R] {
        // SAFETY: the words are this grid's, which is given up, and no two rows overlap.
        std::array::from_fn(|row| unsafe {
            slice::from_raw_parts_mut(self.row_start(row), self.width)
        })
    }

    /// The same grid, for a shorter time.
    #[inline(always)]
    pub fn reborrow(&mut self) -> Grid<'_> {
        Grid { borrow: PhantomData, ..*self }
    }

    /// The first `width` columns, or all if there are fewer, and the rest.
    #[inline(always)]
    pub fn split(self, width: usize) -> (Self, Self) {
        let width = width.min(self.width);
        let rest =
            Self { start: self.start.wrapping_add(width), width: self.width - width, ..self };
        (Self { width, ..self }, rest)
    }

    /// Each run of `width` columns.
    #[inline(always)]
    pub fn parts(self, width: usize) -> impl Iterator<Item = Self> {
        let mut rest = Some(self);
        std::iter::from_fn(move || {
            let (part, others) = rest.take().filter(|rest| rest.width > 0)?.split(width);
            rest = Some(others);
            Some(part)
        })
    }

    /// Calls `work` on each run of `width` columns, with its index counted from `first`.
    #[inline]
    pub fn for_each_part(
        self,
        width: usize,
        first: usize,
        parallel: bool,
        work: &(dyn Fn(Grid<'_>, usize) + Sync),
    ) {
        if parallel && self.width > width {
            let half = self.width.div_ceil(width) / 2;
            let (left, right) = self.split(half * width);
            rayon::join(
                || left.for_each_part(width, first, true, work),
                || right.for_each_part(width, first + half, true, work),
            );
            return;
        }
        self.parts(width).zip(first..).for_each(|(part, index)| work(part, index));
    }
}
