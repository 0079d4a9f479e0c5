//! Has a second solver prove a `no-plan` for itself.

use std::time::Duration;

use strongline_model::{Confirmation, Formulation, Number, Problem};
use strongline_smt::{Run, SolverError, SolverFault};

use super::certify;
use super::screen::Screen;
use crate::{EncodingOptions, Error, Planner, Quantifiers, Strategy};

/// With no deadline, each formula gets this long. Either may be far harder than the search that it checks.
const PATIENCE: Duration = Duration::from_secs(60);
/// In terms. No solver gets through a larger bounded encoding in that time.
const LARGEST_ENCODING: u64 = 2_000_000;
const NOTHING_LEFT: &str = "Strongline's own simplifying left it nothing to decide";

/// The formula that was refuted, or why none was.
type Refuted = Result<Formulation, String>;

impl Planner<'_> {
    /// Asks this planner's solver to prove that no horizon from `least` up to that of `problem` has a strong plan, from
    /// formulas that share no encoding with the default search. [`Self::confirm_with`] does so for each `no-plan`.
    pub fn confirm(&self, problem: &Problem, least: &Number) -> Result<Confirmation, Error> {
        self.call(problem, |run| {
            let refuted = match by_conditions(problem, least, run)? {
                Err(reason) if *least == problem.horizon => {
                    after(&reason, by_encoding(problem, "the first search", run)?)
                }
                refuted => refuted,
            };
            Ok(Confirmation::new(run.solver.name(), refuted))
        })
    }

    /// Fails with a limit where `second` cannot even repeat the search that `first` made.
    pub(super) fn second_opinion(&self, problem: &Problem, first: &str, second: &Run) -> Result<Refuted, Error> {
        second.monitor.progress(&format!("confirming no-plan on {}", second.solver.name()));
        let reason = match by_conditions(problem, &problem.horizon, second)? {
            Err(reason) => reason,
            refuted => return Ok(refuted),
        };
        // The same search is the quickest way to a plan that the first solver has missed.
        let repeated = search(&self.strategy, problem, first, second)?;
        let refuted = match self.strategy {
            Strategy::Auto(_) => by_encoding(problem, first, second)?,
            Strategy::Monolithic(_) | Strategy::Incremental(_) => repeated,
        };
        Ok(after(&reason, refuted))
    }
}

/// What came of the bounded encoding, where the necessary conditions were left open for `earlier`.
fn after(earlier: &str, refuted: Refuted) -> Refuted {
    refuted.map_err(|later| format!("with the necessary conditions, {earlier}; with the bounded encoding, {later}"))
}

/// Where eliminating the quantifier settles the formula, the solver gets it with the quantifier.
fn by_encoding(problem: &Problem, first: &str, run: &Run) -> Result<Refuted, Error> {
    let run = run.with_budget(run.budget.clone().within(run.budget.remaining().unwrap_or(PATIENCE)));
    let attempt = |quantifiers| {
        let options = EncodingOptions { size_limit: LARGEST_ENCODING, quantifiers, ..Default::default() };
        or_undecided(search(&Strategy::Monolithic(options), problem, first, &run))
    };
    match attempt(Quantifiers::Eliminate)? {
        Err(reason) if reason == NOTHING_LEFT => attempt(Quantifiers::Native),
        refuted => Ok(refuted),
    }
}

fn by_conditions(problem: &Problem, least: &Number, run: &Run) -> Result<Refuted, Error> {
    let time = run.budget.remaining().map_or(PATIENCE, |remaining| remaining / 2);
    let refutes = strongline_confirm::refutes(problem, least, &run.with_budget(run.budget.clone().within(time)));
    or_undecided(refutes.map_err(Error::from).map(|refutes| {
        let reason = || "those that were tried can be met".to_owned();
        refutes.then_some(Formulation::NecessaryConditions).ok_or_else(reason)
    }))
}

/// Decides `problem` again. A proof counts as one of the bounded encoding, so the caller must know that it is.
fn search(strategy: &Strategy, problem: &Problem, first: &str, run: &Run) -> Result<Refuted, Error> {
    let screen = Screen::new(run.solver);
    let screened = Run { solver: &screen, budget: run.budget.clone(), monitor: run.monitor.clone() };
    match strategy.decide(problem, &screened)? {
        None if screen.has_answered_last() => Ok(Err(NOTHING_LEFT.to_owned())),
        None => Ok(Ok(Formulation::BoundedEncoding)),
        Some(plan) => {
            certify(problem, plan, run)?;
            Err(Error::Disagreement { first: first.to_owned(), second: run.solver.name().to_owned() })
        }
    }
}

fn or_undecided(attempt: Result<Refuted, Error>) -> Result<Refuted, Error> {
    match attempt {
        Err(Error::Stopped(limit)) => Ok(Err(limit.to_string())),
        Err(Error::Solver(refusal @ SolverError { fault: SolverFault::Unsupported(_), .. })) => {
            Ok(Err(refusal.to_string()))
        }
        attempt => attempt,
    }
}
