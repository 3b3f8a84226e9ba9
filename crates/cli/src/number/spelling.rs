//! From the ways in which programs write a number to the plain one.

use std::borrow::Cow;

use super::symbolic;

pub const MINUS_SIGNS: [char; 3] = ['\u{2212}', '\u{2013}', '\u{ff0d}'];

/// The number as `-1.5e-7`, `1/3` or `1/2+3/4*I`. What is not understood stays as it is.
pub fn plain(text: &str) -> Cow<'_, str> {
    let text = with_plain_digits(without_numpy_type(text));
    let is_symbolic = text.contains(['I', '^']) || text.starts_with("-(");
    is_symbolic.then(|| symbolic::constant(&text)).flatten().map_or(text, Cow::Owned)
}

/// Respells the signs and exponents in any text: Unicode's minus, PARI's `2.5 E-7`, and
/// Mathematica's `2.5*^-7` and marks of precision.
pub fn with_plain_digits(text: &str) -> Cow<'_, str> {
    let mut text = with_joined_exponents(text);
    if !text.is_ascii() {
        text = text.replace(MINUS_SIGNS, "-").into();
    }
    if let Some((first, rest)) = text.split_once('`').filter(|(first, _)| ends_in_digits(first)) {
        // The mark is one or two backticks, and perhaps a count of digits.
        let pieces = rest.split('`').map(|piece| piece.trim_start_matches(is_in_mantissa));
        text = [first].into_iter().chain(pieces).collect::<String>().into();
    }
    if text.contains("*^") { text.replace("*^", "e").into() } else { text }
}

/// Takes the space out of `2.5 E-7`, which only follows a number with a point.
pub fn with_joined_exponents(text: &str) -> Cow<'_, str> {
    let is_gap = |&at: &usize| {
        let (before, after) = (&text[..at], &text[at + 2..]);
        before[before.trim_end_matches(is_in_mantissa).len()..].contains('.')
            && after.strip_prefix('-').unwrap_or(after).starts_with(|c: char| c.is_ascii_digit())
    };
    let (mut joined, mut done) = (String::new(), 0);
    for gap in text.match_indices(" E").map(|(at, _)| at).filter(is_gap) {
        joined.push_str(&text[done..gap]);
        done = gap + 1;
    }
    if done == 0 { text.into() } else { (joined + &text[done..]).into() }
}

fn is_in_mantissa(c: char) -> bool {
    c.is_ascii_digit() || c == '.'
}

fn ends_in_digits(text: &str) -> bool {
    text.ends_with(is_in_mantissa)
}

/// A list of NumPy scalars prints as `[np.float64(1.5), ...]`.
fn without_numpy_type(text: &str) -> &str {
    let call = text.strip_prefix("np.").and_then(|rest| rest.strip_suffix(')')?.split_once('('));
    let types = ["float", "int", "uint", "complex"];
    match call {
        Some((name, value)) if types.contains(&name.trim_end_matches(char::is_numeric)) => value,
        _ => text,
    }
}

/// The text before an imaginary unit at its end.
pub fn without_imaginary_unit(text: &str) -> Option<&str> {
    text.strip_suffix(['i', 'j', 'I', 'J']).or_else(|| text.strip_suffix("im"))
}

/// The real part, which may be empty, and the signed imaginary part.
pub fn complex_parts(text: &str) -> Option<(&str, &str)> {
    // Parentheses go with complex numbers only: to an accountant, (5) is -5.
    let inner = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).map(str::trim);
    let text = without_imaginary_unit(inner.unwrap_or(text))?;
    // A format such as `%g+%gj` writes a negative imaginary part as `+-`.
    if let Some((re, _)) = text.split_once("+-") {
        return Some((re, &text[re.len() + 1..]));
    }
    let mut signs = text.rmatch_indices(['+', '-']).map(|(at, _)| at);
    let middle = signs.find(|&at| !text[..at].ends_with(['e', 'E', 'd', 'D']));
    Some(text.split_at(middle.unwrap_or(0)))
}

/// The value and the modulus in PARI's `Mod(1, 5)`.
pub fn residue_parts(text: &str) -> Option<(&str, &str)> {
    let (value, modulus) = text.strip_prefix("Mod(")?.strip_suffix(')')?.split_once(',')?;
    Some((value.trim(), modulus.trim()))
}

/// Whether there is a minus, and the text after any sign.
pub fn split_sign(text: &str) -> (bool, &str) {
    (text.starts_with('-'), text.strip_prefix(['+', '-']).unwrap_or(text))
}
