//! NumPy's `.npy` format.

use std::io::{self, BufRead, BufReader, Read};

use npyz::{DType, Endianness, NpyHeader, Order, TypeChar};
use powser::num_complex::Complex64;

use super::hints::{Columns, Hints, which_column};
use crate::failure::{Failure, Result, excerpt, refuse};
use crate::series::{Domain, Series, Value};

pub const MAGIC: &[u8] = b"\x93NUMPY";
/// The magic string, the version, and the header's length in two or four bytes.
pub const PREAMBLE_LEN: usize = 12;

/// Reads the file that begins with `start` and goes on in `rest`.
pub fn read(start: &[u8], rest: &mut dyn Read, hints: &Hints, domain: &Domain) -> Result<Series> {
    let mut source = BufReader::with_capacity(1 << 16, rest);
    let header = read_header(start, &mut source)?;
    let item = Item::new(&header.dtype())?;
    let (rows, width) = match *header.shape() {
        [] => (1, 1),
        [len] => (len as usize, 1),
        [1, len] if hints.columns.is_none() => (len as usize, 1),
        [rows, width] => (rows as usize, width as usize),
        ref shape => refuse!("an array of {} dimensions, where a series has one", shape.len()),
    };
    let columns = match hints.array_columns(width)? {
        Some(columns) => columns,
        None if width == 1 => Columns::FIRST,
        None => return Err(which_column(width)),
    };

    let mut series = Series::new(domain);
    if item.kind == TypeChar::Complex || columns.im.is_some() {
        series.make_complex()?;
    }
    series.reserve(rows).map_err(|e| e.at("the shape in the header"))?;
    // In Fortran's order the two parts of a value lie a whole column apart.
    let mut waiting = Vec::new();
    let by_column = header.order() == Order::Fortran;
    let (mut row, mut column) = (0, 0);
    let mut buffer = [0; 16];
    let bytes = &mut buffer[..item.size];
    for _ in 0..header.len() {
        source.read_exact(bytes).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => {
                Failure::Data(format!("truncated: the header promises {} values", header.len()))
            }
            _ => error.into(),
        })?;
        if column == columns.re || Some(column) == columns.im {
            let value = item.value(bytes, domain).map_err(|e| e.at(format_args!("index {row}")))?;
            match columns.im {
                None => series.push(value)?,
                Some(im) if column < im.max(columns.re) => {
                    waiting.try_reserve(1)?;
                    waiting.truncate(if by_column { row } else { 0 });
                    waiting.push(value);
                }
                Some(_) => series.push(columns.value(|at| {
                    Ok(if at == column { value } else { waiting[if by_column { row } else { 0 }] })
                })?)?,
            }
        }
        (row, column) = match by_column {
            true if row + 1 == rows => (0, column + 1),
            true => (row + 1, column),
            false if column + 1 == width => (row + 1, 0),
            false => (row, column + 1),
        };
    }
    if !source.fill_buf()?.is_empty() {
        refuse!("more data follows the {} values that the header promises", header.len());
    }
    Ok(series)
}

/// The parser trusts a header's length, nesting and shape, so they are bounded here.
fn read_header(start: &[u8], source: &mut dyn Read) -> Result<NpyHeader> {
    const MAX_LEN: usize = 1 << 16;
    const TRUNCATED: &str = "truncated inside the .npy header";

    let end = match start[MAGIC.len()..] {
        [1, _, a, b, _, _] => usize::from(u16::from_le_bytes([a, b])) + PREAMBLE_LEN - 2,
        [_, _, a, b, c, d] => {
            (u32::from_le_bytes([a, b, c, d]) as usize).saturating_add(PREAMBLE_LEN)
        }
        _ => refuse!("{TRUNCATED}"),
    };
    if !(PREAMBLE_LEN..=MAX_LEN).contains(&end) {
        refuse!("a damaged .npy header, which claims to be {end} bytes long");
    }
    let mut bytes = start.to_vec();
    source.take((end - PREAMBLE_LEN) as u64).read_to_end(&mut bytes)?;
    if bytes.len() < end {
        refuse!("{TRUNCATED}");
    }
    let text = String::from_utf8_lossy(&bytes[PREAMBLE_LEN..]);
    if text.matches(['(', '[', '{']).count() > 2 {
        refuse!("an array of records or a damaged .npy header: save one plain array of numbers");
    }
    let numbers = text.split(|c: char| !c.is_ascii_digit()).filter_map(|n| n.parse::<f64>().ok());
    if numbers.map(|n| n.max(1.0)).product::<f64>() >= 2f64.powi(63) {
        refuse!("the shape in the header is past the limit of {} terms", powser::MAX_LEN);
    }
    NpyHeader::from_reader(&bytes[..])
        .map_err(|_| Failure::Data(format!("a damaged .npy header: {}", excerpt(text.trim()))))
}

/// How one element is stored.
struct Item {
    kind: TypeChar,
    size: usize,
    big_endian: bool,
}

impl Item {
    fn new(dtype: &DType) -> Result<Self> {
        use TypeChar::{Bool, Complex, Float, Int, Uint};
        if let DType::Plain(plain) = dtype
            && let (kind, Some(size)) = (plain.type_char(), plain.num_bytes())
            && let (Bool, 1) | (Int | Uint, 1 | 2 | 4 | 8) | (Float, 2 | 4 | 8) | (Complex, 8 | 16) =
                (kind, size)
        {
            return Ok(Self { kind, size, big_endian: plain.endianness() == Endianness::Big });
        }
        refuse!(
            "the dtype {} is not supported: save float64, complex128 or integers",
            dtype.descr()
        )
    }

    #[inline]
    fn value(&self, bytes: &[u8], domain: &Domain) -> Result<Value> {
        let integer = match (self.kind, domain) {
            (TypeChar::Float, Domain::Floats) => return self.float(bytes).map(Value::Real),
            (TypeChar::Complex, Domain::Floats) => {
                let (re, im) = bytes.split_at(self.size / 2);
                return Ok(Value::Complex(Complex64::new(self.float(re)?, self.float(im)?)));
            }
            (TypeChar::Complex, _) => refuse!("--mod takes integers, not complex numbers"),
            (TypeChar::Float, _) => self.exact_integer(bytes)?,
            (TypeChar::Int, _) => {
                let unused = 64 - 8 * self.size;
                i128::from((self.bits(bytes) << unused) as i64 >> unused)
            }
            _ => self.bits(bytes).into(),
        };
        Ok(match domain {
            Domain::Floats => Value::Real(integer as f64),
            Domain::Residues(ring) => Value::Residue(ring.reduce(integer)),
        })
    }

    #[inline]
    fn bits(&self, bytes: &[u8]) -> u64 {
        let little = match bytes.try_into() {
            Ok(word) => u64::from_le_bytes(word),
            Err(_) => bytes.iter().rfold(0, |bits, &byte| bits << 8 | u64::from(byte)),
        };
        if self.big_endian { little.swap_bytes() >> (64 - 8 * bytes.len()) } else { little }
    }

    #[inline]
    fn float(&self, bytes: &[u8]) -> Result<f64> {
        let bits = self.bits(bytes);
        let value = match bytes.len() {
            8 => f64::from_bits(bits),
            4 => f32::from_bits(bits as u32).into(),
            _ => half_float(bits),
        };
        if !value.is_finite() {
            refuse!("{value} is not finite");
        }
        Ok(value)
    }

    fn exact_integer(&self, bytes: &[u8]) -> Result<i128> {
        let value = self.float(bytes)?;
        let precision = match self.size {
            8 => f64::MANTISSA_DIGITS,
            4 => f32::MANTISSA_DIGITS,
            _ => 11,
        };
        if value.fract() != 0.0 {
            refuse!("{value:?} is not an integer, which --mod needs");
        }
        if value.abs() >= (1u64 << precision) as f64 {
            refuse!(
                "the float {value:e} may be a rounded integer: save an integer dtype for --mod"
            );
        }
        Ok(value as i128)
    }
}

/// IEEE 754 binary16: a sign, 5 bits of exponent and 10 of fraction.
fn half_float(bits: u64) -> f64 {
    let fraction = (bits & 0x3ff) as f64;
    let size = match (bits >> 10 & 0x1f) as i32 {
        0 => fraction * 2f64.powi(-24),
        31 if fraction == 0.0 => f64::INFINITY,
        31 => f64::NAN,
        exponent => (1024.0 + fraction) * 2f64.powi(exponent - 25),
    };
    if bits >> 15 == 0 { size } else { -size }
}
