//! Writing series as text or in NumPy's format.

mod target;

use std::io::{self, Write};

use npyz::{AutoSerialize, WriterBuilder};
use powser::num_complex::Complex64;

pub use target::{Target, deliver};

/// A coefficient that can be written in both formats.
pub trait Printable: AutoSerialize + Copy {
    /// Writes the shortest text that reads back to the same value.
    fn print(self, out: &mut impl Write) -> io::Result<()>;

    /// The sign of a computed zero is an accident of the algorithm, and only puzzles a reader.
    fn without_minus_zero(self) -> Self;
}

impl Printable for f64 {
    fn print(self, out: &mut impl Write) -> io::Result<()> {
        let mut buffer = ryu::Buffer::new();
        let text = buffer.format(self);
        out.write_all(text.strip_suffix(".0").unwrap_or(text).as_bytes())
    }

    fn without_minus_zero(self) -> Self {
        self + 0.0
    }
}

impl Printable for Complex64 {
    fn print(self, out: &mut impl Write) -> io::Result<()> {
        self.re.print(out)?;
        out.write_all(if self.im.is_sign_negative() { b"-" } else { b"+" })?;
        self.im.abs().print(out)?;
        out.write_all(b"j")
    }

    fn without_minus_zero(self) -> Self {
        self + Self::new(0.0, 0.0)
    }
}

impl Printable for u64 {
    fn print(self, out: &mut impl Write) -> io::Result<()> {
        write!(out, "{self}")
    }

    fn without_minus_zero(self) -> Self {
        self
    }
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
    let options = npyz::WriteOptions::<C>::new().default_dtype().shape(&[values.len() as u64]);
    let mut writer = options.writer(out).begin_nd()?;
    writer.extend(values.iter().copied())?;
    writer.finish()
}
