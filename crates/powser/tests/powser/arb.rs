//! A quasi-linear reference for long results: Arb, through `benches/drivers/arb_reference.py`.

use std::io::Write;
use std::process::{Command, Stdio};

use powser::num_complex::Complex64;

use crate::problem::{Op, Problem};

/// The leading terms that Arb can pin down, `each` next to itself or only next to the largest so far.
pub fn solve(python: &std::ffi::OsStr, problem: &Problem, each: bool) -> Vec<Complex64> {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/../../benches/drivers/arb_reference.py");
    let (name, exponent) = match problem.op {
        Op::Pow(exponent) => ("pow".to_owned(), exponent),
        op => (format!("{op:?}").to_lowercase(), Complex64::ONE),
    };
    let mut child = Command::new(python)
        .args([
            script,
            &name,
            &problem.n.to_string(),
            &problem.f.len().to_string(),
            &each.to_string(),
        ])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let input = [&[exponent], &problem.f[..], &problem.g].concat();
    child.stdin.take().unwrap().write_all(bytemuck::cast_slice(&input)).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success());
    bytemuck::pod_collect_to_vec(&output.stdout)
}
