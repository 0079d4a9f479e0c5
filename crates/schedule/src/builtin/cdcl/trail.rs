//! The current bounds, and the events that led to them.

use super::arcs::ArcId;
use super::{Flag, Lit, Side};

/// Why a literal holds. Only [`Self::Stored`] is spelled out before a conflict asks for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    /// A decision, an assumption, or a fact of the root level.
    Given,
    /// All the other literals of this clause are false.
    Clause(u32),
    /// This arc pushed the bound.
    Arc(ArcId),
    /// The bounds leave no room for this arc, so its guard is false.
    BlockedArc(ArcId),
    /// This sum leaves no more room.
    Sum(u32),
    /// This range of the trail's stored literals implies it.
    Stored(u32, u32),
}

/// `reason` implies `lit`, which is false.
#[derive(Clone, Copy, Debug)]
pub struct Conflict {
    pub lit: Lit,
    pub reason: Reason,
}

/// A rise of one lower bound.
#[derive(Clone, Copy, Debug)]
pub struct Event {
    pub side: Side,
    pub old: i64,
    pub level: u32,
    pub reason: Reason,
    previous: u32,
}

const NO_EVENT: u32 = u32::MAX;

#[derive(Default)]
pub struct Trail {
    lower: Vec<i64>,
    root: Vec<i64>,
    latest: Vec<u32>,
    pub events: Vec<Event>,
    stored: Vec<Lit>,
    /// How many events and stored literals there were when each level began.
    levels: Vec<(usize, usize)>,
    /// Steps taken by all parts of the solver. One is a few nanoseconds.
    pub steps: u64,
}

impl Trail {
    pub fn add_variable(&mut self, low: i64, high: i64) -> Side {
        debug_assert!(low <= high);
        let side = Side::from_index(self.lower.len());
        self.lower.extend([low, -high]);
        self.root.extend([low, -high]);
        self.latest.extend([NO_EVENT; 2]);
        side
    }

    pub fn sides(&self) -> usize {
        self.lower.len()
    }

    pub fn keep_sides(&mut self, count: usize) {
        debug_assert!(self.events.is_empty());
        self.lower.truncate(count);
        self.root.truncate(count);
        self.latest.truncate(count);
    }

    pub fn lower(&self, side: Side) -> i64 {
        self.lower[side.index()]
    }

    pub fn upper(&self, side: Side) -> i64 {
        -self.lower(-side)
    }

    pub fn root_lower(&self, side: Side) -> i64 {
        self.root[side.index()]
    }

    pub fn is_fixed(&self, side: Side) -> bool {
        self.lower(side) == self.upper(side)
    }

    pub fn holds(&self, lit: Lit) -> bool {
        self.lower(lit.side) >= lit.bound
    }

    pub fn fails(&self, lit: Lit) -> bool {
        self.upper(lit.side) < lit.bound
    }

    pub fn is_open(&self, lit: Lit) -> bool {
        !self.holds(lit) && !self.fails(lit)
    }

    pub fn is_true(&self, flag: Flag) -> bool {
        self.holds(flag.lit())
    }

    pub fn is_false(&self, flag: Flag) -> bool {
        self.is_true(!flag)
    }

    pub fn level(&self) -> usize {
        self.levels.len()
    }

    /// The newest event on `side`.
    pub fn latest(&self, side: Side) -> Option<usize> {
        let event = self.latest[side.index()];
        (event != NO_EVENT).then_some(event as usize)
    }

    /// The newest event on `side` that is older than the event `moment`.
    pub fn latest_before(&self, side: Side, moment: usize) -> Option<usize> {
        let mut event = self.latest[side.index()];
        while event != NO_EVENT && event as usize >= moment {
            event = self.events[event as usize].previous;
        }
        (event != NO_EVENT).then_some(event as usize)
    }

    /// The lower bound of `side` just before the event `moment`.
    pub fn lower_before(&self, side: Side, moment: usize) -> i64 {
        let (mut event, mut bound) = (self.latest[side.index()], self.lower(side));
        while event != NO_EVENT && event as usize >= moment {
            Event { previous: event, old: bound, .. } = self.events[event as usize];
        }
        bound
    }

    /// The event that made `lit` hold, unless it holds at the root.
    pub fn cause(&self, lit: Lit) -> Option<usize> {
        debug_assert!(self.holds(lit), "a reason has only literals that hold");
        if self.root_lower(lit.side) >= lit.bound {
            return None;
        }
        let mut event = self.latest[lit.side.index()] as usize;
        while self.events[event].old >= lit.bound {
            event = self.events[event].previous as usize;
        }
        Some(event)
    }

    /// Makes `lit` hold.
    #[inline]
    pub fn set(&mut self, lit: Lit, reason: Reason) -> Result<(), Conflict> {
        let (side, old, new) = (lit.side, self.lower(lit.side), lit.bound);
        if old >= new {
            return Ok(());
        }
        if self.fails(lit) {
            return Err(Conflict { lit, reason });
        }
        let previous = std::mem::replace(&mut self.latest[side.index()], self.events.len() as u32);
        self.events.push(Event { side, old, level: self.levels.len() as u32, reason, previous });
        self.lower[side.index()] = new;
        if self.levels.is_empty() {
            self.root[side.index()] = new;
        }
        self.steps += 8;
        Ok(())
    }

    /// Makes `lit` hold, because `premises` do.
    pub fn infer(&mut self, lit: Lit, premises: &[Lit]) -> Result<(), Conflict> {
        let reason = self.store(premises);
        self.set(lit, reason)
    }

    /// The conflict that `premises`, which hold, cannot all hold.
    pub fn refute(&mut self, premises: &[Lit]) -> Conflict {
        Conflict { lit: Flag::FALSE.lit(), reason: self.store(premises) }
    }

    fn store(&mut self, premises: &[Lit]) -> Reason {
        debug_assert!(premises.iter().all(|&lit| self.holds(lit)), "a reason has only literals that hold");
        let begin = self.stored.len() as u32;
        self.stored.extend_from_slice(premises);
        self.steps += premises.len() as u64;
        Reason::Stored(begin, self.stored.len() as u32)
    }

    pub fn stored(&self, begin: u32, end: u32) -> &[Lit] {
        &self.stored[begin as usize..end as usize]
    }

    pub fn open_level(&mut self) {
        self.levels.push((self.events.len(), self.stored.len()));
    }

    /// The events above `level`.
    pub fn above(&self, level: usize) -> &[Event] {
        self.levels.get(level).map_or(&[], |&(events, _)| &self.events[events..])
    }

    pub fn backtrack(&mut self, level: usize) {
        let Some(&(events, stored)) = self.levels.get(level) else { return };
        for event in self.events.drain(events..).rev() {
            self.lower[event.side.index()] = event.old;
            self.latest[event.side.index()] = event.previous;
        }
        self.stored.truncate(stored);
        self.levels.truncate(level);
    }

    /// Drops the events of the root level, which no conflict asks about, so that their reasons may be moved.
    pub fn forget_root_events(&mut self) {
        debug_assert_eq!(self.level(), 0);
        for event in self.events.drain(..) {
            self.latest[event.side.index()] = NO_EVENT;
        }
        self.stored.clear();
    }
}
