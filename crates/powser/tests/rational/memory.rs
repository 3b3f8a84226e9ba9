//! Under a limit on memory, exact work gives its result or an error. Each case runs in a process of its own.
#![cfg(target_os = "linux")]
#![allow(unsafe_code)]

use std::process::Command;
use std::{env, fs, thread};

use powser::num_bigint::BigInt;
use powser::num_rational::BigRational;
use powser::series::{self, ErrorKind, Series};
use powser::{Error, exact, integer};

use crate::calls::{exponential, fraction, run};

/// Runs the current test again in a fresh process with these variables, and there runs `test`.
fn alone(variables: &[(&str, &str)], test: impl FnOnce()) {
    if env::var_os("POWSER_TEST_ALONE").is_some() {
        return test();
    }
    let mut command = Command::new(env::current_exe().unwrap());
    command.args(["--exact", thread::current().name().unwrap()]).env("POWSER_TEST_ALONE", "1");
    let done =
        command.env("RAYON_NUM_THREADS", "2").envs(variables.iter().copied()).output().unwrap();
    let printed = String::from_utf8_lossy(&[done.stdout, done.stderr].concat()).into_owned();
    assert!(done.status.success() && printed.contains("1 passed"), "{}: {printed}", done.status);
}

/// A line of `/proc/self/status`, in bytes.
fn status(name: &str) -> u64 {
    let text = fs::read_to_string("/proc/self/status").unwrap();
    let line = text.lines().find_map(|line| line.strip_prefix(name)).unwrap();
    line.split_whitespace().next().unwrap().parse::<u64>().unwrap() << 10
}

/// Raises the cap from almost nothing until the work fits.
fn sweep(work: impl Fn() -> Result<(), Error>) {
    // With one arena, the allocator has no room set aside that would hide the cap.
    alone(&[("MALLOC_ARENA_MAX", "1")], || {
        let mut refusals = 0;
        for (step, room) in
            std::iter::successors(Some(4_u64 << 20), |room| Some(room * 4 / 3)).enumerate()
        {
            let (resource, held) =
                [(libc::RLIMIT_AS, "VmSize:"), (libc::RLIMIT_DATA, "VmData:")][step % 2];
            let mut old = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
            // SAFETY: each call reads or writes only the limits that it is given.
            let outcome = unsafe {
                libc::getrlimit(resource, &raw mut old);
                assert_eq!(
                    libc::setrlimit(
                        resource,
                        &libc::rlimit { rlim_cur: status(held) + room, ..old }
                    ),
                    0
                );
                let outcome = work();
                libc::setrlimit(resource, &raw const old);
                outcome
            };
            match outcome {
                Ok(()) => break,
                Err(error) => {
                    assert!(matches!(error, Error::OutOfMemory { .. }) && room < 1 << 30, "{error}")
                }
            }
            refusals += 1;
        }
        assert!(refusals > 4);
    });
}

fn integers<const N: usize>(f: [i64; N]) -> [BigInt; N] {
    f.map(BigInt::from)
}

#[test]
fn a_recurrence_is_refused_or_done_at_every_cap() {
    sweep(|| exact::inv(&integers([1, -1, -1]), 40_000).map(drop));
}

#[test]
fn so_is_a_power() {
    sweep(|| exact::pow(&integers([1, 1]), 20_000, 20_001).map(drop));
}

#[test]
fn so_are_many_small_products() {
    let f = vec![BigInt::ONE << 100; 400_000];
    sweep(|| exact::mul(&f, &f[..2], f.len()).map(drop));
}

#[test]
fn so_is_a_product_by_primes() {
    let f: Vec<_> = (1..20_000).map(|k| BigInt::from(k).pow(100)).collect();
    sweep(|| exact::mul(&f, &f[1..], f.len()).map(drop));
}

#[test]
fn so_are_the_digits_of_a_root() {
    sweep(|| integer::sqrt_digits(&2.into(), 2_000_000).map(drop));
}

#[test]
fn so_are_fractions() {
    let (f, g) = ([fraction(1, 1), fraction(-1, 3), fraction(1, 2)], exponential(900));
    sweep(|| {
        run("inv", &[&g[1..]], None, 899).and_then(|_| run("inv", &[&f], None, 10_000)).map(drop)
    });
}

/// Formulas have errors of their own, which wrap those of the operations.
fn cause<T>(outcome: Result<T, series::Error>) -> Result<(), Error> {
    outcome.map(drop).map_err(|error| match error.kind() {
        ErrorKind::Arithmetic(cause) => cause.clone(),
        _ => panic!("{error}"),
    })
}

#[test]
fn so_are_the_counts_of_a_formula() {
    let formula: Series = "log(1 + x / 3) + 1 / (1 - x)".parse().unwrap();
    sweep(|| cause(formula.expand(5000).with_egf(true).terms::<BigRational>()));
}

#[test]
fn so_are_balls() {
    let formula: Series = "1 / (3 - x - x^2)".parse().unwrap();
    sweep(|| cause(formula.expand(4000).digits(2000)));
}

#[test]
fn a_product_that_cannot_fit_is_refused_before_it_fills_memory() {
    alone(&[], || {
        let found =
            exact::mul(&[BigInt::ONE << 100_000_000], &vec![BigInt::ONE; 1_000_000], 1_000_000);
        assert!(matches!(found, Err(Error::OutOfMemory { .. })) && status("VmHWM:") < 200 << 20);
    });
}

#[test]
fn results_that_are_kept_add_up_to_the_limit_in_the_environment() {
    alone(&[("POWSER_MEMORY_LIMIT", "60M")], || {
        let rows: Result<Vec<_>, _> =
            (0..200).map(|_| exact::inv(&integers([1, -2]), 4000)).collect();
        assert!(matches!(rows, Err(Error::OutOfMemory { .. })));
        assert!((50 << 20..64 << 20).contains(&status("VmHWM:")));
    });
}

#[test]
fn a_limit_that_cannot_be_read_is_an_error() {
    alone(&[("POWSER_MEMORY_LIMIT", "plenty")], || {
        assert_eq!(exact::inv(&integers([1, -2]), 4000), Err(Error::InvalidMemoryLimit));
    });
}
