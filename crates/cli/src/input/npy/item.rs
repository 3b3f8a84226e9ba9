//! The elements of a `.npy` file: NumPy's dtypes.

use powser::front::{Number, Real};
use powser::num_complex::Complex64;

use crate::failure::{Result, excerpt, refuse};
use crate::number::NOT_AN_INTEGER;
use crate::series::{Domain, NOT_COMPLEX, Value};

/// NumPy's letters and names for a kind and size. Those of a C `long` or a pointer mean 64 bits.
const ALIASES: [(&str, &str); 14] = [
    ("b1", "? bool bool_ bool8"),
    ("i1", "b int8 byte"),
    ("i2", "h int16 short"),
    ("i4", "i int32 intc"),
    ("i8", "l q n p int64 int int_ intp long longlong"),
    ("u1", "B uint8 ubyte"),
    ("u2", "H uint16 ushort"),
    ("u4", "I uint32 uintc"),
    ("u8", "L Q N P uint64 uint uintp ulong ulonglong"),
    ("f2", "e float16 half"),
    ("f4", "f float32 single"),
    ("f8", "d float64 float float_ double"),
    ("c8", "F complex64 csingle"),
    ("c16", "D complex128 complex complex_ cdouble cfloat"),
];

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Bool,
    Int,
    Uint,
    Float,
    Complex,
}

/// How one element is stored.
pub struct Item {
    pub kind: Kind,
    pub size: usize,
    big_endian: bool,
}

impl Item {
    pub fn new(dtype: &str) -> Result<Self> {
        let name = dtype.strip_prefix(['<', '>', '=', '|']).unwrap_or(dtype);
        let alias = ALIASES.iter().find(|(_, aliases)| aliases.split(' ').any(|a| a == name));
        let code = alias.map_or(name, |(code, _)| code);
        let (letter, size) = code.split_at_checked(1).unwrap_or_default();
        let size = size.parse().unwrap_or(0);
        let kind = match (letter, size) {
            ("b", 1) => Kind::Bool,
            ("i", 1 | 2 | 4 | 8) => Kind::Int,
            ("u", 1 | 2 | 4 | 8) => Kind::Uint,
            ("f", 2 | 4 | 8) => Kind::Float,
            ("c", 8 | 16) => Kind::Complex,
            _ => refuse!(
                "the dtype {} is not supported: save float64, complex128 or integers, or text",
                excerpt(dtype)
            ),
        };
        let big_endian =
            dtype.starts_with('>') || (cfg!(target_endian = "big") && !dtype.starts_with('<'));
        Ok(Self { kind, size, big_endian })
    }

    #[inline]
    pub fn value(&self, bytes: &[u8], domain: &Domain) -> Result<Value> {
        let integer = match (self.kind, domain) {
            (Kind::Float, Domain::Floats { .. }) => return self.float(bytes).map(Value::Real),
            (Kind::Complex, Domain::Floats { .. }) => {
                let (re, im) = bytes.split_at(self.size / 2);
                return Ok(Value::Complex(Complex64::new(self.float(re)?, self.float(im)?)));
            }
            (Kind::Float, Domain::Numbers) => {
                return Ok(Value::number(self.exact(bytes)?.into(), false));
            }
            (Kind::Complex, Domain::Numbers) => {
                let (re, im) = bytes.split_at(self.size / 2);
                return Ok(Value::number(
                    Number { re: self.exact(re)?, im: self.exact(im)? },
                    true,
                ));
            }
            (Kind::Complex, _) => refuse!("{NOT_COMPLEX}"),
            (Kind::Float, _) => self.exact_integer(bytes)?,
            (Kind::Int, _) => {
                let unused = 64 - 8 * self.size;
                i128::from((self.bits(bytes) << unused) as i64 >> unused)
            }
            (Kind::Uint, _) => self.bits(bytes).into(),
            (Kind::Bool, _) => (bytes[0] != 0).into(),
        };
        Ok(domain.integer(integer))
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

    fn exact(&self, bytes: &[u8]) -> Result<Real> {
        Ok(Real::from_f64(self.float(bytes)?).unwrap_or_default())
    }

    fn exact_integer(&self, bytes: &[u8]) -> Result<i128> {
        let value = self.float(bytes)?;
        let precision = match self.size {
            8 => f64::MANTISSA_DIGITS,
            4 => f32::MANTISSA_DIGITS,
            _ => 11,
        };
        if value.fract() != 0.0 {
            refuse!("{value:?} {NOT_AN_INTEGER}");
        }
        if value.abs() >= (1u64 << precision) as f64 {
            refuse!("the float {value:e} may be a rounded integer: save an integer dtype");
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
