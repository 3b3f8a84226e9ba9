//! The product with a fixed kernel, one term at a time: van der Hoeven's semi-relaxed product.
//!
//! The kernel is cut by lag into levels, with longer blocks at longer lags. A level of block size B
//! has only lags from B on, so its share of the next B outputs depends only on inputs already given.
//! Each block of the kernel and each window of the input is transformed once.

use transform::memory::{Buffer, zeros};
use transform::{Elem, Point, Ring, Route, Shape, Spectra, Step, Transform};

use super::deciding_steps;
use crate::Error;
use crate::blocks::{head, tail};

/// The lags below this are summed term by term, and the other direct ones for so many terms at once.
const TILE: usize = 8;

/// A product whose second factor arrives term by term, in amortised O(log^2 n) for each.
///
/// Its memory is in proportion to the kernel, however many terms pass. Like the rest of this crate,
/// it checks no rounding. It is for powser's own crates, and no part of the API.
pub struct Online<T: Transform> {
    transform: T,
    /// It has at least a tile of terms.
    kernel: Vec<Elem<T>>,
    /// The lags below this take no transforms.
    direct: usize,
    /// From one level's block size to the next.
    ratio: usize,
    /// The levels made so far, from the shortest blocks up.
    levels: Vec<Level<T>>,
    /// The latest inputs end at `end`. At least `memory` of them are there, with zeros before the first.
    history: Vec<Elem<T>>,
    end: usize,
    memory: usize,
    /// The current tile of outputs, but for the lags below a tile.
    ahead: [Elem<T>; TILE],
    len: u64,
    /// So many terms can pass before another level is needed.
    capacity: u64,
}

/// The lags from `size` up to `size * (blocks + 1)`.
struct Level<T: Transform> {
    size: usize,
    blocks: usize,
    plan: T::Plan,
    spectrum_len: usize,
    /// The spectra of the kernel's blocks, then a ring of those of the input's latest windows, then
    /// one to work in.
    spectra: Buffer<Point<T>>,
    scratch: Buffer<Point<T>>,
    steps: Vec<Step>,
    /// The share of this level, and of those above, in the current block of outputs.
    ahead: Vec<Elem<T>>,
}

impl<T: Transform> Online<T> {
    /// A product with a copy of `kernel`.
    ///
    /// # Errors
    /// If memory runs out.
    pub fn new(transform: T, kernel: &[Elem<T>]) -> Result<Self, Error> {
        Self::with_cutoffs(transform, kernel, 64, 16)
    }

    /// The same, with `direct` lags summed directly, and blocks that grow by `ratio` from there.
    /// Both are rounded up to powers of two, at least 16 and 2.
    ///
    /// # Errors
    /// If memory runs out.
    pub fn with_cutoffs(
        transform: T,
        kernel: &[Elem<T>],
        direct: usize,
        ratio: usize,
    ) -> Result<Self, Error> {
        let mut padded = zeros(kernel.len().max(TILE))?;
        padded[..kernel.len()].copy_from_slice(kernel);
        let rounded = |n: usize, least| n.clamp(least, 1 << 12).next_power_of_two();
        let direct = rounded(direct, 2 * TILE);
        // One block is not worth its transforms.
        let direct = if kernel.len() <= 2 * direct { 2 * direct } else { direct };
        Ok(Self {
            transform,
            kernel: padded,
            direct,
            ratio: rounded(ratio, 2),
            levels: Vec::new(),
            history: zeros(4 * direct)?,
            end: direct,
            memory: direct,
            ahead: Default::default(),
            len: 0,
            capacity: if kernel.len() <= direct { u64::MAX } else { direct as u64 },
        })
    }

    /// The coefficients' ring.
    pub fn ring(&self) -> &T::Ring {
        self.transform.ring()
    }

    /// The number of terms pushed.
    pub fn pushed(&self) -> u64 {
        self.len
    }

    /// The kernel, with zeros after a very short one.
    pub fn kernel(&self) -> &[Elem<T>] {
        &self.kernel
    }

    /// How many of the latest of `len` inputs a new product needs, to go on to the same bits.
    pub fn deciding_steps(&self, len: u64) -> usize {
        if self.kernel.len() <= self.direct {
            return deciding_steps(len, TILE, self.direct);
        }
        let mut size = self.direct;
        loop {
            match self.blocks_of(size) {
                (blocks, true) => return deciding_steps(len, size, (blocks + 1) * size),
                (_, false) => size *= self.ratio,
            }
        }
    }

    /// Those inputs, the oldest first.
    pub fn recent(&self) -> &[Elem<T>] {
        &self.history[self.end - self.deciding_steps(self.len)..self.end]
    }

    /// Makes sure that the next `count` pushes cannot fail.
    ///
    /// # Errors
    /// If a plan or a buffer cannot be made. The product is then as it was.
    #[inline]
    pub fn reserve(&mut self, count: usize) -> Result<(), Error> {
        while self.len + count as u64 > self.capacity {
            self.add_level()?;
        }
        Ok(())
    }

    /// Takes x_k, and gives term k of the kernel times x.
    ///
    /// # Errors
    /// As for [`reserve`](Self::reserve).
    #[inline]
    pub fn push(&mut self, x: Elem<T>) -> Result<Elem<T>, Error> {
        let place = self.len as usize % TILE;
        if place == 0 {
            self.start_tile()?;
        }
        self.history[self.end] = x;
        (self.end, self.len) = (self.end + 1, self.len + 1);
        // The newest input comes last, as the caller may have just worked it out from an output.
        let ring = self.transform.ring();
        let pairs = self.kernel[..TILE].iter().rev().zip(&self.history[self.end - TILE..self.end]);
        Ok(pairs.fold(self.ahead[place], |sum, (&weight, &x)| ring.add(sum, ring.mul(weight, x))))
    }

    fn start_tile(&mut self) -> Result<(), Error> {
        self.reserve(TILE)?;
        if self.end == self.history.len() {
            self.history.copy_within(self.end - self.memory.., 0);
            self.end = self.memory;
        }
        let (ring, past) = (self.transform.ring(), &self.history[..self.end]);
        let mut above: &[Elem<T>] = &[];
        for level in self.levels.iter_mut().rev() {
            let place = self.len as usize & (level.size - 1);
            if place == 0 && self.len > 0 {
                level.advance(&self.transform, &self.kernel, past, self.len / level.size as u64);
                ring.add_scaled(&mut level.ahead, ring.one(), above);
            }
            above = &level.ahead[place..];
        }
        self.ahead = above.first_chunk().copied().unwrap_or_default();
        let (weights, window) = (head(&self.kernel, self.direct), &past[self.end - self.direct..]);
        ring.add_convolution(&weights[TILE..], window, self.direct - TILE, &mut self.ahead);
        Ok(())
    }

    /// The number of blocks in the level of this size, and whether it is the last.
    fn blocks_of(&self, size: usize) -> (usize, bool) {
        // The last level takes more blocks rather than leave a few to another.
        let rest = self.kernel.len().div_ceil(size) - 1;
        if rest < 2 * self.ratio { (rest, true) } else { (self.ratio - 1, false) }
    }

    #[cold]
    fn add_level(&mut self) -> Result<(), Error> {
        let size = self.capacity as usize;
        let (blocks, is_last) = self.blocks_of(size);
        let level = Level::new(&self.transform, size, blocks)?;
        // The history loses no input until the last level is there, and then none that is `recent`.
        let next = size.saturating_mul(if is_last { blocks + 2 } else { self.ratio });
        let memory = if is_last { next } else { 2 * size };
        let (mut history, len) = (zeros(memory + next)?, self.len as usize);
        history[memory..][..len].copy_from_slice(&self.history[self.end - len..self.end]);
        (self.history, self.end, self.memory) = (history, memory + len, memory);
        self.levels.push(level);
        self.capacity = if is_last { u64::MAX } else { next as u64 };
        Ok(())
    }
}

impl<T: Transform> Level<T> {
    fn new(transform: &T, size: usize, blocks: usize) -> Result<Self, Error> {
        let missing = Error::MissingLength { backend: transform.name(), parts: 2, size };
        let shape =
            Shape::new(transform.next_fast_len(2 * size).ok_or(missing)?).with_summands(blocks);
        let (plan, spectrum_len) = (transform.plan(shape)?, transform.spectrum_len(shape));
        Ok(Self {
            size,
            blocks,
            spectrum_len,
            spectra: Buffer::zeros((2 * blocks + 1) * spectrum_len)?,
            scratch: Buffer::zeros(transform.scratch_len(&plan))?,
            plan,
            steps: Vec::with_capacity(blocks + 1),
            ahead: zeros(size)?,
        })
    }

    /// Sums this level's share of output block `k` >= 1, from the inputs before it.
    fn advance(&mut self, transform: &T, kernel: &[Elem<T>], past: &[Elem<T>], k: u64) {
        let Self { size, blocks, .. } = *self;
        let spectra = &mut Spectra::new(&mut self.spectra, self.spectrum_len);
        let reached = k.min(blocks as u64) as usize;
        if k == reached as u64 {
            let block = head(tail(kernel, reached * size), size);
            transform.forward(&self.plan, block, spectra.slot_mut(reached - 1), &mut self.scratch);
        }
        let window_slot = |age: usize| blocks + ((k - age as u64) % blocks as u64) as usize;
        let work = 2 * blocks;
        self.steps.clear();
        self.steps.extend((0..reached).map(|age| Step::AddProduct(age, window_slot(age))));
        self.steps.push(Step::Store(work));
        let route = Route::new(window_slot(0), &self.steps, work, size);
        let window = &past[past.len() - 2 * size..];
        transform.convolve(&self.plan, window, spectra, route, &mut self.ahead, &mut self.scratch);
    }
}
