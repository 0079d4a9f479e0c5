//! Books the work of the constructive search, at a price that follows how well it is doing.
//!
//! While goal after goal fits, the other engines would only add time and memory. Once it stalls, they are the
//! likelier to decide.

use strongline_model::Limit;
use strongline_smt::Budget;

use super::tuning::{PRICES, STALLED, STUCK};

pub struct Pace<'a> {
    budget: &'a Budget,
    most_goals: usize,
    work_since: u64,
    has_restarted: bool,
    owed: u64,
    total: u64,
}

impl<'a> Pace<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        Self { budget, most_goals: 0, work_since: 0, has_restarted: false, owed: 0, total: 0 }
    }

    pub fn spend(&mut self, work: u64) -> Result<(), Limit> {
        (self.work_since, self.total) = (self.work_since + work, self.total + work);
        let stage = usize::from(self.work_since > STALLED) + usize::from(self.work_since > STUCK);
        self.owed += work * PRICES[if self.has_restarted { 2 } else { stage }];
        // Looking at the clock costs as much as a decision.
        if self.owed < 16 * 16 {
            return Ok(());
        }
        self.budget.spend(std::mem::take(&mut self.owed) / 16)
    }

    /// All the work so far.
    pub fn total(&self) -> u64 {
        self.total
    }

    pub fn note_goals_met(&mut self, count: usize) {
        if count > self.most_goals {
            (self.most_goals, self.work_since) = (count, 0);
        }
    }

    pub fn note_restart(&mut self) {
        self.has_restarted = true;
    }
}
