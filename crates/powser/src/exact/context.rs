//! The reusable context for series of integers.

use algos::Engine;
use transform::Interrupt;
use transform::integer::WordNtt;

use super::product::Engines;
use super::solve;
use super::terms::Integer;
use crate::front::Call;
use crate::request::{Request, WithRemainder};
use crate::runtime::limits::check_len;
use crate::{Error, Exponent, integer};

/// About so many limbs for each term are assumed in deciding whether to enter a thread pool.
const TYPICAL_LIMBS: usize = 32;

/// The plans and buffers that repeated calls on series of integers reuse, and their threads.
///
/// The functions in [`exact`](super) give each operation's definition and errors.
#[derive(Debug)]
pub struct Context {
    integers: integer::Context,
    words: [Engine<WordNtt>; 3],
}

impl Context {
    /// A context that makes no tables until a call needs them.
    pub fn new() -> Self {
        let words = [1, 2, 3].map(|primes| Engine::new(WordNtt::new(primes)));
        Self { integers: integer::Context::new(), words }
    }

    /// Sets the number of threads, as [`Options::threads`](crate::Options::threads) does.
    ///
    /// # Errors
    /// [`Error::InvalidThreads`].
    pub fn set_threads(&mut self, threads: Option<usize>) -> Result<(), Error> {
        self.integers.set_threads(threads)
    }

    /// The bytes held for later calls. Dropping the context frees them.
    pub fn memory_bytes(&self) -> usize {
        self.integers.memory_bytes() + self.words.iter().map(Engine::memory_bytes).sum::<usize>()
    }

    /// Once this is raised, calls end soon with [`Error::Interrupted`], until it is replaced.
    ///
    /// It is for powser's own crates, and no part of the API.
    #[doc(hidden)]
    pub fn set_interrupt(&mut self, interrupt: Interrupt) {
        self.words.iter_mut().for_each(|engine| engine.set_interrupt(interrupt.clone()));
        self.integers.set_interrupt(interrupt);
    }

    /// The terms of f g. See [`mul`](super::mul).
    pub fn mul<Z: Integer>(&mut self, f: &[Z], g: &[Z], n: usize) -> Result<Vec<Z>, Error> {
        self.middle_product(f, g, 0, n)
    }

    /// Those from `start` on. See [`middle_product`](super::middle_product).
    pub fn middle_product<Z: Integer>(
        &mut self,
        f: &[Z],
        g: &[Z],
        start: usize,
        n: usize,
    ) -> Result<Vec<Z>, Error> {
        self.series(Request::Mul { f, g, start }, n)
    }

    /// The product of all the factors. See [`prod`](super::prod).
    pub fn prod<Z: Integer>(
        &mut self,
        factors: &[impl AsRef<[Z]>],
        n: usize,
    ) -> Result<Vec<Z>, Error> {
        let factors: Vec<_> = factors.iter().map(AsRef::as_ref).collect();
        self.series(Request::Prod { factors: &factors }, n)
    }

    /// f / g. See [`div`](super::div).
    pub fn div<Z: Integer>(&mut self, f: &[Z], g: &[Z], n: usize) -> Result<Vec<Z>, Error> {
        self.series(Request::Div { f, g }, n)
    }

    /// The quotient and the remainder. See [`divrem`](super::divrem).
    pub fn divrem<Z: Integer>(&mut self, f: &[Z], g: &[Z]) -> Result<(Vec<Z>, Vec<Z>), Error> {
        self.with_remainder(WithRemainder::Divrem { f, g })
    }

    /// 1 / f. See [`inv`](super::inv).
    pub fn inv<Z: Integer>(&mut self, f: &[Z], n: usize) -> Result<Vec<Z>, Error> {
        self.series(Request::Inv { f }, n)
    }

    /// The square root of f. See [`sqrt`](super::sqrt).
    pub fn sqrt<Z: Integer>(&mut self, f: &[Z], n: usize) -> Result<Vec<Z>, Error> {
        self.series(Request::Sqrt { f }, n)
    }

    /// Its reciprocal. See [`rsqrt`](super::rsqrt).
    pub fn rsqrt<Z: Integer>(&mut self, f: &[Z], n: usize) -> Result<Vec<Z>, Error> {
        self.series(Request::Rsqrt { f }, n)
    }

    /// The root and the remainder. See [`sqrtrem`](super::sqrtrem).
    pub fn sqrtrem<Z: Integer>(&mut self, f: &[Z]) -> Result<(Vec<Z>, Vec<Z>), Error> {
        self.with_remainder(WithRemainder::Sqrtrem { f })
    }

    /// f to the power `exponent`. See [`pow`](super::pow).
    pub fn pow<Z: Integer>(
        &mut self,
        f: &[Z],
        exponent: impl Into<Exponent>,
        n: usize,
    ) -> Result<Vec<Z>, Error> {
        self.series(Request::Pow { f, exponent: exponent.into() }, n)
    }

    /// f(g). See [`compose`](super::compose()).
    pub fn compose<Z: Integer>(&mut self, f: &[Z], g: &[Z], n: usize) -> Result<Vec<Z>, Error> {
        self.series(Request::Compose { f, g }, n)
    }

    /// The g with f(g) = x. See [`revert`](super::revert).
    pub fn revert<Z: Integer>(&mut self, f: &[Z], n: usize) -> Result<Vec<Z>, Error> {
        self.series(Request::Revert { f }, n)
    }

    /// The terms of any operation, and its remainder if it has one, in either type.
    ///
    /// It is for powser's own crates, and no part of the API.
    #[doc(hidden)]
    pub fn run<I: Integer, O: Integer>(
        &mut self,
        call: Call<'_, I>,
        n: Option<usize>,
    ) -> Result<(Vec<O>, Option<Vec<O>>), Error> {
        match call {
            Call::Series(request) => {
                Ok((self.series(request, n.unwrap_or_else(|| request.default_len()))?, None))
            }
            Call::WithRemainder(request) => {
                self.with_remainder(request).map(|(terms, remainder)| (terms, Some(remainder)))
            }
        }
    }

    fn series<I: Integer, O: Integer>(
        &mut self,
        request: Request<'_, I>,
        n: usize,
    ) -> Result<Vec<O>, Error> {
        check_len(n)?;
        self.enter(n, |engines| solve::series(engines, request, n))
    }

    fn with_remainder<I: Integer, O: Integer>(
        &mut self,
        request: WithRemainder<'_, I>,
    ) -> Result<(Vec<O>, Vec<O>), Error> {
        let (WithRemainder::Sqrtrem { f } | WithRemainder::Divrem { f, .. }) = request;
        self.enter(f.len(), |engines| solve::with_remainder(engines, request))
    }

    fn enter<T: Send>(
        &mut self,
        len: usize,
        job: impl FnOnce(Engines<'_>) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let Self { integers, words } = self;
        integers.run(len.saturating_mul(TYPICAL_LIMBS), |digits| {
            words.iter_mut().for_each(|engine| engine.set_parallel(digits.is_parallel()));
            job(Engines { digits, words })
        })
    }
}

impl Default for Context {
    fn default() -> Self {
        Self::new()
    }
}
