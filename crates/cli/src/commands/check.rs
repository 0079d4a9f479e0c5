//! `strongline check`.

use clap::Args;
use strongline::formats::{Severity, lint};

use crate::ending::{Failure, Reply};
use crate::options::{LimitOptions, ProblemOptions};
use crate::supervision::{Command, Context, Supervision};

const EXAMPLES: &str = "\
Examples:
  strongline check satellite.json
  strongline check rover.ddl rover.pdl";

/// Read a model, and report its errors and likely slips
///
/// Needs no solver, and takes a DDL domain alone too. Errors give exit code 2; warnings alone give 0.
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Check {
    #[command(flatten)]
    problem: ProblemOptions,
    #[command(flatten)]
    limits: LimitOptions,
}

impl Command for Check {
    fn supervision(&self) -> Supervision {
        Supervision { limits: self.limits, ..Supervision::default() }
    }

    fn run(self, context: &Context) -> Result<Reply, Failure> {
        let (loaded, sources) = self.problem.load(true, context)?;
        let problem = loaded.request.problem();
        let diagnostics = [loaded.warnings, lint(problem, &sources)].concat();
        diagnostics.iter().for_each(|diagnostic| context.console.say(&diagnostic.to_string()));
        let warnings = diagnostics.iter().filter(|diagnostic| diagnostic.severity == Severity::Warning).count();
        let parts = [
            counted(problem.timelines.len(), "timeline"),
            counted(problem.timelines.iter().map(|timeline| timeline.values.len()).sum(), "value"),
            counted(problem.resources.len(), "resource"),
            counted(problem.synchronizations.len(), "synchronization"),
            counted(problem.facts.len(), "fact"),
        ];
        let optional =
            loaded.request.has_rewards().then(|| counted(loaded.request.optional_goals().len(), "optional goal"));
        let parts = Vec::from_iter(parts.into_iter().chain(optional));
        let (warnings, parts, boundary) = (counted(warnings, "warning"), parts.join(", "), problem.boundary.name());
        Ok(Reply::success(format!("no errors, {warnings}\n{parts}; horizon {} ({boundary})\n", problem.horizon)))
    }
}

fn counted(count: usize, noun: &str) -> String {
    match count {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{count} {noun}s"),
    }
}
