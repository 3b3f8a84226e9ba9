//! Telling titles and headers from the first value, however badly that is typed.

use super::cells::{self, Separator};
use super::lines::Line;
use super::{list, programs};
use crate::failure::{Result, excerpt, refuse};
use crate::input::Hints;
use crate::number::{is_number, without_imaginary_unit};

/// What programs write where a value is missing.
const MISSING: [&str; 9] = ["na", "n/a", "<na>", "null", "none", "nil", "missing", "true", "false"];
/// Words that name a number when they stand alone, and may name a column when they do not.
const CONSTANTS: [&str; 7] = ["e", "pi", "π", "zero", "one", "error", "undefined"];

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Blank,
    Comment,
    /// Nothing that could be a value.
    Words,
    /// A word first and numbers later: a title or a labelled row.
    Mixed {
        mostly_words: bool,
    },
    Data,
}

/// How many lines of `head` come before the data. At least one line is left.
pub fn len(head: &[Line], hints: &Hints) -> Result<usize> {
    let mut kinds = Vec::new();
    for line in head {
        let kind = classify(line, hints);
        if kind == Kind::Data {
            break;
        }
        kinds.push(kind);
    }
    if kinds.len() == head.len() {
        return match kinds.iter().position(|kind| matches!(kind, Kind::Mixed { .. })) {
            Some(labelled_row) => Ok(labelled_row),
            None => match head.iter().rfind(|line| !line.is_void()) {
                Some(Line { number, .. }) => refuse!("no numbers, only text up to line {number}"),
                None => refuse!("no numbers: the input is empty"),
            },
        };
    }
    for (at, line) in head[..kinds.len()].iter().enumerate() {
        let set_apart = kinds[at..].iter().any(|kind| matches!(kind, Kind::Blank | Kind::Words));
        if kinds[at] == (Kind::Mixed { mostly_words: false }) && !set_apart {
            let (number, text) = (line.number, excerpt(cells::trim(line.content())));
            refuse!("line {number}: {text} may be a title or data: if a title, put # before it");
        }
    }
    let Line { number, .. } = head[kinds.len()];
    let first = head[kinds.len()].content().trim_end_matches([',', ';']);
    let first = cells::unquote(cells::trim(first));
    if hints.skip.is_none() && without_imaginary_unit(first) == Some("") {
        refuse!(
            "line {number}: {} may be a header or the imaginary unit: \
             give --skip {number} to drop it, or --skip 0 to keep it",
            excerpt(first)
        );
    }
    Ok(kinds.len())
}

fn classify(line: &Line, hints: &Hints) -> Kind {
    if line.is_void() {
        return if line.is_blank() { Kind::Blank } else { Kind::Comment };
    }
    let text = line.content();
    if list::starts(text) || text.trim_start().starts_with('{') {
        return Kind::Data;
    }
    if text.contains(char::is_numeric) && (is_number(cells::trim(text)) || is_symbolic(text)) {
        return Kind::Data;
    }
    let is_command = programs::is_prompt(text) && text.contains(char::is_alphabetic);
    if is_command || is_rule(text) || is_pandas_header(text) || names_a_column(text, hints) {
        return Kind::Words;
    }
    let mut tokens = text
        .split(|c| cells::is_padding(c) || matches!(c, ',' | ';' | '"' | '\''))
        .filter(|token| !token.is_empty())
        .peekable();
    let Some(first) = tokens.next() else { return Kind::Data };
    let alone = tokens.peek().is_none();
    if is_like_a_value(first) || (alone && is_like_a_lone_value(first)) {
        return Kind::Data;
    }
    let (mut words, mut values) = (usize::from(is_word(first)), 0);
    for token in tokens {
        if is_like_a_value(token) {
            values += 1;
        } else {
            words += usize::from(is_word(token));
        }
    }
    match (words, values) {
        (0, _) => Kind::Data,
        (_, 0) => Kind::Words,
        _ => Kind::Mixed { mostly_words: words > values },
    }
}

/// A value that an algebra system has not worked out, such as `Sqrt[2]/2`.
fn is_symbolic(text: &str) -> bool {
    let size = cells::trim(text).trim_start_matches(['-', '(']);
    ["Sqrt[", "Log[", "Exp[", "E^", "Pi/", "Pi^"].iter().any(|start| size.starts_with(start))
}

fn is_word(token: &str) -> bool {
    token.contains(char::is_alphabetic)
}

/// A number, a slip in typing one, or a mark for a missing one. Names such as `a0` are not.
fn is_like_a_value(token: &str) -> bool {
    if token.starts_with('#') {
        return token.len() > 1;
    }
    let Some(first_digit) = token.find(char::is_numeric) else {
        return is_in(&MISSING, token) || (token.len() > 2 && is_number(token));
    };
    let (name, digits) = token.split_at(first_digit);
    let is_call = name.ends_with('(') && digits.strip_suffix(')').is_some_and(is_number);
    is_call
        || !name.contains(|c: char| c.is_ascii_alphabetic())
        || (digits.contains('.') && is_number(digits))
        || is_number_in_letters(token)
}

fn is_like_a_lone_value(token: &str) -> bool {
    is_in(&CONSTANTS, token.trim_start_matches(['+', '-'])) || is_number_in_letters(token)
}

fn is_number_in_letters(token: &str) -> bool {
    is_number(&token.replace(['O', 'o'], "0").replace(['l', 'I'], "1"))
}

fn is_in(list: &[&str], token: &str) -> bool {
    list.iter().any(|word| word.eq_ignore_ascii_case(token))
}

/// The line under a title.
fn is_rule(text: &str) -> bool {
    text.trim().len() >= 3 && text.chars().all(|c| matches!(c, '-' | '=' | '_' | ' ' | '\t'))
}

/// pandas leaves the index unnamed and numbers the other columns: `,0,1`.
fn is_pandas_header(text: &str) -> bool {
    [b',', b';', b'\t'].into_iter().any(|mark| {
        let mut names = Separator::Each(mark).split(text).map(cells::unquote);
        text.contains(char::from(mark))
            && names.next() == Some("")
            // A tab before a value may be only an indent.
            && (mark != b'\t' || text.matches('\t').count() > 1)
            && counts_from_zero(names)
    })
}

/// Whether these are the names that pandas gives to columns: 0, 1, 2 and so on.
pub fn counts_from_zero<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    cells.enumerate().all(|(at, cell)| cell == at.to_string())
}

fn names_a_column(text: &str, hints: &Hints) -> bool {
    hints.names().any(|name| {
        text.split([',', ';', '\t'])
            .any(|cell| cells::unquote(cells::trim(cell)).to_lowercase() == name)
    })
}
