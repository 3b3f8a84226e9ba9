//! Terms whose unit rises with them.
//!
//! A result can start far below the range of `f64`, as exp(1000 (F - 1)) does. So its terms are held
//! in *epochs*, each with a power of two of its own. Most results have only one.

use std::ops::Range;

use crate::call::coefficient::AnyEngine;
use crate::error::Error;
use crate::float::number::{Scalar, Scale, Terms, exponent_of, norms, scaled_copy, two_to};
use crate::float::sums::LEAF;

/// A larger term starts an epoch, which leaves the transforms room for 2^32 terms and their weights.
pub(super) const LARGE: f64 = two_to(850);

/// The last epoch's exponent. A term that is large even there is past 2^1024 over any index.
const LAST_EXPONENT: i64 = 210;

/// An epoch whose exponent is this far below the current one has underflowed, large terms and all.
const FORGOTTEN: i64 = 2000;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Epoch {
    pub start: usize,
    pub exponent: i64,
}

pub(super) struct Epochs(Vec<Epoch>);

impl Epochs {
    /// For a first term of about 2^`exponent`. A small one is brought near 1.
    pub(super) fn new(exponent: i64) -> Self {
        let exponent = if exponent < exponent_of(LARGE) { exponent.min(0) } else { LAST_EXPONENT };
        Self(vec![Epoch { start: 0, exponent }])
    }

    pub(super) fn last(&self) -> Epoch {
        self.0[self.0.len() - 1]
    }

    /// How far to solve the last epoch. Work on it is lost from where a term grows large, so while
    /// many epochs may follow, each is planned only a few times as long as the one before.
    pub(super) fn planned_end(&self) -> usize {
        let Epoch { start, exponent } = self.last();
        let before = self.0.iter().rev().nth(1).map_or(0, |epoch| start - epoch.start);
        if exponent < -FORGOTTEN { start + 4 * before.max(LEAF) } else { usize::MAX }
    }

    /// Starts an epoch after `terms`, in a larger unit if the next term `is_large`. It fails if there
    /// is none.
    pub(super) fn start_after<C: Scalar>(&mut self, terms: &[C], is_large: bool) -> bool {
        let Epoch { start, exponent } = self.last();
        // The largest term so far goes far enough below 1 to leave room for any weight.
        let rise = exponent_of(norms::largest(&terms[start..])).max(0) + LAST_EXPONENT;
        let exponent = match exponent {
            _ if !is_large => exponent,
            ..0 => (exponent + rise).min(0),
            0 => LAST_EXPONENT,
            1.. => return false,
        };
        self.0.pop_if(|epoch| epoch.start == terms.len());
        self.0.push(Epoch { start: terms.len(), exponent });
        true
    }

    /// Each epoch that has any of the first `len` terms, with their indices.
    pub(super) fn spans(&self, len: usize) -> impl Iterator<Item = (Epoch, Range<usize>)> {
        let ends = self.0.iter().skip(1).map(|epoch| epoch.start).chain([len]);
        let spans =
            self.0.iter().zip(ends).map(move |(&epoch, end)| (epoch, epoch.start..end.min(len)));
        spans.filter(|(_, span)| !span.is_empty())
    }

    /// The `terms` that still count in `epoch`, through `lags` weights, in its units; and the index
    /// of the first. The first epoch needs no copy.
    pub(super) fn history<'e, C: Scalar>(
        &self,
        engine: &'e AnyEngine<C>,
        epoch: Epoch,
        lags: usize,
        terms: &[C],
    ) -> Result<(Option<Terms<'e, C>>, usize), Error> {
        if epoch.start == 0 {
            return Ok((None, 0));
        }
        let so_far = &self.0[..self.0.partition_point(|other| other.start <= epoch.start)];
        let live =
            &so_far[so_far.partition_point(|other| other.exponent + FORGOTTEN < epoch.exponent)..];
        let offset = live[0].start.max(epoch.start.saturating_sub(lags));
        let mut copy = scaled_copy(engine, &terms[offset..], 0)?;
        for pair in live.windows(2) {
            let own = pair[0].start.saturating_sub(offset)..pair[1].start.saturating_sub(offset);
            Scale::new(pair[0].exponent - epoch.exponent).apply_to(&mut copy[own]);
        }
        Ok((Some(copy), offset))
    }
}
