//! A problem together with all that [`Problem`] has no field for.

use crate::{Defect, Number, OptionalGoal, Problem};

/// What to plan for.
///
/// [`Problem`] has public fields, so it can never gain one. Whatever else a search must know goes here.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Request {
    pub(crate) problem: Problem,
    /// In the order of the problem.
    pub(crate) optional_goals: Vec<OptionalGoal>,
    pub(crate) dropped: Vec<OptionalGoal>,
}

impl Request {
    /// A request for a strong plan of `problem`, and nothing more.
    pub fn new(problem: Problem) -> Self {
        Self { problem, optional_goals: Vec::new(), dropped: Vec::new() }
    }

    /// The timelines, resources, rules and facts, optional ones too.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The problem alone, in which every fact is required.
    pub fn into_problem(self) -> Problem {
        self.problem
    }

    /// This request, for another horizon.
    #[must_use]
    pub fn with_horizon(mut self, horizon: impl Into<Number>) -> Self {
        self.problem.horizon = horizon.into();
        self
    }

    /// All that makes the request ill-formed, its problem's [defects](Problem::defects) first.
    pub fn defects(&self) -> Vec<Defect> {
        [self.problem.defects(), self.reward_defects()].concat()
    }
}

impl From<Problem> for Request {
    fn from(problem: Problem) -> Self {
        Self::new(problem)
    }
}
