//! How much more uncertainty a plan can take.

use strongline_model::{Number, Plan, Problem};
use strongline_smt::{Halt, Run};

use crate::Failure;

/// The supremum of the `m` for which a plan is strong in [`Problem::widened`] by `m`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Margin {
    /// The plan is not strong to begin with.
    NotStrong(Box<Failure>),
    /// The plan is strong for every `m`.
    Unbounded,
    /// The plan is strong for every `m` below `value`, and for none above.
    Bounded {
        /// The supremum.
        value: Number,
        /// Whether the plan is strong at `value` itself.
        attained: bool,
        /// How the plan fails at `value` if that is not attained, and else just above it.
        limit: Box<Failure>,
    },
}

/// The exact margin of `plan`.
pub fn margin(_problem: &Problem, _plan: &Plan, _run: &Run) -> Result<Margin, Halt> {
    Err(Halt::Internal("margins are not implemented".to_owned()))
}
