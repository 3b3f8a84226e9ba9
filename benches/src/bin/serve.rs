//! `serve OPERATION N ACCURACY KIND`: a default call on one thread, as a peer of the benchmark.
//!
//! KIND is `real`, `complex` or a modulus. It reads f and g, and answers with N terms; the protocol is
//! in `bench/peer.rs`. The benchmark builds this file against an earlier commit too, so it uses only
//! what every release has.

use std::error::Error;
use std::hint::black_box;
use std::io::{self, BufRead, Read, Write};
use std::time::Instant;

use powser::num_complex::Complex64;
use powser::{Coefficient, Context, Options};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [operation, n, accuracy, kind] = &arguments[..] else {
        return Err("usage: serve OPERATION N ACCURACY KIND".into());
    };
    let options = Options::default().with_threads(1).with_accuracy(accuracy.parse()?);
    match &kind[..] {
        "real" => serve(Context::<f64>::new(), options, operation, n.parse()?),
        "complex" => serve(Context::<Complex64>::new(), options, operation, n.parse()?),
        modulus => serve(Context::modular(modulus.parse()?)?, options, operation, n.parse()?),
    }
}

fn serve<C: Coefficient>(
    mut context: Context<C>,
    options: Options,
    operation: &str,
    n: usize,
) -> Result<()> {
    context.set_options(options)?;
    let mut input = io::stdin().lock();
    let (f, g, mut out) = (read::<C>(&mut input)?, read::<C>(&mut input)?, vec![C::default(); n]);
    println!("ready");
    for line in input.lines() {
        let (calls, start) = (line?.parse::<u32>()?, Instant::now());
        if calls == 0 {
            break;
        }
        for _ in 0..calls {
            let (f, g) = black_box((&f[..], &g[..]));
            match operation {
                "mul" => context.mul(f, g, &mut out),
                "div" => context.div(g, f, &mut out),
                "inv" => context.inv(f, &mut out),
                "sqrt" => context.sqrt(f, &mut out),
                "rsqrt" => context.rsqrt(f, &mut out),
                "log" => context.log(f, &mut out),
                "exp" => context.exp(f, &mut out),
                "pow" => context.pow(f, -3, &mut out),
                _ => return Err(format!("{operation} is not served").into()),
            }?;
        }
        println!("{}", start.elapsed().as_secs_f64());
    }
    let (mut output, bytes) = (io::stdout(), bytemuck::cast_slice::<C, u8>(&out));
    output.write_all(&(bytes.len() as u64 / 8).to_ne_bytes())?;
    output.write_all(bytes)?;
    Ok(output.flush()?)
}

fn read<C: Coefficient>(input: &mut impl Read) -> Result<Vec<C>> {
    let mut words = [0; 8];
    input.read_exact(&mut words)?;
    let mut terms =
        vec![C::default(); usize::try_from(u64::from_ne_bytes(words))? * 8 / size_of::<C>()];
    input.read_exact(bytemuck::cast_slice_mut(&mut terms))?;
    Ok(terms)
}
