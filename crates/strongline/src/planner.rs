//! Solving and validating, on a solver of the caller's choice.

mod analyses;
mod confirmation;
mod fallback;
mod screen;

use std::fmt;
use std::time::Duration;

use strongline_model::{Confirmation, FullPlan, Plan, Problem, Proof, Verdict};
use strongline_report::describe_flaw;
use strongline_smt::{Budget, Cancellation, Halt, Monitor, Run, Solver, Statistics};
use strongline_validator::{Margin, Support, Validation};

use self::fallback::with_fallback;
use crate::solvers::BuiltIn;
use crate::stack::on_large_stack;
use crate::{Error, Strategy};

/// The answer to a problem.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Solution {
    /// A plan that has passed the validator, a proof that there is none, or the limit that was reached.
    pub verdict: Verdict,
    /// What the plan rests on. Present exactly where there is a plan.
    pub support: Option<Support>,
    /// What `no-plan` rests on. Also present where a limit in its confirmation has made the verdict `unknown`.
    pub proof: Option<Proof>,
}

impl Solution {
    /// The strong plan with all its uses, if there is one.
    pub fn full_plan(&self) -> Option<FullPlan> {
        Some(self.support.as_ref()?.complete(self.plan()?))
    }

    /// The strong plan, if there is one. It lists no uses if a [`Plan`] cannot hold them: see [`Self::full_plan`].
    pub fn plan(&self) -> Option<&Plan> {
        if let Verdict::Plan(plan) = &self.verdict { Some(plan) } else { None }
    }
}

/// A solver, a strategy and limits. One planner can serve many problems, from many threads.
///
/// Each call checks its problem first, and works on a thread of its own, so that it needs little of the caller's stack.
#[derive(Clone)]
#[must_use]
pub struct Planner<'a> {
    run: Run<'a>,
    strategy: Strategy,
    timeout: Option<Duration>,
    second_opinion: Option<&'a dyn Solver>,
    fallback: Option<&'a dyn Solver>,
}

/// How long a plan that was found in time may take to be validated, even past the time limit.
const VALIDATION_GRACE: Duration = Duration::from_millis(300);

impl Default for Planner<'_> {
    /// The default strategy on the [`BuiltIn`] solver, with no limit.
    fn default() -> Self {
        Self::new(const { &BuiltIn::new() })
    }
}

impl<'a> Planner<'a> {
    /// The default strategy on `solver`, with no limit.
    pub fn new(solver: &'a dyn Solver) -> Self {
        Self {
            run: Run::new(solver),
            strategy: Strategy::default(),
            timeout: None,
            second_opinion: None,
            fallback: None,
        }
    }

    /// Makes a call again on `solver` where the [`BuiltIn`] one cannot take the problem, such as for its huge numbers.
    pub fn fall_back_on(self, solver: &'a dyn Solver) -> Self {
        Self { fallback: Some(solver), ..self }
    }

    /// Sets how to search.
    pub fn strategy(self, strategy: Strategy) -> Self {
        Self { strategy, ..self }
    }

    /// Limits the time of each call.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// Lets another thread stop the calls.
    pub fn cancelled_by(mut self, cancellation: &Cancellation) -> Self {
        self.run.budget = self.run.budget.cancelled_by(cancellation);
        self
    }

    /// Sets one deadline and one set of cancellations for all calls together, in place of any set before.
    pub fn budget(mut self, budget: Budget) -> Self {
        self.run.budget = budget;
        self
    }

    /// Hands each line of progress to `listener`, on whichever thread makes it. This replaces the monitor.
    pub fn on_progress(self, listener: impl Fn(&str) + Send + Sync + 'static) -> Self {
        self.monitor(Monitor::new(listener))
    }

    /// Sends progress and statistics to `monitor`.
    pub fn monitor(mut self, monitor: Monitor) -> Self {
        self.run.monitor = monitor;
        self
    }

    /// Has `solver` prove every `no-plan` for itself. [`Solution::proof`] says whether it did. If it cannot even repeat
    /// the search within the limits, the verdict is `unknown`.
    pub fn confirm_with(self, solver: &'a dyn Solver) -> Self {
        Self { second_opinion: Some(solver), ..self }
    }

    /// Where the time of all calls so far went.
    pub fn statistics(&self) -> Statistics {
        self.run.monitor.statistics()
    }

    /// Finds a strong plan, or proves that there is none. Reaching a limit is no error: it is [`Verdict::Unknown`].
    pub fn solve(&self, problem: &Problem) -> Result<Solution, Error> {
        let solved = self.call(problem, |run| {
            let solution = self.decide(problem, run)?;
            match (&solution.verdict, self.second_opinion) {
                (Verdict::NoPlan, Some(solver)) => self.confirmed(problem, run, solver),
                _ => Ok(solution),
            }
        });
        match solved {
            Err(Error::Stopped(limit)) => Ok(Solution { verdict: Verdict::Unknown(limit), support: None, proof: None }),
            solved => solved,
        }
    }

    /// Decides whether `plan` is strong.
    pub fn validate(&self, problem: &Problem, plan: &Plan) -> Result<Validation, Error> {
        self.validate_full(problem, &plan.clone().into())
    }

    /// [`Self::validate`], for a plan with any kind of use.
    pub fn validate_full(&self, problem: &Problem, plan: &FullPlan) -> Result<Validation, Error> {
        self.call(problem, |run| Ok(validate(problem, plan, run)?))
    }

    /// How much more uncertainty `plan` can take, and what limits it.
    pub fn margin(&self, problem: &Problem, plan: &Plan) -> Result<Margin, Error> {
        self.margin_full(problem, &plan.clone().into())
    }

    /// [`Self::margin`], for a plan with any kind of use.
    pub fn margin_full(&self, problem: &Problem, plan: &FullPlan) -> Result<Margin, Error> {
        self.call(problem, |run| Ok(strongline_validator::margin_full(problem, plan, run)?))
    }

    fn call<T: Send>(&self, problem: &Problem, work: impl FnMut(&Run) -> Result<T, Error> + Send) -> Result<T, Error> {
        let budget = self.timeout.into_iter().fold(self.run.budget.clone(), Budget::within);
        let run = Run { solver: self.run.solver, budget, monitor: self.run.monitor.for_new_question() };
        on_large_stack(|| {
            check(problem)?;
            run.budget.check()?;
            with_fallback(&run, self.fallback, work)
        })
    }

    fn decide(&self, problem: &Problem, run: &Run) -> Result<Solution, Error> {
        match run.monitor.timed("search", || self.strategy.decide(problem, run))? {
            Some(plan) => certify(problem, plan, run),
            None => Ok(Solution { verdict: Verdict::NoPlan, support: None, proof: Some(run.proof()) }),
        }
    }

    fn confirmed(&self, problem: &Problem, run: &Run, solver: &dyn Solver) -> Result<Solution, Error> {
        let second = Run { solver, ..run.clone() };
        let opinion = run.monitor.timed("confirmation", || self.second_opinion(problem, run.solver.name(), &second));
        let (verdict, refuted) = match opinion {
            Err(Error::Stopped(limit)) => (Verdict::Unknown(limit.clone()), Err(limit.to_string())),
            opinion => (Verdict::NoPlan, opinion?),
        };
        let proof = run.proof().with_confirmation(Some(Confirmation::new(solver.name(), refuted)));
        Ok(Solution { verdict, support: None, proof: Some(proof) })
    }
}

impl fmt::Debug for Planner<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = out.debug_struct("Planner");
        fields.field("solver", &self.run.solver.name()).field("strategy", &self.strategy).finish_non_exhaustive()
    }
}

pub(crate) fn check(problem: &Problem) -> Result<(), Error> {
    let defects = problem.defects();
    if defects.is_empty() { Ok(()) } else { Err(Error::Defects(defects)) }
}

fn validate(problem: &Problem, plan: &FullPlan, run: &Run) -> Result<Validation, Halt> {
    run.monitor.progress("validating the plan");
    strongline_validator::validate_full(problem, plan, run)
}

/// The only way from an engine's plan to a [`Solution`].
fn certify(problem: &Problem, plan: FullPlan, run: &Run) -> Result<Solution, Error> {
    match validate(problem, &plan, &run.with_budget(run.budget.clone().lasting_at_least(VALIDATION_GRACE)))? {
        Validation::Strong(support) => {
            Ok(Solution { verdict: Verdict::Plan(plan.into_plan()), support: Some(support), proof: None })
        }
        Validation::Failed(failure) => {
            let flaw = describe_flaw(problem, &plan, &failure.uses, &failure.flaw);
            Err(Error::Internal(format!("the plan found with {} is not strong: {flaw}", run.solver.name())))
        }
    }
}
