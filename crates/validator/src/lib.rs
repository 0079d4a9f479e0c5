//! Decides whether a plan is strong, measures its margin, and simulates it.

mod failure;
mod margin;
mod simulation;
mod validation;
mod wording;

pub use failure::{Failure, Flaw, TransitionFault};
pub use margin::{Margin, margin};
pub use simulation::{Scenario, Simulation, SimulationError, Trial, evaluate, simulate};
pub use validation::{Escape, Firing, Member, Support, TiedToken, Validation, Witnesses};

use strongline_model::{Plan, Problem};
use strongline_smt::{Halt, Run};

/// Decides exactly whether `plan` is strong.
pub fn validate(_problem: &Problem, _plan: &Plan, _run: &Run) -> Result<Validation, Halt> {
    Err(Halt::Internal("validation is not implemented".to_owned()))
}
