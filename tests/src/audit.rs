//! Compares the validator with the oracle on random plans.
//!
//! A random plan seldom meets all of a problem's rules, so the rules are added one at a time, and those that the
//! plan breaks are dropped again. Each step is thus near the edge between strong and not.

use std::collections::BTreeMap;

use strongline_model::{FullPlan, Number, Plan, Problem, RuleId, Side, TimedUse};
use strongline_smt::{Halt, Run};
use strongline_validator::{
    Failure, Flaw, Margin, Scenario, SimulationError, Validation, evaluate_full, margin_full, simulate_full,
    validate_full,
};

use crate::dice::Dice;
use crate::{Disagreement, Profile, generate, oracle, random_plan};

/// How often each thing was seen.
pub type Tally = BTreeMap<&'static str, usize>;

/// Checks verdicts, counterexamples, simulations and the margin of a random plan for `profile` and `seed`.
/// The validator uses `run`, and the oracle `reference`.
pub fn audit_validator(
    profile: Profile,
    seed: u64,
    run: &Run,
    reference: &Run,
    tally: &mut Tally,
) -> Result<Option<Disagreement>, Halt> {
    match (Audit { run, reference, tally, seed }).all(&generate(profile, seed)) {
        Ok(()) => Ok(None),
        Err(Stop::Differs(disagreement)) => Ok(Some(*disagreement)),
        Err(Stop::Halted(halt)) => Err(halt),
    }
}

enum Stop {
    Differs(Box<Disagreement>),
    Halted(Halt),
}

impl From<Halt> for Stop {
    fn from(halt: Halt) -> Self {
        Self::Halted(halt)
    }
}

fn require(holds: bool, problem: &Problem, plan: &FullPlan, cause: impl FnOnce() -> String) -> Result<(), Stop> {
    let disagreement = || Disagreement { cause: cause(), problem: problem.clone(), plan: Some(plan.clone()) };
    if holds { Ok(()) } else { Err(Stop::Differs(Box::new(disagreement()))) }
}

struct Audit<'a> {
    run: &'a Run<'a>,
    reference: &'a Run<'a>,
    tally: &'a mut Tally,
    seed: u64,
}

impl Audit<'_> {
    fn all(&mut self, whole: &Problem) -> Result<(), Stop> {
        let plan = FullPlan::from(random_plan(whole, self.seed));
        let mut kept = Problem { facts: Vec::new(), ..whole.clone() };
        kept.synchronizations.retain(|rule| rule.assumed || matches!(rule.trigger, strongline_model::Target::Use(..)));
        let Some(mut uses) = self.compare(&kept, &plan)? else { return Ok(()) };
        for rule in whole.rules() {
            let mut larger = kept.clone();
            match rule {
                RuleId::Fact(index) => larger.facts.push(whole.facts[index].clone()),
                RuleId::Synchronization(index) if kept.synchronizations.contains(&whole.synchronizations[index]) => {
                    continue;
                }
                RuleId::Synchronization(index) => larger.synchronizations.push(whole.synchronizations[index].clone()),
            }
            if let Some(found) = self.compare(&larger, &plan)? {
                (kept, uses) = (larger, found);
            }
        }
        let listed = FullPlan::new(Plan::clone(&plan), uses.clone());
        if !uses.is_empty() {
            let strong = self.compare(&kept, &listed)?.is_some();
            require(strong, &kept, &listed, || "the uses that were worked out do not serve".to_owned())?;
            self.compare(&kept, &FullPlan::new(plan.into_plan(), altered(uses, self.seed)))?;
        }
        self.check_simulation(&kept, &listed)?;
        self.check_margin(&kept, &listed)
    }

    fn count(&mut self, what: &'static str) {
        *self.tally.entry(what).or_default() += 1;
    }

    /// The plan's uses if it is strong.
    fn compare(&mut self, problem: &Problem, plan: &FullPlan) -> Result<Option<Vec<TimedUse>>, Stop> {
        let starts = |run: &Run| run.monitor.statistics().phases.get("solver: start").map_or(0, |phase| phase.calls);
        let before = starts(self.run);
        let validation = validate_full(problem, plan, self.run)?;
        if starts(self.run) > before {
            self.count("with a solver");
        }
        let added =
            validation.support().map_or(0, |support| support.uses.iter().filter(|each| each.owner.is_none()).count());
        let strong = oracle::is_strong(problem, plan, added.max(2), self.reference)?;
        if validation.failure().is_some_and(|failure| matches!(failure.flaw, Flaw::UnlistedUses(_))) {
            self.count(if strong { "uses missed" } else { "uses not ruled out" });
            return Ok(None);
        }
        require(strong == validation.is_strong(), problem, plan, || format!("the oracle differs from {validation:?}"))?;
        self.count(if strong { "strong" } else { "not strong" });
        match validation {
            Validation::Strong(support) => Ok(Some(support.timed_uses)),
            Validation::Failed(failure) => self.check_counterexample(problem, plan, &failure).map(|()| None),
        }
    }

    fn check_counterexample(&mut self, problem: &Problem, plan: &FullPlan, failure: &Failure) -> Result<(), Stop> {
        let Some(outcome) = &failure.outcome else { return Ok(()) };
        let tried = || Plan { uses: Some(failure.uses.clone()), ..Plan::clone(plan) }.into();
        let (is_listed, plan) = if plan.timed_uses().is_some() { (true, plan.clone()) } else { (false, tried()) };
        let flaw = evaluate_full(problem, &plan, outcome, &self.run.budget);
        // A failure has a pinned use where it lies in the outcome, and that may be no place for a fixed one.
        if !is_listed && matches!(flaw, Err(SimulationError::Malformed(_))) {
            self.count("shown with a use out of range");
            return Ok(());
        }
        let shown = flaw.as_ref().is_ok_and(|flaw| flaw.is_some() || matches!(failure.flaw, Flaw::Ties { .. }));
        require(shown, problem, &plan, || format!("evaluation gives {flaw:?} for {failure:?}"))
    }

    fn check_simulation(&mut self, problem: &Problem, plan: &FullPlan) -> Result<(), Stop> {
        let scenarios = [Scenario::Shortest, Scenario::Longest, Scenario::Random { seed: self.seed, count: 10 }];
        let simulation = simulate_full(problem, plan, &scenarios, &self.run.budget);
        if let Err(SimulationError::NoOutcomeFound(_)) = simulation {
            self.count("no outcome drawn");
            return Ok(());
        }
        let holds = simulation.as_ref().is_ok_and(|simulation| {
            let evaluates = |outcome| evaluate_full(problem, plan, outcome, &self.run.budget) == Ok(None);
            simulation.trials.iter().all(|trial| trial.flaw.is_none() && evaluates(&trial.outcome))
        });
        require(holds, problem, plan, || format!("a strong plan gives {simulation:?}"))
    }

    fn check_margin(&mut self, problem: &Problem, plan: &FullPlan) -> Result<(), Stop> {
        let margin = margin_full(problem, plan, self.run)?;
        let hair = Number::ONE / Number::from(1_000_003);
        let expected = match &margin {
            Margin::NotStrong(_) => vec![(Number::ZERO, false)],
            Margin::Unbounded => vec![(Number::from(1_000_003), true)],
            Margin::Bounded { value, attained: true, .. } => vec![(value.clone(), true), (value + hair, false)],
            Margin::Bounded { value, attained: false, .. } => vec![(value.clone(), false), (value - hair, true)],
        };
        for (amount, strong) in expected {
            let agrees = oracle::is_strong(&problem.widened(&amount), plan, 0, self.reference)? == strong;
            require(agrees, problem, plan, || format!("at {amount}, the oracle differs from {margin:?}"))?;
        }
        Ok(())
    }
}

/// `uses` with one of them dropped, of another amount, or at another time.
fn altered(mut uses: Vec<TimedUse>, seed: u64) -> Vec<TimedUse> {
    let mut dice = Dice::new(seed, 102);
    let index = dice.count(0..=uses.len() - 1);
    let TimedUse { amount, span, .. } = &mut uses[index];
    let (moved, is_one_token) = (dice.count(0..=1), span[0].token() == span[1].token());
    match (dice.roll(1..=6), span[moved].point) {
        (1, _) => drop(uses.remove(index)),
        (2, _) => *amount += dice.pick(&[-1, 1]),
        (3, Some((token, _))) => span[moved].point = dice.chance(50).then(|| (token, dice.pick(&Side::BOTH))),
        (4 | 5, Some((token, _))) => {
            let (position, both) = (dice.count(0..=token.position + 2), is_one_token && dice.chance(70));
            let sides = if both { &mut span[..] } else { &mut span[moved..=moved] };
            sides.iter_mut().flat_map(|moment| &mut moment.point).for_each(|(token, _)| token.position = position);
        }
        _ => span[moved].offset += &dice.pick(&[-1, 1]).into(),
    }
    uses
}
