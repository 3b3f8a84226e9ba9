//! Series as text or in NumPy's format.

use std::io::{self, Write};

use powser::Error;
use powser::ball::Values;
use powser::host::check_memory;
use powser::num_bigint::BigInt;
use powser::num_complex::Complex64;
use powser::num_rational::BigRational;

use crate::huge;

/// A coefficient that can be written as text, and perhaps in NumPy's format.
pub trait Printable {
    /// NumPy's name for what `store` writes.
    const DTYPE: &str = "|O";

    /// Writes an element of a `.npy` file. One that does not fit is `InvalidData`.
    fn store(&self, _out: &mut impl Write) -> io::Result<()> {
        Err(io::Error::new(io::ErrorKind::InvalidData, "has no type in NumPy: write text"))
    }

    /// Writes the shortest text that reads back to the same value.
    fn print(&self, out: &mut impl Write) -> io::Result<()>;

    /// The sign of a computed zero is an accident of the algorithm, and only puzzles a reader.
    fn drop_sign_of_zero(&mut self) {}
}

impl Printable for f64 {
    const DTYPE: &str = "<f8";

    fn store(&self, out: &mut impl Write) -> io::Result<()> {
        out.write_all(&self.to_le_bytes())
    }

    fn print(&self, out: &mut impl Write) -> io::Result<()> {
        let mut buffer = ryu::Buffer::new();
        let text = buffer.format(*self);
        out.write_all(text.strip_suffix(".0").unwrap_or(text).as_bytes())
    }

    fn drop_sign_of_zero(&mut self) {
        *self += 0.0;
    }
}

impl Printable for Complex64 {
    const DTYPE: &str = "<c16";

    fn store(&self, out: &mut impl Write) -> io::Result<()> {
        self.re.store(out)?;
        self.im.store(out)
    }

    fn print(&self, out: &mut impl Write) -> io::Result<()> {
        self.re.print(out)?;
        out.write_all(if self.im.is_sign_negative() { b"-" } else { b"+" })?;
        self.im.abs().print(out)?;
        out.write_all(b"j")
    }

    fn drop_sign_of_zero(&mut self) {
        *self += Self::new(0.0, 0.0);
    }
}

impl Printable for u64 {
    const DTYPE: &str = "<u8";

    fn store(&self, out: &mut impl Write) -> io::Result<()> {
        out.write_all(&self.to_le_bytes())
    }

    fn print(&self, out: &mut impl Write) -> io::Result<()> {
        write!(out, "{self}")
    }
}

impl Printable for BigInt {
    const DTYPE: &str = "<i8";

    fn store(&self, out: &mut impl Write) -> io::Result<()> {
        let too_large =
            |_| io::Error::new(io::ErrorKind::InvalidData, "does not fit int64: write text");
        out.write_all(&i64::try_from(self).map_err(too_large)?.to_le_bytes())
    }

    fn print(&self, out: &mut impl Write) -> io::Result<()> {
        if let Ok(short) = i64::try_from(self) {
            return write!(out, "{short}");
        }
        let digits = huge::with(|huge| huge.to_decimal(self)).map_err(io::Error::other)?;
        out.write_all(digits.as_bytes())
    }
}

impl Printable for BigRational {
    fn print(&self, out: &mut impl Write) -> io::Result<()> {
        self.numer().print(out)?;
        if self.is_integer() {
            return Ok(());
        }
        out.write_all(b"/")?;
        self.denom().print(out)
    }
}

/// A number that is already in decimal digits.
impl Printable for String {
    fn print(&self, out: &mut impl Write) -> io::Result<()> {
        out.write_all(self.as_bytes())
    }
}

/// Rounds each value, or each of its two parts, to this many significant digits.
pub fn to_decimals(values: &Values, digits: usize, is_complex: bool) -> Result<Vec<String>, Error> {
    check_memory(values.len().saturating_mul(size_of::<String>()))?;
    let mut decimals = Vec::with_capacity(values.len());
    for [re, im] in (0..values.len()).map(|k| values.dyadic(k)) {
        let mut text = re.to_decimal(digits)?;
        if is_complex {
            let im = im.to_decimal(digits)?;
            check_memory(text.len() + im.len())?;
            text = [&text[..], if im.starts_with('-') { "" } else { "+" }, &im, "j"].concat();
        }
        decimals.push(text);
    }
    Ok(decimals)
}

/// Writes one coefficient a line, and an empty line between two series.
pub fn write_text<C: Printable>(parts: &[&[C]], out: &mut impl Write) -> io::Result<()> {
    for (at, values) in parts.iter().enumerate() {
        if at > 0 {
            out.write_all(b"\n")?;
        }
        for value in *values {
            value.print(out)?;
            out.write_all(b"\n")?;
        }
    }
    Ok(())
}

pub fn write_npy<C: Printable>(values: &[C], out: &mut impl Write) -> io::Result<()> {
    /// With the ten bytes before it, this aligns the data to 64, and it has room for any length.
    const HEADER_LEN: u16 = 118;

    let (dtype, len) = (C::DTYPE, values.len());
    let header = format!("{{'descr': '{dtype}', 'fortran_order': False, 'shape': ({len},), }}");
    out.write_all(b"\x93NUMPY\x01\x00")?;
    out.write_all(&HEADER_LEN.to_le_bytes())?;
    writeln!(out, "{header:0$}", usize::from(HEADER_LEN) - 1)?;
    values.iter().enumerate().try_for_each(|(index, value)| {
        value.store(out).map_err(|error| match error.kind() {
            io::ErrorKind::InvalidData => io::Error::other(format!("term {index} {error}")),
            _ => error,
        })
    })
}
