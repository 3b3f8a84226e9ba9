//! NumPy's `.npy` format.

mod header;
mod item;
mod literal;

use std::io::{self, BufRead, BufReader, Read};

pub use header::{MAGIC, PREAMBLE_LEN};

use super::hints::{Columns, Hints, which_column};
use crate::failure::{Failure, Result, refuse};
use crate::series::{Domain, Rows, Series};
use header::Header;
use item::Kind;

/// Reads the file that begins with `start` and goes on in `rest`.
pub fn read(start: &[u8], rest: &mut dyn Read, hints: &Hints, domain: &Domain) -> Result<Rows> {
    let mut source = BufReader::with_capacity(1 << 16, rest);
    let header = Header::read(start, &mut source)?;
    let len: usize = header.shape.iter().product();
    let rows = if hints.rows {
        read_rows(header, &mut source, domain)?
    } else {
        read_series(header, &mut source, hints, domain)?.into()
    };
    if !source.fill_buf()?.is_empty() {
        refuse!("more data follows the {len} values that the header promises");
    }
    Ok(rows)
}

fn truncated(len: usize) -> Failure {
    Failure::Data(format!("truncated: the header promises {len} values"))
}

fn read_rows(header: Header, source: &mut impl Read, domain: &Domain) -> Result<Rows> {
    let Header { item, by_column, shape } = header;
    let (height, width) = match shape[..] {
        [] => (1, 1),
        [width] => (1, width),
        // One empty row stands for them all, as no data bounds their number.
        [height, 0] => (height.min(1), 0),
        [height, width] => (height, width),
        _ => refuse!("an array of {} dimensions, where --rows takes two", shape.len()),
    };
    let (len, mut bytes) = (height * width, Vec::new());
    source.take(len.saturating_mul(item.size) as u64).read_to_end(&mut bytes)?;
    if bytes.len() / item.size < len {
        return Err(truncated(len));
    }
    let mut rows = Rows::new(domain);
    if item.kind == Kind::Complex {
        rows.values.make_complex()?;
    }
    for row in 0..height {
        for column in 0..width {
            let at = if by_column { column * height + row } else { row * width + column };
            let value = item.value(&bytes[at * item.size..][..item.size], domain);
            rows.values.push(value.map_err(|e| e.at(format_args!("index ({row}, {column})")))?)?;
        }
        rows.end_row()?;
    }
    Ok(rows)
}

fn read_series(
    header: Header,
    source: &mut impl Read,
    hints: &Hints,
    domain: &Domain,
) -> Result<Series> {
    let Header { item, by_column, shape } = header;
    let (rows, width) = match shape[..] {
        [] => (1, 1),
        [len] => (len, 1),
        [1, len] if hints.columns.is_none() => (len, 1),
        [rows, width] => (rows, width),
        _ => refuse!("an array of {} dimensions, where a series has one", shape.len()),
    };
    let columns = match hints.array_columns(width)? {
        Some(columns) => columns,
        None if width == 1 => Columns::FIRST,
        None => return Err(which_column(width)),
    };

    let mut series = Series::new(domain);
    if item.kind == Kind::Complex || columns.im.is_some() {
        series.make_complex()?;
    }
    series.reserve(rows).map_err(|e| e.at("the shape in the header"))?;
    // In Fortran's order the two parts of a value lie a whole column apart.
    let mut waiting = Vec::new();
    let (mut row, mut column) = (0, 0);
    let mut buffer = [0; 16];
    let bytes = &mut buffer[..item.size];
    let len = rows * width;
    for _ in 0..len {
        source.read_exact(bytes).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => truncated(len),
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
                    let other = || &waiting[if by_column { row } else { 0 }];
                    Ok(if at == column { &value } else { other() }.clone())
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
    Ok(series)
}
