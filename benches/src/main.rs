//! The command that generates benchmarks and measures Strongline on them.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, Parser};
use strongline::Monitor;
use strongline_benches::{Bench, Error, Family, Growth, Scheduling, Selection, Speed, Table1};

/// Generates Strongline's benchmarks, and measures it on them
///
/// Run it as `cargo run -p strongline-benches -- COMMAND`, on a machine that is doing nothing else.
/// Figures go to standard output as Markdown. A wrong verdict fails the command.
#[derive(Parser)]
enum Command {
    /// Print one problem of a family as JSON
    #[command(subcommand)]
    Generate(Family),
    /// Write problems of the scalable families to a folder, with an expected.tsv
    Write {
        /// The folder
        folder: PathBuf,
        #[command(flatten)]
        selection: Selection,
    },
    /// Measure how time and memory grow with size, in the scalable families
    Families {
        #[command(flatten)]
        growth: Growth,
        #[command(flatten)]
        timed: Timed,
    },
    /// Compare with OR-Tools CP-SAT on classic scheduling instances, on one thread each
    Cpsat {
        #[command(flatten)]
        scheduling: Scheduling,
        #[command(flatten)]
        timed: Timed,
    },
    /// Do `cpsat` and `families`
    Scale {
        #[command(flatten)]
        scheduling: Scheduling,
        #[command(flatten)]
        growth: Growth,
        #[command(flatten)]
        timed: Timed,
    },
    /// Make our version of the paper's Table 1
    Table1 {
        #[command(flatten)]
        table: Table1,
        #[command(flatten)]
        bench: Bench,
    },
    /// Measure the default strategy on sets of problems, and compare the solvers
    Speed {
        #[command(flatten)]
        speed: Speed,
        #[command(flatten)]
        bench: Bench,
    },
}

#[derive(Args)]
struct Timed {
    /// The time limit of each run
    #[arg(long, value_name = "SECONDS", default_value_t = 10)]
    timeout: u64,
    #[command(flatten)]
    bench: Bench,
}

fn run(command: Command) -> Result<(), Error> {
    let monitor = Monitor::new(|message| eprintln!("{message}"));
    let text = match command {
        Command::Generate(family) => strongline::formats::write_problem(&family.problem()?),
        Command::Write { folder, selection } => {
            format!("Wrote {} problems to {}.\n", selection.write(&folder)?.len(), folder.display())
        }
        Command::Families { growth, timed } => growth.measure(&timed.bench.prepare(monitor)?, timed.timeout)?,
        Command::Cpsat { scheduling, timed } => scheduling.measure(&timed.bench.prepare(monitor)?, timed.timeout)?,
        Command::Scale { scheduling, growth, timed } => {
            let bench = timed.bench.prepare(monitor)?;
            scheduling.measure(&bench, timed.timeout)? + "\n" + &growth.measure(&bench, timed.timeout)?
        }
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
