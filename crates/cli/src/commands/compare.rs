//! `strongline compare`.

use std::env;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueEnum};
use itertools::{Itertools, iproduct};
use strongline_compare::{
    Campaign, Configuration, Error, Instance, Journal, Limits, Results, Shard, TableStyle, is_stream,
};

use crate::ending::{Exit, Failure, Reply};
use crate::options::{OutputOptions, PREFERENCE, SolverName, StrategyName, quantities};
use crate::supervision::{
    Command, Context, Supervision, check_appendable, check_destination, check_memory_limit, write_file,
};

const EXAMPLES: &str = "\
Examples:
  strongline compare a.json rover.ddl rover.pdl --solver z3,yices --strategy auto,incremental
  strongline compare problems --timeout 300 --memory 2G --results runs.jsonl --plot runs.svg
  strongline compare problems --solver z3 --shard 2/8 --results shard-2.jsonl -- --jobs 1
  strongline compare --merge shard-*.jsonl --csv all.csv";

/// Run solvers and strategies side by side
///
/// Runs every problem with every solver and strategy, each in a process of its own, and prints the verdict, time and
/// peak memory of each. TO and MO mean out of time and out of memory. Verdicts that disagree, and runs that fail, give
/// exit code 4.
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Compare {
    /// Problem files, DDL/PDL pairs, and folders; the verdicts in a folder's expected.tsv are checked too
    #[arg(value_name = "PROBLEMS", required_unless_present = "merge")]
    problems: Vec<PathBuf>,
    /// More flags for every `strongline solve`
    #[arg(last = true, value_name = "FLAGS")]
    flags: Vec<String>,
    /// The solvers, with commas between them [default: all that are found]
    #[arg(long, alias = "solvers", value_name = "NAMES", value_delimiter = ',', ignore_case = true)]
    solver: Vec<SolverName>,
    /// Any other solver that reads SMT-LIB 2 on its standard input; repeatable
    #[arg(long, value_name = "PROGRAM ARGS")]
    solver_command: Vec<String>,
    /// The strategies, with commas between them
    #[arg(long, alias = "strategies", value_name = "NAMES", value_delimiter = ',', default_value = "auto")]
    strategy: Vec<StrategyName>,
    /// The time limit of each run: 10, 0.5, 5m
    #[arg(long, value_name = "SECONDS", value_parser = quantities::time, default_value = "60")]
    timeout: Duration,
    /// The memory limit of each run, the solver's included: 500, 2G
    #[arg(long, value_name = "MEGABYTES", value_parser = quantities::memory, default_value = "4G")]
    memory: u64,
    /// Do only share I of N, counted from 1
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Run nothing, and join these --results files instead; runs that are missing give exit code 3
    #[arg(long, value_name = "FILES", num_args = 1.., conflicts_with_all = RUN_ARGUMENTS)]
    merge: Vec<PathBuf>,
    /// Add each result to this JSON Lines file as it arrives, and skip the runs that it already has
    #[arg(long, value_name = "FILE", help_heading = "Results")]
    results: Option<PathBuf>,
    /// Write the results as CSV, as they arrive
    #[arg(long, value_name = "FILE", help_heading = "Results")]
    csv: Option<PathBuf>,
    /// Draw a cactus plot as SVG
    #[arg(long, value_name = "FILE", help_heading = "Results")]
    plot: Option<PathBuf>,
    /// The form of the table
    #[arg(long, default_value = "text", help_heading = "Results")]
    format: Format,
    #[command(flatten, next_help_heading = "Results")]
    output: OutputOptions,
}

const RUN_ARGUMENTS: [&str; 8] =
    ["problems", "flags", "solver", "solver_command", "strategy", "timeout", "memory", "shard"];

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Markdown,
}

impl Command for Compare {
    fn supervision(&self) -> Supervision {
        let inputs = self.problems.iter().chain(&self.merge).chain(&self.results).chain(&self.csv).chain(&self.plot);
        Supervision { output: self.output.clone(), inputs: inputs.cloned().collect(), ..Supervision::default() }
    }

    fn run(self, context: &Context) -> Result<Reply, Failure> {
        let campaign = if self.merge.is_empty() { Some(self.campaign()?) } else { None };
        if campaign.is_some() {
            check_memory_limit(&context.console);
        }
        self.check_destinations(campaign.as_ref())?;
        let mut journal = self.results.as_deref().map(Journal::resume).transpose()?.unwrap_or_default();
        self.merge.iter().try_for_each(|path| journal.merge(path))?;
        campaign.iter().try_for_each(|campaign| campaign.check_settings(&journal))?;
        self.csv.iter().try_for_each(|path| journal.copy_to_csv(path))?;
        let stop = match campaign.map(|campaign| campaign.run(&mut journal, &context.budget, &context.monitor)) {
            Some(Err(Error::Stopped(limit))) => Some(limit),
            Some(Err(error)) => return Err(Failure::Fault(error.to_string())),
            Some(Ok(())) | None => None,
        };
        self.plot.iter().try_for_each(|path| write_file(path, &journal.results().cactus_plot()))?;
        let mut reply = self.reply(journal.results());
        if let Some(limit) = stop {
            let can_resume = self.results.as_deref().is_some_and(|path| !is_stream(path));
            reply.errors.push(format!("{limit}{}", if can_resume { "; run the same command to resume" } else { "" }));
        } else if !self.merge.is_empty() {
            reply.errors.extend(journal.missing().iter().map(ToString::to_string));
        }
        if reply.exit == Exit::Success && !reply.errors.is_empty() {
            reply.exit = Exit::Unknown;
        }
        Ok(reply)
    }
}

impl Compare {
    fn campaign(&self) -> Result<Campaign, Failure> {
        let instances = Instance::collect(&self.problems)?;
        let mut solvers = self.solver.clone();
        solvers.iter().try_for_each(|name| name.open().map(drop))?;
        if solvers.is_empty() && self.solver_command.is_empty() {
            solvers = [SolverName::BuiltIn].into_iter().chain(PREFERENCE).filter(|name| name.open().is_ok()).collect();
        }
        let strategies = self.strategy.iter().map(ToString::to_string).collect_vec();
        let named = iproduct!(&solvers, &strategies).map(|(name, how)| Configuration::new(&name.to_string(), how));
        let others =
            iproduct!(&self.solver_command, &strategies).map(|(line, how)| Configuration::of_command(line, how));
        Ok(Campaign {
            program: env::current_exe()
                .map_err(|cause| Failure::Fault(format!("cannot find this program: {cause}")))?,
            instances,
            configurations: named.chain(others).unique_by(|configuration| configuration.flags.clone()).collect(),
            limits: Limits { time: self.timeout, memory: Some(self.memory) },
            flags: self.flags.clone(),
            shard: self.shard.unwrap_or_default(),
        })
    }

    /// No file may be written twice, or over one that is read. Only `--results` may be among those merged.
    fn check_destinations(&self, campaign: Option<&Campaign>) -> Result<(), Failure> {
        let instances = campaign.into_iter().flat_map(|campaign| &campaign.instances);
        let mut taken = instances.flat_map(|instance| instance.files.clone()).collect_vec();
        self.results.iter().try_for_each(|path| check_appendable(path, &taken))?;
        taken.extend(self.merge.iter().chain(&self.results).cloned());
        self.csv.iter().try_for_each(|path| check_appendable(path, &taken))?;
        taken.extend(self.csv.clone());
        self.plot.iter().try_for_each(|path| check_destination(path, &taken))
    }

    fn reply(&self, results: &Results) -> Reply {
        let style = match self.format {
            Format::Text => TableStyle::Text,
            Format::Markdown => TableStyle::Markdown,
        };
        let failures = results.failures().map(ToString::to_string);
        let disagreements = results.disagreements().into_iter().map(|found| format!("VERDICTS DISAGREE on {found}"));
        let errors = failures.chain(disagreements).collect_vec();
        let exit = if errors.is_empty() { Exit::Success } else { Exit::Fault };
        let tables = format!("{}\n{}", results.table().render(style), results.summary().render(style));
        Reply { errors, ..Reply::new(exit, tables) }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Usage(error.to_string())
    }
}
