//! Quick plans from the constructive search, which tries the goals in an order and leaves out those that do not fit.

use std::cmp::Reverse;

use itertools::Itertools;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use strongline_model::Number;
use strongline_planner::fit_greedily;
use strongline_smt::Halt;

use super::goals::members;
use super::search::Search;

/// The passes end after this many in a row that find nothing better.
const FRUITLESS_PASSES: usize = 4;
/// The goals are ranked by reward into at most this many tiers.
const MOST_TIERS: usize = 8;

/// The passes so far.
#[derive(Default)]
pub struct Passes {
    /// The last set that was tried by itself.
    fitted: Vec<bool>,
    /// How many have tried all the goals, and how many of the last of those gained nothing.
    count: u64,
    fruitless: usize,
}

impl Passes {
    /// Allows some more, though the last gained nothing.
    pub fn renew(&mut self) {
        self.fruitless = 0;
    }
}

impl Search<'_> {
    /// A pass over just the goals of `wanted`, by deadline.
    pub(super) fn fit(&mut self, wanted: &[bool]) -> Result<(), Halt> {
        if self.wants_a_pass() && self.passes.fitted != wanted {
            self.passes.fitted = wanted.to_vec();
            self.pass(&wanted.iter().map(|is_wanted| is_wanted.then_some(0)).collect_vec(), 0)?;
        }
        Ok(())
    }

    /// A pass over all goals in a new order. False if such passes have stopped gaining.
    pub(super) fn reshuffle(&mut self, wanted: &[bool]) -> Result<bool, Halt> {
        if !self.wants_a_pass() || self.passes.fruitless >= FRUITLESS_PASSES {
            return Ok(false);
        }
        self.passes.count += 1;
        let before = self.reward().cloned();
        self.pass(&self.tiers(wanted), self.passes.count / 2)?;
        self.passes.fruitless = if self.reward() == before.as_ref() { self.passes.fruitless + 1 } else { 0 };
        Ok(true)
    }

    /// A solver that the user names gets every question.
    fn wants_a_pass(&self) -> bool {
        self.analyst.run.solver.is_built_in() && self.analyst.search.pruning && !self.is_attained()
    }

    fn tiers(&self, wanted: &[bool]) -> Vec<Option<usize>> {
        // The first goes by reward alone. Later ones blur that, and favour the best plan's goals or the bound's.
        let mut random = ChaCha8Rng::seed_from_u64(self.passes.count);
        let favoured =
            self.best.as_ref().filter(|_| self.passes.count.is_multiple_of(2)).map_or(wanted, |best| &best.kept);
        let (blur, count) = match self.passes.count {
            1 => (0, MOST_TIERS),
            _ => (random.random_range(1..100), random.random_range(2..=MOST_TIERS)),
        };
        let order = (0..self.goals.len()).sorted_by_cached_key(|&goal| {
            let weight: i64 = 100 + random.random_range(0..=blur) + if favoured[goal] { 1 + blur } else { 0 };
            Reverse(&self.goals.rewards[goal] * Number::from(weight))
        });
        let mut tiers = vec![None; self.goals.len()];
        order.enumerate().for_each(|(place, goal)| tiers[goal] = Some(place * count / self.goals.len()));
        tiers
    }

    /// `tiers` has the tier of each goal that is to be tried.
    fn pass(&mut self, tiers: &[Option<usize>], seed: u64) -> Result<(), Halt> {
        // Only whole facts can be left out on the way, so single patterns stay as the best plan has them.
        let is_whole = |goal: usize| self.goals.request.optional_goals()[goal].pattern.is_none();
        let is_tried = |goal| {
            if is_whole(goal) { tiers[goal].is_some() } else { self.best.as_ref().is_some_and(|best| best.kept[goal]) }
        };
        let mut kept = (0..tiers.len()).map(is_tried).collect_vec();
        let request = self.goals.request_for(&kept);
        let mut goal_of = vec![None; request.problem().facts.len()];
        for (goal, moved) in members(&kept).zip(request.optional_goals()).filter(|(goal, _)| is_whole(*goal)) {
            goal_of[moved.fact] = Some(goal);
        }
        let by_fact = goal_of.iter().map(|goal| tiers[(*goal)?]).collect_vec();
        let run = &self.analyst.run;
        run.monitor.progress(&format!("{}: fitting goals one by one", self.standing()));
        let Some((dropped, plan)) = fit_greedily(request.problem(), &by_fact, seed, run)? else {
            return Ok(());
        };
        dropped.into_iter().filter_map(|fact| goal_of[fact]).for_each(|goal| kept[goal] = false);
        if self.reward().is_none_or(|best| *best < self.goals.reward(&kept)) {
            let request = self.goals.request_for(&kept);
            let found = self.analyst.certify(request.problem(), plan)?;
            self.note_plan(kept, request, found.ok_or_else(|| crate::analyst::not_strong(run))?);
        }
        Ok(())
    }
}
