//! The choice among the three ways to a product, a quotient or a root. Costs are rough, in cycles.

#[derive(Clone, Copy)]
pub(super) enum Way {
    /// Term by term.
    Direct,
    /// Modulo many primes, which is quadratic in the terms' size.
    Primes,
    /// As one huge integer.
    Packed,
}

/// What a job's cost depends on.
#[derive(Clone, Copy)]
pub(super) struct Work {
    /// The products of two terms in the direct way, and of two of their limbs.
    pub term_products: f64,
    pub limb_products: f64,
    /// The terms in each factor of a product that costs as much as the job.
    pub equivalent_len: f64,
    /// The terms to be found, and the bits that each is given.
    pub len: usize,
    pub width: usize,
    /// The limbs in the inputs.
    pub input_limbs: usize,
    /// Whether it can be done on one huge integer.
    pub packs: bool,
}

impl Work {
    pub fn cheapest(self) -> Way {
        let (len, width) = (self.len as f64, self.width as f64);
        let direct = 120.0 * self.term_products + 2.0 * self.limb_products;
        let packed = if self.packs {
            4.5 * width * self.equivalent_len + 100.0 * len
        } else {
            f64::INFINITY
        };
        let primes = width / 29.0 + 1.0;
        // Long series soon run out of primes with enough roots of unity.
        let transforms = if primes * len > 1e8 { 80.0 } else { 40.0 } * self.equivalent_len;
        let conversions = (primes * len + 2.3 * self.input_limbs as f64) / 5.0 + 60.0 * primes;
        let by_primes = primes * (3e5 + transforms + conversions) + 100.0 * len;
        match direct.min(packed).min(by_primes) {
            least if least == direct => Way::Direct,
            least if least == packed => Way::Packed,
            _ => Way::Primes,
        }
    }
}
