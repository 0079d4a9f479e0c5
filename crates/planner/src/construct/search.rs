//! Meets the goals in order. Where one does not fit, it takes back the last few and tries them another way, as in ruin
//! and recreate (Schrimpf and others, 2000), with the failed one further ahead, as in squeaky wheel optimization
//! (Joslin and Clements, 1999).

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use strongline_model::Limit;
use strongline_smt::Run;

use super::attempt::Attempt;
use super::domain::Domain;
use super::goals::Goal;
use super::pace::Pace;
use super::partial::{Mark, PartialPlan};
use super::tactic::{Ladder, Tactic};
use super::tuning::{MOST_EFFORT, MOST_RESTARTS, MOST_TOKENS, NOISE_OF_A_TRY, SETBACKS_PER_DOUBLING, WORK_PER_TOKEN};
use crate::draft::Draft;
use crate::task::Task;

/// A strong plan, if one turns up. Searches with different seeds take different ways.
pub fn search(task: &Task, seed: u64, run: &Run) -> Result<Option<Draft>, Limit> {
    let Some(domain) = Domain::new(task) else { return Ok(None) };
    let plan = PartialPlan::new(&domain);
    let (goals, given) = plan.goals();
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let policy = if seed == 0 { Policy::PLAIN } else { Policy::draw(&mut random) };
    let mut search = Search {
        plan,
        goals,
        given,
        marks: Vec::new(),
        furthest: 0,
        setbacks: 0,
        restarts: 0,
        policy,
        ladder: Ladder::default(),
        random,
        pace: Pace::new(&run.budget),
        run,
    };
    Ok(search.run()?.then(|| search.plan.draft()))
}

/// How goals are met until the next setback.
#[derive(Clone, Copy)]
struct Policy {
    displaces_first: bool,
    is_thrifty: bool,
    /// How often a decision takes some other resolver first.
    noise: f64,
    /// How many ways to meet each goal are compared.
    tries: usize,
}

impl Policy {
    const PLAIN: Self = Self { displaces_first: false, is_thrifty: false, noise: 0.0, tries: 1 };

    fn draw(random: &mut ChaCha8Rng) -> Self {
        Self {
            displaces_first: random.random_bool(0.5),
            is_thrifty: random.random_bool(0.6),
            noise: [0.0, 0.0, 0.02, 0.1][random.random_range(0..4)],
            tries: [1, 1, 4][random.random_range(0..3)],
        }
    }
}

struct Search<'d> {
    plan: PartialPlan<'d>,
    goals: Vec<Goal>,
    /// How many goals stay at the front, as they say which tokens fire no rule.
    given: usize,
    /// The state before each goal that is met, and then before each step towards the horizon.
    marks: Vec<Mark>,
    /// The most goals met since the last fresh start, and the failures since then.
    furthest: usize,
    setbacks: u32,
    restarts: usize,
    policy: Policy,
    ladder: Ladder,
    random: ChaCha8Rng,
    pace: Pace<'d>,
    run: &'d Run<'d>,
}

impl Search<'_> {
    fn run(&mut self) -> Result<bool, Limit> {
        while let Some(goal) = self.goals.get(self.marks.len()).copied().or_else(|| self.plan.unfinished()) {
            if self.marks.len().is_multiple_of(256) && self.marks.len() < self.goals.len() {
                self.run.monitor.progress(&format!("placing goal {} of {}", self.marks.len() + 1, self.goals.len()));
            }
            let mark = self.plan.mark();
            if self.meet(goal, &mark)? {
                self.plan.commit_goal();
                self.marks.push(mark);
                self.pace.note_goals_met(self.marks.len());
                if self.marks.len() > self.furthest {
                    (self.furthest, self.setbacks) = (self.marks.len(), 0);
                }
            } else {
                self.take_back();
            }
            if self.restarts > MOST_RESTARTS || self.plan.tokens.len() > MOST_TOKENS {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn meet(&mut self, goal: Goal, mark: &Mark) -> Result<bool, Limit> {
        let effort = (1 + self.restarts / 2).min(MOST_EFFORT);
        let rungs = self.ladder.rungs(self.policy.displaces_first);
        for (tried, &rung) in rungs.iter().enumerate() {
            let (tactic, seed) = (rung.tactic(self.policy.is_thrifty, effort), self.random.random());
            let (work, tokens) = (self.pace.total(), mark.tokens);
            if self.attempt(goal, mark, tactic, (seed, self.policy.noise))? {
                let tokens = (self.plan.tokens.len() - tokens) as u64;
                rungs[..tried].iter().for_each(|&failed| self.ladder.note(failed, false));
                self.ladder.note(rung, self.pace.total() - work <= WORK_PER_TOKEN * (tokens + 4));
                return if self.policy.tries > 1 { self.improve(goal, mark, tactic, seed) } else { Ok(true) };
            }
        }
        self.plan.undo(mark);
        Ok(false)
    }

    /// Meets a goal that has just been met in a few more ways, and keeps the cheapest.
    fn improve(&mut self, goal: Goal, mark: &Mark, tactic: Tactic, seed: u64) -> Result<bool, Limit> {
        let mut best = (self.plan.cost_since(mark, None, tactic), (seed, self.policy.noise));
        for _ in 1..self.policy.tries {
            let chance = (self.random.random(), NOISE_OF_A_TRY);
            if self.attempt(goal, mark, tactic, chance)? {
                let cost = self.plan.cost_since(mark, None, tactic);
                best = if cost < best.0 { (cost, chance) } else { best };
            }
        }
        let is_met = self.attempt(goal, mark, tactic, best.1)?;
        debug_assert!(is_met, "an attempt goes the same way each time");
        Ok(is_met)
    }

    fn attempt(&mut self, goal: Goal, mark: &Mark, tactic: Tactic, (seed, noise): (u64, f64)) -> Result<bool, Limit> {
        self.plan.undo(mark);
        self.plan.pursue(goal);
        let noise = (noise > 0.0).then(|| (ChaCha8Rng::seed_from_u64(seed), noise));
        Attempt { plan: &mut self.plan, tactic, noise, pace: &mut self.pace }.run()
    }

    fn take_back(&mut self) {
        self.run.monitor.count("constructive search: setbacks", 1);
        let failed_at = self.marks.len();
        let most = 2usize.saturating_pow(1 + self.setbacks / SETBACKS_PER_DOUBLING);
        let is_hopeless = most / 8 > self.furthest;
        let stride = self.random.random_range(most / 2..=most);
        let keep = if is_hopeless { 0 } else { failed_at.saturating_sub(stride).max(self.given.min(failed_at)) };
        if let Some(mark) = self.marks.drain(keep..).next() {
            self.plan.undo(&mark);
        }
        let ahead = self
            .random
            .random_range(failed_at.saturating_sub(stride.min(8)).max(self.given.min(failed_at))..=failed_at);
        if let Some(goals) = self.goals.get_mut(ahead.max(keep)..=failed_at).filter(|_| ahead >= self.given) {
            goals.rotate_right(1);
        }
        (self.policy, self.setbacks) = (Policy::draw(&mut self.random), self.setbacks + 1);
        if is_hopeless {
            (self.restarts, self.furthest, self.setbacks) = (self.restarts + 1, 0, 0);
            self.pace.note_restart();
        }
    }
}
