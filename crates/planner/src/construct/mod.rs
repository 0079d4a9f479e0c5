//! The constructive search: builds a plan goal by goal, in about linear time where there is room to spare.
//!
//! It is plan-space planning on timelines, as in EUROPA (Frank and Jónsson, 2003), with a bounded search for each goal.
//! After each goal the plan is whole: no gap is open, and every rule that has fired is met. A goal that does not fit
//! moves ahead of the last few, as in squeaky wheel optimization (Joslin and Clements, 1999).
//!
//! Its plans have the same witnesses in all outcomes, and rely on no assumption. It proves nothing.

mod arguments;
mod attempt;
mod automaton;
mod differences;
mod domain;
mod extract;
mod flaw;
mod gaps;
mod goals;
mod grid;
mod leveling;
mod network;
mod pace;
mod partial;
mod placement;
mod profile;
mod routes;
mod rules;
mod token;
mod uses;

use std::collections::HashMap;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use strongline_model::Limit;
use strongline_smt::Run;

use self::attempt::Attempt;
use self::domain::Domain;
use self::flaw::{Scope, Tactic};
use self::goals::Goal;
use self::pace::Pace;
use self::partial::{Mark, PartialPlan};
use crate::draft::Draft;
use crate::task::Task;

/// The tactics for a goal, in the order in which they are tried. The first packs best, and the next three get past a
/// long stretch that is full.
const TACTICS: [(Scope, bool); 5] = [
    (Scope::Earliest, false),
    (Scope::Recent(16), false),
    (Scope::Recent(0), false),
    (Scope::Last, false),
    (Scope::Earliest, true),
];
/// A tactic that keeps failing is put off for twice as many goals each time, up to 2 to this power.
const MOST_DOUBLINGS: u32 = 6;
const MOST_EFFORT: usize = 8;
/// The search gives up after this many fresh starts, or with this many tokens.
const MOST_RESTARTS: usize = 24;
const MOST_TOKENS: usize = 2_000_000;

/// A strong plan, if one turns up. Searches with different seeds take different ways.
pub fn search(task: &Task, seed: u64, run: &Run) -> Result<Option<Draft>, Limit> {
    let Some(domain) = Domain::new(task) else { return Ok(None) };
    let plan = PartialPlan::new(&domain);
    let (goals, given) = plan.goals();
    let random = ChaCha8Rng::seed_from_u64(seed);
    let (marks, failures, records) = (Vec::new(), HashMap::new(), Default::default());
    let mut search = Search {
        plan,
        goals,
        given,
        marks,
        failures,
        records,
        restarts: 0,
        is_noisy: seed > 0,
        random,
        pace: Pace::new(&run.budget),
        run,
    };
    Ok(search.run()?.then(|| search.plan.draft()))
}

struct Search<'d> {
    plan: PartialPlan<'d>,
    goals: Vec<Goal>,
    /// How many goals stay at the front, as they say which tokens fire no rule.
    given: usize,
    /// The state before each goal that is met, and then before each step towards the horizon.
    marks: Vec<Mark>,
    /// How often each goal has failed since the last fresh start.
    failures: HashMap<Goal, u32>,
    records: [Record; TACTICS.len()],
    restarts: usize,
    is_noisy: bool,
    random: ChaCha8Rng,
    pace: Pace<'d>,
    run: &'d Run<'d>,
}

/// How a tactic has fared of late.
#[derive(Clone, Copy, Default)]
struct Record {
    failures_in_a_row: u32,
    goals_to_sit_out: u32,
}

impl Search<'_> {
    fn run(&mut self) -> Result<bool, Limit> {
        while let Some(goal) = self.goals.get(self.marks.len()).copied().or_else(|| self.plan.unfinished()) {
            if self.marks.len().is_multiple_of(256) && self.marks.len() < self.goals.len() {
                self.run.monitor.progress(&format!("placing goal {} of {}", self.marks.len() + 1, self.goals.len()));
            }
            let mark = self.plan.mark();
            if self.meet(goal, &mark)? {
                self.marks.push(mark);
                self.pace.note_goals_met(self.marks.len());
            } else {
                self.repair(goal);
            }
            if self.restarts > MOST_RESTARTS || self.plan.tokens.len() > MOST_TOKENS {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn meet(&mut self, goal: Goal, mark: &Mark) -> Result<bool, Limit> {
        let failures = self.failures.get(&goal).copied().unwrap_or(0) as usize;
        let effort = (1 + failures / 2 + self.restarts / 2).min(MOST_EFFORT);
        let mut order: [usize; TACTICS.len()] = std::array::from_fn(|index| index);
        order.sort_by_key(|&index| self.records[index].goals_to_sit_out > 0);
        self.records.iter_mut().for_each(|record| record.goals_to_sit_out = record.goals_to_sit_out.saturating_sub(1));
        for (tried, &index) in order.iter().enumerate() {
            let (scope, displaces) = TACTICS[index];
            self.plan.pursue(goal);
            let noise = self.is_noisy.then_some(&mut self.random);
            let tactic = Tactic { scope, displaces, effort };
            if (Attempt { plan: &mut self.plan, tactic, noise, pace: &mut self.pace }).run()? {
                self.plan.commit_goal();
                self.records[index] = Record::default();
                // That a goal needed others moved says nothing against the tactics that move none.
                for &failed in order[..tried].iter().filter(|_| !displaces) {
                    let record = &mut self.records[failed];
                    record.goals_to_sit_out = (1 << record.failures_in_a_row.min(MOST_DOUBLINGS)) - 1;
                    record.failures_in_a_row += 1;
                }
                return Ok(true);
            }
            self.plan.undo(mark);
        }
        Ok(false)
    }

    /// Takes back twice as many goals as when `goal` last failed, and puts it ahead of them.
    fn repair(&mut self, goal: Goal) {
        self.run.monitor.count("constructive: repairs", 1);
        let failures = self.failures.entry(goal).or_default();
        let (failed_at, stride) = (self.marks.len(), 1usize.checked_shl(*failures).unwrap_or(usize::MAX));
        *failures += 1;
        // A goal that fails with nothing before it, or again after all were taken back, needs a new order.
        let is_hopeless = failed_at <= self.given || stride / 4 > failed_at.max(self.goals.len());
        let keep = if is_hopeless { 0 } else { failed_at.saturating_sub(stride).max(self.given) };
        if let Some(mark) = self.marks.drain(keep..).next() {
            self.plan.undo(&mark);
        }
        if let Some(goals) = self.goals.get_mut(keep..=failed_at).filter(|_| !is_hopeless) {
            goals.rotate_right(1);
        }
        // The steps towards the horizon come in a fixed order, so only chance makes them go another way.
        self.is_noisy |= matches!(goal, Goal::Tail(_));
        if is_hopeless {
            self.restarts += 1;
            self.pace.note_restart();
            self.is_noisy = self.restarts % 4 != 0;
            self.failures.clear();
            self.goals[self.given..].chunks_mut(1 + self.restarts % 5).for_each(|few| few.shuffle(&mut self.random));
        }
    }
}
