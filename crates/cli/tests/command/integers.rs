//! `--exact`, `--places`, the largest moduli, and the warning for a rounded integer.

use std::fs;

use powser::num_bigint::BigInt;

use crate::{run, run_in};

#[test]
fn exact_operations_give_their_closed_forms() {
    for (args, expected) in [
        ("mul --coeffs 9007199254740993,-1 --coeffs 3", "27021597764222979 -3"),
        (
            "mul --coeffs 1e30,12.0,6/-3,\u{2212}0 --coeffs -1",
            "-1000000000000000000000000000000 -12 2 0",
        ),
        ("mul --coeffs 1,2,3 --coeffs 1,1 --start 2", "5 3"),
        ("div --coeffs 4,6 --coeffs 2,2 -n 3", "2 1 -1"),
        ("sqrt --coeffs 1,-4 -n 5", "1 -2 -2 -4 -10"),
        ("pow --coeffs 1,-4 --exponent -1/2 -n 4", "1 2 6 20"),
        ("sqrtrem --coeffs -4,2,1", "1 1  -5"),
        ("divrem --coeffs 4,0,0,1 --coeffs 1,1", "1 -1 1  3"),
        ("prod --rows --coeffs [[-1,1],[-2,1],[-3,1]]", "-6 11 -6 1"),
        ("compose --coeffs 0,0,1 --coeffs -3,1", "9 -6 1"),
        ("revert --coeffs 0,1,1 -n 6", "0 1 -1 2 -5 14"),
    ] {
        assert_eq!(run(&format!("{args} --exact")).values(), expected, "{args}");
    }
}

#[test]
fn long_integers_go_out_and_come_back() {
    let text = run("inv --coeffs 1,-1,-1 -n 500 --exact").stdout;
    let mut pair = (BigInt::from(1), BigInt::from(1));
    assert_eq!(text.lines().count(), 500);
    for line in text.lines() {
        assert_eq!(line, pair.0.to_string());
        pair = (pair.1.clone(), pair.0 + pair.1);
    }
    assert_eq!(run_in(".".as_ref(), "inv -n 5 --exact", &text).values(), "1 -1 -1 0 0");
}

#[test]
fn a_npy_file_holds_int64_or_is_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    let run = |args: &str| run_in(folder.path(), args, "");
    run("inv --coeffs 1,2 -n 64 --exact -o f.npy").values();
    let saved = fs::read(folder.path().join("f.npy")).unwrap();
    assert!(
        saved.ends_with(&i64::MIN.to_le_bytes()) && saved[10..].starts_with(b"{'descr': '<i8'")
    );
    assert_eq!(run("inv f.npy -n 3 --exact").values(), "1 2 0");
    run("inv --coeffs 1,2 -n 99 --exact -o f.npy").assert_fails(1, "term 64");
    assert_eq!(fs::read(folder.path().join("f.npy")).unwrap(), saved);
}

#[test]
fn what_is_not_exact_is_refused() {
    for (args, status, cause) in [
        ("inv --coeffs 1,0.5 --exact", 1, "not an integer"),
        ("inv --coeffs 1,1/3 --exact", 1, "not an integer"),
        ("inv --coeffs 1,1/0 --exact", 1, "zero"),
        ("inv --coeffs 1,1j --exact", 1, "not an integer"),
        ("inv --coeffs 1,1.23457E+11 --exact", 1, "rounded"),
        ("inv --coeffs 1,1.2345678901234568e+16 --exact", 1, "rounded"),
        ("sqrt --coeffs 1,2,0 --exact", 1, "term 2"),
        ("inv --coeffs 1,-1e100 -n 10000000 --exact", 1, "memory"),
        ("exp --coeffs 0,1 -n 3 --exact", 1, "term 2"),
        ("inv --exact --mod 7", 2, "--mod"),
        ("inv --exact --backend ntt", 2, "--backend"),
        ("sqrt --coeffs 2,1 --places 3", 1, "one integer"),
        ("sqrt --coeffs -2 --places 3", 1, "negative"),
        ("sqrt --coeffs 2 --places 1000000000000000", 1, ""),
        ("sqrt --places 3 -n 3", 2, "--terms"),
        ("sqrt --places 3 -o root.npy", 2, "text"),
        ("inv --places 3", 2, "only to sqrt"),
        ("inv --mod 18446744073709551617", 2, "2^64"),
        ("inv --mod 2^200", 2, "2^64"),
    ] {
        run(args).assert_fails(status, cause);
    }
}

#[test]
fn a_root_is_cut_at_the_last_place() {
    assert_eq!(run("sqrt --coeffs 99 --places 0").values(), "9");
    assert_eq!(run("sqrt --coeffs 0 --places 2").values(), "0.00");
    assert_eq!(run_in(".".as_ref(), "sqrt --places 2", "144\n").values(), "12.00");
    let root: BigInt =
        run("sqrt --coeffs 2 --places 5000").values().replace('.', "").parse().unwrap();
    assert_eq!(root, (BigInt::from(10).pow(10_000) * 2u8).sqrt());
}

#[test]
fn the_modulus_may_fill_a_word() {
    for (modulus, expected) in [
        ("2^64", "18446744073709551615 9"),
        ("18446744073709551616", "18446744073709551615 9"),
        ("18446744069414584321", "18446744069414584320 4294967304"),
    ] {
        let args = format!("mul --coeffs -1,18446744073709551625 --coeffs 1 --mod {modulus}");
        assert_eq!(run(&args).values(), expected);
    }
    assert_eq!(run("inv --coeffs 3 --mod 2^64").values(), "12297829382473034411");
}

#[test]
fn a_rounded_integer_gives_one_warning() {
    let folder = tempfile::tempdir().unwrap();
    let run = |args: &str| run_in(folder.path(), &format!("mul {args}"), "");
    run("--coeffs 9007199254740993 --coeffs 1 --exact -o f.npy").values();
    for (args, source) in [
        ("f.npy f.npy", "f.npy"),
        ("--coeffs 1,\u{2212}9007199254740993,9007199254740995 f.npy", "--coeffs"),
        ("--coeffs 1j --coeffs 100000000000000000000000", "--coeffs"),
    ] {
        let run = run(args);
        assert_eq!((run.status, run.stderr.lines().count()), (Some(0), 1), "{args}");
        assert!(run.stderr.starts_with(&format!("warning: {source}: ")), "{}", run.stderr);
        assert!(run.stderr.contains("--exact"));
    }
    for held in ["9007199254740992", "-018446744073709551616", "1e23", "9007199254740993.5"] {
        assert_eq!(run(&format!("--coeffs {held} --coeffs 1")).stderr, "", "{held}");
    }
    run(&format!("--coeffs {} --coeffs 1", "9".repeat(400))).assert_fails(1, "--exact");
}
