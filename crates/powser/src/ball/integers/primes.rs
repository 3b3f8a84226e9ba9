//! The product modulo many primes, each by one number-theoretic transform.
//!
//! For terms of up to a few thousand bits this takes under half the transforms of one huge integer.

use std::collections::BTreeMap;

use rayon::prelude::*;
use transform::backends::Ntt;
use transform::memory::Buffer;
use transform::{Interrupt, Level, Modular, Route, Shape, Spectra, Step, Transform};

use super::basis::{Basis, LANES, Lanes, Prime, Residues, reduce_block};
use super::rows::{Integers, Size};
use crate::Error;
use crate::runtime::limits::check_memory;

type Plan = <Ntt as Transform>::Plan;

/// The residues, over all primes, from which threads share a product.
const PARALLEL_POINTS: usize = 1 << 16;
/// The blocks that are converted between two looks at the interrupt.
const STRETCH: usize = 64;

/// The primes met so far, with their plans and buffers.
#[derive(Default)]
pub struct Primes {
    primes: Vec<Prime>,
    transforms: Vec<Ntt>,
    /// By length, for as many of the primes as have needed it.
    plans: BTreeMap<usize, Vec<Plan>>,
    /// By the number of primes.
    bases: BTreeMap<usize, Basis>,
    residues: Buffer<u32>,
    /// For each thread, two spectra and one series.
    points: Buffer<u64>,
}

/// The primes between 2^29 and 2^30, those with the most roots of unity first.
fn candidates() -> impl Iterator<Item = Modular> {
    let odd_parts = |twos: u32| ((1 << (29 - twos))..(1 << (30 - twos))).rev().step_by(2);
    let numbers =
        (1..27).rev().flat_map(move |twos| odd_parts(twos).map(move |odd: u64| (odd << twos) + 1));
    numbers.filter_map(|p| Modular::new(p).ok()).filter(Modular::is_prime)
}

/// Calls `work` on each chunk of `values` with its index and some room, vectorised.
fn for_chunks<T: Send>(
    (values, chunk): (&mut [T], usize),
    (parallel, interrupt): (bool, &Interrupt),
    work: impl Fn(usize, &mut [T], &mut Vec<Lanes>) + Sync,
) {
    let stretch = |(index, values): (usize, &mut [T])| {
        let mut room = Vec::new();
        for (offset, values) in values.chunks_mut(chunk).enumerate() {
            work(index * STRETCH + offset, values, &mut room);
        }
    };
    let goes_on = |_: &(usize, &mut [T])| !interrupt.is_raised();
    if parallel {
        values.par_chunks_mut(chunk * STRETCH).enumerate().filter(goes_on).for_each(stretch);
    } else {
        values.chunks_mut(chunk * STRETCH).enumerate().filter(goes_on).for_each(stretch);
    }
}

impl Primes {
    pub fn memory_bytes(&self) -> usize {
        let plans = self.plans.values().flat_map(|plans| self.transforms.iter().zip(plans));
        let tables: usize = plans.map(|(ntt, plan)| ntt.plan_bytes(plan)).sum();
        let bases: usize = self.bases.values().map(Basis::bytes).sum();
        tables + bases + size_of_val(&*self.residues) + size_of_val(&*self.points)
    }

    /// How many primes tell apart the integers up to 2^`bits` in size.
    fn count_for(&mut self, bits: usize) -> usize {
        // One bit is for the sign, and the rest of the margin for the rounding in the basis.
        let (mut lacking, mut count) = (bits as f64 + 1.01, 0);
        let mut more = candidates().skip(self.primes.len());
        while lacking > 0.0 {
            if count == self.primes.len() {
                let ring = more.next().expect("there are millions of such primes");
                self.primes.push(Prime::new(ring));
                self.transforms.push(Ntt::new(ring));
            }
            lacking -= (self.transforms[count].ring().modulus() as f64).log2();
            count += 1;
        }
        count
    }

    /// The result is unspecified once the interrupt is raised.
    pub fn product(
        &mut self,
        [f, g]: [&Integers; 2],
        size: &Size,
        (parallel, interrupt): (bool, &Interrupt),
        terms: &mut Integers,
    ) -> Result<(), Error> {
        let count = self.count_for(size.bits);
        let (primes, transforms) = (&self.primes[..count], &self.transforms[..count]);
        let too_long = Error::OutOfMemory { bytes: size.cyclic_len().saturating_mul(8 * count) };
        let shape = Shape::new(transforms[0].next_len(size.cyclic_len()).ok_or(too_long)?);
        let plans = self.plans.entry(shape.len).or_default();
        for ntt in transforms.iter().skip(plans.len()) {
            plans.push(ntt.plan(shape)?);
        }
        let basis = &*self.bases.entry(count).or_insert_with(|| Basis::new(primes));
        let parallel = parallel && count * shape.len >= PARALLEL_POINTS;
        let threads = if parallel { rayon::current_num_threads().min(count) } else { 1 };

        let square = std::ptr::eq(f, g);
        let lens = [f.len(), if square { 0 } else { g.len() }, size.window.len()];
        let [f_blocks, g_blocks, blocks] = lens.map(|len| len.div_ceil(LANES));
        let residues = (f_blocks + g_blocks + blocks) * count * LANES;
        let spectrum = transforms.iter().map(|ntt| ntt.spectrum_len(shape)).max().unwrap_or(0);
        let points = 2 * spectrum + 2 * shape.len;
        let more_points = (threads * points).saturating_sub(self.points.len());
        check_memory(4 * residues.saturating_sub(self.residues.len()) + 8 * more_points)?;
        let residues: &mut [Residues] = bytemuck::cast_slice_mut(self.residues.reserve(residues)?);
        let (inputs, outputs) = residues.split_at_mut((f_blocks + g_blocks) * count);
        let (f_residues, g_residues) = inputs.split_at_mut(f_blocks * count);

        // The inputs' residues go block by block, and the product's go prime by prime.
        for (factor, residues) in [(f, &mut *f_residues), (g, &mut *g_residues)] {
            let block_len = LANES * factor.width();
            for_chunks((residues, count), (parallel, interrupt), |block, residues, room| {
                let rows = &factor.limbs[block * block_len..];
                let rows = (&rows[..rows.len().min(block_len)], factor.bits);
                Level::best().vectorize(
                    #[inline(always)]
                    || reduce_block(primes, rows, room, residues),
                );
            });
        }
        let share = count.div_ceil(threads);
        let convolve = |(thread, (outputs, points)): (usize, (&mut [Residues], &mut [u64]))| {
            for (output, index) in outputs.chunks_mut(blocks).zip(thread * share..) {
                let inputs = [(&*f_residues, lens[0]), (&*g_residues, lens[1])];
                let inputs = inputs.map(|(all, len)| (all.iter().skip(index).step_by(count), len));
                if !interrupt.is_raised() {
                    let transform = (&transforms[index], &plans[index], shape);
                    convolve(transform, inputs, size, points, output);
                }
            }
        };
        let (shares, room) = (share * blocks, self.points.reserve(threads * points)?);
        if parallel {
            outputs
                .par_chunks_mut(shares)
                .zip(room.par_chunks_mut(points))
                .enumerate()
                .for_each(convolve);
        } else {
            convolve((0, (outputs, room)));
        }

        let width = terms.width();
        for_chunks(
            (&mut terms.limbs, LANES * width),
            (parallel, interrupt),
            |block, rows, room| {
                let noise =
                    if size.window.start + block * LANES < size.exact { 0 } else { size.noise };
                let residues = primes.iter().zip(outputs[block..].iter().step_by(blocks));
                Level::best().vectorize(
                    #[inline(always)]
                    || basis.recover_block(residues, noise, room, (rows, width)),
                );
            },
        );
        Ok(())
    }
}

/// The product modulo one prime. Each input comes with its length, which is 0 for the second
/// factor of a square.
fn convolve<'r>(
    (ntt, plan, shape): (&Ntt, &Plan, Shape),
    [f, g]: [(impl Iterator<Item = &'r Residues>, usize); 2],
    size: &Size,
    points: &mut [u64],
    output: &mut [Residues],
) {
    let spectrum_len = ntt.spectrum_len(shape);
    let (spectra, rest) = points.split_at_mut(2 * spectrum_len);
    let (input, product) = rest.split_at_mut(shape.len);
    let mut spectra = Spectra::new(spectra, spectrum_len);
    let other = usize::from(g.1 > 0);
    if other == 1 {
        ntt.forward(plan, widen(g, input), spectra.slot_mut(1), &mut []);
    }
    let steps = [Step::AddProduct(0, other), Step::Store(0)];
    let (route, product) =
        (Route::new(0, &steps, 0, size.window.start), &mut product[..size.window.len()]);
    ntt.convolve(plan, widen(f, input), &mut spectra, route, product, &mut []);
    Level::best().vectorize(
        #[inline(always)]
        || {
            for (narrow, &wide) in output.as_flattened_mut().iter_mut().zip(&*product) {
                *narrow = wide as u32;
            }
        },
    );
}

/// The first `len` residues in these blocks, as the words that a transform takes.
fn widen<'r, 'w>(
    (blocks, len): (impl Iterator<Item = &'r Residues>, usize),
    words: &'w mut [u64],
) -> &'w [u64] {
    Level::best().vectorize(
        #[inline(always)]
        || {
            for (words, block) in words.as_chunks_mut::<LANES>().0.iter_mut().zip(blocks) {
                for lane in 0..LANES {
                    words[lane] = block[lane].into();
                }
            }
        },
    );
    &words[..len]
}
