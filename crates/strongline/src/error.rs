//! Why a call has no answer.

use itertools::Itertools;
use strongline_model::{Defect, Limit};
use strongline_smt::{Halt, SolverError};

/// Why a call has no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The problem is not well formed.
    #[error("{}", list(.0))]
    Defects(Vec<Defect>),
    /// A limit was reached. [`Planner::solve`](crate::Planner::solve) gives an `unknown` verdict instead.
    #[error(transparent)]
    Stopped(#[from] Limit),
    /// The solver is missing or failed.
    #[error(transparent)]
    Solver(#[from] SolverError),
    /// One solver finds no plan, and the one asked to confirm that finds a plan which is strong.
    #[error("THE SOLVERS DISAGREE: {first} says that there is no plan, but {second} finds one, and it is strong")]
    #[non_exhaustive]
    Disagreement {
        /// The solver that found no plan.
        first: String,
        /// The solver that found one.
        second: String,
    },
    /// One of Strongline's own checks failed: a bug, or a solver that lies.
    #[error("internal check failed: {0}")]
    Internal(String),
}

impl From<Halt> for Error {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Limit(limit) => Self::Stopped(limit),
            Halt::Solver(error) => Self::Solver(error),
            Halt::Internal(message) => Self::Internal(message),
        }
    }
}

pub(crate) fn list(defects: &[Defect]) -> String {
    defects.iter().join("\n")
}
