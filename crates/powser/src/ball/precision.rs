//! The precision that every operation takes.

use super::integers::Engines;
use super::number::{Calculator, Reals};
use crate::Error;

/// How finely to work, and on which engines. The operations on series are its methods.
#[derive(Clone, Copy)]
pub(super) struct Precision<'e> {
    pub engines: &'e Engines,
    /// The bits that each midpoint is rounded to.
    pub bits: usize,
    /// The further bits for work on half as many terms.
    ///
    /// Each Newton step widens the radii that it starts from. The early steps are short, so it
    /// costs little to give each of them the bits that the later ones will lose.
    pub grade: usize,
    /// Whether a product's radii must be close to the least that follow from its factors'.
    /// Otherwise they may be four times that, which would add up in a long chain of products.
    pub tight: bool,
}

impl Precision<'_> {
    pub fn calculator(self) -> Calculator {
        Calculator::new(self.bits)
    }

    /// No terms, and room for `len` of so many bits.
    pub fn reals(self, len: usize, bits: usize) -> Result<Reals, Error> {
        Reals::with_capacity(&self.engines.stocks, len, bits)
    }

    /// With so many more bits.
    pub fn more(self, bits: usize) -> Self {
        Self { bits: self.bits + bits, ..self }
    }

    /// The precision for the first `len` terms of work that goes on to `n`.
    pub fn for_first(self, len: usize, n: usize) -> Self {
        // No Newton step is shorter than this.
        const SHORTEST: usize = 16;
        let steps = |len: usize| (len.max(SHORTEST) - 1).ilog2() as usize;
        let grade = if self.grade == 0 { 0 } else { self.steep(n).grade };
        self.more(grade * steps(n).saturating_sub(steps(len)))
    }

    /// With the grade for `n` terms of an exponential, whose iteration loses the most: on the terms
    /// 1 / k, a step multiplies the radii by nearly n^3.
    pub fn steep(self, n: usize) -> Self {
        Self { grade: self.grade + 2 * n.max(1).ilog2() as usize, ..self }
    }

    /// The precision for work on half as many terms.
    pub fn finer(self) -> Self {
        self.more(self.grade)
    }

    pub fn tight(self) -> Self {
        Self { tight: true, ..self }
    }
}
