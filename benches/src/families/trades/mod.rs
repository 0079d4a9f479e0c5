//! Six families from different trades. All times are in minutes.
//!
//! Each generator first lays out a plan for the longest durations, with idle time in it, and then draws the goals'
//! windows around that plan. So a strong plan exists, and it is not the only one. The goals are listed in random order.
//!
//! `deliveries`, `batches` and `contacts` are for tuning the search. `surgery`, `turnarounds` and `wind_farm` are held
//! out: they show whether a gain is general only for as long as nobody tunes on them.

pub(super) mod batches;
pub(super) mod contacts;
pub(super) mod deliveries;
mod planted;
pub(super) mod surgery;
pub(super) mod turnarounds;
pub(super) mod wind_farm;

use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use strongline::build::{ProblemBuilder, Statement};

pub(super) use planted::Planted;

const DAY: i64 = 1440;

/// Adds the goals, in an order that says nothing of the plan.
fn with_goals(builder: ProblemBuilder, mut goals: Vec<(String, Statement)>, random: &mut ChaCha8Rng) -> ProblemBuilder {
    goals.shuffle(random);
    goals.into_iter().fold(builder, |builder, (name, goal)| builder.fact(name, goal))
}

/// The numbers from 1 to `count`, in random order.
fn shuffled(count: i64, random: &mut ChaCha8Rng) -> Vec<i64> {
    let mut numbers: Vec<i64> = (1..=count).collect();
    numbers.shuffle(random);
    numbers
}

/// The first start from `ready` on at which `length` fits between two times of one day.
fn within_hours(ready: i64, length: i64, (opens, closes): (i64, i64)) -> i64 {
    let midnight = ready - ready % DAY;
    let start = ready.max(midnight + opens);
    if start + length <= midnight + closes { start } else { midnight + DAY + opens }
}

/// When each unit of a renewable resource is free again.
struct Pool(Vec<i64>);

impl Pool {
    fn new(units: i64) -> Self {
        Self((0..units).map(|_| 0).collect())
    }

    /// When the first unit is free.
    fn free(&self) -> i64 {
        self.0[0]
    }

    /// Takes that unit.
    fn hold_until(&mut self, end: i64) {
        debug_assert!(end >= self.free());
        self.0[0] = end;
        self.0.sort_unstable();
    }
}
