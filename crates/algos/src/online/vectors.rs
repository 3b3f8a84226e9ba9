//! The product with fixed kernels of a series of vectors, one vector at a time.
//!
//! When the number of steps is an odd multiple of a block size B, the last B inputs give their share
//! of the next B outputs, by one middle product in each lane. No spectrum is kept, and an output's
//! sum waits in the row that its step's input will take. So the memory is about that of the inputs.

use std::array::from_fn;

use transform::memory::{Buffer, zeros};
use transform::{Elem, Level, Point, Ring, Route, Shape, Spectra, Step, Transform};

use super::deciding_steps;
use crate::Error;

/// The lanes that are turned from rows into series together: a few cache lines of each row.
const GROUP: usize = 16;

/// The lanes whose direct sums are taken together, which stay in the nearest cache.
const STRETCH: usize = 2048;

/// The rows that one pass over those sums reads.
const FUSED: usize = 8;

/// A product in each of `width` lanes, in amortised O(log^2 n) for each value.
///
/// It checks no rounding. It is for powser's own crates, and no part of the API.
pub struct OnlineVectors<T: Transform> {
    transform: T,
    /// Lag by lag, with one term for all lanes or one for each.
    kernel: Vec<Elem<T>>,
    /// 1 or `width`.
    kernels: usize,
    width: usize,
    /// The least and the greatest block size; `None` if the kernel is short enough for direct sums.
    blocks: Option<(usize, usize)>,
    /// Step t has row t modulo `period`. The rows are made as they are reached.
    rows: Vec<Elem<T>>,
    period: usize,
    /// One for each block size so far, from the least up.
    plans: Vec<T::Plan>,
    /// Two spectra and the transforms' scratch, and a group's series, at the greatest size so far.
    points: Buffer<Point<T>>,
    series: Vec<Elem<T>>,
    len: u64,
}

impl<T: Transform> OnlineVectors<T> {
    /// A product with `kernels` kernels, which is 1 or `width`, whose terms come lag by lag. There
    /// is at least one lane and one lag. The least block has `direct` steps, a power of two.
    ///
    /// # Errors
    /// If memory runs out.
    pub fn new(
        transform: T,
        kernel: Vec<Elem<T>>,
        [kernels, width]: [usize; 2],
        direct: usize,
    ) -> Result<Self, Error> {
        let lags = kernel.len() / kernels;
        let blocks = (lags > direct + 1).then(|| (direct, (lags - 1).next_power_of_two()));
        Ok(Self {
            transform,
            kernel,
            kernels,
            width,
            blocks,
            rows: Vec::new(),
            period: blocks.map_or(lags, |(_, greatest)| 2 * greatest),
            plans: Vec::new(),
            points: Buffer::zeros(0)?,
            series: Vec::new(),
            len: 0,
        })
    }

    /// The coefficients' ring.
    pub fn ring(&self) -> &T::Ring {
        self.transform.ring()
    }

    /// The kernels' terms, lag by lag, and the number of kernels.
    pub fn kernels(&self) -> (&[Elem<T>], usize) {
        (&self.kernel, self.kernels)
    }

    /// The number of lanes.
    pub fn width(&self) -> usize {
        self.width
    }

    /// The number of vectors pushed.
    pub fn pushed(&self) -> u64 {
        self.len
    }

    /// How many of the latest of `len` inputs a new product needs, to go on to the same bits.
    pub fn deciding_steps(&self, len: u64) -> usize {
        match self.blocks {
            Some((_, greatest)) => deciding_steps(len, greatest, greatest),
            None => deciding_steps(len, 1, self.period - 1),
        }
    }

    /// Those inputs, the oldest first.
    pub fn recent(&self) -> impl ExactSizeIterator<Item = &[Elem<T>]> {
        (0..self.deciding_steps(self.len)).rev().map(|age| self.row(self.len - 1 - age as u64))
    }

    /// The coefficients that [`reserve`](Self::reserve) would allocate for its rows; it saturates.
    pub fn growth(&self, count: usize) -> usize {
        let steps = self.len.saturating_add(count as u64).min(self.period as u64) as usize;
        let needed = steps.next_power_of_two().min(self.period).saturating_mul(self.width);
        if needed > self.rows.len() { needed } else { 0 }
    }

    /// Makes sure that the next `count` pushes cannot fail.
    ///
    /// # Errors
    /// If a plan or a buffer cannot be made. The product is then as it was.
    pub fn reserve(&mut self, count: usize) -> Result<(), Error> {
        let grown = self.growth(count);
        if grown == 0 {
            return Ok(());
        }
        if let Some((least, _)) = self.blocks {
            while least << self.plans.len() < grown / self.width {
                self.add_plan(least << self.plans.len())?;
            }
        }
        let mut rows = zeros(grown)?;
        rows[..self.rows.len()].copy_from_slice(&self.rows);
        self.rows = rows;
        Ok(())
    }

    /// Takes the vector x_k, and writes term k of the kernels times x. Both have `width` values.
    ///
    /// # Errors
    /// As for [`reserve`](Self::reserve).
    pub fn push(&mut self, x: &[Elem<T>], out: &mut [Elem<T>]) -> Result<(), Error> {
        self.reserve(1)?;
        let direct_lags = match self.blocks {
            None => self.len.min(self.period as u64 - 1),
            Some((least, greatest)) => {
                let size = 1 << (self.len | greatest as u64).trailing_zeros();
                if self.len > 0 && size >= least {
                    self.advance(size, (size / least).ilog2() as usize, size == greatest);
                }
                self.len % least as u64
            }
        };
        let own = self.place(self.len);
        for first in (0..self.width).step_by(STRETCH) {
            let lanes = first..self.width.min(first + STRETCH);
            let (sums, row) = (&mut out[lanes.clone()], &mut self.rows[own..][lanes.clone()]);
            if self.blocks.is_some() {
                sums.copy_from_slice(row);
            } else {
                sums.fill(Elem::<T>::default());
            }
            row.copy_from_slice(&x[lanes]);
            let mut lags = direct_lags as usize + 1;
            while lags >= FUSED {
                lags -= FUSED;
                self.add_lags::<FUSED>(lags, first, sums);
            }
            if lags >= FUSED / 2 {
                lags -= FUSED / 2;
                self.add_lags::<{ FUSED / 2 }>(lags, first, sums);
            }
            (0..lags).rev().for_each(|lag| self.add_lags::<1>(lag, first, sums));
        }
        self.len += 1;
        Ok(())
    }

    /// Adds the share of `LAGS` lags from `least` on to `sums`, the lanes from `first` on.
    fn add_lags<const LAGS: usize>(&self, least: usize, first: usize, sums: &mut [Elem<T>]) {
        let (ring, lanes) = (self.ring(), sums.len());
        let lags: [_; LAGS] = from_fn(|i| least + i);
        let inputs = lags.map(|lag| &self.row(self.len - lag as u64)[first..][..lanes]);
        if self.kernels == 1 {
            let weights = lags.map(|lag| self.kernel[lag]);
            add_weighted(ring, sums, inputs, move |i, _| weights[i]);
        } else {
            let weights = lags.map(|lag| &self.kernel[lag * self.width + first..][..lanes]);
            add_weighted(ring, sums, inputs, move |i, lane| weights[i][lane]);
        }
    }

    /// Adds the share of the last `size` inputs in the next `size` outputs. A block of the greatest
    /// size has the first share, and so replaces the inputs that those rows still hold.
    fn advance(&mut self, size: usize, level: usize, is_first: bool) {
        const PRODUCT: [Step; 2] = [Step::AddProduct(0, 1), Step::Store(1)];
        let (past, future) = (self.place(self.len - size as u64), self.place(self.len));
        let Self { transform, kernel, kernels, width, rows, plans, points, series, .. } = self;
        let (width, ring, plan) = (*width, transform.ring(), &plans[level]);
        let spectrum_len = transform.spectrum_len(shape(transform, size).expect("it has a plan"));
        let (spectra, scratch) = points.split_at_mut(2 * spectrum_len);
        let scratch = &mut scratch[..transform.scratch_len(plan)];
        let spectra = &mut Spectra::new(spectra, spectrum_len);
        let (lags, stride) = ((2 * size).min(kernel.len() / *kernels), padded(size));
        let (share, rest) = series.split_at_mut(size);
        let (inputs, weights) = rest.split_at_mut(GROUP.min(width) * stride);
        if *kernels == 1 {
            transform.forward(plan, &kernel[..lags], spectra.slot_mut(0), scratch);
        }
        for first in (0..width).step_by(GROUP) {
            let lanes = first..width.min(first + GROUP);
            let block = rows[past..].chunks(width).take(size);
            transpose(block.map(|row| &row[lanes.clone()]), inputs, stride);
            if *kernels > 1 {
                let block = kernel.chunks(width).take(lags);
                transpose(block.map(|row| &row[lanes.clone()]), weights, padded(2 * size));
            }
            for (lane, input) in inputs.chunks_mut(stride).take(lanes.len()).enumerate() {
                if *kernels > 1 {
                    let own = &weights[lane * padded(2 * size)..][..lags];
                    transform.forward(plan, own, spectra.slot_mut(0), scratch);
                }
                let route = Route::new(1, &PRODUCT, 1, size);
                transform.convolve(plan, &input[..size], spectra, route, share, scratch);
                input[..size].copy_from_slice(share);
            }
            for (step, row) in rows[future..].chunks_mut(width).take(size).enumerate() {
                for (lane, sum) in row[lanes.clone()].iter_mut().enumerate() {
                    let share = inputs[lane * stride + step];
                    *sum = if is_first { share } else { ring.add(*sum, share) };
                }
            }
        }
    }

    #[cold]
    fn add_plan(&mut self, size: usize) -> Result<(), Error> {
        let shape = shape(&self.transform, size)?;
        let plan = self.transform.plan(shape)?;
        let points = 2 * self.transform.spectrum_len(shape) + self.transform.scratch_len(&plan);
        let points = Buffer::zeros(points.max(self.points.len()))?;
        let weights = if self.kernels > 1 { padded(2 * size) } else { 0 };
        self.series = zeros(size + GROUP.min(self.width) * (padded(size) + weights))?;
        self.points = points;
        self.plans.push(plan);
        Ok(())
    }

    /// Where a step's row begins.
    fn place(&self, step: u64) -> usize {
        (step % self.period as u64) as usize * self.width
    }

    fn row(&self, step: u64) -> &[Elem<T>] {
        &self.rows[self.place(step)..][..self.width]
    }
}

/// Adds to each lane's sum its value in each row i, times `weight(i, lane)`.
fn add_weighted<R: Ring, const ROWS: usize>(
    ring: &R,
    sums: &mut [R::Elem],
    rows: [&[R::Elem]; ROWS],
    weight: impl Fn(usize, usize) -> R::Elem + Copy,
) {
    Level::best().vectorize(
        #[inline(always)]
        move || {
            // Copies that the sums cannot overlap, so that they stay in registers.
            let (rows, weight) = (rows, weight);
            for (lane, slot) in sums.iter_mut().enumerate() {
                let mut sum = *slot;
                for (i, row) in rows.iter().enumerate() {
                    sum = ring.add(sum, ring.mul(weight(i, lane), row[lane]));
                }
                *slot = sum;
            }
        },
    );
}

fn shape<T: Transform>(transform: &T, size: usize) -> Result<Shape, Error> {
    let missing = Error::MissingLength { backend: transform.name(), parts: 2, size };
    Ok(Shape::new(transform.next_fast_len(2 * size).ok_or(missing)?))
}

/// The distance between series of `len` terms, at which they do not compete for a set of the cache.
fn padded(len: usize) -> usize {
    len + 8
}

/// Writes each lane of the rows as a series, the series `stride` apart.
fn transpose<'a, E: Copy + 'a>(rows: impl Iterator<Item = &'a [E]>, out: &mut [E], stride: usize) {
    for (step, row) in rows.enumerate() {
        for (lane, &value) in row.iter().enumerate() {
            out[lane * stride + step] = value;
        }
    }
}
