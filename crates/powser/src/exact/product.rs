//! Products: on words, term by term, modulo primes, or packed into one product of integers.

use std::ops::Range;

use algos::Method;
use num_bigint::BigInt;
use transform::integer::WordNtt;
use transform::memory::zeros;

use super::costs::{Way, Work};
use super::engines::Engines;
use super::packing::{pack, unpack};
use super::primes::by_primes;
use super::sizes::{listed_support, log_norm, pair_bits, sum_bits, support, total_limbs};
use super::terms::{Sealed, copied, padded};
use crate::Error;
use crate::integer::arithmetic::{self, admit_product};
use crate::ops::{product_len, significant};
use crate::runtime::limits::check_memory;

/// The largest term, and the 1-norm and the 2-norm.
fn norms(f: &[i64]) -> [f64; 3] {
    let (mut largest, mut sum, mut squares) = (0, 0, 0.0);
    for &term in f {
        largest = term.unsigned_abs().max(largest);
        sum += u128::from(term.unsigned_abs());
        squares += term as f64 * term as f64;
    }
    [largest as f64, sum as f64, squares.sqrt()]
}

impl Engines {
    /// [`product`](Self::product), if the terms surely fit words.
    pub fn word_product<I: Sealed>(
        &self,
        f: &[I],
        g: &[I],
        start: usize,
        len: usize,
    ) -> Result<Option<Vec<i64>>, Error> {
        let (Some(f), Some(g)) = (I::words(f)?, I::words(g)?) else { return Ok(None) };
        let ([f_max, f_1, f_2], [g_max, g_1, g_2]) = (norms(&f), norms(&g));
        // The margin covers the rounding of the norms.
        let bound = (f_max * g_1).min(f_1 * g_max).min(f_2 * g_2) * (1.0 + 1e-6);
        let Some(primes) = WordNtt::primes_for(bound) else { return Ok(None) };
        let len = len.min(product_len([f.len(), g.len()]).saturating_sub(start));
        let points = (f.len() + g.len()).min(16 * f.len().min(g.len()));
        check_memory(8 * len + 12 * primes * points)?;
        let (engine, mut terms) = (&self.words[primes - 1], zeros(len)?);
        engine.middle_product(&f, if f == g { &f } else { &g }, start, Method::AUTO, &mut terms)?;
        engine.poll()?;
        Ok(Some(terms))
    }

    /// `len` terms of f g from `start` on, or as many as it has.
    pub fn product(
        &self,
        f: &[BigInt],
        g: &[BigInt],
        start: usize,
        len: usize,
    ) -> Result<Vec<BigInt>, Error> {
        let (f, g) =
            (significant(f, start.saturating_add(len)), significant(g, start.saturating_add(len)));
        let len = len.min(product_len([f.len(), g.len()]).saturating_sub(start));
        if len == 0 {
            return Ok(Vec::new());
        }
        // Drop the low terms that cannot reach `start`.
        let skips = [g.len(), f.len()].map(|other| (start + 1).saturating_sub(other));
        let (f, g, start) = (&f[skips[0]..], &g[skips[1]..], start - skips[0] - skips[1]);
        if let Some(words) = self.word_product(f, g, start, len)? {
            return BigInt::from_words(words);
        }
        let counts = [f, g].map(|factor| support(factor).count());
        let width = pair_bits(f, g, start + len - 1) + sum_bits(counts[0].min(counts[1])) + 1;
        // Only so many of the pairs of terms are wanted.
        let share = (len as f64 / f.len().max(g.len()) as f64).min(1.0);
        let limbs = [f, g].map(total_limbs);
        let work = Work {
            term_products: share * counts[0] as f64 * counts[1] as f64,
            limb_products: share * limbs[0] as f64 * limbs[1] as f64,
            equivalent_len: f.len().midpoint(g.len()) as f64,
            len,
            width,
            input_limbs: limbs[0] + limbs[1],
            packs: true,
        };
        match work.cheapest() {
            Way::Direct => self.direct_product(f, g, start, len),
            Way::Primes => by_primes(
                &self.digits,
                [f, g],
                (width + 1, &BigInt::ONE),
                len,
                |engine, f, g, out| engine.middle_product(f, g, start, Method::AUTO, out),
            ),
            Way::Packed => self.packed_product(f, g, width, start..start + len),
        }
    }

    /// Terms past the last one wanted may overflow their slots, since they carry upwards.
    fn packed_product(
        &self,
        f: &[BigInt],
        g: &[BigInt],
        width: usize,
        wanted: Range<usize>,
    ) -> Result<Vec<BigInt>, Error> {
        let sizes = [f, g].map(|factor| factor.len().saturating_mul(width) / 64 + 1);
        admit_product(&self.digits, sizes[0], sizes[1])?;
        let a = pack(&self.digits, f.iter(), width, 0, false)?;
        let b = (f != g).then(|| pack(&self.digits, g.iter(), width, 0, false)).transpose()?;
        let packed = algos::integer::product(&self.digits, &a, b.as_ref().unwrap_or(&a))?;
        self.digits.poll()?;
        drop((a, b));
        unpack(packed, width, wanted, false)
    }

    fn direct_product(
        &self,
        f: &[BigInt],
        g: &[BigInt],
        start: usize,
        len: usize,
    ) -> Result<Vec<BigInt>, Error> {
        check_memory(largest_row(f, g, start..start + len).max(largest_row(
            g,
            f,
            start..start + len,
        )))?;
        let (mut sums, g) = (padded(0, Vec::new(), len)?, listed_support(g)?);
        for (i, a) in support(f) {
            let first = g.partition_point(|&(j, _)| i + j < start);
            for &(j, b) in g[first..].iter().take_while(|&&(j, _)| i + j < start + len) {
                let term = arithmetic::mul(&self.digits, a, b)?;
                arithmetic::add_to(&self.digits, &mut sums[i + j - start], term)?;
            }
        }
        Ok(sums)
    }

    /// f to the natural power `exponent`, to at most `len` terms, by squaring.
    pub fn power(&self, f: &[BigInt], exponent: u64, len: usize) -> Result<Vec<BigInt>, Error> {
        let mut power = copied(significant(f, len).iter())?;
        for bit in (0..exponent.ilog2()).rev() {
            power = self.product(&power, &power, 0, len)?;
            if exponent >> bit & 1 == 1 {
                power = self.product(&power, f, 0, len)?;
            }
        }
        Ok(power)
    }

    /// At most `len` terms of the product of one or more factors, none of them zero.
    pub fn product_of_many(&self, factors: &[&[BigInt]], len: usize) -> Result<Vec<BigInt>, Error> {
        check_memory(2 * factors.len() * size_of::<Size>())?;
        let sums = factors.iter().scan(Size::default(), |sum, factor| {
            *sum = Size { terms: sum.terms + factor.len(), bits: sum.bits + log_norm(factor) };
            Some(*sum)
        });
        let sums: Vec<_> = std::iter::once(Size::default()).chain(sums).collect();
        let degree = sums[factors.len()].terms - factors.len();
        let whole = (degree < len).then_some(Size { terms: degree + 1, ..sums[factors.len()] });
        self.product_tree(factors, &sums, whole, len)
    }

    /// `sums` are the sizes of all the factors before each one, and of all up to the last.
    fn product_tree(
        &self,
        factors: &[&[BigInt]],
        sums: &[Size],
        whole: Option<Size>,
        len: usize,
    ) -> Result<Vec<BigInt>, Error> {
        if let [factor] = factors {
            return copied(significant(factor, len).iter());
        }
        let (first, last) = (sums[0], sums[factors.len()]);
        let middle = sums.partition_point(|sum| sum.terms < first.terms.midpoint(last.terms));
        let middle = middle.clamp(1, factors.len() - 1);
        let low = self.product_tree(&factors[..middle], sums, whole, len)?;
        let high = self.product_tree(&factors[middle..], &sums[middle..], whole, len)?;
        let product = self.product(&low, &high, 0, len)?;
        let bytes = 8 * total_limbs(&product);
        if let Some(whole) = whole.filter(|_| bytes >= 1 << 20) {
            // The whole outgrows a part in length and in height. Some of that may cancel.
            let longer = whole.terms as f64 / product.len() as f64;
            let higher = whole.bits / (last.bits - first.bits).max(1.0);
            check_memory((bytes as f64 * longer * higher / 2.0) as usize)?;
        }
        Ok(product)
    }
}

/// The bytes in the wanted terms of g times the largest term of f. A direct product holds them all.
fn largest_row(f: &[BigInt], g: &[BigInt], wanted: Range<usize>) -> usize {
    let Some((i, a)) = support(f).max_by_key(|(_, term)| term.bits()) else { return 0 };
    let row = support(g).filter(|(j, _)| wanted.contains(&(i + j)));
    row.fold(0, |bytes, (_, b)| bytes.saturating_add(((a.bits() + b.bits()) / 8) as usize))
}

/// The length of some polynomials, and a bound on the bits in their product.
#[derive(Clone, Copy, Default)]
struct Size {
    terms: usize,
    bits: f64,
}
