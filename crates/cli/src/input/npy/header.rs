//! What a `.npy` file says about its array.

use std::io::Read;

use super::item::Item;
use super::literal::Literal;
use crate::failure::{Failure, Result, excerpt, refuse};

pub const MAGIC: &[u8] = b"\x93NUMPY";
/// The magic string, the version, and the header's length in two or four bytes.
pub const PREAMBLE_LEN: usize = 12;
const MAX_HEADER_LEN: usize = 1 << 16;

pub struct Header {
    pub item: Item,
    /// Whether the elements lie in Fortran's order.
    pub by_column: bool,
    /// No product of these overflows.
    pub shape: Vec<usize>,
}

impl Header {
    /// Reads the header that begins with `start` and goes on in `rest`.
    pub fn read(start: &[u8], rest: &mut dyn Read) -> Result<Self> {
        const TRUNCATED: &str = "truncated inside the .npy header";

        let (offset, len) = match start[MAGIC.len()..] {
            [1, 0, a, b, _, _] => (PREAMBLE_LEN - 2, u32::from_le_bytes([a, b, 0, 0])),
            [2 | 3, 0, a, b, c, d] => (PREAMBLE_LEN, u32::from_le_bytes([a, b, c, d])),
            [major, minor, _, _, _, _] => {
                refuse!("a damaged .npy header, or the unknown format version {major}.{minor}")
            }
            _ => refuse!("{TRUNCATED}"),
        };
        let end = offset.saturating_add(len as usize);
        if !(PREAMBLE_LEN..=MAX_HEADER_LEN).contains(&end) {
            refuse!("a damaged .npy header, which claims to be {end} bytes long");
        }
        let mut bytes = start.to_vec();
        rest.take((end - PREAMBLE_LEN) as u64).read_to_end(&mut bytes)?;
        if bytes.len() < end {
            refuse!("{TRUNCATED}");
        }
        Self::parse(&String::from_utf8_lossy(&bytes[offset..]))
    }

    fn parse(text: &str) -> Result<Self> {
        let damaged = |how: &str| {
            Failure::Data(format!("a damaged .npy header{how}: {}", excerpt(text.trim())))
        };
        let entries = Literal::parse(text).ok_or_else(|| damaged(""))?;
        let item = match entries.get("descr") {
            Some(Literal::Text(dtype)) => Item::new(dtype)?,
            Some(Literal::Sequence(_)) => {
                refuse!("an array of records: save one plain array of numbers")
            }
            _ => return Err(damaged(" with no valid descr")),
        };
        let by_column = match entries.get("fortran_order") {
            Some(Literal::Word("True")) => true,
            Some(Literal::Word("False")) => false,
            _ => return Err(damaged(" with no valid fortran_order")),
        };
        let shape: Option<Vec<u64>> = match entries.get("shape") {
            Some(Literal::Sequence(sides)) => sides.iter().map(Literal::natural).collect(),
            _ => None,
        };
        let shape = shape.ok_or_else(|| damaged(" with no valid shape"))?;
        let len = shape.iter().fold(1u64, |len, &side| len.saturating_mul(side.max(1)));
        if isize::try_from(len).is_err() {
            refuse!("the shape in the header is past the limit of {} terms", powser::MAX_LEN);
        }
        Ok(Self { item, by_column, shape: shape.into_iter().map(|side| side as usize).collect() })
    }
}
