//! Powers.

use transform::{Elem, Ring, Transform};

use crate::blocks::{copy_padded, has_at_most, head};
use crate::indices::fill_index_reciprocals;
use crate::{Algorithm, Engine, Error, Method, Operation, Run, recurrence};

impl<T: Transform> Engine<T> {
    /// The first terms of (f / f_0)^exponent, whose constant term is 1, as exp(exponent log f):
    /// 23/6 M(n).
    ///
    /// # Errors
    /// As for [`log_normalized`](Self::log_normalized).
    /// [`Algorithm::Squaring`] is for [`pow_whole`](Self::pow_whole).
    pub fn pow_normalized(
        &self,
        f: &[Elem<T>],
        exponent: Elem<T>,
        method: Method,
        out: &mut [Elem<T>],
    ) -> Result<Run, Error> {
        let (operation, f) = (Operation::Pow, head(f, out.len().max(1)));
        let direct = || self.is_base_case(Operation::Exp, out.len()) || self.is_sparse(f);
        let algorithm = method
            .forced(operation)?
            .unwrap_or_else(|| if direct() { Algorithm::Schoolbook } else { Algorithm::ExpLog });
        match algorithm {
            Algorithm::Schoolbook => schoolbook(self, f, exponent, self.ring().one(), out)?,
            Algorithm::ExpLog => {
                let mut log = self.temporary(out.len())?;
                self.log_normalized(f, Method::AUTO, &mut log)?;
                self.ring().scale(&mut log, exponent);
                self.exp_normalized(&log, Method::AUTO, out)?;
            }
            _ => return Err(Error::WrongAlgorithm { operation, algorithm }),
        }
        Ok(algorithm.into())
    }

    /// The first terms of f^exponent by repeated squaring, in O(M(n) log exponent). It divides by
    /// nothing, so it works for any f in any ring; 0^0 is 1.
    ///
    /// # Errors
    /// A failure of the back end.
    pub fn pow_whole(
        &self,
        f: &[Elem<T>],
        exponent: u64,
        out: &mut [Elem<T>],
    ) -> Result<Run, Error> {
        let (n, one) = (out.len(), [self.ring().one()]);
        let f = if exponent == 0 { &one } else { head(f, n) };
        copy_padded(f, out);
        let mut previous = self.temporary(n)?;
        // A polynomial's low powers are short, and cost accordingly.
        let mut len = f.len().min(n);
        for bit in (0..exponent.checked_ilog2().unwrap_or(0)).rev() {
            for by_f in [false, true].into_iter().take(1 + (exponent >> bit & 1) as usize) {
                let power = &mut previous[..len];
                power.copy_from_slice(&out[..len]);
                let factor = if by_f { f } else { &*power };
                len = (len + factor.len()).saturating_sub(1).min(n);
                self.mul(power, factor, Method::AUTO, &mut out[..len])?;
            }
        }
        Ok(Algorithm::Squaring.into())
    }

    /// Takes a square root or its reciprocal by the recurrence for powers, if f is sparse, `method`
    /// allows it and the indices are units. Says whether it did.
    pub(crate) fn sparse_power(
        &self,
        operation: Operation,
        f: &[Elem<T>],
        exponent: Elem<T>,
        constant: Elem<T>,
        method: Method,
        out: &mut [Elem<T>],
    ) -> Result<bool, Error> {
        let allowed =
            method.forced(operation)?.is_none_or(|forced| forced == Algorithm::Schoolbook);
        // A forced recurrence must not take O(n^2) where a free choice would have had transforms.
        let limit = if method == Method::AUTO {
            self.tuning().sparse_root_terms()
        } else {
            self.tuning().sparse_terms()
        };
        if !allowed || out.len() <= 4 * recurrence::TILE || !has_at_most(f, limit) {
            return Ok(false);
        }
        match schoolbook(self, f, exponent, constant, out) {
            Err(Error::NonUnitInteger { .. }) => Ok(false),
            other => other.map(|()| true),
        }
    }
}

/// f D g = e g D f, so k f_0 g_k is the sum of ((e + 1) j - k) f_j g_(k-j) over j >= 1.
fn schoolbook<T: Transform>(
    engine: &Engine<T>,
    f: &[Elem<T>],
    exponent: Elem<T>,
    constant: Elem<T>,
    g: &mut [Elem<T>],
) -> Result<(), Error> {
    let ring = engine.ring();
    fill_index_reciprocals(engine, engine.invert_constant(f)?, g)?;
    let mut derivative = engine.derivative(f)?;
    ring.scale(&mut derivative, ring.add(exponent, ring.one()));
    recurrence::solve(
        engine,
        [f, &derivative],
        0,
        1,
        g,
        #[inline(always)]
        |k, reciprocal, [plain, weighted]| {
            let sum = ring.sub(weighted, ring.mul(ring.integer(k as u64), plain));
            if k == 0 { constant } else { ring.mul(sum, reciprocal) }
        },
    )
}
