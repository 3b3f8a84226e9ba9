//! Reads a formula, or a system of equations.
//!
//! ```text
//! text    = sum | name "=" sum { ";" name "=" sum } [ ";" ]
//! sum     = product { ("+" | "-") product }
//! product = signed { ("*" | "/") signed }
//! signed  = ("+" | "-") signed | atom [ ("^" | "**") signed ]
//! atom    = number | name | name "(" sum [ "," sum ] ")" | "(" sum ")"
//! ```

use std::collections::HashMap;
use std::str::FromStr;

use num_traits::ToPrimitive;

use super::tokens::{Class, Token, is_name, tokens};
use crate::call::number::{Number, Real};
use crate::series::error::{Error, ErrorKind, MAX_NESTING, MAX_TEXT_BYTES};
use crate::series::formula::functions::FUNCTIONS;
use crate::series::formula::{Kind, Series, Unknowns, x};

/// The names that mean something beside the functions.
const RESERVED: [&str; 6] = ["x", "O", "compose", "derivative", "integral", "revert"];

/// Reads a formula in x, or equations with `;` between them, whose first unknown is the result.
///
/// The text has `+ - * /`, `^` or `**`, brackets, the functions of this module, `derivative(f)`,
/// `integral(f)`, `revert(f)`, `compose(f, g)` and `O(x^m)`. Decimals are exact, and `2i` is imaginary.
/// An unknown can be called, as in `y(x^2)`. Every product needs its `*`.
///
/// # Errors
/// [`ErrorKind::Syntax`], [`ErrorKind::TextTooLong`] or [`ErrorKind::TooDeep`].
///
/// ```
/// let trees = powser::series::parse("T = x*exp(T)")?;
/// assert_eq!(trees.expand(6).with_egf(true).terms::<i64>()?.terms, [0, 1, 2, 9, 64, 625]);
/// # Ok::<(), powser::series::Error>(())
/// ```
pub fn parse(text: &str) -> Result<Series, Error> {
    parse_with(text, &[])
}

/// [`parse`], where the text may also use and call these series by name.
///
/// # Errors
/// Those of [`parse`], also for a name that is taken or is none.
pub fn parse_with(text: &str, named: &[(&str, Series)]) -> Result<Series, Error> {
    if text.len() > MAX_TEXT_BYTES {
        return Err(ErrorKind::TextTooLong.into());
    }
    let tokens = tokens(text)?;
    let mut parser = Parser { rest: &tokens, names: HashMap::new(), nesting: 0 };
    for (name, series) in named {
        let series = Series::node(Kind::Named((*name).into()), vec![series.clone()]);
        let refuse = |problem: &str| {
            Error::new(ErrorKind::Syntax { problem: problem.into() }, (*name).into(), None)
        };
        parser.define(name, series).map_err(refuse)?;
    }
    let is_system = tokens.get(1).is_some_and(|second| second.text == "=");
    let series = if is_system { parser.system()? } else { parser.sum()? };
    parser.expect("", "an operator or the end")?;
    Ok(series)
}

impl FromStr for Series {
    type Err = Error;

    /// See [`parse`].
    fn from_str(text: &str) -> Result<Self, Error> {
        parse(text)
    }
}

struct Parser<'a> {
    /// It always has the end.
    rest: &'a [Token<'a>],
    names: HashMap<&'a str, Series>,
    nesting: usize,
}

impl<'a> Parser<'a> {
    fn define(&mut self, name: &'a str, series: Series) -> Result<(), &'static str> {
        if !is_name(name) {
            Err("a name is a letter, and then letters, digits or `_`")
        } else if RESERVED.contains(&name)
            || FUNCTIONS.iter().any(|function| function.name() == name)
        {
            Err("this name has a meaning of its own")
        } else if self.names.insert(name, series).is_some() {
            Err("this name is defined twice")
        } else {
            Ok(())
        }
    }

    fn next(&mut self) -> Token<'a> {
        let token = self.rest[0];
        self.rest = &self.rest[usize::from(token.class != Class::End)..];
        token
    }

    fn take(&mut self, symbols: &[&str]) -> Option<Token<'a>> {
        symbols.contains(&self.rest[0].text).then(|| self.next())
    }

    fn expect(&mut self, symbol: &str, wanted: &str) -> Result<(), Error> {
        let token = self.next();
        match (token.class, token.text) {
            (_, text) if text == symbol => Ok(()),
            (Class::Number | Class::Name, _) | (_, "(") if symbol != "=" && symbol != "(" => {
                Err(token
                    .error("expected an operator before this: a product needs its `*`, as in 4*x"))
            }
            (_, "=") => {
                Err(token.error("the left side of an equation must be one name, as in y = x + y^2"))
            }
            _ => Err(unexpected(token, wanted)),
        }
    }

    fn system(&mut self) -> Result<Series, Error> {
        let equations = self.rest.split(|token| token.text == ";");
        let is_equation =
            |tokens: &&[Token]| tokens.get(1).is_some_and(|second| second.text == "=");
        let names: Vec<_> = equations.filter(is_equation).map(|tokens| tokens[0]).collect();
        let unknowns =
            Unknowns::named(names.iter().map(|name| (name.text.into(), Some(name.column))));
        for (name, unknown) in names.iter().zip(unknowns.series()) {
            self.define(name.text, unknown).map_err(|problem| name.error(problem))?;
        }
        let mut right_sides = Vec::new();
        loop {
            let name = self.next();
            if name.class != Class::Name {
                return Err(unexpected(name, "the name of an unknown"));
            }
            self.expect("=", "`=`")?;
            right_sides.push(self.sum()?);
            if self.take(&[";"]).is_none() || self.rest[0].class == Class::End {
                self.expect("", "an operator, `;` or the end")?;
                return Ok(unknowns.solve(right_sides)?.swap_remove(0).at(names[0].column));
            }
        }
    }

    fn sum(&mut self) -> Result<Series, Error> {
        let mut sum = self.product()?;
        while let Some(symbol) = self.take(&["+", "-"]) {
            let term = self.product()?;
            sum = if symbol.text == "+" { sum + term } else { sum - term }.at(symbol.column);
        }
        Ok(sum)
    }

    fn product(&mut self) -> Result<Series, Error> {
        let mut product = self.signed()?;
        while let Some(symbol) = self.take(&["*", "/"]) {
            let factor = self.signed()?;
            product = if symbol.text == "*" { product * factor } else { product / factor }
                .at(symbol.column);
        }
        Ok(product)
    }

    /// Every recursion passes through here.
    fn signed(&mut self) -> Result<Series, Error> {
        if self.nesting > MAX_NESTING {
            return Err(Error::new(ErrorKind::TooDeep, String::new(), Some(self.rest[0].column)));
        }
        self.nesting += 1;
        let series = match self.take(&["+", "-"]) {
            Some(Token { text: "-", column, .. }) => (-self.signed()?).at(column),
            Some(_) => self.signed()?,
            None => match (self.atom()?, self.take(&["^", "**"])) {
                (base, Some(symbol)) => base.pow(self.signed()?).at(symbol.column),
                (base, None) => base,
            },
        };
        self.nesting -= 1;
        Ok(series)
    }

    fn atom(&mut self) -> Result<Series, Error> {
        let token = self.next();
        match token.class {
            Class::Number => number(token),
            Class::Name => Ok(self.name(token)?.at(token.column)),
            Class::Symbol if token.text == "(" => self.sum_before(")"),
            Class::Symbol | Class::End => Err(unexpected(token, "a number, a name or `(`")),
        }
    }

    fn sum_before(&mut self, symbol: &str) -> Result<Series, Error> {
        let sum = self.sum()?;
        self.expect(symbol, &format!("`{symbol}`")).map(|()| sum)
    }

    fn first_argument(&mut self, closing: &str) -> Result<Series, Error> {
        self.expect("(", "`(` after the name of a function")?;
        self.sum_before(closing)
    }

    fn name(&mut self, token: Token<'a>) -> Result<Series, Error> {
        if let Some(series) = self.names.get(token.text).cloned() {
            let is_called = self.rest[0].text == "(";
            return Ok(if is_called { series.compose(self.first_argument(")")?) } else { series });
        }
        if let Some(function) = FUNCTIONS.iter().find(|function| function.name() == token.text) {
            return Ok(function.apply(&self.first_argument(")")?));
        }
        Ok(match token.text {
            "x" => x(),
            "derivative" => self.first_argument(")")?.derivative(),
            "integral" => self.first_argument(")")?.integral(),
            "revert" => self.first_argument(")")?.revert(),
            "compose" => self.first_argument(",")?.compose(self.sum_before(")")?),
            "O" => match order(&self.first_argument(")")?) {
                Some(order) => Series::big_o(order),
                None => return Err(token.error("O takes a whole power of x, as in O(x^5)")),
            },
            name => {
                let advice = match name {
                    "e" => "write exp(f) for e^f",
                    "i" | "j" | "I" => "write 1i for the root of -1",
                    "ln" => "write log",
                    "pi" => "write 4*atan(1)",
                    _ => "the variable is x",
                };
                return Err(token.error(format!(
                    "this is not x, a function, an unknown or a named input: {advice}"
                )));
            }
        })
    }
}

fn unexpected(token: Token<'_>, wanted: &str) -> Error {
    let ending = if token.class == Class::End { ", but the text ends" } else { "" };
    token.error(format!("expected {wanted}{ending}"))
}

fn number(token: Token<'_>) -> Result<Series, Error> {
    let digits = token.text.trim_end_matches(['i', 'j']);
    let value: Real = digits.parse().map_err(|error| match error {
        crate::Error::NotDecimal { .. } => token.error("this is not a decimal number"),
        other => other.into(),
    })?;
    if value.is_zero() && digits != token.text {
        // It is written to make the formula complex, which the plain number 0 would not do.
        return Ok(Series::polynomial([num_complex::Complex64::ZERO]).at(token.column));
    }
    let number =
        if digits == token.text { value.into() } else { Number { re: Real::default(), im: value } };
    Ok(Series::from(number).at(token.column))
}

/// The m in x^m.
fn order(power: &Series) -> Option<i64> {
    let whole = |series: &Series| {
        let Number { re, im } = series.number()?;
        (im.is_zero() && re.to_f64().ok()?.abs() < 1e19).then(|| re.to_integer().ok()??.to_i64())?
    };
    match (power.kind(), power.args()) {
        (Kind::X, _) => Some(1),
        (Kind::Pow, [base, exponent]) if matches!(base.kind(), Kind::X) => whole(exponent),
        _ => (whole(power)? == 1).then_some(0),
    }
}
