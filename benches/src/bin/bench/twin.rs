//! One of our own calls in a second process.

use std::env;
use std::process::Command;

use anyhow::{Context as _, Result, anyhow, bail};
use powser::algos::Operation;
use powser_benches::{Call, Complex, Domain, ManyPrimes, OnePrime, Real};

use crate::peer::{self, Peer};

/// The same easy call as `call` in a fresh process, at the SIMD level named if any.
pub fn twin<D: Domain>(call: &Call<D>, level: Option<&str>) -> Result<Peer> {
    let mut command = Command::new(env::current_exe()?);
    command.args(["--serve", D::NAME, call.operands.operation.name(), &call.terms().to_string()]);
    command.envs(level.map(|level| ("POWSER_SIMD", level)));
    Peer::start::<u64>("a second process", &mut command, &[])?.map_err(|reason| anyhow!(reason))
}

/// A process that keeps one core busy until it is dropped, or for some minutes.
pub fn busy_twin() -> Result<Peer> {
    let mut process = twin(&Call::<Real>::easy(Operation::Mul, 1 << 8), None)?;
    process.order(100_000_000)?;
    Ok(process)
}

/// The other end of [`twin`].
pub fn serve_twin(domain: &str, operation: &str, n: usize) -> Result<()> {
    let known = [Operation::Mul, Operation::Sqrt, Operation::Inv];
    let operation = known.into_iter().find(|known| known.name() == operation);
    let operation = operation.context("only mul, sqrt and inv are served")?;
    match domain {
        Real::NAME => peer::serve(Call::<Real>::easy(operation, n)),
        Complex::NAME => peer::serve(Call::<Complex>::easy(operation, n)),
        OnePrime::NAME => peer::serve(Call::<OnePrime>::easy(operation, n)),
        ManyPrimes::NAME => peer::serve(Call::<ManyPrimes>::easy(operation, n)),
        _ => bail!("unknown coefficients `{domain}`"),
    }
}
