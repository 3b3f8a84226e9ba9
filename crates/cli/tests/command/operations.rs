//! Operations, flags and exit statuses.

use std::fs;

use approx::{assert_abs_diff_eq, assert_relative_eq};

use crate::{run, run_in};

#[test]
fn each_operation_gives_its_closed_form() {
    for (args, expected) in [
        ("mul --coeffs -1,2 --coeffs 1,1,1", "-1 1 1 2"),
        ("mul --coeffs 1,1 --coeffs 1,1 -n 5", "1 2 1 0 0"),
        ("mul --coeffs 1,2,3 --coeffs 1,1 --start 1 -n 2", "3 5"),
        ("mul --coeffs 1,2,3 --coeffs 1,1 --start 2 --mod 4", "1 3"),
        ("mul --coeffs {1,-1/2} --coeffs x^2+2", "2 -1 1 -0.5"),
        ("mul --coeffs [] --coeffs 1,2,3", ""),
        ("mul --coeffs 1,1j --coeffs 2", "2+0j 0+2j"),
        ("div --coeffs 0,0,1,1 --coeffs 0,0,1,-1", "1 2 2 2"),
        ("inv --coeffs 1,-1,-1 -n 6", "1 1 2 3 5 8"),
        ("inv --coeffs 1e300,0", "1e-300 0"),
        ("inv --coeffs 1,2 -n 0", ""),
        ("rsqrt --coeffs 1,-4 -n 4", "1 2 6 20"),
        ("log --coeffs 1,-2 -n 3", "0 -2 -2"),
        ("exp --coeffs 0,2 -n 3", "1 2 2"),
        ("pow --coeffs -1,1 --exponent 3.0 -n 5", "-1 3 -3 1 0"),
        ("pow --coeffs 1,-4 --exponent -0.5 -n 3", "1 2 6"),
        ("pow --coeffs 1,1 --exponent 1j -n 3", "1+0j 0+1j -0.5-0.5j"),
        ("exp --coeffs 0,1 -n 4 --mod 7", "1 1 4 6"),
        ("pow --coeffs 1,1 --exponent 18446744073709551615 --mod 1000003", "1 350686"),
        ("inv --coeffs 1/3,-1 --mod 7", "3 2"),
        ("prod --coeffs 1,1 --coeffs 2,1 --coeffs 3,1 --mod 101", "6 11 6 1"),
        ("prod --rows --coeffs [[1,1],[2,1]] --coeffs 3,1 -n 2 --mod 101", "6 11"),
        ("prod --rows --coeffs [] --mod 101", "1"),
        ("compose --coeffs 0,0,1 --coeffs 3,1 --mod 101", "9 6 1"),
        ("revert --coeffs 0,1,-1 -n 6 --mod 101", "0 1 1 2 5 14"),
        ("divrem --coeffs 4,0,0,1 --coeffs -1,1 --mod 101", "1 1 1  5"),
        ("inv --coeffs 2 --mod 7 --tolerance 1e-3 -o -", "4"),
    ] {
        assert_eq!(run(args).values(), expected, "{args}");
    }
}

#[test]
fn polynomials_of_floats_give_their_closed_forms() {
    for (args, expected) in [
        ("prod --rows --coeffs [[0.9,0.1],[0.6,0.4]] --coeffs 0.5", &[0.27, 0.21, 0.02][..]),
        ("compose --coeffs 0,0,1 --coeffs 0.3,0.7", &[0.09, 0.42, 0.49]),
        ("revert --coeffs 0,1,-0.1 -n 5", &[0.0, 1.0, 0.1, 0.02, 0.005]),
        ("divrem --coeffs 4,0,1 --coeffs -0.1,1", &[0.1, 1.0, 4.01]),
    ] {
        let values = run(args).values();
        let found: Vec<f64> = values.split_whitespace().map(|x| x.parse().unwrap()).collect();
        assert_relative_eq!(found[..], expected, max_relative = 1e-14);
    }
    assert_eq!(run("prod --rows --coeffs [[1,1j],[2]] --coeffs 3").values(), "6+0j 0+6j");
}

#[test]
fn a_whole_exponent_is_never_rounded() {
    let power = |exponent: &str| run(&format!("pow --coeffs -1 --exponent {exponent}"));
    for odd in [
        "-9223372036854775809",
        "\u{2212}18446744073709551615",
        "9007199254740993.00",
        "9.007199254740993e15",
        "18014398509481986/2",
    ] {
        assert_eq!(power(odd).values(), "-1", "{odd}");
        assert_eq!(power(&format!("{odd} --mod 7")).values(), "6", "{odd}");
    }
    assert_eq!(power("9007199254740993+0j").values(), "-1+0j");
    for double in ["18446744073709551616", "1e300", "-2.5e19"] {
        assert_eq!(power(double).values(), "1", "{double}");
    }
    for unfit in ["18446744073709551617", "1.8446744073709551617e19", "9007199254740992.5"] {
        power(unfit).assert_fails(2, "rounded");
    }
}

#[test]
fn a_million_lines_of_text_come_back_exactly() {
    let folder = tempfile::tempdir().unwrap();
    let value = |k: i32| f64::from(k).sin() * 10f64.powi(k % 41 - 20);
    let values: Vec<_> = (1..=1_000_000).map(value).collect();
    let text: String = values.iter().map(|value| format!("{value:e}\n")).collect();
    fs::write(folder.path().join("f"), text).unwrap();
    run_in(folder.path(), "mul f --coeffs 1 -o copy", "").values();
    let output = run_in(folder.path(), "mul copy --coeffs 1", "").stdout;
    assert!(output.lines().map(|line| line.parse::<f64>().unwrap()).eq(values));
}

#[test]
fn operands_keep_their_order_on_the_command_line() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("f"), "8").unwrap();
    fs::write(folder.path().join("table"), "16 64\n0 0\n").unwrap();
    for (args, expected) in [
        ("div f --coeffs 2", "4"),
        ("div --coeffs 2 f", "0.25"),
        ("--coeffs=2 div -n 1 -", "0.5"),
        ("div f -", "2"),
        ("inv", "0.25"),
        ("div table table --column 2 --column 1", "4 0"),
    ] {
        assert_eq!(run_in(folder.path(), args, "4\n").values(), expected, "{args}");
    }
}

#[test]
fn a_long_square_root_goes_through_files() {
    let folder = tempfile::tempdir().unwrap();
    let ones = "1\n".repeat(1 << 16);
    let stats = run_in(folder.path(), "sqrt -o root.npy --stats", &ones).stderr;
    assert!(stats.contains(r#""backend":"simd""#), "{stats}");
    let output = run_in(folder.path(), "inv root.npy", "").stdout;
    assert_eq!(output.lines().count(), 1 << 16);
    // The series of sqrt(1 - x).
    let mut expected = 1.0;
    for (k, line) in (0..).map(f64::from).zip(output.lines()) {
        assert_abs_diff_eq!(line.parse::<f64>().unwrap(), expected, epsilon = 1e-11);
        expected *= (k - 0.5) / (k + 1.0);
    }
}

#[test]
fn stats_are_one_line_of_json_with_the_counts() {
    let ones = "1\n".repeat(600);
    let stats = |args: &str| {
        let stderr = run_in(".".as_ref(), &format!("{args} --stats"), &ones).stderr;
        assert_eq!(stderr.lines().count(), 1, "{stderr}");
        serde_json::from_str::<serde_json::Value>(&stderr).unwrap()
    };
    let root = stats("sqrt --algorithm harvey --blocks 5 --backend radix2 --threads 2");
    assert_eq!((&root["backend"], &root["algorithm"]), (&"radix2".into(), &"harvey".into()));
    assert_eq!((&root["blocks"], &root["block_transforms"]), (&5.into(), &(4 * 5 - 3).into()));
    assert!(root["block_size"].as_u64().unwrap() >= 120);
    assert!(root["error_estimate"].as_f64().unwrap() < 1e-9);
    assert!(root["seconds"].as_f64().unwrap() > 0.0);
    assert_eq!(stats("inv --algorithm harvey --blocks 2 --mod 7")["block_transforms"], 13 * 2 - 3);
    assert_eq!(stats("inv --tolerance inf").get("error_estimate"), Some(&serde_json::Value::Null));
}

#[test]
fn the_accuracy_decides_whether_a_tail_is_vouched_for() {
    let poisson = |rate: f64| {
        (1..=150).scan((-rate).exp(), move |p, k| Some(std::mem::replace(p, *p * rate / k as f64)))
    };
    let folder = tempfile::tempdir().unwrap();
    let text: String = poisson(3.0).map(|p| format!("{p:e}\n")).collect();
    fs::write(folder.path().join("f"), text).unwrap();
    for (flag, is_termwise) in
        [("", true), ("--accuracy termwise", true), ("--accuracy prefix", false)]
    {
        let run = run_in(folder.path(), &format!("mul f f -n 150 --stats {flag}"), "");
        let stats: serde_json::Value = serde_json::from_str(&run.stderr).unwrap();
        assert_eq!(stats.get("termwise_estimate").unwrap().is_f64(), is_termwise, "{flag}");
        assert_eq!(run.stdout.lines().count(), 150);
        let epsilon = if is_termwise { 0.0 } else { 1e-14 };
        for (line, p) in run.stdout.lines().zip(poisson(6.0)) {
            let found: f64 = line.parse().unwrap();
            assert_relative_eq!(found, p, epsilon = epsilon, max_relative = 1e-8);
        }
    }
}

#[test]
fn data_without_an_answer_exits_with_1() {
    for (args, cause) in [
        ("inv --coeffs 0,1", "constant term"),
        ("sqrt --coeffs -4,1", "-4+0j"),
        ("divrem --coeffs 1,1 --coeffs 0 --mod 7", "divisor is zero"),
        ("revert --coeffs 1,1 --mod 7", "constant term"),
        ("sqrt --coeffs 1,nan", "not finite"),
        ("inv --coeffs 1,-1e200 -n 4", "range"),
        ("inv --coeffs 1 --mod 0", "modulus"),
        ("inv --coeffs 1 --mod 1", "modulus"),
        ("inv --coeffs 1.5 --mod 7", "not an integer"),
        ("inv --coeffs 1 -n 1000000000000000", "limit"),
        ("inv missing.txt", "missing.txt"),
        ("inv", "standard input: no numbers"),
    ] {
        run(args).assert_fails(1, cause);
    }
}

#[test]
fn usage_errors_exit_with_2_before_any_input_is_read() {
    for (args, cause) in [
        ("", "Usage"),
        ("cbrt", "cbrt"),
        ("sin --coeffs 0,1", "expand 'sin(f)'"),
        ("mul missing", "takes 2"),
        ("inv missing --coeffs 1", "takes 1"),
        ("mul - -", "standard input"),
        ("inv -n -1", "-1"),
        ("pow", "--exponent"),
        ("pow --exponent 1j --mod 7", "integer"),
        ("pow --exponent 18446744073709551616 --mod 7", "integer"),
        ("inv --exponent 2", "only to pow"),
        ("inv --remainder r", "only to sqrtrem"),
        ("sqrtrem -n 3", "-n"),
        ("divrem a b -n 3", "-n"),
        ("div a b --start 1", "only to mul, pow and prod"),
        ("mul a b --rows", "only to prod"),
        ("prod --rows --column 1", "--rows"),
        ("prod a b c --skip 1 --skip 2", "2 time(s), for 3"),
        ("sqrtrem -o root.npy", "--remainder"),
        ("sqrtrem -o same --remainder ./same", "same"),
        ("inv --tolerance nan", "positive"),
        ("inv --accuracy best", "termwise"),
        ("inv --threads 0", "threads"),
        ("inv --coeffs 1 --column 2", "--column"),
        ("inv --algorithm bernstein", "harvey"),
        ("inv --algorithm newton --blocks 2", "blocks"),
        ("inv --backend fftw", "simd"),
        ("inv --backend rustfft --mod 7", "rustfft"),
        ("inv --backend ntt", "ntt"),
    ] {
        run(args).assert_fails(2, cause);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn memory_that_cannot_be_had_is_an_error() {
    let script = "ulimit -v 2097152; powser inv --coeffs 1,-1 -n 536870912";
    crate::shell(".".as_ref(), script).assert_fails(1, "memory");
    let script = "POWSER_MEMORY_LIMIT=50M powser inv --coeffs 1,-1 -n 100000000";
    crate::shell(".".as_ref(), script).assert_fails(1, "memory");
}

#[cfg(target_os = "linux")]
#[test]
fn no_cap_on_the_address_space_aborts_a_run() {
    for args in [
        "inv --coeffs 1,-1,-1 -n 100000 --exact",
        "sqrt --coeffs 2 --places 300000000",
        "exp --coeffs 0,1 -n 100000 --rational",
        "inv --coeffs 3,1,1 -n 1000000 --digits 1000",
        "expand 'exp(x)' -n 100000 --rational",
        "expand '1/(3+x+x^2)' -n 1000000 --digits 1000",
        "mul --coeffs 1 --rational -n 1 - <<X\n1:100000000\nX",
    ] {
        for megabytes in [60, 90, 150] {
            let script = format!("ulimit -v {}; powser {args}", megabytes << 10);
            crate::shell(".".as_ref(), &script).assert_fails(1, "memory");
        }
    }
}
