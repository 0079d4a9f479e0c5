//! A well-formed plan laid out for checking: its time points, its tokens and uses, and what each must meet.

mod duty;
mod part;
mod timing;

use std::collections::HashMap;

use strongline_model::{
    Interval, Moment, Number, Outcome, Plan, Problem, Side, Target, TimedUse, TimelineId, TokenId, Use, observed_ends,
};
use strongline_smt::Budget;

pub use duty::{Duty, Slot, Source, Task};
pub use part::{Check, FIRST_PATTERN, Part};
pub use timing::Demand;

use crate::Member;
use crate::clock::{Clock, ORIGIN, PointId};
use crate::ledger::Ledger;
use crate::scene::Scene;

/// A result that only the budget can spoil.
pub type Timely<T> = Result<T, strongline_model::Limit>;

/// A position in [`World::items`].
pub type ItemId = usize;

/// The item that starts and ends at time 0. It stands in for the trigger of a fact.
pub const NOBODY: ItemId = 0;

/// A token or a use.
pub struct Item {
    pub member: Option<Member>,
    pub start: PointId,
    pub end: PointId,
    /// Empty for a use whose amount is still open.
    pub arguments: Vec<i64>,
    /// The token that must count for this to. With none, it always does.
    pub counts_with: Option<ItemId>,
    /// Whether the plan lists uses for this token, which then cannot be a given one.
    pub owns_uses: bool,
    /// The given patterns that it might be tied to.
    pub givers: Vec<usize>,
}

impl Item {
    fn new(member: Option<Member>, (start, end): (PointId, PointId), counts_with: Option<ItemId>) -> Self {
        Self { member, start, end, arguments: Vec::new(), counts_with, owns_uses: false, givers: Vec::new() }
    }

    pub fn point(&self, side: Side) -> PointId {
        match side {
            Side::Start => self.start,
            Side::End => self.end,
        }
    }
}

/// The items of one target, by time.
#[derive(Default)]
pub struct Row {
    pub items: Vec<ItemId>,
    /// For starts and for ends: whether they come in this order in every outcome.
    pub ordered: [bool; 2],
}

/// What the uses of a [`World`] are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Usage {
    /// The plan's own.
    Settled,
    /// All that the plan might have, with their amounts and times still open. Only [`Scene::Possibly`] applies.
    Open,
}

/// A plan laid out for checking.
pub struct World<'a> {
    pub problem: &'a Problem,
    pub plan: &'a Plan,
    pub budget: &'a Budget,
    pub uses: Vec<TimedUse>,
    pub usage: Usage,
    /// The points of the tokens come first, so they are the same whatever the uses.
    pub clock: Clock,
    pub items: Vec<Item>,
    pub parts: Vec<Part>,
    pub duties: Vec<Duty>,
    pub slots: Vec<Slot>,
    pub demands: Vec<Demand>,
    pub ledgers: Vec<Ledger>,
    rows: HashMap<Target, Row>,
    /// Each item's own id, to lend as a list of one.
    ids: Vec<ItemId>,
    /// The point at which each timeline starts, and the item of its first token.
    firsts: Vec<(PointId, ItemId)>,
}

impl<'a> World<'a> {
    /// Lays out `plan`, which has passed [`crate::check_shape`], with `uses` in place of its own.
    pub fn new(
        problem: &'a Problem,
        plan: &'a Plan,
        uses: Vec<TimedUse>,
        usage: Usage,
        budget: &'a Budget,
    ) -> Timely<Self> {
        let mut world = Self {
            problem,
            plan,
            budget,
            uses,
            usage,
            clock: Clock::new(),
            items: vec![Item::new(None, (ORIGIN, ORIGIN), None)],
            parts: Vec::new(),
            duties: Vec::new(),
            slots: Vec::new(),
            demands: Vec::new(),
            ledgers: Vec::new(),
            rows: HashMap::new(),
            ids: Vec::new(),
            firsts: Vec::new(),
        };
        for (timeline, _) in problem.each_timeline() {
            world.add_tokens(timeline)?;
        }
        world.add_uses();
        world.ids = (0..world.items.len()).collect();
        world.order_rows();
        world.demands = world.timing_demands();
        world.ledgers = Ledger::all(&world);
        world.add_duties()?;
        Ok(world)
    }

    fn add_tokens(&mut self, id: TimelineId) -> Timely<()> {
        let (timeline, row) = (&self.problem[id], &self.plan.timelines[id.0]);
        let observed = observed_ends(timeline).unwrap_or_default();
        let mut previous = self.clock.add_fixed(row.start.clone());
        self.firsts.push((previous, self.items.len()));
        for (position, token) in row.tokens.iter().enumerate() {
            self.budget.check()?;
            let start = token.commanded_start.clone().map_or(previous, |time| self.clock.add_fixed(time));
            previous = match (&token.commanded_end, timeline.observations()) {
                (Some(time), _) => self.clock.add_fixed(time.clone()),
                (None, None) => self.clock.add_uncertain(&timeline[token.value].duration, None),
                (None, Some(seen)) => {
                    self.clock.add_uncertain(&seen[position].allowed_duration(timeline), observed.get(position))
                }
            };
            let member = Member::Token(TokenId { timeline: id, position });
            let item = Item::new(Some(member), (start, previous), Some(self.items.len()));
            self.add_item(Target::Value(id, token.value), Item { arguments: token.arguments.clone(), ..item });
        }
        Ok(())
    }

    fn add_uses(&mut self) {
        for (index, each) in self.uses.clone().into_iter().enumerate() {
            let points = match self.usage {
                Usage::Open => {
                    self.clock.add_fixed(Number::ZERO);
                    [(); 2].map(|()| self.clock.add_uncertain(&Interval::NON_NEGATIVE, None)).into()
                }
                Usage::Settled => each.span.each_ref().map(|moment| self.add_moment(moment)).into(),
            };
            let owner = each.owner.and_then(|owner| owner.trigger).map(|token| self.token_item(token));
            let mut item = Item::new(Some(Member::Use(index)), points, owner);
            if self.usage == Usage::Settled {
                item.arguments.push(each.amount);
                owner.into_iter().for_each(|owner| self.items[owner].owns_uses = true);
            }
            self.add_item(Target::Use(each.resource, each.effect), item);
        }
    }

    fn add_moment(&mut self, moment: &Moment) -> PointId {
        match moment.point {
            None => self.clock.add_fixed(moment.offset.clone()),
            Some((token, side)) => self.clock.shifted(self.items[self.token_item(token)].point(side), &moment.offset),
        }
    }

    fn add_item(&mut self, target: Target, item: Item) {
        self.rows.entry(target).or_default().items.push(self.items.len());
        self.items.push(item);
    }

    fn order_rows(&mut self) {
        let mut rows = std::mem::take(&mut self.rows);
        for row in rows.values_mut() {
            row.items.sort_by_key(|&item| &self.clock.window(self.items[item].start).low);
            row.ordered = [Side::Start, Side::End].map(|side| {
                let point = |item: ItemId| self.items[item].point(side);
                row.items.windows(2).all(|pair| self.by(Scene::Surely, point(pair[0]), point(pair[1])))
            });
        }
        self.rows = rows;
    }

    pub fn row(&self, target: Target) -> &Row {
        static EMPTY: Row = Row { items: Vec::new(), ordered: [true; 2] };
        self.rows.get(&target).unwrap_or(&EMPTY)
    }

    /// The list that holds just `item`.
    pub fn only(&self, item: ItemId) -> &[ItemId] {
        &self.ids[item..=item]
    }

    pub fn token_item(&self, token: TokenId) -> ItemId {
        self.firsts[token.timeline.0].1 + token.position
    }

    pub fn use_item(&self, index: usize) -> ItemId {
        self.items.len() - self.uses.len() + index
    }

    /// The token that `item` is, unless it is a use or [`NOBODY`].
    pub fn token_of(&self, item: ItemId) -> Option<TokenId> {
        if let Some(Member::Token(token)) = self.items[item].member { Some(token) } else { None }
    }

    /// The start and the end of `token`.
    pub fn points_of(&self, token: TokenId) -> (PointId, PointId) {
        let item = &self.items[self.token_item(token)];
        (item.start, item.end)
    }

    /// The uses with a `Span` each. One that has none is fixed where it lies at `times`, or else at its earliest.
    pub fn plain_uses(&self, times: Option<&[Number]>) -> Vec<Use> {
        let time = |moment: &Moment| {
            let point = moment.point.map_or(ORIGIN, |(token, side)| self.items[self.token_item(token)].point(side));
            times.map_or_else(|| self.clock.window(point).least(), |times| times[point].clone()) + &moment.offset
        };
        self.uses.iter().map(|each| each.to_use_at(time)).collect()
    }

    /// The tokens' share of `times`.
    pub fn outcome(&self, times: &[Number]) -> Outcome {
        let mut outcome = Outcome { times: vec![Vec::new(); self.plan.timelines.len()] };
        for (token, _) in self.plan.each_token() {
            let (start, end) = self.points_of(token);
            outcome.times[token.timeline.0].push((times[start].clone(), times[end].clone()));
        }
        outcome
    }
}
