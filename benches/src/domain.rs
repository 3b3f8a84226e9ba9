//! The kinds of coefficient that are measured, each with its easy input.

use powser::num_complex::Complex64;
use powser::transform::{Complexes, Modular, Reals};
use powser::{Coefficient, Context};

/// A ring of coefficients, with its modulus if it has one.
pub trait Domain: 'static {
    /// A coefficient.
    type Term: Coefficient;
    /// The name in tables.
    const NAME: &'static str;
    /// Whether answers have no rounding error.
    const EXACT: bool = false;

    /// `real`, `complex` or the modulus, as the program `serve` takes it.
    fn kind() -> String {
        Self::NAME.into()
    }

    /// The ring's arithmetic.
    fn ring() -> <Self::Term as Coefficient>::Ring;

    /// A default context.
    fn context() -> Context<Self::Term>;

    /// A dense series with constant term 1, different for each `variant` from 1 on.
    fn easy(n: usize, variant: u8) -> Vec<Self::Term>;

    /// The absolute value; for residues, 1 unless the term is zero.
    fn magnitude(term: Self::Term) -> f64;
}

/// `f64`. The easy input is 1/(k+1).
pub struct Real;

/// `Complex64`. The easy input is exp(0.7ik)/(k+1).
pub struct Complex;

/// Residues modulo `P`. The easy input is random.
pub struct Residues<const P: u64>;

/// A modulus with roots of unity of its own.
pub type OnePrime = Residues<998_244_353>;

/// A modulus that needs the Chinese remainder theorem.
pub type ManyPrimes = Residues<1_000_000_007>;

/// A modulus of nearly a word.
pub type LargePrime = Residues<{ (1 << 61) - 1 }>;

impl Domain for Real {
    type Term = f64;
    const NAME: &'static str = "real";

    fn ring() -> Reals {
        Reals
    }

    fn context() -> Context<f64> {
        Context::new()
    }

    fn easy(n: usize, variant: u8) -> Vec<f64> {
        (0..n).map(|k| 1.0 / (f64::from(variant) * k as f64 + 1.0)).collect()
    }

    fn magnitude(term: f64) -> f64 {
        term.abs()
    }
}

impl Domain for Complex {
    type Term = Complex64;
    const NAME: &'static str = "complex";

    fn ring() -> Complexes {
        Complexes
    }

    fn context() -> Context<Complex64> {
        Context::new()
    }

    fn easy(n: usize, variant: u8) -> Vec<Complex64> {
        let sizes = Real::easy(n, variant).into_iter().enumerate();
        sizes.map(|(k, size)| Complex64::from_polar(size, 0.7 * k as f64)).collect()
    }

    fn magnitude(term: Complex64) -> f64 {
        term.l1_norm()
    }
}

impl<const P: u64> Domain for Residues<P> {
    type Term = u64;
    const NAME: &'static str = match P {
        998_244_353 => "mod 998244353",
        1_000_000_007 => "mod 10^9 + 7",
        0x1fff_ffff_ffff_ffff => "mod 2^61 - 1",
        _ => "modular",
    };
    const EXACT: bool = true;

    fn kind() -> String {
        P.to_string()
    }

    fn ring() -> Modular {
        Modular::new(P).expect("a valid modulus")
    }

    fn context() -> Context<u64> {
        Context::modular(P).expect("a valid modulus")
    }

    fn easy(n: usize, variant: u8) -> Vec<u64> {
        let mut random = fastrand::Rng::with_seed(variant.into());
        (0..n).map(|k| if k == 0 { 1 } else { random.u64(..P) }).collect()
    }

    fn magnitude(term: u64) -> f64 {
        f64::from(term != 0)
    }
}
