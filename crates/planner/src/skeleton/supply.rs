//! What the resources require of a skeleton.
//!
//! A plan may have uses that its skeleton lacks. They can only strain a renewable resource further, but they can mend
//! a level, so a bound on a level is part of the relaxation only where no such use can matter.

use itertools::Itertools;
use strongline_model::{Effect, Limit, ResourceId, Target};
use strongline_smt::{Linear, Term};

use super::schedule::{Frontier, Schedule, Time};
use crate::levels::{self, Load};

impl Schedule<'_> {
    fn resources(&self) -> impl Iterator<Item = ResourceId> + use<> {
        (0..self.context.task.problem.resources.len()).map(ResourceId)
    }

    fn loads(&self, resource: ResourceId) -> Vec<Load<Time>> {
        let loads =
            self.demands.all.iter().zip(&self.placements).filter_map(|(demand, placement)| match demand.target {
                Target::Use(of, effect) if of == resource => Some(Load {
                    effect,
                    amount: placement.arguments[0].clone(),
                    start: placement.start.clone(),
                    end: placement.end.clone(),
                    possibly: placement.needed.clone(),
                    surely: placement.needed.clone(),
                }),
                _ => None,
            });
        loads.collect()
    }

    /// Requires, where witnesses are fixed, bounds that suffice for all outcomes.
    pub(super) fn require_supply(&mut self) -> Result<(), Limit> {
        let task = self.context.task;
        for resource in self.resources() {
            let added = self.demands.added_productions(resource);
            for (&first, &second) in added.iter().tuple_windows() {
                let (first, second) = (&self.placements[first], &self.placements[second]);
                self.formula
                    .require(second.needed.implies(&first.needed & first.end.latest.at_most(&second.end.latest)));
            }
            if task.problem.anchors_of_trigger(Target::Use(resource, Effect::Production)).is_empty() {
                added.iter().for_each(|&id| self.formula.require(self.has_fixed_span(id)));
            }

            let loads = self.loads(resource);
            let precedes = |first: &Time, second: &Time, strictly| compare(&first.latest, &second.earliest, strictly);
            let mut bounds =
                levels::bounds_hold(task.problem[resource].kind, &loads, &precedes, &mut self.formula, self.meter)?;
            bounds.push(self.balance(resource, &loads));
            let bounds = Term::all(bounds);
            if !bounds.is_true() {
                let fixed = self.witnesses_are_fixed();
                self.formula.require(fixed.implies(bounds));
            }
        }
        Ok(())
    }

    /// In the end, no more has been consumed than there was. It follows from the bounds, and spares the solver their cases.
    fn balance(&mut self, resource: ResourceId, loads: &[Load<Time>]) -> Term {
        let mut consumed = Linear::default();
        for load in loads.iter().filter(|load| load.effect != Effect::Requirement) {
            let share = self.formula.share(load.surely.clone(), &load.amount);
            consumed = if load.effect == Effect::Consumption { consumed + share } else { consumed - share };
        }
        consumed.at_most(levels::room(self.context.task.problem[resource].kind, Effect::Consumption))
    }

    /// Adds the bounds that every strong plan meets in the longest outcome. Only a proof needs them.
    pub fn require_necessary_supply(&mut self) -> Result<(), Limit> {
        let task = self.context.task;
        for resource in self.resources() {
            let is_demanded = |effect| task.triggers_that_demand(Target::Use(resource, effect)).next().is_some();
            let (may_produce, may_consume) = (is_demanded(Effect::Production), is_demanded(Effect::Consumption));
            let may_add = task.production_rules(resource).next().is_some();
            let unlisted =
                if may_produce || may_add { self.formula.boolean("unlisted") } else { Term::constant(false) };
            if !unlisted.is_false() {
                self.frontier.push((self.formula.switch("listed", !&unlisted), Frontier::Productions(resource)));
            }
            // Where the plan adds them all, the listed productions are the first ones.
            let last = self
                .demands
                .added_productions(resource)
                .last()
                .filter(|_| !may_produce)
                .map(|&id| &self.placements[id]);
            let helps = |load: &Load<Time>| {
                &unlisted
                    & last
                        .map_or(Term::constant(true), |last| &last.needed & last.end.latest.at_most(&load.start.latest))
            };
            let loads = self.loads(resource);
            let excuses: Vec<Term> = (loads.iter())
                .map(|load| match load.effect {
                    Effect::Requirement => Term::constant(false),
                    Effect::Consumption => helps(load),
                    Effect::Production => Term::constant(may_consume),
                })
                .collect();
            let precedes = |first: &Time, second: &Time, strictly| compare(&first.latest, &second.latest, strictly);
            let bounds =
                levels::bounds_hold(task.problem[resource].kind, &loads, &precedes, &mut self.formula, self.meter)?;
            excuses.into_iter().zip(bounds).for_each(|(excuse, bound)| self.formula.require(excuse | bound));
            let balance = self.balance(resource, &loads);
            self.formula.require(unlisted | balance);
        }
        Ok(())
    }
}

fn compare(first: &Linear, second: &Linear, strictly: bool) -> Term {
    if strictly { first.below(second) } else { first.at_most(second) }
}
