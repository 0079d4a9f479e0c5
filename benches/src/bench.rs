//! What every measurement shares: the executable, a working folder, and the limits.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{env, fs, io};

use clap::Args;
use itertools::Itertools;
use strongline::build::BuildError;
use strongline::{Budget, Monitor};
use strongline_compare::{Campaign, Configuration, Instance, Journal, Limits, MEGABYTE, Results, Shard};

use crate::Benchmark;

/// Why a measurement has no figures.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// A campaign could not go on.
    #[error(transparent)]
    Campaign(#[from] strongline_compare::Error),
    /// A generator made no problem.
    #[error(transparent)]
    Generator(#[from] BuildError),
    /// The working folder could not be written, or Cargo could not be run.
    #[error(transparent)]
    System(#[from] io::Error),
    /// The executable did not build.
    #[error("`cargo build --release` failed")]
    Build,
    /// The script that asks CP-SAT failed, and has said why.
    #[error("the questions could not be put to CP-SAT")]
    Peer,
    /// A verdict is wrong.
    #[error("VERDICTS DISAGREE\n{0}")]
    Disagreement(String),
    /// A row was asked for without its problems.
    #[error("this row needs {0}")]
    MissingSet(&'static str),
}

/// Where and how measurements run.
#[derive(Args)]
pub struct Bench {
    /// The executable to measure [default: a fresh release build of this checkout]
    #[arg(long, value_name = "FILE")]
    program: Option<PathBuf>,
    /// Where problems, results and plots are written
    #[arg(long, value_name = "FOLDER", default_value = "target/benches")]
    folder: PathBuf,
    /// Take up the results of an interrupted run of the same executable
    #[arg(long)]
    resume: bool,
    /// The solver [default: the one that strongline picks]
    #[arg(long, value_name = "NAME")]
    solver: Option<String>,
    /// One time limit in place of each measurement's own, for a quick trial
    #[arg(long, value_name = "MILLISECONDS")]
    trial: Option<u64>,
    /// The memory limit of each run
    #[arg(long, value_name = "MEGABYTES", default_value_t = 4096)]
    memory: u32,
    #[arg(skip)]
    monitor: Monitor,
}

impl Bench {
    /// Builds the executable unless one was named, and sends progress to `monitor` from now on.
    pub fn prepare(mut self, monitor: Monitor) -> Result<Self, Error> {
        if self.program.is_none() {
            self.program = Some(build_release()?);
        }
        fs::create_dir_all(&self.folder)?;
        Ok(Self { monitor, ..self })
    }

    /// `strategy` on the chosen solver.
    pub(crate) fn configuration(&self, strategy: &str) -> Configuration {
        let flags = vec![format!("--strategy={strategy}")];
        let unnamed = Configuration { solver: "default".to_owned(), strategy: strategy.to_owned(), flags };
        self.solver.as_ref().map_or(unnamed, |solver| Configuration::new(solver, strategy))
    }

    /// A file or folder within the working folder.
    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder.join(name)
    }

    /// Writes each problem of `suite` to a file.
    pub(crate) fn generate(&self, suite: &[Benchmark]) -> Result<Vec<Instance>, Error> {
        let instance = |benchmark: &Benchmark| {
            let path = self.folder.join(format!("{}.json", benchmark.family));
            fs::write(&path, strongline::formats::write_problem(&benchmark.family.problem()?))?;
            Ok(Instance { name: benchmark.family.to_string(), files: vec![path], expected: Some(benchmark.expected) })
        };
        suite.iter().map(instance).collect()
    }

    /// The time limit of a measurement that asks for `seconds`.
    pub(crate) fn limit(&self, seconds: u64) -> Duration {
        self.trial.map_or(Duration::from_secs(seconds), Duration::from_millis)
    }

    /// The limits in words.
    pub(crate) fn describe_limits(&self, seconds: u64) -> String {
        format!("{} s and {} MB for each run", self.limit(seconds).as_secs_f64(), self.memory)
    }

    /// Runs a campaign whose files are called `name`. A wrong verdict is an error.
    pub(crate) fn measure(
        &self,
        name: &str,
        instances: Vec<Instance>,
        configurations: Vec<Configuration>,
        seconds: u64,
    ) -> Result<Results, Error> {
        let file = |extension: &str| self.folder.join(format!("{name}.{extension}"));
        if !self.resume {
            fs::write(file("jsonl"), "")?;
        }
        let mut journal = Journal::resume(&file("jsonl"))?;
        journal.copy_to_csv(&file("csv"))?;
        let limits = Limits { time: self.limit(seconds), memory: Some(u64::from(self.memory) * MEGABYTE) };
        let program = self.program.clone().unwrap_or_default();
        let campaign =
            Campaign { program, instances, configurations, limits, flags: Vec::new(), shard: Shard::default() };
        campaign.run(&mut journal, &Budget::default(), &self.monitor)?;
        let results = journal.results().clone();
        fs::write(file("svg"), results.cactus_plot())?;
        results.failures().for_each(|failure| self.monitor.progress(&failure.to_string()));
        let disagreements = results.disagreements();
        if disagreements.is_empty() { Ok(results) } else { Err(Error::Disagreement(disagreements.iter().join("\n"))) }
    }
}

fn build_release() -> Result<PathBuf, Error> {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--release", "--package", "strongline-cli"]).current_dir(env!("CARGO_MANIFEST_DIR"));
    if !cargo.status()?.success() {
        return Err(Error::Build);
    }
    let own = env::current_exe()?;
    let target = own.parent().and_then(Path::parent).ok_or(Error::Build)?;
    Ok(target.join("release").join(format!("strongline{}", env::consts::EXE_SUFFIX)))
}
