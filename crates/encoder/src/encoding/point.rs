//! Starts and ends, and comparisons of them that leave out what their places already decide.

use strongline_model::{Interval, Number, Side, TimelineId};
use strongline_smt::Linear;

use crate::formula::{Bound, Formula, Formulas, Time};

/// The start or end of a token or use. What it knows holds where that token or use exists.
#[derive(Clone)]
pub(super) struct Point {
    pub time: Time,
    pub window: Interval,
    pub place: Option<Place>,
    /// How long after all that it comes. Only the point of a use has any.
    pub offset: Number,
}

/// Where a point stands on a timeline without gaps.
#[derive(Clone)]
pub(super) struct Place {
    pub timeline: TimelineId,
    /// How many slots lie before it.
    pub slots: usize,
    /// How many of those can have a controllable end.
    pub controllable: usize,
    /// The sum of their least durations.
    pub least: Number,
}

/// What a comparison may take for granted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Granted {
    /// Only what the environment promises. For assumptions, which also judge the outcomes in which the plan fails.
    UncontrollableDurations,
    /// The durations of controllable tokens too. For requirements that stand beside the one on those durations.
    AllDurations,
}

/// The times and arguments of a token or a use.
#[derive(Clone)]
pub(super) struct Extent {
    pub start: Point,
    pub end: Point,
    pub arguments: Vec<Linear>,
}

impl Extent {
    pub fn point(&self, side: Side) -> &Point {
        if side == Side::Start { &self.start } else { &self.end }
    }
}

impl Point {
    pub const ZERO: Self = Self { time: Time::ZERO, window: Interval::ZERO, place: None, offset: Number::ZERO };

    pub fn new(time: Time, window: Interval, place: Option<Place>) -> Self {
        Self { time, window, place, offset: Number::ZERO }
    }

    /// `self - other` meets `bound`.
    pub fn exceeds_by(&self, other: &Self, bound: Bound, granted: Granted, formulas: &mut Formulas) -> Formula {
        let bound = Bound { limit: bound.limit - &self.offset + &other.offset, ..bound };
        match bound.decided_by(&self.distance_from(other, granted)) {
            Some(truth) => Formula::constant(truth),
            None => formulas.atom(self.time, other.time, bound),
        }
    }

    /// `self - other` lies within `bounds`.
    pub fn within(&self, other: &Self, bounds: &Interval, granted: Granted, formulas: &mut Formulas) -> Formula {
        let low = bounds.low.clone().map(|low| !self.exceeds_by(other, Bound::below(low), granted, formulas));
        let high = bounds.high.clone().map(|high| self.exceeds_by(other, Bound::at_most(high), granted, formulas));
        formulas.and(low.into_iter().chain(high))
    }

    fn distance_from(&self, other: &Self, granted: Granted) -> Interval {
        let by_windows = self.window.minus(&other.window);
        let (Some(own), Some(others)) = (&self.place, &other.place) else { return by_windows };
        let is_ordered = granted == Granted::AllDurations || own.controllable == others.controllable;
        if own.timeline != others.timeline || !is_ordered {
            return by_windows;
        }
        let least = &own.least - &others.least;
        let by_order = if own.slots < others.slots { Interval::at_most(least) } else { Interval::at_least(least) };
        by_windows.intersection(&by_order)
    }
}
