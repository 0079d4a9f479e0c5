//! Conflict analysis: the first unique implication point (Zhang and others, 2001), on literals that are bounds.
//!
//! A literal is traced to the event that first made it hold, and only as much of that event is explained as was
//! needed (Feydy, Schutt and Stuckey, semantic learning, 2013). Literals that the others imply are then dropped
//! (Sörensson and Biere, 2009).

use super::branching::Branching;
use super::propagation::Constraints;
use super::tuning::DEEPEST_MINIMIZATION;
use super::{Conflict, Lit, Reason, Trail};

/// What one analysis knows about an event.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Mark {
    #[default]
    Unseen,
    /// The conflict rests on this much of the event's bound.
    Needed(i64),
    /// The clause's older literals imply this much of it.
    Implied(i64),
    NotImplied,
}

/// A clause whose first literal is the only open one at `level`. Its second is of that level.
pub struct Learnt {
    pub lits: Vec<Lit>,
    pub level: usize,
    pub conflict_level: usize,
    pub glue: u32,
}

#[derive(Default)]
pub struct Analysis {
    marks: Vec<Mark>,
    marked: Vec<usize>,
    /// For each side, the event of its literal in the clause.
    in_clause: Vec<Option<u32>>,
    has_level: Vec<bool>,
    premises: Vec<Lit>,
}

impl Analysis {
    /// Puts the literals that clash in `premises`.
    fn begin(&mut self, conflict: Conflict, constraints: &Constraints, trail: &Trail) {
        self.marked.drain(..).for_each(|event| self.marks[event] = Mark::Unseen);
        if self.marks.len() < trail.events.len() {
            self.marks.resize(trail.events.len(), Mark::Unseen);
        }
        self.premises.clear();
        self.premises.push(!conflict.lit);
        if conflict.reason != Reason::Given {
            constraints.explain(conflict.lit, conflict.reason, trail, trail.events.len(), &mut self.premises);
        }
    }

    /// Notes that `lit` is needed, and returns its event if that is newly so.
    fn need(&mut self, lit: Lit, trail: &Trail) -> Option<usize> {
        let event = trail.cause(lit)?;
        if let Mark::Needed(bound) = &mut self.marks[event] {
            *bound = lit.bound.max(*bound);
            return None;
        }
        self.marks[event] = Mark::Needed(lit.bound);
        self.marked.push(event);
        Some(event)
    }

    fn needed(&self, event: usize, trail: &Trail) -> Option<Lit> {
        if let Mark::Needed(bound) = self.marks[event] { Some(trail.events[event].side.at_least(bound)) } else { None }
    }

    /// The clause that `conflict` teaches, or `None` if it holds at the root. `now` counts conflicts.
    pub fn learn(
        &mut self,
        conflict: Conflict,
        constraints: &mut Constraints,
        trail: &mut Trail,
        branching: &mut Branching,
        now: u64,
    ) -> Option<Learnt> {
        self.begin(conflict, constraints, trail);
        let mut event = self.premises.iter().filter_map(|&lit| trail.cause(lit)).max()? + 1;
        let level = trail.events[event - 1].level;
        let (mut older, mut open, mut reason) = (Vec::new(), 0, conflict.reason);
        let point = loop {
            if let Reason::Clause(number) = reason {
                constraints.clauses.note_use(number, now);
            }
            trail.steps += 10 + 6 * self.premises.len() as u64;
            while let Some(lit) = self.premises.pop() {
                let Some(cause) = self.need(lit, trail) else { continue };
                debug_assert!(cause < event, "a reason is older than what it explains");
                branching.bump(lit);
                if trail.events[cause].level == level { open += 1 } else { older.push(cause) }
            }
            let newest = (0..event).rev().find_map(|event| Some((event, self.needed(event, trail)?)));
            let (found, lit) = newest.expect("an open literal is left");
            (event, reason, open) = (found, trail.events[found].reason, open - 1);
            if open == 0 {
                break lit;
            }
            constraints.explain(lit, reason, trail, event, &mut self.premises);
        };
        self.minimize(point, &mut older, constraints, trail);
        self.bump_reasons(&older, constraints, trail, branching);
        let mut levels: Vec<u32> = older.iter().map(|&event| trail.events[event].level).collect();
        levels.dedup();
        let lits = [point].into_iter().chain(older.iter().filter_map(|&event| self.needed(event, trail)));
        let conflict_level = level as usize;
        let level = levels.first().map_or(0, |&level| level as usize);
        Some(Learnt { lits: lits.map(|lit| !lit).collect(), level, conflict_level, glue: levels.len() as u32 + 1 })
    }

    /// Flags that pushed the clause's bounds had a part in the conflict too (Liang and others, 2016).
    fn bump_reasons(
        &mut self,
        events: &[usize],
        constraints: &Constraints,
        trail: &mut Trail,
        branching: &mut Branching,
    ) {
        for &event in events {
            if let (Some(lit), reason) = (self.needed(event, trail), trail.events[event].reason)
                && reason != Reason::Given
            {
                constraints.explain(lit, reason, trail, event, &mut self.premises);
            }
        }
        trail.steps += 4 * self.premises.len() as u64;
        self.premises
            .drain(..)
            .filter(|lit| trail.root_lower(lit.side) < lit.bound)
            .for_each(|lit| branching.bump_flag(lit));
    }

    /// Sorts `older` from the newest, and keeps the events that are not implied.
    fn minimize(&mut self, point: Lit, older: &mut Vec<usize>, constraints: &Constraints, trail: &mut Trail) {
        self.in_clause.resize(trail.sides(), None);
        self.has_level.clear();
        self.has_level.resize(trail.level() + 1, false);
        older.sort_unstable_by(|first, second| second.cmp(first));
        // A newer bound on the same side is stronger, and stands for the older ones.
        older.retain(|&event| {
            let side = trail.events[event].side;
            let is_strongest = side != point.side && self.in_clause[side.index()].is_none();
            if is_strongest {
                self.in_clause[side.index()] = Some(event as u32);
                self.has_level[trail.events[event].level as usize] = true;
            }
            is_strongest
        });
        let all = older.clone();
        older.retain(|&event| {
            let lit = self.needed(event, trail).expect("the clause's events are marked");
            !self.follows(lit, event, 0, constraints, trail)
        });
        all.into_iter().for_each(|event| self.in_clause[trail.events[event].side.index()] = None);
    }

    /// Whether `lit`, which `event` made hold, follows from literals of the clause that are older than it.
    /// Only older ones count, so that no two literals are dropped for each other.
    fn follows(&mut self, lit: Lit, event: usize, depth: u32, constraints: &Constraints, trail: &mut Trail) -> bool {
        let super::trail::Event { reason, level, .. } = trail.events[event];
        if reason == Reason::Given || depth > DEEPEST_MINIMIZATION || !self.has_level[level as usize] {
            return false;
        }
        let base = self.premises.len();
        constraints.explain(lit, reason, trail, event, &mut self.premises);
        let follows = (base..self.premises.len()).all(|place| {
            let premise = self.premises[place];
            trail.steps += 8;
            let Some(cause) = trail.cause(premise) else { return true };
            let own = self.in_clause[premise.side.index()].map(|own| own as usize).filter(|&own| own < event);
            if own.and_then(|own| self.needed(own, trail)).is_some_and(|own| own.bound >= premise.bound) {
                return true;
            }
            match self.marks[cause] {
                Mark::Implied(bound) if bound >= premise.bound => true,
                Mark::NotImplied | Mark::Needed(_) => false,
                Mark::Unseen | Mark::Implied(_) => {
                    let follows = self.follows(premise, cause, depth + 1, constraints, trail);
                    self.marks[cause] = if follows { Mark::Implied(premise.bound) } else { Mark::NotImplied };
                    self.marked.push(cause);
                    follows
                }
            }
        });
        self.premises.truncate(base);
        follows
    }

    /// The levels whose decisions make `lit` false.
    pub fn levels_against(&mut self, lit: Lit, constraints: &Constraints, trail: &mut Trail) -> Vec<usize> {
        self.begin(Conflict { lit, reason: Reason::Given }, constraints, trail);
        let mut levels = Vec::new();
        trail.steps += trail.events.len() as u64;
        for event in (0..trail.events.len()).rev() {
            while let Some(lit) = self.premises.pop() {
                self.need(lit, trail);
            }
            match (self.needed(event, trail), trail.events[event].reason) {
                (None, _) => {}
                (Some(_), Reason::Given) => levels.push(trail.events[event].level as usize),
                (Some(lit), reason) => constraints.explain(lit, reason, trail, event, &mut self.premises),
            }
        }
        levels
    }
}
