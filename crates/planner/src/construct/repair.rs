//! Meets the goals in order. Where one does not fit, it takes back the last few and tries them another way, as in ruin
//! and recreate (Schrimpf and others, 2000), with the failed one further ahead. That mends what is tight in places.

use rand::Rng;
use strongline_model::Limit;
use strongline_smt::Monitor;

use super::goals::Goal;
use super::insertion::{Builder, Step};
use super::obstacles::Obstacles;
use super::pace::Pace;
use super::partial::Mark;
use super::tactic::Policy;
use super::tuning::{FURTHEST_AHEAD, MOST_EFFORT, MOST_RESTARTS, MOST_TOKENS};

pub struct Repair<'d> {
    builder: Builder<'d>,
    goals: Vec<Goal>,
    /// How many goals stay at the front, as they say which tokens fire no rule.
    given: usize,
    /// The state before each goal that is met, and then before each step towards the horizon.
    marks: Vec<Mark>,
    /// The most goals met since the last fresh start.
    furthest: usize,
    obstacles: Obstacles,
    restarts: usize,
    policy: Policy,
}

impl<'d> Repair<'d> {
    pub fn new(builder: Builder<'d>, policy: Policy) -> Self {
        let (goals, given) = builder.plan.goals();
        let obstacles = Obstacles::default();
        Self { builder, goals, given, marks: Vec::new(), furthest: 0, obstacles, restarts: 0, policy }
    }

    pub fn step(&mut self, pace: &mut Pace<'d>, monitor: &Monitor) -> Result<Step, Limit> {
        let (plan, met) = (&mut self.builder.plan, self.marks.len());
        let Some(goal) = self.goals.get(met).copied().or_else(|| plan.unfinished()) else {
            return Ok(Step::Finished(Box::new(plan.draft())));
        };
        if self.restarts > MOST_RESTARTS || plan.tokens.len() > MOST_TOKENS {
            return Ok(Step::GaveUp);
        }
        if met.is_multiple_of(256) && met < self.goals.len() {
            monitor.progress(&format!("placing goal {} of {}", met + 1, self.goals.len()));
        }
        let (mark, effort) = (plan.mark(), (1 + self.restarts / 2).min(MOST_EFFORT));
        if !self.builder.meet(goal, self.policy, effort, pace)? {
            self.take_back();
            return Ok(Step::SetBack);
        }
        self.marks.push(mark);
        pace.note_goals_met(met + 1);
        self.obstacles.note_goals_met(met + 1);
        self.furthest = self.furthest.max(met + 1);
        Ok(Step::Advanced)
    }

    fn take_back(&mut self) {
        let (failed_at, random) = (self.marks.len(), &mut self.builder.random);
        let most = self.obstacles.note_failure(failed_at);
        let is_hopeless = most / 8 > self.furthest;
        let (stride, front) = (random.random_range(most / 2..=most), self.given.min(failed_at));
        let keep = if is_hopeless { 0 } else { failed_at.saturating_sub(stride).max(front) };
        if let Some(mark) = self.marks.drain(keep..).next() {
            self.builder.plan.undo(&mark);
        }
        let ahead = random.random_range(failed_at.saturating_sub(stride.min(FURTHEST_AHEAD)).max(front)..=failed_at);
        if let Some(goals) = self.goals.get_mut(ahead..=failed_at).filter(|_| ahead >= self.given) {
            goals.rotate_right(1);
        }
        self.policy = Policy::draw(random);
        if is_hopeless {
            (self.restarts, self.furthest, self.obstacles) = (self.restarts + 1, 0, Obstacles::default());
        }
    }
}
