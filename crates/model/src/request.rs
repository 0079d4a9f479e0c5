//! A problem together with all that [`Problem`] has no field for.

use crate::Problem;

/// What to plan for.
///
/// [`Problem`] has public fields, so it can never gain one. Whatever else a search must know goes here.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Request {
    problem: Problem,
}

impl Request {
    /// A request for a strong plan of `problem`, and nothing more.
    pub fn new(problem: Problem) -> Self {
        Self { problem }
    }

    /// The timelines, resources, rules and facts.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }
}

impl From<Problem> for Request {
    fn from(problem: Problem) -> Self {
        Self::new(problem)
    }
}
