//! `strongline simulate`.

use std::path::PathBuf;

use clap::{Args, ValueEnum, value_parser};
use strongline::formats::read_durations;
use strongline::report::{dropped_text, printable, simulation_text};
use strongline::validator::{Scenario, SimulationError, simulate_full};

use crate::documents;
use crate::ending::{Exit, Failure, Reply};
use crate::options::{LimitOptions, OutputOptions, ProblemOptions, read_source};
use crate::supervision::{Command, Context, Supervision};

const EXAMPLES: &str = "\
Examples:
  strongline simulate satellite.json --plan plan.json --runs 1000 --seed 7
  strongline simulate satellite.json --plan plan.json --durations yesterday.json";

/// Every outcome is kept until the end, so their number needs a bound.
const MOST_RUNS: i64 = 100_000;

/// Run a plan against some outcomes, with no solver
///
/// Tries the shortest outcome, the longest and random ones, or else the durations in a file. The exit code is 1 if the
/// plan breaks in any. A plan that holds in all of them may still break in another: only `validate` proves it strong.
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Simulate {
    /// The plan: a JSON result of `solve`, or one written by hand; `-` is standard input
    #[arg(long, value_name = "RESULT.json")]
    plan: PathBuf,
    /// How many random outcomes to try
    #[arg(long, value_name = "N", default_value_t = 100, value_parser = value_parser!(u32).range(0..=MOST_RUNS))]
    runs: u32,
    /// The seed of the random outcomes
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Try only the outcome with the durations in this JSON file
    #[arg(long, value_name = "FILE", conflicts_with_all = ["runs", "seed"])]
    durations: Option<PathBuf>,
    /// The form of the result [default: by the extension of --output, or else text]
    #[arg(long)]
    format: Option<Format>,
    #[command(flatten)]
    output: OutputOptions,
    #[command(flatten)]
    problem: ProblemOptions,
    #[command(flatten)]
    limits: LimitOptions,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
}

impl Command for Simulate {
    fn supervision(&self) -> Supervision {
        let inputs = self.problem.files.iter().chain([&self.plan]).chain(&self.durations).cloned().collect();
        Supervision { limits: self.limits, output: self.output.clone(), inputs }
    }

    fn run(self, context: &Context) -> Result<Reply, Failure> {
        let format = self.output.format(self.format, &context.console);
        if format == Format::Json {
            context
                .if_stopped(|limit| Reply::new(Exit::Unknown, documents::unknown(documents::SIMULATION_FORMAT, limit)));
        }
        let (kept, loaded) = self.problem.read_plan(&self.plan, &self.problem.read(context)?, context)?;
        if let Some(name) = loaded.dropped_required.first() {
            let reason = format!("the plan drops `{name}`, which is required");
            let text = printable(&format!("Failed: {reason}.")) + "\n";
            return Ok(match format {
                Format::Text => Reply::new(Exit::Negative, text),
                Format::Json => Reply::new(
                    Exit::Negative,
                    documents::required_dropped(documents::SIMULATION_FORMAT, &kept, name, &reason),
                ),
            });
        }
        let (problem, plan) = (kept.problem(), loaded.full);
        let random = Scenario::Random { seed: self.seed, count: self.runs as usize };
        let scenarios = match &self.durations {
            Some(path) => vec![Scenario::Durations(read_durations(&read_source(path)?, problem, &plan)?)],
            None => vec![Scenario::Shortest, Scenario::Longest, random],
        };
        context.monitor.progress("simulating");
        let simulation = match simulate_full(problem, &plan, &scenarios, &context.budget) {
            Ok(simulation) => simulation,
            Err(SimulationError::Limit(limit)) => return Err(limit.into()),
            Err(error @ SimulationError::NoOutcomeFound(_)) => {
                return Ok(Reply::remark(Exit::Unknown, printable(&format!("Unknown: {error}."))));
            }
            Err(error) => return Err(Failure::Usage(error.to_string())),
        };
        let document = match format {
            Format::Text => {
                let options = self.output.text_options();
                dropped_text(&kept, &options) + &simulation_text(problem, &plan, &simulation, &options)
            }
            Format::Json => documents::simulation(&kept, &plan, &simulation),
        };
        let held = simulation.trials.iter().all(|trial| trial.flaw.is_none());
        Ok(Reply::new(if held { Exit::Success } else { Exit::Negative }, document))
    }
}
