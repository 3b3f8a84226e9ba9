//! The terms of a result from some index on.

use super::op::Stripped;
use super::request::Request;
use super::terms::{Zero, room_for, significant, valuation};
use crate::Error;

/// The terms of the result of `request` from index `start` on.
#[derive(Debug)]
pub struct Window<'a, C> {
    pub(crate) request: Request<'a, C>,
    pub(crate) start: usize,
}

impl<C> Copy for Window<'_, C> {}
impl<C> Clone for Window<'_, C> {
    fn clone(&self) -> Self {
        *self
    }
}

/// A window as `zeros` zeros, then `len` terms of `request` from `skip` on, and then zeros again.
pub(crate) struct Located<'a, C> {
    pub zeros: usize,
    pub request: Request<'a, C>,
    pub skip: usize,
    pub len: usize,
    /// Where the first term of the input of `request` stood in the window's own.
    leading: usize,
}

impl<'a, C> Request<'a, C> {
    /// The terms from `start` on. A product of two takes its start itself, which leaves none here.
    #[inline]
    pub(crate) fn starting_at(self, start: usize) -> Window<'a, C> {
        match self {
            Self::Mul { f, g, .. } => Window { request: Self::Mul { f, g, start }, start: 0 },
            request => Window { request, start },
        }
    }
}

impl<'a, C> Window<'a, C> {
    /// The number of terms when none is given: the rest of a product, and otherwise as many as the
    /// longest input.
    pub fn default_len(self) -> usize {
        let len = self.request.default_len();
        if matches!(self.request, Request::Prod { .. }) {
            len.saturating_sub(self.start)
        } else {
            len
        }
    }

    /// Sets aside the zeros at both ends of the result, which cost nothing however many they are.
    /// `factors` is room for the inputs without theirs.
    pub(crate) fn locate<'b>(
        self,
        n: usize,
        factors: &'b mut Vec<&'a [C]>,
    ) -> Result<Located<'b, C>, Error>
    where
        C: Zero,
    {
        let (request, shift, leading, whole_len) = match self.request.strip()? {
            Stripped::Zero => (self.request, 0, 0, 0),
            Stripped::One => (self.request, 0, 0, 1),
            Stripped::Shifted { request, mut shift, leading } => {
                let is_product = matches!(request, Request::Prod { .. });
                *factors = room_for(request.inputs().count())?;
                for f in request.inputs() {
                    let zeros = valuation(f).filter(|_| is_product).unwrap_or(0);
                    factors.push(&significant(f, f.len())[zeros..]);
                    shift = shift.saturating_add(zeros);
                }
                let request = request.with_inputs(factors);
                (request, shift, leading, request.whole_len().unwrap_or(usize::MAX))
            }
        };
        let (zeros, skip) =
            (shift.saturating_sub(self.start).min(n), self.start.saturating_sub(shift));
        let rest = if whole_len == usize::MAX { n } else { whole_len.saturating_sub(skip) };
        let len = (n - zeros).min(rest);
        Ok(Located { zeros, request, skip: if len == 0 { 0 } else { skip }, len, leading })
    }
}

impl<C> Located<'_, C> {
    /// The number of terms up to the last one wanted; it saturates.
    pub(crate) fn end(&self) -> usize {
        self.skip.saturating_add(self.len)
    }

    /// An error of `request`, with its position as the window's caller counts it.
    pub(crate) fn restate(&self, error: Error) -> Error {
        let error = error.counted_from(self.skip).shifted(self.zeros);
        if self.leading > 0 { error.at_leading(self.leading) } else { error }
    }
}
