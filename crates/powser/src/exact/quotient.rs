//! Quotients, roots, logarithms and exponentials of series, with a proof.
//!
//! Nobody knows beforehand how large the terms of the result g are, so a width of w bits is guessed,
//! and g is found in one of two ways. Let E be what the first K terms found leave of the equation:
//! a - f g, f - g^2, or the difference of a differential equation's sides. If the sizes of the pairs
//! that make E show that its terms up to x^K are far below 2^w, then g is right:
//!
//! - Modulo primes whose product is over 2^w, those terms of E are zero. So they are zero.
//! - At x = y = 2^-w a series is a real number, and g is read from the slots of the quotient or the
//!   root of huge integers. A first non-zero term of E at k < K would make |E(y)| nearly y^k or more.
//!   But E(y) is about f_0, or 2 g_0, times what the slots from K on hold. So slot K must be small too.

use algos::Method;
use algos::integer::{Cutting, quotient, reciprocal, root};
use num_bigint::{BigInt, Sign};
use transform::{Ring, Transform};

use super::costs::{Way, Work};
use super::packing::{pack, unpack};
use super::primes::{by_primes, exp_of_slope};
use super::recurrence::{Equation, exact_quotient};
use super::sizes::{forecast, height, pair_bits, sum_bits, support, total_limbs};
use super::stages::Goal;
use super::terms::{reserve, times_index};
use crate::Error;
use crate::call::exponent::Fraction;
use crate::integer::arithmetic::{DigitEngine, admit, copy, mul};
use crate::ops::significant;

/// The bits of the width that the proof wants to spare.
const SPARE: usize = 8;

/// a / f, where the constant term of f is not zero.
pub(crate) fn div(
    engine: &DigitEngine,
    a: &[BigInt],
    f: &[BigInt],
    goal: Goal,
) -> Result<Vec<BigInt>, Error> {
    goal.reach(height(a).max(height(f)), |g, len| {
        let equation = Equation::Quotient { a: significant(a, len), f: significant(f, len) };
        extend(engine, equation, g, len)
    })
}

/// The square root of f, whose constant term is not zero.
pub(crate) fn sqrt(engine: &DigitEngine, f: &[BigInt], goal: Goal) -> Result<Vec<BigInt>, Error> {
    goal.reach(height(f), |g, len| {
        extend(engine, Equation::Power { f: significant(f, len), exponent: Fraction::HALF }, g, len)
    })
}

/// The exponential of the series whose term k is that of `slope` over k, and whose constant term is 0.
pub(crate) fn exp(
    engine: &DigitEngine,
    slope: &[BigInt],
    goal: Goal,
) -> Result<Vec<BigInt>, Error> {
    goal.reach(height(slope), |g, len| {
        extend(engine, Equation::Exponential { f: significant(slope, len) }, g, len)
    })
}

/// The logarithm of f, whose constant term is 1.
pub(super) fn log(engine: &DigitEngine, f: &[BigInt], goal: Goal) -> Result<Vec<BigInt>, Error> {
    let (a, mut slope) = (times_index(engine, f, 0)?, Vec::new());
    goal.reach(height(f), |g, len| {
        reserve(&mut slope, len)?;
        let equation = Equation::Quotient { a: significant(&a, len), f: significant(f, len) };
        extend(engine, equation, &mut slope, len)?;
        for (index, term) in slope.iter().enumerate().take(len).skip(g.len()) {
            let term = exact_quotient(engine, copy(term)?, &index.max(1).into())?;
            g.push(term.ok_or(Error::NotIntegral { index })?);
        }
        Ok(())
    })
}

/// Lengthens the known terms of g to `len`.
pub(super) fn extend(
    engine: &DigitEngine,
    equation: Equation<'_>,
    g: &mut Vec<BigInt>,
    len: usize,
) -> Result<(), Error> {
    // A differential equation multiplies its pairs by indices, and by the parts of an exponent.
    let (input_bits, summed_bits) = match equation {
        Equation::Quotient { a, f } => (height(a).max(height(f) + 1), sum_bits(support(f).count())),
        Equation::Power { f, exponent: Fraction::HALF } | Equation::Exponential { f } => {
            (height(f), sum_bits(len))
        }
        Equation::Power { f, exponent } => {
            let parts = exponent.magnitude().max(exponent.denominator);
            (height(f), 2 * sum_bits(len) + parts.ilog2() as usize + 2)
        }
    };
    let (spare, mut width) = (summed_bits + SPARE, 0);
    while g.len() < len {
        if g.is_empty() {
            return equation.recur(engine, g, len);
        }
        let bits = forecast(|known| largest_pair(equation, &g[..known]), g.len(), len);
        let guess = (1.02 * bits.max(input_bits as f64)) as usize;
        width = guess.saturating_add(spare + 4).max(width + width / 2);
        let way = work(equation, len - g.len(), len, width).cheapest();
        let mut slots = match way {
            Way::Direct => return equation.recur(engine, g, len),
            Way::Primes => solve_by_primes(engine, equation, &g[0], width, len)?,
            Way::Packed => solve_packed(engine, equation, width, len + 1)?,
        };
        let proves = |known: usize| {
            let rest = || partner(equation, &slots)[0].bits() + slots[known].bits().max(3) + 4;
            largest_pair(equation, &slots[..known]) + spare <= width
                && (matches!(way, Way::Primes) || rest() as usize <= width)
        };
        let proven = if proves(len) { len } else { last_with(proves, g.len(), len) };
        g.extend(slots.drain(g.len()..proven));
        // Either the next term is a fraction, or it shows that the width was too small.
        equation.recur(engine, g, len.min(proven + 1))?;
    }
    Ok(())
}

/// The recurrence finds only the `new` terms, and the other ways all `len`.
fn work(equation: Equation<'_>, new: usize, len: usize, width: usize) -> Work {
    let (f, new) = (equation.f(), new as f64);
    Work {
        term_products: new * support(f).count() as f64,
        limb_products: new * total_limbs(f) as f64 * width as f64 / 64.0,
        equivalent_len: 1.6 * len as f64,
        len,
        width,
        input_limbs: total_limbs(f),
        packs: matches!(
            equation,
            Equation::Quotient { .. } | Equation::Power { exponent: Fraction::HALF, .. }
        ),
    }
}

/// What g is multiplied by in its equation.
fn partner<'a>(equation: Equation<'a>, g: &'a [BigInt]) -> &'a [BigInt] {
    match equation {
        Equation::Power { exponent: Fraction::HALF, .. } => g,
        _ => equation.f(),
    }
}

/// The most bits in a product of two terms, in E up to the first index past g.
fn largest_pair(equation: Equation<'_>, g: &[BigInt]) -> usize {
    pair_bits(partner(equation, g), g, g.len())
}

/// The last value below `high` for which `holds`, or `low` if there is none after that.
fn last_with(holds: impl Fn(usize) -> bool, mut low: usize, mut high: usize) -> usize {
    while high - low > 1 {
        let middle = low.midpoint(high);
        *(if holds(middle) { &mut low } else { &mut high }) = middle;
    }
    low
}

/// `len` terms that are those of g modulo a number over 2^`width`.
fn solve_by_primes(
    engine: &DigitEngine,
    equation: Equation<'_>,
    g_0: &BigInt,
    width: usize,
    len: usize,
) -> Result<Vec<BigInt>, Error> {
    let unit = match equation {
        Equation::Quotient { f, .. } => copy(&f[0])?,
        Equation::Power { f, exponent } => mul(engine, &f[0], &exponent.denominator.into())?,
        Equation::Exponential { .. } => BigInt::ONE,
    };
    let modulus = (width, &unit);
    match equation {
        Equation::Quotient { a, f } => {
            by_primes(engine, [a, f], modulus, len, |engine, a, f, g| {
                if a == [1] {
                    engine.inv(f, Method::AUTO, g)
                } else {
                    engine.div(a, f, Method::AUTO, g)
                }
            })
        }
        Equation::Power { f, exponent } => {
            by_primes(engine, [f, std::slice::from_ref(g_0)], modulus, len, |engine, f, g_0, g| {
                if exponent == Fraction::HALF {
                    return engine.sqrt(f, g_0[0], Method::AUTO, g);
                }
                let field = engine.transform().ring();
                let run =
                    engine.pow_normalized(f, exponent.residue(field).unwrap_or(0), Method::AUTO, g);
                field.scale(g, g_0[0]);
                run
            })
        }
        Equation::Exponential { f } => {
            by_primes(engine, [f, f], modulus, len, |engine, f, _, g| exp_of_slope(engine, f, g))
        }
    }
}

/// The first `count` slots of a quotient or a square root at 2^-`width`, the last within 3.
fn solve_packed(
    engine: &DigitEngine,
    equation: Equation<'_>,
    width: usize,
    count: usize,
) -> Result<Vec<BigInt>, Error> {
    let limbs = count.saturating_mul(width) / 64;
    admit(engine, limbs.saturating_mul(2), limbs.saturating_mul(4))?;
    let negate = equation.f()[0].sign() == Sign::Minus;
    let packed = |f: &[BigInt], offset, negate| pack(engine, f.iter().rev(), width, offset, negate);
    let digits = match equation {
        Equation::Quotient { a, f } if a == [BigInt::ONE] => {
            let bits = width * (count + f.len() - 2);
            let divisor = packed(f, bits.wrapping_neg() % 64, negate)?;
            reciprocal(engine, bits.div_ceil(64), &divisor, Cutting::AUTO)?
        }
        Equation::Quotient { a, f } => {
            let bits = width * (count + f.len() - 1 - a.len());
            let (a, f) = (packed(a, bits % 64, false)?, packed(f, 0, negate)?);
            quotient(engine, &a, bits / 64, &f, Cutting::AUTO)?
        }
        _ => {
            let f = equation.f();
            let bits = width * (2 * count - 1 - f.len());
            root(engine, &packed(f, bits % 64, false)?, bits / 64, Cutting::AUTO)?
        }
    };
    engine.poll()?;
    unpack(digits, width, (0..count).rev(), negate)
}
