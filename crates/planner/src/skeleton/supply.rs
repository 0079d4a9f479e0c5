//! What the resources require of a skeleton.
//!
//! A plan may have uses that its skeleton lacks. They can only strain a renewable resource further, but they can mend
//! a level, so a bound on a level is part of the relaxation only where no such use can matter.

use itertools::Itertools;
use strongline_model::{Effect, Limit, Number, ResourceId, ResourceKind, Side, Target};
use strongline_schedule::{Activity, Change, Cumulative, Load, Reservoir, Source};
use strongline_smt::Linear;

use super::demands::{DemandId, Role};
use super::relaxation::{Frontier, Relaxation};
use super::tokens::{Extent, Time, Tokens};
use crate::formula::Meter;
use crate::levels::room;

/// Picks one time from a window.
type Pick = fn(&Time) -> &Linear;
const EARLIEST: Pick = |time| &time.earliest;
const LATEST: Pick = |time| &time.latest;

/// The uses of one resource.
pub struct Supply<'a> {
    tokens: &'a Tokens<'a>,
    resource: ResourceId,
    kind: ResourceKind,
}

impl<'a> Supply<'a> {
    pub fn all(tokens: &'a Tokens<'a>) -> impl Iterator<Item = Self> {
        let resources = tokens.context.task.problem.resources.iter().enumerate();
        resources.map(move |(index, resource)| Self { tokens, resource: ResourceId(index), kind: resource.kind })
    }

    fn uses(&self, effect: Effect) -> &'a [DemandId] {
        self.tokens.demands.of(Target::Use(self.resource, effect))
    }

    /// Where every use has a certain start, none holds more in any outcome than in the longest.
    fn is_worst_in_longest(&self) -> bool {
        self.uses(Effect::Requirement).iter().all(|&id| self.tokens[id].extent.start.is_certain())
    }

    /// Posts bounds that suffice for all outcomes. They are a guess, unless they are also those of the longest.
    pub fn post_sufficient(&self, relaxation: &mut Relaxation, meter: &Meter) -> Result<(), Limit> {
        meter.add(Effect::ALL.into_iter().map(|effect| 4 * self.uses(effect).len()).sum())?;
        relaxation.model.attribute_to(Source::Resource(self.resource));
        match self.kind {
            ResourceKind::Renewable { .. } if self.is_worst_in_longest() => {
                relaxation.model.require(self.cumulative(LATEST))
            }
            ResourceKind::Renewable { .. } => relaxation.suppose_fixed(self.cumulative(EARLIEST)),
            ResourceKind::Consumable { .. } => {
                self.order_added_productions(relaxation);
                for effect in [Effect::Consumption, Effect::Production] {
                    relaxation.suppose_fixed(self.reservoir(effect, EARLIEST));
                }
            }
        }
        Ok(())
    }

    /// Adds the bounds that every strong plan meets in the longest outcome. Only a proof needs them.
    pub fn post_necessary(&self, relaxation: &mut Relaxation) {
        relaxation.model.attribute_to(Source::Resource(self.resource));
        if let ResourceKind::Renewable { .. } = self.kind {
            if !self.is_worst_in_longest() {
                relaxation.model.require(self.cumulative(LATEST));
            }
            return;
        }
        let task = self.tokens.context.task;
        let is_demanded = |effect| task.triggers_that_demand(Target::Use(self.resource, effect)).next().is_some();
        let may_produce = is_demanded(Effect::Production);
        let mut floor = self.reservoir(Effect::Consumption, LATEST);
        if may_produce || task.production_rules(self.resource).next().is_some() {
            let unlisted = relaxation.model.boolean("unlisted");
            relaxation.stop_at(Frontier::Productions(self.resource), !&unlisted);
            let consumptions = self.uses(Effect::Consumption).iter().map(|&id| &self.tokens.demands[id].bounds);
            let ample: Linear = consumptions.map(|bounds| Number::from(bounds.arguments[0].1)).sum::<Number>().into();
            // Where the plan adds them all, the listed productions are the first ones.
            let last = self.tokens.demands.added_productions(self.resource).pop().filter(|_| !may_produce);
            floor.away.push(match last.map(|id| &self.tokens[id]) {
                Some(last) => Change::new(unlisted & &last.needed, last.extent.end.latest.clone(), ample),
                None => Change::new(unlisted, Linear::default(), ample),
            });
        }
        relaxation.model.require(floor);
        if !is_demanded(Effect::Consumption) {
            relaxation.model.require(self.reservoir(Effect::Production, LATEST));
        }
    }

    fn order_added_productions(&self, relaxation: &mut Relaxation) {
        let (tokens, model) = (self.tokens, &mut relaxation.model);
        let added = tokens.demands.added_productions(self.resource).into_iter().map(|id| &tokens[id]).collect_vec();
        for (first, second) in added.iter().tuple_windows() {
            model.require(
                second.needed.implies(&first.needed & first.extent.end.latest.at_most(&second.extent.end.latest)),
            );
        }
        let choices = tokens.context.task.timings.of(self.resource, None);
        for side in Side::BOTH.into_iter().filter(|&side| choices.is_fixed(side)) {
            for time in added.iter().map(|each| each.extent.time(side)) {
                model.require(time.latest.at_most(&time.earliest) & time.latest.at_most(&tokens.horizon));
            }
        }
    }

    /// Each use lasts from the chosen time of its start to its latest end.
    fn cumulative(&self, from: Pick) -> Cumulative {
        let loads = self.uses(Effect::Requirement).iter().map(|&id| {
            let (tokens, Extent { start, end, arguments }) = (self.tokens, &self.tokens[id].extent);
            let anchor = if let Role::Follower(anchor) = tokens.demands[id].role { anchor } else { id };
            let length = tokens.least_length(id).max(tokens.least_length(anchor));
            let activity = Activity::new(tokens[id].needed.clone(), from(start).clone(), end.latest.clone(), length);
            Load::new(activity, arguments[0].clone())
        });
        Cumulative::new(loads.collect(), room(self.kind, Effect::Requirement))
    }

    /// The bound that uses with `effect` push towards. They come at the chosen time, and the others at their latest.
    fn reservoir(&self, effect: Effect, at: Pick) -> Reservoir {
        let changes = |effect, at: Pick| {
            let changes = self.uses(effect).iter().map(|&id| {
                let Extent { start, end, arguments } = &self.tokens[id].extent;
                let time = at(if effect == Effect::Production { end } else { start });
                Change::new(self.tokens[id].needed.clone(), time.clone(), arguments[0].clone())
            });
            changes.collect()
        };
        let opposite = if effect == Effect::Production { Effect::Consumption } else { Effect::Production };
        Reservoir::new(changes(effect, at), changes(opposite, LATEST), room(self.kind, effect))
    }
}
