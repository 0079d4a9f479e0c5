//! The tokens of a timeline in which the plan has no say: the observed ones, or a forced run from time 0.

use std::collections::BTreeSet;

use itertools::Itertools;
use strongline_model::{Boundary, Interval, Problem, Side, Timeline, TimelineId, ValueId, observed_ends};

use super::graph::Graph;
use super::{Occurrence, surely_counts};

/// A longer run teaches nothing more.
const LONGEST: usize = 2000;

pub(super) struct Course {
    tokens: Vec<(ValueId, Occurrence)>,
    /// The values that may also occur after these tokens.
    later: BTreeSet<ValueId>,
}

impl Course {
    pub fn new(problem: &Problem, id: TimelineId, graph: Option<&Graph>) -> Self {
        let timeline = &problem[id];
        let mut course = Self { tokens: Vec::new(), later: BTreeSet::new() };
        match (timeline.observations(), graph.and_then(|graph| graph.opening)) {
            (Some(observations), _) => {
                for (seen, end) in observations.iter().zip(observed_ends(timeline).unwrap_or_default()) {
                    course.push(problem, timeline, seen.value, end);
                }
            }
            (None, Some(opening)) => course.follow(problem, timeline, opening),
            (None, None) => course.later = timeline.each_value().map(|(value, _)| value).collect(),
        }
        course
    }

    /// All the tokens of `value` that can count, if they are known.
    pub fn occurrences(&self, value: ValueId, problem: &Problem) -> Option<Vec<Occurrence>> {
        let may_count = |token: &&Occurrence| match problem.boundary {
            Boundary::StartsBefore => token.start.least() < problem.horizon,
            Boundary::EndsBy | Boundary::Inside => token.counts || token.end.least() <= problem.horizon,
        };
        let tokens = self.tokens.iter().filter(|(own, _)| *own == value).map(|(_, token)| token);
        (!self.later.contains(&value)).then(|| tokens.filter(may_count).cloned().collect())
    }

    /// The time from one point of a forced run to another, each a position and a side.
    pub fn distance(&self, timeline: &Timeline, points: [(usize, Side); 2]) -> Interval {
        let [from, to] = points.map(|(position, side)| position + usize::from(side == Side::End));
        let durations = self.tokens[from.min(to)..from.max(to)].iter().map(|(value, _)| &timeline[*value].duration);
        let distance = durations.fold(Interval::ZERO, |sum, duration| sum.plus(duration));
        if from <= to { distance } else { distance.negated() }
    }

    fn end(&self) -> Interval {
        self.tokens.last().map_or(Interval::ZERO, |(_, token)| token.end.clone())
    }

    fn push(&mut self, problem: &Problem, timeline: &Timeline, value: ValueId, end: Interval) {
        let start = self.end();
        let counts = surely_counts(problem, timeline, &start, &end);
        self.tokens.push((value, Occurrence { position: self.tokens.len(), start, end, counts }));
    }

    fn follow(&mut self, problem: &Problem, timeline: &Timeline, opening: ValueId) {
        let successors = |value| timeline.successors(value).map(|step| step.to);
        let mut next = vec![opening];
        while let &[value] = next.as_slice() {
            let (start, duration) = (self.end(), &timeline[value].duration);
            if start.least() > problem.horizon {
                return;
            }
            let is_forced = timeline[value].is_uncontrollable() || duration.single().and(start.single()).is_some();
            if !is_forced || self.tokens.len() == LONGEST {
                break;
            }
            self.push(problem, timeline, value, start.plus(duration));
            next = successors(value).unique().collect();
        }
        while let Some(value) = next.pop() {
            if self.later.insert(value) {
                next.extend(successors(value));
            }
        }
    }
}
