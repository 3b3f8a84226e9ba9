//! The results that are made of products: f g, natural powers, and the remainder of a root.

use super::equation::Equation;
use super::job::Precision;
use super::product::Multiplier;
use super::recurrence::Recurrence;
use super::series::{Series, View};
use crate::Error;
use crate::float::scalar::Scalar;
use crate::float::scale::{Scale, exponent_of};
use crate::float::{SMALLEST_SCALE, norms};

/// Terms `start..end` of a b, normalized.
fn multiply<C: Scalar>(
    multiplier: &mut Multiplier<'_, C>,
    (a, b): (View<'_, C>, View<'_, C>),
    start: usize,
    end: usize,
) -> Result<Series<C>, Error> {
    let len = end.min((a.len() + b.len()).saturating_sub(1)).saturating_sub(start);
    let mut product = Series::zeros(len)?;
    let least = exponent_of(SMALLEST_SCALE) - 64;
    multiplier.add_product((a, b), start, least, product.view_mut(0..len))?;
    product.update(
        #[inline(always)]
        |_, term| term,
    );
    Ok(product)
}

fn write<C: Scalar>(series: &Series<C>, out: &mut [C]) {
    let (given, rest) = out.split_at_mut(series.len());
    given.copy_from_slice(&series.hi);
    rest.fill(C::default());
}

pub(super) fn product<C: Scalar>(
    multiplier: &mut Multiplier<'_, C>,
    f: &[C],
    g: &[C],
    out: &mut [C],
) -> Result<(), Error> {
    write(
        &multiply(multiplier, (Series::new(f, 0)?.all(), Series::new(g, 0)?.all()), 0, out.len())?,
        out,
    );
    Ok(())
}

pub(super) fn power<C: Scalar>(
    multiplier: &mut Multiplier<'_, C>,
    f: &[C],
    exponent: u64,
    out: &mut [C],
) -> Result<(), Error> {
    let (base, mut power, mut n) = (Series::new(f, 0)?, Series::new(f, 0)?, out.len());
    for bit in (0..exponent.ilog2()).rev() {
        for by_base in [false, true].into_iter().take(1 + (exponent >> bit & 1) as usize) {
            // Underflow is the same in both runs, unless the rough one is made to overdo it.
            if !multiplier.fine {
                let tiny = C::from(f64::MIN_POSITIVE);
                power.hi.iter_mut().for_each(|term| *term = *term + tiny);
            }
            power = multiply(
                multiplier,
                (power.all(), if by_base { base.all() } else { power.all() }),
                0,
                n,
            )?;
            n = norms::first_not_finite(&power.hi).unwrap_or(n);
            power.truncate(n);
        }
    }
    write(&power, &mut out[..n]);
    out[n..].fill(f64::NAN.into());
    Ok(())
}

/// For f of odd length, the first half of `out` gets the root g and the rest those terms of f - g^2.
pub(super) fn root_and_remainder<C: Scalar>(
    multiplier: &mut Multiplier<'_, C>,
    f: &[C],
    precision: Precision,
    out: &mut [C],
) -> Result<(), Error> {
    let (root, remainder) = out.split_at_mut(f.len().div_ceil(2));
    let equation = Equation::root(&f[..root.len()], root.len())?;
    let scale = Scale::new(2 * equation.exponent);
    let mut recurrence = Recurrence::new(equation, multiplier.direct, root.len())?;
    let terms = recurrence.solve(multiplier, precision, root)?;
    let square = multiply(multiplier, (terms, terms), root.len(), f.len())?;
    for (k, (term, &given)) in remainder.iter_mut().zip(&f[root.len()..]).enumerate() {
        *term = (-square.get(k).scaled(scale) + given.into()).rounded();
    }
    Ok(())
}
