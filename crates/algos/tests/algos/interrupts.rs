//! Work stops inside a long transform, and the next interrupt finds the engine as good as new.

use std::sync::atomic::{AtomicUsize, Ordering};

use powser_algos::{Algorithm, Counting, Engine, Error, Method};
use transform::backends::{MixedRadix, Naive, Radix2, Simd};
use transform::{AnyTransform, Interrupt, Reals, Transform};

/// An interrupt that is raised at question number `stop`.
fn raised_at(stop: usize) -> Interrupt {
    let asked = AtomicUsize::new(0);
    Interrupt::new(move || asked.fetch_add(1, Ordering::Relaxed) >= stop)
}

fn assert_stops(backend: impl Transform<Ring = Reals> + 'static, n: usize) {
    let name = backend.name();
    let mut engine = Engine::new(Counting::new(AnyTransform::new(backend)));
    let (ones, mut square) = (vec![1.0; n], vec![0.0; n]);
    // The plan is made under another interrupt than the one that stops it.
    for stop in [usize::MAX, 6, usize::MAX] {
        engine.set_interrupt(raised_at(stop));
        engine.mul(&ones, &ones, Algorithm::Fft.into(), &mut square).unwrap();
        // The engine itself asks twice for this square, so the other questions are the back end's.
        assert_eq!(engine.interrupt().was_raised(), stop == 6, "{name}");
        let is_right = square.iter().zip(1..).all(|(term, k)| term.round() == f64::from(k));
        assert_eq!(is_right, stop != 6, "{name}");
    }
}

#[test]
fn float_back_ends_ask_during_a_transform() {
    assert_stops(Naive::new(), 100);
    assert_stops(Radix2::new(), 1000);
    assert_stops(MixedRadix::new(), 1000);
    assert_stops(Simd::<Reals>::new(), 1 << 20);
}

#[test]
fn one_step_of_horners_rule_can_be_stopped() {
    let mut engine = Engine::new(Radix2::<Reals>::new());
    engine.set_interrupt(raised_at(4));
    let (inner, mut out) = (vec![1.0; 1 << 15], vec![0.0; 1 << 15]);
    let method = Method::from(Algorithm::Schoolbook);
    assert_eq!(engine.compose(&[1.0; 3], &inner, method, &mut out), Err(Error::Interrupted));
}
