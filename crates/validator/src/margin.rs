//! How much more uncertainty a plan can take.
//!
//! Widening only adds outcomes, so a plan is strong up to some margin and no further. An outcome that breaks it is
//! a solution of difference constraints, and those become solvable where a simple cycle of their bounds sums to 0.
//! Such a cycle has each uncertain duration at most once. So the margin is a multiple of the problem's unit of time,
//! divided by at most the number of uncertain tokens, and a bisection that validates at each step finds it exactly.
//!
//! Widening also lets more tokens count in the shortest outcome, and so be followed by a use. That would let a plan be
//! strong again past its margin, so what a use may follow is always judged in the problem as it is stated.

use strongline_model::timing::Timings;
use strongline_model::{FullPlan, Interval, Number, Plan, Problem, Statement};
use strongline_smt::{Halt, Run};

use crate::uses::Drafts;
use crate::{Failure, Flaw, Validation, validate_full, validate_widened};

/// The supremum of the `m` for which a plan is strong in [`Problem::widened`] by `m`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Margin {
    /// The plan is not strong to begin with.
    NotStrong(Box<Failure>),
    /// The plan is strong for every `m`.
    Unbounded,
    /// The plan is strong for every `m` below `value`, and for none above.
    Bounded {
        /// The supremum.
        value: Number,
        /// Whether the plan is strong at `value` itself.
        attained: bool,
        /// How the plan fails at `value` if that is not attained, and else a little above it.
        limit: Box<Failure>,
    },
}

/// The exact margin of `plan`. Ties may differ from one margin to another, and so may uses that the plan does not
/// list, unless some need fixed times or could not be ruled out: then those that [`validate`](crate::validate) finds are kept.
pub fn margin(problem: &Problem, plan: &Plan, run: &Run) -> Result<Margin, Halt> {
    margin_full(problem, &plan.clone().into(), run)
}

/// [`margin`], for a plan with any kind of use.
pub fn margin_full(problem: &Problem, plan: &FullPlan, run: &Run) -> Result<Margin, Halt> {
    let support = match validate_full(problem, plan, run)? {
        Validation::Strong(support) => support,
        Validation::Failed(failure) => return Ok(Margin::NotStrong(failure)),
    };
    let timings = Timings::new(problem);
    let open = plan.timed_uses().is_none() && Drafts::new(problem, problem, plan, &timings, &run.budget)?.are_finite();
    let plan = if open { plan.clone() } else { support.complete(plan) };
    let uncertain = plan
        .each_token()
        .filter(|(id, token)| token.commanded_end.is_none() && problem[id.timeline].observations().is_none());
    let uncertain = uncertain.count();
    if uncertain == 0 {
        return Ok(Margin::Unbounded);
    }
    let mut constants = constants(problem, &plan);
    constants.extend(timings.pins().map(|pin| pin.offset.clone()));
    let unit = Number::ONE / constants.iter().fold(Number::ONE, |scale, each| (each * &scale).denominator() * scale);
    let largest = constants.iter().map(Number::abs).max().unwrap_or_default();
    // A simple cycle passes each uncertain point once, by a bound that sums at most three constants and two offsets.
    let ceiling = largest * Number::from(5 * (plan.each_token().count() + 2));
    let nudge = Number::ONE / Number::from(uncertain + 1);
    Search { problem, plan: &plan, run, ceiling: ceiling / &unit, unit, nudge }.run()
}

/// Margins here are counted in `unit`s.
struct Search<'a> {
    problem: &'a Problem,
    plan: &'a FullPlan,
    run: &'a Run<'a>,
    unit: Number,
    /// No finite margin is larger.
    ceiling: Number,
    /// No margin lies this near to a whole number without being one. Two margins differ by more than its square.
    nudge: Number,
}

impl Search<'_> {
    fn failure(&self, units: &Number) -> Result<Option<Box<Failure>>, Halt> {
        match validate_widened(&self.problem.widened(&(units * &self.unit)), self.problem, self.plan, self.run)? {
            Validation::Strong(_) => Ok(None),
            Validation::Failed(failure) if matches!(failure.flaw, Flaw::Malformed(_) | Flaw::NoOutcome) => {
                Err(Halt::Internal("widening took a plan's outcomes away".to_owned()))
            }
            Validation::Failed(failure) => Ok(Some(failure)),
        }
    }

    fn run(&self) -> Result<Margin, Halt> {
        if let Some(limit) = self.failure(&self.nudge)? {
            return Ok(Margin::Bounded { value: Number::ZERO, attained: true, limit });
        }
        let two = Number::from(2);
        let (mut strong, mut weak) = (Number::ZERO, Number::ONE);
        while self.failure(&weak)?.is_none() {
            // Ask about the ceiling once small margins are ruled out, as it is the slowest to validate.
            if weak == Number::from(16) && self.failure(&(&self.ceiling + Number::ONE))?.is_none() {
                return Ok(Margin::Unbounded);
            }
            (strong, weak) = (weak.clone(), weak * &two);
        }
        self.bisect(&mut strong, &mut weak, &Number::ONE)?;
        if let Some(limit) = self.failure(&(&strong + &self.nudge))? {
            return Ok(Margin::Bounded { value: strong * &self.unit, attained: true, limit });
        }
        if self.failure(&(&weak - &self.nudge))?.is_none() {
            return self.bounded(weak.clone(), &weak);
        }
        self.bisect(&mut strong, &mut weak, &(&self.nudge * &self.nudge))?;
        self.bounded(Number::simplest_between(strong, weak.clone()), &weak)
    }

    fn bisect(&self, strong: &mut Number, weak: &mut Number, width: &Number) -> Result<(), Halt> {
        while &*weak - &*strong > *width {
            let middle = (&*strong + &*weak) / Number::from(2);
            match self.failure(&middle)? {
                None => *strong = middle,
                Some(_) => *weak = middle,
            }
        }
        Ok(())
    }

    fn bounded(&self, units: Number, weak: &Number) -> Result<Margin, Halt> {
        let at_margin = self.failure(&units)?;
        let attained = at_margin.is_none();
        let limit = if attained { self.failure(weak)? } else { at_margin };
        let limit = limit.ok_or_else(|| Halt::Internal("a plan is strong above its margin".to_owned()))?;
        Ok(Margin::Bounded { value: units * &self.unit, attained, limit })
    }
}

/// Every time, duration and bound that bears on `plan`.
fn constants(problem: &Problem, plan: &FullPlan) -> Vec<Number> {
    let mut intervals: Vec<&Interval> = Vec::new();
    for timeline in &problem.timelines {
        intervals.extend(timeline.values.iter().map(|value| &value.duration));
        intervals
            .extend(timeline.observations().unwrap_or_default().iter().flat_map(|seen| [&seen.end, &seen.duration]));
    }
    for Statement { patterns, relations, .. } in problem.rules().flat_map(|rule| problem.alternatives(rule)) {
        intervals.extend(patterns.iter().flat_map(|pattern| [&pattern.start, &pattern.end, &pattern.duration]));
        intervals.extend(relations.iter().flat_map(|relation| &relation.bounds));
    }
    let mut constants = vec![&problem.horizon];
    constants.extend(intervals.into_iter().flat_map(|interval| interval.low.iter().chain(&interval.high)));
    constants.extend(plan.timelines.iter().map(|row| &row.start));
    constants.extend(plan.each_token().flat_map(|(_, token)| token.commanded_start.iter().chain(&token.commanded_end)));
    constants.extend(plan.timed_uses().into_iter().flatten().flat_map(|each| &each.span).map(|moment| &moment.offset));
    constants.into_iter().cloned().collect()
}
