//! Adds one goal to a plan, by the first tactic on the ladder that works.

use rand_chacha::ChaCha8Rng;
use strongline_model::Limit;

use super::attempt::Attempt;
use super::domain::Domain;
use super::goals::Goal;
use super::pace::Pace;
use super::partial::PartialPlan;
use super::tactic::{Ladder, Policy};
use super::tuning::{DECISIONS, WORK_PER_TOKEN};
use crate::draft::Draft;

/// What came of trying the next goal.
pub enum Step {
    Advanced,
    SetBack,
    Finished(Box<Draft>),
    GaveUp,
}

/// A plan, and what has been learnt of how to add to it.
pub struct Builder<'d> {
    pub plan: PartialPlan<'d>,
    pub random: ChaCha8Rng,
    /// For one attempt, at the least effort.
    pub most_decisions: usize,
    ladder: Ladder,
}

impl<'d> Builder<'d> {
    pub fn new(domain: &'d Domain<'d>, random: ChaCha8Rng) -> Self {
        Self { plan: PartialPlan::new(domain), random, most_decisions: DECISIONS, ladder: Ladder::default() }
    }

    /// Whether `goal` is now met. If not, the plan is as it was.
    pub fn meet(&mut self, goal: Goal, policy: Policy, effort: usize, pace: &mut Pace<'d>) -> Result<bool, Limit> {
        let (mark, rungs) = (self.plan.mark(), self.ladder.rungs(policy.displaces_first));
        for (tried, &rung) in rungs.iter().enumerate() {
            let (work, tactic) = (pace.total(), rung.tactic(policy, effort));
            self.plan.pursue(goal);
            let noise = (policy.noise > 0.0).then_some((&mut self.random, policy.noise));
            if (Attempt { plan: &mut self.plan, tactic, noise, most_decisions: self.most_decisions, pace }).run()? {
                let tokens = (self.plan.tokens.len() - mark.tokens) as u64;
                rungs[..tried].iter().for_each(|&failed| self.ladder.note(failed, false));
                self.ladder.note(rung, pace.total() - work <= WORK_PER_TOKEN * (tokens + 4));
                self.plan.commit_goal();
                return Ok(true);
            }
            self.plan.undo(&mark);
        }
        Ok(false)
    }
}
