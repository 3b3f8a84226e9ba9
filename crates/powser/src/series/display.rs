//! A series as its first terms.

use std::fmt;

use num_complex::{Complex, Complex64};
use num_rational::BigRational;
use num_traits::Zero;

use super::error::Error;
use super::formula::{Series, double};
use super::job::plan;
use super::kinds::Target;
use super::plan::Op;
use super::term::Digits;

/// The powers of x that are shown, from the first non-zero term.
const SHOWN: i64 = 8;

/// The most bits in the parts of a fraction that is shown as one.
const FRACTION_BITS: u64 = 48;

/// Under a larger exponent, exact terms can be too long to compute at a glance.
const MAX_EXPONENT: f64 = 1000.0;

/// The first terms and the order of the rest, as in `1 + x + 1/2*x^2 + O(x^3)`. A polynomial that is
/// shown whole has no order. If the terms cannot be had, or doubles cannot hold them, it is the formula.
impl fmt::Display for Series {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.first_terms().unwrap_or_else(|_| self.formula()))
    }
}

impl Series {
    fn first_terms(&self) -> Result<String, Error> {
        let target = Target::Floats { is_complex: self.is_complex() };
        let (program, shape) = self.expand(0).run(0, |request, kinds| {
            plan(request.series, kinds, target, |builder, root| builder.glance(root))
        })?;
        if shape.is_zero() {
            return Ok("0".into());
        }
        let order = shape.known().min(shape.low + SHOWN);
        let expansion = || self.expand((order - shape.low).max(0) as usize).with_start(shape.low);
        let is_modest =
            |op| !matches!(op, Op::Pow(_, power) if power.0.value.re.abs() > MAX_EXPONENT);
        let is_short =
            |term: &BigRational| term.numer().bits().max(term.denom().bits()) <= FRACTION_BITS;
        let exact =
            program.steps.iter().all(|step| is_modest(step.op)).then(|| expansion().terms().ok());
        let terms: Vec<_> = match exact.flatten().filter(|exact| exact.terms.iter().all(is_short)) {
            Some(exact) => exact.terms.iter().map(BigRational::to_string).collect(),
            None => {
                let (doubles, rough) =
                    (expansion().terms()?.terms, expansion().complex_digits(1)?.terms);
                let is_zero = |part: &Digits| part.mantissa().is_zero();
                let underflows = |(double, term): (&Complex64, &Complex<Digits>)| {
                    double.is_zero() && !(is_zero(&term.re) && is_zero(&term.im))
                };
                if doubles.iter().zip(&rough).any(underflows) {
                    return Ok(self.formula());
                }
                doubles.into_iter().map(float_text).collect()
            }
        };
        let shown = terms
            .iter()
            .zip(shape.low..)
            .filter(|(term, _)| *term != "0")
            .map(|(term, index)| monomial(term, index));
        let rest = (order < shape.end).then(|| format!("O({})", monomial("1", order)));
        Ok(shown.chain(rest).collect::<Vec<_>>().join(" + ").replace(" + -", " - "))
    }
}

fn float_text(term: Complex64) -> String {
    if term.im == 0.0 {
        double(term.re + 0.0)
    } else {
        format!("({} + {}i)", double(term.re), double(term.im))
    }
}

fn monomial(factor: &str, index: i64) -> String {
    let power = if index == 1 { "x".into() } else { format!("x^{index}") };
    match factor {
        _ if index == 0 => factor.into(),
        "1" => power,
        "-1" => format!("-{power}"),
        _ => format!("{factor}*{power}"),
    }
}
