//! What one pass over a factor tells, for the choice of a way to its product.

use crate::ball::number::{Magnitude, Span};

#[derive(Clone, Copy)]
pub struct Factor<'a> {
    pub terms: Span<'a>,
    /// The terms that are not exactly 0.
    pub count: usize,
    /// The bits in the longest midpoint, rounded up to limbs.
    pub bits: usize,
    /// The exponents of the largest midpoint and the largest radius.
    pub top: i64,
    pub radius_top: i64,
    /// The most by which the exponent of a radius exceeds that of its midpoint.
    pub blur: i64,
    /// Whether the midpoints have one sign, and whether they would after x becomes -x.
    pub has_one_sign: [bool; 2],
}

impl<'a> Factor<'a> {
    pub fn new(terms: Span<'a>) -> Self {
        let none = Magnitude::ZERO.exponent();
        let (mut count, mut limbs, mut top, mut radius_top, mut blur) = (0, 0, none, none, none);
        // A bit for each pair of a sign and a parity that has been seen.
        let mut seen = 0_u8;
        for (k, ball) in terms.iter().enumerate().filter(|(_, ball)| !ball.is_zero()) {
            (count, limbs, top) = (count + 1, limbs.max(ball.limbs.len()), top.max(ball.exponent));
            radius_top = radius_top.max(ball.radius.exponent());
            blur = blur.max(ball.radius.exponent() - ball.exponent);
            seen |= 1 << (2 * (k % 2) + usize::from(ball.negative));
        }
        let has_one_sign =
            [0b0101, 0b1001].map(|pattern| seen & pattern == 0 || seen & !pattern == 0);
        Self { terms, count, bits: 64 * limbs, top, radius_top, blur, has_one_sign }
    }

    pub fn is_exact(&self) -> bool {
        self.radius_top == Magnitude::ZERO.exponent()
    }
}
