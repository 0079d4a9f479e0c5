//! Which Boolean to decide, and how: by activity in recent conflicts (VSIDS), with saved phases.

use super::differences::Differences;
use super::heap::Heap;
use super::tuning::ACTIVITY_DECAY;
use super::{Flag, Lit, Side, Trail};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// It must be decided.
    Boolean,
    /// It takes its lower bound.
    Number,
}

pub struct Branching {
    roles: Vec<Role>,
    heap: Heap,
    increment: f64,
    phases: Vec<Option<bool>>,
}

impl Branching {
    pub fn new() -> Self {
        Self { roles: Vec::new(), heap: Heap::default(), increment: 1.0, phases: Vec::new() }
    }

    pub fn add_variable(&mut self, role: Role) {
        self.roles.push(role);
        self.keep_variables(self.roles.len());
        if role == Role::Boolean {
            self.heap.push(self.roles.len() - 1);
        }
    }

    pub fn keep_variables(&mut self, count: usize) {
        self.roles.truncate(count);
        self.heap.set_variables(count);
        self.phases.resize(count, None);
    }

    /// Notes that `lit` took part in a conflict.
    pub fn bump(&mut self, lit: Lit) {
        self.heap.raise(lit.side.variable(), self.increment);
    }

    pub fn has_conflicted(&self, side: Side) -> bool {
        self.heap.score(side.variable()) > 0.0
    }

    /// Makes earlier conflicts count for less.
    pub fn decay(&mut self) {
        self.increment /= ACTIVITY_DECAY;
        if self.increment > 1e100 {
            self.heap.scale(1e-100);
            self.increment *= 1e-100;
        }
    }

    /// To be called before the trail goes back to `level`.
    pub fn release(&mut self, trail: &Trail, level: usize) {
        for event in trail.above(level) {
            let variable = event.side.variable();
            if self.roles[variable] == Role::Boolean {
                self.phases[variable] = Some(!event.side.is_negative());
                self.heap.push(variable);
            }
        }
    }

    /// The next decision, or `None` if every Boolean has a value.
    pub fn decide(&mut self, trail: &mut Trail, differences: &Differences) -> Option<Lit> {
        loop {
            let variable = self.heap.pop()?;
            let flag = Flag::raising(Side::of_variable(variable));
            trail.steps += 20;
            if trail.is_fixed(flag.side()) {
                continue;
            }
            // With no phase yet, the value that delays the earliest times least.
            let delay = |flag| {
                let delays =
                    differences.guarded_by(flag).map(|arc| trail.lower(arc.from) + arc.weight - trail.lower(arc.to));
                delays.fold(0, i64::max)
            };
            let phase = self.phases[variable].unwrap_or_else(|| delay(flag) < delay(!flag));
            return Some(flag.negated_if(!phase).lit());
        }
    }
}
