//! The command that generates benchmarks and measures Strongline on them.

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;
use strongline::Monitor;
use strongline_benches::{Bench, Error, Family, Speed, Table1};

/// Generates Strongline's benchmarks, and measures it on them
///
/// Run it as `cargo run -p strongline-benches -- COMMAND`, on a machine that is doing nothing else.
/// Figures go to standard output as Markdown. A wrong verdict fails the command.
#[derive(Parser)]
enum Command {
    /// Print one problem of a family as JSON
    #[command(subcommand)]
    Generate(Family),
    /// Make our version of the paper's Table 1
    Table1 {
        #[command(flatten)]
        table: Table1,
        #[command(flatten)]
        bench: Bench,
    },
    /// Measure the default strategy against its speed targets, and compare the solvers
    Speed {
        #[command(flatten)]
        speed: Speed,
        #[command(flatten)]
        bench: Bench,
    },
}

fn run(command: Command) -> Result<(), Error> {
    let monitor = Monitor::new(|message| eprintln!("{message}"));
    let text = match command {
        Command::Generate(family) => strongline::formats::write_problem(&family.problem()?),
        Command::Table1 { table, bench } => table.measure(&bench.prepare(monitor)?)?,
        Command::Speed { speed, bench } => speed.measure(&bench.prepare(monitor)?)?,
    };
    Ok(io::stdout().write_all(text.as_bytes())?)
}

fn main() -> ExitCode {
    match run(Command::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

#[test]
fn the_arguments_are_consistent() {
    <Command as clap::CommandFactory>::command().debug_assert();
}
