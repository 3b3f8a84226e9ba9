//! Short ways to make a call.

use powser::front::{Number, Parameters, Signature};
use powser::num_bigint::BigInt;
use powser::num_rational::BigRational;
use powser::{Error, Exponent, rational};

pub fn fraction(above: impl Into<BigInt>, below: impl Into<BigInt>) -> BigRational {
    BigRational::new(above.into(), below.into())
}

pub fn numbers(f: &[BigRational]) -> Vec<Number> {
    f.iter().cloned().map(Number::from).collect()
}

/// The terms 1 / k!.
pub fn exponential(len: usize) -> Vec<BigRational> {
    let mut factorial = BigInt::ONE;
    let term = |k: usize| {
        factorial *= k.max(1);
        BigRational::new_raw(BigInt::ONE, factorial.clone())
    };
    (0..len).map(term).collect()
}

/// The terms, and then any remainder.
pub fn run_in(
    context: &mut rational::Context,
    name: &str,
    inputs: &[Vec<Number>],
    parameters: Parameters,
    n: usize,
) -> Result<Vec<BigRational>, Error> {
    let inputs: Vec<_> = inputs.iter().map(Vec::as_slice).collect();
    let call = Signature::named(name).unwrap().call(&inputs, parameters).unwrap();
    let (mut terms, remainder) = context.run(call, Some(n))?;
    terms.extend(remainder.into_iter().flatten());
    Ok(terms)
}

pub fn run(
    name: &str,
    inputs: &[&[BigRational]],
    exponent: Option<Exponent>,
    n: usize,
) -> Result<Vec<BigRational>, Error> {
    let inputs: Vec<_> = inputs.iter().map(|f| numbers(f)).collect();
    run_in(&mut rational::Context::new(), name, &inputs, Parameters { exponent, start: None }, n)
}
