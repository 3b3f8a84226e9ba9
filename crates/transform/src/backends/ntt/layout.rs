//! Which primes a shape needs, and how its length divides into passes.

use crate::Shape;

/// Primes between 2^29 and 2^30, those with the most roots of unity first.
pub(super) const PRIMES: [u32; 16] = [
    (119 << 23) + 1,
    (107 << 23) + 1,
    (105 << 23) + 1,
    (45 << 24) + 1,
    (77 << 23) + 1,
    (71 << 23) + 1,
    (235 << 22) + 1,
    (225 << 22) + 1,
    (223 << 22) + 1,
    (219 << 22) + 1,
    (163 << 22) + 1,
    (159 << 22) + 1,
    (483 << 21) + 1,
    (479 << 21) + 1,
    (465 << 21) + 1,
    (459 << 21) + 1,
];

/// The largest primes below 2^49 that have roots of unity for every length.
pub(super) const WIDE_PRIMES: [u64; 6] = [
    (131_070 << 32) + 1,
    (131_068 << 32) + 1,
    (131_047 << 32) + 1,
    (131_041 << 32) + 1,
    (131_023 << 32) + 1,
    (131_005 << 32) + 1,
];

/// The words in a block, unless the degree calls for more.
pub(super) const BLOCK: usize = 16;
/// The most blocks in a chunk. A power of 4.
pub(super) const CHUNK_BLOCKS: usize = 256;
/// The degree at which the transforms for a single product stop.
pub(super) const PRODUCT_DEGREE: usize = 8;
/// The largest degree of the factors that a transform stops at.
pub(super) const MAX_DEGREE: usize = 2048;

const MIN_BLOCKS: usize = 8;
const MAX_LEN: u64 = if usize::BITS > 32 { (MAX_DEGREE as u64) << 21 } else { 1 << 26 };

/// The least 2^k from 128 on, times one of these odd numbers, that is at least `len`.
fn next_len_among(odd_parts: &[usize], len: usize) -> Option<usize> {
    let next = |block: usize| {
        len.div_ceil(block).max(MIN_BLOCKS).checked_next_power_of_two()?.checked_mul(block)
    };
    odd_parts.iter().filter_map(|odd| next(odd * BLOCK)).min().filter(|&len| len as u64 <= MAX_LEN)
}

pub(super) fn next_len(len: usize) -> Option<usize> {
    next_len_among(&[1, 3, 5, 7], len)
}

/// An odd part d makes each pointwise product d times as dear, which long sums of them would feel.
pub(super) fn next_fast_len(len: usize) -> Option<usize> {
    next_len_among(&[1, 3], len)
}

/// Everything that a plan's tables depend on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Layout {
    /// N.
    pub len: usize,
    /// Whether the only prime is the ring's own modulus. If not, they are the first of [`PRIMES`]
    /// or of [`WIDE_PRIMES`].
    pub direct: bool,
    /// Whether a residue takes two 32-bit *words*, and not one.
    pub wide: bool,
    pub primes: usize,
    /// Whether the inputs are signed words.
    pub signed: bool,
    /// The transform stops at the factors x^degree - c: 1, 3, 4, 5, 7, 8 or a multiple of 16.
    pub degree: usize,
}

impl Layout {
    /// For primes with roots of unity of order 2^`twos`.
    fn new(len: usize, direct: bool, wide: bool, primes: usize, twos: u32) -> Option<Self> {
        let len = next_len(len).filter(|&next| next == len)?;
        let layout =
            Self { len, direct, wide, primes, signed: false, degree: least_degree(len, twos) };
        let has_kernel = if wide { layout.degree % 2 == 1 } else { layout.degree <= MAX_DEGREE };
        (has_kernel && layout.blocks() >= MIN_BLOCKS).then_some(layout)
    }

    /// The same for transforms that serve one product, and no long sums of them. They stop at
    /// [`PRODUCT_DEGREE`] if such a factor fills whole vectors of so many `lanes`.
    pub fn for_one_product(self, lanes: usize) -> Self {
        if matches!(self.degree, 1 | 4) && !self.wide && lanes <= PRODUCT_DEGREE {
            Self { degree: PRODUCT_DEGREE, ..self }
        } else {
            self
        }
    }

    /// On the first of [`PRIMES`].
    pub fn fixed(len: usize, primes: usize) -> Option<Self> {
        let twos = PRIMES[..primes].iter().map(|p| (p - 1).trailing_zeros()).min()?;
        Self::new(len, false, false, primes, twos)
    }

    /// The cheapest exact layout for residues up to `largest`. `usable` says that the modulus is
    /// itself a prime below 2^49, and `wide` that the CPU has the kernels for such primes.
    pub fn choose(shape: Shape, largest: u64, usable: bool, wide: bool) -> Option<Self> {
        let (len, own_is_wide) = (shape.len, largest >= 1 << 30);
        let direct = Self::new(len, true, own_is_wide, 1, largest.trailing_zeros())
            .filter(|_| usable && (wide || !own_is_wide));
        if direct.is_some_and(|direct| direct.degree < BLOCK) {
            return direct;
        }
        let on_narrow = || Self::fixed(len, count_primes(shape, largest, &PRIMES)?);
        let on_wide =
            || Self::new(len, false, true, count_primes(shape, largest, &WIDE_PRIMES)?, 32);
        // Narrow butterflies cost about as much as the pointwise work of degree 32.
        let cost =
            |layout: &Self| layout.primes * (layout.degree + if layout.wide { 42 } else { 32 });
        [direct, on_narrow(), wide.then(on_wide).flatten()].into_iter().flatten().min_by_key(cost)
    }

    /// The primes, for a ring with this modulus.
    pub fn list_primes(&self, modulus: u64) -> Vec<u64> {
        match (self.direct, self.wide) {
            (true, _) => vec![modulus],
            (false, true) => WIDE_PRIMES[..self.primes].to_vec(),
            (false, false) => PRIMES[..self.primes].iter().map(|&p| p.into()).collect(),
        }
    }

    /// Whether the last pass of one transform can be joined to the first of the next.
    #[inline]
    pub fn relays(&self) -> bool {
        self.direct && !self.wide
    }

    /// The words that one prime's residues take.
    #[inline]
    pub fn len_in_words(&self) -> usize {
        self.len << u32::from(self.wide)
    }

    /// The words in the nodes at which butterflies between whole vectors stop.
    #[inline]
    pub fn block_len(&self) -> usize {
        match self.degree {
            4 => BLOCK,
            degree @ ..PRODUCT_DEGREE => degree * BLOCK,
            degree => degree,
        }
    }

    /// A power of two.
    #[inline]
    pub fn blocks(&self) -> usize {
        // Their odd parts are equal.
        1 << (self.len_in_words().trailing_zeros() - self.block_len().trailing_zeros())
    }

    /// The nodes that the outermost pass leaves, so that a power of 4 blocks is in each.
    #[inline]
    pub fn outer_radix(&self) -> usize {
        match self.blocks() {
            MIN_BLOCKS => 2,
            blocks => 4 << (blocks.trailing_zeros() % 2),
        }
    }

    #[inline]
    pub fn chunk_blocks(&self) -> usize {
        self.blocks().min(CHUNK_BLOCKS)
    }

    /// The blocks in a node that the twisting pass splits.
    #[inline]
    pub fn twisted_blocks(&self) -> usize {
        (self.blocks() >> self.outer_radix().trailing_zeros()).min(CHUNK_BLOCKS)
    }

    /// The coefficients after which a twist repeats.
    #[inline]
    pub fn twist_period(&self) -> usize {
        if self.degree < PRODUCT_DEGREE { self.block_len() >> u32::from(self.wide) } else { 1 }
    }

    /// The words from one prime's spectrum to the next. An odd number of cache lines between them
    /// keeps the same point of many spectra out of the same cache set, and lets wide kernels read
    /// whole vectors at the end.
    #[inline]
    pub fn plane_len(&self) -> usize {
        self.len_in_words() + if self.len < 1024 && !self.wide { 0 } else { 9 * 16 }
    }

    /// The words in a spectrum, an even number. A chunk of padding spreads the same chunk of many
    /// long spectra over the second-level cache.
    #[inline]
    pub fn words(&self) -> usize {
        self.primes * self.plane_len()
            + if self.len_in_words() < 1 << 15 { 0 } else { CHUNK_BLOCKS * BLOCK }
    }
}

/// The least degree with a kernel that roots of unity of order 2^`twos` can reach.
fn least_degree(len: usize, twos: u32) -> usize {
    match len >> len.trailing_zeros().min(twos) {
        degree if degree % 2 == 1 => degree,
        2 | 4 => 4,
        degree => degree.max((degree >> degree.trailing_zeros()) * BLOCK),
    }
}

/// How many primes it takes to tell apart all integers up to summands N^(factors - 1) (P - 1)^factors
/// in size, of either sign.
fn count_primes(shape: Shape, largest: u64, primes: &[impl Copy + Into<u64>]) -> Option<usize> {
    let largest = largest as f64;
    let further_factors = i32::try_from(shape.factors.saturating_sub(1)).ok()?;
    let product = largest * (largest * shape.len as f64).powi(further_factors);
    // The margin covers rounding, here and where the remainders are combined.
    let mut range = 2.001 * shape.summands.max(1) as f64 * product;
    let last = primes.iter().position(|&p| {
        range /= p.into() as f64;
        range <= 1.0
    });
    last.map(|last| last + 1)
}
