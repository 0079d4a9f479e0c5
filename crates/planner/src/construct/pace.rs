//! Books the work of the constructive search, at a price that follows how well it is doing.
//!
//! While goal after goal fits, the other engines would only add time and memory. After a setback they get their share.
//! Once the search has spent longer in one place than on the whole way there, they are the likelier to decide.

use strongline_model::Limit;
use strongline_smt::Budget;

use super::tuning::{PRICE_FLOWING, PRICE_STALLED, PRICE_STUCK, STALLED, TURNS_YIELDED};
use crate::turns::TURN;

/// Prices are in these parts of a unit.
const PARTS: u64 = 16;
/// Looking at the clock costs as much as a decision, so work is booked this many units at a time.
const BATCH: u64 = 16;

pub struct Pace<'a> {
    budget: &'a Budget,
    total: u64,
    /// The most goals ever met, and the total when they first were.
    most_goals: usize,
    total_then: u64,
    /// The same at the last setback, if there has been one.
    most_goals_at_setback: Option<usize>,
    owed: u64,
}

impl<'a> Pace<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        Self { budget, total: 0, most_goals: 0, total_then: 0, most_goals_at_setback: None, owed: 0 }
    }

    pub fn spend(&mut self, work: u64) -> Result<(), Limit> {
        self.total += work;
        self.owed += work * self.price();
        if self.owed < PARTS * BATCH {
            return Ok(());
        }
        self.budget.spend(std::mem::take(&mut self.owed) / PARTS)
    }

    fn price(&self) -> u64 {
        let work_since = self.total - self.total_then;
        if work_since <= STALLED && self.most_goals_at_setback != Some(self.most_goals) {
            PRICE_FLOWING
        } else if work_since <= self.total_then {
            PRICE_STALLED
        } else {
            PRICE_STUCK
        }
    }

    /// All the work so far.
    pub fn total(&self) -> u64 {
        self.total
    }

    pub fn note_goals_met(&mut self, count: usize) {
        if count > self.most_goals {
            (self.most_goals, self.total_then) = (count, self.total);
        }
    }

    /// The first setback yields a few turns, as a problem with no plan often has a quick proof.
    pub fn note_setback(&mut self) {
        if self.most_goals_at_setback.replace(self.most_goals).is_none() {
            self.owed += PARTS * TURN * TURNS_YIELDED;
        }
    }
}
