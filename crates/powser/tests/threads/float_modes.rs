//! Results in every floating-point mode are those of the default one, bit for bit.
#![allow(unsafe_code)]

use std::arch::asm;
use std::fmt::Debug;

use num_bigint::BigInt;
use powser::{Context, Options, exact, integer};
use rayon::ThreadPoolBuilder;

/// Long enough for threads.
const LONG: usize = 1 << 18;
const P: u64 = 1_000_000_007;

/// The bits of the control register that round down, up and to zero, that flush results to zero,
/// and that take subnormal inputs for zero too.
const MODES: [u64; 5] = if cfg!(target_arch = "x86_64") {
    [1 << 13, 2 << 13, 3 << 13, 0x8000, 0x8040]
} else {
    [2 << 22, 1 << 22, 3 << 22, 1 << 24, 5 << 22]
};

/// Switches these bits of the control register, and gives those of [`MODES`] that were set.
fn toggle(bits: u64) -> u64 {
    let mut old = 0_u64;
    // SAFETY: the tests do no arithmetic of their own while the mode is not the default.
    unsafe {
        #[cfg(target_arch = "x86_64")]
        {
            asm!("stmxcsr [{}]", in(reg) &raw mut old);
            asm!("ldmxcsr [{}]", in(reg) &(old ^ bits));
        }
        #[cfg(target_arch = "aarch64")]
        asm!("mrs {0}, fpcr", "eor {1}, {1}, {0}", "msr fpcr, {1}", inout(reg) old, inout(reg) bits => _);
    }
    old & MODES.iter().fold(0, |all, mode| all | mode)
}

fn in_mode<T>(mode: u64, call: impl FnOnce() -> T) -> T {
    assert_eq!(toggle(mode), 0);
    let result = call();
    assert_eq!(toggle(mode), mode, "the caller's mode was not given back");
    result
}

/// Each mode meets fresh tables, which then serve the default mode too.
fn assert_independent<T: PartialEq + Debug>(call: impl Fn() -> T) {
    let expected = call();
    for mode in MODES {
        powser::clear_cache();
        assert!(in_mode(mode, &call) == expected, "in mode {mode:#x}");
        assert!(call() == expected, "after mode {mode:#x}");
    }
}

fn residues(len: usize, modulus: u64) -> Vec<u64> {
    let mut rng = fastrand::Rng::with_seed(len as u64);
    (0..len).map(|_| rng.u64(..modulus)).collect()
}

fn bits(values: Vec<f64>) -> Vec<u64> {
    values.into_iter().map(f64::to_bits).collect()
}

/// The square of a long series of floats, and of residues.
fn long_squares(options: Options) -> impl FnMut() -> [Vec<u64>; 2] + Send {
    let (mut floats, mut modular) = (Context::new(), Context::modular(P).unwrap());
    floats.set_options(options).unwrap();
    modular.set_options(options).unwrap();
    let f = residues(LONG, P);
    let x: Vec<f64> = f.iter().map(|&term| term as f64).collect();
    move || {
        let (mut real, mut exact) = (vec![0.0; LONG], vec![0; LONG]);
        floats.mul(&x, &x, &mut real).unwrap();
        modular.mul(&f, &f, &mut exact).unwrap();
        [bits(real), exact]
    }
}

#[test]
fn exact_results_are_the_same() {
    for modulus in [998_244_353, P, (1 << 61) - 1, u64::MAX] {
        let f = residues(1000, modulus);
        assert_independent(|| powser::modular::mul(&f, &f, 1999, modulus).unwrap());
    }
    let huge = BigInt::from(3).pow(200_000);
    assert_independent(|| integer::mul(&huge, &huge).unwrap());
    let f: Vec<BigInt> = residues(300, 9).into_iter().map(BigInt::from).collect();
    let f = [&[BigInt::from(1)], &f[..]].concat();
    assert_independent(|| exact::inv(&f, 600).unwrap());
}

#[test]
fn floats_are_the_same_down_to_the_subnormal_ones() {
    let f: Vec<f64> = (1..=2000).map(|k| 1.0 / f64::from(k * k)).collect();
    assert_independent(|| bits(powser::sqrt(&f, 2000).unwrap()));
    // The powers of 1/2 go down to 2^-1074.
    assert_independent(|| bits(powser::inv(&[1.0, -0.5], 1075).unwrap()));
    let scaled = || bits(powser::mul(&[f64::from_bits(3)], &[1.0, 4.0], 2).unwrap());
    assert_eq!(in_mode(MODES[4], scaled), [3, 12]);
}

#[test]
fn proved_results_and_their_bounds_are_the_same() {
    let f: Vec<f64> = (1..=300).map(|k| 1.0 / f64::from(k * k)).collect();
    assert_independent(|| {
        let (mut context, mut root) = (Context::new(), vec![0.0; 300]);
        context.set_options(Options::default().with_proved(true)).unwrap();
        let report = context.sqrt(&f, &mut root).unwrap();
        (bits(root), report.error_estimate.map(f64::to_bits))
    });
}

#[test]
fn workers_do_not_keep_the_mode_of_the_call_that_started_them() {
    let expected = long_squares(Options::default().with_threads(1))();
    let mut squares = long_squares(Options::default().with_threads(3));
    assert!(in_mode(MODES[1], &mut squares) == expected);
    assert!(squares() == expected);
}

#[test]
fn a_caller_s_pool_may_be_in_any_mode() {
    let expected = long_squares(Options::default().with_threads(1))();
    let builder =
        || ThreadPoolBuilder::new().num_threads(2).start_handler(|_| _ = toggle(MODES[1]));
    let (pool, mut squares) = (builder().build().unwrap(), long_squares(Options::default()));
    assert!(pool.install(&mut squares) == expected);
    assert_eq!(pool.broadcast(|_| toggle(0)), [MODES[1]; 2]);
    // No other test here is long enough to start the global pool.
    builder().build_global().unwrap();
    assert!(squares() == expected);
    assert_eq!(rayon::broadcast(|_| toggle(0)), [MODES[1]; 2]);
}
