//! Small DFTs in registers, with the root exp(2 pi i / R), in natural order.
//!
//! Twiddles are applied apart from the additions. Folding them in would save a tenth of the
//! instructions but turn all into FMAs, and idle the separate adders of recent CPUs.

use std::f64::consts::FRAC_1_SQRT_2;

use super::isa::Isa;
use super::vector::{Rows, Split};

const SIN_THIRD: f64 = 0.866_025_403_784_438_6;
const COS_FIFTHS: [f64; 2] = [0.309_016_994_374_947_45, -0.809_016_994_374_947_5];
const SIN_FIFTHS: [f64; 2] = [0.951_056_516_295_153_5, 0.587_785_252_292_473_1];

/// Transforms the first `R` rows.
#[inline(always)]
pub(super) fn dft<S: Isa, const R: usize>(x: &mut Rows<S>) {
    const { assert!(matches!(R, 1..=6 | 8)) };
    // Constant conditions keep the other radices out of the compiler's work.
    if const { R == 2 } {
        (x[0], x[1]) = x[0].plus_minus(x[1]);
    } else if const { R == 3 } {
        [x[0], x[1], x[2]] = dft3(x[0], x[1], x[2]);
    } else if const { R == 4 } {
        [x[0], x[1], x[2], x[3]] = dft4(x[0], x[1], x[2], x[3]);
    } else if const { R == 5 } {
        dft5(x);
    } else if const { R == 6 } {
        dft6(x);
    } else if const { R == 8 } {
        dft8(x);
    }
}

/// Transforms each group of `S::LANES` rows.
#[inline(always)]
pub(super) fn dft_of_lanes<S: Isa>(x: &mut Rows<S>) {
    if const { S::LANES == 8 } {
        dft8(x);
    } else {
        [x[0], x[1], x[2], x[3]] = dft4(x[0], x[1], x[2], x[3]);
        [x[4], x[5], x[6], x[7]] = dft4(x[4], x[5], x[6], x[7]);
    }
}

#[inline(always)]
fn dft3<S: Isa>(a: Split<S>, b: Split<S>, c: Split<S>) -> [Split<S>; 3] {
    let (sum, difference) = b.plus_minus(c);
    let middle = a.add_scaled(-0.5, sum);
    let (plus, minus) = (a.isa.splat(SIN_THIRD), a.isa.splat(-SIN_THIRD));
    [a + sum, middle.add_i_scaled(plus, difference), middle.add_i_scaled(minus, difference)]
}

#[inline(always)]
fn dft4<S: Isa>(a: Split<S>, b: Split<S>, c: Split<S>, d: Split<S>) -> [Split<S>; 4] {
    let (even_sum, even_difference) = a.plus_minus(c);
    let (odd_sum, odd_difference) = b.plus_minus(d);
    let (y0, y2) = even_sum.plus_minus(odd_sum);
    let (y1, y3) = even_difference.plus_minus_i(odd_difference);
    [y0, y1, y2, y3]
}

#[inline(always)]
fn dft5<S: Isa>(x: &mut Rows<S>) {
    let ([cos1, cos2], [sin1, sin2]) = (COS_FIFTHS, SIN_FIFTHS);
    let (sum1, difference1) = x[1].plus_minus(x[4]);
    let (sum2, difference2) = x[2].plus_minus(x[3]);
    let even1 = x[0].add_scaled(cos1, sum1).add_scaled(cos2, sum2);
    let even2 = x[0].add_scaled(cos2, sum1).add_scaled(cos1, sum2);
    let odd1 = difference1.scale(x[0].isa.splat(sin1)).add_scaled(sin2, difference2);
    let odd2 = difference1.scale(x[0].isa.splat(sin2)).add_scaled(-sin1, difference2);
    x[0] = x[0] + (sum1 + sum2);
    (x[1], x[4]) = even1.plus_minus_i(odd1);
    (x[2], x[3]) = even2.plus_minus_i(odd2);
}

/// As 2 and 3 are coprime, the right order of rows leaves no inner twiddles.
#[inline(always)]
fn dft6<S: Isa>(x: &mut Rows<S>) {
    let (sum0, difference0) = x[0].plus_minus(x[3]);
    let (sum1, difference1) = x[2].plus_minus(x[5]);
    let (sum2, difference2) = x[4].plus_minus(x[1]);
    [x[0], x[4], x[2]] = dft3(sum0, sum1, sum2);
    [x[3], x[1], x[5]] = dft3(difference0, difference1, difference2);
}

#[inline(always)]
fn dft8<S: Isa>(x: &mut Rows<S>) {
    let even = dft4(x[0], x[2], x[4], x[6]);
    let odd = dft4(x[1], x[3], x[5], x[7]);
    // The eighth roots are (1 + i) / sqrt 2 and -(1 - i) / sqrt 2.
    let (first, third) = (odd[1].plus_minus_i(odd[1]).0, odd[3].plus_minus_i(odd[3]).1);
    (x[0], x[4]) = even[0].plus_minus(odd[0]);
    (x[2], x[6]) = even[2].plus_minus_i(odd[2]);
    x[1] = even[1].add_scaled(FRAC_1_SQRT_2, first);
    x[5] = even[1].add_scaled(-FRAC_1_SQRT_2, first);
    x[3] = even[3].add_scaled(-FRAC_1_SQRT_2, third);
    x[7] = even[3].add_scaled(FRAC_1_SQRT_2, third);
}
