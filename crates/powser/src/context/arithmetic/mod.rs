//! Whole-series arithmetic on a [`Context`]: residues, and floats with each step checked alone.

mod scalar;
mod shared;

use std::ops::Range;

use transform::{Ring, Transform};

pub(crate) use self::scalar::Scalar;
pub(crate) use self::shared::Shared;
use crate::arithmetic::{Arithmetic, Circular, Stored};
use crate::call::number::{Number, Terms};
use crate::ops::{Request, product_len};
use crate::{Context, Error, Exponent, zeros};

/// Up to this many terms in f, the recurrence for sin f and cos f beats Newton's iteration.
const SHORT: usize = 32;

type Made<C> = Result<Shared<C>, Error>;

#[expect(private_bounds, reason = "these methods are not public either")]
impl<C: Scalar> Context<C> {
    fn ring(&self) -> &C::Ring {
        self.runner.engines.transform().ring()
    }

    pub(crate) fn backend_name(&self) -> &'static str {
        self.runner.engines.transform().name()
    }

    /// `len` terms: the first of `start`, or zeros, after `write` has changed them.
    fn written(
        &self,
        start: &[C],
        len: usize,
        write: impl FnOnce(&C::Ring, &mut [C]) -> Result<(), Error>,
    ) -> Made<C> {
        let (mut terms, held) = (zeros(len)?, start.len().min(len));
        terms[..held].copy_from_slice(&start[..held]);
        write(self.ring(), &mut terms)?;
        match terms.iter().position(|term| !term.is_finite()) {
            Some(index) => Err(Error::Overflow { index }),
            None => Ok(terms.into()),
        }
    }

    fn converted<T>(
        &self,
        terms: &[T],
        convert: impl Fn(&C::Ring, &T) -> Result<C, Error>,
    ) -> Made<C> {
        self.written(&[], terms.len(), |ring, out| {
            out.iter_mut()
                .zip(terms)
                .try_for_each(|(out, term)| convert(ring, term).map(|term| *out = term))
        })
    }

    fn solved(&mut self, request: Request<'_, C>, len: usize) -> Made<C> {
        let mut terms = zeros(len)?;
        self.solve(request, &mut terms)?;
        Ok(terms.into())
    }

    /// The array functions would take a zero here for a leading zero, and shift the result.
    fn require_term(&self, f: &[C], index: usize) -> Result<(), Error> {
        match f.get(index) {
            Some(term) if *term != C::default() => Ok(()),
            _ => Err(C::lost_leading_term(self.ring(), self.options.tolerance)),
        }
    }
}

/// The terms of a function of f: only one if f is a constant.
fn function_len<C>(f: &[C], n: usize) -> usize {
    if f.len() <= 1 { n.min(1) } else { n }
}

/// Splits terms numbered from `first` into those with a negative number and the rest.
fn split_at_zero<C>(terms: &mut [C], first: i64) -> (&mut [C], &mut [C]) {
    let negative = usize::try_from(-first.min(0)).unwrap_or(usize::MAX);
    terms.split_at_mut(negative.min(terms.len()))
}

fn natural_part(first: i64) -> Result<usize, Error> {
    usize::try_from(first.max(0))
        .map_err(|_| Error::TooLong { terms: usize::MAX, limit: crate::MAX_LEN })
}

impl<C: Scalar> Arithmetic for Context<C> {
    type Series = Shared<C>;

    const IS_EXACT: bool = C::IS_EXACT;

    fn import(&mut self, terms: Terms<'_>) -> Made<C> {
        match terms {
            Terms::Reals(terms) => {
                self.converted(terms, |ring, &term| C::from_complex(ring, term.into()))
            }
            Terms::Complexes(terms) => {
                self.converted(terms, |ring, &term| C::from_complex(ring, term))
            }
            Terms::Integers(terms) => {
                self.converted(terms, |ring, &term| Ok(C::from_integer(ring, term)))
            }
            Terms::Numbers(terms) => self.converted(terms, C::from_number),
        }
    }

    fn share(&mut self, terms: &Stored, range: Range<usize>) -> Made<C> {
        match C::in_place(self.ring(), terms) {
            Some(whole) => Ok(Shared::new(whole.clone(), range)),
            None => terms.import(self, range),
        }
    }

    fn len(&self, f: &Shared<C>) -> usize {
        f.len()
    }

    fn is_zero(&self, f: &Shared<C>, index: usize) -> Option<bool> {
        Some(f.get(index).is_none_or(|term| *term == C::default()))
    }

    fn slice(&mut self, f: &Shared<C>, range: Range<usize>) -> Made<C> {
        Ok(f.part(range))
    }

    fn reverse(&mut self, f: &Shared<C>, len: usize) -> Made<C> {
        self.written(f, len, |_, out| {
            out.reverse();
            Ok(())
        })
    }

    fn shift(&mut self, f: &Shared<C>, zeros: usize, n: usize) -> Made<C> {
        let f = f.part(0..n.saturating_sub(zeros));
        if zeros == 0 || f.is_empty() {
            return Ok(f);
        }
        self.written(&[], zeros + f.len(), |_, out| {
            out[zeros..].copy_from_slice(&f);
            Ok(())
        })
    }

    fn inflate(&mut self, f: &Shared<C>, step: usize, n: usize) -> Made<C> {
        let len =
            f.len().min(n.div_ceil(step)).checked_sub(1).map_or(0, |degree| degree * step + 1);
        self.written(&[], len, |_, out| {
            out.iter_mut().step_by(step).zip(&**f).for_each(|(out, term)| *out = *term);
            Ok(())
        })
    }

    fn add(&mut self, f: &Shared<C>, g: &Shared<C>, n: usize) -> Made<C> {
        let (long, short) = if f.len() < g.len() { (g, f) } else { (f, g) };
        self.written(long, long.len().min(n), |ring, out| {
            out.iter_mut().zip(&**short).for_each(|(out, &term)| *out = ring.add(*out, term));
            Ok(())
        })
    }

    fn sub(&mut self, f: &Shared<C>, g: &Shared<C>, n: usize) -> Made<C> {
        self.written(f, f.len().max(g.len()).min(n), |ring, out| {
            ring.subtract(out, g);
            Ok(())
        })
    }

    fn scale(&mut self, f: &Shared<C>, factor: &Number) -> Made<C> {
        self.written(f, f.len(), |ring, out| {
            C::from_number(ring, factor).map(|factor| ring.scale(out, factor))
        })
    }

    fn times_index(&mut self, f: &Shared<C>, first: i64) -> Made<C> {
        self.written(f, f.len(), |ring, out| {
            let (negative, rest) = split_at_zero(out, first);
            for (term, index) in negative.iter_mut().zip(first..) {
                *term = ring.mul(*term, C::from_integer(ring, index));
            }
            ring.mul_by_index(rest, natural_part(first)?);
            Ok(())
        })
    }

    fn over_index(&mut self, f: &Shared<C>, first: i64) -> Made<C> {
        self.written(f, f.len(), |ring, out| {
            let refuse = |index: i64| {
                C::non_unit_index(
                    ring,
                    index.abs_diff(first) as usize,
                    index.unsigned_abs() as usize,
                )
            };
            let (negative, mut rest) = split_at_zero(out, first);
            for (term, index) in negative.iter_mut().zip(first..) {
                let reciprocal = ring.inv(C::from_integer(ring, index));
                *term = ring.mul(*term, reciprocal.ok_or_else(|| refuse(index))?);
            }
            if first <= 0
                && let Some(constant) = rest.split_off_first_mut()
            {
                *constant = C::default();
            }
            ring.div_by_index(rest, natural_part(first)?.max(1))
                .map_err(|index| refuse(index as i64))
        })
    }

    fn times_factorial(&mut self, f: &Shared<C>, first: usize) -> Made<C> {
        self.written(f, f.len(), |ring, out| {
            let next = |factorial, k: usize| ring.mul(factorial, ring.integer(k as u64));
            let mut factorial = (1..=first).fold(ring.one(), next);
            for (term, k) in out.iter_mut().zip(first + 1..) {
                *term = ring.mul(*term, factorial);
                factorial = next(factorial, k);
            }
            Ok(())
        })
    }

    fn divisor_sums(&mut self, f: &Shared<C>, n: usize) -> Made<C> {
        self.written(&[], n, |ring, out| {
            // In each pair of factors of k, the smaller is the stride, which spares the cache.
            let term = |d: usize| f.get(d).copied().unwrap_or_default();
            for small in (1..n).take_while(|&small| small <= (n - 1) / small) {
                let own = term(small);
                out[small * small] = ring.add(out[small * small], own);
                for (sum, large) in
                    out[small * small..].iter_mut().step_by(small).zip(small..).skip(1)
                {
                    *sum = ring.add(*sum, ring.add(own, term(large)));
                }
            }
            Ok(())
        })
    }

    fn mul(&mut self, f: &Shared<C>, g: &Shared<C>, start: usize, n: usize) -> Made<C> {
        let len = product_len([f.len(), g.len()]).saturating_sub(start).min(n);
        self.solved(Request::Mul { f, g, start }, len)
    }

    fn div(&mut self, f: &Shared<C>, g: &Shared<C>, n: usize) -> Made<C> {
        self.require_term(g, 0)?;
        let len = if g.len() == 1 || f.is_empty() { f.len().min(n) } else { n };
        self.solved(Request::Div { f, g }, len)
    }

    fn inv(&mut self, f: &Shared<C>, n: usize) -> Made<C> {
        self.require_term(f, 0)?;
        self.solved(Request::Inv { f }, function_len(f, n))
    }

    fn sqrt(&mut self, f: &Shared<C>, n: usize) -> Made<C> {
        self.require_term(f, 0)?;
        self.solved(Request::Sqrt { f }, function_len(f, n))
    }

    fn log(&mut self, f: &Shared<C>, n: usize) -> Made<C> {
        self.require_term(f, 0)?;
        self.solved(Request::Log { f }, function_len(f, n))
    }

    fn exp(&mut self, f: &Shared<C>, n: usize) -> Made<C> {
        self.solved(Request::Exp { f }, function_len(f, n))
    }

    fn pow(&mut self, f: &Shared<C>, exponent: Exponent, n: usize) -> Made<C> {
        let len = match exponent.natural() {
            Some(power) => {
                let degree = (f.len().saturating_sub(1) as u64).saturating_mul(power);
                degree.saturating_add(1).min(n as u64) as usize
            }
            None => self.require_term(f, 0).map(|()| function_len(f, n))?,
        };
        self.solved(Request::Pow { f, exponent }, len)
    }

    fn compose(&mut self, f: &Shared<C>, g: &Shared<C>, n: usize) -> Made<C> {
        let degree = f.len().saturating_sub(1).saturating_mul(g.len().saturating_sub(1));
        self.solved(Request::Compose { f, g }, degree.saturating_add(1).min(n))
    }

    fn revert(&mut self, f: &Shared<C>, n: usize) -> Made<C> {
        self.require_term(f, 1)?;
        let f = &if f[0] == C::default() {
            f.clone()
        } else {
            self.shift(&f.part(1..f.len()), 1, f.len())?
        };
        self.solved(Request::Revert { f }, if f.len() == 2 { n.min(2) } else { n })
    }

    fn sin_cos(&mut self, f: &Shared<C>, n: usize) -> Result<Option<[Shared<C>; 2]>, Error> {
        if f.len() > SHORT || n == 0 {
            return Ok(None);
        }
        // k s_k = sum of j f_j c_(k-j), and k c_k = -sum of j f_j s_(k-j).
        let weights = self.times_index(f, 0)?;
        let mut reciprocals = zeros(n)?;
        reciprocals.fill(self.ring().one());
        let reciprocals = self.over_index(&reciprocals.into(), 0)?;
        let mut cosine = zeros(n)?;
        let sine = self.written(&[], n, |ring, sine| {
            cosine[0] = ring.one();
            for k in 1..n {
                let sum = |other: &[C]| {
                    let pairs = weights.iter().skip(1).zip(other[..k].iter().rev());
                    let sum =
                        pairs.fold(ring.zero(), |sum, (&a, &b)| ring.add(sum, ring.mul(a, b)));
                    ring.mul(sum, reciprocals[k])
                };
                (sine[k], cosine[k]) = (sum(&cosine), ring.neg(sum(sine)));
            }
            Ok(())
        })?;
        Ok(Some([sine, self.written(&cosine, n, |_, _| Ok(()))?]))
    }

    fn circular(&mut self, function: Circular, f: &Shared<C>) -> Made<C> {
        self.written(f, 1, |_, out| out[0].circular(function).map(|value| out[0] = value))
    }
}
