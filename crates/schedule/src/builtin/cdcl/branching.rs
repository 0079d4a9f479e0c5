//! What to decide, and how: by activity in recent conflicts (VSIDS), following a guide or else the saved phase.

use super::arcs::Arcs;
use super::guide::Guide;
use super::heap::Heap;
use super::propagation::Constraints;
use super::trail::Event;
use super::tuning::ACTIVITY_DECAY;
use super::{Flag, Lit, Side, Trail};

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

impl Role {
    fn is_flag(self) -> bool {
        matches!(self, Self::Boolean | Self::Order)
    }
}

pub struct Branching {
    roles: Vec<Role>,
    heap: Heap,
    increment: f64,
    seed: u64,
    /// The value that each flag last had, or the bound that each start last had in a conflict.
    saved: Vec<Option<Lit>>,
    pub guide: Guide,
    /// How many events have been counted, and how many of those are of flags.
    counted: (usize, usize),
    /// Whether starts may be split now.
    pub by_time: bool,
}

impl Branching {
    pub fn new() -> Self {
        let (roles, saved) = (Vec::new(), Vec::new());
        Self {
            roles,
            heap: Heap::default(),
            increment: 1.0,
            seed: 0,
            saved,
            guide: Guide::new(),
            counted: (0, 0),
            by_time: true,
        }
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
        self.guide.keep_variables(count);
    }

    pub fn allow_splits(&mut self, start: Side) {
        self.roles[start.variable()] = Role::Start;
    }

    /// Makes the solution that the trail holds the guide.
    pub fn follow(&mut self, trail: &Trail) {
        let value = |(variable, &role)| (role != Role::Order).then(|| trail.lower(Side::of_variable(variable)));
        self.guide.follow_solution(self.roles.iter().enumerate().map(value));
    }

    fn flags_among(&self, events: &[Event]) -> usize {
        events.iter().filter(|event| event.level > 0 && self.roles[event.side.variable()].is_flag()).count()
    }

    /// To be called at each conflict above the root. The levels before the last had none.
    pub fn note_conflict(&mut self, trail: &mut Trail) {
        self.guide.note_conflict();
        let Some(record) = self.guide.record else { return };
        let sound = trail.events.len() - trail.above(trail.level() - 1).len();
        let root = trail.events.len() - trail.above(0).len();
        let from = self.counted.0.max(root).min(sound);
        self.counted = (sound, self.counted.1 + self.flags_among(&trail.events[from..sound]));
        if self.counted.1 > record {
            trail.steps += 4 * self.roles.len() as u64;
            let value = |(variable, role): (usize, &Role)| {
                let side = Side::of_variable(variable);
                let low = trail.lower_before(side, sound);
                (!role.is_flag() || low == -trail.lower_before(-side, sound)).then_some(low)
            };
            self.guide.follow_record(self.counted.1, self.roles.iter().enumerate().map(value));
        }
    }

    /// To be called when the trail has forgotten its events.
    pub fn restart_count(&mut self) {
        self.counted = (0, 0);
    }

    pub fn was_true(&self, flag: Flag) -> bool {
        self.saved[flag.side().variable()] == Some(flag.lit())
    }

    /// Notes that `lit` took part in a conflict.
    pub fn bump(&mut self, lit: Lit) {
        let variable = lit.side.variable();
        self.heap.raise(variable, self.increment * (1.0 + self.noise(variable)));
        if self.roles[variable] == Role::Start {
            self.saved[variable] = Some(lit);
        }
    }

    /// The same, unless `lit` is a bound on a number.
    pub fn bump_flag(&mut self, lit: Lit) {
        if self.roles[lit.side.variable()].is_flag() {
            self.bump(lit);
        }
    }

    /// A new seed shakes the order of the Booleans, and weighs each variable's conflicts a little differently.
    pub fn reseed(&mut self, seed: u64) {
        if std::mem::replace(&mut self.seed, seed) != seed {
            for variable in (0..self.roles.len()).filter(|&variable| self.roles[variable] == Role::Boolean) {
                self.heap.raise(variable, self.increment * self.noise(variable));
            }
        }
    }

    /// From 0 to a quarter, and always 0 for the seed 0.
    fn noise(&self, variable: usize) -> f64 {
        let mixed = self.seed.wrapping_mul(2 * variable as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        ((mixed ^ (mixed >> 29)).wrapping_mul(0xBF58_476D_1CE4_E5B9) >> 48) as f64 / f64::from(1 << 18)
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
        let kept = trail.events.len() - trail.above(level).len();
        if kept < self.counted.0 {
            self.counted = (kept, self.counted.1 - self.flags_among(&trail.events[kept..self.counted.0]));
        }
        for event in trail.above(level) {
            let (variable, role) = (event.side.variable(), self.roles[event.side.variable()]);
            if role.is_flag() {
                self.saved[variable] = Some(Flag::raising(event.side).lit());
            }
            if role == Role::Boolean || (role != Role::Number && self.has_conflicted(event.side)) {
                self.heap.push(variable);
            }
        }
    }

    /// The next decision by activity, or `None` if every Boolean has a value.
    pub fn decide(&mut self, trail: &mut Trail, constraints: &mut Constraints) -> Option<Lit> {
        loop {
            let variable = self.heap.pop()?;
            let side = Side::of_variable(variable);
            trail.steps += 20;
            if self.roles[variable] == Role::Start {
                let Some(lit) = self.saved[variable].filter(|&lit| self.by_time && trail.is_open(lit)) else {
                    continue;
                };
                let holds = self.guide.value(lit.side).map_or(lit.side.is_negative(), |value| value >= lit.bound);
                return Some(if holds { lit } else { !lit });
            }
            if trail.is_fixed(side) {
                continue;
            }
            // Where nothing is known yet, optional tasks come first.
            let is_new = self.saved[variable].is_none() && self.guide.value(side).is_none();
            let heaviest = if is_new { constraints.globals.heaviest(trail) } else { None };
            if heaviest.is_some() {
                self.heap.push(variable);
            }
            return Some(self.phase(heaviest.unwrap_or(Flag::raising(side)), trail, &constraints.differences.arcs));
        }
    }

    fn phase(&self, flag: Flag, trail: &Trail, arcs: &Arcs) -> Lit {
        let guarded_by = |flag| arcs.guarded_by(flag).map(|id| arcs.get(id));
        let prefer = |truth: bool| flag.negated_if(!truth).lit();
        if let Some(value) = self.guide.value(flag.side()) {
            return prefer(value >= flag.lit().bound);
        }
        // A flag with no differences of one sign is true where the guide meets those of the other.
        let strain = |flag| guarded_by(flag).map(|each| self.guide.strain(each)).max();
        match (strain(flag), strain(!flag)) {
            (Some(Some(own)), Some(Some(other))) => return prefer(own <= other),
            (Some(Some(own)), None) => return prefer(own == 0),
            (None, Some(Some(other))) => return prefer(other > 0),
            _ => {}
        }
        // With no phase yet, the value that delays the earliest times least.
        let delay = |flag| {
            let delays = guarded_by(flag).map(|arc| trail.lower(arc.from) + arc.weight - trail.lower(arc.to));
            delays.fold(0, i64::max)
        };
        self.saved[flag.side().variable()].unwrap_or_else(|| prefer(delay(flag) < delay(!flag)))
    }
}
