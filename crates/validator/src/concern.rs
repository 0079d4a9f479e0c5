//! The things that must hold in every outcome, and their plain evaluation.

use strongline_model::Number;

use crate::Flaw;
use crate::clock::{Extreme, Pins, Times};
use crate::matcher::{Binding, Ties};
use crate::scene::Scene;
use crate::world::{Duty, ItemId, Task, Timely, World};

/// One thing that must hold, by its position in the [`World`].
#[derive(Clone, Copy)]
pub enum Concern {
    Demand(usize),
    Duty(usize),
    Ledger(usize),
}

/// Each task of one option, with an item for each of its names.
pub type Service<'a> = Vec<(&'a Task, Vec<ItemId>)>;

impl World<'_> {
    pub fn concerns(&self) -> impl Iterator<Item = Concern> {
        let required = (0..self.duties.len()).filter(|&duty| !self.duties[duty].assumed);
        let demands = (0..self.demands.len()).map(Concern::Demand);
        demands.chain(required.map(Concern::Duty)).chain((0..self.ledgers.len()).map(Concern::Ledger))
    }

    /// Whether the trigger of `duty` is given, or may yet be.
    pub fn is_exempt(&self, duty: &Duty, ties: &Ties) -> bool {
        let gives =
            |&slot: &usize| ties.get(slot).is_none_or(|&to| to == Binding::Free || to == Binding::To(duty.trigger));
        !duty.assumed && self.items[duty.trigger].givers.iter().any(gives)
    }

    /// Whether `duty` needs witnesses for it to hold in `scene`.
    pub fn fires(&self, duty: &Duty, scene: Scene, ties: &Ties) -> bool {
        self.counts(scene.dual(), duty.trigger) && !self.is_exempt(duty, ties)
    }

    /// The first option of `duty` that has witnesses in `scene`.
    pub fn serve<'d>(&self, duty: &'d Duty, scene: Scene, ties: &Ties) -> Timely<Option<Service<'d>>> {
        'options: for tasks in &duty.options {
            let mut service = Vec::new();
            for task in tasks {
                let Some(found) = self.matcher(task, scene, ties).find()? else { continue 'options };
                service.push((task, found));
            }
            return Ok(Some(service));
        }
        Ok(None)
    }

    pub fn holds(&self, duty: &Duty, scene: Scene, ties: &Ties) -> Timely<bool> {
        Ok(!self.fires(duty, scene, ties) || self.serve(duty, scene, ties)?.is_some())
    }

    /// How `concern` fails at `times`, if it does.
    pub fn flaw(&self, concern: Concern, times: &[Number], ties: &Ties) -> Timely<Option<Flaw>> {
        Ok(match concern {
            Concern::Demand(index) => self.demands[index].flaw(times),
            Concern::Ledger(index) => self.ledgers[index].flaw(self, times),
            Concern::Duty(index) => {
                let duty = &self.duties[index];
                let flaw = Flaw::Rule { rule: duty.rule, trigger: self.items[duty.trigger].member };
                (!self.holds(duty, Scene::At(times), ties)?).then_some(flaw)
            }
        })
    }

    /// The first of `concerns` that fails at `times`.
    pub fn first_flaw(
        &self,
        concerns: impl IntoIterator<Item = Concern>,
        times: &[Number],
        ties: &Ties,
    ) -> Timely<Option<(Concern, Flaw)>> {
        for concern in concerns {
            if let Some(flaw) = self.flaw(concern, times, ties)? {
                return Ok(Some((concern, flaw)));
            }
        }
        Ok(None)
    }

    /// The flaw of ties that cannot be made to serve `duty`.
    pub fn ties_flaw(&self, duty: usize) -> Flaw {
        Flaw::Ties { rule: self.duties[duty].rule, trigger: self.items[self.duties[duty].trigger].member }
    }

    /// The first assumption that rules `times` out.
    pub fn broken_assumption(&self, times: &[Number]) -> Timely<Option<&Duty>> {
        for duty in self.duties.iter().filter(|duty| duty.assumed) {
            if !self.holds(duty, Scene::At(times), &[])? {
                return Ok(Some(duty));
            }
        }
        Ok(None)
    }

    /// The times with all durations shortest, and with all longest, as far as they are outcomes.
    pub fn extreme_outcomes(&self) -> Timely<Vec<Times>> {
        let mut outcomes = Vec::new();
        for extreme in Extreme::BOTH {
            let times =
                self.clock.realize(&Pins::default(), |_, _, allowed| extreme.of(allowed, &self.problem.horizon));
            if let Ok(times) = times
                && !outcomes.contains(&times)
                && self.broken_assumption(&times)?.is_none()
            {
                outcomes.push(times);
            }
        }
        Ok(outcomes)
    }
}
