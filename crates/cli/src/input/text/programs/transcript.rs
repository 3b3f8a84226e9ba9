//! One result among the prompts, labels and titles of a session at a terminal.

use powser::host::check_memory;

use crate::failure::{Result, refuse};
use crate::input::text::cells::trim;
use crate::input::text::lines::{Line, Lines};
use crate::number::is_number;

/// Whether the line is a command, or a prompt for one.
pub fn is_prompt(text: &str) -> bool {
    let text = trim(text);
    let first = text.split(' ').next().unwrap_or(text);
    matches!(first, ">" | "?" | "sage:")
        || first.starts_with(">>")
        || (first.starts_with("octave") && first.ends_with('>'))
        || (first.starts_with("In[") && first.contains("]:="))
        || text.starts_with("gp >")
        || text.contains(") gp >")
}

/// Splits off `h =`, `f(x) =`, R's `h <-`, PARI's `%1 =` or Mathematica's `Out[1]=`.
pub fn split_label(text: &str) -> (Option<&str>, &str) {
    let is_label = |name: &str| {
        name.starts_with(|c: char| c.is_alphabetic() || c == '%')
            && name.chars().all(|c| c.is_alphanumeric() || "_.%[]/()".contains(c))
    };
    let parts = text.split_once('=').or_else(|| text.split_once("<-"));
    match parts.map(|(name, rest)| (name.trim_end(), rest.trim_start())) {
        Some((name, rest)) if is_label(name) => (Some(name), rest),
        _ => (None, text),
    }
}

/// Plain words, none of which is a number or a variable.
fn is_title(text: &str) -> bool {
    text.chars().all(|c| c.is_alphabetic() || " :.'".contains(c))
        && text.split(' ').any(|word| word.len() > 2)
        && !text.split(' ').any(is_number)
}

#[derive(Default)]
struct Transcript {
    has_begun: bool,
    has_ended: bool,
}

impl Transcript {
    /// The part of a line that belongs to the result.
    fn output<'a>(&mut self, line: &'a Line) -> Result<Option<&'a str>> {
        let text = trim(line.content());
        let is_timing = text.starts_with("time = ") || text.starts_with("cpu time = ");
        if line.is_void() || is_timing || (!self.has_begun && is_title(text)) {
            return Ok(None);
        }
        if is_prompt(text) {
            self.has_ended = self.has_begun;
            return Ok(None);
        }
        let (label, rest) = split_label(text);
        if self.has_ended || (self.has_begun && label.is_some()) {
            refuse!("a second result begins here: give each its own file");
        }
        self.has_begun |= !rest.is_empty();
        Ok(Some(rest).filter(|rest| !rest.is_empty()))
    }
}

/// The lines of the first result among these.
pub fn outputs(lines: &[Line]) -> impl Iterator<Item = &str> {
    let mut transcript = Transcript::default();
    lines.iter().map_while(move |line| transcript.output(line).ok()).flatten()
}

/// Visits the lines of the only result.
pub fn for_each(lines: &mut Lines, mut visit: impl FnMut(&str) -> Result<()>) -> Result<()> {
    let mut transcript = Transcript::default();
    lines.for_each(&[], &mut |line| transcript.output(line)?.map_or(Ok(()), &mut visit))
}

/// The whole result. A backslash at the end of a line joins it to the next, even within a number.
pub fn gather(lines: &mut Lines) -> Result<String> {
    let mut whole = String::new();
    for_each(lines, |text| {
        whole.try_reserve(text.len() + 1)?;
        match text.strip_suffix('\\') {
            Some(start) => whole.push_str(start),
            None => whole.extend([text, "\n"]),
        }
        Ok(())
    })?;
    // The readers respell it, which takes a copy and a half-made one.
    check_memory(3 * whole.len())?;
    Ok(whole)
}
