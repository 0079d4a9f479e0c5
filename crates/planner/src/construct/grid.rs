//! Exact times as whole numbers of ticks, a tick being one over the problem's common denominator.

use strongline_model::{Interval, Number};

use crate::task::Task;

pub type Ticks = i64;

/// No constant is larger. An upper bound beyond it is tightened to it.
pub const FAR: Ticks = 1 << 52;
/// No command is later.
pub const LAST_COMMAND: Ticks = 1 << 55;
/// The longest duration of a token that may never end. No bound can span it.
pub const NEVER: Ticks = 1 << 57;
/// No time is later, so that sums cannot overflow.
pub const LAST_TICK: Ticks = 1 << 61;

pub struct Grid {
    ticks_per_unit: Number,
}

impl Grid {
    pub fn new(task: &Task) -> Self {
        let mut ticks_per_unit = task.problem.horizon.denominator();
        let mut include = |number: &Number| {
            if !number.is_integer() && ticks_per_unit.to_i64().is_some() {
                ticks_per_unit = (number * &ticks_per_unit).denominator() * &ticks_per_unit;
            }
        };
        let bounds = |interval: &Interval| interval.low.clone().into_iter().chain(interval.high.clone());
        for (id, timeline) in task.problem.each_timeline() {
            let known = task.known(id).into_iter().flat_map(|known| known.ends.iter().chain(&known.durations));
            let durations = timeline.values.iter().map(|value| &value.duration);
            known.chain(durations).flat_map(bounds).for_each(|number| include(&number));
        }
        let required = task.rules.iter().filter(|rule| !rule.assumed);
        required.flat_map(|rule| &rule.clauses).flat_map(|clause| &clause.gaps).for_each(|gap| include(&gap.limit));
        Self { ticks_per_unit }
    }

    /// `number` in ticks, unless it is too large.
    pub fn exactly(&self, number: &Number) -> Option<Ticks> {
        (number * &self.ticks_per_unit).to_i64().filter(|ticks| (-FAR..=FAR).contains(ticks))
    }

    /// An upper bound that is no looser than `limit`, unless that is too far below 0.
    pub fn at_most(&self, limit: &Number) -> Option<Ticks> {
        self.exactly(limit).or_else(|| (limit * &self.ticks_per_unit > Number::from(FAR)).then_some(FAR))
    }

    pub fn number(&self, ticks: Ticks) -> Number {
        Number::from(ticks) / &self.ticks_per_unit
    }
}
