//! All the constraints, and their propagation to a fixed point, the cheapest first.

use super::agenda::Agenda;
use super::clauses::Clauses;
use super::differences::Differences;
use super::globals::Globals;
use super::sums::{Sum, refute_creep};
use super::tuning::SUMS_PER_ROUND;
use super::{Conflict, Lit, Reason, Side, Trail};

/// How far a round of propagation got.
#[derive(PartialEq, Eq)]
pub enum Progress {
    Settled,
    Going,
    /// Sums have been pushing each other for long, and may go on.
    Creeping,
}

#[derive(Default)]
pub struct Constraints {
    pub clauses: Clauses,
    pub differences: Differences,
    pub globals: Globals,
    sums: Vec<Sum>,
    sum_agenda: Agenda,
    /// The first event that the clauses, the differences and the agendas have not seen.
    unseen: [usize; 3],
    /// Where the last look for a broken sum ended.
    last_broken: usize,
}

impl Constraints {
    pub fn set_sides(&mut self, count: usize) {
        self.clauses.set_sides(count);
        self.differences.set_sides(count);
    }

    pub fn add_sum(&mut self, sum: Sum) {
        self.sum_agenda.add(sum.terms.iter().map(|term| term.0).chain([sum.guard.side()]));
        self.sums.push(sum);
    }

    /// Takes the clauses and the differences to their fixed point.
    pub fn propagate_cheaply(&mut self, trail: &mut Trail) -> Result<(), Conflict> {
        loop {
            self.clauses.propagate(trail, self.unseen[0])?;
            self.unseen[0] = trail.events.len();
            self.differences.propagate(trail, self.unseen[1])?;
            self.unseen[1] = trail.events.len();
            if self.unseen[0] == trail.events.len() {
                return Ok(());
            }
        }
    }

    pub fn propagate(&mut self, trail: &mut Trail, thorough: bool) -> Result<Progress, Conflict> {
        let mut turns = 0;
        loop {
            self.propagate_cheaply(trail)?;
            for event in &trail.events[self.unseen[2]..] {
                self.sum_agenda.wake(event.side);
                self.globals.wake(event.side);
            }
            self.unseen[2] = trail.events.len();
            let Some(number) = self.sum_agenda.next() else {
                return Ok(if self.globals.take_turn(trail, thorough)? { Progress::Going } else { Progress::Settled });
            };
            let sum = &self.sums[number as usize];
            sum.propagate(number, trail)?;
            turns += 1;
            if turns > SUMS_PER_ROUND + 4 * self.sums.len() && self.unseen[2] < trail.events.len() {
                refute_creep(sum, &self.sums, &self.differences.arcs, trail)?;
                return Ok(Progress::Creeping);
            }
        }
    }

    /// To be called when the trail has been cut back to a fixed point .
    pub fn rewind(&mut self, trail: &Trail) {
        self.unseen = [trail.events.len(); 3];

        self.globals.rewind();
        self.sum_agenda.clear();
    }

    /// Adds to `premises` literals that held before the event `moment`, and imply `lit` by `reason`.
    pub fn explain(&self, lit: Lit, reason: Reason, trail: &Trail, moment: usize, premises: &mut Vec<Lit>) {
        match reason {
            Reason::Given => unreachable!("a decision has no explanation"),
            Reason::Clause(number) => self.clauses.explain(number, lit.side, premises),
            Reason::Arc(id) => self.differences.explain_push(id, lit, premises),
            Reason::BlockedArc(id) => self.differences.explain_block(id, trail, moment, premises),
            Reason::Sum(number) => self.sums[number as usize].explain(lit, trail, moment, premises),
            Reason::Stored(begin, end) => premises.extend_from_slice(trail.stored(begin, end)),
        }
    }

    /// A variable to split, if the lower bounds break a sum.
    pub fn culprit(&mut self, trail: &mut Trail) -> Option<Side> {
        (self.last_broken..self.sums.len()).chain(0..self.last_broken).find_map(|number| {
            trail.steps += 4 + self.sums[number].terms.len() as u64;
            self.sums[number].culprit(trail).inspect(|_| self.last_broken = number)
        })
    }

    /// At a propagated root with no events: drops what can no longer matter, or is about dropped variables.
    pub fn sweep(&mut self, trail: &mut Trail) {
        self.clauses.sweep(trail);
        self.differences.arcs.sweep(trail);
        (self.sum_agenda, self.last_broken) = (Agenda::default(), 0);
        for sum in std::mem::take(&mut self.sums) {
            let exists = |side: Side| side.index() < trail.sides();
            if exists(sum.guard.side()) && sum.terms.iter().all(|term| exists(term.0)) && !trail.is_false(sum.guard) {
                self.add_sum(sum);
            }
        }
        self.sum_agenda.clear();
    }
}
