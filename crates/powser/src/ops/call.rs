//! An operation of any sort with its inputs, and its result in any kind of coefficient.

use algos::Operation;

use super::op::{Evaluated, Part, Stripped};
use super::request::{Inputs, Request, WithRemainder};
use super::terms::{Exact, import};
use super::window::Window;
use crate::Error;
use crate::arithmetic::Arithmetic;
use crate::runtime::limits::check_len;

/// An operation of any sort, with its inputs.
#[derive(Debug)]
pub enum Call<'a, C> {
    /// One that writes as many terms as are asked for.
    Series(Request<'a, C>),
    /// The same from some index on.
    From(Window<'a, C>),
    /// One whose inputs fix the lengths.
    WithRemainder(WithRemainder<'a, C>),
}

impl<C> Copy for Call<'_, C> {}
impl<C> Clone for Call<'_, C> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<'a, C> From<Window<'a, C>> for Call<'a, C> {
    #[inline]
    fn from(window: Window<'a, C>) -> Self {
        if window.start == 0 { Self::Series(window.request) } else { Self::From(window) }
    }
}

impl<'a, C> Call<'a, C> {
    /// Which operation this is.
    pub fn operation(&self) -> Operation {
        match *self {
            Self::Series(request) | Self::From(Window { request, .. }) => request.operation(),
            Self::WithRemainder(request) => request.operation(),
        }
    }

    /// The inputs, in the order of the arguments.
    pub fn inputs(&self) -> Inputs<'a, C> {
        match *self {
            Self::Series(request) | Self::From(Window { request, .. }) => request.inputs(),
            Self::WithRemainder(request) => request.inputs(),
        }
    }

    /// The number of terms when none is given; `None` if the operation has a remainder.
    pub fn default_len(&self) -> Option<usize> {
        match self {
            Self::Series(request) => Some(request.default_len()),
            Self::From(window) => Some(window.default_len()),
            Self::WithRemainder(_) => None,
        }
    }
}

/// The result of a call on finite inputs. An operation with a remainder ignores `n`.
pub(crate) fn evaluate<A: Arithmetic, C: Exact>(
    kind: &mut A,
    call: Call<'_, C>,
    n: usize,
) -> Result<Evaluated<A::Series>, Error> {
    let series = match call {
        Call::WithRemainder(request) => return request.plan(kind),
        Call::Series(request) => series(kind, request, n)?,
        Call::From(window) => {
            check_len(n)?;
            let mut factors = Vec::new();
            let at = window.locate(n, &mut factors)?;
            let all = series(kind, at.request, at.end()).map_err(|error| at.restate(error))?;
            let held = kind.len(&all);
            let wanted = kind.slice(&all, at.skip.min(held)..at.end().min(held))?;
            kind.shift(&wanted, at.zeros, n)?
        }
    };
    Ok(Evaluated { terms: Part { series, len: n }, remainder: None })
}

fn series<A: Arithmetic, C: Exact>(
    kind: &mut A,
    request: Request<'_, C>,
    n: usize,
) -> Result<A::Series, Error> {
    check_len(n)?;
    let (request, shift, leading) = match request.strip()? {
        Stripped::Zero => return import::<i64, A>(&[], kind),
        Stripped::One => return import(&[1_i64][..n.min(1)], kind),
        Stripped::Shifted { request, shift, leading } => (request, shift, leading),
    };
    // The leading term is judged even if no term of the result is wanted.
    let len = n.saturating_sub(shift).max(1);
    let series = request.truncated(len).plan(kind, len);
    let series = series.map_err(|error| error.at_leading(leading).shifted(shift))?;
    if shift == 0 && n > 0 { Ok(series) } else { kind.shift(&series, shift.min(n), n) }
}
