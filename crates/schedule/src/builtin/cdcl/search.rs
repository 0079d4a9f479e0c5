//! The search loop: propagate, learn from a conflict, or decide. Assumptions are its first decisions, as in MiniSat.

use strongline_model::Limit;

use super::propagation::Progress;
use super::tuning::{
    CLAUSE_ROOM_STEP, FARTHEST_JUMP, MOST_WIDE_SPLITS, ORDER_SPELL, ORDER_SPELL_PERIOD, RESTART_UNIT, SPLITS_PER_CREEP,
    STEPS_PER_WORK, WIDE_RANGE, WORK_PER_LOOK,
};

use super::{Advice, Cdcl, Conflict, Flag, Lit, Reason, Split, WIDEST};
use crate::Effort;

pub enum Outcome {
    Satisfied,
    /// The assumptions at these places cannot all hold.
    Refuted(Vec<usize>),
    OutOfConflicts,
}

/// Why the search ended without an outcome.
pub enum Stop {
    Limit(Limit),
    /// Sums over wide ranges would have to be tried value by value.
    WideSums,
}

impl Cdcl {
    pub fn solve(&mut self, assumptions: &[Flag], effort: Effort) -> Result<Outcome, Stop> {
        self.wide_splits = 0;
        self.settle_root()?;
        self.branching.reseed(effort.seed);
        let last_conflict = effort.most_conflicts.map_or(u64::MAX, |most| self.conflicts.saturating_add(most));
        let outcome = self.search(assumptions, last_conflict)?;
        if matches!(outcome, Outcome::Satisfied) && !self.constraints.globals.is_empty() {
            self.branching.follow(&self.trail);
        }

        self.book()?;
        Ok(outcome)
    }

    fn search(&mut self, assumptions: &[Flag], last_conflict: u64) -> Result<Outcome, Stop> {
        let (mut restarts, mut restart_at) = (0, self.conflicts + RESTART_UNIT);
        let mut floored = 0;
        while !self.is_refuted {
            if let Some(conflict) = self.propagate(self.trail.level() == assumptions.len())? {
                self.learn(conflict);
                floored = 0;
            } else if self.conflicts > last_conflict {
                return Ok(Outcome::OutOfConflicts);
            } else if self.conflicts >= restart_at {
                restarts += 1;
                restart_at = self.conflicts + RESTART_UNIT * luby(restarts);

                self.restart(assumptions.len())?;
            } else if let Some(&assumed) = assumptions.get(self.trail.level()) {
                if self.trail.is_false(assumed) {
                    let levels = self.analysis.levels_against(assumed.lit(), &self.constraints, &mut self.trail);
                    let places = levels.into_iter().map(|level| level - 1).chain([self.trail.level()]);
                    return Ok(Outcome::Refuted(places.collect()));
                }
                self.decide(assumed.lit());
            } else {
                match self.choose(&mut floored) {
                    Some(Ok(lit)) => {
                        debug_assert!(self.trail.is_open(lit));
                        self.decide(lit);
                    }
                    Some(Err(conflict)) => {
                        self.learn(conflict);
                        floored = 0;
                    }
                    None => return Ok(Outcome::Satisfied),
                }
            }
        }
        Ok(Outcome::Refuted(Vec::new()))
    }

    /// The next decision, or `None` if the lower bounds are a solution. The first `floored` numbers have a floor.
    fn choose(&mut self, floored: &mut usize) -> Option<Result<Lit, Conflict>> {
        if let Some(lit) = self.branching.decide(&mut self.trail, &mut self.constraints) {
            return Some(Ok(lit));
        }
        while let Some(&side) = self.unbounded.get(*floored) {
            *floored += 1;
            let floor = side.at_least(self.trail.upper(side).min(0));
            if self.trail.lower(side) < -WIDEST / 2 && !self.trail.holds(floor) {
                return Some(Ok(floor));
            }
        }
        if let Some(side) = self.constraints.culprit(&mut self.trail) {
            let (low, width) = (self.trail.lower(side), self.trail.upper(side) - self.trail.lower(side));
            self.wide_splits += u64::from(width > WIDE_RANGE);
            return Some(Ok(side.at_most(if self.branching.has_conflicted(side) { low + width / 2 } else { low })));
        }
        let advice = Advice { flags: &self.orders, branching: &self.branching };
        let split = self.constraints.globals.first_violated(&mut self.trail)?.split(&mut self.trail, &advice);
        Some(split.map(|split| match split {
            Split::Bound(lit) => lit,
            Split::Order(order) => self.order_flag(order).lit(),
        }))
    }

    fn decide(&mut self, lit: Lit) {
        self.trail.open_level();
        self.trail.set(lit, Reason::Given).expect("a decision is not false");
    }

    fn propagate(&mut self, thorough: bool) -> Result<Option<Conflict>, Stop> {
        loop {
            self.look_at_budget()?;
            if self.wide_splits > MOST_WIDE_SPLITS {
                return Err(Stop::WideSums);
            }
            match self.constraints.propagate(&mut self.trail, thorough) {
                Ok(Progress::Settled) => return Ok(None),
                Ok(Progress::Going) => {}
                Ok(Progress::Creeping) => self.wide_splits += SPLITS_PER_CREEP,
                Err(conflict) => return Ok(Some(conflict)),
            }
        }
    }

    fn learn(&mut self, conflict: Conflict) {
        self.conflicts += 1;
        if self.trail.level() > 0 {
            self.branching.note_conflict(&mut self.trail);
        }
        let Self { constraints, trail, branching, conflicts, .. } = self;
        let Some(learnt) = self.analysis.learn(conflict, constraints, trail, branching, *conflicts) else {
            self.is_refuted = true;
            return;
        };
        self.branching.decay();
        // Splits of times can creep over a fine grid. Spells with orders alone make sure of progress.
        let is_due = self.conflicts.is_multiple_of(ORDER_SPELL_PERIOD);
        if std::mem::take(&mut self.constraints.globals.has_crept) || is_due {
            self.spell_end = self.conflicts + ORDER_SPELL;
        }
        self.branching.by_time = self.conflicts >= self.spell_end;
        // A far jump would only make the same decisions again (Nadel and Ryvchin, 2018). If the asserted literal is
        // undone before its premises, it is still watched, so the clause is never broken unseen.
        let is_far = learnt.lits.len() > 1 && learnt.conflict_level - learnt.level > FARTHEST_JUMP;
        self.backtrack(if is_far { learnt.conflict_level - 1 } else { learnt.level });
        let reason = match learnt.lits.len() {
            1 => Reason::Given,
            _ => self.constraints.clauses.add(&learnt.lits, learnt.glue, self.conflicts),
        };
        self.trail.set(learnt.lits[0], reason).expect("a learnt clause has an open literal");
    }

    fn restart(&mut self, assumptions: usize) -> Result<(), Stop> {
        self.backtrack(assumptions);
        if self.constraints.clauses.droppable > self.clause_room || self.constraints.globals.awaits_pairs(&self.trail) {
            self.settle_root()?;
        }
        Ok(())
    }

    /// Goes back to the root, propagates it, and drops learnt clauses if there are too many.
    pub(super) fn settle_root(&mut self) -> Result<(), Stop> {
        self.backtrack(0);
        self.is_refuted = self.is_refuted || self.propagate(true)?.is_some();
        if !self.is_refuted && self.constraints.globals.awaits_pairs(&self.trail) {
            self.spell_out_pairs()?;
            self.is_refuted = self.is_refuted || self.propagate(true)?.is_some();
        }
        self.trail.forget_root_events();
        self.branching.restart_count();
        self.constraints.rewind(&self.trail);
        if !self.is_refuted && self.constraints.clauses.droppable > self.clause_room {
            self.clause_room += CLAUSE_ROOM_STEP;
            self.constraints.clauses.reduce();
            self.constraints.sweep(&mut self.trail);
        }
        Ok(())
    }

    pub(super) fn backtrack(&mut self, level: usize) {
        if level < self.trail.level() {
            self.branching.release(&self.trail, level);
            self.trail.backtrack(level);
            self.constraints.rewind(&self.trail);
        }
    }

    /// Books the work that has been done, if it is enough to be worth a call.
    pub fn look_at_budget(&mut self) -> Result<(), Stop> {
        if self.trail.steps - self.booked_steps >= WORK_PER_LOOK * STEPS_PER_WORK { self.book() } else { Ok(()) }
    }

    fn book(&mut self) -> Result<(), Stop> {
        let steps = self.trail.steps - std::mem::replace(&mut self.booked_steps, self.trail.steps);
        self.budget.spend(1 + steps / STEPS_PER_WORK).map_err(Stop::Limit)
    }
}

/// The sequence 1, 1, 2, 1, 1, 2, 4, ... of Luby, Sinclair and Zuckerman (1993), counted from 0.
fn luby(place: u64) -> u64 {
    let mut rest = place + 1;
    while !(rest + 1).is_power_of_two() {
        rest -= (1 << rest.ilog2()) - 1;
    }
    rest.div_ceil(2)
}
