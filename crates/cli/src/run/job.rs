//! What every run does before and after it computes.

use std::io::{self, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use powser::Error;
use powser::transform::Modular;

use super::progress::Progress;
use crate::args::{Common, Kind};
use crate::failure::{Result, refuse, require, warn};
use crate::huge;
use crate::input::Source;
use crate::output::{Output, Printable, Target, deliver};
use crate::series::{Domain, NOT_COMPLEX, Rows};

pub struct Job<'a> {
    common: &'a Common,
    out: Target,
    remainder: Option<Target>,
    progress: Progress,
    /// They wait for the result, so that a failure stays one line.
    pub warnings: Vec<String>,
}

impl<'a> Job<'a> {
    pub fn new(common: &'a Common, remainder: Option<&Path>) -> Result<Self> {
        let out = Target::new(common.out.as_deref())?;
        let remainder = remainder.map(|path| Target::new(Some(path))).transpose()?;
        require(
            remainder.as_ref().is_none_or(|remainder| !remainder.collides_with(&out)),
            "the result and --remainder go to the same place",
        )?;
        require(
            !common.stats || !remainder.iter().chain([&out]).any(Target::wipes_stderr),
            "the result and --stats go to the same file",
        )?;
        huge::with(|huge| huge.set_threads(common.threads))?;
        Ok(Self { common, out, remainder, progress: Progress::new(), warnings: Vec::new() })
    }

    /// Reads an input for this kind of coefficient.
    pub fn read(&mut self, source: &Source, kind: Kind) -> Result<Rows> {
        let domain = match kind {
            Kind::Doubles => Domain::floats(),
            Kind::Digits(_) | Kind::Rationals => Domain::Numbers,
            Kind::Residues(modulus) => {
                Domain::Residues(Modular::new_wide(modulus).map_err(Error::from)?)
            }
            Kind::Integers => Domain::Integers,
        };
        let rows = if source.is_typed() {
            self.progress.paused(|| source.read(&domain))?
        } else {
            self.progress.enter("reading");
            source.read(&domain)?
        };
        if kind == Kind::Rationals && rows.values.is_complex() {
            refuse!("{}: {NOT_COMPLEX}", source.name());
        }
        if let Domain::Floats { rounded } = domain
            && let (Some(integer), []) = (rounded.get(), &self.warnings[..])
        {
            self.warnings.push(format!(
                "{}: the integer {integer} was rounded to a double: --exact keeps it whole",
                source.name()
            ));
        }
        Ok(rows)
    }

    /// Returns the time that the work took too.
    pub fn compute<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<(T, Duration)> {
        self.progress.enter("computing");
        let start = Instant::now();
        Ok((work()?, start.elapsed()))
    }

    /// Writes the terms and any remainder, and then the warnings and the statistics.
    pub fn write<C: Printable>(
        self,
        mut terms: Vec<C>,
        mut remainder: Option<Vec<C>>,
        stats: &str,
    ) -> Result<()> {
        terms.iter_mut().chain(remainder.iter_mut().flatten()).for_each(C::drop_sign_of_zero);
        let parts: Vec<&[C]> = [&terms].into_iter().chain(&remainder).map(Vec::as_slice).collect();
        let outputs = match &self.remainder {
            Some(target) => {
                vec![Output::series(&self.out, &parts[..1]), Output::series(target, &parts[1..])]
            }
            None => vec![Output::series(&self.out, &parts)],
        };
        // What goes down a pipe may well come out on the same terminal.
        if outputs.iter().all(|output| output.target.is_regular_file()) {
            self.progress.enter("writing");
        } else {
            self.progress.hide();
        }
        let warnings = deliver(&outputs)?;
        self.progress.hide();
        self.warnings.iter().chain(&warnings).for_each(warn);
        if self.common.stats {
            // The result is out, so a closed standard error is no failure.
            let _ = writeln!(io::stderr(), "{stats}");
        }
        Ok(())
    }
}
