//! The trait that every ring implements.

use std::fmt::Debug;

/// A commutative ring. It is a value, because a modulus arrives at run time.
///
/// The methods on slices have plain definitions, which a ring overrides with faster ones.
pub trait Ring: Clone + Debug + Send + Sync + 'static {
    /// An element. Its `Default` and its all-zero bit pattern are both zero.
    type Elem: bytemuck::Pod + Default + PartialEq + Debug + Send + Sync;

    /// The ring in which a DFT of such elements takes its values.
    type Points: Ring;

    /// The ring of the spectra: the complex numbers for floats, the ring itself for residues.
    fn points(&self) -> &Self::Points;

    /// The image of an integer.
    fn integer(&self, n: u64) -> Self::Elem;

    /// a + b.
    fn add(&self, a: Self::Elem, b: Self::Elem) -> Self::Elem;

    /// a - b.
    fn sub(&self, a: Self::Elem, b: Self::Elem) -> Self::Elem;

    /// a b.
    fn mul(&self, a: Self::Elem, b: Self::Elem) -> Self::Elem;

    /// 1 / a, if a is a unit.
    fn inv(&self, a: Self::Elem) -> Option<Self::Elem>;

    /// 0.
    #[inline(always)]
    fn zero(&self) -> Self::Elem {
        Self::Elem::default()
    }

    /// 1.
    #[inline(always)]
    fn one(&self) -> Self::Elem {
        self.integer(1)
    }

    /// -a.
    #[inline(always)]
    fn neg(&self, a: Self::Elem) -> Self::Elem {
        self.sub(self.zero(), a)
    }

    /// `sum` plus the product of each pair, added in turn. Residues are reduced only once.
    ///
    /// It is for powser's own crates, and no part of the API.
    #[doc(hidden)]
    #[inline(always)]
    fn add_products(
        &self,
        mut sum: Self::Elem,
        pairs: impl ExactSizeIterator<Item = (Self::Elem, Self::Elem)>,
        last: (Self::Elem, Self::Elem),
    ) -> Self::Elem {
        for (a, b) in pairs {
            sum = self.add(sum, self.mul(a, b));
        }
        self.add(sum, self.mul(last.0, last.1))
    }

    /// `values[i] *= factor`.
    fn scale(&self, values: &mut [Self::Elem], factor: Self::Elem) {
        values.iter_mut().for_each(|value| *value = self.mul(*value, factor));
    }

    /// `values[i] += factor * terms[i]`, as far as both slices go.
    fn add_scaled(&self, values: &mut [Self::Elem], factor: Self::Elem, terms: &[Self::Elem]) {
        for (value, &term) in values.iter_mut().zip(terms) {
            *value = self.add(*value, self.mul(factor, term));
        }
    }

    /// `values[i] -= terms[i]`, as far as both slices go.
    fn subtract(&self, values: &mut [Self::Elem], terms: &[Self::Elem]) {
        for (value, &term) in values.iter_mut().zip(terms) {
            *value = self.sub(*value, term);
        }
    }

    /// Adds coefficient `start + i` of the product of `a` and `b` to `sums[i]`, term by term.
    fn add_convolution(
        &self,
        a: &[Self::Elem],
        b: &[Self::Elem],
        start: usize,
        sums: &mut [Self::Elem],
    ) {
        for (sum, k) in sums.iter_mut().zip(start..) {
            for i in (k + 1).saturating_sub(b.len())..a.len().min(k + 1) {
                *sum = self.add(*sum, self.mul(a[i], b[k - i]));
            }
        }
    }

    /// Continues the series y with `factor` y = `given` after its `known` terms, for as far as the
    /// ring has a fast way. Returns how many terms are then known.
    ///
    /// Each term is what the earlier ones leave of `given`, times `scale`. Without a `factor`, that
    /// is y itself, and the unknown terms must be zero.
    ///
    /// It is for powser's own crates, and no part of the API.
    #[doc(hidden)]
    #[inline(always)]
    fn substitute(
        &self,
        _given: &[Self::Elem],
        _factor: Option<&[Self::Elem]>,
        _scale: Self::Elem,
        known: usize,
        _y: &mut [Self::Elem],
    ) -> usize {
        known
    }

    /// `values[i] *= first + i`.
    fn mul_by_index(&self, values: &mut [Self::Elem], first: usize) {
        for (value, index) in values.iter_mut().zip(first as u64..) {
            *value = self.mul(*value, self.integer(index));
        }
    }

    /// `values[i] /= first + i`.
    ///
    /// # Errors
    /// The first of those integers that is not a unit. The values are then unspecified.
    fn div_by_index(&self, values: &mut [Self::Elem], first: usize) -> Result<(), usize> {
        for (value, index) in values.iter_mut().zip(first..) {
            *value = self.mul(*value, self.inv(self.integer(index as u64)).ok_or(index)?);
        }
        Ok(())
    }
}
