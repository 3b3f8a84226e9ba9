//! A contender in another process, so that nothing of ours links to it.
//!
//! It reads its inputs as raw 8-byte words and prints `ready`, or else why it declines. For each
//! line with a number of calls it prints the seconds that they took. At `0` it writes its answer as
//! raw words and ends.

use std::io::{BufRead, BufReader, Read, Write};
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
            peer.send(bytemuck::cast_slice(words))?;
        }
        let greeting = peer.line()?;
        Ok(if greeting == "ready" { Ok(peer) } else { Err(greeting) })
    }

    /// Ends the peer, and fails unless its answer is `ours`.
    pub fn confirm<D: Domain>(mut self, ours: &[D::Term]) -> Result<()> {
        self.send(b"0\n")?;
        let mut theirs = bytemuck::zeroed_vec::<D::Term>(ours.len());
        let read = self.output.read_exact(bytemuck::cast_slice_mut(&mut theirs));
        read.with_context(|| format!("{} gave too few terms", self.name))?;
        agree::<D>(ours, &theirs, self.name)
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
        self.send(format!("{calls}\n").as_bytes())?;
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
    for line in std::io::stdin().lines() {
        match line?.parse()? {
            0 => break,
            calls => println!("{}", call.time(calls)?),
        }
    }
    let mut output = std::io::stdout();
    output.write_all(bytemuck::cast_slice(&call.out))?;
    Ok(output.flush()?)
}
