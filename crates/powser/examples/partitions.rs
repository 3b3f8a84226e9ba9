//! A million partition numbers modulo a prime.
//!
//! Their generating function is the reciprocal of Euler's pentagonal series, the sum of
//! (-1)^j x^(j (3j - 1) / 2) over all integers j.

fn main() -> Result<(), powser::Error> {
    let n = 1_000_001;
    let mut pentagonal = vec![0_i8; n];
    for j in -1000_i64..=1000 {
        if let Some(term) = pentagonal.get_mut((j * (3 * j - 1) / 2) as usize) {
            *term = if j % 2 == 0 { 1 } else { -1 };
        }
    }

    let prime = 998_244_353;
    let partitions = powser::modular::inv(&pentagonal, n, prime)?;
    assert_eq!(partitions[100], 190_569_292);
    assert_eq!(partitions[200], 3_972_999_029_388 % prime);
    println!("p(1000000) = {} modulo {prime}.", partitions[n - 1]);

    // Ramanujan's congruence checks the whole length: 11 divides p(11k + 6).
    let modulo_11 = powser::modular::inv(&pentagonal, n, 11)?;
    assert!(modulo_11.iter().skip(6).step_by(11).all(|&residue| residue == 0));
    Ok(())
}

#[test]
fn the_partition_numbers_are_the_known_ones() {
    main().unwrap();
}
