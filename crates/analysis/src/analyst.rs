//! Puts one question to the planner, and checks the answer.

use std::time::Duration;

use strongline_model::{Limit, Number, Plan, Problem};
use strongline_planner::{Options, solve_for_some_horizon};
use strongline_smt::{Halt, Run, Solver};
use strongline_validator::{Support, Validation, validate};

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
    pub plan: Plan,
    pub support: Support,
}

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
        self.run.monitor.progress(topic);
        self.run.monitor.count("analysis: questions", 1);
        self.run.budget.check()?;
        let budget = slice.into_iter().fold(self.run.budget.clone(), |budget, slice| budget.within(slice));
        let run = Run { solver: self.run.solver, budget, monitor: self.run.monitor.about(topic) };
        match self.decide(problem, least, &run) {
            Ok(found) => Ok(found.map_or(Answer::NoPlan, |found| Answer::Plan(Box::new(found)))),
            Err(Halt::Limit(limit)) => Ok(self.run.budget.check().map(|()| Answer::Open(limit))?),
            Err(halt) => Err(halt),
        }
    }

    fn decide(&self, problem: &Problem, least: &Number, run: &Run) -> Result<Option<Found>, Halt> {
        let found = self.search_with(problem, least, run)?;
        if let (None, Some(solver)) = (&found, self.second_opinion)
            && self.search_with(problem, least, &Run { solver, ..run.clone() })?.is_some()
        {
            let (first, second) = (run.solver.name(), solver.name());
            return Err(Halt::Internal(format!("THE SOLVERS DISAGREE: {second} finds a plan, and {first} none")));
        }
        Ok(found)
    }

    fn search_with(&self, problem: &Problem, least: &Number, run: &Run) -> Result<Option<Found>, Halt> {
        let Some((horizon, plan)) = solve_for_some_horizon(problem, least, &self.search, run)? else { return Ok(None) };
        let found = self.certify(&at_horizon(problem, &horizon), plan)?;
        let found = found.filter(|_| (least..=&problem.horizon).contains(&&horizon));
        let fault = || Halt::Internal(format!("a plan found with {} is not strong", run.solver.name()));
        found.map(Some).ok_or_else(fault)
    }

    /// `plan` with what it rests on, if it is strong.
    pub(crate) fn certify(&self, problem: &Problem, mut plan: Plan) -> Result<Option<Found>, Halt> {
        let Validation::Strong(support) = validate(problem, &plan, &self.run)? else { return Ok(None) };
        plan.uses.get_or_insert_with(|| support.uses.clone());
        Ok(Some(Found { horizon: problem.horizon.clone(), plan, support }))
    }
}

pub(crate) fn at_horizon(problem: &Problem, horizon: &Number) -> Problem {
    Problem { horizon: horizon.clone(), ..problem.clone() }
}
