//! Runs several engines on one problem, and compares their answers.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use clap::ValueEnum;
use strongline_model::{FullPlan, Number, Plan, Problem};
use strongline_smt::{Halt, Run, SolverError, SolverFault};
use strongline_validator::{Flaw, validate_full};

use crate::oracle::{self, Bounds, Ruling};
use crate::{Disagreement, laws};

/// A way to decide a problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Engine {
    /// The default search.
    Auto,
    /// The default search on three threads.
    Parallel,
    /// The relaxation alone, so that no other engine's plan can hide a wrong proof.
    Skeleton,
    /// The default search without its pruning.
    Unpruned,
    /// The simple oracle.
    Oracle,
    /// The paper's formula, all at once.
    Monolithic,
    /// The paper's formula, with more and more tokens.
    Incremental,
    /// The necessary conditions that `--confirm` hands to a second solver. They prove no plan, or nothing.
    Conditions,
}

/// What an engine says of a problem.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// This plan, which the validator accepts.
    Plan(FullPlan),
    /// That there is no plan.
    NoPlan,
    /// Nothing, as it reached a limit.
    Unknown,
}

impl Answer {
    /// Whether this says that there is a plan, if it says either.
    pub fn has_plan(&self) -> Option<bool> {
        (*self != Self::Unknown).then_some(*self != Self::NoPlan)
    }
}

/// The conditions under which engines are tried.
pub struct Trial<'a> {
    /// For every engine but the oracle, and for the validator.
    pub run: Run<'a>,
    /// For the oracle, and for whatever the built-in solver cannot take. Its solver must take quantifiers.
    pub reference: Run<'a>,
    /// How long one engine may take on one problem.
    pub time: Duration,
}

type Checked<T> = Result<T, Box<Disagreement>>;

fn fault<T>(problem: &Problem, plan: Option<&FullPlan>, cause: String) -> Checked<T> {
    Err(Box::new(Disagreement { cause, problem: problem.clone(), plan: plan.cloned() }))
}

impl Trial<'_> {
    /// The answer of `engine`, unless it fails, panics or gives a plan that is not strong.
    pub fn answer(&self, engine: Engine, problem: &Problem) -> Checked<Answer> {
        match catch_unwind(AssertUnwindSafe(|| self.decide(engine, problem))) {
            Ok(Ok(Some(Some(plan)))) => self.require_strong(engine, problem, &plan).map(|()| Answer::Plan(plan)),
            Ok(Ok(Some(None))) => Ok(Answer::NoPlan),
            Ok(Ok(None) | Err(Halt::Limit(_))) => Ok(Answer::Unknown),
            Ok(Err(halt)) => fault(problem, None, format!("{engine:?} failed: {halt}")),
            Err(_) => fault(problem, None, format!("{engine:?} panicked")),
        }
    }

    /// A plan or a proof that there is none, if the engine has either.
    fn decide(&self, engine: Engine, problem: &Problem) -> Result<Option<Option<FullPlan>>, Halt> {
        let needs_smt = matches!(engine, Engine::Monolithic | Engine::Incremental | Engine::Conditions);
        let run = if engine == Engine::Oracle || (needs_smt && self.run.solver.is_built_in()) {
            &self.reference
        } else {
            &self.run
        };
        let run = &run.with_budget(run.budget.clone().within(self.time));
        let jobs = if engine == Engine::Parallel { 3 } else { 1 };
        let search = strongline_planner::Options { pruning: engine != Engine::Unpruned, jobs, ..Default::default() };
        match engine {
            Engine::Auto | Engine::Parallel | Engine::Unpruned => {
                Ok(Some(strongline_planner::solve_full(problem, &problem.horizon, &search, run)?.map(|(_, plan)| plan)))
            }
            Engine::Skeleton => strongline_planner::solve_by_relaxation(problem, run),
            Engine::Monolithic => strongline_encoder::monolithic_full(problem, &Default::default(), run).map(Some),
            Engine::Incremental => strongline_encoder::incremental_full(problem, &Default::default(), run).map(Some),
            Engine::Conditions => Ok(strongline_confirm::refutes(problem, &problem.horizon, run)?.then_some(None)),
            Engine::Oracle => Ok(match oracle::solve(problem, Bounds::default(), run)? {
                Ruling::Plan(plan) => Some(Some(plan)),
                Ruling::NoPlan => Some(None),
                Ruling::Inconclusive => None,
            }),
        }
    }

    /// The plan must pass as it is. Without its uses, the validator may ask for them, but not reject it.
    fn require_strong(&self, engine: Engine, problem: &Problem, plan: &FullPlan) -> Checked<()> {
        let unlisted = (!problem.resources.is_empty()).then(|| Plan { uses: None, ..Plan::clone(plan) }.into());
        for plan in [plan].into_iter().chain(&unlisted) {
            let validation = validate_full(problem, plan, &self.run).or_else(|halt| match halt {
                Halt::Solver(SolverError { fault: SolverFault::Unsupported(_), .. }) => {
                    validate_full(problem, plan, &self.reference)
                }
                halt => Err(halt),
            });
            let flaw = match validation {
                Ok(validation) => validation.failure().map(|failure| failure.flaw.clone()),
                Err(halt) => {
                    return fault(problem, Some(plan), format!("validating the plan of {engine:?} failed: {halt}"));
                }
            };
            if let Some(flaw) = flaw.filter(|flaw| !matches!(flaw, Flaw::UnlistedUses(_))) {
                let cause = format!("the plan of {engine:?} is not strong: {}", flaw.describe(problem, plan));
                return fault(problem, Some(plan), cause);
            }
        }
        Ok(())
    }

    /// The answer of each of `engines`, unless two contradict each other.
    pub fn compare(&self, engines: &[Engine], problem: &Problem) -> Checked<Vec<Answer>> {
        let answers: Vec<Answer> =
            engines.iter().map(|&engine| self.answer(engine, problem)).collect::<Checked<_>>()?;
        let denier = engines.iter().zip(&answers).find(|(_, answer)| **answer == Answer::NoPlan);
        for (finder, answer) in engines.iter().zip(&answers) {
            if let (Answer::Plan(plan), Some((denier, _))) = (answer, denier) {
                return fault(
                    problem,
                    Some(plan),
                    format!("{denier:?} says no-plan, but {finder:?} has a strong plan"),
                );
            }
        }
        Ok(answers)
    }

    /// If `engine` finds a plan for `problem`: the problem with a horizon at which it finds none, though it does at
    /// one a half longer. A bound that is too strong, however slightly, is wrong there.
    pub fn tightened(&self, engine: Engine, problem: Problem) -> Checked<Problem> {
        let with_halves = |halves: i64| Problem { horizon: Number::from(halves) / Number::from(2), ..problem.clone() };
        let has_plan =
            |problem: &Problem| Ok::<_, Box<Disagreement>>(self.answer(engine, problem)?.has_plan() == Some(true));
        if !has_plan(&problem)? {
            return Ok(problem);
        }
        let (mut short, mut enough) = (1, (&problem.horizon * Number::from(2)).ceil().to_i64().unwrap_or(1));
        while enough - short > 1 {
            let middle = short.midpoint(enough);
            *if has_plan(&with_halves(middle))? { &mut enough } else { &mut short } = middle;
        }
        Ok(with_halves(short))
    }

    /// Checks that `engine` keeps the [`laws`] on `problem`, for which it gave `answer`.
    pub fn check_laws(&self, engine: Engine, problem: &Problem, answer: &Answer, seed: u64) -> Checked<()> {
        let factor = Number::from(seed % 7 + 1) / Number::from(3);
        let mut variants = vec![
            ("renamed", laws::renamed(problem)),
            ("reordered", laws::reordered(problem, seed)),
            ("scaled", laws::scaled(problem, &factor)),
        ];
        if let Answer::Plan(plan) = answer {
            self.require_strong(engine, &variants[2].1, &laws::scaled_plan(plan, &factor))?;
            if !problem.has_assumptions() && !problem.shortest_outcome_matters() {
                let narrowed = laws::narrowed(problem, seed);
                self.require_strong(engine, &narrowed, plan)?;
                variants.push(("narrowed", narrowed));
            }
        }
        for (change, variant) in variants {
            if let (Some(before), Some(after)) = (answer.has_plan(), self.answer(engine, &variant)?.has_plan())
                && before != after
            {
                return fault(&variant, None, format!("{engine:?} changes its verdict when the problem is {change}"));
            }
        }
        Ok(())
    }
}
