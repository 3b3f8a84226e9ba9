//! Sums of monomials, as algebra systems print them: `1/2 - (3*I)/4`, or `1 + 2 x^2 + O[x]^3`.
//!
//! Nothing is computed here. Each term's digits are only rearranged into a plain `-a/b`.

/// Parentheses nest no deeper than this in a printed term.
const MAX_DEPTH: usize = 8;

/// A product with at most one number above the line and one below.
#[derive(Clone, Copy, Default)]
pub struct Term<'a> {
    negative: bool,
    above: Option<&'a str>,
    below: Option<&'a str>,
    /// The exponent in a factor such as `10^-7`.
    tens: i64,
    imaginary: bool,
    /// The power of the variable.
    pub power: i64,
    /// Whether it is the `O(x^power)` that ends a series.
    pub is_order: bool,
}

impl Term<'_> {
    fn times(self, other: Self) -> Option<Self> {
        let either = |a, b| match (a, b) {
            (None | Some("1"), only) | (only, None | Some("1")) => Some(only),
            _ => None,
        };
        let is_plain = !(self.imaginary && other.imaginary || self.is_order || other.is_order);
        is_plain.then_some(Self {
            negative: self.negative != other.negative,
            above: either(self.above, other.above)?,
            below: either(self.below, other.below)?,
            tens: self.tens.checked_add(other.tens)?,
            imaginary: self.imaginary || other.imaginary,
            power: self.power.checked_add(other.power)?,
            is_order: false,
        })
    }

    fn inverse(self) -> Self {
        let Self { above: below, below: above, tens, power, .. } = self;
        let negative = self.negative != self.imaginary;
        Self { negative, above, below, tens: -tens, power: -power, ..self }
    }

    /// With its sign, unless that is a plus before a real part.
    fn text(self) -> String {
        let sign = match (self.negative, self.imaginary) {
            (true, _) => "-",
            (false, true) => "+",
            (false, false) => "",
        };
        let tens = if self.tens == 0 { String::new() } else { format!("e{}", self.tens) };
        let below = self.below.map_or(String::new(), |below| format!("/{below}"));
        let unit = if self.imaginary { "*I" } else { "" };
        format!("{sign}{}{tens}{below}{unit}", self.above.unwrap_or("1"))
    }
}

/// The plain spelling of a coefficient that is one term, or a real and an imaginary one.
pub fn coefficient(terms: &[Term]) -> Option<String> {
    match *terms {
        [only] => Some(only.text()),
        [re, im] | [im, re] if im.imaginary && !re.imaginary => Some(re.text() + &im.text()),
        _ => None,
    }
}

/// The plain spelling of a sum that has no variable.
pub fn constant(text: &str) -> Option<String> {
    let mut sum = Sum::new(text);
    let terms = sum.nested()?;
    coefficient(&terms).filter(|_| sum.is_over() && sum.variable.is_none())
}

/// A sum, read one product at a time.
pub struct Sum<'a> {
    rest: &'a str,
    variable: Option<&'a str>,
    depth: usize,
}

impl<'a> Sum<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { rest: text, variable: None, depth: 0 }
    }

    /// What has not been read yet.
    pub fn rest(&self) -> &'a str {
        self.rest.trim_start()
    }

    pub fn is_over(&self) -> bool {
        self.rest().is_empty()
    }

    /// The next product, multiplied out. It is `None` unless a sign or the end comes after it.
    pub fn next_product(&mut self) -> Option<Vec<Term<'a>>> {
        self.skip("+");
        let mut terms = vec![Term { negative: self.skip("-"), ..Term::default() }];
        let mut factor = self.factor()?;
        if let ([Term { is_order: true, .. }], true) = (&factor[..], self.is_over()) {
            return Some(factor);
        }
        loop {
            terms = match (&terms[..], &factor[..]) {
                (&[one], many) | (many, &[one]) => {
                    many.iter().map(|term| term.times(one)).collect::<Option<_>>()?
                }
                _ => return None,
            };
            factor = if self.skip("/") {
                let [divisor] = self.factor()?[..] else { return None };
                vec![divisor.inverse()]
            } else if self.skip("*") || self.skip("×") || self.is_before_a_factor() {
                self.factor()?
            } else {
                let ends = self.is_over() || self.rest().starts_with(['+', '-', ')']);
                return ends.then_some(terms);
            };
        }
    }

    /// Mathematica multiplies by a space. But a new line may begin another sum, and two numbers in a
    /// row may be one that was cut.
    fn is_before_a_factor(&self) -> bool {
        let gap = &self.rest[..self.rest.len() - self.rest().len()];
        self.rest().starts_with(|c: char| c.is_alphabetic() || (c == '(' && !gap.is_empty()))
            && !gap.contains('\n')
    }

    /// A coefficient's one or two terms, up to a closing parenthesis.
    fn nested(&mut self) -> Option<Vec<Term<'a>>> {
        self.depth += 1;
        let mut terms = Vec::new();
        while terms.is_empty() || !(self.is_over() || self.rest().starts_with(')')) {
            if self.depth > MAX_DEPTH || terms.len() >= 2 {
                return None;
            }
            terms.extend(self.next_product()?);
        }
        self.depth -= 1;
        Some(terms)
    }

    fn factor(&mut self) -> Option<Vec<Term<'a>>> {
        let one = Term::default();
        if self.skip("(") {
            return self.nested().filter(|_| self.skip(")"));
        }
        let term = if self.rest().starts_with("Mod(") {
            Term { above: Some(self.take(self.rest().find(')')? + 1)), ..one }
        } else if self.skip("O(") {
            let power = if self.skip("1") { 0 } else { self.variable().and(self.exponent())? };
            self.skip(")").then_some(Term { power, is_order: true, ..one })?
        } else if self.skip("O[") {
            self.variable().filter(|()| self.skip("]"))?;
            Term { power: self.exponent()?, is_order: true, ..one }
        } else if self.skip("I") {
            Term { imaginary: true, ..one }
        } else if self.variable().is_some() {
            Term { power: self.exponent()?, ..one }
        } else {
            match self.number()? {
                "10" if self.rest().starts_with('^') => Term { tens: self.exponent()?, ..one },
                digits => {
                    let imaginary = self.rest.starts_with(['i', 'j']);
                    self.rest = &self.rest[usize::from(imaginary)..];
                    Term { above: Some(digits), imaginary, ..one }
                }
            }
        };
        Some(vec![term])
    }

    /// One letter, and the same each time.
    fn variable(&mut self) -> Option<()> {
        let len = self.rest().find(|c: char| !c.is_alphanumeric()).unwrap_or(self.rest().len());
        let name = &self.rest()[..len];
        (is_variable(name) && *self.variable.get_or_insert(name) == name).then(|| {
            self.take(len);
        })
    }

    /// The integer after `^` or `**`, or else 1.
    fn exponent(&mut self) -> Option<i64> {
        if !(self.skip("^") || self.skip("**")) {
            return Some(1);
        }
        let (in_parentheses, negative) = (self.skip("("), self.skip("-"));
        let size: i64 = self.number()?.parse().ok()?;
        (!in_parentheses || self.skip(")")).then_some(if negative { -size } else { size })
    }

    fn number(&mut self) -> Option<&'a str> {
        let text = self.rest();
        let end_of_digits = |from: usize| {
            from + text[from..].bytes().take_while(|&b| b.is_ascii_digit() || b == b'.').count()
        };
        let mantissa = Some(end_of_digits(0)).filter(|&len| len > 0)?;
        let len = match text.as_bytes()[mantissa..] {
            [b'e' | b'E', b'0'..=b'9', ..] => end_of_digits(mantissa + 1),
            [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => end_of_digits(mantissa + 2),
            _ => mantissa,
        };
        Some(self.take(len))
    }

    fn skip(&mut self, token: &str) -> bool {
        self.rest().strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn take(&mut self, len: usize) -> &'a str {
        let (taken, rest) = self.rest().split_at(len);
        self.rest = rest;
        taken
    }
}

/// One letter, but none that stands for a number or is part of one.
pub fn is_variable(name: &str) -> bool {
    let mut letters = name.chars();
    letters.next().is_some_and(|c| c.is_alphabetic() && !"dDeEiIjJOπ".contains(c))
        && letters.next().is_none()
}
