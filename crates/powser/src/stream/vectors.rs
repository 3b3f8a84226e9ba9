//! A stream of vectors.

use std::{fmt, iter};

use algos::OnlineVectors;
use transform::{AnyTransform, Modular};

use super::gate::{Gate, default_transform};
use super::saved::{Header, Saved, write};
use crate::ops::{gather, significant};
use crate::runtime::limits::{check_len, check_memory};
use crate::runtime::threads::default_float_mode;
use crate::{Coefficient, Error, Float, zeros};

/// The least block. A shorter one costs more in transposes than it saves in direct sums.
const DIRECT: usize = 32;

/// Many [`Stream`](crate::Stream)s in step: each push takes one value for each of `width` lanes.
///
/// There is one kernel for all lanes, or one for each. The cost of a value and the accuracy are those
/// of a `Stream`, though the bits may differ. Beside the kernels it holds at most twice the inputs so
/// far, and at most four kernels' length of them; for a kernel of up to 33 terms, just its length.
///
/// ```
/// // The sum of the last two inputs, in three lanes.
/// let mut stream = powser::VectorStream::new(&[[1.0, 1.0]], 3)?;
/// stream.push(&[1.0, 2.0, 3.0])?;
/// assert_eq!(stream.push(&[10.0, 20.0, 30.0])?, [11.0, 22.0, 33.0]);
/// # Ok::<(), powser::Error>(())
/// ```
pub struct VectorStream<C: Coefficient> {
    product: OnlineVectors<AnyTransform<C::Ring>>,
    gate: Gate,
    /// The steps before the first that `product` took. They are those that a copy had no need of.
    skipped: u64,
}

impl<C: Float> VectorStream<C> {
    /// A stream of `width` floats a step, with one kernel or `width` of them, of any lengths.
    ///
    /// # Errors
    /// [`Error::WrongWidth`], or as for [`Stream::new`](crate::Stream::new).
    pub fn new(kernels: &[impl AsRef<[C]>], width: usize) -> Result<Self, Error> {
        let gate = Gate::floats(kernels)?;
        Self::open(&C::Ring::default(), gate, by_lag(kernels, width)?, [kernels.len(), width])
    }

    /// The stream that [`to_bytes`](Self::to_bytes) saved.
    ///
    /// # Errors
    /// As for [`Stream::from_bytes`](crate::Stream::from_bytes).
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        Self::restored(&Saved::read(bytes, Header::floats::<C>(), true)?, |k, w| Self::new(k, w))
    }
}

impl VectorStream<u64> {
    /// The same for residues, modulo any integer from 2 to 2^64. Nothing needs to be reduced.
    ///
    /// # Errors
    /// [`Error::WrongWidth`], or as for [`Stream::modular_wide`](crate::Stream::modular_wide).
    pub fn modular(
        kernels: &[impl AsRef<[u64]>],
        width: usize,
        modulus: u128,
    ) -> Result<Self, Error> {
        let ring = Modular::new_wide(modulus)?;
        let gate = Gate::Residues(ring);
        let kernel = gate.admit_all(&by_lag(kernels, width)?, |index| index)?.into_owned();
        Self::open(&ring, gate, kernel, [kernels.len(), width])
    }

    /// The stream of residues that [`to_bytes`](Self::to_bytes) saved, with its modulus.
    ///
    /// # Errors
    /// As for [`Stream::from_bytes`](crate::Stream::from_bytes).
    pub fn modular_from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let saved = Saved::read(bytes, Header::RESIDUES, true)?;
        Self::restored(&saved, |kernels, width| {
            Self::modular(kernels, width, saved.header.modulus())
        })
    }
}

impl<C: Coefficient> VectorStream<C> {
    /// Takes the vector x_k, and gives term k of each lane's product.
    ///
    /// # Errors
    /// [`Error::WrongWidth`], or as for [`Stream::push`](crate::Stream::push). The stream is then as
    /// it was.
    pub fn push(&mut self, x: &[C]) -> Result<Vec<C>, Error> {
        if x.len() != self.width() {
            return Err(wrong_width(x.len(), "one step", self.width()));
        }
        let mut out = zeros(x.len())?;
        self.extend_into(x, &mut out).map(|()| out)
    }

    /// Pushes any number of vectors, which lie end to end, and writes their outputs likewise.
    ///
    /// # Errors
    /// As for [`push`](Self::push). The stream has then taken none of them.
    pub fn extend_into(&mut self, xs: &[C], out: &mut [C]) -> Result<(), Error> {
        let (_mode, width) = (default_float_mode()?, self.width());
        if !xs.len().is_multiple_of(width) {
            return Err(wrong_width(xs.len(), "a whole number of steps", width));
        }
        if out.len() != xs.len() {
            return Err(wrong_width(out.len(), "the room for one output for each input", width));
        }
        let xs = self.gate.admit_all(xs, |place| self.len().saturating_add(place / width))?;
        self.reserve(xs.len() / width)?;
        for (x, out) in xs.chunks(width).zip(out.chunks_mut(width)) {
            self.product.push(x, out)?;
        }
        Ok(())
    }

    /// Makes sure that these vectors can come next, for a front end that pushes them in parts.
    #[doc(hidden)]
    pub fn prepare(&mut self, xs: &[C]) -> Result<(), Error> {
        self.gate.check(xs, |place| self.len().saturating_add(place / self.width()))?;
        self.reserve(xs.len() / self.width())
    }

    /// The kernels' terms lag by lag, and the number of kernels. It is for powser's own crates.
    #[doc(hidden)]
    pub fn kernels(&self) -> (&[C], usize) {
        self.product.kernels()
    }

    /// The number of values in a step.
    pub fn width(&self) -> usize {
        self.product.width()
    }

    /// The number of steps taken, which is the index of the next.
    pub fn len(&self) -> usize {
        self.steps().try_into().unwrap_or(usize::MAX)
    }

    /// Whether it has taken none.
    pub fn is_empty(&self) -> bool {
        self.steps() == 0
    }

    /// A second stream, as [`Stream::try_clone`](crate::Stream::try_clone) makes one.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`].
    pub fn try_clone(&self) -> Result<Self, Error> {
        let (terms, kernels) = self.kernels();
        let mut kernel = zeros(terms.len())?;
        kernel.copy_from_slice(terms);
        Self::open(self.product.ring(), self.gate, kernel, [kernels, self.width()])?
            .resumed(self.steps(), self.product.recent())
    }

    /// The kernels and the latest inputs, as [`Stream::to_bytes`](crate::Stream::to_bytes) saves them.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`].
    pub fn to_bytes(&self) -> Result<Vec<u8>, Error> {
        let ((kernel, kernels), recent) = (self.kernels(), self.product.recent());
        let counts = [kernels, kernel.len() / kernels, recent.len()];
        let header = Header::of::<C>(self.gate, Some(self.width()), counts, self.steps());
        write(header, iter::once(kernel).chain(recent))
    }

    fn steps(&self) -> u64 {
        self.skipped + self.product.pushed()
    }

    fn reserve(&mut self, steps: usize) -> Result<(), Error> {
        check_memory(self.product.growth(steps).saturating_mul(size_of::<C>()))?;
        Ok(self.product.reserve(steps)?)
    }

    fn open(ring: &C::Ring, gate: Gate, kernel: Vec<C>, counts: [usize; 2]) -> Result<Self, Error> {
        let product = OnlineVectors::new(default_transform::<C>(ring), kernel, counts, DIRECT)?;
        Ok(Self { product, gate, skipped: 0 })
    }

    fn restored(
        saved: &Saved<C>,
        make: impl FnOnce(&[&[C]], usize) -> Result<Self, Error>,
    ) -> Result<Self, Error> {
        let (count, width) = (saved.header.kernels as usize, saved.header.width as usize);
        let lags = saved.kernel.len() / count;
        let mut terms = zeros(saved.kernel.len())?;
        for (place, &term) in saved.kernel.iter().enumerate() {
            terms[place % count * lags + place / count] = term;
        }
        let kernels = gather((0..count).map(|lane| &terms[lane * lags..][..lags]))?;
        make(&kernels, width)?.resumed(saved.header.len, saved.recent.chunks(width))
    }

    /// This new stream after `len` steps that end in `recent`. Earlier inputs count as zero.
    fn resumed<'a>(
        mut self,
        len: u64,
        recent: impl ExactSizeIterator<Item = &'a [C]>,
    ) -> Result<Self, Error> {
        let (steps, kept) = (self.product.deciding_steps(len), recent.len());
        let (zero, mut out) = (zeros(self.width())?, zeros(self.width())?);
        self.reserve(steps)?;
        (kept..steps).try_for_each(|_| self.extend_into(&zero, &mut out))?;
        recent.skip(kept.saturating_sub(steps)).try_for_each(|x| self.extend_into(x, &mut out))?;
        Ok(Self { skipped: len - steps as u64, ..self })
    }
}

impl<C: Coefficient> fmt::Debug for VectorStream<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("VectorStream");
        fields.field("width", &self.width()).field("len", &self.len()).finish_non_exhaustive()
    }
}

/// The kernels' terms lag by lag, as far as the last that is not zero.
fn by_lag<C: Coefficient>(kernels: &[impl AsRef<[C]>], width: usize) -> Result<Vec<C>, Error> {
    if width == 0 || ![1, width].contains(&kernels.len()) {
        let expected = "one kernel, or one for each of at least one lane";
        return Err(wrong_width(kernels.len(), expected, width));
    }
    check_len(width)?;
    let trimmed = || kernels.iter().map(|kernel| significant(kernel.as_ref(), usize::MAX));
    let lags = trimmed().map(<[C]>::len).fold(1, usize::max);
    let mut terms = zeros(lags.saturating_mul(kernels.len()))?;
    for (lane, kernel) in trimmed().enumerate() {
        let slots = terms[lane..].iter_mut().step_by(kernels.len());
        slots.zip(kernel).for_each(|(slot, &term)| *slot = term);
    }
    Ok(terms)
}

fn wrong_width(count: usize, expected: &'static str, width: usize) -> Error {
    Error::WrongWidth { count, expected, width }
}
