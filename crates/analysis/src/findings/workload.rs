//! The tokens that a conflict demands, and the time that they take when every uncertain duration is at its longest.

use std::collections::{BTreeMap, BTreeSet};

use strongline_model::{Boundary, Number, Pattern, Target, Tie, ValueId};

use super::graph::Graph;
use super::{Demand, Finding, Survey, is_initial, on_timeline, worst_duration};

/// Rules are followed this deep. Each level gives a lower bound, so stopping is safe.
const DEPTH: usize = 12;

/// The patterns that ask for one value.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Tally {
    exclusive: usize,
    given: usize,
    ordinary: bool,
    /// Whether any of them asks for more than the first token of the timeline.
    beyond_opening: bool,
}

/// Lower bounds on the tokens of each value that count in any one outcome.
pub(super) struct Demands(BTreeMap<Target, Tally>);

impl Demands {
    pub fn of(survey: &Survey) -> Self {
        let mut by_facts = Self(BTreeMap::new());
        let goals = survey.conflict.facts.iter().flat_map(|fact| &fact.statement.patterns);
        goals.for_each(|pattern| by_facts.add(pattern, 1));
        (0..DEPTH).fold(Self(by_facts.0.clone()), |known, _| {
            let mut demands = Self(by_facts.0.clone());
            for rule in &survey.conflict.synchronizations {
                if let ([only], firings @ 1..) = (rule.alternatives.as_slice(), known.firings(rule.trigger)) {
                    only.patterns.iter().for_each(|pattern| demands.add(pattern, firings));
                }
            }
            demands
        })
    }

    fn add(&mut self, pattern: &Pattern, times: usize) {
        let tally = self.0.entry(pattern.target).or_default();
        match pattern.tie {
            Tie::Ordinary => tally.ordinary = true,
            Tie::Exclusive => tally.exclusive = tally.exclusive.saturating_add(times),
            Tie::Given => tally.given += 1,
        }
        tally.beyond_opening |= !is_initial(pattern);
    }

    /// The tokens of `target` that fire its rules.
    pub fn firings(&self, target: Target) -> usize {
        self.0.get(&target).map_or(0, |tally| tally.exclusive.max(usize::from(tally.ordinary && tally.given == 0)))
    }

    /// What the timeline of `graph` must hold, if that takes it past the horizon.
    pub fn overload(&self, survey: &Survey, graph: &Graph) -> Option<Finding> {
        if survey.problem.boundary == Boundary::StartsBefore {
            return None;
        }
        let mut demands = BTreeMap::new();
        for (&target, tally) in self.0.iter().filter(|(_, tally)| tally.beyond_opening) {
            let Some((_, value)) = on_timeline(target).filter(|(timeline, _)| *timeline == graph.id) else { continue };
            let count = tally.exclusive.saturating_add(tally.given).max(1);
            demands.insert(value, Demand { value: target, count, each: worst_duration(&graph.timeline[value])? });
        }
        let following = demands.keys().flat_map(|&value| graph.timeline.successors(value).map(|step| step.to));
        let (gaps, leads) = (delays(graph, following), delays(graph, graph.first_values()));
        // Each token comes after another of them, but for one, which comes after the beginning.
        let gap = |value: &ValueId| gaps.get(value).cloned().unwrap_or_default();
        let first = demands.keys().filter_map(|value| Some(leads.get(value)? - gap(value))).min()?;
        let between = first + demands.iter().map(|(value, each)| gap(value) * Number::from(each.count)).sum::<Number>();
        let total = &between + demands.values().map(|each| &each.each * Number::from(each.count)).sum::<Number>();
        let demands = demands.into_values().collect();
        (total > survey.problem.horizon).then_some(Finding::Workload { timeline: graph.id, demands, between, total })
    }
}

/// The least time, in the worst case, from the start of one of `sources` to the start of each value.
pub(super) fn delays(graph: &Graph, sources: impl Iterator<Item = ValueId>) -> BTreeMap<ValueId, Number> {
    let mut frontier: BTreeSet<(Number, ValueId)> = sources.map(|value| (Number::ZERO, value)).collect();
    let mut delays = BTreeMap::new();
    while let Some((delay, value)) = frontier.pop_first() {
        if delays.contains_key(&value) {
            continue;
        }
        let passed = &graph.timeline[value];
        let end = &delay + worst_duration(passed).unwrap_or_else(|| passed.duration.least());
        frontier.extend(graph.timeline.successors(value).map(|step| (end.clone(), step.to)));
        delays.insert(value, delay);
    }
    delays
}
