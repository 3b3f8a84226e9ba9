//! The textbook recurrences, on a ring's scalar operations alone.

use powser_algos::Error;
use transform::Ring;

type Series<R> = Vec<<R as Ring>::Elem>;

/// Why a recurrence stops. Only the library can make its own errors.
#[derive(Clone, Copy, Debug)]
pub enum Refusal {
    NonUnitConstant,
    NonUnitInteger(usize),
}

impl PartialEq<Refusal> for Error {
    fn eq(&self, refusal: &Refusal) -> bool {
        match (self, refusal) {
            (Self::NonUnitConstant, Refusal::NonUnitConstant) => true,
            (Self::NonUnitInteger { integer, .. }, Refusal::NonUnitInteger(own)) => integer == own,
            _ => false,
        }
    }
}

pub fn term<E: Copy + Default>(f: &[E], k: usize) -> E {
    f.get(k).copied().unwrap_or_default()
}

/// Term `k` of f g.
pub fn product_term<R: Ring>(ring: &R, f: &[R::Elem], g: &[R::Elem], k: usize) -> R::Elem {
    let indices = k.saturating_sub(g.len())..f.len().min(k.saturating_add(1));
    indices.fold(ring.zero(), |sum, i| ring.add(sum, ring.mul(f[i], term(g, k - i))))
}

pub fn mul<R: Ring>(ring: &R, f: &[R::Elem], g: &[R::Elem], n: usize) -> Series<R> {
    (0..n).map(|k| product_term(ring, f, g, k)).collect()
}

pub fn div<R: Ring>(
    ring: &R,
    f: &[R::Elem],
    g: &[R::Elem],
    n: usize,
) -> Result<Series<R>, Refusal> {
    let scale = ring.inv(term(g, 0)).ok_or(Refusal::NonUnitConstant)?;
    let mut q = Vec::new();
    for k in 0..n {
        q.push(ring.mul(ring.sub(term(f, k), product_term(ring, &q, g, k)), scale));
    }
    Ok(q)
}

pub fn sqrt<R: Ring>(
    ring: &R,
    f: &[R::Elem],
    root: R::Elem,
    n: usize,
) -> Result<Series<R>, Refusal> {
    let half = over(ring, ring.one(), 2)?;
    let scale = ring.mul(half, ring.inv(root).ok_or(Refusal::NonUnitConstant)?);
    let mut g = vec![root];
    for k in 1..n {
        g.push(ring.mul(ring.sub(term(f, k), product_term(ring, &g, &g, k)), scale));
    }
    g.truncate(n);
    Ok(g)
}

pub fn log<R: Ring>(ring: &R, f: &[R::Elem], n: usize) -> Result<Series<R>, Refusal> {
    let quotient = div(ring, &derivative(ring, f), f, n)?;
    (0..n).map(|k| if k == 0 { Ok(ring.zero()) } else { over(ring, quotient[k], k) }).collect()
}

pub fn exp<R: Ring>(ring: &R, f: &[R::Elem], n: usize) -> Result<Series<R>, Refusal> {
    let (derivative, mut g) = (derivative(ring, f), vec![ring.one()]);
    for k in 1..n {
        g.push(over(ring, product_term(ring, &g, &derivative, k), k)?);
    }
    g.truncate(n);
    Ok(g)
}

fn derivative<R: Ring>(ring: &R, f: &[R::Elem]) -> Series<R> {
    f.iter().zip(0..).map(|(&term, k)| ring.mul(term, ring.integer(k))).collect()
}

fn over<R: Ring>(ring: &R, value: R::Elem, integer: usize) -> Result<R::Elem, Refusal> {
    let inverse = ring.inv(ring.integer(integer as u64));
    Ok(ring.mul(value, inverse.ok_or(Refusal::NonUnitInteger(integer))?))
}
