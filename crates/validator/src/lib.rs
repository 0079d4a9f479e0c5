//! Decides whether a plan is strong, measures its margin, and simulates it.
//!
//! This crate shares no encoding with the planner or the encoder, so it checks their plans independently.
//! Its formulas are quantifier-free, and most plans need none: the solver starts only for what windows and fixed
//! witnesses leave open. Any plan may be passed in, but the problem must be well formed.

mod clock;
mod concern;
mod decision;
mod failure;
mod ledger;
mod margin;
mod matcher;
mod network;
mod sampling;
mod scene;
mod shape;
mod simulation;
mod support;
mod symbolic;
mod tidy;
mod ties;
mod uses;
mod validation;
mod wording;
mod world;

pub use failure::{Failure, Flaw, TransitionFault};
pub use margin::{Margin, margin};
pub use shape::check_shape;
pub use simulation::{Scenario, Simulation, SimulationError, Trial, evaluate, simulate};
pub use validation::{Escape, Firing, Member, Support, TiedToken, Validation, Witnesses};

use strongline_model::{Plan, Problem};
use strongline_smt::{Halt, Run};

use world::{Usage, World};

/// Decides exactly whether `plan` is strong. The ties, and any uses that it does not list, are worked out.
pub fn validate(problem: &Problem, plan: &Plan, run: &Run) -> Result<Validation, Halt> {
    run.budget.check()?;
    run.monitor.timed("validation", || match (check_shape(problem, plan), &plan.uses) {
        (Err(message), _) => Ok(Validation::Failed(Box::new(Failure {
            flaw: Flaw::Malformed(message),
            outcome: None,
            uses: Vec::new(),
        }))),
        (Ok(()), None) => uses::validate_unlisted(problem, plan, run),
        (Ok(()), Some(uses)) => {
            let world = World::new(problem, plan, uses.clone(), Usage::Settled, &run.budget)?;
            Ok(decision::decide(&world, run)?.validation)
        }
    })
}
