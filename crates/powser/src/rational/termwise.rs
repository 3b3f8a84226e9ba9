//! The operations that make each term from one or two others.

use std::mem::take;
use std::ops::Range;

use num_bigint::{BigInt, Sign};

use super::chain::Balance;
use super::series::{Series, View};
use crate::Error;
use crate::exact::terms::{copied, filled, padded, reserve, try_collected};
use crate::integer::arithmetic::{DigitEngine, add_to, copy, limbs};
use crate::integer::factors::{cancel, draw, is_unit, multiply, times};
use crate::runtime::limits::{check_len, check_memory, integer_bytes};

/// The series with these numerators and positive denominators.
pub(super) fn of_fractions(
    engine: &DigitEngine,
    fractions: impl ExactSizeIterator<Item = Result<(BigInt, BigInt), Error>>,
) -> Result<Series, Error> {
    let (len, mut divisors) = (fractions.len(), Vec::new());
    let numerators = try_collected(fractions.enumerate().map(|(k, fraction)| {
        let (numerator, denominator) = fraction?;
        engine.poll_before(1 + limbs(&numerator) + limbs(&denominator))?;
        if !is_unit(&denominator) {
            reserve(&mut divisors, len)?;
            divisors.resize(k, BigInt::ONE);
            divisors.push(denominator);
        }
        Ok(numerator)
    }))?;
    Series::integral(numerators).over(engine, divisors)
}

pub(super) fn slice(
    engine: &DigitEngine,
    f: &Series,
    range: Range<usize>,
) -> Result<Series, Error> {
    let body = f.body(range.end);
    let Some(numerators) = body.numerators.get(range.start..).filter(|rest| !rest.is_empty())
    else {
        return Ok(Series::default());
    };
    let mut steps = copied(body.chain.tail(range.start).0.iter())?;
    let before = body.chain.head(range.start).last(engine)?;
    let series = if is_unit(&before) {
        Series::tight(copied(numerators.iter())?, steps)
    } else {
        steps.resize(steps.len().max(1), BigInt::ONE);
        multiply(engine, &mut steps[0], &before)?;
        Series::new(engine, copied(numerators.iter())?, steps)?
    };
    series.over(engine, copied(f.divisors.iter().take(body.len()).skip(range.start))?)
}

pub(super) fn reverse(engine: &DigitEngine, f: &Series, len: usize) -> Result<Series, Error> {
    let (mut numerators, denominator) = f.body(len).over_common(engine)?;
    let mut divisors = copied(f.divisors.iter().take(numerators.len()).rev())?;
    numerators.reverse();
    let zeros = len - numerators.len();
    divisors = spaced(divisors, &BigInt::ONE, zeros, 1)?;
    Series::new(engine, padded(zeros, numerators, len)?, vec![denominator])?.over(engine, divisors)
}

/// The first `n` terms of x^`zeros` f(x^`step`).
pub(super) fn spread(f: &Series, zeros: usize, step: usize, n: usize) -> Result<Series, Error> {
    let body = f.body(n.saturating_sub(zeros).div_ceil(step));
    let divisors = copied(f.divisors.iter().take(body.len()))?;
    moved(Series { divisors, ..body.to_series()? }, zeros, step)
}

/// x^`zeros` f(x^`step`).
pub(super) fn moved(f: Series, zeros: usize, step: usize) -> Result<Series, Error> {
    Ok(Series {
        numerators: spaced(f.numerators, &BigInt::ZERO, zeros, step)?,
        steps: spaced(f.steps, &BigInt::ONE, zeros, step)?,
        divisors: spaced(f.divisors, &BigInt::ONE, zeros, step)?,
    })
}

/// Item k at `first` + k `step`, with the filler before and between.
fn spaced(
    items: Vec<BigInt>,
    filler: &BigInt,
    first: usize,
    step: usize,
) -> Result<Vec<BigInt>, Error> {
    if items.is_empty() || (first, step) == (0, 1) {
        return Ok(items);
    }
    let len = (items.len() - 1).saturating_mul(step).saturating_add(first).saturating_add(1);
    check_len(len)?;
    let mut spaced = filled(filler, len)?;
    spaced[first..].iter_mut().step_by(step).zip(items).for_each(|(place, item)| *place = item);
    Ok(spaced)
}

/// f plus or minus g.
pub(super) fn add(
    engine: &DigitEngine,
    [f, g]: [&Series; 2],
    sign: Sign,
    n: usize,
) -> Result<Series, Error> {
    let signed = |term: BigInt| if sign == Sign::Minus { -term } else { term };
    let len = f.len().max(g.len()).min(n);
    if f.steps.is_empty() && g.steps.is_empty() {
        let term = |f: &Series, k| {
            Ok::<_, Error>((
                f.numerators.get(k).map_or(Ok(BigInt::ZERO), copy)?,
                copy(f.divisor(k))?,
            ))
        };
        return of_fractions(
            engine,
            (0..len).map(|k| {
                let (mut sum, (numerator, denominator)) = (term(f, k)?, term(g, k)?);
                add_fraction(engine, &mut sum, signed(numerator), &denominator)?;
                Ok(sum)
            }),
        );
    }
    let settled = [f.settled(engine, n)?, g.settled(engine, n)?];
    let (views, mut balance) = (settled.each_ref().map(|f| f.view()), Balance::new());
    let mut steps = padded(0, Vec::new(), len)?;
    let numerators = try_collected(steps.iter_mut().enumerate().map(|(k, step)| {
        *step = balance.step_both(engine, views.map(|f| f.chain.step(k)))?;
        let [first, second] = [0, 1].map(|side| match views[side].numerators.get(k) {
            Some(numerator) => times(engine, numerator, &balance.cofactors[side]),
            None => Ok(BigInt::ZERO),
        });
        let mut sum = first?;
        add_to(engine, &mut sum, signed(second?))?;
        Ok(sum)
    }))?;
    Series::new(engine, numerators, steps)
}

/// Adds a fraction to a sum, over the least common multiple of their denominators.
fn add_fraction(
    engine: &DigitEngine,
    (sum, common): &mut (BigInt, BigInt),
    mut numerator: BigInt,
    denominator: &BigInt,
) -> Result<(), Error> {
    if common != denominator {
        let mut spare = copy(common)?;
        let lacking = draw(engine, &mut spare, denominator)?;
        multiply(engine, &mut numerator, &spare)?;
        multiply(engine, sum, &lacking)?;
        multiply(engine, common, &lacking)?;
    }
    add_to(engine, sum, numerator)
}

/// Term k is the sum of the fractions whose index divides k, and term 0 is 0.
pub(super) fn divisor_sums(
    engine: &DigitEngine,
    fractions: impl Iterator<Item = (BigInt, BigInt)>,
    n: usize,
) -> Result<Series, Error> {
    let mut sums = filled(&(BigInt::ZERO, BigInt::ONE), n)?;
    for (d, (numerator, denominator)) in fractions.enumerate().take(n).skip(1) {
        for sum in sums[d..].iter_mut().step_by(d).take_while(|_| numerator.bits() > 0) {
            add_fraction(engine, sum, copy(&numerator)?, &denominator)?;
        }
    }
    of_fractions(engine, sums.into_iter().map(Ok))
}

/// Multiplies by a fraction, whose denominator may be negative.
pub(super) fn scale(
    engine: &DigitEngine,
    mut f: Series,
    [above, below]: [&BigInt; 2],
) -> Result<Series, Error> {
    let (sign, below) = copy(below)?.into_parts();
    let (mut above, mut below) =
        (if sign == Sign::Minus { -copy(above)? } else { copy(above)? }, below.into());
    cancel(engine, &mut above, &mut below)?;
    if is_unit(&above) && is_unit(&below) {
        if above.sign() == Sign::Minus {
            f.numerators.iter_mut().for_each(|term| *term = -take(term));
        }
        return Ok(f);
    }
    let terms = f.numerators.iter().filter(|term| term.bits() > 0).count();
    check_memory(terms.saturating_mul(integer_bytes(&above).saturating_sub(8)))?;
    for term in &mut f.numerators {
        engine.poll_before(1 + limbs(term) + limbs(&above))?;
        *term = times(engine, term, &above)?;
    }
    f.steps.resize(f.steps.len().max(1), BigInt::ONE);
    multiply(engine, &mut f.steps[0], &below)?;
    Series::new(engine, f.numerators, f.steps)?.over(engine, f.divisors)
}

/// f(x `above` / `below`), for a positive `below`.
pub(super) fn dilate(
    engine: &DigitEngine,
    f: View<'_>,
    [above, below]: [&BigInt; 2],
) -> Result<Series, Error> {
    let (mut power, bytes) = (BigInt::ONE, above.bits().saturating_sub(1) as f64 / 8.0);
    let indices = f.numerators.iter().enumerate().filter(|(_, term)| term.bits() > 0);
    check_memory((indices.map(|(k, _)| k as f64).sum::<f64>() * bytes) as usize)?;
    let numerators = try_collected(f.numerators.iter().enumerate().map(|(k, term)| {
        if k > 0 {
            power = times(engine, &power, above)?;
        }
        engine.poll_before(limbs(&power))?;
        times(engine, term, &power)
    }))?;
    let step =
        |k| if k == 0 { copy(f.chain.step(0)) } else { times(engine, f.chain.step(k), below) };
    Series::new(engine, numerators, try_collected((0..f.len()).map(step))?)
}

/// Term k, over its divisor if there are any, times `first` + k.
pub(super) fn times_index(
    engine: &DigitEngine,
    body: View<'_>,
    divisors: &[BigInt],
    first: i64,
) -> Result<Series, Error> {
    let mut divisors = copied(divisors.iter().take(body.len()))?;
    let numerators = try_collected(body.numerators.iter().enumerate().map(|(k, term)| {
        engine.poll_before(1 + limbs(term))?;
        let mut index = BigInt::from(i128::from(first) + k as i128);
        divisors.get_mut(k).map(|divisor| cancel(engine, &mut index, divisor)).transpose()?;
        times(engine, term, &index)
    }))?;
    Series::new(engine, numerators, copied(body.chain.0.iter())?)?.over(engine, divisors)
}

/// Term k over `first` + k, or 0 where that is 0.
pub(super) fn over_index(engine: &DigitEngine, mut f: Series, first: i64) -> Result<Series, Error> {
    let (old, mut loosened) = (take(&mut f.divisors), false);
    let divisors = try_collected(f.numerators.iter_mut().enumerate().map(|(k, term)| {
        let index = i128::from(first) + k as i128;
        if index <= 0 {
            loosened |= index == 0 && term.bits() > 0;
            *term = if index == 0 { BigInt::ZERO } else { -take(term) };
        }
        times(engine, old.get(k).unwrap_or(&BigInt::ONE), &index.abs().max(1).into())
    }))?;
    if loosened {
        f = Series::new(engine, f.numerators, f.steps)?;
    }
    f.over(engine, divisors)
}

/// Term k times (`first` + k)!.
pub(super) fn times_factorial(
    engine: &DigitEngine,
    f: View<'_>,
    first: usize,
) -> Result<Series, Error> {
    // What the denominators do not cancel of the factorials.
    let terms = f
        .numerators
        .iter()
        .zip(f.chain.logs())
        .enumerate()
        .filter(|(_, (term, _))| term.bits() > 0);
    let grown = terms.map(|(k, (_, log))| (log_factorial(first.saturating_add(k)) - log).max(0.0));
    check_memory((grown.sum::<f64>() / 8.0) as usize)?;
    let mut balance = Balance::new();
    of_fractions(
        engine,
        f.numerators.iter().enumerate().map(|(k, term)| {
            let step = if k == 0 {
                range_product(engine, 1..first as u64 + 1)?
            } else {
                (first + k).into()
            };
            balance.step_both(engine, [f.chain.step(k), &step])?;
            let [above, below] = &balance.cofactors;
            if term.bits() == 0 {
                Ok((BigInt::ZERO, BigInt::ONE))
            } else {
                Ok((times(engine, term, above)?, copy(below)?))
            }
        }),
    )
}

/// About log2 k!.
pub(super) fn log_factorial(k: usize) -> f64 {
    let k = k as f64;
    if k < 2.0 { 0.0 } else { (k + 0.5) * k.log2() - k * std::f64::consts::LOG2_E + 1.3 }
}

fn range_product(engine: &DigitEngine, range: Range<u64>) -> Result<BigInt, Error> {
    engine.poll_before(1)?;
    if range.end - range.start <= 1 {
        return Ok(range.product::<u64>().into());
    }
    let middle = range.start.midpoint(range.end);
    times(
        engine,
        &range_product(engine, range.start..middle)?,
        &range_product(engine, middle..range.end)?,
    )
}
