//! Decides whether a plan is strong, measures its margin, and simulates it.
//!
//! This crate shares no encoding with the planner or the encoder, so it checks their plans independently.
//! Like them, it takes from the model what a relation means and what a use may follow.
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
pub use margin::{Margin, margin, margin_full};
pub use shape::{check_full_shape, check_shape};
pub use simulation::{Scenario, Simulation, SimulationError, Trial, evaluate, evaluate_full, simulate, simulate_full};
pub use validation::{Escape, Firing, Member, Support, TiedToken, Validation, Witnesses};

use strongline_model::{FullPlan, Plan, Problem};
use strongline_smt::{Halt, Run};

use world::{Usage, World};

/// Decides exactly whether `plan` is strong. The ties, and any uses that it does not list, are worked out.
pub fn validate(problem: &Problem, plan: &Plan, run: &Run) -> Result<Validation, Halt> {
    validate_full(problem, &plan.clone().into(), run)
}

/// [`validate`], for a plan with any kind of use.
pub fn validate_full(problem: &Problem, plan: &FullPlan, run: &Run) -> Result<Validation, Halt> {
    validate_widened(problem, problem, plan, run)
}

/// Whether `plan` is strong in `problem`, which is `stated` or a widening of it, with uses that `stated` allows.
fn validate_widened(problem: &Problem, stated: &Problem, plan: &FullPlan, run: &Run) -> Result<Validation, Halt> {
    run.budget.check()?;
    run.monitor.timed("validation", || match (check_full_shape(stated, plan), plan.timed_uses()) {
        (Err(message), _) => Ok(Validation::Failed(Box::new(Failure {
            flaw: Flaw::Malformed(message),
            outcome: None,
            uses: Vec::new(),
        }))),
        (Ok(()), None) => uses::validate_unlisted(problem, stated, plan, run),
        (Ok(()), Some(uses)) => {
            let world = World::new(problem, plan, uses.to_vec(), Usage::Settled, &run.budget)?;
            Ok(decision::decide(&world, run)?.validation)
        }
    })
}
