//! The library, as a caller sees it.

mod building;
mod public_api;
mod shapes;
mod solving;

use strongline::Problem;
use strongline::solvers::{ProcessSolver, Profile};

fn z3() -> ProcessSolver {
    ProcessSolver::find(Profile::Z3).unwrap()
}

fn satellite(horizon: i64) -> Problem {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../examples/satellite.json");
    Problem { horizon: horizon.into(), ..strongline::read_files([path]).unwrap() }
}
