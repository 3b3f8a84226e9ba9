//! Bernstein's square root: g and h = 1 / g are extended in turn. It costs 5/2 M(n) with all of h,
//! and 11/6 M(n) when the last step leaves h as it is.

use transform::{Elem, Shape, Step, Transform};

use super::schoolbook;
use crate::{Engine, Error, Method, Operation};

/// `g` has at least two terms; `h` has as many, or half of them rounded up.
pub(super) fn sqrt<T: Transform>(
    engine: &Engine<T>,
    f: &[Elem<T>],
    root: Elem<T>,
    g: &mut [Elem<T>],
    h: &mut [Elem<T>],
) -> Result<(), Error> {
    step(engine, f, root, g, h, &mut [])
}

/// Whether g and h are both best found by the schoolbook method. Once h takes transforms, a few more
/// give g too.
pub(super) fn is_base_case<T: Transform>(engine: &Engine<T>, n: usize) -> bool {
    engine.is_base_case(Operation::Sqrt, n) && engine.is_base_case(Operation::Inv, n)
}

/// Also writes the terms of g^2 - f that the next step needs, while the spectrum of g is at hand.
fn step<T: Transform>(
    engine: &Engine<T>,
    f: &[Elem<T>],
    root: Elem<T>,
    g: &mut [Elem<T>],
    h: &mut [Elem<T>],
    next_excess: &mut [Elem<T>],
) -> Result<(), Error> {
    let (n, k) = (g.len(), g.len().div_ceil(2));
    let (h_low, h_high) = h.split_at_mut(k);
    let mut excess = engine.temporary(n - k)?;
    if is_base_case(engine, k) {
        schoolbook::sqrt(engine, f, root, &mut g[..k])?;
        engine.inv(&g[..k], Method::AUTO, h_low)?;
        engine.square_excess(f, &g[..k], &mut excess)?;
    } else {
        step(engine, f, root, &mut g[..k], h_low, &mut excess)?;
    }

    let (mut fft, [slots]) = engine.workbench(Shape::new(engine.fast_len(n, 1)?), [3])?;
    let [h_hat, g_hat, work] = [0, 1, 2].map(|slot| slots.at(slot));
    // Three transforms extend g by -h (g^2 - f) / 2.
    engine.scale(&mut excess, engine.minus_half()?);
    fft.forward(h_low, h_hat);
    fft.multiply(&excess, h_hat, work, 0, &mut g[k..]);
    if h_high.is_empty() {
        return Ok(());
    }
    // Four more extend h by -h (g h - 1).
    fft.correct_reciprocal((g, g_hat), (k, h_hat), work, &mut excess, h_high);
    if !next_excess.is_empty() {
        let mut wrapped = engine.temporary(fft.len)?;
        fft.steps.extend([Step::AddProduct(g_hat, g_hat), Step::Store(work)]);
        fft.combine();
        fft.inverse(work, 0, &mut wrapped);
        engine.unwrap_excess(f, n, &wrapped, next_excess);
    }
    Ok(())
}
