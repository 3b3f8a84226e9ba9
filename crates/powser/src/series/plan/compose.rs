//! One series in another, f(g): by their terms, or by putting g in place of x in the steps of f.

use std::collections::HashMap;

use super::builder::Builder;
use super::program::{Id, Op, Power};
use super::shape::ENDLESS;
use crate::ops::derived::Domain;
use crate::series::error::{Error, ErrorKind};
use crate::series::walk::post_order;

/// The most steps, and the longest polynomial among them, of an f that is copied for speed alone.
const SMALL: usize = 64;

type Made = Result<Id, Error>;

impl Builder<'_> {
    pub(super) fn compose(&mut self, f: Id, g: Id) -> Made {
        if let Some(step) = self.power_of_x(g).filter(|&step| step > 0) {
            return self.inflate(f, step);
        }
        // exp(g) takes a few products, and the terms of exp(x) with those of g many more.
        if self.is_small(f) && self.start_below(g, 1).is_ok_and(|start| start.is_none()) {
            return self.substitute(f, g);
        }
        if self.is_polynomial(f) && !self.is_elementary(f) || self.start_below(g, 1)?.is_none() {
            return self.compose_terms(f, g);
        }
        self.substitute(f, g)
    }

    fn is_polynomial(&self, f: Id) -> bool {
        self.shape(f).end < ENDLESS
    }

    /// Whether the step is a function of its operands' values at the same x.
    fn is_elementary(&self, id: Id) -> bool {
        match self.op(id) {
            Op::Shift(..) | Op::Neg(_) | Op::Add(..) | Op::Sub(..) | Op::Mul(..) | Op::Div(..) => {
                true
            }
            // The root of x^2 is x, but that of g^2 may be -g.
            Op::Pow(f, Power(exponent)) => exponent.is_whole() || self.shape(f).low == 0,
            Op::Function(function, _) => function.domain() != Domain::Zero,
            Op::Compose(f, _) => self.is_polynomial(f),
            _ => false,
        }
    }

    /// The steps that are copied along with this one.
    fn copied_operands(&self, id: Id) -> impl Iterator<Item = Id> + use<> {
        let skipped = match self.op(id) {
            _ if !self.is_elementary(id) => 2,
            Op::Compose(..) => 1,
            _ => 0,
        };
        self.op(id).operands().skip(skipped)
    }

    /// Whether f has few steps and no long polynomial, and divides by nothing that vanishes at 0.
    fn is_small(&self, f: Id) -> bool {
        let mut room = SMALL;
        let is_plain = |id| match self.op(id) {
            Op::Shift(_, by) => by > 0,
            Op::Div(_, divisor) => self.shape(divisor).low == 0,
            _ => {
                self.shape(id).low >= 0
                    && (self.is_elementary(id) || self.shape(id).end <= SMALL as i64)
            }
        };
        let steps = post_order([f], |id| {
            room = room.saturating_sub(1);
            self.copied_operands(id).take(room)
        });
        room > 0 && steps.into_iter().all(is_plain)
    }

    fn substitute(&mut self, f: Id, g: Id) -> Made {
        let mut copies = HashMap::new();
        for id in post_order([f], |id| self.copied_operands(id)) {
            let copy = |operand: Id| copies[&operand];
            let made = match self.op(id) {
                _ if !self.is_elementary(id) => self.compose_terms(id, g),
                Op::Shift(f, by) => {
                    self.pow(g, by.into()).and_then(|power| self.mul(copy(f), power))
                }
                Op::Neg(f) => self.neg(copy(f)),
                Op::Add(f, h) => self.add(copy(f), copy(h)),
                Op::Sub(f, h) => self.sub(copy(f), copy(h)),
                Op::Mul(f, h) => self.mul(copy(f), copy(h)),
                Op::Div(f, h) => self.div(copy(f), copy(h)),
                Op::Pow(f, Power(exponent)) => self.pow(copy(f), exponent),
                Op::Function(function, f) => self.function(function, copy(f)),
                Op::Compose(f, h) => self.compose_terms(f, copy(h)),
                _ => self.compose_terms(id, g),
            };
            copies.insert(id, made?);
        }
        Ok(copies[&f])
    }

    /// f(g) from the terms of both, which is a finite sum if f is a polynomial or g starts with x or later.
    fn compose_terms(&mut self, f: Id, g: Id) -> Made {
        let outer = self.glance(f)?;
        if outer.low >= 0 && outer.end <= 1 {
            return Ok(f);
        }
        if !self.is_polynomial(f) && self.start_below(g, 1)?.is_some() {
            return Err(self.error(ErrorKind::InfiniteSum));
        }
        if self.start_below(g, 0)?.is_some() {
            let (reflection, reciprocal) =
                (self.push(Op::Reflect(f), outer.reflection())?, self.pow(g, (-1).into())?);
            return self.compose_terms(reflection, reciprocal);
        }
        if outer.low < 0 {
            let (rest, pole) = (self.shift(f, -outer.low)?, self.pow(g, outer.low.into())?);
            let rest = self.compose_terms(rest, g)?;
            return self.mul(rest, pole);
        }
        let inner = self.glance(g)?;
        if inner.is_zero() && outer.low > 0 {
            return self.zero();
        }
        self.push(Op::Compose(f, g), outer.composition(inner))
    }
}
