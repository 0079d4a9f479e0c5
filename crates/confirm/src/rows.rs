//! Timelines whose every end the environment picks, laid out slot by slot from their beginning.

use std::collections::BTreeSet;

use itertools::Itertools;
use strongline_model::{Boundary, Pattern, Target, Timeline, TimelineId, TimelineKind, ValueId, observed_ends};
use strongline_smt::{Assignment, Halt, Linear, Term};

use crate::conditions::Conditions;
use crate::outcomes::{Extent, Time};
use crate::tokens::TokenId;

const FIRST_SLOTS: usize = 4;
const MOST_SLOTS_AHEAD: usize = 128;
const MOST_SLOTS: usize = 512;

/// All the tokens of an observed timeline, or the first tokens of a planned one.
#[derive(Default)]
pub struct Row {
    pub slots: Vec<Slot>,
    /// Each holds where its token comes after all the slots.
    beyond: Vec<(TokenId, Term)>,
    /// The slots and values that have a token of their own, to fire rules.
    firing: BTreeSet<(usize, ValueId)>,
}

pub struct Slot {
    /// It has at most one of these. With none, the timeline is over.
    pub values: Vec<(ValueId, Term)>,
    pub extent: Extent,
}

impl Slot {
    fn is_used(&self) -> Term {
        Term::any(self.values.iter().map(|(_, holds)| holds.clone()))
    }
}

impl Conditions<'_> {
    pub fn begin_rows(&mut self) {
        for (id, timeline) in self.problem.each_timeline() {
            if timeline.observations().is_some() {
                let slots = self.observed_slots(id, timeline);
                self.rows.insert(id, Row { slots, ..Row::default() });
            } else if timeline.kind == TimelineKind::Sequential
                && !timeline.values.is_empty()
                && timeline.values.iter().all(|value| value.is_uncontrollable())
            {
                self.rows.insert(id, Row::default());
                self.lengthen_row(id);
            }
        }
    }

    /// The earliest ends together are an outcome, and so are the latest. Without a latest, the timeline stays early.
    fn observed_slots(&mut self, id: TimelineId, timeline: &Timeline) -> Vec<Slot> {
        let windows = observed_ends(timeline).unwrap_or_default();
        let is_bounded = windows.iter().all(|window| window.high.is_some());
        let mut start = Time::fixed(self.beginnings[id.0].clone());
        let slots = timeline.observations().unwrap_or_default().iter().zip(windows).map(|(seen, window)| {
            let end = self.outcomes.time("observed_end", &mut self.session);
            if self.outcomes.are_extreme {
                let latest = window.high.clone().filter(|_| is_bounded).unwrap_or_else(|| window.least());
                self.session.assert(end.early.equals(window.least()) & end.late.equals(latest));
            } else {
                let duration = (&end.late - &start.late).within(&seen.allowed_duration(timeline));
                self.session.assert(end.late.within(&seen.end) & duration);
            }
            let arguments = seen.arguments.iter().map(|&argument| Linear::from(argument)).collect();
            let extent = Extent { start: std::mem::replace(&mut start, end.clone()), end, arguments };
            Slot { values: vec![(seen.value, Term::constant(true))], extent }
        });
        slots.collect()
    }

    /// Doubles the slots of a planned timeline. False if it has enough.
    fn lengthen_row(&mut self, id: TimelineId) -> bool {
        let (timeline, known) = (&self.problem[id], self.rows[&id].slots.len());
        if known >= MOST_SLOTS || timeline.observations().is_some() {
            return false;
        }
        let mut row = self.rows.remove(&id).expect("only a timeline with a row is lengthened");
        while row.slots.len() < FIRST_SLOTS.max(2 * known) {
            let slot = self.next_slot(id, row.slots.last());
            row.slots.push(slot);
        }
        let beyond = std::mem::take(&mut row.beyond);
        self.rows.insert(id, row);
        beyond.into_iter().for_each(|(token, condition)| self.place_from(known, token, &condition));
        true
    }

    fn next_slot(&mut self, id: TimelineId, previous: Option<&Slot>) -> Slot {
        let timeline = &self.problem[id];
        let start = previous.map_or_else(|| Time::fixed(self.beginnings[id.0].clone()), |slot| slot.extent.end.clone());
        let end = self.outcomes.time("slot_end", &mut self.session);
        let mut values: Vec<(ValueId, Term)> = Vec::new();
        for (value_id, value) in timeline.each_value() {
            let holds = self.session.boolean(&value.name);
            self.require_if(&holds, self.outcomes.lasts(value, &start, &end));
            self.require_if(&holds, !Term::any(values.iter().map(|(_, other)| other.clone())));
            if let Some(previous) = previous {
                let leads_here =
                    |(from, _): &&(ValueId, Term)| timeline.successors(*from).any(|step| step.to == value_id);
                self.require_if(
                    &holds,
                    Term::any(previous.values.iter().filter(leads_here).map(|(_, was)| was.clone())),
                );
            }
            values.push((value_id, holds));
        }
        let slot = Slot { values, extent: Extent { start, end, arguments: Vec::new() } };
        let (start, end) = (&slot.extent.start, &slot.extent.end);
        // A slot that is not used takes no time, so that none after it need be used.
        self.session.assert(slot.is_used() | end.equals(start));
        self.session.assert(match self.problem.boundary {
            Boundary::Inside => slot.is_used().implies(end.late.at_most(&self.horizon)),
            Boundary::EndsBy | Boundary::StartsBefore => slot.is_used() | start.early.at_least(&self.horizon),
        });
        slot
    }

    pub fn place_in_row(&mut self, token: TokenId) {
        self.place_from(0, token, &self.tokens[token].needed.clone());
    }

    /// Where `condition` holds, `token` is in a slot from `first` on, or after them all.
    fn place_from(&mut self, first: usize, token: TokenId, condition: &Term) {
        let (extent, session) = (&self.tokens[token].extent, &mut self.session);
        let Some((id, value)) = self.tokens[token].value() else { return };
        let Some(row) = self.rows.get_mut(&id) else { return };
        let mut places = Vec::new();
        for slot in &row.slots[first..] {
            for (_, holds) in slot.values.iter().filter(|(own, _)| *own == value) {
                let place = session.boolean("slot");
                session.assert(place.implies(holds & extent.equals(&slot.extent)));
                places.push(place);
            }
        }
        if let (None, Some(last)) = (self.problem[id].observations(), row.slots.last()) {
            // With no commanded end, the uncertainty only adds up.
            let (beyond, end) = (session.boolean("beyond"), &last.extent.end);
            let is_later = extent.start.early.at_least(&end.early) & extent.start.spread().at_least(end.spread());
            session.assert(beyond.implies(last.is_used() & is_later));
            places.push(beyond.clone());
            row.beyond.push((token, beyond));
        }
        session.assert(condition.implies(Term::any(places)));
    }

    /// Lengthens the rows that `solution` puts a token beyond.
    pub fn lengthen_short_rows(&mut self, solution: &Assignment) -> bool {
        let is_short = |row: &Row| {
            row.beyond.iter().any(|(id, beyond)| solution.holds(beyond) && solution.holds(&self.tokens[*id].needed))
        };
        let short = self.rows.iter().filter(|(_, row)| is_short(row)).map(|(id, _)| *id).collect_vec();
        short.into_iter().filter(|&id| self.lengthen_row(id)).count() > 0
    }

    /// Lengthens the rows that any solution can put a token beyond, since windows can only be counted once all are there.
    pub fn lengthen_rows_ahead(&mut self) -> Result<bool, Halt> {
        let beyond = self.rows.values().filter(|row| row.slots.len() < MOST_SLOTS_AHEAD).flat_map(|row| &row.beyond);
        let is_short = Term::any(beyond.map(|(id, beyond)| beyond & &self.tokens[*id].needed));
        // With tokens in order, the question may be as hard as the whole.
        if is_short.is_false() || self.progress.has_counted() {
            return Ok(false);
        }
        Ok(self.solution_with(is_short)?.is_some_and(|solution| self.lengthen_short_rows(&solution)))
    }

    /// Lengthens the rows that stop short of the horizon in `solution`, though their timelines may not.
    pub fn lengthen_rows_to_horizon(&mut self, solution: &Assignment) -> bool {
        let is_short = |slot: &Slot| solution.holds(&slot.extent.end.early.below(&self.horizon));
        let rows = self.rows.iter().filter(|_| self.problem.boundary != Boundary::Inside);
        let short = rows.filter(|(_, row)| row.slots.last().is_some_and(is_short)).map(|(id, _)| *id).collect_vec();
        short.into_iter().filter(|&id| self.lengthen_row(id)).count() > 0
    }

    /// Adds a token for each slot that fires a rule in `solution`.
    pub fn add_firing_slots(&mut self, solution: &Assignment) -> bool {
        let mut firing = Vec::new();
        for (&id, row) in &self.rows {
            for (position, slot) in row.slots.iter().enumerate() {
                let fires = |(value, holds): &&(ValueId, Term)| {
                    let is_new = self.has_rules(Target::Value(id, *value)) && !row.firing.contains(&(position, *value));
                    is_new && solution.holds(&(holds & self.counts(&slot.extent)))
                };
                firing.extend(
                    slot.values.iter().filter(fires).map(|each| (id, position, each.clone(), slot.extent.clone())),
                );
            }
        }
        for (id, position, (value, holds), extent) in &firing {
            let needed = self.session.boolean("in_slot");
            let token = self.add_unplaced(&Pattern::new("slot", Target::Value(*id, *value)), &needed, None);
            self.session.assert(needed.iff(holds) & needed.implies(self.tokens[token].extent.equals(extent)));
            self.rows.entry(*id).or_default().firing.insert((*position, *value));
        }
        !firing.is_empty()
    }
}
