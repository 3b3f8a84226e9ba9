//! `--rational`, `--digits` and `--proved`, and exact exponents.

use std::fs;

use powser::num_bigint::BigInt;
use serde_json::Value;

use crate::{run, run_in};

#[test]
fn fractions_come_in_lowest_terms() {
    for (args, expected) in [
        ("mul --coeffs 0.1,2/-4,1D2,\u{2212}0 --coeffs 2", "1/5 -1 200 0"),
        ("mul --coeffs 1,1/2,1/3 --coeffs 1,1 --start 2", "5/6 1/3"),
        ("div --coeffs 0,1 --coeffs 0,1,1/2,1/6 -n 3", "1 -1/2 1/12"),
        ("inv --coeffs 3,1", "1/3 -1/9"),
        ("sqrt --coeffs 0.25,1 -n 3", "1/2 1 -1"),
        ("rsqrt --coeffs 4,1", "1/2 -1/16"),
        ("log --coeffs 1,1 -n 4", "0 1 -1/2 1/3"),
        ("exp --coeffs 0,-1 -n 4", "1 -1 1/2 -1/6"),
        ("pow --coeffs 8,1 --exponent 1/3", "2 1/12"),
        ("pow --coeffs 1,1 --exponent 0.1", "1 1/10"),
        ("pow --coeffs 1/2,1/2 --exponent 4 --start 2 -n 2", "3/8 1/4"),
        ("prod --rows --coeffs [[0.9,0.1],[0.6,0.4]] --start 1", "21/50 1/25"),
        ("compose --coeffs 0,0,1 --coeffs 1/3,1", "1/9 2/3 1"),
        ("revert --coeffs 0,2,1", "0 1/2 -1/8"),
        ("sqrtrem --coeffs 1,1,1", "1/2 1  3/4"),
        ("divrem --coeffs 1,0,1 --coeffs 1,2", "-1/4 1/2  5/4"),
    ] {
        assert_eq!(run(&format!("{args} --rational")).values(), expected, "{args}");
    }
}

#[test]
fn long_fractions_go_out_and_come_back() {
    let text = run("exp --coeffs 0,1 -n 300 --rational").stdout;
    let factorial: BigInt = (1..300).map(BigInt::from).product();
    assert_eq!(text.lines().last(), Some(&*format!("1/{factorial}")));
    let back = run_in(".".as_ref(), "log --rational", &text).values();
    assert_eq!(back, format!("0 1{}", " 0".repeat(298)));
}

#[test]
fn the_exact_kinds_take_exp_log_and_roots() {
    for (args, expected) in [
        ("exp --coeffs 0,2,0 --exact", "1 2 2"),
        ("log --coeffs 1,2,0 --exact", "0 2 -2"),
        ("pow --coeffs 8,12,6,1 --exponent 1/3 --exact", "2 1 0 0"),
        ("pow --coeffs 1,1,0 --exponent 1/2 --mod 998244353", "1 499122177 124780544"),
        ("pow --coeffs 1,1 --exponent 0.2 --mod 7", "1 3"),
        ("pow --coeffs 1,1 --exponent 10 --start 9 -n 3 --mod 7", "3 1 0"),
        ("prod --coeffs 1,1 --coeffs 2,1 --start 1 --exact", "3 1"),
    ] {
        assert_eq!(run(args).values(), expected, "{args}");
    }
}

#[test]
fn digits_have_any_exponent_and_exact_input() {
    for (args, expected) in [
        ("sqrt --coeffs 2 --digits 30", "1.41421356237309504880168872421"),
        (
            "inv --coeffs 0.3,1 --digits 25",
            "3.333333333333333333333333 -11.11111111111111111111111",
        ),
        ("mul --coeffs 1e-5000,1/3 --coeffs 3e9000 --digits 20", "3e4000 1e9000"),
        ("sqrt --coeffs -4+0j,4 --digits 20", "0+2j 0-1j"),
        ("pow --coeffs 1,1 --exponent 1j --digits 20", "1+0j 0+1j"),
        ("pow --coeffs 1,1 --exponent 0.1 --digits 40", "1 0.1"),
        ("pow --coeffs 1,1 --exponent 1e-30+0.1j --digits 40", "1+0j 1e-30+0.1j"),
        ("divrem --coeffs 1,0,1 --coeffs 1,2 --digits 20", "-0.25 0.5  1.25"),
        ("log --coeffs 2 --digits 1", "0.7"),
    ] {
        assert_eq!(run(args).values(), expected, "{args}");
    }
    // Term k of sqrt(1 - 4x) is -binomial(2k, k) / (2k - 1).
    let binomial = (1..=1000).fold(BigInt::from(1), |product, k| product * (1000 + k) / k);
    let size = (binomial / 1999_u32).to_string();
    let root = run("sqrt --coeffs 1,-4 -n 1001 --digits 30").stdout;
    let last = root.lines().last().unwrap();
    assert!(last.starts_with(&format!("-{}.{}", &size[..1], &size[1..28])), "{last}");
    assert!(last.ends_with(&format!("e{}", size.len() - 1)), "{last}");
}

#[test]
fn a_float_in_a_npy_file_is_its_binary_value() {
    let folder = tempfile::tempdir().unwrap();
    let run = |args: &str| run_in(folder.path(), args, "");
    run("mul --coeffs 0.1 --coeffs 1 -o f.npy").values();
    assert_eq!(run("inv f.npy --rational").values(), "36028797018963968/3602879701896397");
    run("mul --coeffs 0.1j --coeffs 1 -o f.npy").values();
    assert_eq!(run("mul f.npy --coeffs 1 --digits 20").values(), "0+0.10000000000000000555j");
}

#[test]
fn the_stats_say_what_is_proved() {
    let ones = "1\n".repeat(5000);
    for (args, is_proved) in [
        ("sqrt", false),
        ("sqrt --proved", true),
        ("sqrt --digits 20", true),
        ("sqrt --mod 998244353", true),
        ("inv --exact", true),
        ("inv --rational --proved", true),
        ("expand sqrt(f) --let f=- -n 5000", true),
        ("expand sqrt(f) --let f=- -n 5000 --proved=false", false),
    ] {
        let stderr = run_in(".".as_ref(), &format!("{args} --stats"), &ones).stderr;
        let stats: Value = serde_json::from_str(&stderr).expect(&stderr);
        assert_eq!(
            (&stats["proved"], &stats["terms"]),
            (&is_proved.into(), &5000.into()),
            "{args}"
        );
    }
}

#[test]
fn a_quotient_with_a_common_factor_ends_in_zeros() {
    let args = "div --coeffs 1,14,87,316,740,1152,1168,704,192 \
                --coeffs 10,120,600,1600,2400,1920,640 -n 200";
    for flag in ["", "--proved", "--digits 20"] {
        let text = run(&format!("{args} {flag}")).stdout;
        let expected = [0.1, 0.2, 0.3].into_iter().chain([0.0; 197]);
        let errors = text.lines().zip(expected).map(|(line, x)| line.parse::<f64>().unwrap() - x);
        assert_eq!(errors.filter(|error| error.abs() < 1e-6).count(), 200, "{flag}");
    }
}

#[test]
fn a_printed_order_that_is_passed_gives_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("f"), "1 - x + O(x^2)").unwrap();
    assert_eq!(run_in(folder.path(), "inv f", "").stderr, "");
    assert!(run_in(folder.path(), "inv f -n 3", "").stderr.contains("O(x^2)"));
}

#[test]
fn what_a_kind_cannot_hold_is_refused() {
    for (args, status, cause) in [
        ("sqrt --coeffs 2,1 --rational", 1, "--digits"),
        ("exp --coeffs 1,1 --rational", 1, "--digits"),
        ("inv --coeffs 1,-1e200 -n 4", 1, "--digits"),
        ("inv --coeffs 1e400", 1, "--digits"),
        ("inv --coeffs 1,1j --rational", 1, "complex"),
        ("inv --coeffs 1,nan --digits 5", 1, "not finite"),
        ("inv --coeffs 1,1/0 --rational", 1, "zero"),
        ("sqrt --coeffs -1 --digits 5", 1, "-4+0j"),
        ("inv --coeffs 3 --digits 1000000000000000", 1, ""),
        ("inv --digits 0", 2, "--digits"),
        ("inv --digits 5 --rational", 2, "--rational"),
        ("inv --digits 5 --tolerance 1e-3", 2, "--tolerance"),
        ("inv --digits 5 --backend simd", 2, "--backend"),
        ("inv --rational --mod 7", 2, "--mod"),
        ("inv --rational -o f.npy", 2, "text"),
        ("sqrtrem --digits 5 --remainder f.npy", 2, "text"),
        ("pow --exponent 0.5000000000000000000001 --rational", 2, "fraction"),
    ] {
        run(args).assert_fails(status, cause);
    }
}
