//! Small DFTs in registers, with the root exp(2 pi i / R), in natural order.

use std::f64::consts::FRAC_1_SQRT_2;

use super::vector::{Rows, Split};
use crate::isa::{Doubles, unrolled};

const SIN_THIRD: f64 = 0.866_025_403_784_438_6;
const COS_FIFTHS: [f64; 2] = [0.309_016_994_374_947_45, -0.809_016_994_374_947_5];
const SIN_FIFTHS: [f64; 2] = [0.951_056_516_295_153_5, 0.587_785_252_292_473_1];
const COS_SEVENTHS: [f64; 3] =
    [0.623_489_801_858_733_5, -0.222_520_933_956_314_4, -0.900_968_867_902_419_1];
const SIN_SEVENTHS: [f64; 3] =
    [0.781_831_482_468_029_8, 0.974_927_912_181_823_6, 0.433_883_739_117_558_1];

/// Transforms the first `R` rows.
#[inline(always)]
pub(super) fn dft<S: Doubles, const R: usize>(x: &mut Rows<S>) {
    if const { R.is_multiple_of(2) } {
        unrolled!(j in 0..R / 2 => (x[j], x[j + R / 2]) = x[j].plus_minus(x[j + R / 2]));
    }
    finish::<S, R>(x);
}

/// Multiplies rows `1..R` by their `factors` and transforms the first `R`.
#[inline(always)]
pub(super) fn split<S: Doubles, const R: usize>(x: &mut Rows<S>, factors: &Rows<S>) {
    if const { R.is_multiple_of(2) } {
        // Pair by pair, so that the first sums overlap the later products.
        unrolled!(j in 0..R / 2 => {
            let low = if j == 0 { x[0] } else { x[j] * factors[j] };
            (x[j], x[j + R / 2]) = low.plus_minus(x[j + R / 2] * factors[j + R / 2]);
        });
    } else {
        unrolled!(j in 1..R => x[j] = x[j] * factors[j]);
    }
    finish::<S, R>(x);
}

/// [`split`] for the real parts of the rows alone.
#[inline(always)]
pub(super) fn split_reals<S: Doubles, const R: usize>(x: &mut Rows<S>, factors: &Rows<S>) {
    // The compiler drops an addition of -0, but not of 0.
    x[0].im = x[0].isa.splat(-0.0);
    unrolled!(j in 0..R / 2 => {
        let low = if j == 0 { x[0] } else { factors[j].scale(x[j].re) };
        (x[j], x[j + R / 2]) = low.plus_minus_scaled(x[j + R / 2].re, factors[j + R / 2]);
    });
    finish::<S, R>(x);
}

/// The DFT of R rows whose upper half is zero: its sum and difference with the lower are that one.
#[inline(always)]
pub(super) fn dft_of_half<S: Doubles, const R: usize>(x: &mut Rows<S>) {
    unrolled!(j in 0..R / 2 => x[R / 2 + j] = x[j]);
    finish::<S, R>(x);
}

/// Undoes [`split`], but for a factor of `R`.
#[inline(always)]
pub(super) fn join<S: Doubles, const R: usize>(x: &mut Rows<S>, factors: &Rows<S>) {
    unrolled!(j in 0..R => x[j] = x[j].swap());
    dft::<S, R>(x);
    unrolled!(j in 1..R => x[j] = x[j] * factors[j]);
    unrolled!(j in 0..R => x[j] = x[j].swap());
}

/// The rest of a DFT, once rows R/2 apart hold their sum and difference if R is even.
#[inline(always)]
fn finish<S: Doubles, const R: usize>(x: &mut Rows<S>) {
    const { assert!(matches!(R, 1..=8)) };
    // Constant conditions keep the other radices out of the compiler's work.
    if const { R == 3 } {
        [x[0], x[1], x[2]] = dft3(x[0], x[1], x[2]);
    } else if const { R == 4 } {
        [x[0], x[1], x[2], x[3]] = finish4([x[0], x[1], x[2], x[3]]);
    } else if const { R == 5 } {
        dft5(x);
    } else if const { R == 6 } {
        finish6(x);
    } else if const { R == 7 } {
        dft7(x);
    } else if const { R == 8 } {
        finish8(x);
    }
}

#[inline(always)]
fn dft3<S: Doubles>(a: Split<S>, b: Split<S>, c: Split<S>) -> [Split<S>; 3] {
    let (sum, difference) = b.plus_minus(c);
    let middle = a.add_scaled(-0.5, sum);
    let (plus, minus) = (a.isa.splat(SIN_THIRD), a.isa.splat(-SIN_THIRD));
    [a + sum, middle.add_i_scaled(plus, difference), middle.add_i_scaled(minus, difference)]
}

#[inline(always)]
fn finish4<S: Doubles>([a, b, c, d]: [Split<S>; 4]) -> [Split<S>; 4] {
    let ((y0, y2), (y1, y3)) = (a.plus_minus(b), c.plus_minus_i(d));
    [y0, y1, y2, y3]
}

#[inline(always)]
fn dft5<S: Doubles>(x: &mut Rows<S>) {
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
fn finish6<S: Doubles>(x: &mut Rows<S>) {
    let odd = dft3(x[3], x[5], x[4].negate());
    [x[0], x[4], x[2]] = dft3(x[0], x[2], x[1]);
    [x[3], x[1], x[5]] = odd;
}

#[inline(always)]
fn dft7<S: Doubles>(x: &mut Rows<S>) {
    let ([cos1, cos2, cos3], [sin1, sin2, sin3]) = (COS_SEVENTHS, SIN_SEVENTHS);
    let cosines = [[cos1, cos2, cos3], [cos2, cos3, cos1], [cos3, cos1, cos2]];
    let sines = [[sin1, sin2, sin3], [sin2, -sin3, -sin1], [sin3, -sin1, sin2]];
    let (first, mut sums, mut differences) = (x[0], *x, *x);
    unrolled!(j in 0..3 => (sums[j], differences[j]) = x[1 + j].plus_minus(x[6 - j]));
    x[0] = (first + sums[0]) + (sums[1] + sums[2]);
    unrolled!(k in 0..3 => {
        let mut even = first.add_scaled(cosines[k][0], sums[0]);
        let mut odd = differences[0].scale(first.isa.splat(sines[k][0]));
        unrolled!(j in 1..3 => {
            even = even.add_scaled(cosines[k][j], sums[j]);
            odd = odd.add_scaled(sines[k][j], differences[j]);
        });
        (x[1 + k], x[6 - k]) = even.plus_minus_i(odd);
    });
}

#[inline(always)]
fn finish8<S: Doubles>(x: &mut Rows<S>) {
    let even = finish4([x[0], x[2], x[4], x[6]]);
    let odd = finish4([x[1], x[3], x[5], x[7]]);
    // The eighth roots are (1 + i) / sqrt 2 and -(1 - i) / sqrt 2.
    let (first, third) = (odd[1].plus_minus_i(odd[1]).0, odd[3].plus_minus_i(odd[3]).1);
    (x[0], x[4]) = even[0].plus_minus(odd[0]);
    (x[2], x[6]) = even[2].plus_minus_i(odd[2]);
    x[1] = even[1].add_scaled(FRAC_1_SQRT_2, first);
    x[5] = even[1].add_scaled(-FRAC_1_SQRT_2, first);
    x[3] = even[3].add_scaled(-FRAC_1_SQRT_2, third);
    x[7] = even[3].add_scaled(FRAC_1_SQRT_2, third);
}
