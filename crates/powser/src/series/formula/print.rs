//! A formula as short text, for errors. What is far from its top is left out as `...`.

use std::fmt;

use num_traits::{One, Signed};

use super::input::{Input, short_ratio};
use super::node::{Kind, Series};
use crate::arithmetic::Stored;
use crate::call::number::{Number, Real};
use crate::series::error::{Error, ErrorKind};

/// No new part is begun once the text has this many bytes.
const ROOM: usize = 100;

/// The levels of the graph that are shown.
const LEVELS: usize = 10;

/// How tightly an operator holds its operands.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Sum,
    Product,
    Sign,
    Power,
    Atom,
}

impl Series {
    pub(crate) fn formula(&self) -> String {
        let mut text = String::new();
        self.write(Binding::Sum, LEVELS, &mut text);
        text
    }

    /// An error in this part of a formula.
    pub(crate) fn error(&self, kind: impl Into<ErrorKind>) -> Error {
        Error::new(kind, self.formula(), self.column())
    }

    /// Refuses a number or a polynomial that has a NaN or an infinity.
    #[doc(hidden)]
    pub fn check(&self) -> Result<(), Error> {
        match *self.kind() {
            Kind::Input(Input { not_finite: Some(index), .. }) => {
                Err(self.error(crate::Error::NotFinite { operand: 0, index }))
            }
            _ => Ok(()),
        }
    }

    /// Writes the formula, in brackets if it holds together less tightly than `least`.
    fn write(&self, least: Binding, levels: usize, text: &mut String) {
        let is_leaf = self.args().is_empty();
        if text.len() > ROOM || levels == 0 && !is_leaf {
            return text.push_str("...");
        }
        let (binding, opening, pieces) = self.layout();
        let bracketed = binding < least;
        text.push_str(if bracketed { "(" } else { "" });
        text.push_str(&opening);
        for (arg, least, after) in pieces {
            arg.write(least, levels - 1, text);
            text.push_str(after);
        }
        text.push_str(if bracketed { ")" } else { "" });
    }

    /// The binding, the opening text, and each operand with the binding it needs and the text after it.
    fn layout(&self) -> (Binding, String, Vec<(&Self, Binding, &'static str)>) {
        use Binding::{Atom, Power, Product, Sign, Sum};
        let args = self.args();
        let leaf = |binding, text: String| (binding, text, Vec::new());
        let call = |name| (Atom, format!("{name}("), vec![(&args[0], Sum, ")")]);
        let infix = |binding, left, symbol, right| {
            (binding, String::new(), vec![(&args[0], left, symbol), (&args[1], right, "")])
        };
        match self.kind() {
            Kind::X => leaf(Atom, "x".into()),
            Kind::Number(number) => {
                let (binding, text) = number_text(number);
                leaf(binding, text)
            }
            Kind::Input(input) => leaf(Atom, input_text(input)),
            Kind::BigO(order) => leaf(Atom, format!("O(x^{order})")),
            Kind::Named(name) | Kind::Unknown { name, .. } => {
                leaf(Atom, name.chars().take(ROOM).collect())
            }
            Kind::Neg => (Sign, "-".into(), vec![(&args[0], Sign, "")]),
            Kind::Add => infix(Sum, Sum, " + ", Product),
            Kind::Sub => infix(Sum, Sum, " - ", Product),
            Kind::Mul => infix(Product, Product, "*", Sign),
            Kind::Div => infix(Product, Product, "/", Sign),
            Kind::Pow => infix(Power, Atom, "^", Sign),
            Kind::Sqrt => call("sqrt"),
            Kind::Function(function) => call(function.name()),
            Kind::Revert => call("revert"),
            Kind::Derivative => call("derivative"),
            Kind::Integral => call("integral"),
            Kind::Compose if matches!(args[0].kind(), Kind::Named(_) | Kind::Unknown { .. }) => {
                (Atom, String::new(), vec![(&args[0], Atom, "("), (&args[1], Sum, ")")])
            }
            Kind::Compose => {
                (Atom, "compose(".into(), vec![(&args[0], Sum, ", "), (&args[1], Sum, ")")])
            }
            Kind::System(_) => leaf(Atom, "solve(...)".into()),
            &Kind::Solution(index) => {
                let (unknowns, right_sides) = args[0].sides();
                let pieces = vec![(&unknowns[index], Sum, " = "), (&right_sides[index], Sum, ")")];
                (Atom, "solve(".into(), pieces)
            }
        }
    }
}

/// The formula, which computes nothing.
impl fmt::Debug for Series {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Series({})", self.formula())
    }
}

/// A double in its shortest form, with no ".0".
pub(crate) fn double(value: f64) -> String {
    let text = format!("{value:?}");
    text.strip_suffix(".0").unwrap_or(&text).to_owned()
}

fn number_text(number: &Number) -> (Binding, String) {
    let rounded = |part: &Real| match part.to_f64() {
        Ok(value) if value.is_normal() || part.is_zero() => double(value),
        _ if part.twos == 0 && part.denominator.is_one() && part.numerator.bits() <= 64 => {
            format!("{}e{}", part.numerator, part.tens)
        }
        _ => "...".into(),
    };
    let sign =
        |part: &Real| if part.numerator.is_negative() { Binding::Sign } else { Binding::Atom };
    let Number { re, im } = number;
    let is_plain = re.twos >= 0 && re.tens >= 0;
    match short_ratio(number)
        .filter(|ratio| is_plain && ratio.numer().bits().max(ratio.denom().bits()) <= 48)
    {
        Some(ratio) if !ratio.is_integer() => (Binding::Product, ratio.to_string()),
        _ if im.is_zero() => (sign(re), rounded(re)),
        _ if re.is_zero() => (sign(im), format!("{}i", rounded(im))),
        _ => (Binding::Sum, format!("{} + {}i", rounded(re), rounded(im))),
    }
}

fn input_text(input: &Input) -> String {
    const SHOWN: usize = 4;
    let term = |k: usize| match &input.terms {
        Stored::Reals(terms) => double(terms[k]),
        Stored::Complexes(terms) => terms[k].to_string(),
        Stored::Words { bits, is_signed: true, .. } => (bits[k] as i64).to_string(),
        Stored::Words { bits, .. } => bits[k].to_string(),
        Stored::Numbers(terms) => number_text(&terms[k]).1,
    };
    let terms: Vec<_> = (0..input.span.end.min(SHOWN)).map(term).collect();
    format!("[{}{}]", terms.join(", "), if input.span.end > SHOWN { ", ..." } else { "" })
}
