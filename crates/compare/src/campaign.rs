//! Which runs there are, and running them in turn.

use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

use itertools::{Itertools, iproduct};
use strongline_model::Limit;
use strongline_smt::{Budget, Monitor};

use crate::measure::measure;
use crate::roster::Roster;
use crate::{Error, Instance, Journal, MEGABYTE, Record, Shard, Status};

/// One way to solve a problem: a group of columns in the table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Configuration {
    /// The solver's name in the results.
    pub solver: String,
    /// The strategy's name in the results.
    pub strategy: String,
    /// The flags of `strongline solve` that select both.
    pub flags: Vec<String>,
}

impl Configuration {
    /// A strategy on a solver that `--solver` knows.
    pub fn new(solver: &str, strategy: &str) -> Self {
        Self::with_flag("--solver", solver, strategy)
    }

    /// A strategy on the solver that a command line starts.
    pub fn of_command(command: &str, strategy: &str) -> Self {
        Self::with_flag("--solver-command", command, strategy)
    }

    fn with_flag(flag: &str, solver: &str, strategy: &str) -> Self {
        let flags = vec![format!("{flag}={solver}"), format!("--strategy={strategy}")];
        Self { solver: solver.to_owned(), strategy: strategy.to_owned(), flags }
    }
}

/// What one run may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// Wall-clock time.
    pub time: Duration,
    /// Resident bytes, the solver's processes included.
    pub memory: Option<u64>,
}

/// Every instance under every configuration.
#[derive(Clone, Debug)]
pub struct Campaign {
    /// The `strongline` executable.
    pub program: PathBuf,
    /// The problems.
    pub instances: Vec<Instance>,
    /// The ways to solve them.
    pub configurations: Vec<Configuration>,
    /// What one run may take.
    pub limits: Limits,
    /// More flags for every `strongline solve`.
    pub flags: Vec<String>,
    /// The share of the runs to do here.
    pub shard: Shard,
}

impl Campaign {
    /// Does each run of this shard that `journal` lacks or has only a failure for, one at a time, and adds it there.
    pub fn run(&self, journal: &mut Journal, budget: &Budget, monitor: &Monitor) -> Result<(), Error> {
        self.check_settings(journal)?;
        journal.expect(Roster {
            problems: self.instances.iter().map(|instance| instance.name.clone()).collect(),
            configurations: self
                .configurations
                .iter()
                .map(|each| (each.solver.clone(), each.strategy.clone()))
                .collect(),
            shards: self.shard.count(),
        });
        let is_done = |instance: &Instance, configuration: &Configuration| {
            let found = journal.results().find(&instance.name, &configuration.solver, &configuration.strategy);
            found.is_some_and(|record| record.status != Status::Error)
        };
        let pending = iproduct!(&self.instances, &self.configurations)
            .enumerate()
            .filter(|(position, _)| self.shard.has(*position, self.configurations.len()))
            .filter(|(_, (instance, configuration))| !is_done(instance, configuration))
            .collect_vec();
        for (number, &(position, (instance, configuration))) in (1..).zip(&pending) {
            budget.check()?;
            let Configuration { solver, strategy, .. } = configuration.clone();
            monitor.progress(&format!("run {number} of {}: {}, {solver} {strategy}", pending.len(), instance.name));
            let measured = measure(&mut self.command(instance, configuration), self.limits, budget);
            let measured = measured.map_err(Error::at(&self.program))?.ok_or(Limit::Interrupted)?;
            let record = Record {
                problem: instance.name.clone(),
                solver,
                strategy,
                status: measured.status,
                seconds: measured.time.as_micros() as f64 / 1e6,
                memory_bytes: measured.memory,
                expected: instance.expected,
                detail: measured.detail,
                settings: self.common_flags().join(" "),
                position,
            };
            journal.add_with_engine(record, measured.decided_by)?;
        }
        Ok(())
    }

    /// Refuses a journal whose runs had other limits or flags.
    pub fn check_settings(&self, journal: &Journal) -> Result<(), Error> {
        journal.results().check_settings(&self.common_flags().join(" "))
    }

    fn common_flags(&self) -> Vec<String> {
        let time = format!("--timeout={}", self.limits.time.as_secs_f64());
        let memory = self.limits.memory.map(|bytes| format!("--memory={}", bytes as f64 / MEGABYTE as f64));
        [time].into_iter().chain(memory).chain(self.flags.iter().cloned()).collect()
    }

    fn command(&self, instance: &Instance, configuration: &Configuration) -> Command {
        let mut command = Command::new(&self.program);
        command.args(["solve", "--format=json"]).args(self.common_flags()).args(&configuration.flags);
        if !self.flags.iter().chain(&configuration.flags).any(|flag| flag == "--stats") {
            command.arg("--stats");
        }
        command.arg("--").args(&instance.files);
        command
    }
}
