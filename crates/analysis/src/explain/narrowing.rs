//! The largest share of the uncertainty that a plan can bear.

use std::collections::BTreeSet;

use strongline_model::{Interval, Number, Problem, Timeline, TimelineKind, observed_ends};
use strongline_smt::Halt;

use crate::analyst::Answer;
use crate::optimize::Inquiry;
use crate::patience::Patience;
use crate::{Analyst, Doubt};

/// How far the uncertainty must be [narrowed] for a plan to exist.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Narrowing {
    /// The largest share, in percent, for which a plan was found.
    pub percent: Option<u8>,
    /// Why a larger share is not ruled out. Absent where it is.
    pub doubt: Option<Doubt>,
    /// Whether the problem has any bounded uncertainty to narrow.
    pub applies: bool,
}

/// `problem` with each bounded uncontrollable interval narrowed about its middle, to `percent` of its width.
///
/// On an observed timeline, that is done to the exact window of each end, and each duration is drawn in towards the
/// time between the middles of its ends. So the observations always keep an outcome.
pub fn narrowed(problem: &Problem, percent: u8) -> Problem {
    narrowed_towards(problem, percent, middle)
}

/// The same as [narrowed], but each interval keeps its lower bound.
pub fn shortened(problem: &Problem, percent: u8) -> Problem {
    narrowed_towards(problem, percent, |interval| interval.high.as_ref().and(interval.low.clone()))
}

/// The point of a bounded interval that stays.
type Centre = fn(&Interval) -> Option<Number>;

/// [narrowed] or [shortened].
pub(super) type Narrow = fn(&Problem, u8) -> Problem;

fn narrowed_towards(problem: &Problem, percent: u8, centre: Centre) -> Problem {
    let share = Number::from(u32::from(percent.min(100))) / Number::from(100);
    let mut narrowed = problem.clone();
    for timeline in &mut narrowed.timelines {
        if timeline.observations().is_some() {
            narrow_observations(timeline, &share, centre);
            continue;
        }
        for value in timeline.values.iter_mut().filter(|value| value.is_uncontrollable()) {
            value.duration = drawn_in(&value.duration, centre(&value.duration), &share);
        }
    }
    narrowed
}

fn narrow_observations(timeline: &mut Timeline, share: &Number, centre: Centre) {
    let mut observations = timeline.observations().unwrap_or_default().to_vec();
    let mut start = Interval::ZERO;
    for (seen, end) in observations.iter_mut().zip(observed_ends(timeline).unwrap_or_default()) {
        let duration = seen.allowed_duration(timeline).intersection(&end.minus(&start));
        if start.single().is_none() || end.single().is_none() {
            let between = centre(&end).zip(centre(&start)).map(|(end, start)| end - start);
            seen.duration = drawn_in(&duration, between.or_else(|| centre(&duration)), share);
            seen.end = drawn_in(&end, centre(&end), share);
        }
        start = end;
    }
    timeline.kind = TimelineKind::Observed(observations);
}

fn middle(interval: &Interval) -> Option<Number> {
    Some((interval.low.as_ref()? + interval.high.as_ref()?) / Number::from(2))
}

fn drawn_in(interval: &Interval, centre: Option<Number>, share: &Number) -> Interval {
    let Some(centre) = centre else { return interval.clone() };
    let moved = |bound: &Number| &centre + (bound - &centre) * share;
    Interval { low: interval.low.as_ref().map(moved), high: interval.high.as_ref().map(moved) }
}

pub(super) struct NarrowingSearch<'p> {
    problem: &'p Problem,
    narrow: Narrow,
    applies: bool,
    best: Option<u8>,
    /// The shares above `best` that are not ruled out.
    possible: BTreeSet<u8>,
    /// Those of them that this round has yet to ask about.
    pending: BTreeSet<u8>,
    patience: Patience,
}

impl<'p> NarrowingSearch<'p> {
    pub fn new(problem: &'p Problem, narrow: Narrow, patience: Patience) -> Self {
        let applies = narrow(problem, 0) != narrow(problem, 100);
        let possible: BTreeSet<u8> = (0..100).filter(|_| applies).collect();
        Self { problem, narrow, applies, best: None, pending: possible.clone(), possible, patience }
    }

    pub fn narrowing(&self) -> Narrowing {
        let doubt = (!self.possible.is_empty()).then(|| self.patience.doubt());
        Narrowing { percent: self.best, doubt, applies: self.applies }
    }

    pub fn rule_out_all(&mut self) {
        self.possible.clear();
        self.pending.clear();
    }

    /// With assumptions, narrowing can take away a plan's last outcome. It can also take away a token that a use
    /// follows. Each share then needs a question of its own.
    fn is_monotone(&self) -> bool {
        !self.problem.has_assumptions() && !self.problem.shortest_outcome_matters()
    }

    /// Even without monotony, halving finds a large share that works soonest.
    fn next_share(&self) -> Option<u8> {
        if self.pending.contains(&0) { Some(0) } else { self.pending.iter().nth(self.pending.len() / 2).copied() }
    }
}

impl Inquiry for NarrowingSearch<'_> {
    fn advance(&mut self, analyst: &Analyst) -> Result<bool, Halt> {
        let Some(percent) = self.next_share() else {
            self.pending = self.possible.clone();
            return Ok(!self.pending.is_empty() && self.patience.renew());
        };
        let is_monotone = self.is_monotone();
        let is_unaffected = |other: &u8| *other < percent || (*other > percent && !is_monotone);
        let topic = format!("trying {percent}% of the uncertainty");
        match analyst.ask(&topic, &(self.narrow)(self.problem, percent), self.patience.slice)? {
            Answer::Plan(_) => {
                self.best = Some(percent);
                self.possible.retain(|other| *other > percent);
            }
            Answer::NoPlan => self.possible.retain(is_unaffected),
            Answer::Open(limit) => {
                self.patience.note(limit);
                self.pending.retain(is_unaffected);
            }
        }
        self.pending.retain(|other| self.possible.contains(other));
        Ok(true)
    }
}
