//! Reading a series from a file, standard input or the command line.

mod foreign;
mod hints;
mod npy;
#[cfg(test)]
mod tests;
mod text;

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

pub use hints::{Column, Columns, DecimalMark, Hints};

use crate::failure::{Result, refuse};
use crate::series::{Domain, Rows};

/// Where an operand comes from.
#[derive(Debug)]
pub enum Source {
    Coeffs { list: String, rows: bool },
    Stdin(Hints),
    File(PathBuf, Hints),
}

impl Source {
    /// Whether the user types it at the terminal.
    pub fn is_typed(&self) -> bool {
        matches!(self, Self::Stdin(_)) && io::stdin().is_terminal()
    }

    pub fn read(&self, domain: &Domain) -> Result<Rows> {
        let rows = match self {
            Self::Coeffs { list, rows } => text::read_coeffs(list, *rows, domain),
            Self::Stdin(hints) => read(&mut Fused(Some(io::stdin().lock())), false, hints, domain),
            Self::File(path, hints) => File::open(path)
                .map_err(Into::into)
                .and_then(|mut file| read(&mut file, has_npy_name(path), hints, domain)),
        };
        rows.map_err(|failure| failure.at(self.name()))
    }

    pub fn name(&self) -> String {
        match self {
            Self::Coeffs { .. } => "--coeffs".into(),
            Self::Stdin(_) => "standard input".into(),
            Self::File(path, _) => path.display().to_string(),
        }
    }
}

/// A terminal can be read past its end, and each try would need its own Ctrl-D.
struct Fused<R>(Option<R>);

impl<R: Read> Read for Fused<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.0.as_mut().map_or(Ok(0), |source| source.read(buffer))?;
        if len == 0 && !buffer.is_empty() {
            self.0 = None;
        }
        Ok(len)
    }
}

pub fn has_npy_name(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("npy"))
}

/// Tells the format by the first bytes, so that a pipe can carry either.
fn read(source: &mut dyn Read, npy_name: bool, hints: &Hints, domain: &Domain) -> Result<Rows> {
    let mut start = Vec::new();
    source.take(npy::PREAMBLE_LEN as u64).read_to_end(&mut start)?;
    let is_npy = start.starts_with(npy::MAGIC);
    if !is_npy {
        source.take(foreign::MAGIC_LEN as u64).read_to_end(&mut start)?;
    }
    let mut rows = if is_npy {
        npy::read(&start, source, hints, domain)?
    } else if npy_name {
        refuse!("not in NumPy's format, although the name ends in .npy");
    } else if let Some(advice) = foreign::advice(&start) {
        refuse!("{advice}");
    } else {
        text::read(&start, source, hints, domain)?
    };
    rows.values.shrink_to_fit();
    Ok(rows)
}
