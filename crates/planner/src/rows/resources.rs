//! The bounds of the resources over some rows, read on one clock.

use itertools::Itertools;
use strongline_model::{Effect, Limit, Number, ResourceId, ResourceKind};
use strongline_schedule::{Activity, Change, Constraint, Cumulative, Load, Model, Reservoir};
use strongline_smt::{Assignment, Linear, Term};

use super::choices::UseSlot;
use super::clock::{Clock, Moment};
use super::requirements::{Reading, owner};
use crate::levels::{self, Usage, room};

/// That a resource is within its bound at the instant of one use.
pub(super) struct Bound {
    resource: ResourceId,
    /// The place of the use among those of the resource.
    place: usize,
    pub holds: Term,
}

impl Reading<'_> {
    fn resource_ids(&self) -> impl Iterator<Item = ResourceId> + use<> {
        (0..self.rows.task.problem.resources.len()).map(ResourceId)
    }

    /// The global constraints of the resources for which those say all there is to say, and the other resources.
    pub(super) fn resource_globals(&self) -> Result<(Vec<Constraint>, Vec<ResourceId>), Limit> {
        let (mut constraints, mut others) = (Vec::new(), Vec::new());
        for id in self.resource_ids() {
            let usages = self.usages(id);
            self.meter.add(4 * usages.len())?;
            if self.are_independent(&usages) {
                constraints.extend(self.globals(id, &usages));
            } else {
                others.push(id);
            }
        }
        Ok((constraints, others))
    }

    /// The bounds of one resource, with a part for each pair of uses.
    pub(super) fn resource_formulas(&self, id: ResourceId, model: &mut Model) -> Result<Vec<Term>, Limit> {
        self.pairwise(id, &self.usages(id), model)
    }

    /// The bounds of all resources for the uses that `plan` has, as formulas, which can be negated.
    pub(super) fn bounds_in(&self, plan: &Assignment, model: &mut Model) -> Result<Vec<Bound>, Limit> {
        let mut bounds = Vec::new();
        for resource in self.resource_ids() {
            let present = self
                .slots(resource)
                .zip(self.usages(resource))
                .enumerate()
                .filter(|(_, (slot, _))| plan.holds(&slot.present));
            let (places, usages): (Vec<usize>, Vec<_>) = present.map(|(place, (_, usage))| (place, usage)).unzip();
            let formulas = self.pairwise(resource, &usages, model)?;
            bounds.extend(places.into_iter().zip(formulas).map(|(place, holds)| Bound { resource, place, holds }));
        }
        Ok(bounds)
    }

    /// A condition that holds in `outcome`, and under which any plan breaks `bound`.
    pub(super) fn overload(&self, bound: &Bound, outcome: &Assignment) -> Term {
        let (usages, kind) = (self.usages(bound.resource), self.rows.task.problem[bound.resource].kind);
        let precedes =
            |first: &Moment, second: &Moment, strictly| self.rows.precedes(self.clock, first, second, strictly);
        levels::overload(kind, &usages, bound.place, &precedes, outcome)
            & !self.excuse(bound.resource, usages[bound.place].effect)
    }

    fn slots(&self, resource: ResourceId) -> impl Iterator<Item = &UseSlot> {
        self.rows.choices.uses.iter().filter(move |each| each.resource == resource)
    }

    fn usages(&self, resource: ResourceId) -> Vec<Usage<Moment>> {
        let usage = |slot: &UseSlot| {
            let [start, end] = self.rows.use_span(&slot.span);
            let possibly = &slot.present & !self.surely_counts(owner(slot), false);
            let surely = &slot.present & self.surely_counts(owner(slot), true);
            Usage { effect: slot.effect, amount: slot.amount.clone(), start, end, possibly, surely }
        };
        self.slots(resource).map(usage).collect()
    }

    /// Uses beyond the slots may mend a level, but never free a renewable resource.
    fn excuse(&self, resource: ResourceId, effect: Effect) -> Term {
        let opposite = match effect {
            Effect::Requirement => return Term::constant(false),
            Effect::Consumption => Effect::Production,
            Effect::Production => Effect::Consumption,
        };
        let overflows = Term::any(self.rows.overflow_literals().map(Term::from));
        if overflows.is_false() || self.rows.task.may_use(resource, opposite) {
            overflows
        } else {
            Term::constant(false)
        }
    }

    fn pairwise(&self, id: ResourceId, usages: &[Usage<Moment>], model: &mut Model) -> Result<Vec<Term>, Limit> {
        let precedes =
            |first: &Moment, second: &Moment, strictly| self.rows.precedes(self.clock, first, second, strictly);
        let bounds = levels::bounds_hold(self.rows.task.problem[id].kind, usages, &precedes, model, self.meter)?;
        let excuses = Effect::ALL.map(|effect| self.excuse(id, effect));
        Ok(usages.iter().zip(bounds).map(|(usage, bound)| &excuses[usage.effect as usize] | bound).collect())
    }

    /// The earliest and the latest of `moment` on this clock.
    fn window(&self, moment: &Moment) -> [Linear; 2] {
        match (moment, self.clock) {
            (Moment::Fixed(time), _) => [time.clone(), time.clone()],
            (Moment::End(token, offset), Clock::One(ends)) => {
                [&ends[token.timeline.0][token.position]; 2].map(|end| end + offset)
            }
            (Moment::End(token, offset), Clock::Every) => {
                [&self.rows.slot(*token).end.earliest, &self.rows.slot(*token).end.latest].map(|end| end + offset)
            }
        }
    }

    /// Whether the windows tell all: they are bounded, and no time that takes from the resource can move together
    /// with one that gives to it.
    fn are_independent(&self, usages: &[Usage<Moment>]) -> bool {
        let uncertain = |moment: &Moment| match moment {
            Moment::End(token, _)
                if !self.window(moment).iter().all_equal() || !self.rows.slot(*token).end.unbounded.is_false() =>
            {
                Some(*token)
            }
            _ => None,
        };
        let starts =
            usages.iter().filter(|each| each.effect != Effect::Production).filter_map(|each| uncertain(&each.start));
        let ends =
            usages.iter().filter(|each| each.effect != Effect::Consumption).filter_map(|each| uncertain(&each.end));
        let timelines = starts.clone().map(|token| token.timeline).counts();
        matches!(self.clock, Clock::One(_))
            || starts.chain(ends.clone()).all(|token| self.rows.slot(token).end.unbounded.is_false())
                && !ends.into_iter().any(|token| timelines.contains_key(&token.timeline))
    }

    fn globals(&self, id: ResourceId, usages: &[Usage<Moment>]) -> Vec<Constraint> {
        let kind = self.rows.task.problem[id].kind;
        if let ResourceKind::Renewable { capacity } = kind {
            let loads = usages.iter().map(|each| {
                let ([start, _], [_, end]) = (self.window(&each.start), self.window(&each.end));
                Load::new(Activity::new(each.possibly.clone(), start, end, Number::ZERO), each.amount.clone())
            });
            return vec![Cumulative::new(loads.collect(), capacity.into()).into()];
        }
        let reservoir = |effect| {
            let binds = !self.excuse(id, effect);
            let (towards, away) = usages.iter().partition_map(|each| {
                let [earliest, latest] = self.window(each.instant());
                if each.effect == effect {
                    itertools::Either::Left(Change::new(&each.possibly & &binds, earliest, each.amount.clone()))
                } else {
                    itertools::Either::Right(Change::new(each.surely.clone(), latest, each.amount.clone()))
                }
            });
            Reservoir::new(towards, away, room(kind, effect)).into()
        };
        [Effect::Consumption, Effect::Production].map(reservoir).into()
    }
}
