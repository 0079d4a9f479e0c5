//! Conflict-driven search over the switches.

use std::collections::BinaryHeap;

use strongline_model::Limit;
use strongline_smt::{Assignment, Budget, Constant};

use super::bounds::{Bounds, Clash, Mark};
use super::clauses::{Clauses, Meaning, Setting};
use super::sweep::{Mend, Sweep};

const CONFLICTS_BEFORE_FIRST_RESTART: usize = 50;

#[derive(Clone, Copy)]
enum Reason {
    Decision,
    Clause(usize),
    Clash(Clash),
}

#[derive(Clone, Copy)]
struct Switch {
    is_on: Option<bool>,
    level: usize,
    reason: Reason,
    /// How it was last set, or how the hint has it.
    preferred: bool,
    /// Higher for the switches of recent conflicts, which are decided first.
    rank: usize,
    is_queued: bool,
    is_seen: bool,
}

pub struct Search<'a> {
    source: &'a Clauses,
    /// The given clauses and then the learnt ones. Each is watched by its first two settings.
    clauses: Vec<Vec<Setting>>,
    watchers: Vec<Vec<usize>>,
    /// By switch: the given clauses that it satisfies when on.
    occurrences: Vec<Vec<usize>>,
    switches: Vec<Switch>,
    trail: Vec<Setting>,
    /// How much of the trail has gone through the clauses, and through the bounds.
    propagated: (usize, usize),
    levels: Vec<(usize, Mark)>,
    queue: BinaryHeap<(usize, usize)>,
    top_rank: usize,
    bounds: Bounds,
}

impl<'a> Search<'a> {
    pub fn new(source: &'a Clauses, hint: &Assignment) -> Self {
        let count = source.switches.len();
        let switches = source.switches.iter().enumerate().map(|(index, meaning)| {
            let (rank, preferred) = match meaning {
                Meaning::Variable(variable) => (count - index, hint.get(variable) == Some(&Constant::Boolean(true))),
                Meaning::Edge(_) | Meaning::Part => (0, false),
            };
            Switch { is_on: None, level: 0, reason: Reason::Decision, preferred, rank, is_queued: true, is_seen: false }
        });
        let switches: Vec<Switch> = switches.collect();
        let mut occurrences = vec![Vec::new(); count];
        for (index, clause) in source.clauses.iter().enumerate() {
            clause
                .iter()
                .filter(|setting| setting.is_on())
                .for_each(|setting| occurrences[setting.switch()].push(index));
        }
        Self {
            source,
            clauses: Vec::new(),
            watchers: vec![Vec::new(); 2 * count],
            occurrences,
            queue: switches
                .iter()
                .enumerate()
                .filter(|(_, switch)| switch.rank > 0)
                .map(|(index, switch)| (switch.rank, index))
                .collect(),
            switches,
            trail: Vec::new(),
            propagated: (0, 0),
            levels: Vec::new(),
            top_rank: count,
            bounds: Bounds::new(source),
        }
    }

    pub fn is_on(&self, switch: usize) -> bool {
        self.switches[switch].is_on == Some(true)
    }

    pub fn earliest(&self, point: usize) -> i64 {
        self.bounds.earliest(point)
    }

    /// Whether there are settings that meet every clause, or `None` if the conflicts ran out first.
    pub fn run(&mut self, most_conflicts: usize, budget: &Budget) -> Result<Option<bool>, Limit> {
        for clause in &self.source.clauses {
            let mut clause = clause.clone();
            clause.sort_unstable();
            clause.dedup();
            match *clause.as_slice() {
                [] => return Ok(Some(false)),
                [only] if self.holds(only) == Some(false) => return Ok(Some(false)),
                [only] if self.holds(only).is_none() => self.set(only, Reason::Decision),
                [_] => {}
                _ => drop(self.watch(clause)),
            }
        }
        // Mending in order of time alone is far quicker where there is room to spare, and gets lost where there is none.
        let in_time_order = self.source.points.len().min(most_conflicts / 2);
        let mut sweep = Sweep::new(self.source);
        let (mut conflicts, mut next_restart) = (0, in_time_order.max(CONFLICTS_BEFORE_FIRST_RESTART));
        loop {
            budget.check()?;
            if let Err(conflict) = self.propagate() {
                conflicts += 1;
                if conflicts > most_conflicts {
                    return Ok(None);
                }
                if !self.learn(conflict) {
                    return Ok(Some(false));
                }
            } else if conflicts >= next_restart {
                next_restart = conflicts + CONFLICTS_BEFORE_FIRST_RESTART + conflicts / 10;
                self.backtrack(0);
            } else if let Some(decision) = self.decision(&mut sweep, conflicts > in_time_order) {
                if self.levels.is_empty() {
                    self.bounds.settle();
                }
                self.levels.push((self.trail.len(), self.bounds.mark()));
                self.set(decision, Reason::Decision);
            } else {
                return Ok(Some(true));
            }
        }
    }

    fn holds(&self, setting: Setting) -> Option<bool> {
        self.switches[setting.switch()].is_on.map(|is_on| is_on == setting.is_on())
    }

    fn set(&mut self, setting: Setting, reason: Reason) {
        let switch = &mut self.switches[setting.switch()];
        (switch.is_on, switch.level, switch.reason) = (Some(setting.is_on()), self.levels.len(), reason);
        self.trail.push(setting);
    }

    fn watch(&mut self, clause: Vec<Setting>) -> usize {
        clause.iter().take(2).for_each(|setting| self.watchers[setting.index()].push(self.clauses.len()));
        self.clauses.push(clause);
        self.clauses.len() - 1
    }

    /// Variables come first, then the switches of recent conflicts if those are followed, and then the earliest
    /// clause that is broken.
    fn decision(&mut self, sweep: &mut Sweep, follows_conflicts: bool) -> Option<Setting> {
        while let Some(&(rank, index)) = self.queue.peek() {
            let switch = self.switches[index];
            if rank == switch.rank && switch.is_on.is_none() {
                if matches!(self.source.switches[index], Meaning::Variable(_)) {
                    return Some(Setting::new(index, switch.preferred));
                }
                if follows_conflicts
                    && let Some((_, mend)) = self.occurrences[index].iter().find_map(|&clause| self.mend(clause))
                {
                    return Some(mend);
                }
            }
            self.switches[index].is_queued &= rank != switch.rank;
            self.queue.pop();
        }
        sweep.next(&self.bounds, |clause| self.mend(clause))
    }

    /// If the earliest times break a given clause: when, and the setting that meets it with the least delay.
    fn mend(&self, clause: usize) -> Option<Mend> {
        let (mut time, mut best) = (i64::MAX, None);
        for &setting in &self.source.clauses[clause] {
            let switch = &self.switches[setting.switch()];
            let push = match (switch.is_on, &self.source.switches[setting.switch()]) {
                (Some(is_on), _) if is_on == setting.is_on() => return None,
                (Some(_), _) => continue,
                (None, Meaning::Edge(edge)) => {
                    time = time.min(self.bounds.earliest(edge.to));
                    self.bounds.push(*edge)
                }
                (None, _) if setting.is_on() => i64::MAX,
                (None, _) => return None,
            };
            if push == 0 {
                return None;
            }
            best = best.into_iter().chain([(!switch.preferred, push, setting)]).min();
        }
        best.map(|(_, _, setting)| (time, setting))
    }

    /// Fails with a clause that the settings break.
    fn propagate(&mut self) -> Result<(), Vec<Setting>> {
        loop {
            if let Some(&setting) = self.trail.get(self.propagated.0) {
                self.propagated.0 += 1;
                self.visit_watchers(!setting)?;
            } else if let Some(&setting) = self.trail.get(self.propagated.1) {
                self.propagated.1 += 1;
                if let (Meaning::Edge(edge), true) = (&self.source.switches[setting.switch()], setting.is_on()) {
                    self.bounds.activate(setting.switch(), *edge).map_err(some_is_off)?;
                }
            } else {
                let clashes = self.bounds.new_clashes(|switch| self.switches[switch].is_on.is_none());
                if clashes.is_empty() {
                    return Ok(());
                }
                for clash in clashes {
                    if self.switches[clash.switch].is_on.is_none() {
                        self.set(Setting::new(clash.switch, false), Reason::Clash(clash));
                    }
                }
            }
        }
    }

    fn visit_watchers(&mut self, broken: Setting) -> Result<(), Vec<Setting>> {
        let mut position = 0;
        while let Some(&index) = self.watchers[broken.index()].get(position) {
            if self.clauses[index][0] == broken {
                self.clauses[index].swap(0, 1);
            }
            let clause = &self.clauses[index];
            let other = clause[0];
            if self.holds(other) != Some(true) {
                if let Some(open) = (2..clause.len()).find(|&at| self.holds(clause[at]) != Some(false)) {
                    self.watchers[clause[open].index()].push(index);
                    self.clauses[index].swap(1, open);
                    self.watchers[broken.index()].swap_remove(position);
                    continue;
                }
                if self.holds(other).is_some() {
                    return Err(clause.clone());
                }
                self.set(other, Reason::Clause(index));
            }
            position += 1;
        }
        Ok(())
    }

    /// Learns the clause at the first unique implication point, and jumps back to where it applies. Returns false
    /// if the conflict rests on no decision.
    fn learn(&mut self, mut conflict: Vec<Setting>) -> bool {
        let level = conflict.iter().map(|setting| self.switches[setting.switch()].level).max().unwrap_or(0);
        if level == 0 {
            return false;
        }
        self.backtrack(level);
        let (mut learnt, mut seen, mut open, mut position) = (Vec::new(), Vec::new(), 0, self.trail.len());
        let pivot = loop {
            for setting in conflict {
                let switch = &mut self.switches[setting.switch()];
                if switch.level > 0 && !std::mem::replace(&mut switch.is_seen, true) {
                    seen.push(setting.switch());
                    if switch.level == level { open += 1 } else { learnt.push(setting) }
                }
            }
            position -= 1 + self.trail[..position]
                .iter()
                .rev()
                .take_while(|each| !self.switches[each.switch()].is_seen)
                .count();
            open -= 1;
            if open == 0 {
                break self.trail[position];
            }
            conflict = self.reason(self.trail[position]).unwrap_or_default();
        };
        let is_settled =
            |cause: &Setting| self.switches[cause.switch()].is_seen || self.switches[cause.switch()].level == 0;
        learnt.retain(|&setting| !self.reason(setting).is_some_and(|causes| causes.iter().all(is_settled)));
        self.promote(seen);

        learnt.sort_by_key(|setting| std::cmp::Reverse(self.switches[setting.switch()].level));
        self.backtrack(learnt.first().map_or(0, |setting| self.switches[setting.switch()].level));
        learnt.insert(0, !pivot);
        let reason = if learnt.len() == 1 { Reason::Decision } else { Reason::Clause(self.watch(learnt)) };
        self.set(!pivot, reason);
        true
    }

    /// The broken settings that forced the switch of `setting`.
    fn reason(&self, setting: Setting) -> Option<Vec<Setting>> {
        match self.switches[setting.switch()].reason {
            Reason::Decision => None,
            Reason::Clause(index) => Some(self.clauses[index].clone()),
            Reason::Clash(clash) => Some(some_is_off(self.bounds.explain(clash))),
        }
    }

    fn promote(&mut self, mut seen: Vec<usize>) {
        seen.sort_by_key(|&index| self.switches[index].rank);
        for index in seen {
            self.top_rank += 1;
            let switch = &mut self.switches[index];
            (switch.rank, switch.is_seen, switch.is_queued) = (self.top_rank, false, false);
        }
    }

    fn backtrack(&mut self, level: usize) {
        let Some(&(length, mark)) = self.levels.get(level) else { return };
        for setting in self.trail.drain(length..) {
            let switch = &mut self.switches[setting.switch()];
            (switch.is_on, switch.preferred) = (None, setting.is_on());
            if !std::mem::replace(&mut switch.is_queued, true) {
                self.queue.push((switch.rank, setting.switch()));
            }
        }
        self.levels.truncate(level);
        self.propagated = (length, length);
        self.bounds.restore(mark);
    }
}

fn some_is_off(switches: impl IntoIterator<Item = usize>) -> Vec<Setting> {
    switches.into_iter().map(|switch| Setting::new(switch, false)).collect()
}
