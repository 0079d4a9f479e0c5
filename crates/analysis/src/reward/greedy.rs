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

impl Search<'_> {
    /// Passes in several orders, for as long as they gain. `wanted` is the set that gives the bound.
    pub(super) fn fill_greedily(&mut self, wanted: &[bool]) -> Result<(), Halt> {
        // A solver that the user names gets every question.
        let is_allowed = self.analyst.run.solver.is_built_in() && self.analyst.search.pruning;
        let mut fruitless = 0;
        while is_allowed && fruitless < FRUITLESS_PASSES && !self.is_attained() {
            let (before, tiers) = (self.reward().cloned(), self.tiers(wanted));
            self.pass(&tiers)?;
            self.passes += 1;
            fruitless = if self.reward() == before.as_ref() { fruitless + 1 } else { 0 };
        }
        Ok(())
    }

    /// By goal: its tier, unless it is not to be tried.
    fn tiers(&self, wanted: &[bool]) -> Vec<Option<usize>> {
        if self.passes == 0 {
            return wanted.iter().map(|is_wanted| is_wanted.then_some(0)).collect();
        }
        // The first goes by reward alone. Later ones blur that, and favour the best plan's goals or the bound's.
        let mut random = ChaCha8Rng::seed_from_u64(self.passes);
        let favoured = self.best.as_ref().filter(|_| self.passes.is_multiple_of(2)).map_or(wanted, |best| &best.kept);
        let (blur, count) = match self.passes {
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

    fn pass(&mut self, tiers: &[Option<usize>]) -> Result<(), Halt> {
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
        let Some((dropped, plan)) = fit_greedily(request.problem(), &by_fact, self.passes / 2, run)? else {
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
