//! A contender in another process, so that nothing of ours links to it.
//!
//! It reads its inputs and prints `ready`, or else why it declines. For each line with a number of
//! calls it prints the seconds that they took. At `0` it writes its answer and ends.
//!
//! Inputs and answers are arrays: a count, then that many 8-byte words. In an array of integers of
//! any size, each is its number of limbs, negated if it is negative, and then those limbs.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

use anyhow::{Context as _, Result, ensure};
use powser_benches::{Call, Domain, Timed, agree};

pub struct Peer {
    name: &'static str,
    child: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
}

impl Peer {
    /// The running peer, or its reason for declining.
    pub fn start<T: bytemuck::Pod>(
        name: &'static str,
        command: &mut Command,
        inputs: &[&[T]],
    ) -> Result<Result<Self, String>> {
        let child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut child = child.with_context(|| format!("cannot start {name}"))?;
        let input = child.stdin.take().expect("a pipe");
        let output = BufReader::new(child.stdout.take().expect("a pipe"));
        let mut peer = Self { name, child, input, output };
        for words in inputs {
            write_array(&mut peer.input, words).with_context(|| format!("{name} ended early"))?;
        }
        let greeting = peer.line()?;
        Ok(if greeting == "ready" { Ok(peer) } else { Err(greeting) })
    }

    /// Ends the peer, and gives the arrays of its answer.
    pub fn answer<T: bytemuck::Pod, const ARRAYS: usize>(mut self) -> Result<[Vec<T>; ARRAYS]> {
        self.order(0)?;
        let mut arrays = [const { Vec::new() }; ARRAYS];
        for array in &mut arrays {
            let read = read_array(&mut self.output);
            *array = read.with_context(|| format!("{} gave too few terms", self.name))?;
        }
        Ok(arrays)
    }

    /// Ends the peer, and fails unless its answer is `ours`.
    pub fn confirm<D: Domain>(self, ours: &[D::Term]) -> Result<()> {
        let name = self.name;
        let [theirs] = self.answer()?;
        agree::<D>(ours, &theirs, name)
    }

    /// Sets the peer to work, without waiting for it.
    pub fn order(&mut self, calls: u32) -> Result<()> {
        self.send(format!("{calls}\n").as_bytes())
    }

    fn send(&mut self, bytes: &[u8]) -> Result<()> {
        self.input.write_all(bytes).with_context(|| format!("{} ended early", self.name))
    }

    fn line(&mut self) -> Result<String> {
        let mut line = String::new();
        ensure!(self.output.read_line(&mut line)? > 0, "{} ended early", self.name);
        Ok(line.trim().to_owned())
    }
}

impl Timed for Peer {
    fn time(&mut self, calls: u32) -> Result<f64> {
        self.order(calls)?;
        self.line()?.parse().with_context(|| format!("{} printed no time", self.name))
    }
}

impl Drop for Peer {
    fn drop(&mut self) {
        // Either fails only if the child is gone already.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// Plays the peer with one of our own calls, for a fresh process or another SIMD level.
pub fn serve<D: Domain>(mut call: Call<D>) -> Result<()> {
    println!("ready");
    for line in io::stdin().lines() {
        match line?.parse()? {
            0 => break,
            calls => println!("{}", call.time(calls)?),
        }
    }
    let mut output = io::stdout();
    write_array(&mut output, &call.out)?;
    Ok(output.flush()?)
}

fn write_array<T: bytemuck::Pod>(output: &mut impl Write, terms: &[T]) -> io::Result<()> {
    output.write_all(&(size_of_val(terms) as u64 / 8).to_ne_bytes())?;
    output.write_all(bytemuck::cast_slice(terms))
}

fn read_array<T: bytemuck::Pod>(input: &mut impl Read) -> io::Result<Vec<T>> {
    let mut count = [0; 8];
    input.read_exact(&mut count)?;
    let mut terms = bytemuck::zeroed_vec(u64::from_ne_bytes(count) as usize * 8 / size_of::<T>());
    input.read_exact(bytemuck::cast_slice_mut(&mut terms))?;
    Ok(terms)
}

#[cfg(test)]
mod tests {
    use powser::num_complex::Complex64;

    use super::*;

    #[test]
    fn an_array_counts_words_and_a_cut_one_is_an_error() {
        let (terms, mut bytes) = ([Complex64::new(1.0, 2.0), Complex64::I], Vec::new());
        write_array(&mut bytes, &terms).unwrap();
        assert_eq!(bytes[..8], 4_u64.to_ne_bytes());
        assert_eq!(read_array::<Complex64>(&mut &bytes[..]).unwrap(), terms);
        assert!(read_array::<Complex64>(&mut &bytes[..39]).is_err());
    }
}
