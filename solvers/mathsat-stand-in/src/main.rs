//! Plays MathSAT in tests. It refuses whatever MathSAT is not documented to take, replies in MathSAT's spelling,
//! and lets Z3 do the solving. Link it as `mathsat` on `PATH` to use it.
//!
//! `-stand-in.old` plays a version that spells `check-sat-assuming` as `check-sat-assumptions`, and
//! `-stand-in.no-assumptions` one that has neither.

mod engine;
mod rules;

use std::io::{self, BufRead, Write};
use std::process::ExitCode;

use crate::engine::Engine;
use crate::rules::{Action, Rules};

fn main() -> ExitCode {
    let mut assuming = Some("check-sat-assuming");
    for argument in std::env::args().skip(1) {
        match argument.as_str() {
            "-version" => {
                println!("MathSAT5 version 5.6.0-stand-in (not MathSAT: a stand-in for tests)");
                return ExitCode::SUCCESS;
            }
            "-input=smt2" => {}
            "-stand-in.old" => assuming = Some("check-sat-assumptions"),
            "-stand-in.no-assumptions" => assuming = None,
            _ => {
                eprintln!("unknown option: {argument}");
                return ExitCode::FAILURE;
            }
        }
    }
    match serve(Rules::new(assuming)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            println!("(error \"{}\")", error.to_string().replace('"', "'"));
            ExitCode::FAILURE
        }
    }
}

/// Takes one command to a line, and stops at the first error.
fn serve(mut rules: Rules) -> io::Result<()> {
    let mut engine = Engine::start()?;
    let mut out = io::stdout().lock();
    for line in io::stdin().lock().lines() {
        match rules.judge(&line?).map_err(io::Error::other)? {
            Action::Ignore => {}
            Action::Exit => break,
            Action::Unsupported => writeln!(out, "unsupported")?,
            Action::Ask(command) => writeln!(out, "{}", engine.ask(&command)?)?,
            Action::Tell(command) => {
                engine.tell(&command)?;
                if rules.prints_success() {
                    writeln!(out, "success")?;
                }
            }
        }
    }
    Ok(())
}
