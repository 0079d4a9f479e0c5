//! The search for the greatest reward, by implicit hitting sets (Davies and Bacchus, 2011).
//!
//! The planner is asked for the best set of goals that nothing rules out. A plan for it is optimal. Otherwise the set is
//! cut down to a core with no plan, which is ruled out in turn.

use std::cmp::Reverse;

use itertools::Itertools;
use strongline_model::{Limit, Number, Request};
use strongline_planner::{Workload, workload};
use strongline_smt::Halt;

use super::Selection;
use super::bound::Bound;
use super::goals::{Goals, members};
use super::greedy::Passes;
use super::machine::Machine;
use super::neighbours::Neighbours;
use crate::analyst::{Answer, Found};
use crate::patience::Patience;
use crate::{Analyst, Doubt, Optimum, Standing};

pub struct Search<'a> {
    pub(super) analyst: &'a Analyst<'a>,
    pub(super) goals: Goals<'a>,
    pub(super) best: Option<Incumbent>,
    pub(super) passes: Passes,
    patience: Patience,
    observer: &'a mut dyn FnMut(&Selection),
    relaxation: Bound,
    /// No plan earns more.
    bound: Number,
    /// Canonical sets that have a plan.
    feasible: Vec<Vec<bool>>,
}

/// The best plan so far.
pub struct Incumbent {
    pub kept: Vec<bool>,
    reward: Number,
    request: Request,
    found: Found,
}

impl<'a> Search<'a> {
    pub fn new(
        analyst: &'a Analyst<'a>,
        request: &'a Request,
        observer: &'a mut dyn FnMut(&Selection),
    ) -> Result<Self, Halt> {
        let (goals, run) = (Goals::new(request), &analyst.run);
        // A second solver can repeat a question, but not this reasoning.
        let may_reason = analyst.search.pruning && !analyst.has_second_opinion();
        let workload = if may_reason { workload(request, run)? } else { Workload::default() };
        let machines = workload.machines.into_iter().flat_map(Machine::split).collect();
        let nogoods = workload.impossible.into_iter().map(|goal| vec![(goal, true)]).chain(goals.symmetries());
        Ok(Self {
            analyst,
            relaxation: Bound::new(goals.rewards.clone(), machines, nogoods.collect()),
            goals,
            best: None,
            passes: Passes::default(),
            // Without a deadline nothing is gained by putting a question off, and the result stays free of timing.
            patience: Patience::new(run.budget.remaining().is_some()),
            observer,
            bound: request.total_reward(),
            feasible: Vec::new(),
        })
    }

    pub fn run(&mut self) -> Result<Selection, Halt> {
        match self.close_gap() {
            Ok(true) => Ok(self.selection(self.patience.doubt())),
            Ok(false) if self.best.is_some() => {
                Err(Halt::Internal("the bound on the reward rules out a plan".to_owned()))
            }
            Ok(false) => Ok(Selection::without_plan(self.goals.request, Optimum::NoPlan)),
            Err(Halt::Limit(limit)) => Ok(self.selection(limit.into())),
            Err(halt) => Err(halt),
        }
    }

    /// Goes on until the best plan meets the bound, or only open questions are left. False if every set is ruled out.
    fn close_gap(&mut self) -> Result<bool, Halt> {
        let run = &self.analyst.run;
        let (mut neighbours, mut is_first) = (Neighbours::new(&self.goals), true);
        loop {
            let Some(wanted) = run.monitor.timed("reward: bound", || self.relaxation.best(&run.budget))? else {
                return Ok(false);
            };
            let bound = self.goals.reward(&wanted);
            if bound < self.bound {
                self.bound = bound;
                self.publish();
            }
            if std::mem::take(&mut is_first) {
                self.fit(&wanted)?;
                // The required facts alone are the quickest way to a first plan, or to a proof that there is none.
                if self.best.is_none() && self.ask(&vec![false; wanted.len()])? == Some(false) {
                    continue;
                }
            }
            if self.reward().is_some_and(|reward| *reward > self.bound) {
                return Ok(false);
            }
            if self.is_attained() {
                return Ok(true);
            }
            self.reshuffle(&wanted)?;
            if !self.is_attained() && self.probe(&mut neighbours, &wanted)? {
                continue;
            }
            self.fit(&wanted)?;
            while self.reshuffle(&wanted)? {}
            if !self.is_attained() && !self.pursue(wanted)? {
                self.climb()?;
                if !self.patience.renew() {
                    return Ok(true);
                }
                self.passes.renew();
            }
        }
    }

    /// Asks for `wanted`, and takes the cheapest goal of one core after another out of it. False if the first question
    /// stays open.
    fn pursue(&mut self, mut wanted: Vec<bool>) -> Result<bool, Halt> {
        let mut answer = self.ask(&wanted)?;
        let is_answered = answer.is_some();
        while answer == Some(false) {
            let core = self.core(&wanted, None)?;
            if core.is_empty() {
                break;
            }
            self.drop_cheapest(&core, &mut wanted);
            answer = self.ask(&wanted)?;
        }
        Ok(is_answered)
    }

    pub(super) fn drop_cheapest(&self, core: &[usize], wanted: &mut [bool]) {
        let cheapest = core.iter().rev().min_by_key(|&&goal| &self.goals.rewards[goal]);
        cheapest.into_iter().for_each(|&goal| wanted[goal] = false);
    }

    /// Tries each goal that the best plan drops, on top of those that it keeps, until one runs out of time.
    fn climb(&mut self) -> Result<(), Halt> {
        for goal in (0..self.goals.len()).sorted_by_key(|&goal| Reverse(self.goals.rewards[goal].clone())) {
            let Some(mut kept) = self.best.as_ref().map(|best| best.kept.clone()) else { break };
            let is_new = !std::mem::replace(&mut kept[goal], true);
            if is_new && self.ask(&kept)?.is_none() && self.patience.doubt() == Doubt::Limit(Limit::Time) {
                break;
            }
        }
        Ok(())
    }

    /// Goals of `kept`, which has no plan, that still have none beside `always` and those that may help. Each is needed
    /// for that, unless a question stayed open. By QuickXplain (Junker, 2004).
    pub(super) fn core(&mut self, kept: &[bool], always: Option<usize>) -> Result<Vec<usize>, Halt> {
        let stays = |goal: usize| kept[goal] && (self.goals.may_help[goal] || Some(goal) == always);
        let mut base = (0..kept.len()).map(stays).collect_vec();
        let candidates = members(kept).filter(|&goal| !base[goal]).collect_vec();
        self.shrink(&mut base, &candidates)
    }

    /// `base` and `candidates` together have no plan, and so have `base` and the result.
    fn shrink(&mut self, base: &mut [bool], candidates: &[usize]) -> Result<Vec<usize>, Halt> {
        if candidates.is_empty() || self.ask(base)? == Some(false) {
            return Ok(Vec::new());
        }
        if candidates.len() == 1 {
            return Ok(candidates.to_vec());
        }
        let mut beside = |added: &[usize], candidates: &[usize]| {
            added.iter().for_each(|&goal| base[goal] = true);
            let needed = self.shrink(base, candidates);
            added.iter().for_each(|&goal| base[goal] = false);
            needed
        };
        let (first, second) = candidates.split_at(candidates.len() / 2);
        let of_second = beside(first, second)?;
        Ok([beside(&of_second, first)?, of_second].concat())
    }

    /// Whether `kept` has a plan, unless the question stays open. The answer is remembered.
    pub(super) fn ask(&mut self, kept: &[bool]) -> Result<Option<bool>, Halt> {
        self.analyst.run.budget.check()?;
        let kept = self.goals.canonical(kept);
        if self.feasible.iter().any(|whole| self.goals.covers(whole, &kept)) {
            // A greedy pass may have kept the cheaper goals of a class, so the plan itself can still be worth having.
            if self.reward().is_some_and(|reward| *reward >= self.goals.reward(&kept)) {
                return Ok(Some(true));
            }
        } else if self.relaxation.forbids(&kept) {
            return Ok(Some(false));
        }
        let request = self.goals.request_for(&kept);
        let topic = format!("{}: trying {} optional goals", self.standing(), request.optional_goals().len());
        Ok(match self.analyst.ask(&topic, request.problem(), self.patience.slice)? {
            Answer::Plan(found) => {
                self.note_plan(kept, request, *found);
                Some(true)
            }
            Answer::NoPlan => {
                self.relaxation.forbid(self.goals.nogood(&kept));
                Some(false)
            }
            Answer::Open(limit) => {
                self.patience.note(limit);
                None
            }
        })
    }

    pub(super) fn note_plan(&mut self, kept: Vec<bool>, request: Request, found: Found) {
        let (reward, canonical) = (self.goals.reward(&kept), self.goals.canonical(&kept));
        self.feasible.retain(|part| !self.goals.covers(&canonical, part));
        self.feasible.push(canonical);
        if self.reward().is_none_or(|best| *best < reward) {
            self.best = Some(Incumbent { kept, reward, request, found });
            self.publish();
        }
    }

    pub(super) fn reward(&self) -> Option<&Number> {
        self.best.as_ref().map(|best| &best.reward)
    }

    pub(super) fn is_attained(&self) -> bool {
        self.reward() == Some(&self.bound)
    }

    /// For the line of progress.
    pub(super) fn standing(&self) -> String {
        let reward = self.reward().map_or("no plan yet".to_owned(), |reward| format!("best reward {reward}"));
        format!("{reward}, at most {}", self.bound)
    }

    fn publish(&mut self) {
        if self.best.is_some() {
            let selection = self.selection(self.patience.doubt());
            (self.observer)(&selection);
        }
    }

    fn selection(&self, doubt: Doubt) -> Selection {
        let Some(Incumbent { reward, request, found, .. }) = &self.best else {
            let limit = if let Doubt::Limit(limit) = doubt { limit } else { Limit::Interrupted };
            return Selection::without_plan(self.goals.request, Optimum::Unknown { limit, bound: None });
        };
        let unproven = Standing::Unproven { bound: Some(self.bound.clone()), doubt };
        let standing = if self.is_attained() { Standing::Attained } else { unproven };
        Selection { optimum: Optimum::of(found, Some(reward.clone()), standing), kept: request.clone() }
    }
}
