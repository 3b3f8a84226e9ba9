//! The sine and the cosine together, as the two parts of exp(i f).

use super::parts::{constant, constant_term};
use crate::Error;
use crate::arithmetic::{Arithmetic, Circular};

/// The imaginary and the real part of a complex series.
type Pair<A> = [<A as Arithmetic>::Series; 2];

/// sin f and cos f.
pub(super) fn sin_cos<A: Arithmetic>(
    kind: &mut A,
    f: &A::Series,
    n: usize,
) -> Result<Pair<A>, Error> {
    let Some(first) = constant_term(kind, f)? else { return without_constant(kind, f, n) };
    let turn = [kind.circular(Circular::Sin, &first)?, kind.circular(Circular::Cos, &first)?];
    let rest = kind.slice(f, 1..kind.len(f))?;
    let rest = kind.shift(&rest, 1, n)?;
    let rest = without_constant(kind, &rest, n)?;
    product(kind, &turn, &rest, n)
}

fn without_constant<A: Arithmetic>(
    kind: &mut A,
    f: &A::Series,
    n: usize,
) -> Result<Pair<A>, Error> {
    if kind.len(f) <= 1 {
        return Ok([constant(kind, 0)?, constant(kind, 1)?]);
    }
    if let Some(pair) = kind.sin_cos(f, n)? {
        return Ok(pair);
    }
    let derivative = kind.times_index(f, 0)?;
    newton(kind, &derivative, n)
}

/// E = exp(i f) solves D E = i E D f, where D is x d/dx. If e is its first k terms, and r the terms of
/// i e D f from index k on, the next k are those of e D^-1 (r / e). And 1 / e is the conjugate of e.
fn newton<A: Arithmetic>(kind: &mut A, derivative: &A::Series, n: usize) -> Result<Pair<A>, Error> {
    if n <= 1 {
        return Ok([constant(kind, 0)?, constant(kind, 1)?]);
    }
    let (k, fresh) = (n.div_ceil(2), n / 2);
    let known = newton(kind, derivative, k)?;
    let [sine, cosine] = &known;
    let minus_sine = kind.scale(sine, &(-1).into())?;
    let residual =
        [kind.mul(derivative, cosine, k, fresh)?, kind.mul(derivative, &minus_sine, k, fresh)?];
    let conjugate = [minus_sine, kind.slice(cosine, 0..kind.len(cosine))?];
    let [im, re] = product(kind, &residual, &conjugate, fresh)?;
    let integral = [kind.over_index(&im, k as i64)?, kind.over_index(&re, k as i64)?];
    let [im, re] = product(kind, &known, &integral, fresh)?;
    let [im, re] = [kind.shift(&im, k, n)?, kind.shift(&re, k, n)?];
    Ok([kind.add(sine, &im, n)?, kind.add(cosine, &re, n)?])
}

fn product<A: Arithmetic>(
    kind: &mut A,
    [b, a]: &Pair<A>,
    [d, c]: &Pair<A>,
    n: usize,
) -> Result<Pair<A>, Error> {
    let mut mul = |f, g| kind.mul(f, g, 0, n);
    let (ad, bc, ac, bd) = (mul(a, d)?, mul(b, c)?, mul(a, c)?, mul(b, d)?);
    Ok([kind.add(&ad, &bc, n)?, kind.sub(&ac, &bd, n)?])
}
