//! Clauses over bounds, with two watched literals each (Moskewicz and others, Chaff, 2001).

use super::tuning::KEPT_GLUE;
use super::{Conflict, Lit, Reason, Side, Trail};

/// It has at most one literal on each side, and the first two are watched.
struct Clause {
    lits: Box<[Lit]>,
    /// For a learnt clause, how many levels it spanned (Audemard and Simon, 2009). For a given one, 0.
    glue: u32,
    /// The last conflict in which it took part.
    used: u64,
}

/// Visits a clause when a lower bound reaches `threshold`, unless `blocker` satisfies it.
#[derive(Clone, Copy)]
struct Watch {
    threshold: i64,
    blocker: Lit,
    /// The clause's number, doubled, plus 1 if the blocker is its only other literal.
    tagged: u32,
}

#[derive(Default)]
pub struct Clauses {
    clauses: Vec<Clause>,
    watches: Vec<Vec<Watch>>,
    /// How many clauses a reduction may drop.
    pub droppable: usize,
}

impl Clauses {
    pub fn set_sides(&mut self, count: usize) {
        self.watches.resize_with(count, Vec::new);
    }

    /// Adds a clause of two or more literals, and returns it as a reason for its first.
    pub fn add(&mut self, lits: &[Lit], glue: u32, now: u64) -> Reason {
        self.attach(Clause { lits: lits.into(), glue, used: now })
    }

    fn attach(&mut self, clause: Clause) -> Reason {
        let number = self.clauses.len() as u32;
        let tagged = 2 * number + u32::from(clause.lits.len() == 2);
        for (watched, blocker) in [(!clause.lits[0], clause.lits[1]), (!clause.lits[1], clause.lits[0])] {
            self.watches[watched.side.index()].push(Watch { threshold: watched.bound, blocker, tagged });
        }
        self.droppable += usize::from(clause.glue > KEPT_GLUE);
        self.clauses.push(clause);
        Reason::Clause(number)
    }

    pub fn explain(&self, number: u32, side: Side, premises: &mut Vec<Lit>) {
        premises.extend(self.clauses[number as usize].lits.iter().filter(|lit| lit.side != side).map(|&lit| !lit));
    }

    pub fn note_use(&mut self, number: u32, now: u64) {
        self.clauses[number as usize].used = now;
    }

    /// Unit propagation of the events from `first` on.
    pub fn propagate(&mut self, trail: &mut Trail, first: usize) -> Result<(), Conflict> {
        let mut next = first;
        while let Some(&super::trail::Event { side, .. }) = trail.events.get(next) {
            // Several rises of one bound share one visit, at the last of them.
            if !self.watches[side.index()].is_empty() && trail.latest(side) == Some(next) {
                let mut watches = std::mem::take(&mut self.watches[side.index()]);
                let outcome = self.visit(&mut watches, side, trail.lower_before(side, first), trail);
                self.watches[side.index()] = watches;
                outcome?;
            }
            next += 1;
        }
        Ok(())
    }

    fn visit(&mut self, watches: &mut Vec<Watch>, side: Side, old: i64, trail: &mut Trail) -> Result<(), Conflict> {
        let new = trail.lower(side);
        trail.steps += 2 + watches.len() as u64 / 2;
        let mut place = 0;
        while let Some(watch) = watches.get_mut(place) {
            place += 1;
            if watch.threshold <= old || watch.threshold > new || trail.holds(watch.blocker) {
                continue;
            }
            let number = watch.tagged / 2;
            if watch.tagged % 2 == 1 {
                trail.set(watch.blocker, Reason::Clause(number))?;
                continue;
            }
            let lits = &mut self.clauses[number as usize].lits;
            if lits[0].side == -side {
                lits.swap(0, 1);
            }
            watch.blocker = lits[0];
            trail.steps += 8;
            if trail.holds(lits[0]) {
                continue;
            }
            let found = lits[2..].iter().position(|&lit| !trail.fails(lit));
            trail.steps += found.unwrap_or(lits.len()) as u64;
            match found {
                Some(offset) => {
                    lits.swap(1, offset + 2);
                    let watched = !lits[1];
                    self.watches[watched.side.index()].push(Watch { threshold: watched.bound, ..*watch });
                    place -= 1;
                    watches.swap_remove(place);
                }
                None => trail.set(lits[0], Reason::Clause(number))?,
            }
        }
        Ok(())
    }

    /// Marks the half of the droppable clauses that has gone unused for longest, for the next sweep.
    pub fn reduce(&mut self) {
        let mut droppable: Vec<_> = self.clauses.iter_mut().filter(|clause| clause.glue > KEPT_GLUE).collect();
        droppable.sort_by_key(|clause| clause.used);
        let half = droppable.len() / 2;
        droppable[..half].iter_mut().for_each(|clause| clause.lits = Box::default());
    }

    /// At a propagated root: drops clauses that are marked, satisfied, or about variables that the trail has dropped.
    pub fn sweep(&mut self, trail: &mut Trail) {
        self.set_sides(trail.sides());
        self.watches.iter_mut().for_each(Vec::clear);
        self.droppable = 0;
        for mut clause in std::mem::take(&mut self.clauses) {
            trail.steps += 8 + clause.lits.len() as u64;
            let is_gone = |&lit: &Lit| lit.side.index() >= trail.sides() || trail.holds(lit);
            if clause.lits.is_empty() || clause.lits.iter().any(is_gone) {
                continue;
            }
            if clause.lits.iter().any(|&lit| trail.fails(lit)) {
                clause.lits = clause.lits.iter().copied().filter(|&lit| !trail.fails(lit)).collect();
            }
            self.attach(clause);
        }
    }
}
