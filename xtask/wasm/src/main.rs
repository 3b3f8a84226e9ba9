//! A square root that is long enough to ask for threads and the clock, neither of which wasm32 has.

fn main() {
    let len = 1 << 17;
    let root = powser::sqrt(&vec![1.0_f64; len], len).expect("1 / (1 - x) has a root");
    let mut expected = 1.0;
    for (k, term) in (1..).map(f64::from).zip(root) {
        assert!((term - expected).abs() <= 1e-9 * expected);
        expected *= (k - 0.5) / k;
    }
}
