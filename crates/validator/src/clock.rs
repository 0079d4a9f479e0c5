//! The time points of a plan, and exact bounds on their differences before any assumption.
//!
//! Points form runs: a fixed point, and then each uncertain one that lies a duration after the last.
//! Different runs are independent. A use may also have a shifted point, at an exact distance from one of a run.

use std::collections::HashMap;
use std::ops::Range;

use strongline_model::{Interval, Number};

/// A position in a [`Clock`].
pub type PointId = usize;

/// Time 0.
pub const ORIGIN: PointId = 0;

/// A time for each point: an outcome, if it meets the assumptions.
pub type Times = Vec<Number>;

struct Point {
    window: Interval,
    /// The time since the point before, unless this one is fixed.
    step: Option<Interval>,
    /// The fixed point that heads its run.
    head: PointId,
    /// The sums of the lower and of the upper bounds since the head, and how many of the latter are absent.
    least: Number,
    most: Number,
    unbounded: usize,
    /// The point that a shifted one follows, and how long after it.
    shift: Option<(PointId, Number)>,
}

/// The time points of a plan.
pub struct Clock {
    points: Vec<Point>,
}

/// Times and durations that an outcome must have, by the point that they end at.
#[derive(Default)]
pub struct Pins {
    pub times: HashMap<PointId, Number>,
    pub durations: HashMap<PointId, Number>,
}

impl Clock {
    pub fn new() -> Self {
        let mut clock = Self { points: Vec::new() };
        clock.add_fixed(Number::ZERO);
        clock
    }

    pub fn add_fixed(&mut self, time: Number) -> PointId {
        let head = self.points.len();
        let (window, least, most) = (Interval::exactly(time), Number::ZERO, Number::ZERO);
        self.points.push(Point { window, step: None, head, least, most, unbounded: 0, shift: None });
        head
    }

    /// The point that lies `offset` after `base`, which is not shifted itself.
    pub fn shifted(&mut self, base: PointId, offset: &Number) -> PointId {
        if offset.is_zero() {
            return base;
        }
        let (point, window) = (self.add_fixed(Number::ZERO), Interval::exactly(offset.clone()));
        self.points[point].window = self.window(base).plus(&window);
        self.points[point].shift = Some((base, offset.clone()));
        point
    }

    /// The point that `point` follows, and how long after it, if it is shifted.
    pub fn shift(&self, point: PointId) -> Option<&(PointId, Number)> {
        self.points[point].shift.as_ref()
    }

    /// Adds a point that lies `step` after the last. `window` is exact, where more than the steps bounds it.
    pub fn add_uncertain(&mut self, step: &Interval, window: Option<&Interval>) -> PointId {
        let step = step.intersection(&Interval::NON_NEGATIVE);
        let last = &self.points[self.points.len() - 1];
        self.points.push(Point {
            window: window.cloned().unwrap_or_else(|| last.window.plus(&step)),
            head: last.head,
            least: &last.least + step.least(),
            most: &last.most + step.high.clone().unwrap_or_default(),
            unbounded: last.unbounded + usize::from(step.high.is_none()),
            step: Some(step),
            shift: None,
        });
        self.points.len() - 1
    }

    pub fn points(&self) -> Range<PointId> {
        0..self.points.len()
    }

    pub fn window(&self, point: PointId) -> &Interval {
        &self.points[point].window
    }

    /// The time since the point before, unless `point` is fixed.
    pub fn step(&self, point: PointId) -> Option<&Interval> {
        self.points[point].step.as_ref()
    }

    pub fn same_run(&self, one: PointId, other: PointId) -> bool {
        self.points[one].head == self.points[other].head
    }

    /// The greatest `later - earlier`. The shortest path between two points runs through time 0 or along their run.
    pub fn most(&self, later: PointId, earlier: PointId) -> Option<Number> {
        match (self.shift(later), self.shift(earlier)) {
            (Some((base, offset)), _) => return Some(self.most(*base, earlier)? + offset),
            (_, Some((base, offset))) => return Some(self.most(later, *base)? - offset),
            (None, None) => {}
        }
        let (to, from) = (&self.points[later], &self.points[earlier]);
        let through_origin = to.window.high.as_ref().zip(from.window.low.as_ref()).map(|(high, low)| high - low);
        let along_run = match to.head == from.head {
            true if later <= earlier => Some(&to.least - &from.least),
            true if to.unbounded == from.unbounded => Some(&to.most - &from.most),
            _ => None,
        };
        through_origin.into_iter().chain(along_run).min()
    }

    /// Everything that `later - earlier` can be.
    pub fn range(&self, later: PointId, earlier: PointId) -> Interval {
        Interval { low: self.most(earlier, later).map(|most| -most), high: self.most(later, earlier) }
    }

    /// Times that meet `pins`, or a point at which none can. `pick` gets each uncertain point in order, with the time
    /// of the point before and the times that leave room for the rest. Its answer is moved into those.
    pub fn realize(
        &self,
        pins: &Pins,
        mut pick: impl FnMut(PointId, &Number, &Interval) -> Number,
    ) -> Result<Times, PointId> {
        let steps: Vec<_> =
            self.points().map(|point| self.step(point).map(|step| pinned(step, pins.durations.get(&point)))).collect();
        let mut windows: Vec<_> =
            self.points().map(|point| pinned(self.window(point), pins.times.get(&point))).collect();
        for point in self.points().rev() {
            if windows[point].is_empty() || steps[point].as_ref().is_some_and(Interval::is_empty) {
                return Err(point);
            }
            if let Some(step) = &steps[point] {
                windows[point - 1] = windows[point - 1].intersection(&windows[point].minus(step));
                if windows[point - 1].is_empty() {
                    return Err(point);
                }
            }
        }
        let mut times: Times = Vec::with_capacity(windows.len());
        for (point, (window, step)) in windows.into_iter().zip(steps).enumerate() {
            times.push(match step {
                None => match self.shift(point) {
                    Some((base, offset)) => &times[*base] + offset,
                    None => window.low.unwrap_or_default(),
                },
                Some(step) => {
                    let previous = &times[point - 1];
                    let allowed = Interval::exactly(previous.clone()).plus(&step).intersection(&window);
                    clamp(pick(point, previous, &allowed), &allowed)
                }
            });
        }
        Ok(times)
    }
}

fn pinned(interval: &Interval, pin: Option<&Number>) -> Interval {
    pin.map_or_else(|| interval.clone(), |pin| interval.intersection(&Interval::exactly(pin.clone())))
}

/// The member of `bounds` that is nearest to `number`.
pub fn clamp(number: Number, bounds: &Interval) -> Number {
    match (&bounds.low, &bounds.high) {
        (Some(low), _) if number < *low => low.clone(),
        (_, Some(high)) if number > *high => high.clone(),
        _ => number,
    }
}

/// An end of the times that a point may take.
#[derive(Clone, Copy)]
pub enum Extreme {
    Earliest,
    Latest,
}

impl Extreme {
    pub const BOTH: [Self; 2] = [Self::Earliest, Self::Latest];

    /// This end of `allowed`. Where there is no latest time, one past the horizon stands in.
    pub fn of(self, allowed: &Interval, horizon: &Number) -> Number {
        match (self, &allowed.high) {
            (Self::Earliest, _) => allowed.least(),
            (Self::Latest, Some(high)) => high.clone(),
            (Self::Latest, None) => allowed.least().max(horizon.floor() + Number::ONE),
        }
    }
}
