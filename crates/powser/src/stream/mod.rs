//! The product with a fixed kernel, one term at a time.

use std::fmt;

use algos::Online;
use transform::{AnyTransform, Modular, Ring};

use crate::ops::significant;
use crate::ops::spectra_bytes;
use crate::runtime::limits::{check_len, check_memory};
use crate::{Backend, Coefficient, Error, Float, zeros};

/// What an input times the kernel's 1-norm may reach. The transforms need the rest of the range.
const LARGEST: f64 = 1e280;

/// The product of a fixed kernel with a series that arrives term by term, so that each input can
/// depend on the outputs before it.
///
/// A term takes amortised O(log^2 n), on the calling thread. No length is given beforehand, and
/// memory stays in proportion to the kernel.
///
/// # Accuracy
///
/// Residues are exact. Floats have the accuracy of a plain FFT convolution, and **it is not
/// checked**: the error in term k is within about 1e-15 times the 2-norm of the inputs so far times
/// that of the kernel's first 2k + 1 terms. A term far below that has no correct digit, and may be
/// negative where it cannot be. If the inputs are known beforehand, [`mul`](crate::mul) does better.
///
/// ```
/// // Each input is the output before it, which gives the Fibonacci numbers.
/// let mut stream = powser::Stream::modular(&[1, 1], 1000)?;
/// let mut term = 1;
/// for _ in 0..10 {
///     term = stream.push(term)?;
/// }
/// assert_eq!(term, 89);
/// # Ok::<(), powser::Error>(())
/// ```
pub struct Stream<C: Coefficient> {
    product: Online<AnyTransform<C::Ring>>,
    /// A value as the ring holds it, and its size.
    read: fn(&C::Ring, C) -> (C, f64),
    /// The largest size of an input.
    limit: f64,
}

impl<C: Float> Stream<C> {
    /// A stream of floats.
    ///
    /// # Errors
    /// [`Error::NotFinite`] or [`Error::TooLargeToStream`], with the kernel as the first input;
    /// [`Error::TooLong`] or [`Error::OutOfMemory`].
    pub fn new(kernel: &[C]) -> Result<Self, Error> {
        let mut norm = 0.0;
        for (index, &term) in kernel.iter().enumerate() {
            norm += size(term);
            if norm.is_nan() || norm > LARGEST {
                return Err(refusal(term, 0, index));
            }
        }
        let product = online(&C::Ring::default(), kernel)?;
        Ok(Self { product, read: |_, x| (x, size(x)), limit: LARGEST / f64::max(norm, 1.0) })
    }
}

impl Stream<u64> {
    /// A stream of residues. The kernel and the inputs need not be reduced.
    ///
    /// # Errors
    /// [`Error::InvalidModulus`], [`Error::TooLong`] or [`Error::OutOfMemory`].
    pub fn modular(kernel: &[u64], modulus: u64) -> Result<Self, Error> {
        Self::modular_wide(kernel, modulus.into())
    }

    /// The same for any modulus up to 2^64 itself.
    ///
    /// # Errors
    /// As for [`modular`](Self::modular), or as for
    /// [`Context::modular_wide`](crate::Context::modular_wide).
    pub fn modular_wide(kernel: &[u64], modulus: u128) -> Result<Self, Error> {
        let ring = Modular::new_wide(modulus)?;
        let mut reduced = zeros(kernel.len())?;
        reduced.iter_mut().zip(kernel).for_each(|(residue, &term)| *residue = ring.integer(term));
        let product = online(&ring, &reduced)?;
        Ok(Self { product, read: |ring, x| (ring.integer(x), 0.0), limit: LARGEST })
    }
}

impl<C: Coefficient> Stream<C> {
    /// Takes x_k, and gives term k of the kernel times x.
    ///
    /// # Errors
    /// [`Error::NotFinite`] or [`Error::TooLargeToStream`], with x as the second input, or
    /// [`Error::OutOfMemory`]. The stream is then as it was, and still waits for x_k.
    #[inline]
    pub fn push(&mut self, x: C) -> Result<C, Error> {
        let x = self.admit(x, 0)?;
        Ok(self.product.push(x)?)
    }

    /// Pushes all the inputs, and gives their outputs.
    ///
    /// # Errors
    /// As for [`push`](Self::push). The stream has then taken none of them.
    pub fn extend(&mut self, xs: &[C]) -> Result<Vec<C>, Error> {
        let mut terms = zeros(xs.len())?;
        for (ahead, (term, &x)) in terms.iter_mut().zip(xs).enumerate() {
            *term = self.admit(x, ahead)?;
        }
        self.product.reserve(xs.len())?;
        for term in &mut terms {
            *term = self.product.push(*term)?;
        }
        Ok(terms)
    }

    /// Whether these values can come next, for a front end that pushes them in parts.
    #[doc(hidden)]
    pub fn check(&self, xs: &[C]) -> Result<(), Error> {
        xs.iter().enumerate().try_for_each(|(ahead, &x)| self.admit(x, ahead).map(drop))
    }

    /// The number of inputs taken, which is the index of the next.
    pub fn len(&self) -> usize {
        self.product.pushed().try_into().unwrap_or(usize::MAX)
    }

    /// Whether it has taken none.
    pub fn is_empty(&self) -> bool {
        self.product.pushed() == 0
    }

    #[inline]
    fn admit(&self, x: C, ahead: usize) -> Result<C, Error> {
        let (x, size) = (self.read)(self.product.ring(), x);
        if size <= self.limit {
            Ok(x)
        } else {
            Err(refusal(x, 1, self.len().saturating_add(ahead)))
        }
    }
}

impl<C: Coefficient> fmt::Debug for Stream<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stream").field("len", &self.len()).finish_non_exhaustive()
    }
}

fn online<C: Coefficient>(
    ring: &C::Ring,
    kernel: &[C],
) -> Result<Online<AnyTransform<C::Ring>>, Error> {
    let kernel = significant(kernel, kernel.len());
    check_len(kernel.len())?;
    let transform = C::backend(ring, Backend::Auto).expect("every ring has a default back end");
    // The kernel and the history, and spectra of twice the length for both.
    let stored = size_of_val(kernel).saturating_mul(3);
    check_memory(spectra_bytes(&transform, kernel.len().saturating_mul(4)).saturating_add(stored))?;
    Ok(Online::new(transform, kernel)?)
}

/// The magnitudes of a float's parts, added up.
#[inline]
fn size<C: Coefficient>(x: C) -> f64 {
    bytemuck::cast_slice::<C, f64>(&[x]).iter().map(|part| part.abs()).sum()
}

/// Why a float is out of range.
#[cold]
fn refusal<C: Coefficient>(x: C, operand: usize, index: usize) -> Error {
    if bytemuck::cast_slice::<C, f64>(&[x]).iter().all(|part| part.is_finite()) {
        Error::TooLargeToStream { operand, index }
    } else {
        Error::NotFinite { operand, index }
    }
}
