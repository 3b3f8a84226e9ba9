//! Cuts text into numbers, names and symbols.

use crate::series::error::{Error, ErrorKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    /// A decimal with no sign, and perhaps `i` after it.
    Number,
    Name,
    Symbol,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub class: Class,
    pub text: &'a str,
    /// In characters, from 1.
    pub column: usize,
}

impl Token<'_> {
    pub(super) fn error(&self, problem: impl Into<String>) -> Error {
        let part = self.text.chars().take(40).flat_map(char::escape_debug).collect();
        Error::new(ErrorKind::Syntax { problem: problem.into() }, part, Some(self.column))
    }
}

/// The tokens, of which the last is the end.
pub(super) fn tokens(mut rest: &str) -> Result<Vec<Token<'_>>, Error> {
    let (mut tokens, mut column) = (Vec::new(), 1);
    while let Some(first) = rest.chars().next() {
        let (class, len) = match first {
            '0'..='9' | '.' => (Class::Number, number_len(rest)),
            _ if is_name(&rest[..first.len_utf8()]) => (Class::Name, name_len(rest)),
            _ if rest.starts_with("**") => (Class::Symbol, 2),
            _ => (Class::Symbol, first.len_utf8()),
        };
        let token = Token { class, text: &rest[..len], column };
        if class == Class::Symbol && !first.is_whitespace() && !"+-*/^(),;=".contains(first) {
            return Err(token.error("this character has no meaning in a formula"));
        }
        tokens.extend((!first.is_whitespace()).then_some(token));
        (rest, column) = (&rest[len..], column + token.text.chars().count());
    }
    tokens.push(Token { class: Class::End, text: "", column });
    Ok(tokens)
}

/// A letter or `_`, and then those and digits.
pub(super) fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_') && name_len(text) == text.len()
}

fn name_len(text: &str) -> usize {
    text.find(|c: char| !c.is_alphabetic() && !c.is_ascii_digit() && c != '_').unwrap_or(text.len())
}

fn number_len(text: &str) -> usize {
    let is_digit = |c: char| c.is_ascii_digit();
    let mut rest = text.trim_start_matches(|c| is_digit(c) || c == '.');
    let power =
        rest.strip_prefix(['e', 'E']).map(|power| power.strip_prefix(['+', '-']).unwrap_or(power));
    if let Some(power) = power.filter(|power| power.starts_with(is_digit)) {
        rest = power.trim_start_matches(is_digit);
    }
    let is_imaginary = rest.starts_with(['i', 'j']) && name_len(rest) == 1;
    text.len() - rest.len() + usize::from(is_imaginary)
}
