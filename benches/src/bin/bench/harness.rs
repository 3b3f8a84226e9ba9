//! What every section works with: sizes, races and peers.

use std::cell::{OnceCell, RefCell};
use std::ffi::OsString;

use anyhow::{Result, anyhow};
use clap::value_parser;
use indicatif::ProgressBar;
use powser_benches::{Call, Domain, Effort, Timed, agree, race, show_len, verify};

use crate::baseline::{Baseline, RELEASE};
use crate::drivers::{Drivers, Tool};
use crate::peer::Peer;
use crate::records::Records;
use crate::table::Row;

/// Shorter series are not held to the targets for long ones.
pub const LEAST: usize = 1 << 12;

/// The flags that sections read.
#[derive(clap::Args)]
pub struct Settings {
    /// Sizes as exponents of two, in place of each section's own
    #[arg(long, value_delimiter = ',', value_parser = value_parser!(u32).range(4..=26))]
    pub sizes: Vec<u32>,
    /// The milliseconds that each contender is timed for in a pass, at least
    #[arg(long, default_value_t = 200)]
    millis: u32,
    /// The commit to build, and to time in turns with today's code
    #[arg(long, default_value = RELEASE, value_name = "COMMIT")]
    pub baseline: String,
    /// The largest size for FFTW, as an exponent of two; 0 leaves it out
    #[arg(long, default_value_t = 20, value_name = "SIZE")]
    pub fftw_up_to: u32,
    /// The time that FFTW may spend on one plan
    #[arg(long, default_value_t = 300, value_name = "SECONDS")]
    pub fftw_seconds: u32,
    /// An interpreter that has the libraries in drivers/requirements.txt [default: one made in target/peers]
    #[arg(long, env = "POWSER_PYTHON")]
    python: Option<OsString>,
}

pub struct Bench {
    pub settings: Settings,
    pub drivers: Drivers,
    pub progress: ProgressBar,
    /// Those of the section that is running.
    pub records: RefCell<Records>,
    baseline: OnceCell<Baseline>,
}

impl Bench {
    pub fn new(settings: Settings, progress: ProgressBar) -> Result<Self> {
        let drivers = Drivers::new(settings.python.clone())?;
        Ok(Self {
            settings,
            drivers,
            progress,
            records: RefCell::default(),
            baseline: OnceCell::new(),
        })
    }

    /// The earlier commit, which the first call builds.
    pub fn baseline(&self) -> Result<&Baseline> {
        if let Some(built) = self.baseline.get() {
            return Ok(built);
        }
        let built = Baseline::build(&self.settings.baseline, &self.drivers.folder)?;
        Ok(self.baseline.get_or_init(|| built))
    }

    /// The lengths to measure, given a section's own exponents.
    pub fn sizes(&self, own: &[u32]) -> Vec<usize> {
        let exponents = if self.settings.sizes.is_empty() { own } else { &self.settings.sizes };
        exponents.iter().map(|exponent| 1 << exponent).collect()
    }

    pub fn effort(&self) -> Effort {
        let seconds = f64::from(self.settings.millis) / 1e3;
        Effort { batch: 5e-4, turn: 16e-3, rounds: 4, seconds }
    }

    /// The seconds of each contender, the best of all passes so far. The caller checks the answers.
    pub fn time(&self, name: &str, contenders: &mut [&mut dyn Timed]) -> Result<Vec<f64>> {
        self.progress.set_message(name.to_owned());
        let seconds = race(contenders, self.effort())?;
        Ok(self.records.borrow_mut().enter(seconds))
    }

    /// The same for each of our calls and then each peer. Our answers are verified.
    pub fn race<D: Domain>(
        &self,
        calls: &mut [Call<D>],
        peers: Vec<&mut dyn Timed>,
    ) -> Result<Vec<f64>> {
        let name = format!("{} at {}", calls[0].name(), show_len(calls[0].terms()));
        let ours = calls.iter_mut().map(|call| call as &mut dyn Timed);
        let mut contenders: Vec<_> = ours.collect();
        for peer in peers {
            contenders.push(peer);
        }
        let seconds = self.time(&name, &mut contenders)?;
        calls.iter().try_for_each(verify)?;
        Ok(seconds)
    }

    /// A call as it is now, over the same at the earlier commit. The `target` holds over the release.
    pub fn over_baseline<D: Domain>(&self, call: &Call<D>, target: f64) -> Result<Row> {
        let [mut now, mut then] = self.baseline()?.start(call)?;
        let seconds = self.time(&call.name(), &mut [&mut now, &mut then])?;
        let ([ours], [theirs]) = (now.answer()?, then.answer()?);
        agree::<D>(&ours, &theirs, "the earlier commit")?;
        let target = (self.settings.baseline == RELEASE).then_some(target);
        Ok(Row::new(call, seconds[0], seconds[1]).at_most(target))
    }

    /// Starts a tool, unless it is missing. The first lines of its driver give its arguments.
    pub fn peer<T: bytemuck::Pod>(
        &self,
        tool: Tool,
        arguments: &str,
        inputs: &[&[T]],
    ) -> Result<Option<Peer>> {
        let Some(mut command) = self.drivers.find(tool) else { return Ok(None) };
        let started = Peer::start(tool.name(), command.args(arguments.split(' ')), inputs)?;
        started.map(Some).map_err(|reason| anyhow!("{} declined: {reason}", tool.name()))
    }
}

/// The rows that `measure` gives at each of the lengths.
pub fn at_sizes<T>(
    sizes: &[usize],
    mut measure: impl FnMut(usize) -> Result<Vec<T>>,
) -> Result<Vec<T>> {
    sizes.iter().try_fold(Vec::new(), |mut rows, &n| {
        rows.extend(measure(n)?);
        Ok(rows)
    })
}

/// The rows that `measure::<D>(bench, n)` gives for each of the domains, at each of the lengths.
macro_rules! in_domains {
    ($measure:ident($bench:expr, $sizes:expr), $($domain:ident),+) => {{
        let mut rows = Vec::new();
        $(rows.extend($crate::harness::at_sizes(&$bench.sizes($sizes), |n| {
            $measure::<powser_benches::$domain>($bench, n)
        })?);)+
        rows
    }};
}
pub(crate) use in_domains;
