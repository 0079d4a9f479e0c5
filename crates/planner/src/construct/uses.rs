//! The uses of resources, and the profiles that bound what they do in any outcome.
//!
//! A use presses towards a bound from the earliest time that it may, and relieves it only from the latest. A profile
//! of those changes is at or above the true pressure in every outcome, so one that fits shows that all do.

use std::collections::BTreeSet;
use std::ops::Index;

use itertools::Itertools;
use strongline_model::{Effect, ResourceId, ResourceKind, Side};

use super::arguments::{ArgumentId, Bounds};
use super::flaw::{Flaw, Resolver, Trigger};
use super::grid::Ticks;
use super::network::{Conflict, Instant, Level};
use super::partial::{Change, PartialPlan};
use super::profile::{Amount, Profile};
use super::token::{Status, TokenId};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct UseId(pub u32);

/// The pattern that demands a use.
#[derive(Clone, Copy)]
pub struct Owner {
    pub rule: usize,
    pub trigger: Trigger,
    pub alternative: usize,
    pub pattern: usize,
}

#[derive(Clone, Copy)]
pub struct Use {
    pub resource: ResourceId,
    pub effect: Effect,
    pub span: TokenId,
    pub amount: ArgumentId,
    pub owner: Option<Owner>,
    /// When it was demanded, and when it got its amount.
    pub levels: [Level; 2],
    /// The amount so far, and what it may grow to: a production that nothing constrains grows as it is needed.
    pub quantity: i64,
    pub greatest: i64,
    /// How much of that it takes over from the use before it, at an uncertain point that they share.
    pub inherited: i64,
    /// The earliest and latest start and end that the profiles have, if they have it.
    pub booked: Option<[Ticks; 4]>,
    /// Its trigger has left the plan.
    pub is_retracted: bool,
}

/// A bound of a resource.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bound {
    /// The capacity, or the least level.
    Shortage,
    /// The greatest level.
    Overflow,
}

impl Bound {
    /// The effect that relieves this bound of a consumable resource.
    pub fn relief(self) -> Effect {
        if self == Self::Shortage { Effect::Production } else { Effect::Consumption }
    }
}

/// The pressure on one bound.
#[derive(Default)]
pub struct Pressure {
    pub profile: Profile,
    pub room: Amount,
    /// The uses, by when they press and by when they relieve.
    pub presses: BTreeSet<(Ticks, UseId)>,
    pub reliefs: BTreeSet<(Ticks, UseId)>,
}

/// The pressures on one resource.
pub struct Ledger([Pressure; 2]);

impl Index<Bound> for Ledger {
    type Output = Pressure;
    fn index(&self, bound: Bound) -> &Pressure {
        &self.0[bound as usize]
    }
}

impl Ledger {
    pub fn new(kind: ResourceKind) -> Self {
        let rooms = match kind {
            ResourceKind::Renewable { capacity } => [capacity.into(), 0],
            ResourceKind::Consumable { min, max, initial } => {
                [Amount::from(initial) - Amount::from(min), Amount::from(max) - Amount::from(initial)]
            }
        };
        Self(rooms.map(|room| Pressure { room, ..Pressure::default() }))
    }

    /// Enters a booked use, or with the sign -1 takes it out.
    fn enter(&mut self, id: UseId, each: &Use, sign: Amount) {
        let Some([early_start, late_start, early_end, late_end]) = each.booked else { return };
        let (amount, inherited) = (sign * Amount::from(each.quantity), sign * Amount::from(each.inherited));
        let mut change = |bound: Bound, presses: bool, time: Ticks| {
            let pressure = &mut self.0[bound as usize];
            pressure.profile.add(time, if presses { amount } else { -amount });
            let uses = if presses { &mut pressure.presses } else { &mut pressure.reliefs };
            if sign > 0 {
                uses.insert((time, id))
            } else {
                uses.remove(&(time, id))
            };
        };
        let (starts, ends) = (each.effect != Effect::Production, each.effect != Effect::Consumption);
        starts.then(|| change(Bound::Shortage, true, early_start));
        ends.then(|| change(Bound::Shortage, false, late_end));
        (!starts).then(|| change(Bound::Overflow, true, early_end));
        (!ends).then(|| change(Bound::Overflow, false, late_start));
        // Changes at one point are summed, so what one gives and the next takes never shows.
        for pressure in &mut self.0[..if ends { 1 } else { 2 }] {
            pressure.profile.add(early_start, -inherited);
            pressure.profile.add(late_start, inherited);
        }
    }
}

impl Index<UseId> for PartialPlan<'_> {
    type Output = Use;
    fn index(&self, id: UseId) -> &Use {
        &self.uses[id.0 as usize]
    }
}

impl<'d> PartialPlan<'d> {
    pub fn add_use(
        &mut self,
        resource: ResourceId,
        effect: Effect,
        span: TokenId,
        owner: Option<Owner>,
        amounts: Bounds,
    ) -> UseId {
        let (amount, levels) = (self.arguments.add(&[amounts]), [self.level(); 2]);
        self.uses.push(Use {
            resource,
            effect,
            span,
            amount,
            owner,
            levels,
            quantity: 0,
            greatest: 0,
            is_retracted: false,
            inherited: 0,
            booked: None,
        });
        let id = UseId(self.uses.len() as u32 - 1);
        self.post(Flaw::Amount(id));
        id
    }

    /// Puts `new` in place of a use, in the profiles too.
    pub fn replace_use(&mut self, id: UseId, new: Use) -> Use {
        let old = std::mem::replace(&mut self.uses[id.0 as usize], new);
        self.ledgers[old.resource.0].enter(id, &old, -1);
        self.ledgers[new.resource.0].enter(id, &new, 1);
        self.network.steps += 20;
        old
    }

    pub fn update_use(&mut self, id: UseId, new: Use) {
        let old = self.replace_use(id, new);
        self.trail.push(Change::Use(id, Box::new(old)));
    }

    /// The least amount strains a resource least, but a production that cannot grow later is better large.
    pub fn amounts(&self, id: UseId) -> Vec<Resolver<'d>> {
        let Use { amount, effect, .. } = self[id];
        let (low, high) = self.arguments.bounds(amount, 1)[0];
        let choices = match effect {
            Effect::Production if self.arguments.is_free(amount) => {
                return vec![Resolver::Restrict(amount, (low, high))];
            }
            Effect::Production => [high, low.midpoint(high), low],
            Effect::Requirement | Effect::Consumption => [low, high.min(low.saturating_add(1)), high],
        };
        choices.into_iter().dedup().map(|each| Resolver::Restrict(amount, (each, each))).collect()
    }

    /// Gives a use the least of `amounts`, and has the profiles follow it from now on.
    pub fn activate(&mut self, id: UseId, amounts: Bounds) -> Result<(), Conflict> {
        let (each, span) = (self[id], self.resolve(self[id].span));
        if amounts.0 == amounts.1 {
            self.constrain(|arguments, level| arguments.restrict(each.amount, amounts, level))?;
        }
        let (start, end) = (self[span].start, self[span].end);
        if self[span].status == Status::Demanded {
            self.set_status(span, Status::Placed);
            self.network.order(start.late, start.early)?;
            self.network.order(end.late, end.early)?;
            self.network.order(end.late, Instant::at(self.domain.horizon))?;
        }
        let [start, end] = Side::BOTH.map(|side| self.point((span, side)));
        for instant in [start.early, start.late, end.early, end.late].into_iter().filter(|each| !each.is_constant()) {
            let watchers = self.watchers.entry(instant.variable).or_default();
            if watchers.last() != Some(&id) {
                watchers.push(id);
                self.trail.push(Change::Watched(instant.variable));
            }
        }
        let inherited = self.take_over(id, span).map_or(0, |from| self[from].quantity.min(amounts.0));
        self.carried.entry(span).or_default().push(id);
        self.trail.push(Change::Carried(span));
        self.update_use(
            id,
            Use { quantity: amounts.0, greatest: amounts.1, inherited, levels: [each.levels[0], self.level()], ..each },
        );
        if each.effect == Effect::Requirement {
            self.post(Flaw::Hold(id));
            return Ok(());
        }
        self.book(id)
    }

    /// The use that gives back, at the uncertain start of `span`, what `id` takes there. The two then stay neighbours.
    fn take_over(&mut self, id: UseId, span: TokenId) -> Option<UseId> {
        let Use { resource, effect, .. } = self[id];
        let (timeline, _) = self[span].value.filter(|_| !self[span].start.is_certain())?;
        let previous = self.before(timeline, self.position(span))?;
        let given = match effect {
            Effect::Requirement => Effect::Requirement,
            Effect::Consumption => Effect::Production,
            Effect::Production => return None,
        };
        let carried = |token, effect| {
            let uses = self.carried.get(&token).into_iter().flatten();
            uses.copied().find(|&each| {
                !self[each].is_retracted && (self[each].resource, self[each].effect) == (resource, effect)
            })
        };
        let from = carried(previous, given).filter(|_| carried(span, effect).is_none())?;
        if self[span].known.is_none() {
            self.glue(span);
        }
        self.root(Trigger::Use(from)).into_iter().for_each(|root| self.pin(root));
        Some(from)
    }

    /// The earliest and latest start and end of a use.
    pub fn times(&self, id: UseId) -> [Ticks; 4] {
        let (start, end) = (self.point((self[id].span, Side::Start)), self.point((self[id].span, Side::End)));
        [start.early, start.late, end.early, end.late].map(|instant| self.time(instant))
    }

    pub fn book(&mut self, id: UseId) -> Result<(), Conflict> {
        self.update_use(id, Use { booked: Some(self.times(id)), ..self[id] });
        Ok(())
    }

    pub fn top_up(&mut self, id: UseId, more: i64) -> Result<(), Conflict> {
        self.update_use(id, Use { quantity: self[id].quantity + more, ..self[id] });
        Ok(())
    }

    /// Brings the profiles up to date with the network. A use of a renewable resource that has moved needs room anew.
    pub fn follow_moves(&mut self) {
        let since = std::mem::replace(&mut self.progress.synced, self.network.mark());
        if self.uses.is_empty() {
            return;
        }
        let moved = self.network.moved_since(since).filter_map(|variable| self.watchers.get(&variable));
        for id in moved.flatten().copied().collect_vec() {
            let (each, times) = (self[id], self.times(id));
            if each.booked.is_some_and(|booked| booked != times) {
                let is_held = each.effect == Effect::Requirement;
                self.update_use(id, Use { booked: (!is_held).then_some(times), ..each });
                is_held.then(|| self.post(Flaw::Hold(id)));
            }
        }
    }
}
