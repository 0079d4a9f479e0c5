//! The subcommands. Each is one file, with its arguments and its help.

mod check;
mod compare;
mod convert;
mod explain;
mod export;
mod manual;
mod simulate;
mod solve;
mod solvers;
mod validate;

use clap::{ArgAction, Parser, Subcommand};

use crate::ending::Exit;
use crate::supervision::{Console, supervise};

const AFTER_HELP: &str = "\
Examples:
  strongline solvers install
  strongline solve satellite.json
  strongline solve rover.ddl rover.pdl --format html --output plan.html

Exit codes:
  0  a plan, a strong plan, or any other success
  1  no plan exists, or the plan is not strong
  2  bad input or usage
  3  unknown: a limit was reached, or the run was interrupted
  4  the solver is missing or failed, or an internal check did";

/// Finds strong plans for timelines with temporal uncertainty
///
/// A strong plan gives a time to every command, and meets every goal and rule however long the uncontrollable
/// activities turn out to take. Results go to standard output; progress, warnings and logs go to standard error.
#[derive(Parser)]
#[command(name = "strongline", bin_name = "strongline", version, max_term_width = 110, after_help = AFTER_HELP)]
pub struct CommandLine {
    #[command(subcommand)]
    command: Commands,
    /// Log what is being done to standard error; twice for more
    #[arg(long, short, action = ArgAction::Count, global = true, display_order = 900)]
    verbose: u8,
}

#[derive(Subcommand)]
enum Commands {
    Solve(solve::Solve),
    Explain(explain::Explain),
    Validate(validate::Validate),
    Simulate(simulate::Simulate),
    Check(check::Check),
    Convert(convert::Convert),
    Export(export::Export),
    Compare(compare::Compare),
    Solvers(solvers::Solvers),
    Completions(manual::Completions),
    Man(manual::Man),
}

impl CommandLine {
    pub fn run(self) -> Exit {
        let console = &Console::new(self.verbose);
        match self.command {
            Commands::Solve(command) => supervise(command, console),
            Commands::Explain(command) => supervise(command, console),
            Commands::Validate(command) => supervise(command, console),
            Commands::Simulate(command) => supervise(command, console),
            Commands::Check(command) => supervise(command, console),
            Commands::Convert(command) => supervise(command, console),
            Commands::Export(command) => supervise(command, console),
            Commands::Compare(command) => supervise(command, console),
            Commands::Solvers(command) => supervise(command, console),
            Commands::Completions(command) => supervise(command, console),
            Commands::Man(command) => supervise(command, console),
        }
    }
}
