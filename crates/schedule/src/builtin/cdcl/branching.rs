//! What to decide, and how: by activity in recent conflicts (VSIDS), following a guide or else the saved phase.

use super::differences::Differences;
use super::heap::Heap;
use super::tuning::ACTIVITY_DECAY;
use super::{Difference, Flag, Lit, Side, Trail};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// A Boolean that must be decided.
    Boolean,
    /// The flag of an order. It is decided once it has been in a conflict, or to mend a violation.
    Order,
    /// A number that takes its lower bound.
    Number,
    /// A number that may be split at the bound that it last had in a conflict.
    Start,
}

pub struct Branching {
    roles: Vec<Role>,
    heap: Heap,
    increment: f64,
    /// The value that each flag last had, or the bound that each start last had in a conflict.
    saved: Vec<Option<Lit>>,
    /// Values from a hint, or from the last solution.
    guide: Vec<Option<i64>>,
    /// Whether starts may be split now.
    pub by_time: bool,
}

impl Branching {
    pub fn new() -> Self {
        let (roles, saved) = (Vec::new(), Vec::new());
        Self { roles, heap: Heap::default(), increment: 1.0, saved, guide: Vec::new(), by_time: true }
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
        self.saved.resize(count, None);
        self.guide.resize(count, None);
    }

    pub fn allow_splits(&mut self, start: Side) {
        self.roles[start.variable()] = Role::Start;
    }

    pub fn hint(&mut self, variable: Side, value: i64) {
        self.guide[variable.variable()] = Some(value);
    }

    /// Makes the lower bounds the guide.
    pub fn follow(&mut self, trail: &Trail) {
        for (variable, role) in self.roles.iter().enumerate() {
            self.guide[variable] = (*role != Role::Order).then(|| trail.lower(Side::of_variable(variable)));
        }
    }

    /// The guide's value for `side`.
    pub fn guided(&self, side: Side) -> Option<i64> {
        let value = if side.variable() == 0 { 0 } else { self.guide[side.variable()]? };
        Some(if side.is_negative() { -value } else { value })
    }

    /// By how much the guide breaks `difference`.
    pub fn strain(&self, difference: Difference) -> Option<i64> {
        Some((self.guided(difference.from)? + difference.weight - self.guided(difference.to)?).max(0))
    }

    pub fn was_true(&self, flag: Flag) -> bool {
        self.saved[flag.side().variable()] == Some(flag.lit())
    }

    /// Notes that `lit` took part in a conflict.
    pub fn bump(&mut self, lit: Lit) {
        let variable = lit.side.variable();
        self.heap.raise(variable, self.increment);
        if self.roles[variable] == Role::Start {
            self.saved[variable] = Some(lit);
        }
    }

    /// Shakes the order of the variables by about one conflict's worth.
    pub fn shake(&mut self, seed: u64) {
        for variable in (0..self.roles.len()).filter(|&variable| self.roles[variable] != Role::Number) {
            let noise = (seed ^ (variable as u64) << 32).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            let noise = (noise ^ noise >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9) >> 48;
            self.heap.raise(variable, self.increment * noise as f64 / 65536.0);
        }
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
            let (variable, role) = (event.side.variable(), self.roles[event.side.variable()]);
            if matches!(role, Role::Boolean | Role::Order) {
                self.saved[variable] = Some(Flag::raising(event.side).lit());
            }
            if role == Role::Boolean || (role != Role::Number && self.has_conflicted(event.side)) {
                self.heap.push(variable);
            }
        }
    }

    /// The next decision by activity, or `None` if every Boolean has a value.
    pub fn decide(&mut self, trail: &mut Trail, differences: &Differences) -> Option<Lit> {
        loop {
            let variable = self.heap.pop()?;
            let side = Side::of_variable(variable);
            trail.steps += 20;
            if self.roles[variable] == Role::Start {
                let Some(lit) = self.saved[variable].filter(|&lit| self.by_time && trail.is_open(lit)) else {
                    continue;
                };
                let holds = self.guided(lit.side).map_or(lit.side.is_negative(), |value| value >= lit.bound);
                return Some(if holds { lit } else { !lit });
            }
            if !trail.is_fixed(side) {
                return Some(self.phase(Flag::raising(side), trail, differences));
            }
        }
    }

    fn phase(&self, flag: Flag, trail: &Trail, differences: &Differences) -> Lit {
        let prefer = |truth: bool| flag.negated_if(!truth).lit();
        if let Some(value) = self.guided(flag.side()) {
            return prefer(value == 1);
        }
        // A flag with no differences of one sign is true where the guide meets those of the other.
        let strain = |flag| differences.guarded_by(flag).map(|each| self.strain(each)).max();
        match (strain(flag), strain(!flag)) {
            (Some(Some(own)), Some(Some(other))) => return prefer(own <= other),
            (Some(Some(own)), None) => return prefer(own == 0),
            (None, Some(Some(other))) => return prefer(other > 0),
            _ => {}
        }
        // With no phase yet, the value that delays the earliest times least.
        let delay = |flag| {
            let delays =
                differences.guarded_by(flag).map(|arc| trail.lower(arc.from) + arc.weight - trail.lower(arc.to));
            delays.fold(0, i64::max)
        };
        self.saved[flag.side().variable()].unwrap_or_else(|| prefer(delay(flag) < delay(!flag)))
    }
}
