//! The spectra of a factor that many calls have in common, so that it is transformed once.

use std::cell::RefCell;
use std::ops::Range;

use bytemuck::Pod;
use transform::Shape;

/// Further pieces and shapes of the factor are transformed each time, which bounds the memory.
const MAX_SPECTRA: usize = 4;

/// The factor is known by its addresses, so it must stay borrowed for as long as this lives.
#[derive(Default)]
pub(crate) struct Shared<P> {
    factor: Range<usize>,
    spectra: RefCell<Vec<Known<P>>>,
}

struct Known<P> {
    terms: Range<usize>,
    shape: Shape,
    spectrum: Vec<P>,
}

impl<P: Pod> Shared<P> {
    pub(crate) fn new<E>(factor: &[E]) -> Self {
        Self { factor: addresses(factor), spectra: RefCell::default() }
    }

    /// Whether `terms` are part of the factor.
    #[inline]
    pub(crate) fn covers<E>(&self, terms: &[E]) -> bool {
        let terms = addresses(terms);
        self.factor.contains(&terms.start) && terms.end <= self.factor.end
    }

    /// Writes the spectrum of `terms`: by `forward`, unless it is known.
    #[inline]
    pub(crate) fn transform<E>(
        &self,
        terms: &[E],
        shape: Shape,
        spectrum: &mut [P],
        forward: impl FnOnce(&mut [P]),
    ) {
        if !self.covers(terms) {
            return forward(spectrum);
        }
        let (terms, mut spectra) = (addresses(terms), self.spectra.borrow_mut());
        if let Some(known) = spectra.iter().find(|k| k.terms == terms && k.shape == shape) {
            return spectrum.copy_from_slice(&known.spectrum);
        }
        forward(spectrum);
        let mut copy = Vec::new();
        if spectra.len() < MAX_SPECTRA && copy.try_reserve_exact(spectrum.len()).is_ok() {
            copy.extend_from_slice(spectrum);
            spectra.push(Known { terms, shape, spectrum: copy });
        }
    }
}

fn addresses<E>(terms: &[E]) -> Range<usize> {
    let Range { start, end } = terms.as_ptr_range();
    start.addr()..end.addr()
}
