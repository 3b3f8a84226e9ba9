//! Cuts any range of coefficients into the rectangles that the outermost pass takes.

use std::ops::Range;
use std::ptr;

use super::kernels::Direction;
use super::outer::Strip;
use super::passes::Pass;
use super::plan::SimdPlan;
use crate::isa::MAX_LANES;

/// The doubles `start..end` of a polynomial's coefficients.
#[derive(Clone, Copy)]
pub(super) struct Window {
    /// Where double 0 would be.
    pub origin: *mut f64,
    pub start: usize,
    pub end: usize,
}

/// Runs the outermost pass between `window` and the one block of `pass`.
///
/// # Safety
/// `pass` is of the plan's first stage, and valid for its columns. The window lies within the
/// plan's length, and is valid to write, or going forward starts at 0 and is valid to read.
#[inline]
pub(super) unsafe fn outer_pass(
    plan: &SimdPlan,
    direction: Direction,
    pass: &mut Pass<'_>,
    window: Window,
) {
    let (radix, doubles) = (plan.stages[0].radix, if plan.real { 1 } else { 2 });
    let (stride, width) = (doubles * pass.row_len, doubles * plan.lanes);
    // Next to a short pass even a division shows, so the commonest edges do without.
    let half_rows = if plan.real { radix } else { radix / 2 };
    let locate = |edge: usize| match edge {
        0 => (0, 0),
        _ if edge == plan.points => (half_rows, 0),
        _ if edge == 2 * plan.points => (2 * half_rows, 0),
        _ => (edge / stride, edge % stride),
    };
    let ((start_row, start_offset), (end_row, end_offset)) =
        (locate(window.start), locate(window.end));
    let Range { start: mut column, end } = pass.columns;
    let mut run = |columns: Range<usize>, strip: Strip| {
        pass.columns = columns;
        // SAFETY: the columns are among the caller's. Each strip below is a buffer, or the rows
        // whose doubles in these columns all lie in the window.
        unsafe { plan.kernels.outer(radix, plan.real, direction, pass, &strip) };
    };
    while column < end {
        let offset = doubles * column;
        // The rows present stay the same up to the vector that holds the window's next edge.
        let edges = [start_offset, end_offset].into_iter().filter(|&edge| edge > offset);
        let edge = edges.fold(doubles * end, usize::min);
        let mut next = (if plan.real { edge } else { edge / 2 }) & !(plan.lanes - 1);
        let values = window.origin.wrapping_add(offset);
        let first_row = start_row + usize::from(offset < start_offset);
        let rows = first_row..end_row + usize::from(offset < end_offset);
        if next == column {
            // An edge cuts this vector, so it goes through a buffer.
            next += plan.lanes;
            let mut buffer = [0.0; 16 * MAX_LANES];
            let buffer = buffer.as_mut_ptr();
            let strip = Strip { values: buffer, stride: width, rows: start_row..rows.end };
            let parts = strip.rows.clone().filter_map(|row| {
                let first = row * stride + offset;
                let (from, to) = (first.max(window.start), window.end.min(first + width));
                let buffered = buffer.wrapping_add(row * width + from - first);
                (from < to).then(|| (window.origin.wrapping_add(from), buffered, to - from))
            });
            // SAFETY: each part lies in the window, and in one row of the buffer.
            unsafe {
                if let Direction::Forward = direction {
                    parts.for_each(|(given, buffered, len)| copy(given, buffered, len));
                    run(column..next, strip);
                } else {
                    run(column..next, strip);
                    parts.for_each(|(wanted, buffered, len)| copy(buffered, wanted, len));
                }
            }
        } else {
            run(column..next, Strip { values, stride, rows });
        }
        column = next;
    }
}

/// [`ptr::copy_nonoverlapping`], without a call for the commonest length.
#[inline(always)]
unsafe fn copy(source: *const f64, target: *mut f64, len: usize) {
    // SAFETY: the contract is the same.
    unsafe {
        match len {
            MAX_LANES => ptr::copy_nonoverlapping(source, target, MAX_LANES),
            _ => ptr::copy_nonoverlapping(source, target, len),
        }
    }
}
