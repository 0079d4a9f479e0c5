//! `strongline export`.

use clap::Args;

use crate::ending::{Failure, Reply};
use crate::options::{EncodingFlags, LimitOptions, OutputOptions, ProblemOptions};
use crate::supervision::{Command, Context, Supervision};

const EXAMPLES: &str = "\
Examples:
  strongline export satellite.json | z3 -in
  strongline export satellite.json --quantified --output satellite.smt2";

/// Write the paper's formula as SMT-LIB 2
///
/// This is the formula of `--strategy monolithic`: `sat` means that there is a strong plan, and the comment at its top
/// says what `unsat` proves. The quantifier is eliminated unless --quantified is given. Needs no solver.
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Export {
    #[command(flatten)]
    encoding: EncodingFlags,
    #[command(flatten)]
    output: OutputOptions,
    #[command(flatten)]
    problem: ProblemOptions,
    #[command(flatten)]
    limits: LimitOptions,
}

impl Command for Export {
    fn supervision(&self) -> Supervision {
        Supervision { limits: self.limits, output: self.output.clone(), inputs: self.problem.files.clone() }
    }

    fn run(self, context: &Context) -> Result<Reply, Failure> {
        let request = self.problem.read(context)?;
        if let Some(goal) = request.optional_goals().first() {
            return Err(Failure::Usage(format!(
                "the paper's formula has no optional goals, and `{}` is one",
                goal.name
            )));
        }
        context.monitor.progress("building the formula");
        Ok(Reply::success(strongline::export(request.problem(), &self.encoding.options(), &context.budget)?))
    }
}
