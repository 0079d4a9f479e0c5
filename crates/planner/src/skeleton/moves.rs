//! The transitions of a timeline that a strong plan can take, and the shortest paths along them.

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use strongline_model::{Number, Timeline, TimelineId, Transition, Value, ValueId};

use crate::task::Task;

pub struct Moves<'t> {
    timeline: &'t Timeline,
    steps: Vec<Vec<&'t Transition>>,
    predecessors: Vec<Vec<ValueId>>,
    in_any_outcome: Vec<OnceCell<Vec<Option<Number>>>>,
    in_longest_outcome: Vec<OnceCell<Vec<Option<Number>>>>,
}

/// How long a token lasts, at least, in the outcome where all durations are longest.
pub fn longest_length(value: &Value) -> Number {
    value.duration.high.clone().filter(|_| value.is_uncontrollable()).unwrap_or_else(|| value.duration.least())
}

/// Whether a plan can have a token with `value`: one that may never end does not end by the horizon.
pub fn is_usable(value: &Value) -> bool {
    !value.is_uncontrollable() || value.duration.high.is_some()
}

impl<'t> Moves<'t> {
    pub fn new(task: &Task<'t>, id: TimelineId) -> Self {
        let timeline = &task.problem[id];
        let is_possible = |from: &Value, to: &Value| {
            // A commanded end must absorb the uncertainty of its token's start.
            let absorbs = !from.is_uncontrollable()
                || to.is_uncontrollable()
                || to.duration.width().is_none_or(|slack| from.duration.width().is_some_and(|width| width <= slack));
            is_usable(from) && is_usable(to) && absorbs
        };
        let mut predecessors = vec![Vec::new(); timeline.values.len()];
        let mut steps = Vec::new();
        for (from, value) in timeline.each_value() {
            let possible: Vec<_> =
                timeline.successors(from).filter(|step| is_possible(value, &timeline[step.to])).collect();
            possible.iter().for_each(|step| predecessors[step.to.0].push(from));
            steps.push(possible);
        }
        predecessors.iter_mut().for_each(Vec::dedup);
        let unknown = vec![OnceCell::new(); timeline.values.len()];
        Self { timeline, steps, predecessors, in_any_outcome: unknown.clone(), in_longest_outcome: unknown }
    }

    pub fn steps(&self, from: ValueId) -> &[&'t Transition] {
        &self.steps[from.0]
    }

    pub fn predecessors(&self, of: ValueId) -> &[ValueId] {
        &self.predecessors[of.0]
    }

    pub fn successors(&self, of: ValueId) -> Vec<ValueId> {
        itertools::Itertools::unique(self.steps(of).iter().map(|step| step.to)).collect()
    }

    /// Whether every token with `value` starts at the same time in all outcomes.
    pub fn has_certain_start(&self, value: ValueId) -> bool {
        self.predecessors(value).iter().all(|&before| !self.timeline[before].is_uncontrollable())
    }

    /// The least time between a token with `from` and a later one with `to`, in the longest outcome.
    pub fn separation(&self, from: ValueId, to: ValueId) -> Option<&Number> {
        self.in_longest_outcome[from.0].get_or_init(|| self.distances(from, longest_length))[to.0].as_ref()
    }

    /// The same, in any outcome.
    pub fn least_separation(&self, from: ValueId, to: ValueId) -> Option<&Number> {
        self.in_any_outcome[from.0].get_or_init(|| self.distances(from, |value| value.duration.least()))[to.0].as_ref()
    }

    fn distances(&self, from: ValueId, length: impl Fn(&Value) -> Number) -> Vec<Option<Number>> {
        let mut distances = vec![None; self.steps.len()];
        let mut frontier: BinaryHeap<_> =
            self.steps(from).iter().map(|step| Reverse((Number::ZERO, step.to))).collect();
        while let Some(Reverse((distance, value))) = frontier.pop() {
            if distances[value.0].is_none() {
                let onward = &distance + length(&self.timeline[value]);
                frontier.extend(self.steps(value).iter().map(|step| Reverse((onward.clone(), step.to))));
                distances[value.0] = Some(distance);
            }
        }
        distances
    }
}
