//! The Python literal in a `.npy` header: a dictionary of strings, integers, names and sequences.

/// Records nest a few levels deep. The bound keeps a damaged header from exhausting the stack.
const MAX_DEPTH: usize = 32;

#[derive(Debug, PartialEq)]
pub enum Literal<'a> {
    Text(&'a str),
    /// A number, or a name such as `True`.
    Word(&'a str),
    /// A tuple or a list.
    Sequence(Vec<Self>),
    Dictionary(Vec<(Self, Self)>),
}

impl<'a> Literal<'a> {
    /// The one literal that `text` holds.
    pub fn parse(text: &'a str) -> Option<Self> {
        let mut parser = Parser { rest: text };
        let literal = parser.literal(MAX_DEPTH)?;
        parser.skip_space();
        parser.rest.is_empty().then_some(literal)
    }

    /// The value under a key of a dictionary. As in Python, the last of several counts.
    pub fn get(&self, key: &str) -> Option<&Self> {
        let Self::Dictionary(entries) = self else { return None };
        entries.iter().rfind(|(name, _)| *name == Literal::Text(key)).map(|(_, value)| value)
    }

    /// A natural number in any of Python's spellings, or `u64::MAX` if it is larger still.
    pub fn natural(&self) -> Option<u64> {
        let Self::Word(word) = self else { return None };
        // Python 2 marks a long integer with an L.
        let word = word.strip_suffix('L').unwrap_or(word).to_ascii_lowercase().replace('_', "");
        let word = word.strip_prefix('+').unwrap_or(&word);
        let prefixed = |(prefix, radix)| Some((word.strip_prefix(prefix)?, radix));
        let (digits, radix) =
            [("0x", 16), ("0o", 8), ("0b", 2)].into_iter().find_map(prefixed).unwrap_or((word, 10));
        let sum = digits.chars().try_fold(0u64, |sum, digit| {
            Some(sum.saturating_mul(radix.into()).saturating_add(digit.to_digit(radix)?.into()))
        });
        sum.filter(|_| !digits.is_empty())
    }
}

struct Parser<'a> {
    rest: &'a str,
}

impl<'a> Parser<'a> {
    fn literal(&mut self, depth: usize) -> Option<Literal<'a>> {
        let depth = depth.checked_sub(1)?;
        if self.take('{') {
            let entry = |parser: &mut Self| {
                let key = parser.literal(depth).filter(|_| parser.take(':'))?;
                Some((key, parser.literal(depth)?))
            };
            return Some(Literal::Dictionary(self.items('}', entry)?.0));
        }
        if self.take('[') {
            return Some(Literal::Sequence(self.items(']', |parser| parser.literal(depth))?.0));
        }
        if self.take('(') {
            return match self.items(')', |parser| parser.literal(depth))? {
                (mut items, false) if items.len() == 1 => items.pop(),
                (items, _) => Some(Literal::Sequence(items)),
            };
        }
        self.text().or_else(|| self.word())
    }

    /// The items up to `close`, and whether a comma came after the last.
    fn items<T>(
        &mut self,
        close: char,
        item: impl Fn(&mut Self) -> Option<T>,
    ) -> Option<(Vec<T>, bool)> {
        let mut items = Vec::new();
        while !self.take(close) {
            items.push(item(self)?);
            if !self.take(',') {
                return self.take(close).then_some((items, false));
            }
        }
        Some((items, true))
    }

    fn text(&mut self) -> Option<Literal<'a>> {
        let quoted = self.rest.strip_prefix(['u', 'U', 'r', 'R']).unwrap_or(self.rest);
        let quote = quoted.chars().next().filter(|c| matches!(c, '\'' | '"'))?;
        let (text, rest) = quoted[1..].split_once(quote)?;
        self.rest = rest;
        Some(Literal::Text(text))
    }

    fn word(&mut self) -> Option<Literal<'a>> {
        let is_part = |c: char| c.is_ascii_alphanumeric() || matches!(c, '_' | '+' | '-' | '.');
        let rest = self.rest.trim_start_matches(is_part);
        let word = &self.rest[..self.rest.len() - rest.len()];
        self.rest = rest;
        (!word.is_empty()).then_some(Literal::Word(word))
    }

    /// Passes `mark` if it comes next.
    fn take(&mut self, mark: char) -> bool {
        self.skip_space();
        self.rest.strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    fn skip_space(&mut self) {
        self.rest = self.rest.trim_ascii_start();
        while self.rest.starts_with('#') {
            self.rest = self.rest.split_once('\n').unwrap_or_default().1.trim_ascii_start();
        }
    }
}
