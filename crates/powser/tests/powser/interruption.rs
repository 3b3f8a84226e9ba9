//! A call that is interrupted at any point says so, and leaves its context as good as new.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use powser::transform::Interrupt;
use powser::{Coefficient, Context, Error, Options, Report};

type Call<C> = fn(&mut Context<C>, &[C], &mut [C]) -> Result<Report, Error>;

/// An interrupt that is raised at question number `stop`, and the count of questions.
fn raised_at(stop: usize) -> (Interrupt, Arc<AtomicUsize>) {
    let asked = Arc::new(AtomicUsize::new(0));
    let count = Arc::clone(&asked);
    (Interrupt::new(move || count.fetch_add(1, Ordering::Relaxed) >= stop), asked)
}

fn assert_interruptible<C: Coefficient>(mut context: Context<C>, threads: usize, f: &[C]) {
    context.set_options(Options::default().with_threads(threads)).unwrap();
    let calls: [Call<C>; 5] = [
        |context, f, out| context.mul(f, &f[1..], out),
        |context, f, out| context.pow(f, -9, out),
        Context::inv,
        Context::sqrt,
        Context::log,
    ];
    for call in calls {
        let [mut expected, mut out] = [(); 2].map(|()| vec![C::default(); f.len()]);
        let (never, asked) = raised_at(usize::MAX);
        context.set_interrupt(never);
        call(&mut context, f, &mut expected).unwrap();
        // The first questions are asked however the threads are timed.
        for stop in [0, asked.load(Ordering::Relaxed) / (2 * threads * threads)] {
            context.set_interrupt(raised_at(stop).0);
            assert_eq!(call(&mut context, f, &mut out), Err(Error::Interrupted));
        }
        context.set_interrupt(Interrupt::default());
        call(&mut context, f, &mut out).unwrap();
        assert!(out == expected);
    }
}

#[test]
fn floats_can_be_interrupted() {
    let f: Vec<f64> = (1..=1 << 16).map(|k| f64::from(k).powi(-4)).collect();
    assert_interruptible(Context::new(), 1, &f);
}

#[test]
fn residues_can_be_interrupted_on_any_number_of_threads() {
    let f: Vec<u64> = (1..=1 << 18).collect();
    assert_interruptible(Context::modular(998_244_353).unwrap(), 2, &f);
    assert_interruptible(Context::modular(1_000_000_007).unwrap(), 1, &f[..1 << 15]);
}
