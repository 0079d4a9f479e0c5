//! A resource as a list of changes to its level: its evaluation, and the changes at which it might leave its bounds.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use strongline_model::{Effect, Interval, Moment, Number, ResourceId, ResourceKind, Side, TimelineKind};

use crate::Flaw;
use crate::clock::PointId;
use crate::scene::Scene;
use crate::world::{ItemId, Timely, World};

/// One resource. The level of a renewable one is the amount held.
pub struct Ledger {
    pub resource: ResourceId,
    pub initial: i64,
    pub bounds: Interval,
    pub changes: Vec<Change>,
    renewable: bool,
}

/// At one end of a use, its amount is added to the level or taken from it.
pub struct Change {
    /// The position of the use, and its item.
    pub index: usize,
    pub item: ItemId,
    pub side: Side,
    pub adds: bool,
    pub point: PointId,
    pub delta: Number,
}

/// The upper or the lower bound of a level.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Edge {
    Upper,
    Lower,
}

impl Edge {
    /// How far `delta` moves a level towards this edge.
    fn pressure(self, delta: &Number) -> Number {
        if self == Self::Upper { delta.clone() } else { -delta }
    }
}

impl Ledger {
    pub fn all(world: &World) -> Vec<Self> {
        let mut ledgers: Vec<Self> = (0..world.problem.resources.len()).map(|id| Self::new(world, id)).collect();
        for (index, each) in world.uses.iter().enumerate() {
            let ends: &[_] = match each.effect {
                Effect::Requirement => &[(Side::Start, true), (Side::End, false)],
                Effect::Consumption => &[(Side::Start, false)],
                Effect::Production => &[(Side::End, true)],
            };
            let (item, amount) = (world.use_item(index), Number::from(each.amount));
            ledgers[each.resource.0].changes.extend(ends.iter().map(|&(side, adds)| {
                let delta = if adds { amount.clone() } else { -&amount };
                Change { index, item, side, adds, point: world.items[item].point(side), delta }
            }));
        }
        ledgers
    }

    fn new(world: &World, id: usize) -> Self {
        let (initial, bounds, renewable) = match world.problem.resources[id].kind {
            ResourceKind::Renewable { capacity } => (0, Interval::at_most(capacity), true),
            ResourceKind::Consumable { min, max, initial } => (initial, Interval::new(min, max), false),
        };
        Self { resource: ResourceId(id), initial, bounds, changes: Vec::new(), renewable }
    }

    /// The first instant at which the level is out of bounds.
    pub fn flaw(&self, world: &World, times: &[Number]) -> Option<Flaw> {
        let mut changes: Vec<_> =
            self.changes.iter().filter(|each| world.counts(Scene::At(times), each.item)).collect();
        changes.sort_by_key(|change| &times[change.point]);
        let mut level = Number::from(self.initial);
        let mut involved = BTreeSet::new();
        for instant in changes.chunk_by(|one, other| times[one.point] == times[other.point]) {
            for change in instant.iter().filter(|change| !change.delta.is_zero()) {
                level += &change.delta;
                // The second change of a use is its release.
                if !involved.remove(&change.index) {
                    involved.insert(change.index);
                }
            }
            if !self.bounds.contains(&level) {
                let token = |&index: &usize| {
                    let each = &world.uses[index];
                    each.owner.and_then(|owner| owner.trigger).or_else(|| each.span.iter().find_map(Moment::token))
                };
                let tokens = Vec::from_iter(involved.iter().filter_map(token).collect::<BTreeSet<_>>());
                let time = times[instant[0].point].clone();
                return Some(Flaw::Resource {
                    resource: self.resource,
                    time,
                    level,
                    uses: Vec::from_iter(involved),
                    tokens,
                });
            }
        }
        None
    }

    /// Each point at which the windows alone do not keep the level from passing an edge.
    /// A level can first pass an edge only at a change towards it.
    pub fn doubts(&self, world: &World) -> Timely<Vec<PointId>> {
        let mut doubts = BTreeSet::new();
        for (edge, bound) in [(Edge::Upper, &self.bounds.high), (Edge::Lower, &self.bounds.low)] {
            let Some(bound) = bound else { continue };
            let room = edge.pressure(&(bound - Number::from(self.initial)));
            if self.renewable && self.most_held(world, |_| true) <= room {
                continue;
            }
            let (towards, away) = self.pushes(world, edge);
            let sweep = Sweep::new(world, towards.iter().chain(&away), &room);
            for &(point, _) in &towards {
                world.budget.check()?;
                if sweep.meets(world.clock.window(point)) && self.most_at(world, point, &towards, &away) > room {
                    doubts.insert(point);
                }
            }
        }
        Ok(Vec::from_iter(doubts))
    }

    /// The changes towards `edge` that may take effect, and those away from it that can be relied on.
    fn pushes(&self, world: &World, edge: Edge) -> (Vec<Push>, Vec<Push>) {
        // A release takes effect exactly when its requirement does.
        let reliable = if self.renewable { Scene::Possibly } else { Scene::Surely };
        let (mut towards, mut away) = (Vec::new(), Vec::new());
        for change in &self.changes {
            let pressure = edge.pressure(&change.delta);
            if pressure.is_positive() && world.counts(Scene::Possibly, change.item) {
                towards.push((change.point, pressure));
            } else if pressure.is_negative() && world.counts(reliable, change.item) {
                away.push((change.point, pressure));
            }
        }
        (towards, away)
    }

    /// A bound on how far the level has moved by `point`, from exact comparisons with each change.
    fn most_at(&self, world: &World, point: PointId, towards: &[Push], away: &[Push]) -> Number {
        if self.renewable {
            return self.most_held(world, |item| {
                let held = &world.items[item];
                world.by(Scene::Possibly, held.start, point) && !world.by(Scene::Surely, held.end, point)
            });
        }
        let possible = towards.iter().filter(|(other, _)| world.by(Scene::Possibly, *other, point));
        let sure = away.iter().filter(|(other, _)| world.by(Scene::Surely, *other, point));
        possible.chain(sure).map(|(_, pressure)| pressure.clone()).sum()
    }

    /// A bound on what the uses that `may_hold` hold at once. Tokens of one sequence never hold together.
    fn most_held(&self, world: &World, may_hold: impl Fn(ItemId) -> bool) -> Number {
        let mut total = Number::ZERO;
        let mut by_token = HashMap::new();
        for change in self.changes.iter().filter(|change| change.adds && may_hold(change.item)) {
            match world.uses[change.index].followed() {
                Some(token) if world.problem[token.timeline].kind != TimelineKind::Overlapping => {
                    *by_token.entry(token).or_insert(Number::ZERO) += &change.delta;
                }
                _ => total += &change.delta,
            }
        }
        let mut by_timeline = HashMap::new();
        for (token, held) in by_token {
            let most = by_timeline.entry(token.timeline).or_insert(Number::ZERO);
            *most = held.max(std::mem::take(most));
        }
        total + by_timeline.into_values().sum::<Number>()
    }
}

/// A point, and how far its change moves the level towards an edge.
type Push = (PointId, Number);

/// The stretches of time in which the pushes that may have come, less those that surely have, pass the room.
struct Sweep(Vec<(Number, Option<Number>)>);

impl Sweep {
    fn new<'p>(world: &World, pushes: impl Iterator<Item = &'p Push>, room: &Number) -> Self {
        // The changes at one point come together, however uncertain it is.
        let mut by_point = BTreeMap::new();
        pushes.for_each(|(point, push)| *by_point.entry(*point).or_insert(Number::ZERO) += push);
        let mut by_time = BTreeMap::from([(Number::ZERO, Number::ZERO)]);
        for (point, push) in by_point {
            let window = world.clock.window(point);
            if let Some(time) = if push.is_positive() { Some(window.least()) } else { window.high.clone() } {
                *by_time.entry(time).or_insert(Number::ZERO) += &push;
            }
        }
        let (mut stretches, mut total) = (Vec::new(), Number::ZERO);
        let mut steps = by_time.into_iter().peekable();
        while let Some((time, push)) = steps.next() {
            total += &push;
            if total > *room {
                stretches.push((time, steps.peek().map(|(next, _)| next.clone())));
            }
        }
        Self(stretches)
    }

    /// Whether a stretch, which includes its start but not its end, meets `window`.
    fn meets(&self, window: &Interval) -> bool {
        let least = window.least();
        let first = self.0.partition_point(|(_, end)| end.as_ref().is_some_and(|end| *end <= least));
        self.0.get(first).is_some_and(|(start, _)| window.high.as_ref().is_none_or(|high| start <= high))
    }
}
