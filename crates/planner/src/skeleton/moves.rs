//! The transitions of a timeline that a strong plan can take, and the shortest paths along them.

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use strongline_model::{Number, Side, Timeline, TimelineId, Transition, Value, ValueId};

use crate::task::Task;

pub struct Moves<'t> {
    timeline: &'t Timeline,
    steps: Vec<Vec<&'t Transition>>,
    predecessors: Vec<Vec<ValueId>>,
    /// By value: the place of its strongly connected component in a topological order, and whether that has a cycle.
    components: Vec<(usize, bool)>,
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
        Self {
            timeline,
            components: components(&steps),
            steps,
            predecessors,
            in_any_outcome: unknown.clone(),
            in_longest_outcome: unknown,
        }
    }

    pub fn steps(&self, from: ValueId) -> &[&'t Transition] {
        &self.steps[from.0]
    }

    pub fn predecessors(&self, of: ValueId) -> &[ValueId] {
        &self.predecessors[of.0]
    }

    /// The values that may adjoin one with `value` at `side`.
    pub fn adjoining(&self, value: ValueId, side: Side) -> Vec<ValueId> {
        match side {
            Side::Start => self.predecessors(value).to_vec(),
            Side::End => self.steps(value).iter().map(|step| step.to).unique().collect(),
        }
    }

    /// No token comes after one whose value has a higher rank.
    pub fn rank(&self, value: ValueId) -> usize {
        self.components[value.0].0
    }

    pub fn is_on_cycle(&self, value: ValueId) -> bool {
        self.components[value.0].1
    }

    /// Works out the [separations](Self::separation) from `value`, and returns the steps that this took.
    pub fn prepare_separations(&self, value: ValueId) -> usize {
        let is_new = self.in_longest_outcome[value.0].get().is_none();
        self.separation(value, value);
        if is_new { 4 * self.steps.len() } else { 0 }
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

    /// Dijkstra's algorithm. A step costs the length of the value that it leaves, so the first to reach a value is the best.
    fn distances(&self, from: ValueId, length: impl Fn(&Value) -> Number) -> Vec<Option<Number>> {
        let mut distances = vec![None; self.steps.len()];
        let mut ends = BinaryHeap::from([Reverse((Number::ZERO, from))]);
        while let Some(Reverse((end, value))) = ends.pop() {
            for step in self.steps(value) {
                if distances[step.to.0].is_none() {
                    ends.push(Reverse((&end + length(&self.timeline[step.to]), step.to)));
                    distances[step.to.0] = Some(end.clone());
                }
            }
        }
        distances
    }
}

fn components(steps: &[Vec<&Transition>]) -> Vec<(usize, bool)> {
    let mut graph = DiGraph::<(), (), usize>::default();
    let nodes = steps.iter().map(|_| graph.add_node(())).collect_vec();
    for (from, all) in steps.iter().enumerate() {
        graph.extend_with_edges(all.iter().map(|step| (nodes[from], nodes[step.to.0])));
    }
    let mut components = vec![(0, false); steps.len()];
    for (rank, members) in kosaraju_scc(&graph).into_iter().rev().enumerate() {
        let has_cycle = members.len() > 1 || graph.contains_edge(members[0], members[0]);
        members.into_iter().for_each(|node| components[node.index()] = (rank, has_cycle));
    }
    components
}
