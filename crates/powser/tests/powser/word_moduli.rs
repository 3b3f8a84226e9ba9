//! Moduli from 2^63 to 2^64, against schoolbook arithmetic in 128 bits.

use fastrand::Rng;
use powser::{Context, Error};

const WRAPPING: u128 = 1 << 64;
const GOLDILOCKS: u128 = WRAPPING - (1 << 32) + 1;

fn times(f: &[u64], g: &[u64], p: u128) -> Vec<u64> {
    let term =
        |k: usize| (0..=k).map(|i| u128::from(f[i]) * u128::from(g[k - i]) % p).sum::<u128>();
    (0..f.len()).map(|k| (term(k) % p) as u64).collect()
}

#[test]
fn operations_meet_their_identities_up_to_the_wrapping_modulus() {
    let rng = &mut Rng::with_seed(64);
    for p in [1 << 63, (1 << 63) + 29, GOLDILOCKS, WRAPPING - 59, WRAPPING - 1, WRAPPING] {
        let mut context = Context::modular_wide(p).unwrap();
        for n in [1, 2, 40, 600] {
            let mut f: Vec<_> = (0..n).map(|_| u64::MAX - rng.u64(..) * rng.u64(..2)).collect();
            f[0] = 1;
            let (square, mut out) = (times(&f, &f, p), vec![0; n]);
            context.mul(&f, &f, &mut out).unwrap();
            assert_eq!(out, square);
            context.div(&square, &f, &mut out).unwrap();
            assert_eq!(times(&out, &f, p), square);
            let reduced = out.clone();
            context.pow(&f, 11, &mut out).unwrap();
            assert_eq!(out, (2..11).fold(square.clone(), |power, _| times(&power, &f, p)));
            context.pow(&f, -1, &mut out).unwrap();
            assert_eq!(times(&out, &square, p), reduced);
            if p % 2 == 1 {
                context.sqrt(&square, &mut out).unwrap();
                assert_eq!(out, reduced);
            }
            if p == GOLDILOCKS {
                let logarithm = powser::modular::log(&f, n, p as u64).unwrap();
                context.exp(&logarithm, &mut out).unwrap();
                assert_eq!(out, reduced);
            }
        }
    }
}

#[test]
fn errors_name_the_limit_and_the_wrapping_modulus() {
    let error = Context::modular_wide(WRAPPING + 1).unwrap_err();
    assert_eq!(error.to_string(), "the modulus must be from 2 to 2^64, not 18446744073709551617");
    assert!(matches!(Context::modular(0), Err(Error::InvalidModulus { modulus: 0, .. })));
    let (mut context, out) = (Context::modular_wide(WRAPPING).unwrap(), &mut [0; 3]);
    for result in [context.inv(&[2], out), context.sqrt(&[1], out), context.log(&[1, 1], out)] {
        let message = result.unwrap_err().to_string();
        assert!(message.contains(" 18446744073709551616"), "{message}");
    }
}
