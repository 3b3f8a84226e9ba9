//! A stream of single values.

use std::fmt;

use algos::Online;
use transform::{AnyTransform, Modular};

use super::gate::{Gate, default_transform};
use super::saved::{Header, Saved, write};
use crate::ops::{significant, spectra_bytes};
use crate::runtime::limits::{check_len, check_memory};
use crate::runtime::threads::default_float_mode;
use crate::{Coefficient, Error, Float, zeros};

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
    gate: Gate,
    /// The inputs before the first that `product` took. They are those that a copy had no need of.
    skipped: u64,
}

impl<C: Float> Stream<C> {
    /// A stream of floats.
    ///
    /// # Errors
    /// [`Error::NotFinite`] or [`Error::TooLargeToStream`], with the kernel as the first input;
    /// [`Error::TooLong`] or [`Error::OutOfMemory`].
    pub fn new(kernel: &[C]) -> Result<Self, Error> {
        Self::open(&C::Ring::default(), Gate::floats(&[kernel])?, kernel)
    }

    /// The stream that [`to_bytes`](Self::to_bytes) saved.
    ///
    /// # Errors
    /// [`Error::UnreadableStream`] if the bytes are damaged, or hold another type of stream;
    /// [`Error::OutOfMemory`].
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let saved = Saved::read(bytes, Header::floats::<C>(), false)?;
        Self::new(&saved.kernel)?.resumed(saved.header.len, &saved.recent)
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
        let gate = Gate::Residues(ring);
        Self::open(&ring, gate, &gate.admit_all(kernel, |index| index)?)
    }

    /// The stream of residues that [`to_bytes`](Self::to_bytes) saved, with its modulus.
    ///
    /// # Errors
    /// [`Error::UnreadableStream`] if the bytes are damaged, or hold another type of stream;
    /// [`Error::OutOfMemory`].
    pub fn modular_from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let saved = Saved::read(bytes, Header::RESIDUES, false)?;
        Self::modular_wide(&saved.kernel, saved.header.modulus())?
            .resumed(saved.header.len, &saved.recent)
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
        let _mode = default_float_mode()?;
        let x = self.gate.admit(x, || self.len())?;
        Ok(self.product.push(x)?)
    }

    /// Pushes all the inputs, and gives their outputs.
    ///
    /// # Errors
    /// As for [`push`](Self::push). The stream has then taken none of them.
    pub fn extend(&mut self, xs: &[C]) -> Result<Vec<C>, Error> {
        let _mode = default_float_mode()?;
        let xs = self.gate.admit_all(xs, |ahead| self.len().saturating_add(ahead))?;
        let mut terms = zeros(xs.len())?;
        self.product.reserve(xs.len())?;
        for (term, &x) in terms.iter_mut().zip(&*xs) {
            *term = self.product.push(x)?;
        }
        Ok(terms)
    }

    /// Whether these values can come next, for a front end that pushes them in parts.
    #[doc(hidden)]
    pub fn check(&self, xs: &[C]) -> Result<(), Error> {
        self.gate.check(xs, |ahead| self.len().saturating_add(ahead))
    }

    /// The kernel, perhaps with zeros at its end. It is for powser's own crates.
    #[doc(hidden)]
    pub fn kernel(&self) -> &[C] {
        self.product.kernel()
    }

    /// The number of inputs taken, which is the index of the next.
    pub fn len(&self) -> usize {
        self.steps().try_into().unwrap_or(usize::MAX)
    }

    /// Whether it has taken none.
    pub fn is_empty(&self) -> bool {
        self.steps() == 0
    }

    /// A second stream, which goes on to the same bits. It costs about as much as a kernel's length
    /// of pushes.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`].
    pub fn try_clone(&self) -> Result<Self, Error> {
        Self::open(self.product.ring(), self.gate, self.kernel())?
            .resumed(self.steps(), self.product.recent())
    }

    /// The kernel and the latest inputs, in a format with a version and a checksum.
    ///
    /// Any later release reads it, on any machine. The stream goes on to the same bits under the
    /// same release and vector instructions, and otherwise to the same accuracy.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`].
    pub fn to_bytes(&self) -> Result<Vec<u8>, Error> {
        let kernel = significant(self.kernel(), usize::MAX);
        let recent = self.product.recent();
        let header =
            Header::of::<C>(self.gate, None, [1, kernel.len(), recent.len()], self.steps());
        write(header, [kernel, recent])
    }

    fn steps(&self) -> u64 {
        self.skipped + self.product.pushed()
    }

    fn open(ring: &C::Ring, gate: Gate, kernel: &[C]) -> Result<Self, Error> {
        let kernel = significant(kernel, kernel.len());
        check_len(kernel.len())?;
        let transform = default_transform::<C>(ring);
        // The kernel and the history, and spectra of twice the length for both.
        let stored = size_of_val(kernel).saturating_mul(5);
        let spectra = spectra_bytes(&transform, kernel.len().saturating_mul(4));
        check_memory(spectra.saturating_add(stored))?;
        Ok(Self { product: Online::new(transform, kernel)?, gate, skipped: 0 })
    }

    /// This new stream after `len` inputs that end in `recent`. Earlier ones count as zero.
    fn resumed(mut self, len: u64, recent: &[C]) -> Result<Self, Error> {
        let steps = self.product.deciding_steps(len);
        self.extend(&zeros(steps.saturating_sub(recent.len()))?)?;
        self.extend(&recent[recent.len().saturating_sub(steps)..])?;
        Ok(Self { skipped: len - steps as u64, ..self })
    }
}

impl<C: Coefficient> fmt::Debug for Stream<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stream").field("len", &self.len()).finish_non_exhaustive()
    }
}
