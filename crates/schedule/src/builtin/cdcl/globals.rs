//! The propagators of the global constraints: whose turn it is, and which has the first violation.

use super::agenda::Agenda;
use super::tuning::{IDLE_CALLS_PER_REST, LONGEST_REST};
use super::{Conflict, Propagator, Side, Trail};

struct Global {
    propagator: Box<dyn Propagator>,
    /// Its first violation, if that is known for the current bounds.
    violation: Option<Option<i64>>,
    /// For a redundant one: how many calls in a row have inferred nothing, and how many turns it is still to miss.
    idle: u32,
    rest: u32,
}

#[derive(Default)]
pub struct Globals {
    globals: Vec<Global>,
    agenda: Agenda,
    /// Redundant propagators whose turn has come. They wait until the others are done.
    deferred: Agenda,
}

impl Globals {
    pub fn is_empty(&self) -> bool {
        self.globals.is_empty()
    }

    pub fn add(&mut self, propagator: Box<dyn Propagator>) {
        let sides = propagator.variables().into_iter().flat_map(|side| [side, -side]);
        let [own, other] = if propagator.is_redundant() {
            [&mut self.deferred, &mut self.agenda]
        } else {
            [&mut self.agenda, &mut self.deferred]
        };
        own.add(sides);
        other.skip();
        self.globals.push(Global { propagator, violation: None, idle: 0, rest: 0 });
    }

    pub fn wake(&mut self, side: Side) {
        self.agenda.wake(side);
        self.deferred.wake(side);
    }

    /// Gives one propagator its turn. False if none was waiting.
    pub fn take_turn(&mut self, trail: &mut Trail) -> Result<bool, Conflict> {
        if let Some(number) = self.agenda.next() {
            let global = &mut self.globals[number as usize];
            global.violation = None;
            return global.propagator.propagate(trail).map(|()| true);
        }
        while let Some(number) = self.deferred.next() {
            let global = &mut self.globals[number as usize];
            if global.rest > 0 && trail.level() > 0 {
                global.rest -= 1;
                continue;
            }
            let (events, idle) = (trail.events.len(), std::mem::take(&mut global.idle));
            global.propagator.propagate(trail)?;
            if trail.events.len() == events {
                global.idle = idle + 1;
                global.rest = (global.idle / IDLE_CALLS_PER_REST).min(LONGEST_REST);
            }
            return Ok(true);
        }
        Ok(false)
    }

    /// To be called when the trail has been cut back.
    pub fn rewind(&mut self) {
        self.agenda.clear();
        self.deferred.clear();
        self.globals.iter_mut().for_each(|global| global.violation = None);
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
