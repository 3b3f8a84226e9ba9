//! The command's tables and exit status.

use std::process::Command;

/// The exit status, standard output and standard error.
fn counts(flags: &str) -> (Option<i32>, String, String) {
    let output =
        Command::new(env!("CARGO_BIN_EXE_powser-counts")).args(flags.split(' ')).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code(), text(output.stdout), text(output.stderr))
}

#[test]
fn every_cost_approaches_its_limit_and_the_manual_shows_the_same_tables() {
    let (status, tables, errors) = counts("--table costs,break-even,integers");
    assert_eq!(status, Some(0), "{errors}");
    assert_eq!(tables.matches("in the limit, agrees with the paper").count(), 2, "{tables}");
    let manual = include_str!("../../../docs/algorithms.md");
    for line in tables.lines().filter(|line| line.starts_with('|')) {
        assert!(manual.contains(line), "docs/algorithms.md lacks\n{line}");
    }
}

#[test]
fn the_flags_narrow_the_table() {
    let (status, table, _) =
        counts("--backend radix2 --ring complex --operation sqrt --blocks 2,7");
    assert_eq!(status, Some(0));
    let rows: Vec<Vec<_>> = (table.lines().filter(|line| line.starts_with('|')))
        .map(|line| line.split('|').map(str::trim).skip(1).take(3).collect())
        .collect();
    assert_eq!(rows[2..], [["4r-3", "5", "25"], ["radix2, complex", "5", "25"]]);
}

#[test]
fn a_mismatch_fails_and_is_named() {
    let (status, _, errors) = counts("--backend radix2 --operation sqrt --blocks 4 --tolerance 0");
    assert_eq!(status, Some(1));
    assert!(errors.contains("sqrt by harvey with parameter 4 on radix2, real errs by"), "{errors}");
}

#[test]
fn flags_that_select_nothing_fail() {
    for flags in [
        "--backend realfft --ring complex",
        "--backend radix2 --algorithm triple",
        "--backend simd --table costs",
        "--operation exp --algorithm bernstein",
        "--operation sqrtrem --blocks 1 --table formulas",
    ] {
        let (status, _, errors) = counts(flags);
        assert_eq!(status, Some(1), "{flags}");
        assert!(errors.contains("select nothing"), "{flags}: {errors}");
    }
}

#[test]
fn unknown_values_are_usage_errors() {
    for flags in ["--backend fftw", "--operation cbrt", "--algorithm toom", "--blocks 0"] {
        assert_eq!(counts(flags).0, Some(2), "{flags}");
    }
}
