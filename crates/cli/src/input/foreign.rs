//! Formats that are known by their first bytes, and not read.

/// No more bytes than this are looked at.
pub const MAGIC_LEN: usize = 20;

const FROM_R: &str = "a file of R's save or saveRDS: use write(x, file, ncolumns = 1) or dput";
const PACKED: &str = "a compressed file: unpack it, or if R or Octave saved it, save it as text";
const FORMATS: [(&[&[u8]], &str); 7] = [
    (&[b"PK\x03\x04"], "a zip archive, such as .xlsx or .npz: save the values as CSV or .npy"),
    (
        &[b"MATLAB 5.0 MAT-file", b"MATLAB 7.3 MAT-file"],
        "a binary MATLAB file: use save -ascii -double, or writematrix",
    ),
    (&[b"Octave-1-L", b"Octave-1-B"], "a binary Octave file: use save -text"),
    (&[b"\x89HDF"], "an HDF5 file: save the values as text or .npy"),
    (&[b"RDX2\n", b"RDX3\n", b"RDA2\n", b"RDA3\n", b"X\n\0\0\0"], FROM_R),
    (&[b"(*This is a Mathem", b"(*This is a Wolfram"], "a binary Mathematica file: use Put"),
    (&[b"\x1f\x8b", b"BZh91AY", b"\xfd7zXZ"], PACKED),
];

/// What to do with a file that starts with these bytes, if it has such a format.
pub fn advice(start: &[u8]) -> Option<&'static str> {
    let found =
        FORMATS.iter().find(|(magics, _)| magics.iter().any(|magic| start.starts_with(magic)));
    found.map(|&(_, advice)| advice).or(is_ascii_rds(start).then_some(FROM_R))
}

/// It would pass for a column of numbers under the title `A`. Its header has the versions of the
/// format, of the writer, and of the oldest R that can read it.
fn is_ascii_rds(start: &[u8]) -> bool {
    let text = String::from_utf8_lossy(start);
    let words: Vec<_> = text.split_whitespace().take(4).collect();
    matches!(words[..], ["A", "2", _, "131840"] | ["A", "3", _, "197888"])
}
