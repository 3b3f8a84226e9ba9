//! Roots of any degree: of a residue, and of a series where the indices are not all units.

use algos::Method;
use num_integer::{Integer, Roots};
use transform::{Modular, Ring, Transform};

use crate::Error;
use crate::call::coefficient::AnyEngine;

/// The most roots that a residue may have for the least of them to be sought.
const MOST_ROOTS: u64 = 1 << 22;

/// The least residue whose power `degree` is `value`, a unit that is term `index` of an input.
pub(super) fn least_root(
    ring: &Modular,
    value: u64,
    degree: u64,
    index: usize,
) -> Result<u64, Error> {
    let small = degree.min(64) as u32;
    let among_integers = value.nth_root(small);
    if among_integers.checked_pow(small) == Some(value) {
        return Ok(among_integers);
    }
    let modulus = ring.modulus();
    if !ring.is_prime() {
        return Err(Error::CompositeModulus { index, value, modulus });
    }
    let count = degree.gcd(&(modulus - 1));
    if ring.pow(value, (modulus - 1) / count) != 1 {
        return Err(Error::NoRoot { index, value, degree, modulus });
    }
    if count > MOST_ROOTS {
        let expected = "a fraction whose denominator has at most 2^22 in common with the modulus less 1, \
                        unless the leading term is 1";
        return Err(Error::InvalidExponent { expected });
    }
    let (root, unity) = any_root(ring, value, degree, count);
    let roots = std::iter::successors(Some(root), |&root| Some(ring.mul(root, unity)));
    Ok(roots.take(count as usize).min().unwrap_or(root))
}

/// One of the `count` roots modulo a prime, and a root of unity that leads to all the others.
///
/// The units are a cyclic group. In its part whose order is prime to the degree, a root is a power. In
/// the other part, the order has only small factors, so Pohlig and Hellman's method gives logarithms.
fn any_root(ring: &Modular, value: u64, degree: u64, count: u64) -> (u64, u64) {
    let (mut coprime, mut factors) = (ring.modulus() - 1, Vec::new());
    for divisor in (2..=count).filter(|&divisor| count.is_multiple_of(divisor)) {
        while coprime.is_multiple_of(divisor) {
            coprime /= divisor;
            factors.push(divisor);
        }
    }
    let order = (ring.modulus() - 1) / coprime;
    let generates = |&unit: &u64| factors.iter().all(|factor| ring.pow(unit, order / factor) != 1);
    let generator = (1..).map(|unit| ring.pow(unit, coprime)).find(generates).unwrap_or(1);
    let quotient = |a: u64, b: u64, modulus: u64| {
        Modular::new(modulus).map_or(0, |ring| ring.mul(ring.integer(a), ring.inv(b).unwrap_or(0)))
    };
    let guess = ring.pow(value, quotient(1, degree, coprime));
    let excess = ring.mul(value, ring.inv(ring.pow(guess, degree)).unwrap_or(0));
    let (mut log, mut place) = (0, 1);
    for factor in &factors {
        let rest = ring.mul(excess, ring.pow(generator, order - log));
        let (target, base) =
            (ring.pow(rest, order / place / factor), ring.pow(generator, order / factor));
        let mut powers = std::iter::successors(Some(1), |&power| Some(ring.mul(power, base)));
        log += place * powers.position(|power| power == target).unwrap_or(0) as u64;
        place *= factor;
    }
    let correction = ring.pow(generator, quotient(log / count, degree / count, order / count));
    (ring.mul(guess, correction), ring.pow(generator, order / count))
}

/// The terms of f^(-1 / `degree`), where `root` is that of the constant term, by Newton's iteration:
/// y becomes y - y (f y^degree - 1) / degree. It divides only by the degree and the root.
pub(super) fn reciprocal_root(
    engine: &AnyEngine<u64>,
    f: &[u64],
    root: u64,
    degree: u64,
    out: &mut [u64],
) -> Result<(), Error> {
    let (ring, len) = (engine.transform().ring(), out.len());
    if len <= 1 {
        out.fill(ring.inv(root).unwrap_or(0));
        return Ok(());
    }
    let (known, new) = out.split_at_mut(len.div_ceil(2));
    reciprocal_root(engine, f, root, degree, known)?;
    let (mut power, mut excess) = (engine.temporary(len)?, engine.temporary(new.len())?);
    engine.pow_whole(known, degree, &mut power)?;
    engine.middle_product(
        &f[..f.len().min(len)],
        &power,
        known.len(),
        Method::AUTO,
        &mut excess,
    )?;
    engine.mul(known, &excess, Method::AUTO, new)?;
    ring.scale(new, ring.neg(ring.inv(degree).unwrap_or(0)));
    Ok(())
}
