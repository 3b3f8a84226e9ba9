//! From a line to its cells.

use crate::failure::{Failure, excerpt};
use crate::number::{MINUS_SIGNS, without_imaginary_unit};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Separator {
    /// Any run of spaces and tabs.
    Space,
    /// Each of these ASCII characters.
    Each(u8),
    /// A comma before a space, where other commas are decimal marks.
    CommaSpace,
}

pub const COMMA: Separator = Separator::Each(b',');

/// White space, a byte-order mark left by joining files, or the end-of-file mark of DOS.
pub fn is_padding(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

pub fn trim(text: &str) -> &str {
    text.trim_matches(is_padding)
}

pub fn unquote(cell: &str) -> &str {
    let inside = |(open, close)| cell.strip_prefix(open)?.strip_suffix(close);
    [('"', '"'), ('\'', '\''), ('“', '”')].into_iter().find_map(inside).map_or(cell, trim)
}

/// The first wanted ASCII character outside double quotes and parentheses.
#[inline]
pub fn find_bare(text: &str, wanted: impl Fn(u8) -> bool) -> Option<usize> {
    let (mut quoted, mut depth) = (false, 0usize);
    text.bytes().position(|byte| {
        match byte {
            b'"' => quoted = !quoted,
            _ if quoted => {}
            b'(' => depth += 1,
            b')' if depth > 0 => depth -= 1,
            _ => return depth == 0 && wanted(byte),
        }
        false
    })
}

pub fn has_bare(text: &str, wanted: u8) -> bool {
    find_bare(text, |byte| byte == wanted).is_some()
}

/// The trimmed pieces between the marks that stand outside all brackets.
pub fn split_outside_brackets<'a>(
    text: &'a str,
    marks: &'a [char],
) -> impl Iterator<Item = &'a str> {
    let mut depth = 0usize;
    let is_bare_mark = move |c| {
        match c {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth == 0 && marks.contains(&c)
    };
    text.split(is_bare_mark).map(trim)
}

impl Separator {
    /// The cells of a line, trimmed but still in their quotes.
    #[inline]
    pub fn split(self, line: &str) -> impl Iterator<Item = &str> {
        let mut rest = Some(line);
        std::iter::from_fn(move || {
            let text = rest?;
            let (cell, after) = match self {
                Self::Space => {
                    let text = Some(trim(text)).filter(|text| !text.is_empty())?;
                    let (cell, after) = text.split_at(spaced_cell_len(text));
                    (cell, Some(after))
                }
                Self::Each(mark) => match find_bare(text, |byte| byte == mark) {
                    Some(at) => (&text[..at], Some(&text[at + 1..])),
                    None => (text, None),
                },
                Self::CommaSpace => {
                    text.split_once(", ").map_or((text, None), |(a, b)| (a, Some(b)))
                }
            };
            rest = after;
            Some(trim(cell))
        })
    }
}

/// The first word, or the two or three that spell a complex number: `1. +2.j`, `1 + 2i`.
fn spaced_cell_len(text: &str) -> usize {
    let word_after = |end: usize| {
        let start = text.len() - text[end..].trim_ascii_start().len();
        let len = find_bare(&text[start..], |byte| byte.is_ascii_whitespace());
        start..len.map_or(text.len(), |len| start + len)
    };
    let first = word_after(0);
    if without_imaginary_unit(&text[first.clone()]).is_some() {
        return first.end;
    }
    let second = word_after(first.end);
    match text[second.clone()].strip_prefix(is_sign) {
        Some("") => word_after(second.end).end,
        Some(size) if is_imaginary(size) => second.end,
        _ => first.end,
    }
}

fn is_sign(c: char) -> bool {
    c == '+' || c == '-' || MINUS_SIGNS.contains(&c)
}

fn is_imaginary(word: &str) -> bool {
    without_imaginary_unit(word).is_some_and(|size| {
        size.match_indices(is_sign).all(|(at, _)| size[..at].ends_with(['e', 'E', 'd', 'D']))
    })
}

/// Whether a cell found between spaces is like `1 -2j`, which could as well be two values.
pub fn may_be_two(cell: &str) -> bool {
    find_bare(cell, |byte| byte.is_ascii_whitespace()).is_some()
        && cell.split_ascii_whitespace().count() == 2
}

pub fn one_value_or_two(cell: &str) -> Failure {
    let cell = excerpt(cell);
    Failure::Data(format!("{cell} may be one value or two: remove the space, or put a comma there"))
}
