//! What the rules require between a demand and its witnesses.

use strongline_model::{Limit, Number, Point, Subject, Target};
use strongline_smt::{Linear, Term};

use super::demands::{DemandId, Witnesses};
use super::moves::longest_length;
use super::schedule::{Schedule, Time};
use super::stability::Stability;
use crate::formula::compare_arguments;
use crate::task::{Clause, Gap, Rule};

/// One alternative of one firing, with a demand for each name.
pub(super) struct Instance<'t> {
    pub rule: &'t Rule<'t>,
    pub clause: &'t Clause<'t>,
    stable: &'t Stability,
    trigger: Option<DemandId>,
    pub witnesses: &'t [DemandId],
}

impl Instance<'_> {
    fn demand(&self, subject: Subject) -> DemandId {
        match subject {
            Subject::Pattern(pattern) => self.witnesses[pattern],
            // Only a rule with a trigger can name it.
            Subject::Trigger => self.trigger.unwrap_or_default(),
        }
    }

    /// Whether the two points may move together. A use may follow a token of any timeline.
    fn may_correlate(&self, gap: &Gap) -> bool {
        let target = |point: Option<Point>| self.rule.target(self.clause, point?.of);
        match (target(gap.later), target(gap.earlier)) {
            (Some(Target::Value(one, _)), Some(Target::Value(other, _))) => one == other,
            (Some(_), Some(_)) => true,
            _ => false,
        }
    }

    /// Whether one token serves `pattern` in all outcomes, and holds the trigger on another timeline.
    pub fn surely_holds_trigger(&self, pattern: usize) -> bool {
        let timeline = |subject| match self.rule.target(self.clause, subject) {
            Some(Target::Value(timeline, _)) => Some(timeline),
            _ => None,
        };
        let (outer, inner) = (timeline(Subject::Pattern(pattern)), timeline(Subject::Trigger));
        self.stable.covers(Subject::Pattern(pattern))
            && inner.is_some()
            && outer != inner
            && self.clause.encloses(Subject::Pattern(pattern), Subject::Trigger)
    }
}

impl<'t> Schedule<'t> {
    pub(super) fn instance(
        &self,
        trigger: Option<DemandId>,
        witnesses: &'t Witnesses,
        alternative: usize,
    ) -> Instance<'t> {
        let rule = &self.context.task.rules[witnesses.rule];
        let stable = &self.context.stable[witnesses.rule][alternative];
        Instance {
            rule,
            clause: &rule.clauses[alternative],
            stable,
            trigger,
            witnesses: &witnesses.alternatives[alternative],
        }
    }

    /// Each pattern that `id` may serve.
    pub(super) fn served_by(&self, id: DemandId) -> Vec<(Instance<'t>, usize)> {
        let parent = self.demands.all[id].parent;
        let firings = parent
            .map_or(&self.demands.facts[..], |parent| self.demands.all[parent].rules.as_deref().unwrap_or_default());
        let mut served = Vec::new();
        for witnesses in firings {
            for (alternative, demands) in witnesses.alternatives.iter().enumerate() {
                let pattern = demands.iter().position(|&demand| demand == id);
                served.extend(pattern.map(|pattern| (self.instance(parent, witnesses, alternative), pattern)));
            }
        }
        served
    }

    /// The least and the greatest amount of the use `id`.
    pub(super) fn amounts_of(&self, id: DemandId) -> (i64, i64) {
        let Target::Use(resource, _) = self.demands.all[id].target else { return (0, 0) };
        let stated = self
            .served_by(id)
            .into_iter()
            .map(|(instance, pattern)| instance.clause.statement.patterns[pattern].amount);
        let ranges = stated.map(|amount| self.context.task.amounts(resource, amount));
        ranges
            .reduce(|one, other| (one.0.min(other.0), one.1.max(other.1)))
            .unwrap_or(self.context.task.amounts(resource, None))
    }

    /// The tokens of its known timeline that could meet the demand `id`, by their windows alone.
    pub(super) fn known_candidates(&self, id: DemandId) -> Vec<usize> {
        let task = self.context.task;
        let Some((timeline, value)) = self.demands.all[id].value() else { return Vec::new() };
        let Some(known) = task.known(timeline) else { return Vec::new() };
        let served = self.served_by(id);
        let needs = served.iter().map(|(instance, pattern)| {
            let held = match instance.rule.trigger.filter(|_| instance.surely_holds_trigger(*pattern)) {
                Some(Target::Value(on, trigger)) if task.known(on).is_none() => {
                    Some(longest_length(&task.problem[on][trigger]))
                }
                _ => None,
            };
            (&instance.clause.statement.patterns[*pattern], held)
        });
        let needs: Vec<_> = needs.collect();
        let could_serve = |&position: &usize| {
            let (start, end) = known.latest(position, &task.past_horizon());
            task.problem.boundary.counts(&start, &end, &task.problem.horizon)
                && needs.iter().any(|(pattern, held)| {
                    let is_long_enough =
                        held.as_ref().is_none_or(|held| *held <= known.ends[position].least() - &start);
                    is_long_enough && pattern.start.contains(&start) && pattern.end.contains(&end)
                })
        };
        known.positions(value).filter(could_serve).collect()
    }

    pub(super) fn require_relations(&mut self) -> Result<(), Limit> {
        for index in 0..self.firings.len() {
            for (alternative, taken) in self.firings[index].taken.clone().into_iter().enumerate() {
                let instance = self.instance(self.firings[index].trigger, self.firings[index].witnesses, alternative);
                let mut parts = self.use_demands(&instance);
                if let Some(trigger) = instance.trigger.map(|id| &self.placements[id]) {
                    let length = self.context.trigger_length(self.firings[index].witnesses.rule, alternative);
                    parts.push((&trigger.start.latest + length).at_most(&trigger.end.latest));
                }
                for gap in &instance.clause.gaps {
                    self.meter.step()?;
                    parts.push(self.gap_holds(&instance, gap));
                }
                parts.extend(instance.clause.statement.constraints.iter().map(|constraint| {
                    compare_arguments(constraint, |of| {
                        self.placements[instance.demand(of.of)].arguments[of.position].clone()
                    })
                }));
                self.formula.require(taken.implies(Term::all(parts)));
            }
        }
        Ok(())
    }

    fn gap_holds(&mut self, instance: &Instance, gap: &Gap) -> Term {
        let origin = Time { earliest: Linear::default(), latest: Linear::default() };
        let time = |point: Option<Point>| {
            point.map_or(&origin, |point| self.placements[instance.demand(point.of)].time(point.side))
        };
        let (later, earlier) = (time(gap.later), time(gap.earlier));
        let holds = |later: &Linear, earlier: &Linear, limit: &Number| later.at_most(earlier + limit);
        let in_longest = holds(&later.latest, &earlier.latest, &gap.limit);
        if earlier.earliest == earlier.latest {
            return in_longest;
        }
        let in_all = if instance.may_correlate(gap) {
            &in_longest & holds(&later.earliest, &earlier.earliest, &gap.limit)
        } else {
            holds(&later.latest, &earlier.earliest, &gap.limit)
        };
        if gap.subjects().all(|subject| instance.stable.covers(subject)) {
            return in_all;
        }
        in_longest & self.witnesses_are_fixed().implies(in_all)
    }

    /// Each use has its own pattern's amount, and unless it follows a token, fixed times within the horizon.
    fn use_demands(&self, instance: &Instance) -> Vec<Term> {
        let mut parts = Vec::new();
        for (index, pattern) in instance.clause.statement.patterns.iter().enumerate() {
            let Target::Use(resource, _) = pattern.target else { continue };
            let placement = &self.placements[instance.witnesses[index]];
            let (low, high) = self.context.task.amounts(resource, pattern.amount);
            parts.push(placement.arguments[0].at_least(low) & placement.arguments[0].at_most(high));
            let statement = instance.clause.statement;
            if statement.anchor(Subject::Pattern(index), instance.rule.trigger).is_none()
                && self.context.task.problem.anchors_by_rules(statement, index).is_empty()
            {
                parts.push(self.has_fixed_span(instance.witnesses[index]));
            }
        }
        parts
    }

    pub(super) fn has_fixed_span(&self, id: DemandId) -> Term {
        let (start, end) = (&self.placements[id].start, &self.placements[id].end);
        Term::all([
            start.latest.at_most(&start.earliest),
            end.latest.at_most(&end.earliest),
            end.latest.at_most(&self.horizon),
        ])
    }
}
