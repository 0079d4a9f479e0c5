//! The times of all slots in one outcome: the paper's `S` and `E`, with `U`, `Γ_G` and `Ψ_G`.

use std::collections::{BTreeMap, BTreeSet};

use strongline_model::{Boundary, Interval, Limit, Number, Problem, TimelineId, TimelineKind, TokenId, ValueId};
use strongline_smt::Term;

use super::point::{Extent, Granted, Place, Point};
use super::row::{Choice, Row, Slot};
use crate::elimination::{Case, Domain, Prefix};
use crate::formula::{Bound, Formula, Formulas, Time};

/// A slot with one of its values.
pub(super) struct Token {
    pub id: TokenId,
    /// Whether the plan has it.
    pub holds: Term,
    /// Whether the plan has it and it counts.
    pub counts: Formula,
    pub extent: Extent,
}

pub(super) struct Outcome<'a> {
    problem: &'a Problem,
    /// The start and end of each slot.
    times: Vec<Vec<(Time, Time)>>,
    tokens: BTreeMap<(TimelineId, ValueId), Vec<Token>>,
}

impl<'a> Outcome<'a> {
    /// The outcome in which every slot ends at its `EndOf`.
    pub fn sample(problem: &'a Problem, rows: &[Row], formulas: &mut Formulas) -> Result<Self, Limit> {
        let times = rows.iter().map(|row| {
            let mut end = row.start.as_ref().map_or(Time::ZERO, |start| formulas.free_time(start, row.whole_span()));
            let times = row.slots.iter().map(|slot| {
                let start = slot.start_of.as_ref().map_or(end, |start| formulas.free_time(start, row.whole_span()));
                end = formulas.free_time(&slot.end_of, slot.window.clone());
                (start, end)
            });
            times.collect()
        });
        Self::with_times(problem, rows, times.collect(), formulas)
    }

    /// From the sample, any outcome: each end that can be uncontrollable becomes a bound time `U`.
    pub fn generalized(&self, rows: &[Row], formulas: &mut Formulas) -> Result<(Self, Prefix), Limit> {
        let (mut times, mut domains) = (self.times.clone(), Vec::new());
        for (row, times) in rows.iter().zip(&mut times) {
            for (position, slot) in row.slots.iter().enumerate() {
                formulas.check()?;
                if position > 0 && slot.start_of.is_none() {
                    times[position].0 = times[position - 1].1;
                }
                if slot.choices.iter().any(|choice| choice.reach.uncontrollable) {
                    let hint = format!("U {} {}", position + 1, row.timeline.name);
                    let (start, end_of) = times[position];
                    let end = formulas.bound_time(&hint, slot.window.clone());
                    domains.push(UncertainEnd { row, position, start, end, end_of }.domain(formulas));
                    times[position].1 = end;
                }
            }
        }
        Ok((Self::with_times(self.problem, rows, times, formulas)?, Prefix(domains)))
    }

    fn with_times(
        problem: &'a Problem,
        rows: &[Row],
        times: Vec<Vec<(Time, Time)>>,
        formulas: &mut Formulas,
    ) -> Result<Self, Limit> {
        let mut tokens: BTreeMap<_, Vec<Token>> = BTreeMap::new();
        for ((timeline, _), (row, times)) in problem.each_timeline().zip(rows.iter().zip(&times)) {
            let first = Place { timeline, slots: 0, controllable: 0, least: Number::ZERO };
            let mut before = (row.timeline.kind != TimelineKind::Overlapping).then_some(first);
            for (position, (slot, &(start, end))) in row.slots.iter().zip(times).enumerate() {
                formulas.check()?;
                let after = before.as_ref().map(|before| place_after(before, slot));
                for choice in &slot.choices {
                    let extent = Extent {
                        start: Point::new(start, choice.reach.start.clone(), before.clone()),
                        end: Point::new(end, choice.reach.end.clone(), after.clone()),
                        arguments: choice.arguments.clone(),
                    };
                    let parts = [formulas.opaque(&choice.holds), meets_horizon(problem, &extent, formulas)];
                    let (id, counts) = (TokenId { timeline, position }, formulas.and(parts));
                    let token = Token { id, holds: choice.holds.clone(), counts, extent };
                    tokens.entry((timeline, choice.value)).or_default().push(token);
                }
                before = after;
            }
        }
        Ok(Self { problem, times, tokens })
    }

    /// The tokens that can have `value`.
    pub fn tokens(&self, timeline: TimelineId, value: ValueId) -> &[Token] {
        self.tokens.get(&(timeline, value)).map_or(&[], Vec::as_slice)
    }

    /// Whether the plan has a token at `id`, and it counts.
    pub fn counts(&self, id: TokenId, formulas: &mut Formulas) -> Formula {
        let values = self.problem[id.timeline].each_value();
        let tokens = values.flat_map(|(value, _)| self.tokens(id.timeline, value)).filter(|token| token.id == id);
        formulas.or(tokens.map(|token| token.counts))
    }

    /// `Ψ_G`: each timeline fits the horizon, and each controllable token has a duration within its bounds.
    pub fn timeline_requirements(&self, rows: &[Row], formulas: &mut Formulas) -> Result<Vec<Formula>, Limit> {
        let (mut requirements, horizon) = (Vec::new(), &self.problem.horizon);
        for (row, times) in rows.iter().zip(&self.times).filter(|(row, _)| !row.is_observed()) {
            let used: Vec<Formula> = row.slots.iter().map(|slot| formulas.opaque(&slot.used)).collect();
            let is_used = |position: usize| used.get(position).copied().unwrap_or(Formula::FALSE);
            let is_inside = self.problem.boundary == Boundary::Inside;
            if !is_inside {
                requirements.push(is_used(0));
            }
            for (position, (slot, &(start, end))) in row.slots.iter().zip(times).enumerate() {
                formulas.check()?;
                let fits = match is_inside {
                    true => formulas.atom(end, Time::ZERO, Bound::at_most(horizon.clone())),
                    false => !formulas.atom(end, Time::ZERO, Bound::below(horizon.clone())),
                };
                let is_followed = if slot.start_of.is_some() { Formula::FALSE } else { is_used(position + 1) };
                requirements.push(formulas.or([!is_used(position), is_followed, fits]));
                // After a commanded start, the sample has already met the duration.
                for choice in slot.choices.iter().filter(|choice| start.level > 0 && !choice.reach.uncontrollable) {
                    let holds = formulas.opaque(&choice.holds);
                    let lasts = formulas.unpruned_within(end, start, &choice.reach.duration);
                    requirements.push(formulas.implies(holds, lasts));
                }
            }
        }
        Ok(requirements)
    }
}

fn place_after(before: &Place, slot: &Slot) -> Place {
    let is_controllable = slot.choices.iter().any(|choice| !choice.reach.uncontrollable);
    Place {
        timeline: before.timeline,
        slots: before.slots + 1,
        controllable: before.controllable + usize::from(is_controllable),
        least: &before.least + slot.least_duration(),
    }
}

fn meets_horizon(problem: &Problem, extent: &Extent, formulas: &mut Formulas) -> Formula {
    let (point, bound) = match problem.boundary {
        Boundary::EndsBy => (&extent.end, Bound::at_most(problem.horizon.clone())),
        Boundary::StartsBefore => (&extent.start, Bound::below(problem.horizon.clone())),
        Boundary::Inside => return Formula::TRUE,
    };
    point.exceeds_by(&Point::ZERO, bound, Granted::UncontrollableDurations, formulas)
}

/// The end of a slot that can have an uncontrollable value.
struct UncertainEnd<'a> {
    row: &'a Row<'a>,
    position: usize,
    start: Time,
    end: Time,
    end_of: Time,
}

impl UncertainEnd<'_> {
    /// This slot's part of `Γ_G`. The end is `EndOf` where the value is controllable, and where the slot is unused.
    fn domain(&self, formulas: &mut Formulas) -> Domain {
        let slot = &self.row.slots[self.position];
        let at_end_of = formulas.unpruned_within(self.end, self.end_of, &Interval::ZERO);
        let mut cases = Vec::new();
        for choice in &slot.choices {
            let range = if choice.reach.uncontrollable { self.range(choice, formulas) } else { at_end_of };
            let (condition, implied) = (formulas.opaque(&choice.holds), self.implied(Some(choice), formulas));
            cases.push(Case { condition, implied, range, window: choice.reach.end.clone() });
        }
        if !slot.used.is_true() {
            let (condition, implied) = (!formulas.opaque(&slot.used), self.implied(None, formulas));
            cases.push(Case { condition, implied, range: at_end_of, window: slot.window.clone() });
        }
        Domain { time: self.end, cases }
    }

    fn range(&self, choice: &Choice, formulas: &mut Formulas) -> Formula {
        let reach = &choice.reach;
        let lasts = formulas.unpruned_within(self.end, self.start, &reach.duration);
        if !self.row.is_observed() {
            return lasts;
        }
        // An observed end has a window of its own. Where that settles the duration, it depends on no earlier end.
        let in_window = formulas.unpruned_within(self.end, Time::ZERO, &reach.end);
        if reach.duration.encloses(&reach.end.minus(&reach.start)) {
            return in_window;
        }
        formulas.and([in_window, lasts])
    }

    /// What `Value` and `Trans` say of this slot and the next, given that this one has `choice`, or is unused.
    fn implied(&self, choice: Option<&Choice>, formulas: &mut Formulas) -> Vec<Formula> {
        let (slot, value) = (&self.row.slots[self.position], choice.map(|choice| choice.value));
        let mut implied = vec![formulas.opaque(&slot.used).negated_if(value.is_none())];
        let others = slot.choices.iter().filter(|other| Some(other.value) != value);
        implied.extend(others.map(|other| !formulas.opaque(&other.holds)));
        let has_transitions = self.row.timeline.kind == TimelineKind::Sequential;
        if let Some(next) = self.row.slots.get(self.position + 1).filter(|_| has_transitions) {
            let steps = value.into_iter().flat_map(|value| self.row.timeline.successors(value));
            let successors: BTreeSet<ValueId> = steps.map(|step| step.to).collect();
            let barred = next.choices.iter().filter(|later| !successors.contains(&later.value));
            implied.extend(barred.map(|later| !formulas.opaque(&later.holds)));
            if successors.is_empty() {
                implied.push(!formulas.opaque(&next.used));
            }
        }
        formulas.draft.size += implied.len() as u64;
        implied
    }
}
