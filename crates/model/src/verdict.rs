//! What a search concludes.

use crate::Plan;

/// The answer of a search that ran to its end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Decision {
    /// A strong plan.
    Plan(Plan),
    /// No strong plan exists, with any number of tokens.
    NoPlan,
}

/// The answer to a problem.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// A strong plan.
    Plan(Plan),
    /// No strong plan exists, with any number of tokens.
    NoPlan,
    /// A limit was reached first.
    Unknown(Limit),
}

impl Verdict {
    /// `plan`, `no-plan` or `unknown`.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Plan(_) => "plan",
            Self::NoPlan => "no-plan",
            Self::Unknown(_) => "unknown",
        }
    }
}

impl From<Decision> for Verdict {
    fn from(decision: Decision) -> Self {
        match decision {
            Decision::Plan(plan) => Self::Plan(plan),
            Decision::NoPlan => Self::NoPlan,
        }
    }
}

/// What stopped a search short of an answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Limit {
    /// The deadline passed.
    #[error("the time limit was reached")]
    Time,
    /// The deadline passed while a solver owed an answer. Engines report [`Self::Time`]; a front end may know more.
    #[error("the time limit was reached while waiting for {solver} to answer")]
    TimeInSolver {
        /// The solver's name.
        solver: String,
    },
    /// The memory allowed was used up.
    #[error("the memory limit was reached")]
    Memory,
    /// The caller cancelled the run.
    #[error("the run was interrupted")]
    Interrupted,
    /// More tokens might make a plan, but no more were allowed.
    #[error("no plan was found within the token limit of {limit} on {timeline}, and more tokens might make one")]
    Tokens {
        /// The timeline that ran out.
        timeline: String,
        /// The most tokens allowed there.
        limit: usize,
    },
    /// More added productions might make a plan, but no more were allowed.
    #[error(
        "no plan was found within the token limit of {limit} on productions of {resource}, and more might make one"
    )]
    Productions {
        /// The resource that ran out.
        resource: String,
        /// The most productions that the plan could add.
        limit: usize,
    },
    /// The formula would outgrow memory.
    #[error("the formula would have {size} terms or more, past the limit of {limit}")]
    FormulaSize {
        /// The size reached or foreseen.
        size: u64,
        /// The size allowed.
        limit: u64,
    },
    /// The solver answered `unknown`.
    #[error("{solver} answered unknown: {reason}")]
    SolverGaveUp {
        /// The solver's name.
        solver: String,
        /// Its own reason.
        reason: String,
    },
}
