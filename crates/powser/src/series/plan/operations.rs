//! Each operation's rule for zeros, poles and branch points.

use num_integer::Integer;

use super::builder::Builder;
use super::program::{Id, Op, Power, natural_power_low};
use super::shape::{ENDLESS, MAX_INDEX, Shape};
use crate::Exponent;
use crate::ops::derived::{Derived, Domain, Start};
use crate::series::error::{Error, ErrorKind};
use crate::series::formula::Kind;

type Made = Result<Id, Error>;

impl Builder<'_> {
    /// The k of a step that is x^k.
    pub(super) fn power_of_x(&self, id: Id) -> Option<i64> {
        match self.op(id) {
            Op::One => Some(0),
            Op::Shift(f, k) if self.op(f) == Op::One => Some(k),
            _ => None,
        }
    }

    /// The step for `op`, which is linear in f.
    fn linear(&mut self, f: Id, op: Op, shape: impl FnOnce(Shape) -> Shape) -> Made {
        let operand = self.shape(f);
        if operand.is_zero() { self.zero() } else { self.push(op, shape(operand)) }
    }

    pub(super) fn shift(&mut self, f: Id, by: i64) -> Made {
        if let Op::Shift(inner, first) = self.op(f) {
            return self.shift(inner, first.saturating_add(by));
        }
        if by == 0 {
            return Ok(f);
        }
        self.glance(f)?;
        self.linear(f, Op::Shift(f, by), |shape| shape.shift(by))
    }

    pub(super) fn inflate(&mut self, f: Id, step: i64) -> Made {
        if step == 1 {
            Ok(f)
        } else {
            self.linear(f, Op::Inflate(f, step), |shape| shape.inflation(step))
        }
    }

    pub(super) fn neg(&mut self, f: Id) -> Made {
        self.linear(f, Op::Neg(f), |shape| shape)
    }

    pub(super) fn add(&mut self, f: Id, g: Id) -> Made {
        match (self.shape(f), self.shape(g)) {
            (first, _) if first.is_zero() => Ok(g),
            (_, second) if second.is_zero() => Ok(f),
            (first, second) => self.push(Op::Add(f.min(g), f.max(g)), first.sum(second)),
        }
    }

    pub(super) fn sub(&mut self, f: Id, g: Id) -> Made {
        match (self.shape(f), self.shape(g)) {
            (_, second) if second.is_zero() => Ok(f),
            (first, _) if first.is_zero() => self.neg(g),
            // Two series that are each O(x^m) need not be the same.
            (first, _) if f == g && first.given == ENDLESS => self.zero(),
            (first, second) => self.push(Op::Sub(f, g), first.sum(second)),
        }
    }

    pub(super) fn mul(&mut self, f: Id, g: Id) -> Made {
        match (self.power_of_x(f), self.power_of_x(g)) {
            (Some(k), _) => self.shift(g, k),
            (_, Some(k)) => self.shift(f, k),
            _ => match (self.glance(f)?, self.glance(g)?) {
                (first, second) if first.is_zero() || second.is_zero() => self.zero(),
                (first, second) => self.push(Op::Mul(f.min(g), f.max(g)), first.product(second)),
            },
        }
    }

    /// The index of the leading term of a divisor.
    fn divisor_start(&mut self, g: Id) -> Result<i64, Error> {
        self.valuation(g)?.ok_or_else(|| self.error(crate::Error::ZeroDivisor))
    }

    pub(super) fn div(&mut self, f: Id, g: Id) -> Made {
        if let Some(k) = self.power_of_x(g) {
            return self.shift(f, -k);
        }
        let low = self.divisor_start(g)?;
        let reciprocal = self.shape(g).power(-low, None);
        self.glance(f)?;
        self.linear(f, Op::Div(f, g), |numerator| numerator.product(reciprocal))
    }

    /// f^g, for any series g.
    pub(super) fn pow_series(&mut self, f: Id, g: Id) -> Made {
        let exponent = match self.op(g) {
            Op::One => Some(1.into()),
            Op::Number(index) => {
                let number = &self.program.numbers[index];
                number.im.is_zero().then(|| Exponent::try_from(&number.re).ok()).flatten()
            }
            _ => self.shape(g).is_zero().then(|| 0.into()),
        };
        if let Some(exponent) = exponent {
            return self.pow(f, exponent);
        }
        if let Op::Number(index) = self.op(g)
            && self.program.numbers[index].re.to_f64()?.abs() > MAX_INDEX as f64
            && self.valuation(f)?.is_some_and(|low| low != 0)
        {
            return Err(self.error(ErrorKind::IndexTooLarge));
        }
        let logarithm = self.function(Derived::Log, f)?;
        let product = self.mul(g, logarithm)?;
        self.function(Derived::Exp, product)
    }

    pub(super) fn pow(&mut self, f: Id, exponent: Exponent) -> Made {
        let base = match exponent.natural() {
            Some(0) => return self.one(),
            Some(1) => return Ok(f),
            Some(_) => self.glance(f)?,
            None if exponent.value.re > 0.0 => self.valuation(f).map(|_| self.shape(f))?,
            None => self.divisor_start(f).map(|_| self.shape(f))?,
        };
        if base.is_zero() {
            return self.zero();
        }
        let low =
            power_low(base.low, exponent).ok_or_else(|| self.error(ErrorKind::BranchPoint))?;
        if self.power_of_x(f).is_some() {
            return self.one().and_then(|one| self.shift(one, low));
        }
        if !exponent.is_whole()
            && let Some(power) = self.rational_root(f, exponent, low)?
        {
            return Ok(power);
        }
        self.push(Op::Pow(f, Power(exponent)), base.power(low, exponent.natural()))
    }

    /// f^e as c^e (f/c)^e, if the leading term c has a rational power that the kind might not choose.
    fn rational_root(&mut self, f: Id, exponent: Exponent, low: i64) -> Result<Option<Id>, Error> {
        let step = &self.program.steps[f];
        if matches!((step.op, step.source.kind()), (Op::Input(_), Kind::Input(input)) if input.starts_with_one)
        {
            return Ok(None);
        }
        let Some([leading, root]) = self.judge.rational_root(&self.program, f, exponent) else {
            return Ok(None);
        };
        let (leading, root) = (self.number(leading)?, self.number(root)?);
        let monic = self.div(f, leading)?;
        let power =
            self.push(Op::Pow(monic, Power(exponent)), self.shape(monic).power(low, None))?;
        self.mul(root, power).map(Some)
    }

    pub(super) fn function(&mut self, function: Derived, f: Id) -> Made {
        self.require_domain(function.domain(), f)?;
        let argument =
            if function.start() == Start::Constant { self.shape(f) } else { self.glance(f)? };
        let shape = match function.start() {
            Start::Constant => argument.function(0, argument.known() > 0),
            Start::LikeCosine if argument.low > 0 => argument.function(0, true),
            Start::LikeSine if argument.low > 0 => {
                argument.function(argument.low, argument.is_leading)
            }
            Start::LikeCosine | Start::LikeSine | Start::Anywhere => argument.function(0, false),
        };
        self.push(Op::Function(function, f), shape)
    }

    fn require_domain(&mut self, domain: Domain, f: Id) -> Result<(), Error> {
        match (domain, self.start_below(f, 0)?) {
            (Domain::NonZero, Some(_)) => return Err(self.error(ErrorKind::BranchPoint)),
            (_, Some(index)) => return Err(self.error(ErrorKind::PoleInArgument { index })),
            (_, None) => {}
        }
        let non_zero = match domain {
            Domain::Any => return Ok(()),
            Domain::Zero => {
                return self
                    .start_below(f, 1)?
                    .map_or(Ok(()), |_| Err(self.error(ErrorKind::InfiniteSum)));
            }
            Domain::NonZero => f,
            Domain::SquareIsNot(_) if self.glance(f)?.low > 0 => return Ok(()),
            Domain::SquareIsNot(value) => {
                let (square, value) = (self.mul(f, f)?, self.number(value.into())?);
                self.sub(square, value)?
            }
        };
        self.start_below(non_zero, 1)?.map(drop).ok_or_else(|| self.error(ErrorKind::BranchPoint))
    }

    pub(super) fn revert(&mut self, f: Id) -> Made {
        match self.start_below(f, 2)? {
            Some(1) => self.push(Op::Revert(f), self.shape(f).reversion()),
            Some(0) => Err(self.error(crate::Error::NonZeroConstant)),
            Some(index) => Err(self.error(ErrorKind::PoleInArgument { index })),
            None => Err(self.error(crate::Error::ZeroLinear)),
        }
    }

    pub(super) fn derivative(&mut self, f: Id) -> Made {
        self.linear(f, Op::Derivative(f), Shape::derivative)
    }

    pub(super) fn integral(&mut self, f: Id) -> Made {
        if !self.is_zero_at(f, -1)? {
            return Err(self.error(ErrorKind::BranchPoint));
        }
        self.linear(f, Op::Integral(f), |shape| shape.shift(1))
    }
}

/// Where the power of a series that starts at `low` starts, if that is at a whole index. It saturates.
fn power_low(low: i64, exponent: Exponent) -> Option<i64> {
    let narrow = |index: i128| index.clamp((-ENDLESS).into(), ENDLESS.into()) as i64;
    // A denominator from here on that is a power of two comes from a double.
    const ROUNDED: u64 = 1 << 32;
    match (exponent.natural(), exponent.integer, exponent.fraction) {
        (Some(natural), ..) => Some(narrow(natural_power_low(low, natural).into())),
        (_, Some(whole), _) => Some(narrow(whole * i128::from(low))),
        (.., Some(ratio))
            if !(ratio.denom().unsigned_abs() >= ROUNDED && ratio.denom().count_ones() == 1) =>
        {
            let (quotient, rest) = low.div_rem(ratio.denom());
            (rest == 0).then(|| narrow(i128::from(quotient) * i128::from(*ratio.numer())))
        }
        _ => {
            // Compared after rounding, 1.0 / 3.0 is the cube root that its writer meant.
            let (exponent, low) = (exponent.value.re, low as f64);
            let product = (exponent * low).round();
            (low == 0.0 || product / low == exponent).then(|| narrow(product as i128))
        }
    }
}
