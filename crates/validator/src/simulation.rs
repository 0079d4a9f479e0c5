//! Plain evaluation of a plan on some outcomes, with no solver.

use std::collections::BTreeMap;

use strongline_model::{Limit, Number, Outcome, Plan, Problem, TokenId, Use};
use strongline_smt::Budget;

use crate::{Flaw, TiedToken};

/// Which outcomes to try.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scenario {
    /// Each uncertain token in turn is as short as it can be.
    Shortest,
    /// Each uncertain token in turn is as long as it can be. One with no upper bound ends past the horizon.
    Longest,
    /// Random outcomes, which are the same for the same seed.
    Random {
        /// The seed.
        seed: u64,
        /// How many.
        count: usize,
    },
    /// These tokens last so long, and the other uncertain ones are as short as they can be.
    Durations(BTreeMap<TokenId, Number>),
}

/// How a plan fared.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Simulation {
    /// One for each outcome, in the order of the scenarios.
    pub trials: Vec<Trial>,
    /// The ties, which are the same in all trials that hold.
    pub ties: Vec<TiedToken>,
    /// The uses of resources, as the plan lists them or as they were worked out.
    pub uses: Vec<Use>,
}

/// A plan in one outcome.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trial {
    /// The outcome.
    pub outcome: Outcome,
    /// What breaks in it, if anything.
    pub flaw: Option<Flaw>,
}

/// Why a plan could not be simulated.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SimulationError {
    /// The plan does not fit the problem. The text names the place and the cause.
    #[error("{0}")]
    Malformed(String),
    /// The times or durations given are not an outcome. The text names the place and the cause.
    #[error("{0}")]
    NotAnOutcome(String),
    /// No outcome that meets this assumed synchronization was found.
    #[error("found no outcome that meets the assumed synchronization {0}")]
    NoOutcomeFound(String),
    /// The plan lists no uses of resources, and it would take a solver to work them out.
    #[error("the plan must list its uses of resources, as they cannot be worked out without a solver")]
    UnlistedUses,
    /// The budget ran out.
    #[error(transparent)]
    Limit(#[from] Limit),
}

/// Runs `plan` in the outcomes of `scenarios`.
pub fn simulate(
    _problem: &Problem,
    _plan: &Plan,
    _scenarios: &[Scenario],
    _budget: &Budget,
) -> Result<Simulation, SimulationError> {
    Err(SimulationError::Malformed("simulation is not implemented".to_owned()))
}

/// What breaks `plan` in `outcome`, if anything, under the ties that suit this outcome best.
pub fn evaluate(
    _problem: &Problem,
    _plan: &Plan,
    _outcome: &Outcome,
    _budget: &Budget,
) -> Result<Option<Flaw>, SimulationError> {
    Err(SimulationError::Malformed("evaluation is not implemented".to_owned()))
}
