//! A stream as bytes. `docs/streams.md` states the format.
//!
//! It holds only the kernel and the latest inputs, and nothing of how the product is cut into blocks,
//! so a release with other blocks can read it.

use bytemuck::{cast_slice, cast_slice_mut};

use super::gate::Gate;
use crate::ops::room_for;
use crate::runtime::limits::check_memory;
use crate::{Coefficient, Error, zeros};

const MAGIC: [u8; 8] = *b"POWSERST";
const VERSION: u64 = 1;
/// The magic bytes, the version and the header.
const PREAMBLE_WORDS: usize = 9;

/// The words between the version and the terms.
#[derive(Clone, Copy)]
pub(super) struct Header {
    /// 1 for real numbers, 2 for complex ones and 3 for residues.
    kind: u64,
    /// 0 for 2^64, and for floats.
    modulus: u64,
    /// 0 for a stream of single values.
    pub width: u64,
    pub kernels: u64,
    lags: u64,
    /// The steps whose inputs are stored.
    kept: u64,
    /// The steps taken.
    pub len: u64,
}

/// What [`write`] wrote.
pub(super) struct Saved<C> {
    pub header: Header,
    /// Lag by lag.
    pub kernel: Vec<C>,
    /// Step by step.
    pub recent: Vec<C>,
}

impl Header {
    pub const RESIDUES: u64 = 3;

    /// The kind of a type of float.
    pub fn floats<C>() -> u64 {
        (size_of::<C>() / size_of::<f64>()) as u64
    }

    pub fn of<C>(gate: Gate, width: Option<usize>, counts: [usize; 3], len: u64) -> Self {
        let (kind, modulus) = match gate {
            Gate::Floats { .. } => (Self::floats::<C>(), 0),
            Gate::Residues(ring) => (Self::RESIDUES, ring.modulus()),
        };
        let [kernels, lags, kept] = counts.map(|count| count as u64);
        Self { kind, modulus, width: width.unwrap_or(0) as u64, kernels, lags, kept, len }
    }

    pub fn modulus(self) -> u128 {
        u128::from(self.modulus.wrapping_sub(1)) + 1
    }

    /// The terms of the kernel and of the inputs, if the counts are those of some stream.
    fn terms(self) -> Option<[usize; 2]> {
        let Self { width, kernels, lags, kept, len, .. } = self;
        let lanes = usize::try_from(width).map(|_| width.max(1)).ok()?;
        let holds_enough = (len.min(lags.saturating_sub(1))..=len).contains(&kept);
        let has_kernels = [1, lanes].contains(&kernels) && (lags > 0 || width == 0);
        let is_sound = has_kernels && holds_enough && len < 1 << 63;
        let count = |rows: u64, each| usize::try_from(rows.checked_mul(each)?).ok();
        is_sound.then_some([count(lags, kernels)?, count(kept, lanes)?])
    }
}

/// The bytes of a stream whose kernel and latest inputs are `parts`, end to end.
pub(super) fn write<'a, C: Coefficient>(
    header: Header,
    parts: impl IntoIterator<Item = &'a [C]>,
) -> Result<Vec<u8>, Error> {
    let Header { kind, modulus, width, kernels, lags, kept, len } = header;
    let terms: usize = header.terms().into_iter().flatten().sum();
    let total = 8 * (PREAMBLE_WORDS + 1) + terms * size_of::<C>();
    check_memory(total)?;
    let mut bytes = room_for(total)?;
    let mut put = |words: &[u64]| bytes.extend(words.iter().flat_map(|word| word.to_le_bytes()));
    put(&[u64::from_le_bytes(MAGIC), VERSION, kind, modulus, width, kernels, lags, kept, len]);
    parts.into_iter().for_each(|part| put(cast_slice(part)));
    let checksum = u64::from(crc32fast::hash(&bytes));
    bytes.extend(checksum.to_le_bytes());
    Ok(bytes)
}

impl<C: Coefficient> Saved<C> {
    /// Reads a stream of this kind: of vectors, or of single values.
    pub fn read(bytes: &[u8], kind: u64, of_vectors: bool) -> Result<Self, Error> {
        let (header, words) = verified(bytes)?;
        if header.kind != kind {
            return refuse("it holds another kind of coefficient");
        }
        if (header.width > 0) != of_vectors {
            return refuse(if of_vectors { "it takes single values" } else { "it takes vectors" });
        }
        let words_in = |terms: usize| terms.checked_mul(size_of::<C>() / 8);
        let fits = |&[a, b]: &[usize; 2]| a.checked_add(b).and_then(words_in) == Some(words.len());
        let Some(terms) = header.terms().filter(fits) else {
            return refuse("its counts do not agree");
        };
        let mut words = words.iter().map(|&word| u64::from_le_bytes(word));
        let mut take = |len| -> Result<Vec<C>, Error> {
            let mut terms = zeros(len)?;
            let slots = cast_slice_mut::<C, u64>(&mut terms).iter_mut();
            slots.zip(&mut words).for_each(|(slot, word)| *slot = word);
            Ok(terms)
        };
        Ok(Self { header, kernel: take(terms[0])?, recent: take(terms[1])? })
    }
}

/// The header and the words of the terms, if the version is known and the checksum is right.
fn verified(bytes: &[u8]) -> Result<(Header, &[[u8; 8]]), Error> {
    if !bytes.starts_with(&MAGIC) {
        return refuse("it does not begin as a stream of powser's does");
    }
    let (words, rest) = bytes.as_chunks::<8>();
    let Some((preamble, [terms @ .., checksum])) = words.split_first_chunk::<PREAMBLE_WORDS>()
    else {
        return refuse("it is cut short");
    };
    let hash = u64::from(crc32fast::hash(&bytes[..bytes.len() - 8]));
    if !rest.is_empty() || u64::from_le_bytes(*checksum) != hash {
        return refuse("it is damaged or cut short, as its checksum is wrong");
    }
    let [_, version, kind, modulus, width, kernels, lags, kept, len] =
        preamble.map(u64::from_le_bytes);
    if version != VERSION {
        return refuse("its format is that of a later release");
    }
    Ok((Header { kind, modulus, width, kernels, lags, kept, len }, terms))
}

fn refuse<T>(reason: &'static str) -> Result<T, Error> {
    Err(Error::UnreadableStream { reason })
}
