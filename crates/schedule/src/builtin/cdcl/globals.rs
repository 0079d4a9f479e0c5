//! The propagators of the global constraints: whose turn it is, and which has the first violation.

use super::agenda::Agenda;
use super::tuning::{FIRST_PAIRS_PER_VARIABLE, MOST_IDLE_CALLS, STEPS_PER_PAIR, STEPS_PER_REST, TURNS_PER_GLOBAL};
use super::{Burden, Conflict, Flag, Pair, Propagator, Side, Trail};

struct Global {
    propagator: Box<dyn Propagator>,
    /// Its first violation, if that is known for the current bounds.
    violation: Option<Option<i64>>,
    /// Likewise.
    burden: Option<Option<Burden>>,
    /// For a redundant one: how many calls in a row have inferred nothing, and how many turns it is still to miss.
    idle: u64,
    rest: u64,
    /// While its pairs have no flags: how many it may have now, and at how many steps it is asked.
    unpaired: Option<(usize, u64)>,
}

#[derive(Default)]
pub struct Globals {
    globals: Vec<Global>,
    agenda: Agenda,
    /// Redundant propagators whose turn has come. They wait until the others are done.
    deferred: Agenda,
    /// The turns since the last fixed point.
    turns: usize,
    /// Whether a fixed point has been given up, since this was last cleared.
    pub has_crept: bool,
}

impl Globals {
    pub fn is_empty(&self) -> bool {
        self.globals.is_empty()
    }

    pub fn add(&mut self, propagator: Box<dyn Propagator>) {
        let variables = propagator.variables();
        let unpaired = Some((FIRST_PAIRS_PER_VARIABLE * variables.len(), 0));
        let sides = variables.into_iter().flat_map(|side| [side, -side]);
        let [own, other] = if propagator.is_redundant() {
            [&mut self.deferred, &mut self.agenda]
        } else {
            [&mut self.agenda, &mut self.deferred]
        };
        own.add(sides);
        other.skip();
        self.globals.push(Global { propagator, violation: None, burden: None, idle: 0, rest: 0, unpaired });
    }

    pub fn wake(&mut self, side: Side) {
        self.agenda.wake(side);
        self.deferred.wake(side);
    }

    /// Gives one propagator its turn. False if none was waiting. If it is to be `thorough`, none rests.
    pub fn take_turn(&mut self, trail: &mut Trail, thorough: bool) -> Result<bool, Conflict> {
        self.turns += 1;
        if self.turns > TURNS_PER_GLOBAL * (self.globals.len() + 4) {
            // Bounds may be creeping. To stop is safe, since a solution is checked for violations.
            self.rewind();
            self.has_crept = true;
        }
        if let Some(number) = self.agenda.next() {
            let global = &mut self.globals[number as usize];
            (global.violation, global.burden) = (None, None);
            return global.propagator.propagate(trail).map(|()| true);
        }
        while let Some(number) = self.deferred.next() {
            let global = &mut self.globals[number as usize];
            if global.rest > 0 && !thorough {
                global.rest -= 1;
                continue;
            }
            let (events, steps, idle) = (trail.events.len(), trail.steps, std::mem::take(&mut global.idle));
            global.propagator.propagate(trail)?;
            let cost = trail.steps - steps;
            if trail.events.len() == events {
                global.idle = idle + 1;
            }
            global.rest = cost * (1 + global.idle.min(MOST_IDLE_CALLS)) / STEPS_PER_REST;
            return Ok(true);
        }
        self.turns = 0;
        Ok(false)
    }

    /// Whether a constraint is due to be asked for its pairs.
    pub fn awaits_pairs(&self, trail: &Trail) -> bool {
        self.globals.iter().any(|global| global.unpaired.is_some_and(|(_, due)| due <= trail.steps))
    }

    /// At the root: the pairs of the constraints that are due, and have at most `most` together.
    /// One that has too many is asked again, and allowed more, when the search has cost what their flags would.
    pub fn due_pairs(&mut self, most: usize, trail: &mut Trail) -> Vec<Pair> {
        let mut all = Vec::new();
        for global in &mut self.globals {
            let Some((allowed, _)) = global.unpaired.filter(|&(_, due)| due <= trail.steps) else { continue };
            let pairs = global.propagator.pairs(allowed.min(most - all.len()), trail);
            let may_grow = pairs.is_none() && allowed < most - all.len();
            global.unpaired = may_grow.then(|| (4 * allowed, trail.steps + 4 * allowed as u64 * STEPS_PER_PAIR));
            all.extend(pairs.into_iter().flatten());
        }
        all
    }

    /// To be called when the trail has been cut back.
    pub fn rewind(&mut self) {
        self.turns = 0;
        self.agenda.clear();
        self.deferred.clear();
        self.globals.iter_mut().for_each(|global| (global.violation, global.burden) = (None, None));
    }

    /// At a fixed point: the undecided presence that is the greatest burden.
    pub fn heaviest(&mut self, trail: &mut Trail) -> Option<Flag> {
        trail.steps += self.globals.len() as u64;
        let burdens = self
            .globals
            .iter_mut()
            .filter_map(|global| *global.burden.get_or_insert_with(|| global.propagator.burden(trail)));
        Some(burdens.max_by(|one, other| one.weight.total_cmp(&other.weight))?.present)
    }

    /// At a fixed point: the propagator whose constraint the lower bounds break first.
    pub fn first_violated(&mut self, trail: &mut Trail) -> Option<&mut dyn Propagator> {
        trail.steps += self.globals.len() as u64;
        let violations = self.globals.iter_mut().filter_map(|global| {
            let time = (*global.violation.get_or_insert_with(|| global.propagator.violation(trail)))?;
            Some((time, global))
        });
        Some(violations.min_by_key(|(time, _)| *time)?.1.propagator.as_mut())
    }
}
