//! What scripts written for the releases rely on. Nothing here may be removed or changed.

use std::fs;

use serde_json::Value;

use crate::{run, run_in};

#[test]
fn every_released_operation_and_flag_works() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("table"), "Run 2\n0;1;0,5\n2;-1;0,25\n").unwrap();
    for (args, expected) in [
        ("mul --coeffs 1,1 -", "4 4"),
        ("div --coeffs 1 --coeffs 1,-1 -n 3", "1 1 1"),
        ("inv --terms 2", "0.25 0"),
        ("sqrt -o -", "2"),
        ("rsqrt --output -", "0.5"),
        ("sqrtrem --coeffs 4,2,1", "1 1  3"),
        ("sqrtrem --coeffs 4,2,1 --remainder rest", "1 1"),
        ("log --coeffs 1,2 --tolerance 1e-9", "0 2"),
        ("exp --coeffs 0,2 --tolerance inf --threads 1", "1 2"),
        ("pow --exponent -2 --mod 9223372036854775807", "576460752303423488"),
        ("inv --mod 7 --algorithm harvey --blocks 1", "2"),
        ("inv table --skip 1 --column 2 --powers 1", "1 0 1"),
        ("mul table --coeffs 4 --skip 1 --column 3 --decimal comma", "2 1"),
        ("mul table --coeffs 4 --skip 1 --column 3 --decimal ,", "2 1"),
        ("inv --decimal point", "0.25"),
        ("inv --decimal .", "0.25"),
        // From the second release on.
        ("prod --coeffs 1,1 -", "4 4"),
        ("prod --rows --coeffs [[1,1],[2,1]]", "2 3 1"),
        ("compose --coeffs 1,2 -", "9 0"),
        ("revert --coeffs 0,2", "0 0.5"),
        ("divrem --coeffs 4,0,1 --coeffs 1,1 --mod 7", "6 1  5"),
        ("divrem --coeffs 4,0,1 --coeffs 1,1 --mod 7 --remainder rest", "6 1"),
        ("mul --coeffs 1,2 - --start 1", "8"),
        ("pow --exponent 40 --exact", "1208925819614629174706176"),
        ("pow --exponent 1/2 --exact", "2"),
        ("sqrt --places 3", "2.000"),
        ("mul --coeffs -1 - --mod 2^64", "18446744073709551612"),
        ("inv --accuracy auto", "0.25"),
        ("inv --accuracy prefix", "0.25"),
        ("inv --accuracy termwise", "0.25"),
    ] {
        assert_eq!(run_in(folder.path(), args, "4").values(), expected, "{args}");
    }
    for flag in ["-h", "--help", "-V", "--version"] {
        assert!(run(flag).values().contains("powser"), "{flag}");
    }
}

#[test]
fn every_released_name_of_a_method_is_known() {
    for backend in ["auto", "naive", "radix2", "mixed-radix", "rustfft", "realfft", "simd"] {
        assert_eq!(run(&format!("inv --coeffs 2 --backend {backend}")).values(), "0.5");
    }
    assert_eq!(run("inv --coeffs 2 --backend ntt --mod 7").values(), "4");
    for (args, algorithms) in [
        ("mul --coeffs 1", "fft schoolbook"),
        ("div --coeffs 1", "van-der-hoeven newton"),
        ("inv", "harvey second-order triple schonhage"),
        ("sqrt", "bernstein hanrot-zimmermann"),
        ("pow --exponent 2", "exp-log squaring"),
        ("compose --coeffs 1,1", "kinoshita-li brent-kung"),
    ] {
        for algorithm in algorithms.split(' ') {
            run(&format!("{args} --coeffs 1,2,1 --mod 7 --algorithm {algorithm}")).values();
        }
    }
}

#[test]
fn the_exit_statuses_keep_their_meanings() {
    for (args, status) in [
        ("inv --coeffs 1", 0),
        ("inv --coeffs 0", 1),
        ("inv --coeffs x", 1),
        ("inv missing", 1),
        ("inv --coeffs 1 -o missing/out", 1),
        ("inv --coeffs 1 --mod 1", 1),
        ("inv --coeffs 1 -n 1000000000000000", 1),
        ("inv --coeffs 1 --mod -7", 2),
        ("inv --coeffs 1 --mod x", 2),
        ("inv --coeffs 1 --no-such-flag", 2),
        ("inv --coeffs 1 --exponent 2", 2),
        ("mul --coeffs 1", 2),
        ("inv --coeffs 2 --exact", 1),
        ("inv --coeffs 1 --exact --mod 7", 2),
        ("inv --coeffs 1 --places 3", 2),
    ] {
        assert_eq!(run(args).status, Some(status), "{args}");
    }
}

#[test]
fn the_stats_keep_their_keys_and_types() {
    let stats: Value = serde_json::from_str(&run("inv --coeffs 1,2 --stats").stderr).unwrap();
    assert_eq!((&stats["operation"], &stats["terms"]), (&"inv".into(), &2.into()));
    assert_eq!(stats["path"], "direct");
    for (keys, has_type) in [
        (&["backend", "algorithm"][..], Value::is_string as fn(&Value) -> bool),
        (&["blocks", "block_size", "block_transforms"], Value::is_u64),
        (&["error_estimate", "seconds"], Value::is_f64),
    ] {
        assert!(keys.iter().all(|key| has_type(&stats[key])), "{keys:?} in {stats}");
    }
    let stats =
        |args| serde_json::from_str::<Value>(&run(&format!("{args} --stats")).stderr).expect(args);
    assert!(stats("inv --coeffs 1,2 --accuracy termwise")["termwise_estimate"].is_f64());
    let unchecked = stats("inv --coeffs 1,2 --tolerance inf");
    assert_eq!(unchecked.get("termwise_estimate"), Some(&Value::Null));
    for args in ["sqrt --coeffs 4 --exact", "sqrt --coeffs 4 --places 2"] {
        let stats = stats(args);
        assert_eq!((&stats["operation"], &stats["terms"]), (&"sqrt".into(), &1.into()));
        assert!(stats["seconds"].is_f64());
    }
}
