//! Linear equations z_i = T_i(w_i), with w_i = b_i + the sum of the A_ij z_j, where term k of T(w)
//! needs no later term of w, and the A_ij have no constant term for j >= i.
//!
//! They are solved by halving: the first half of z, then its effect on the second half of w, and then
//! the second half of z. That takes M(n) log n, and makes no term from others that cancel.

use std::ops::Range;
use std::sync::Arc;

use transform::Interrupt;

use crate::Error;
use crate::arithmetic::Arithmetic;
use crate::call::number::Terms;

pub(super) enum Causal<S> {
    /// Divides term k by `first` + k. Nothing reads the terms whose divisor is `end` or more.
    OverIndex { first: i64, end: i64 },
    /// Multiplies term k by this plus k.
    TimesIndex(i64),
    /// Makes h^`first` w(x h), where h is the cofactor.
    Substitution { first: i64, cofactor: Arc<S> },
}

pub(super) struct Row<S> {
    pub operator: Causal<S>,
    /// Each j, with A_ij.
    pub couplings: Vec<(usize, Arc<S>)>,
}

/// The first `n` terms of each z.
pub(super) fn solve<A: Arithmetic>(
    kind: &mut A,
    interrupt: &Interrupt,
    rows: &[Row<A::Series>],
    forcing: Vec<Arc<A::Series>>,
    n: usize,
) -> Result<Vec<A::Series>, Error> {
    if rows.is_empty() {
        return Ok(Vec::new());
    }
    if let [Row { operator: Causal::OverIndex { first, end }, couplings }] = rows
        && let [(_, coupling)] = &couplings[..]
        && A::IS_EXACT
        && *first > 0
    {
        return by_integrating_factor(kind, *first..*end, coupling, &forcing[0], n)
            .map(|z| vec![z]);
    }
    let stretch =
        |b| Ok(Stretch { w: Arc::unwrap_or_clone(b), z: kind.import(Terms::Integers(&[]))? });
    let mut stretches = forcing.into_iter().map(stretch).collect::<Result<Vec<_>, Error>>()?;
    Halving { kind, interrupt, rows }.complete(&mut stretches, 0, n)?;
    Ok(stretches.into_iter().map(|stretch| stretch.z).collect())
}

/// Solves (D + c) z = b + a z, where D is x d/dx and c the first divisor, in a few products: with
/// D u = a u, it is (D + c) (z / u) = b / u. The terms of 1 / u cancel those of u, so this is for
/// exact kinds.
fn by_integrating_factor<A: Arithmetic>(
    kind: &mut A,
    divisors: Range<i64>,
    a: &A::Series,
    b: &A::Series,
    n: usize,
) -> Result<A::Series, Error> {
    let logarithm = kind.over_index(a, 0)?;
    let factor = kind.exp(&logarithm, n)?;
    let quotient = kind.div(b, &factor, n)?;
    let integral = over_index(kind, &quotient, divisors)?;
    kind.mul(&integral, &factor, 0, n)
}

/// Term k of w over the k-th of the `divisors`. A modulus may forbid a divisor past their end.
fn over_index<A: Arithmetic>(
    kind: &mut A,
    w: &A::Series,
    divisors: Range<i64>,
) -> Result<A::Series, Error> {
    match kind.over_index(w, divisors.start) {
        Err(Error::NonUnitIndex { index, .. }) if divisors.start + index as i64 >= divisors.end => {
            let needed = kind.slice(w, 0..index)?;
            kind.over_index(&needed, divisors.start)
        }
        Err(Error::NonUnitIndex { divisor, modulus, .. }) => {
            Err(Error::NonUnitIndex { index: divisor, divisor, modulus })
        }
        other => other,
    }
}

/// Some consecutive terms of one row.
struct Stretch<S> {
    w: S,
    z: S,
}

struct Halving<'a, A: Arithmetic> {
    kind: &'a mut A,
    interrupt: &'a Interrupt,
    rows: &'a [Row<A::Series>],
}

impl<A: Arithmetic> Halving<'_, A> {
    /// Completes `n` terms from `start` on. On entry they hold all that earlier terms add to them.
    ///
    /// Only a substitution carries terms of w forward, so only its w is completed.
    fn complete(
        &mut self,
        stretches: &mut [Stretch<A::Series>],
        start: usize,
        n: usize,
    ) -> Result<(), Error> {
        if n == 1 {
            return self.complete_term(stretches, start);
        }
        if self.interrupt.is_raised() {
            return Err(Error::Interrupted);
        }
        let (head, tail) = (n.div_ceil(2), n / 2);
        let mut first = self.parts(stretches, 0, head)?;
        self.complete(&mut first, start, head)?;
        let mut second = self.parts(stretches, head, n)?;
        for ((row, own), later) in self.rows.iter().zip(&first).zip(&mut second) {
            for (other, coupling) in &row.couplings {
                let coupling = self.part(coupling, 0, n)?;
                let effect = self.kind.mul(&coupling, &first[*other].z, head, tail)?;
                later.w = self.kind.add(&later.w, &effect, tail)?;
            }
            if matches!(row.operator, Causal::Substitution { .. }) {
                let image = self.apply(&row.operator, &own.w, start, n)?;
                let effect = self.part(&image, head, n)?;
                later.z = self.kind.add(&later.z, &effect, tail)?;
            }
        }
        self.complete(&mut second, start + head, tail)?;
        for ((row, whole), (first, second)) in
            self.rows.iter().zip(stretches).zip(first.iter().zip(&second))
        {
            whole.z = self.joined(&first.z, &second.z, head, n)?;
            if matches!(row.operator, Causal::Substitution { .. }) {
                whole.w = self.joined(&first.w, &second.w, head, n)?;
            }
        }
        Ok(())
    }

    fn complete_term(
        &mut self,
        stretches: &mut [Stretch<A::Series>],
        index: usize,
    ) -> Result<(), Error> {
        for (place, row) in self.rows.iter().enumerate() {
            for (other, coupling) in row.couplings.iter().filter(|(other, _)| *other < place) {
                if self.kind.len(coupling) > 0 && self.kind.is_zero(coupling, 0) != Some(true) {
                    let constant = self.part(coupling, 0, 1)?;
                    let effect = self.kind.mul(&constant, &stretches[*other].z, 0, 1)?;
                    stretches[place].w = self.kind.add(&stretches[place].w, &effect, 1)?;
                }
            }
            let Stretch { w, z } = &mut stretches[place];
            let image = self.apply(&row.operator, w, index, 1)?;
            *z = if self.kind.len(z) == 0 { image } else { self.kind.add(z, &image, 1)? };
        }
        Ok(())
    }

    /// The `n` terms from `start` on of T(x^`start` w).
    fn apply(
        &mut self,
        operator: &Causal<A::Series>,
        w: &A::Series,
        start: usize,
        n: usize,
    ) -> Result<A::Series, Error> {
        match operator {
            Causal::OverIndex { first, end } => {
                over_index(self.kind, w, first + start as i64..*end)
            }
            Causal::TimesIndex(first) => self.kind.times_index(w, first + start as i64),
            Causal::Substitution { first, cofactor } => {
                let cofactor = self.part(cofactor, 0, n)?;
                let inner = self.kind.shift(&cofactor, 1, n)?;
                let composition = self.kind.compose(w, &inner, n)?;
                let power = self.kind.pow(&cofactor, (first + start as i64).into(), n)?;
                self.kind.mul(&power, &composition, 0, n)
            }
        }
    }

    fn part(&mut self, f: &A::Series, from: usize, to: usize) -> Result<A::Series, Error> {
        let len = self.kind.len(f);
        self.kind.slice(f, from.min(len)..to.min(len))
    }

    fn parts(
        &mut self,
        stretches: &[Stretch<A::Series>],
        from: usize,
        to: usize,
    ) -> Result<Vec<Stretch<A::Series>>, Error> {
        let part = |Stretch { w, z }: &Stretch<_>| {
            Ok(Stretch { w: self.part(w, from, to)?, z: self.part(z, from, to)? })
        };
        stretches.iter().map(part).collect()
    }

    fn joined(
        &mut self,
        first: &A::Series,
        second: &A::Series,
        at: usize,
        n: usize,
    ) -> Result<A::Series, Error> {
        let second = self.kind.shift(second, at, n)?;
        self.kind.add(first, &second, n)
    }
}
