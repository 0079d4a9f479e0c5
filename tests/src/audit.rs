//! Compares the validator with the oracle on random plans.
//!
//! A random plan seldom meets all of a problem's rules, so the rules are added one at a time, and those that the
//! plan breaks are dropped again. Each step is thus near the edge between strong and not.

use std::collections::BTreeMap;

use strongline_model::{Number, Plan, Problem, RuleId, Span, Use};
use strongline_smt::{Halt, Run};
use strongline_validator::{
    Failure, Flaw, Margin, Scenario, SimulationError, Validation, evaluate, margin, simulate, validate,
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

fn require(holds: bool, problem: &Problem, plan: &Plan, cause: impl FnOnce() -> String) -> Result<(), Stop> {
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
        let plan = random_plan(whole, self.seed);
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
        let listed = Plan { uses: Some(uses.clone()), ..plan.clone() };
        if !uses.is_empty() {
            let strong = self.compare(&kept, &listed)?.is_some();
            require(strong, &kept, &listed, || "the uses that were worked out do not serve".to_owned())?;
            self.compare(&kept, &Plan { uses: Some(altered(uses, self.seed)), ..plan })?;
        }
        self.check_simulation(&kept, &listed)?;
        self.check_margin(&kept, &listed)
    }

    fn count(&mut self, what: &'static str) {
        *self.tally.entry(what).or_default() += 1;
    }

    /// The plan's uses if it is strong.
    fn compare(&mut self, problem: &Problem, plan: &Plan) -> Result<Option<Vec<Use>>, Stop> {
        let starts = |run: &Run| run.monitor.statistics().phases.get("solver: start").map_or(0, |phase| phase.calls);
        let before = starts(self.run);
        let validation = validate(problem, plan, self.run)?;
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
            Validation::Strong(support) => Ok(Some(support.uses)),
            Validation::Failed(failure) => self.check_counterexample(problem, plan, &failure).map(|()| None),
        }
    }

    fn check_counterexample(&mut self, problem: &Problem, plan: &Plan, failure: &Failure) -> Result<(), Stop> {
        let Some(outcome) = &failure.outcome else { return Ok(()) };
        let plan = Plan { uses: Some(failure.uses.clone()), ..plan.clone() };
        let flaw = evaluate(problem, &plan, outcome, &self.run.budget);
        let shown = flaw.as_ref().is_ok_and(|flaw| flaw.is_some() || matches!(failure.flaw, Flaw::Ties { .. }));
        require(shown, problem, &plan, || format!("evaluation gives {flaw:?} for {failure:?}"))
    }

    fn check_simulation(&mut self, problem: &Problem, plan: &Plan) -> Result<(), Stop> {
        let scenarios = [Scenario::Shortest, Scenario::Longest, Scenario::Random { seed: self.seed, count: 10 }];
        let simulation = simulate(problem, plan, &scenarios, &self.run.budget);
        if let Err(SimulationError::NoOutcomeFound(_)) = simulation {
            self.count("no outcome drawn");
            return Ok(());
        }
        let holds = simulation.as_ref().is_ok_and(|simulation| {
            let evaluates = |outcome| evaluate(problem, plan, outcome, &self.run.budget) == Ok(None);
            simulation.trials.iter().all(|trial| trial.flaw.is_none() && evaluates(&trial.outcome))
        });
        require(holds, problem, plan, || format!("a strong plan gives {simulation:?}"))
    }

    fn check_margin(&mut self, problem: &Problem, plan: &Plan) -> Result<(), Stop> {
        let margin = margin(problem, plan, self.run)?;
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
fn altered(mut uses: Vec<Use>, seed: u64) -> Vec<Use> {
    let mut dice = Dice::new(seed, 102);
    let index = dice.count(0..=uses.len() - 1);
    let Use { amount, span, .. } = &mut uses[index];
    match (dice.roll(1..=4), span) {
        (1, _) => drop(uses.remove(index)),
        (2, _) => *amount += dice.pick(&[-1, 1]),
        (_, Span::Follows(token)) => token.position = dice.count(0..=token.position + 2),
        (_, Span::Fixed(start, end)) => {
            let moved = if dice.chance(50) { start } else { end };
            *moved += &dice.pick(&[-1, 1]).into();
        }
    }
    uses
}
