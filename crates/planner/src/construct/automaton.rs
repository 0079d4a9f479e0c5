//! A planned timeline's values and transitions in ticks, and what follows from its graph alone.

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use itertools::Itertools;
use strongline_model::{Neighbour, Target, TimelineId, Transition, ValueId};

use super::arguments::Bounds;
use super::grid::{FAR, Grid, NEVER, Ticks};
use super::routes::Stop;
use crate::task::Task;

/// A value of a timeline.
pub struct State<'t> {
    pub shortest: Ticks,
    /// With no bound, [`FAR`] for a controllable value and [`NEVER`] for any other.
    pub longest: Ticks,
    pub is_controllable: bool,
    /// Every token with this value starts at the same time in all outcomes.
    pub has_certain_start: bool,
    pub may_open: bool,
    /// How many rules it fires.
    pub rules: u32,
    pub domains: Vec<Bounds>,
    /// By parameter: whether any transition into this value, or out of it, constrains it.
    constrained: Vec<[bool; 2]>,
    pub next: Vec<&'t Transition>,
    /// The most time that the tokens after it can surely cover, or [`FAR`].
    pub reach: Ticks,
    /// The fewest rules, and then tokens, from this one to a token that can last for ever and fires no rule.
    pub way_to_rest: Option<(u32, u32)>,
}

impl State<'_> {
    /// `stop` with no word on the arguments that do not matter on the way into it. More routes are then remembered.
    pub fn entering(&self, stop: Stop) -> Stop {
        self.widened(stop, 0)
    }

    /// The same for the way out of it.
    pub fn leaving(&self, stop: Stop) -> Stop {
        self.widened(stop, 1)
    }

    fn widened(&self, (value, mut bounds): Stop, way: usize) -> Stop {
        self.constrained.iter().positions(|ways| !ways[way]).for_each(|free| bounds[free] = self.domains[free]);
        (value, bounds)
    }

    /// The least length in the longest outcome.
    pub fn length(&self) -> Ticks {
        if self.is_controllable { self.shortest } else { self.longest }
    }

    /// The most time that a token can surely cover.
    pub fn cover(&self) -> Ticks {
        if self.is_controllable { self.longest } else { self.shortest }
    }
}

pub struct Automaton<'t> {
    pub states: Vec<State<'t>>,
    /// Whether any transition constrains an argument.
    pub has_constraints: bool,
    pub has_rules: bool,
    between: HashMap<(ValueId, ValueId), Vec<&'t Transition>>,
    separations: Vec<OnceCell<Vec<Option<Ticks>>>>,
}

impl<'t> Automaton<'t> {
    /// `None` if a least duration is too large for the grid.
    pub fn new(task: &Task<'t>, id: TimelineId, grid: &Grid, horizon: Ticks) -> Option<Self> {
        let timeline = &task.problem[id];
        let is_sequence = task.known(id).is_none() && !task.is_overlapping(id);
        let mut states = Vec::new();
        for (value, spec) in timeline.each_value() {
            let is_controllable = !spec.is_uncontrollable();
            let longest = spec.duration.high.as_ref().and_then(|high| grid.exactly(high));
            states.push(State {
                shortest: grid.exactly(&spec.duration.least())?,
                longest: longest.unwrap_or(if is_controllable { FAR } else { NEVER }),
                is_controllable,
                has_certain_start: task.known(id).is_none(),
                may_open: task.may_open(id, value),
                rules: task.required_of(Target::Value(id, value)).len() as u32,
                domains: spec.parameters.iter().map(|&kind| task.problem[kind].domain.bounds()).collect(),
                constrained: vec![[false; 2]; spec.parameters.len()],
                next: Vec::new(),
                reach: FAR,
                way_to_rest: None,
            });
        }
        let mut between: HashMap<_, Vec<_>> = HashMap::new();
        let mut predecessors = vec![Vec::new(); states.len()];
        for (from, _) in timeline.each_value().filter(|_| is_sequence) {
            for step in timeline.successors(from) {
                let (earlier, later) = (&states[from.0], &states[step.to.0]);
                let width = |state: &State| state.longest - state.shortest;
                // A commanded end must absorb the uncertainty of its token's start.
                if earlier.is_controllable || !later.is_controllable || width(earlier) <= width(later) {
                    states[step.to.0].has_certain_start &= states[from.0].is_controllable;
                    for (_, argument) in step.constraints.iter().flat_map(|constraint| &constraint.terms) {
                        let is_leaving = argument.of == Neighbour::Earlier;
                        let owner = if is_leaving { from } else { step.to };
                        states[owner.0].constrained[argument.position][usize::from(is_leaving)] = true;
                    }
                    states[from.0].next.push(step);
                    between.entry((from, step.to)).or_default().push(step);
                    predecessors[step.to.0].push(from.0);
                }
            }
        }
        let has_constraints = between.values().flatten().any(|step| !step.constraints.is_empty());
        let mut automaton = Self {
            has_constraints,
            has_rules: states.iter().any(|state| state.rules > 0),
            separations: vec![OnceCell::new(); states.len()],
            states,
            between,
        };
        automaton.find_reaches(&predecessors);
        automaton.find_ways_to_rest(&predecessors, horizon);
        Some(automaton)
    }

    /// Longest paths, in reverse topological order. What leads to a cycle keeps [`FAR`].
    fn find_reaches(&mut self, predecessors: &[Vec<usize>]) {
        let mut open_steps = self.states.iter().map(|state| state.next.len()).collect_vec();
        let mut ready = open_steps.iter().positions(|&count| count == 0).collect_vec();
        while let Some(value) = ready.pop() {
            let onward = self.states[value].next.iter().map(|step| &self.states[step.to.0]);
            self.states[value].reach = onward.map(|next| next.cover() + next.reach).fold(0, Ticks::max).min(FAR);
            for &before in &predecessors[value] {
                open_steps[before] -= 1;
                ready.extend((open_steps[before] == 0).then_some(before));
            }
        }
    }

    fn find_ways_to_rest(&mut self, predecessors: &[Vec<usize>], horizon: Ticks) {
        let rests = self.states.iter().positions(|state| state.rules == 0 && state.cover() >= horizon);
        let mut frontier: BinaryHeap<_> = rests.map(|value| Reverse((0, 0, value))).collect();
        while let Some(Reverse((rules, tokens, value))) = frontier.pop() {
            if self.states[value].way_to_rest.is_none() {
                self.states[value].way_to_rest = Some((rules, tokens));
                let onward = |&before: &usize| Reverse((rules + self.states[before].rules, tokens + 1, before));
                frontier.extend(predecessors[value].iter().map(onward));
            }
        }
    }

    /// The transitions from one value straight to another.
    pub fn between(&self, from: ValueId, to: ValueId) -> &[&'t Transition] {
        self.between.get(&(from, to)).map_or(&[], Vec::as_slice)
    }

    /// The least time between a token with `from` and a later one with `to`, in the longest outcome.
    pub fn separation(&self, from: ValueId, to: ValueId) -> Option<Ticks> {
        let table = |from: ValueId| self.separations[from.0].get_or_init(|| self.distances(from))[to.0];
        match self.states[from.0].next.as_slice() {
            // Many values that all return to one idle value then share its table.
            [only] if only.to == to => Some(0),
            [only] => table(only.to).map(|rest| (rest + self.states[only.to.0].length()).min(NEVER)),
            _ => table(from),
        }
    }

    /// Dijkstra's shortest paths.
    fn distances(&self, from: ValueId) -> Vec<Option<Ticks>> {
        let mut distances = vec![None; self.states.len()];
        let mut frontier: BinaryHeap<_> = self.states[from.0].next.iter().map(|step| Reverse((0, step.to))).collect();
        while let Some(Reverse((distance, value))) = frontier.pop() {
            if distances[value.0].is_none() {
                distances[value.0] = Some(distance);
                let state = &self.states[value.0];
                let onward = (distance + state.length()).min(NEVER);
                frontier.extend(state.next.iter().map(|step| Reverse((onward, step.to))));
            }
        }
        distances
    }
}
