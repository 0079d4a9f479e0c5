//! A problem, with what both engines work out about it before they search.

mod known;
mod rule;

use std::collections::{BTreeMap, BTreeSet};

use strongline_model::timing::{Choices, Timings};
use strongline_model::{
    Boundary, Effect, Interval, Number, Pattern, Problem, ResourceId, Target, Tie, Timeline, TimelineId, TimelineKind,
    ValueId,
};
use strongline_schedule::Model;
use strongline_smt::{Linear, Logic};

pub use known::Known;
pub use rule::{Branch, Checks, Clause, Gap, Rule};

use crate::draft::Claim;

/// What to find a plan for.
pub struct Task<'p> {
    pub problem: &'p Problem,
    /// The problem that `problem` is a widening of, where that lets uses follow fewer tokens.
    pub stated: Option<&'p Problem>,
    pub timings: Timings,
    /// Any horizon from this up to the problem's will do.
    pub least_horizon: Number,
    /// The facts, and then the synchronizations.
    pub rules: Vec<Rule<'p>>,
    required_of: BTreeMap<Target, Vec<usize>>,
    openings: Vec<Option<ValueId>>,
    known: Vec<Option<Known>>,
}

impl<'p> Task<'p> {
    pub fn new(problem: &'p Problem, least_horizon: &Number, pruning: bool) -> Self {
        let rules: Vec<Rule> = problem.rules().map(|id| Rule::new(problem, id)).collect();
        let mut required_of: BTreeMap<Target, Vec<usize>> = BTreeMap::new();
        for (index, rule) in rules.iter().enumerate().filter(|(_, rule)| !rule.assumed) {
            rule.trigger.into_iter().for_each(|trigger| required_of.entry(trigger).or_default().push(index));
        }
        let openings: Vec<_> =
            problem.each_timeline().map(|(id, timeline)| opening(problem, id, timeline).filter(|_| pruning)).collect();
        let assumed_of: BTreeSet<Target> = rules.iter().filter(|rule| rule.assumed).flat_map(Rule::targets).collect();
        let known = problem.each_timeline().zip(&openings).map(|((id, timeline), opening)| {
            // An assumption can remove the short outcomes, and then fewer tokens reach the horizon.
            let is_free = timeline.each_value().all(|(value, _)| !assumed_of.contains(&Target::Value(id, value)));
            Known::observed(timeline).or_else(|| Known::determined(problem, timeline, opening.filter(|_| is_free)?))
        });
        Self {
            problem,
            stated: None,
            timings: Timings::new(problem),
            least_horizon: least_horizon.clone(),
            rules,
            required_of,
            known: known.collect(),
            openings,
        }
    }

    pub fn is_inside(&self) -> bool {
        self.problem.boundary == Boundary::Inside
    }

    pub fn is_overlapping(&self, timeline: TimelineId) -> bool {
        self.problem[timeline].kind == TimelineKind::Overlapping
    }

    /// The tokens of `timeline`, if the plan has no say in them.
    pub fn known(&self, timeline: TimelineId) -> Option<&Known> {
        self.known[timeline.0].as_ref()
    }

    /// The timelines whose tokens the plan picks.
    pub fn planned(&self) -> impl Iterator<Item = TimelineId> {
        self.problem.each_timeline().map(|(id, _)| id).filter(|&id| self.known(id).is_none())
    }

    /// Whether a token with `value` can be the first of its timeline.
    pub fn may_open(&self, timeline: TimelineId, value: ValueId) -> bool {
        self.openings[timeline.0].is_none_or(|opening| opening == value)
    }

    /// The positions of the rules, other than assumed ones, that `trigger` fires.
    pub fn required_of(&self, trigger: Target) -> &[usize] {
        self.required_of.get(&trigger).map_or(&[], Vec::as_slice)
    }

    /// Whether any rule is fired by `timeline`, or looks for a token of it.
    pub fn is_mentioned(&self, timeline: TimelineId) -> bool {
        self.rules.iter().flat_map(Rule::targets).any(|target| matches!(target, Target::Value(on, _) if on == timeline))
    }

    /// Whether any plan can have a use of `resource` with `effect`.
    pub fn may_use(&self, resource: ResourceId, effect: Effect) -> bool {
        self.rules.iter().flat_map(Rule::targets).any(|target| target == Target::Use(resource, effect))
    }

    /// Whether the windows of a pattern leave room for a token that counts, in a plan that keeps its own timing.
    /// An assumption is also judged where the plan does not, and a known token may lie past the horizon.
    pub fn has_room_for(&self, claim: Claim) -> bool {
        let pattern = self.pattern(claim);
        let Target::Value(timeline, value) = pattern.target else { return true };
        if self.rules[claim.rule].assumed || self.known(timeline).is_some() {
            return true;
        }
        let by_horizon = Interval::new(0, self.problem.horizon.clone());
        let start = pattern.start.intersection(&by_horizon);
        let duration = pattern.duration.intersection(&self.problem[timeline][value].duration);
        let end = start.plus(&duration).intersection(&pattern.end);
        let end = if self.problem.boundary == Boundary::StartsBefore { end } else { end.intersection(&by_horizon) };
        ![start, duration, end].iter().any(Interval::is_empty)
    }

    /// Whether a fact exempts some token of `target` from its rules.
    pub fn may_be_given(&self, target: Target) -> bool {
        let mut patterns = self.problem.facts.iter().flat_map(|fact| &fact.statement.patterns);
        patterns.any(|pattern| pattern.target == target && pattern.tie == Tie::Given)
    }

    /// The rules that a production of `resource` fires. With none, the plan may add no production.
    pub fn production_rules(&self, resource: ResourceId) -> impl Iterator<Item = &Rule<'p>> {
        self.required_of(Target::Use(resource, Effect::Production)).iter().map(|&rule| &self.rules[rule])
    }

    /// The triggers of the synchronizations that have a pattern for `target`.
    pub fn triggers_that_demand(&self, target: Target) -> impl Iterator<Item = Target> {
        let demands = move |rule: &&Rule| {
            rule.clauses.iter().flat_map(|clause| &clause.statement.patterns).any(|pattern| pattern.target == target)
        };
        self.rules.iter().filter(demands).filter_map(|rule| rule.trigger)
    }

    /// The pattern that `claim` is for.
    pub fn pattern(&self, claim: Claim) -> &'p Pattern {
        &self.rules[claim.rule].clauses[claim.alternative].statement.patterns[claim.pattern]
    }

    /// The ways to time the use that `claim` is for.
    pub fn choices(&self, claim: Claim) -> &Choices {
        self.timings.of_pattern(self.rules[claim.rule].id, claim.alternative, claim.pattern)
    }

    /// The amounts that a use may have.
    pub fn amounts(&self, resource: ResourceId, stated: Option<i64>) -> (i64, i64) {
        stated.map_or((0, self.problem[resource].range()), |amount| (amount, amount))
    }

    /// The horizon: a variable, if there is a choice.
    pub fn horizon(&self, model: &mut Model) -> Linear {
        model.time("horizon", &Interval::new(self.least_horizon.clone(), self.problem.horizon.clone()))
    }

    /// A time after every horizon.
    pub fn past_horizon(&self) -> Number {
        &self.problem.horizon + Number::ONE
    }

    pub fn logic(&self) -> Logic {
        let integers = !self.problem.parameter_types.is_empty() || !self.problem.resources.is_empty();
        Logic { integers, quantifiers: false }
    }

    /// A rough bound on the tokens of all planned timelines, where each takes time.
    pub fn most_tokens(&self) -> Option<usize> {
        self.planned().try_fold(0usize, |total, id| {
            let shortest = self.problem[id].values.iter().map(|value| value.duration.least()).min()?;
            let count =
                (shortest.is_positive() && !self.is_overlapping(id)).then(|| &self.problem.horizon / shortest)?;
            total.checked_add(usize::try_from(count.ceil().to_i64()?).ok()?.checked_add(1)?)
        })
    }

    /// Whether the horizon bounds the tokens that can matter on a planned timeline.
    pub fn has_token_bound(&self, timeline: TimelineId) -> bool {
        !self.is_overlapping(timeline) && !has_instant_cycle(&self.problem[timeline])
    }
}

/// The value that a fact puts at time 0. Where no token is instantaneous, that is the first token.
fn opening(problem: &Problem, id: TimelineId, timeline: &Timeline) -> Option<ValueId> {
    let all_take_time = timeline.values.iter().all(|value| value.duration.least().is_positive());
    if timeline.kind != TimelineKind::Sequential || !all_take_time {
        return None;
    }
    problem.facts.iter().flat_map(|fact| &fact.statement.patterns).find_map(|pattern| match pattern.target {
        Target::Value(on, value) if on == id && pattern.start.high == Some(Number::ZERO) => Some(value),
        _ => None,
    })
}

fn has_instant_cycle(timeline: &Timeline) -> bool {
    let mut on_cycle: Vec<bool> = timeline.values.iter().map(|value| value.duration.least().is_zero()).collect();
    loop {
        let dead_end = |&id: &ValueId| on_cycle[id.0] && !timeline.successors(id).any(|step| on_cycle[step.to.0]);
        let dead_ends: Vec<ValueId> = timeline.each_value().map(|(id, _)| id).filter(dead_end).collect();
        if dead_ends.is_empty() {
            return on_cycle.contains(&true);
        }
        dead_ends.into_iter().for_each(|id| on_cycle[id.0] = false);
    }
}
