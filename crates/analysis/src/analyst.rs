//! Puts one question to the planner, and checks the answer.

use std::time::Duration;

use strongline_model::{FullPlan, Limit, Number, Problem};
use strongline_planner::{Options, solve_full, solve_widened};
use strongline_smt::{Halt, Run, Solver};
use strongline_validator::{Support, Validation, validate_full};

/// The planner and its surroundings. Problems handed to it must have no defects.
#[derive(Clone)]
pub struct Analyst<'a> {
    pub(crate) run: Run<'a>,
    pub(crate) search: Options,
    second_opinion: Option<&'a dyn Solver>,
}

/// Why something is not proven.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Doubt {
    /// A search reached a limit.
    #[error(transparent)]
    Limit(#[from] Limit),
    /// A plan for a wider problem has no outcome in the given one, and it is not known whether another has.
    #[error("the plans found for a larger margin have no outcome that meets the assumptions as given")]
    Assumptions,
    /// The times that a relaxed problem picks for an observed timeline are none of its outcomes.
    #[error("the search cannot range over all the times of these observations")]
    Observations,
}

/// A plan that has passed the validator at `horizon`.
#[derive(Clone, Debug)]
pub(crate) struct Found {
    pub horizon: Number,
    pub plan: FullPlan,
    pub support: Support,
}

/// A plan, or `None` with a proof that there is none.
type Searched = Result<Option<Found>, Halt>;

pub(crate) enum Answer {
    Plan(Box<Found>),
    NoPlan,
    /// This question reached a limit. The run as a whole may go on.
    Open(Limit),
}

impl<'a> Analyst<'a> {
    /// An analyst that searches with `search`, within `run`.
    pub fn new(run: Run<'a>, search: Options) -> Self {
        Self { run, search, second_opinion: None }
    }

    /// Decides every `no-plan` along the way again on `solver`.
    #[must_use]
    pub fn confirm_with(self, solver: &'a dyn Solver) -> Self {
        Self { second_opinion: Some(solver), ..self }
    }

    pub(crate) fn has_second_opinion(&self) -> bool {
        self.second_opinion.is_some()
    }

    /// Whether `problem` has a plan. Fails with a limit only when the whole run must stop.
    pub(crate) fn ask(&self, topic: &str, problem: &Problem, slice: Option<Duration>) -> Result<Answer, Halt> {
        self.ask_from(topic, problem, &problem.horizon, slice)
    }

    /// The same, for any horizon from `least` up to the problem's.
    pub(crate) fn ask_from(
        &self,
        topic: &str,
        problem: &Problem,
        least: &Number,
        slice: Option<Duration>,
    ) -> Result<Answer, Halt> {
        self.put(topic, slice, |run| {
            let found = solve_full(problem, least, &self.search, run)?;
            found
                .map(|(horizon, plan)| {
                    let found = self.certify(&at_horizon(problem, &horizon), plan)?;
                    found.filter(|_| (least..=&problem.horizon).contains(&&horizon)).ok_or_else(|| not_strong(run))
                })
                .transpose()
        })
    }

    /// Whether a plan with uses that `problem` allows is strong in that problem widened by `margin`.
    pub(crate) fn ask_widened(
        &self,
        topic: &str,
        problem: &Problem,
        margin: &Number,
        slice: Option<Duration>,
    ) -> Result<Answer, Halt> {
        self.put(topic, slice, |run| {
            let found = solve_widened(problem, margin, &self.search, run)?;
            found.map(|plan| self.certify(&problem.widened(margin), plan)?.ok_or_else(|| not_strong(run))).transpose()
        })
    }

    fn put(&self, topic: &str, slice: Option<Duration>, search: impl Fn(&Run) -> Searched) -> Result<Answer, Halt> {
        self.run.monitor.progress(topic);
        self.run.monitor.count("analysis: questions", 1);
        self.run.budget.check()?;
        let budget = slice.into_iter().fold(self.run.budget.clone(), |budget, slice| budget.within(slice));
        let run = Run { solver: self.run.solver, budget, monitor: self.run.monitor.about(topic) };
        match self.decide(search, &run) {
            Ok(found) => Ok(found.map_or(Answer::NoPlan, |found| Answer::Plan(Box::new(found)))),
            Err(Halt::Limit(limit)) => Ok(self.run.budget.check().map(|()| Answer::Open(limit))?),
            Err(halt) => Err(halt),
        }
    }

    fn decide(&self, search: impl Fn(&Run) -> Searched, run: &Run) -> Searched {
        let found = search(run)?;
        if let (None, Some(solver)) = (&found, self.second_opinion)
            && search(&Run { solver, ..run.clone() })?.is_some()
        {
            let (first, second) = (run.solver.name(), solver.name());
            return Err(Halt::Internal(format!("THE SOLVERS DISAGREE: {second} finds a plan, and {first} none")));
        }
        Ok(found)
    }

    /// `plan` with what it rests on, if it is strong.
    pub(crate) fn certify(&self, problem: &Problem, plan: FullPlan) -> Result<Option<Found>, Halt> {
        let Validation::Strong(support) = validate_full(problem, &plan, &self.run)? else { return Ok(None) };
        Ok(Some(Found { horizon: problem.horizon.clone(), plan, support }))
    }
}

pub(crate) fn not_strong(run: &Run) -> Halt {
    Halt::Internal(format!("a plan found with {} is not strong", run.solver.name()))
}

pub(crate) fn at_horizon(problem: &Problem, horizon: &Number) -> Problem {
    Problem { horizon: horizon.clone(), ..problem.clone() }
}
