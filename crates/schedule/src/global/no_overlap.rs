//! Activities that come one after another.

use itertools::Itertools;
use strongline_model::Number;
use strongline_smt::{Assignment, Term};

use super::Activity;

/// Of any two present activities, one [precedes](Self::precedes) the other.
///
/// That goes for every pair, not only for neighbours. So an activity of no length may touch another at either end, but
/// may not lie strictly within it.
#[derive(Clone, Debug)]
pub struct NoOverlap {
    pub(crate) activities: Vec<Activity>,
    /// By activity: its row and column in `transitions`.
    pub(crate) kinds: Vec<usize>,
    pub(crate) transitions: Vec<Vec<Option<Number>>>,
}

impl NoOverlap {
    /// Activities that may follow each other at once, in any order.
    pub fn new(activities: Vec<Activity>) -> Self {
        Self { kinds: vec![0; activities.len()], activities, transitions: vec![vec![Some(Number::ZERO)]] }
    }

    /// Activities that each have a kind. `transitions[a][b]` is the least time, never negative, from the end of one of
    /// kind `a` to the start of a later one of kind `b`. It is `None` where `b` cannot come after `a`.
    pub fn with_transitions(activities: Vec<(Activity, usize)>, transitions: Vec<Vec<Option<Number>>>) -> Self {
        debug_assert!(transitions.iter().all(|row| row.len() == transitions.len()));
        debug_assert!(transitions.iter().flatten().flatten().all(|time| !time.is_negative()));
        let (activities, kinds) = activities.into_iter().unzip();
        Self { activities, kinds, transitions }
    }

    /// The activities, whose positions the other methods take.
    pub fn activities(&self) -> &[Activity] {
        &self.activities
    }

    /// The least time between two activities in this order, if they can come in it.
    pub fn transition(&self, first: usize, second: usize) -> Option<&Number> {
        self.transitions[self.kinds[first]][self.kinds[second]].as_ref()
    }

    /// `first` ends, and the transition is over, by the time that `second` starts.
    pub fn precedes(&self, first: usize, second: usize) -> Term {
        let (end, start) = (&self.activities[first].end, &self.activities[second].start);
        self.transition(first, second).map_or(Term::constant(false), |time| (end + time).at_most(start))
    }

    /// Whether `solution` meets this constraint.
    pub fn holds(&self, solution: &Assignment) -> bool {
        let spans = self.activities.iter().enumerate().filter_map(|(index, each)| Some((each.span(solution)?, index)));
        let spans = spans.sorted_unstable().collect_vec();
        let precedes = |((_, end), first): &((Number, Number), usize), ((start, _), second): &(_, usize)| {
            self.transition(*first, *second).is_some_and(|time| end + time <= *start)
        };
        // Beyond the longest transition from an activity, nothing can clash with it, unless some order is ruled out.
        let reaches = self.transitions.iter().map(|row| row.iter().try_fold(&Number::ZERO, longer)).collect_vec();
        spans.iter().enumerate().all(|(place, one)| {
            let clear = reaches[self.kinds[one.1]].map(|reach| &one.0.1 + reach);
            let mut near =
                spans[place + 1..].iter().take_while(|other| clear.as_ref().is_none_or(|at| other.0.0 < *at));
            near.all(|other| precedes(one, other) || precedes(other, one))
        })
    }
}

fn longer<'a>(longest: &'a Number, time: &'a Option<Number>) -> Option<&'a Number> {
    Some(longest.max(time.as_ref()?))
}
