//! Timelines whose tokens the plan has no say in. They need no variables.

use itertools::Itertools;
use strongline_model::{Boundary, Interval, Number, Problem, Timeline, Token, ValueId, observed_ends};

/// A determined timeline longer than this is left to the search, which has limits of its own.
const MOST_TOKENS: usize = 1_000_000;

/// A fixed list of tokens whose ends the environment picks.
#[derive(Default)]
pub struct Known {
    pub tokens: Vec<Token>,
    /// The exact window of each end. All the lower bounds together are an outcome, and so are all the upper ones.
    pub ends: Vec<Interval>,
    pub durations: Vec<Interval>,
    /// The durations up to and including each token.
    totals: Vec<Total>,
}

#[derive(Clone, Default)]
struct Total {
    shortest: Number,
    /// Over the bounded durations.
    longest: Number,
    unbounded: usize,
}

impl Known {
    pub fn observed(timeline: &Timeline) -> Option<Self> {
        let mut known = Self::default();
        for (seen, end) in timeline.observations()?.iter().zip(observed_ends(timeline).unwrap_or_default()) {
            known.push(seen.value, seen.arguments.clone(), seen.allowed_duration(timeline), end);
        }
        Some(known)
    }

    /// The only sequence from `opening` that reaches the horizon, if there is one and it has no controllable end.
    pub fn determined(problem: &Problem, timeline: &Timeline, opening: ValueId) -> Option<Self> {
        if problem.boundary == Boundary::Inside {
            return None;
        }
        let (mut known, mut current) = (Self::default(), opening);
        while known.tokens.len() < MOST_TOKENS {
            let value = &timeline[current];
            if !value.is_uncontrollable() || !value.parameters.is_empty() {
                return None;
            }
            let end = known.start(known.ends.len()).plus(&value.duration);
            let reaches_horizon = end.least() >= problem.horizon;
            known.push(current, Vec::new(), value.duration.clone(), end);
            if reaches_horizon {
                return Some(known);
            }
            current = timeline.successors(current).exactly_one().ok().filter(|step| step.constraints.is_empty())?.to;
        }
        None
    }

    fn push(&mut self, value: ValueId, arguments: Vec<i64>, duration: Interval, end: Interval) {
        let mut total = self.totals.last().cloned().unwrap_or_default();
        total.shortest += &duration.least();
        match &duration.high {
            Some(high) => total.longest += high,
            None => total.unbounded += 1,
        }
        self.totals.push(total);
        self.tokens.push(Token { value, arguments, commanded_start: None, commanded_end: None });
        self.durations.push(duration);
        self.ends.push(end);
    }

    /// The window of the start of the token at `position`.
    pub fn start(&self, position: usize) -> Interval {
        position.checked_sub(1).map_or(Interval::ZERO, |previous| self.ends[previous].clone())
    }

    /// The latest start and end of the token at `position`. A time with no bound is put at `never`.
    pub fn latest(&self, position: usize, never: &Number) -> (Number, Number) {
        let latest = |window: &Interval| window.high.clone().unwrap_or_else(|| window.least().max(never.clone()));
        (latest(&self.start(position)), latest(&self.ends[position]))
    }

    /// The positions of the tokens with `value`.
    pub fn positions(&self, value: ValueId) -> impl Iterator<Item = usize> {
        self.tokens.iter().positions(move |token| token.value == value)
    }

    /// The most by which the end at `later` can exceed the end at `earlier`. In a chain, the shortest path between
    /// two points runs either along the chain or through time 0.
    pub fn greatest_lead(&self, later: usize, earlier: usize) -> Option<Number> {
        let (to, from) = (&self.totals[later], &self.totals[earlier]);
        let along = if later <= earlier {
            Some(&to.shortest - &from.shortest)
        } else {
            (to.unbounded == from.unbounded).then(|| &to.longest - &from.longest)
        };
        along.into_iter().chain(self.ends[later].minus(&self.ends[earlier]).high).min()
    }
}
