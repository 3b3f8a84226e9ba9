//! How the command and the Python module run an operation of which they know only the name.
//!
//! It is for powser's own crates, and no part of the API.
//!
//! ```
//! use powser::front::{Parameters, Signature};
//!
//! let inputs: [&[u64]; 2] = [&[1, 2], &[3, 4]];
//! let call = Signature::named("mul")?.call(&inputs, Parameters::default())?;
//! let outcome = call.run(&mut powser::Context::modular(7)?, None)?;
//! assert_eq!(outcome.terms, [3, 3, 1]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub use crate::call::number::*;
pub use crate::ops::signature::{Misuse, OPERATIONS, Parameters, Signature};
pub use crate::ops::{Call, Exact, Request, Window, WithRemainder};
use crate::{Coefficient, Context, Error, Report, zeros};

/// What [`Call::run`] gives.
#[derive(Clone, Debug)]
pub struct Outcome<C> {
    /// The series, root or quotient.
    pub terms: Vec<C>,
    /// The remainder, if the operation has one.
    pub remainder: Option<Vec<C>>,
    /// What the call did.
    pub report: Report,
}

impl<C: Coefficient> Call<'_, C> {
    /// Runs into new vectors. An operation with a remainder ignores `terms`.
    pub fn run(self, context: &mut Context<C>, terms: Option<usize>) -> Result<Outcome<C>, Error> {
        if let Self::WithRemainder(request) = self {
            let (terms, remainder, report) = context.solve_with_remainder(request)?;
            return Ok(Outcome { terms, remainder: Some(remainder), report });
        }
        let mut terms = zeros(terms.or_else(|| self.default_len()).unwrap_or(0))?;
        let report = self.fill(context, &mut terms)?;
        Ok(Outcome { terms, remainder: None, report })
    }

    /// Fills `out`: with the root or the quotient alone, if the operation has a remainder.
    #[inline]
    pub fn fill(self, context: &mut Context<C>, out: &mut [C]) -> Result<Report, Error> {
        match self {
            Self::Series(request) => context.solve(request, out),
            Self::From(window) => context.solve_window(window, out),
            Self::WithRemainder(request) => {
                let (terms, _, report) = context.solve_with_remainder(request)?;
                out.fill(C::default());
                out.iter_mut().zip(terms).for_each(|(slot, term)| *slot = term);
                Ok(report)
            }
        }
    }
}
