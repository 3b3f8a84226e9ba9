//! What Octave, MATLAB, R, PARI, Mathematica and the OEIS print and save.
//!
//! Each form is known by marks that no plain table or list has. Text without them is not read here.

mod literal;
mod matlab;
mod matrix;
mod octave;
mod oeis;
mod polynomial;
mod r;
mod transcript;

use super::lines::{Line, Lines};
use crate::failure::Result;
use crate::input::Hints;
use crate::series::{Domain, Rows};

pub use transcript::is_prompt;

type Reader = fn(&mut Lines, &Hints, &Domain) -> Result<Rows>;
type Test = fn(&[Line], &Hints) -> bool;

const FORMS: [(Test, Reader); 7] = [
    (octave::is_saved, octave::read),
    (oeis::is_entry, oeis::read),
    (r::is_printed, r::read_printed),
    (r::is_written, r::read_written),
    (matlab::is_displayed, matlab::read),
    (literal::is_list, literal::read),
    (polynomial::is_printed, polynomial::read),
];

/// The reader for a file that begins with these lines, if it has one of the forms.
pub fn reader(start: &[Line], hints: &Hints) -> Option<Reader> {
    FORMS.iter().find(|(test, _)| test(start, hints)).map(|&(_, reader)| reader)
}
