//! The tests that span several crates.

mod generator;
mod margin;
mod planner;
mod polish;
mod proofs;
mod pruning;
mod simulation;
mod validator;

use std::sync::LazyLock;

use strongline_process::{ProcessSolver, Profile};
use strongline_schedule::BuiltIn;
use strongline_smt::Run;

/// A run on the built-in solver.
fn built_in() -> Run<'static> {
    static SOLVER: LazyLock<BuiltIn> = LazyLock::new(BuiltIn::default);
    Run::new(&*SOLVER)
}

/// A run on Z3, which the oracle needs for its quantifiers.
fn z3() -> Run<'static> {
    static SOLVER: LazyLock<ProcessSolver> = LazyLock::new(|| ProcessSolver::find(Profile::Z3).unwrap());
    Run::new(&*SOLVER)
}

/// A run on Yices, which refuses quantifiers.
fn yices() -> Run<'static> {
    static SOLVER: LazyLock<ProcessSolver> = LazyLock::new(|| ProcessSolver::find(Profile::Yices).unwrap());
    Run::new(&*SOLVER)
}

/// How many solvers `run` has started.
fn solver_starts(run: &Run) -> u64 {
    run.monitor.statistics().phases.get("solver: start").map_or(0, |phase| phase.calls)
}

/// The problem in `tests/cases/edge` of this name.
fn edge_case(name: &str) -> strongline_model::Problem {
    strongline_formats::read_files([format!("{}/cases/edge/{name}.json", env!("CARGO_MANIFEST_DIR"))]).unwrap()
}
