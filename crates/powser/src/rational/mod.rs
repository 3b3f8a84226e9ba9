//! Series of fractions, exactly. It is for powser's own crates, and no part of the API.
//!
//! Term k is an integer over D_k, where each D_k divides the next: a *chain* of denominators. That
//! covers one common denominator, powers such as 3^k, and k!, and needs no factoring. Integers have
//! an empty chain, and go to [`exact`](crate::exact).
//!
//! | File | Job |
//! | --- | --- |
//! | `series`, `termwise` | The form of a series, and the operations on one term at a time |
//! | `product`, `solve`, `stages`, `compose`, `costs` | Each operation's choice of a way |
//! | `recurrence`, `sum` | The direct way, which finds each denominator as it goes |
//! | `cover`, `majorant` | Proved bounds on a result's denominators and on its size |
//! | `residues` | The way by many primes, from those bounds |
//! | `lowest` | Lowest terms, with no gcd of two long numbers |

mod arithmetic;
mod chain;
mod compose;
mod context;
mod costs;
mod cover;
mod lowest;
mod majorant;
mod product;
mod recurrence;
mod residues;
mod series;
mod solve;
mod stages;
mod sum;
mod termwise;

pub(crate) use self::arithmetic::Rationals;
pub use self::context::Context;
