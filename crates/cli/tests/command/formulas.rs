//! `powser expand`.

use std::fs;

use approx::assert_relative_eq;

use crate::{run, run_in};

#[test]
fn a_formula_has_its_terms_in_every_kind() {
    for kind in ["", "--proved=false", "--digits 20", "--mod 101", "--exact", "--rational"] {
        let args = format!("expand (1-sqrt(1-4*x))/(2*x) -n 6 --threads 2 {kind}");
        assert_eq!(run(&args).values(), "1 1 2 5 14 42", "{kind}");
    }
}

#[test]
fn the_flags_choose_the_terms() {
    for (args, expected) in [
        ("1/(1-x)", "1 1 1 1 1 1 1 1 1 1"),
        ("x -n 0", ""),
        ("-log(1-x) -n 3 --rational", "0 1 1/2"),
        ("--terms 2 --exact -1-x", "-1 -1"),
        ("x/(exp(x)-1) --egf --start 6 -n 1 --rational", "1/42"),
        ("1/sin(x) --start -1 -n 3 --rational", "1 0 1/6"),
        ("exp(exp(x)-1) --egf -n 6 --exact", "1 1 2 5 15 52"),
        ("T=x*euler(T) -n 7 --exact", "0 1 1 2 4 9 20"),
        ("A=1+x*B*B;B=A -n 4 --exact", "1 1 2 5"),
        ("1+2i*x -n 2", "1+0j 0+2j"),
        ("0.1-1i*x/3 -n 2 --digits 3", "0.1+0j 0-0.333j"),
    ] {
        assert_eq!(run(&format!("expand {args}")).values(), expected, "{args}");
    }
    assert_eq!(run_in(".".as_ref(), "expand - -n 2", "1 /\n (1 - 2*x)\n").values(), "1 2");
}

#[test]
fn a_branching_process_has_probabilities() {
    let args = "expand revert(x/(0.1+0.85*x+0.05*x^2)) --start 99 -n 1";
    let [double, digits] = ["", "--digits 30"].map(|kind| run(&format!("{args} {kind}")).values());
    // By Lagrange's formula it is the coefficient of x^98 in the 99th power, over 99.
    let power = run("pow --coeffs 0.1,0.85,0.05 --exponent 99 --start 98 -n 1").values();
    for found in [double, digits] {
        let expected = power.parse::<f64>().unwrap() / 99.0;
        assert_relative_eq!(found.parse::<f64>().unwrap(), expected, max_relative = 1e-6);
    }
}

#[test]
fn files_are_known_by_their_names() {
    let folder = tempfile::tempdir().unwrap();
    let files = [("a=b", "1,1/2"), ("table", "5 1\n7 -1\n"), ("short", "1 + O(x^2)"), ("z", "1j")];
    for (name, text) in files {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let run = |args: &str| run_in(folder.path(), &format!("expand {args}"), "2");
    for (args, expected) in [
        ("f*g --let f=a=b --let g=- -n 2 --decimal point --exact", "2 1"),
        ("1/f --let f=table --column 2 -n 3 --mod 7", "1 1 1"),
        ("x*f --let f=short -n 3", "0 1 0"),
        ("2*f --let f=z -n 1", "0+2j"),
    ] {
        assert_eq!(run(args).values(), expected, "{args}");
    }
    run("1/f --let f=short -n 3").assert_fails(1, "only 2");
    run("1/(1-x) -n 2 -o f.npy").values();
    assert_eq!(run("f^2 --let f=f.npy -n 3 --exact").values(), "1 2 1");
}

#[test]
fn an_error_names_its_part_and_column() {
    for (args, status, cause) in [
        ("1+*x", 1, "column 3"),
        ("1+g --let f=missing", 1, "column 3"),
        ("1+f --let f=missing", 1, "missing"),
        ("1/sin(x)", 1, "--start -1"),
        ("1+sqrt(x)", 1, "sqrt(x)"),
        ("sqrt(2+x) --rational", 1, "--digits"),
        ("exp(x) --exact", 1, "term 2"),
        ("exp(x) --mod 7", 1, "7"),
        ("y=y+x", 1, "equation"),
        ("x --let x=-", 1, "`x`"),
        ("x --mod 1", 1, "modulus"),
        ("x -n 1000000000000000", 1, "limit"),
        ("x --let f", 2, "f=data.txt"),
        ("- --let f=-", 2, "standard input"),
        ("x --backend simd", 2, "--backend"),
        ("x --tolerance -1", 2, "positive"),
        ("x --threads 0", 2, "threads"),
        ("x --rational -o f.npy", 2, "text"),
    ] {
        run(&format!("expand {args}")).assert_fails(status, cause);
    }
    run("-n 3 expand x").assert_fails(2, "first");
}
