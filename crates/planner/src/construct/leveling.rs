//! Keeps resources within their bounds, by precedence constraint posting (Cesta, Oddi and Smith, 2002) and by adding
//! uses that relieve a level.

use itertools::Itertools;
use strongline_model::{Effect, ResourceId, ResourceKind, Side, Target};

use super::domain::Supplier;
use super::flaw::{Flaw, Resolver, Trigger};
use super::grid::Ticks;
use super::network::Conflict;
use super::partial::PartialPlan;
use super::profile::Amount;
use super::tactic::{Scope, Tactic};
use super::token::{Difference, TokenId};
use super::tuning::{USES_SCANNED, USES_TRIED};
use super::uses::{Bound, UseId};

const FIRST: UseId = UseId(0);
const LAST: UseId = UseId(u32::MAX);

/// A relief that was added for a breach.
#[derive(Clone, Copy)]
pub struct Supply {
    resource: ResourceId,
    breach: Ticks,
    moment: (TokenId, Side),
}

impl<'d> PartialPlan<'d> {
    /// A use that does not fit waits for the first release after which it does. Failing that, a rival waits for it.
    pub fn ways_to_hold(&mut self, id: UseId, tactic: Tactic) -> Vec<Resolver<'d>> {
        let (each, [early_start, late_start, _, end]) = (self[id], self.times(id));
        let pressure = &self.ledgers[each.resource.0][Bound::Shortage];
        let (profile, limit) = (&pressure.profile, pressure.room - Amount::from(each.quantity));
        let overload = |from, until, limit| profile.first_above(from, limit).filter(|&time| time < until);
        let first = overload(early_start, late_start, limit + Amount::from(each.inherited));
        let Some(first) = first.or_else(|| overload(late_start, end, limit)) else { return vec![Resolver::Book] };

        let span = self[self.resolve(each.span)];
        let length =
            span.value.map_or(end - late_start, |(timeline, value)| self.domain.state(timeline, value).length());
        let looks_back = match tactic.scope {
            Scope::Earliest => None,
            Scope::Recent(uses) => Some(uses + 2),
            Scope::Last => Some(0),
        };
        let recent = looks_back.and_then(|uses| pressure.reliefs.iter().nth_back(uses)).map(|&(time, _)| time);
        let (mut free, mut steps) = (profile.first_within(first.max(recent.unwrap_or(first)), limit), 0);
        while let Some(next) = free.and_then(|from| overload(from, end.max(from + length), limit)) {
            (free, steps) = (profile.first_within(next, limit), steps + 20);
        }
        let released = free.and_then(|time| pressure.reliefs.range((time, FIRST)..=(time, LAST)).next());
        let holds_then = |&other: &UseId| self[other].booked.is_some_and(|[.., end]| end > first);
        let rivals = pressure.presses.range(..=(first, LAST)).rev().take(USES_SCANNED).map(|&(_, other)| other);
        let yielding = rivals.filter(holds_then).take(USES_TRIED).map(|other| Resolver::Order(id, other));
        let ways = released.map(|&(_, other)| Resolver::Order(other, id)).into_iter().chain(yielding).collect();
        self.network.steps += steps + 40;
        ways
    }

    /// The side at which a use has its effect or, on a renewable resource, `otherwise`.
    fn moment(&self, id: UseId, otherwise: Side) -> (TokenId, Side) {
        let side = match self[id].effect {
            Effect::Requirement => otherwise,
            Effect::Consumption => Side::Start,
            Effect::Production => Side::End,
        };
        (self[id].span, side)
    }

    pub fn order_uses(&mut self, flaw: Flaw, first: UseId, second: UseId) -> Result<(), Conflict> {
        let (first, second) = (self.point(self.moment(first, Side::End)), self.point(self.moment(second, Side::Start)));
        if let Flaw::Hold(_) = flaw {
            self.post(flaw);
        }
        self.network.order(first.late, second.early)
    }

    /// The earliest time at which a consumable resource that the goal has touched may pass a bound.
    pub fn first_breach(&mut self) -> Option<Flaw> {
        let resources = self.domain.task.problem.resources.iter();
        let consumable = resources.positions(|resource| matches!(resource.kind, ResourceKind::Consumable { .. }));
        let breaches =
            consumable.cartesian_product([Bound::Shortage, Bound::Overflow]).filter_map(|(resource, bound)| {
                let pressure = &self.ledgers[resource][bound];
                Some((pressure.profile.first_above(0, pressure.room)?, ResourceId(resource), bound))
            });
        let (time, resource, bound) = breaches.min_by_key(|&(time, ..)| time)?;
        Some(Flaw::Level(resource, bound, time))
    }

    /// A level is mended by a larger production, by waiting for a relief that is planned, or by a new one.
    pub fn ways_to_relieve(&mut self, resource: ResourceId, bound: Bound, time: Ticks) -> Vec<Resolver<'d>> {
        self.network.steps += 200;
        let pressure = &self.ledgers[resource.0][bound];
        let excess = pressure.profile.level(time) - pressure.room;
        let is_own = |id: UseId| id >= self.progress.first_use;
        let earlier_reliefs = || pressure.reliefs.range(..=(time, LAST)).rev().map(|&(_, id)| id);
        let mut ways =
            earlier_reliefs().take(USES_SCANNED).filter_map(|id| self.growth(id, excess)).take(1).collect_vec();

        let presses = pressure.presses.range(..=(time, LAST)).rev().map(|&(_, id)| id).take(USES_SCANNED).collect_vec();
        let own = self.uses.iter().enumerate().skip(self.progress.first_use.0 as usize).map(|(id, _)| UseId(id as u32));
        let own = own.filter(|&id| {
            let is_pressing =
                !self[id].is_retracted && self[id].resource == resource && self[id].effect != bound.relief();
            is_pressing && self.time(self.point(self.moment(id, Side::Start)).early) <= time
        });
        let own = own.max_by_key(|&id| self.time(self.point(self.moment(id, Side::Start)).early));
        let culprits = own.into_iter().chain(presses.first().copied()).dedup().collect_vec();
        let later_reliefs = pressure.reliefs.range((time + 1, FIRST)..).take(USES_TRIED).map(|&(_, id)| id);
        ways.extend(
            culprits.iter().cartesian_product(later_reliefs).map(|(&late, relief)| Resolver::Order(relief, late)),
        );

        // A new relief that could take nothing, or that the way to it has made too late, will not be helped by another.
        let is_idle = |id: UseId| is_own(id) && self[id].owner.is_none() && self[id].quantity == 0;
        let is_late = |last: Supply| {
            last.resource == resource && (last.breach..self.time(self.point(last.moment).late)).contains(&time)
        };
        if earlier_reliefs().take(USES_SCANNED).any(is_idle) || self.progress.last_supply.is_some_and(is_late) {
            return ways;
        }
        for &before in culprits.iter().rev() {
            // The later a relief comes, the more room there is for it. So go back from the breach in growing strides.
            let first = presses.iter().position(|&id| id == before).map_or(presses.len(), |place| place + 1);
            let strides =
                std::iter::successors(Some(0), |stride| Some(stride + 1 + stride / 3)).map(|stride| first + stride);
            let afters = strides.map_while(|place| presses.get(place).copied()).map(Some).chain([None]);
            let suppliers = self.domain.suppliers(resource, bound.relief()).iter().take(USES_TRIED);
            ways.extend(afters.cartesian_product(suppliers).map(|(after, &supplier)| Resolver::Supply {
                supplier,
                after,
                before,
            }));
        }
        ways
    }

    /// Makes a production larger by up to `wanted`, if it may grow and nothing would overflow.
    fn growth(&self, id: UseId, wanted: Amount) -> Option<Resolver<'d>> {
        let each = Some(self[id]).filter(|each| each.effect == Effect::Production)?;
        let (overflow, [_, _, early_end, _]) = (&self.ledgers[each.resource.0][Bound::Overflow], each.booked?);
        let most = Amount::from(each.greatest - each.quantity);
        let more = wanted.min(most).min(overflow.room - overflow.profile.peak(early_end));
        i64::try_from(more).ok().filter(|&more| more > 0).map(|more| Resolver::TopUp(id, more))
    }

    pub fn supply(
        &mut self,
        breach: Ticks,
        supplier: Supplier,
        after: Option<UseId>,
        before: UseId,
    ) -> Result<(), Conflict> {
        let (resource, task) = (self[before].resource, self.domain.task);
        let span = match supplier {
            Supplier::Added => {
                let production = Target::Use(resource, Effect::Production);
                let span = self.demand_span(None, task.problem.anchors_of_trigger(production).is_empty())?;
                let id = self.add_use(resource, Effect::Production, span, None, task.amounts(resource, None));
                self.fire(Trigger::Use(id), production, None);
                span
            }
            Supplier::Token { timeline, value, rule, alternative } => {
                let token = self.demand(timeline, value)?;
                self.pin(token);
                self.adopt(token, Some((rule, alternative)))?;
                token
            }
        };
        let moment = (span, if self[before].effect == Effect::Consumption { Side::End } else { Side::Start });
        self.progress.last_supply = Some(Supply { resource, breach, moment });
        after
            .into_iter()
            .try_for_each(|after| self.require(Difference::in_order(self.moment(after, Side::Start), moment)))?;
        self.require(Difference::in_order(moment, self.moment(before, Side::Start)))
    }

    /// Blames the goal's uses of a resource, and what made them, or just `culprit`, as late as they are.
    pub fn blame_resource(&mut self, resource: ResourceId, culprit: Option<UseId>) {
        let own = (self.progress.first_use.0..self.uses.len() as u32).rev().map(UseId);
        for id in
            culprit.into_iter().chain(own.filter(|&id| self[id].resource == resource).take(USES_SCANNED)).collect_vec()
        {
            let span = self[self.resolve(self[id].span)];
            self.network.culprits.extend(self[id].levels.into_iter().chain([span.level]));
            if culprit.is_none_or(|culprit| culprit == id) {
                for side in Side::BOTH {
                    self.network.explain(self.point((self[id].span, side)).late);
                }
            }
        }
    }
}
