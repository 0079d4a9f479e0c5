//! Goes through all the goals again and again, each time under one policy, and passes over those that do not fit.
//! They come earlier in the next pass, as in squeaky wheel optimization (Joslin and Clements, 1999).
//!
//! That mends what goes wrong throughout and shows only at the end, such as too many changeovers or too much fuel.

use rand::Rng;
use strongline_model::Limit;

use super::goals::Goal;
use super::insertion::{Builder, Step};
use super::pace::Pace;
use super::partial::Mark;
use super::tactic::Policy;
use super::tuning::{LONGEST_STREAK, MOST_TOKENS};

struct Entry {
    goal: Goal,
    /// Its place in the first order, and how many places ahead of that it now comes.
    place: usize,
    lead: usize,
}

pub struct Wheel<'d> {
    builder: Builder<'d>,
    start: Mark,
    entries: Vec<Entry>,
    /// How many goals stay at the front.
    given: usize,
    passes: usize,
    policy: Policy,
    /// The policy of the pass that met most goals, and how many it met.
    best: (usize, Policy),
    /// In this pass: how many goals have been tried, and the positions of those that failed.
    tried: usize,
    failed: Vec<usize>,
}

impl<'d> Wheel<'d> {
    pub fn new(builder: Builder<'d>) -> Self {
        let ((goals, given), start, policy) = (builder.plan.goals(), builder.plan.mark(), Policy::PURE[0]);
        let entries = goals.into_iter().enumerate().map(|(place, goal)| Entry { goal, place, lead: 0 }).collect();
        Self { builder, start, entries, given, passes: 0, policy, best: (0, policy), tried: 0, failed: Vec::new() }
    }

    pub fn step(&mut self, pace: &mut Pace<'d>) -> Result<Step, Limit> {
        let listed = self.entries.get(self.tried).map(|entry| entry.goal);
        let Some(goal) = listed.or_else(|| self.builder.plan.unfinished()) else {
            debug_assert!(self.failed.is_empty(), "a pass that has passed over a goal ends with the last");
            return Ok(Step::Finished(Box::new(self.builder.plan.draft())));
        };
        let is_met = self.builder.meet(goal, self.policy, 1, pace)?;
        if listed.is_some() {
            self.failed.extend((!is_met).then_some(self.tried));
            self.tried += 1;
        }
        let is_full = self.failed.last_chunk::<LONGEST_STREAK>().is_some_and(|last| last[0] + last.len() == self.tried);
        let is_through = self.tried == self.entries.len() && !(is_met && self.failed.is_empty());
        if is_full || is_through || self.builder.plan.tokens.len() > MOST_TOKENS {
            self.begin_pass();
        }
        Ok(if is_met { Step::Advanced } else { Step::SetBack })
    }

    /// Each pure policy first gets the goals in their own order.
    fn begin_pass(&mut self) {
        let met = self.tried - self.failed.len();
        if met > self.best.0 {
            self.best = (met, self.policy);
        }
        self.passes += 1;
        let (count, random) = (self.entries.len(), &mut self.builder.random);
        let blamed = std::mem::take(&mut self.failed).into_iter().chain(std::mem::take(&mut self.tried)..count);
        self.policy = match Policy::PURE.get(self.passes) {
            Some(&pure) => pure,
            None => {
                for position in blamed {
                    let lead = &mut self.entries[position].lead;
                    *lead = (2 * *lead + random.random_range(2..6)).min(count + random.random_range(0..count));
                }
                self.entries[self.given..].sort_by_key(|entry| entry.place as i64 - entry.lead as i64);
                if random.random_ratio(3, 4) { self.best.1 } else { Policy::draw(random) }
            }
        };
        self.builder.plan.undo(&self.start);
    }
}
