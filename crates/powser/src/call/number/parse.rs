//! Exact numbers from text.

use std::str::FromStr;

use num_bigint::BigInt;

use super::Real;
use crate::ops::room_for;
use crate::{Error, integer};

/// Reads a decimal such as `-1.5e-7`, `.5` or `2.`, or a quotient of two, such as `-1/30`.
///
/// It fails with [`Error::NotDecimal`], or with [`Error::ZeroDivisor`].
impl FromStr for Real {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mut reader = Reader { text, offset: 0 };
        let negative = reader.sign();
        let (numerator, mut tens) = reader.decimal()?;
        let mut real = Self::from(if negative { -numerator } else { numerator });
        if reader.skip(b"/") {
            let (denominator, divided) = reader.decimal()?;
            real.denominator = denominator.into_parts().1;
            tens -= divided;
        }
        if reader.offset < text.len() {
            return Err(reader.error());
        }
        if real.denominator.bits() == 0 {
            return Err(Error::ZeroDivisor);
        }
        Ok(if real.is_zero() { Self::default() } else { Self { tens, ..real } })
    }
}

/// The most digits in a power of ten, so that sums of a few such powers fit a word.
const EXPONENT_DIGITS: usize = 18;

struct Reader<'a> {
    text: &'a str,
    offset: usize,
}

impl<'a> Reader<'a> {
    fn error(&self) -> Error {
        Error::NotDecimal { offset: self.offset }
    }

    /// Passes the next byte, if it is one of these.
    fn skip(&mut self, bytes: &[u8]) -> bool {
        let found = self.text.as_bytes().get(self.offset).is_some_and(|next| bytes.contains(next));
        self.offset += usize::from(found);
        found
    }

    /// Passes a sign, and says whether it was a minus.
    fn sign(&mut self) -> bool {
        !self.skip(b"+") && self.skip(b"-")
    }

    fn digits(&mut self) -> &'a str {
        let rest = &self.text[self.offset..];
        let len = rest.bytes().take_while(u8::is_ascii_digit).count();
        self.offset += len;
        &rest[..len]
    }

    /// An unsigned decimal, as an integer and the power of ten that it is multiplied by.
    fn decimal(&mut self) -> Result<(BigInt, i64), Error> {
        let whole = self.digits();
        let places = if self.skip(b".") { self.digits() } else { "" };
        if whole.is_empty() && places.is_empty() {
            return Err(self.error());
        }
        let places = places.trim_end_matches('0');
        let tens = if self.skip(b"eE") { self.exponent()? } else { 0 };
        Ok((integer_of([whole, places])?, tens - places.len() as i64))
    }

    fn exponent(&mut self) -> Result<i64, Error> {
        let (negative, digits) = (self.sign(), self.digits());
        let excess = digits.trim_start_matches('0').len().saturating_sub(EXPONENT_DIGITS);
        self.offset -= excess;
        let magnitude = digits.parse::<i64>().ok().filter(|_| excess == 0).ok_or(self.error())?;
        Ok(if negative { -magnitude } else { magnitude })
    }
}

/// The integer with these digits, end to end.
fn integer_of(parts: [&str; 2]) -> Result<BigInt, Error> {
    let (len, digits) =
        (parts[0].len() + parts[1].len(), parts.iter().flat_map(|part| part.bytes()));
    if len <= 38 {
        return Ok(digits.fold(0, |value, digit| 10 * value + u128::from(digit - b'0')).into());
    }
    let mut joined = room_for(len)?;
    joined.extend(digits);
    integer::call(|context| context.parse_decimal(str::from_utf8(&joined).unwrap_or_default()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_read_exactly() {
        let read = |text: &str| text.parse::<Real>().unwrap().to_ratio().unwrap().to_string();
        let texts = ["-2/60", "1.5e-7", "+.50", "2.", "0e999999999999", "1.5/2E+3", "-0012e2"];
        assert_eq!(texts.map(read), ["-1/30", "3/20000000", "1/2", "2", "0", "3/4000", "-1200"]);
        let long = "1234567891".repeat(400);
        assert_eq!(read(&format!("{}.{}e3000", &long[..1000], &long[1000..])), long);
    }

    #[test]
    fn bad_text_names_the_byte() {
        let texts = ["", "-", ".", "1e", "1/", "1/-2", "1 ", "1.2.3", "é", "1e1234567890123456789"];
        let errors =
            [0, 1, 1, 2, 2, 2, 1, 3, 0, 20].map(|offset| Err(Error::NotDecimal { offset }));
        assert_eq!(texts.map(str::parse::<Real>), errors);
        assert_eq!("0/0.0".parse::<Real>(), Err(Error::ZeroDivisor));
    }
}
