//! Kinoshita and Li's composition and power projection (arXiv:2404.05177).
//!
//! Both take a coefficient of P / Q with Q = 1 - y g(x). Multiplied above and below by Q(-x, y),
//! the fraction has an even denominator, which halves the problem in x. A level takes 7 transforms
//! of length 2n, and nothing is divided by an integer.

use transform::{Elem, Ring, Step, Transform};

use super::graeffe::{Halves, Rows, first_denominator, halve, levels};
use crate::blocks::copy_padded;
use crate::{Engine, Error, Method};

/// f(g) is the coefficient of y^(m-1) in P(y) / Q, where P is f reversed and has m terms.
///
/// On the way back up, each level's fraction is known in its last few rows before y^m. f and `out`
/// have two terms or more.
pub(super) fn compose<T: Transform>(
    engine: &Engine<T>,
    f: &[Elem<T>],
    g: &[Elem<T>],
    out: &mut [Elem<T>],
) -> Result<(), Error> {
    let levels = levels(engine, out.len(), f.len())?;
    let mut rows = first_denominator(engine, g, &levels)?;
    let mut halves = Halves::new(engine, &levels)?;
    let mut descent = Vec::new();
    for run in levels.chunk_by(|a, b| a.len == b.len) {
        let (mut fft, [e, o, spare]) =
            engine.workbench(run[0].shape(), [run.len(), run.len(), 1])?;
        for (k, &level) in run.iter().enumerate() {
            let slots = [e.at(k), o.at(k), spare.at(0), spare.at(0)];
            halve(engine, &mut fft, level, &mut rows, &mut halves, slots);
        }
        descent.push((run, fft, e, o, spare.at(0)));
    }

    let last = levels[levels.len() - 1];
    divide_at_zero(engine, f, &mut rows, last.denominator[1], last.numerator[1])?;

    while let Some((run, mut fft, e, o, work)) = descent.pop() {
        for (k, &level) in run.iter().enumerate().rev() {
            // Times Q(-x, y) = E - x O. The rows that wrap around land before those wanted.
            let [wanted, known] = level.numerator.map(|count| count * level.stride());
            let (e, o) = (e.at(k), o.at(k));
            fft.steps.extend([Step::AddProduct(work, o), Step::Negate, Step::Store(o)]);
            fft.steps.extend([Step::Clear, Step::AddProduct(work, e)]);
            fft.convolve(
                &rows.terms[..known],
                work,
                work,
                known - wanted,
                &mut halves.even[..wanted],
            );
            fft.inverse(o, known - wanted, &mut halves.odd[..wanted]);
            halves.join(&mut rows, level.numerator[0], level);
        }
    }
    copy_padded(&rows.terms, out);
    Ok(())
}

/// Replaces a denominator of `count` rows and one term in x by the `wanted` last rows of P / Q.
fn divide_at_zero<T: Transform>(
    engine: &Engine<T>,
    f: &[Elem<T>],
    rows: &mut Rows<'_, Elem<T>>,
    count: usize,
    wanted: usize,
) -> Result<(), Error> {
    let zero = engine.ring().zero();
    let mut q = engine.temporary(count)?;
    q.iter_mut().zip(rows.terms.iter().step_by(2)).for_each(|(to, &from)| *to = from);
    let len = q.iter().rposition(|&term| term != zero).map_or(1, |last| last + 1);
    let p = engine.reversed(f, f.len())?;
    let mut quotient = engine.temporary(f.len())?;
    if len == 1 {
        quotient.copy_from_slice(&p);
    } else {
        engine.div(&p, &q[..len], Method::AUTO, &mut quotient)?;
    }
    for (row, &term) in rows.terms.as_chunks_mut().0.iter_mut().zip(&quotient[f.len() - wanted..]) {
        *row = [term, zero];
    }
    Ok(())
}

/// Writes the coefficient of x^(n-1) in each of g^0, ..., g^(n-1), for n >= 2 and g(0) = 0. They
/// are those of y^0, ..., y^(n-1) in the coefficient of x^(n-1) in 1 / Q.
pub(super) fn project_powers<T: Transform>(
    engine: &Engine<T>,
    g: &[Elem<T>],
    out: &mut [Elem<T>],
) -> Result<(), Error> {
    let levels = levels(engine, out.len(), out.len())?;
    let mut q = first_denominator(engine, g, &levels)?;
    let mut p = Rows::new(engine, &levels)?;
    copy_padded(&[engine.ring().one()], &mut p.terms[..p.stride]);
    let mut halves = Halves::new(engine, &levels)?;
    for &level in &levels {
        let (mut fft, [slots]) = engine.workbench(level.shape(), [4])?;
        let [e, o, x_o, work] = std::array::from_fn(|k| slots.at(k));
        halve(engine, &mut fft, level, &mut q, &mut halves, [e, o, x_o, work]);
        // Of P (E - x O), keep the half with the parity of the last term.
        let [even, odd] = halves.split(&p, level.numerator[0], level);
        let (with_e, other, by, free) =
            if level.width % 2 == 0 { (odd, even, o, x_o) } else { (even, odd, x_o, o) };
        fft.forward(other, free);
        fft.steps.extend([Step::AddProduct(free, by), Step::Negate, Step::AddProduct(work, e)]);
        p.stride = level.stride();
        fft.convolve(with_e, work, work, 0, &mut p.terms[..level.numerator[1] * p.stride]);
    }
    out.iter_mut().zip(p.terms.iter().step_by(2)).for_each(|(to, &from)| *to = from);
    Ok(())
}
