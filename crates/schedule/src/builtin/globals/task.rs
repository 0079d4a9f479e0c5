//! An optional interval on the grid.

use crate::builtin::cdcl::{Burden, Flag, Lit, Order, Side, Trail, Value};

/// Where it is present, other constraints make it last `length` or more.
#[derive(Clone, Copy, Debug)]
pub struct Task {
    pub present: Flag,
    pub start: Value,
    pub end: Value,
    pub length: i64,
    /// What it holds of a resource. It is never negative.
    pub amount: Value,
}

impl Task {
    /// The same with time running backwards, so that one rule serves for both of its bounds.
    pub fn mirrored(&self) -> Self {
        Self { start: self.end.negated(), end: self.start.negated(), ..*self }
    }

    pub fn variables(&self) -> [Side; 4] {
        [self.present.side(), self.start.side, self.end.side, self.amount.side]
    }

    /// The earliest end, if it is present.
    pub fn earliest_end(&self, trail: &Trail) -> i64 {
        self.end.lower(trail).max(self.start.lower(trail) + self.length)
    }

    /// The latest start, if it is present.
    pub fn latest_start(&self, trail: &Trail) -> i64 {
        self.start.upper(trail).min(self.end.upper(trail) - self.length)
    }

    /// A literal that holds, by which it ends at `time` or later if it is present.
    pub fn ends_from(&self, time: i64, trail: &Trail) -> Lit {
        if self.end.lower(trail) >= time { self.end.at_least(time) } else { self.start.at_least(time - self.length) }
    }

    /// A literal that holds, by which it starts at `time` or earlier if it is present.
    pub fn starts_by(&self, time: i64, trail: &Trail) -> Lit {
        self.mirrored().ends_from(-time, trail)
    }

    /// It ends `gap` or more before `other` starts.
    pub fn precedes(&self, other: &Task, gap: i64) -> Order {
        Order::new(self.end.plus(gap), other.start, [self.present, other.present])
    }
}

/// The undecided task that adds most to the square of the time for which the resource is busy. To leave out such tasks
/// one by one keeps the short alternatives, and spreads them evenly. An undecided task counts for half.
pub fn heaviest(tasks: &[Task], capacity: i64, trail: &mut Trail) -> Option<Burden> {
    trail.steps += 2 * tasks.len() as u64;
    let (mut busy, mut heaviest) = (0.0, None::<Burden>);
    for task in tasks.iter().filter(|task| !trail.is_false(task.present)) {
        let weight = task.length as f64 * task.amount.lower(trail) as f64 / capacity.max(1) as f64;
        let is_present = trail.is_true(task.present);
        busy += if is_present { weight } else { weight / 2.0 };
        if !is_present && weight > heaviest.map_or(0.0, |other| other.weight) {
            heaviest = Some(Burden { present: task.present, weight });
        }
    }
    heaviest.map(|burden| Burden { weight: burden.weight * busy, ..burden })
}

/// Sorts `order` by `key`, and returns the steps that it took. An order changes little from one call to the next.
pub fn resort<T: Copy>(order: &mut [(i64, T)], key: impl Fn(T) -> i64) -> u64 {
    order.iter_mut().for_each(|entry| entry.0 = key(entry.1));
    let (mut moves, most_moves) = (0, 8 * order.len());
    for next in 1..order.len() {
        let (entry, mut place) = (order[next], next);
        while place > 0 && order[place - 1].0 > entry.0 {
            order[place] = order[place - 1];
            place -= 1;
        }
        order[place] = entry;
        moves += next - place;
        if moves > most_moves {
            order.sort_by_key(|entry| entry.0);
            break;
        }
    }
    (2 * order.len() + moves) as u64
}

/// The places of `count` things, for [`resort`].
pub fn unsorted(count: usize) -> Vec<(i64, usize)> {
    (0..count).map(|place| (0, place)).collect()
}
