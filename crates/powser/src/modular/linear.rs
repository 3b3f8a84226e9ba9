//! The lowest levels of a product of many linear factors, several products side by side in vectors.
//!
//! One by one, such short products cost as much as all the transforms above them.

use transform::{Level, Modular, Ring};

use crate::ops::room_for;
use crate::{Error, zeros};

/// The products that go side by side. With fewer, the compiler unrolls their loop and uses no vectors.
const LANES: usize = 32;

/// The factors in each. From twice this degree on, a transform is cheaper.
const DEGREE: usize = 64;

/// Calls `then` with fewer factors that have the same product, if that saves time for `n` terms.
pub(super) fn with_linear_factors_joined<T>(
    ring: &Modular,
    factors: &[&[u64]],
    n: usize,
    then: impl FnOnce(&[&[u64]]) -> Result<T, Error>,
) -> Result<T, Error> {
    let modulus = ring.wide_modulus();
    if modulus >= 1 << 30
        || modulus.is_multiple_of(2)
        || n < DEGREE
        || factors.len() < LANES * DEGREE
    {
        return then(factors);
    }
    let batches = factors.iter().filter(|f| f.len() == 2).count() / (LANES * DEGREE);
    let mut products = zeros(batches * LANES * (DEGREE + 1))?;
    let mut rest = factors.iter().copied();
    let mut list = room_for(factors.len() - batches * LANES * (DEGREE - 1))?;
    for batch in products.chunks_exact_mut(LANES * (DEGREE + 1)) {
        let mut linear = [[[0; LANES]; 2]; DEGREE];
        let mut count = 0;
        while count < LANES * DEGREE {
            match rest.next().expect("the linear factors were counted") {
                &[constant, slope] => {
                    let [constants, slopes] = &mut linear[count / LANES];
                    (constants[count % LANES], slopes[count % LANES]) = (constant, slope);
                    count += 1;
                }
                other => list.push(other),
            }
        }
        multiply(ring, &linear, batch);
    }
    list.extend(products.chunks_exact(DEGREE + 1).chain(rest));
    then(&list)
}

/// Writes each lane's product, one after the other. The modulus is odd and below 2^30.
fn multiply(ring: &Modular, linear: &[[[u64; LANES]; 2]; DEGREE], out: &mut [u64]) {
    let p = ring.modulus();
    // Each of Newton's steps doubles the right bits of -1 / p, from three.
    let refine = |x: u64, _| x.wrapping_mul(x.wrapping_mul(p).wrapping_add(2));
    let minus_inverse = (0..4).fold(p.wrapping_neg(), refine);
    // Term k is at k + 1, and below 2p. Montgomery's reduction divides by 2^32 for each factor.
    let mut terms = [[0; LANES]; DEGREE + 2];
    terms[1] = [ring.pow(ring.integer(1 << 32), DEGREE as u64); LANES];
    Level::best().vectorize(
        #[inline(always)]
        || {
            for (degree, factors) in linear.iter().enumerate() {
                for k in (1..degree + 3).rev() {
                    let (below, own) = terms.split_at_mut(k);
                    next_term(&mut own[0], &below[k - 1], factors, p, minus_inverse);
                }
            }
        },
    );
    for (lane, product) in out.chunks_exact_mut(DEGREE + 1).enumerate() {
        for (term, lanes) in product.iter_mut().zip(&terms[1..]) {
            *term = lanes[lane].min(lanes[lane].wrapping_sub(p));
        }
    }
}

#[inline(always)]
fn next_term(
    own: &mut [u64; LANES],
    below: &[u64; LANES],
    [constants, slopes]: &[[u64; LANES]; 2],
    p: u64,
    minus_inverse: u64,
) {
    let times = |a: u64, b: u64| (a & 0xffff_ffff) * (b & 0xffff_ffff);
    for lane in 0..LANES {
        let sum = times(own[lane], constants[lane]) + times(below[lane], slopes[lane]);
        own[lane] = (sum + times(times(sum, minus_inverse), p)) >> 32;
    }
}
