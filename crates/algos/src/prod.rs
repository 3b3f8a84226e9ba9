//! The product of many polynomials, by a tree that is balanced in degree.

use transform::{Elem, Ring, Transform};

use crate::blocks::{copy_padded, head};
use crate::{Algorithm, Engine, Error, Method, Operation, Run};

/// Up to this degree, factors are multiplied in one after the other.
const LEAF_DEGREE: usize = 4;

/// The halves of a product of up to this degree stay on the stack.
const STACK_DEGREE: usize = 32;

impl<T: Transform> Engine<T> {
    /// The first terms of the product of `factors`, which is 1 if there are none.
    ///
    /// For k factors of total degree n it costs about M(n) log2(k) / 2, and memory in proportion
    /// to n + k.
    ///
    /// # Errors
    /// A `method` that does not fit, or a failure of the back end.
    pub fn prod(
        &self,
        factors: &[&[Elem<T>]],
        method: Method,
        out: &mut [Elem<T>],
    ) -> Result<Run, Error> {
        let forced = method.forced(Operation::Prod)?;
        let n = out.len();
        let mut degrees = transform::memory::zeros::<usize>(factors.len() + 1)?;
        let mut total = 0_usize;
        for (sum, factor) in degrees[1..].iter_mut().zip(factors) {
            let Some(degree) = factor.len().min(n).checked_sub(1) else {
                out.fill(self.ring().zero());
                return Ok(forced.unwrap_or(Algorithm::Schoolbook).into());
            };
            total = total.saturating_add(degree);
            *sum = total;
        }
        let (product, zeros) = out.split_at_mut(n.min(total.saturating_add(1)));
        zeros.fill(self.ring().zero());
        let algorithm = self.subproduct(Factors { factors, degrees: &degrees }, method, product)?;
        Ok(forced.unwrap_or(algorithm).into())
    }

    /// `out` is no longer than the product.
    fn subproduct(
        &self,
        factors: Factors<'_, Elem<T>>,
        method: Method,
        out: &mut [Elem<T>],
    ) -> Result<Algorithm, Error> {
        if factors.degree() <= STACK_DEGREE {
            small_product(self.ring(), factors, out);
            return Ok(Algorithm::Schoolbook);
        }
        if let [only] = factors.factors {
            copy_padded(only, out);
            return Ok(Algorithm::Schoolbook);
        }
        let (first, second) = factors.split();
        let [f_len, g_len] = [first, second].map(|half| out.len().min(half.degree() + 1));
        let mut halves = self.temporary(f_len + g_len)?;
        let (f, g) = halves.split_at_mut(f_len);
        self.subproduct(first, method, f)?;
        self.subproduct(second, method, g)?;

        // Where only the top term would wrap around, it is cheaper to take that off again.
        let (ring, degree) = (self.ring(), factors.degree());
        let wraps = method == Method::AUTO
            && out.len() > degree
            && f_len.min(g_len) > 1
            && !self.is_base_case(Operation::Mul, 2 * f_len.min(g_len))
            && self.fast_len(degree, 1) == Ok(degree);
        if !wraps {
            return Ok(self.mul(f, g, method, out)?.algorithm);
        }
        self.wrapped_product(f, g, 0, degree, &mut out[..degree])?;
        (out[0], out[degree]) = (ring.mul(f[0], g[0]), ring.mul(f[f_len - 1], g[g_len - 1]));
        Ok(Algorithm::Fft)
    }
}

/// A run of factors, none of them empty.
#[derive(Clone, Copy)]
struct Factors<'a, E> {
    factors: &'a [&'a [E]],
    /// The running total of their degrees: before each, and after the last.
    degrees: &'a [usize],
}

impl<E> Factors<'_, E> {
    fn degree(&self) -> usize {
        self.degrees[self.factors.len()] - self.degrees[0]
    }

    /// Cuts two factors or more, of degree 2 or more. The first part's degree is at most a power of
    /// two, unless it is one factor, so that its transforms need no padding.
    fn split(self) -> (Self, Self) {
        let Self { factors, degrees } = self;
        let half = 1 << (self.degree() - 1).ilog2();
        let at = (degrees.partition_point(|&sum| sum - degrees[0] <= half) - 1).max(1);
        (
            Self { factors: &factors[..at], degrees: &degrees[..=at] },
            Self { factors: &factors[at..], degrees: &degrees[at..] },
        )
    }
}

fn small_product<R: Ring>(ring: &R, factors: Factors<'_, R::Elem>, out: &mut [R::Elem]) {
    if factors.degree() <= LEAF_DEGREE || factors.factors.len() == 1 {
        return one_by_one(ring, factors.factors, out);
    }
    let (first, second) = factors.split();
    let [f_len, g_len] = [first, second].map(|half| out.len().min(half.degree() + 1));
    let halves = &mut [ring.zero(); STACK_DEGREE + 2];
    let (f, g) = halves[..f_len + g_len].split_at_mut(f_len);
    small_product(ring, first, f);
    small_product(ring, second, g);
    out.fill(ring.zero());
    ring.add_convolution(f, g, 0, out);
}

/// Multiplies each factor into `out`, in place from the top term down.
#[inline]
fn one_by_one<R: Ring>(ring: &R, factors: &[&[R::Elem]], out: &mut [R::Elem]) {
    let Some((first, rest)) = factors.split_first() else {
        return copy_padded(&[ring.one()], out);
    };
    copy_padded(first, out);
    let mut len = first.len().min(out.len());
    for factor in rest {
        let known = len;
        len = out.len().min(len + factor.len() - 1);
        for k in (0..len).rev() {
            let terms = head(factor, k + 1).iter().enumerate().skip((k + 1).saturating_sub(known));
            out[k] = terms
                .fold(ring.zero(), |sum, (j, &term)| ring.add(sum, ring.mul(term, out[k - j])));
        }
    }
}
