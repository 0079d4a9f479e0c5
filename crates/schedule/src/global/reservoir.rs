//! One bound on a level that changes in steps.

use strongline_model::Number;
use strongline_smt::{Assignment, Linear, Term};

use super::{is_time, stays_within};

/// At every instant, the present changes towards a bound, less those away from it, add up to no more than the room.
///
/// A change counts from its own time on, so those at one instant are summed before the bound is checked. A level with
/// two bounds takes two reservoirs. To cover a window of times, put a change towards the bound at the earliest of them,
/// and one away from it at the latest.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reservoir {
    /// The changes that use up room.
    pub towards: Vec<Change>,
    /// The changes that make room.
    pub away: Vec<Change>,
    /// How far the level is from the bound at first: a whole number, not negative.
    pub room: Number,
}

/// An optional step in a level.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Change {
    /// Whether it takes place.
    pub present: Term,
    /// A constant, or a real variable plus a constant.
    pub time: Linear,
    /// A sum of bounded whole numbers, whose range has no negative member.
    pub amount: Linear,
}

impl Change {
    /// A step of `amount` at `time`, wherever it is `present`.
    pub fn new(present: Term, time: Linear, amount: Linear) -> Self {
        debug_assert!(is_time(&time) && amount.is_whole());
        Self { present, time, amount }
    }
}

impl Reservoir {
    /// A level that starts `room` short of its bound.
    pub fn new(towards: Vec<Change>, away: Vec<Change>, room: Number) -> Self {
        debug_assert!(room.is_integer() && !room.is_negative());
        Self { towards, away, room }
    }

    /// Whether `solution` meets this constraint.
    pub fn holds(&self, solution: &Assignment) -> bool {
        let step = |change: &Change| {
            solution.holds(&change.present).then(|| (solution.number(&change.time), solution.number(&change.amount)))
        };
        let away = self.away.iter().filter_map(step).map(|(time, amount)| (time, -amount));
        stays_within(self.towards.iter().filter_map(step).chain(away).collect(), &self.room)
    }
}
