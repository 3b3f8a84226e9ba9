//! From bytes to lines: encodings, line ends and comments.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read};

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::cells;
use crate::failure::{Result, refuse};
use crate::input::Hints;
use crate::number::{is_number, with_joined_exponents};

/// How many lines are looked at to decide the layout.
const HEAD_LEN: usize = 1000;

#[derive(Debug, Default)]
pub struct Line {
    /// Counted from 1.
    pub number: usize,
    text: String,
    comment_start: usize,
}

impl Line {
    /// The whole line.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The line without its comment.
    pub fn content(&self) -> &str {
        &self.text[..self.comment_start]
    }

    /// The text of a line that is nothing but a comment.
    pub fn comment(&self) -> Option<&str> {
        let comment = &self.text[self.comment_start..];
        (!comment.is_empty() && self.is_void()).then(|| comment.trim_start_matches('#'))
    }

    /// Whether the line has no cell with anything in it. A spreadsheet saves an empty row as `,,`.
    pub fn is_void(&self) -> bool {
        self.content().chars().all(is_filler)
    }

    pub fn is_blank(&self) -> bool {
        self.is_void() && self.comment().is_none()
    }

    /// A rule in a comment, or what a spreadsheet shows for a number too wide for its cell.
    fn is_only_hashes(&self) -> bool {
        self.comment().is_some_and(|comment| comment.chars().all(is_filler))
    }

    /// Ends a message about a line that is no row of values. Skipping numbers could lose terms.
    pub fn if_heading(&self) -> String {
        let text = self.content();
        let is_word = |word: &str| {
            word.chars().all(char::is_alphabetic) && word.len() > 1 && !is_number(word)
        };
        if !text.contains(char::is_numeric) {
            format!(" (if line {0} is a heading, give --skip {0})", self.number)
        } else if text.split(' ').any(is_word) && !text.contains([',', ';', '\t']) {
            format!(" (if line {} is a title, put # before it)", self.number)
        } else {
            String::new()
        }
    }
}

fn is_filler(c: char) -> bool {
    cells::is_padding(c) || c == ',' || c == ';'
}

pub struct Lines<'a> {
    source: BufReader<Box<dyn Read + 'a>>,
    number: usize,
    /// Empty lines that were passed in looking for the end of a run of carriage returns.
    owed: usize,
    skip: usize,
    /// Whether `2.5 E7` is one number. In a table with chosen columns, `E7` may be a label.
    joins_exponents: bool,
    /// Lines that `peek` has read ahead.
    ahead: VecDeque<Line>,
}

impl<'a> Lines<'a> {
    pub fn new(start: &'a [u8], rest: &'a mut dyn Read, hints: &Hints) -> Self {
        let unmarked = match start {
            [1..=0x7f, 0, ..] => Some(UTF_16LE),
            [0, 1..=0x7f, ..] => Some(UTF_16BE),
            _ => None,
        };
        let mut decoder = DecodeReaderBytesBuilder::new();
        decoder.encoding(unmarked).utf8_passthru(true).strip_bom(true);
        let source: Box<dyn Read> = Box::new(decoder.build(start.chain(rest)));
        Self {
            source: BufReader::with_capacity(1 << 16, source),
            number: 0,
            owed: 0,
            skip: hints.skip.unwrap_or(0),
            joins_exponents: !hints.want_table(),
            ahead: VecDeque::new(),
        }
    }

    /// The first lines, which stay to be read.
    pub fn peek(&mut self) -> Result<&[Line]> {
        let mut line = Line::default();
        while self.ahead.len() < HEAD_LEN && self.read_from_source(&mut line)? {
            if line.number > self.skip {
                self.ahead.push_back(std::mem::take(&mut line));
            }
        }
        Ok(self.ahead.make_contiguous())
    }

    /// Reads the first lines. A run of comments or of blank lines counts as one.
    pub fn head(&mut self) -> Result<Vec<Line>> {
        let mut head: Vec<Line> = Vec::new();
        let mut line = Line::default();
        while head.len() < HEAD_LEN && self.read(&mut line)? {
            // One line of only `#`s in each run of comments is kept, for `for_each` to judge.
            let keeps_last = matches!(&head[..], [.., before, last]
                if before.comment().is_none() && last.is_only_hashes());
            match head.last_mut() {
                Some(last) if last.is_blank() && line.is_blank() => {}
                Some(last) if !keeps_last && last.comment().and(line.comment()).is_some() => {
                    std::mem::swap(last, &mut line);
                }
                _ => head.push(std::mem::take(&mut line)),
            }
        }
        Ok(head)
    }

    /// Visits `head` and then every line not yet read, and adds the line's number to a failure.
    pub fn for_each(
        &mut self,
        head: &[Line],
        visit: &mut dyn FnMut(&Line) -> Result<()>,
    ) -> Result<()> {
        let mut hashes = None;
        let mut visit = |line: &Line| {
            if line.is_only_hashes() {
                hashes.get_or_insert(line.number);
            } else if let Some(number) = hashes.filter(|_| !line.is_void()) {
                refuse!(
                    "line {number}: only `#`s between values, as a spreadsheet shows a number too \
                     wide for its cell: restore the value, or delete the line"
                );
            }
            visit(line).map_err(|e| e.at_line(line.number))
        };
        head.iter().try_for_each(&mut visit)?;
        let mut line = Line::default();
        while self.read(&mut line)? {
            visit(&line)?;
        }
        Ok(())
    }

    /// Overwrites `line` with the next one, if there is one.
    fn read(&mut self, line: &mut Line) -> Result<bool> {
        match self.ahead.pop_front() {
            Some(next) => *line = next,
            None => return self.read_from_source(line),
        }
        Ok(true)
    }

    fn read_from_source(&mut self, line: &mut Line) -> Result<bool> {
        let mut bytes = std::mem::take(&mut line.text).into_bytes();
        bytes.clear();
        self.number += 1;
        if self.owed > 0 {
            self.owed -= 1;
        } else if !self.read_bytes(&mut bytes)? {
            return Ok(false);
        }
        line.number = self.number;
        line.text = String::from_utf8(bytes).or_else(|error| decode_legacy(error.as_bytes()))?;
        if self.joins_exponents
            && line.text.as_bytes().contains(&b' ')
            && let Cow::Owned(joined) = with_joined_exponents(&line.text)
        {
            line.text = joined;
        }
        line.comment_start = comment_start(&line.text).unwrap_or(line.text.len());
        Ok(true)
    }

    fn read_bytes(&mut self, bytes: &mut Vec<u8>) -> Result<bool> {
        loop {
            let chunk = self.source.fill_buf()?;
            if chunk.is_empty() {
                return Ok(!bytes.is_empty());
            }
            let len = chunk.iter().position(|byte| matches!(byte, b'\n' | b'\r' | 0));
            let (text, rest) = chunk.split_at(len.unwrap_or(chunk.len()));
            bytes.try_reserve(text.len())?;
            bytes.extend_from_slice(text);
            let (len, end) = (text.len(), rest.first().copied());
            self.source.consume(len + usize::from(end.is_some()));
            match end {
                None => {}
                Some(0) => refuse!("line {}: a zero byte: not UTF-8 or UTF-16 text", self.number),
                Some(b'\r') => return self.finish_carriage_return().map(|()| true),
                Some(_) => return Ok(true),
            }
        }
    }

    /// CR CR LF is one line end: Python's csv module writes it on Windows.
    fn finish_carriage_return(&mut self) -> Result<()> {
        while self.source.fill_buf()?.first() == Some(&b'\r') {
            self.source.consume(1);
            self.owed += 1;
        }
        if self.source.fill_buf()?.first() == Some(&b'\n') {
            self.source.consume(1);
            self.owed = 0;
        }
        Ok(())
    }
}

/// Digits are the same in every legacy code page, so the choice of one can garble only words.
fn decode_legacy(bytes: &[u8]) -> Result<String> {
    let mut text = String::new();
    text.try_reserve(3 * bytes.len() + 4)?;
    let mut decoder = WINDOWS_1252.new_decoder_without_bom_handling();
    let _ = decoder.decode_to_string(bytes, &mut text, true);
    Ok(text)
}

fn comment_start(text: &str) -> Option<usize> {
    if is_foreign_comment(text.trim_ascii()) || text.starts_with("```") || text.starts_with("//") {
        return Some(0);
    }
    if !text.as_bytes().contains(&b'#') {
        return None;
    }
    let start = cells::find_bare(text, |byte| byte == b'#')?;
    let word = text[start + 1..].split([' ', '\t', ',', ';']).next()?;
    // A spreadsheet's #N/A or #DIV/0! and the 1.#INF of old C libraries stand in for a value.
    let is_error_code = !word.contains(char::is_lowercase)
        && word.contains(char::is_uppercase)
        && (word.ends_with(['!', '?'])
            || word.starts_with("N/")
            || word == "NV"
            || text[..start].ends_with('.'));
    (!is_error_code && !is_narrow_cell(&text[..start], &text[start..])).then_some(start)
}

/// A whole line that is a comment in MATLAB, PARI or Mathematica, or MATLAB's empty prompt.
fn is_foreign_comment(text: &str) -> bool {
    match text.as_bytes() {
        // `%5` may be a percentage, `%1 =` is PARI's label, and `%k,n` names columns.
        [b'%', b'0'..=b'9' | b'.' | b'-', ..] => false,
        [b'%', ..] => text.starts_with("% ") || !text.contains([',', ';', '\t']),
        [b'>', b'>'] | [b'\\', b'\\', ..] => true,
        [b'(', b'*', ..] => text.find("*)") == Some(text.len() - 2),
        [b'o', .., b'>'] => text.starts_with("octave:"),
        _ => false,
    }
}

/// Whether `rest` starts with the `###` of a number too wide for its cell, in a row with others.
fn is_narrow_cell(before: &str, rest: &str) -> bool {
    const SEPARATORS: [char; 3] = [',', ';', '\t'];
    let after = rest.trim_start_matches('#');
    let next = after.split(is_filler).find(|token| !token.is_empty());
    rest.starts_with("###")
        && match next {
            Some(next) => is_number(next) && (after.starts_with(SEPARATORS) || !before.is_empty()),
            None => before.ends_with(SEPARATORS) && !before.chars().all(is_filler),
        }
}
