//! What a strong plan must meet, and what is assumed, read on one clock.

use std::cell::OnceCell;

use strongline_model::{Limit, TimelineId, TokenId};
use strongline_schedule::Model;
use strongline_smt::{Linear, Term};

use super::choices::UseSlot;
use super::clock::{Clock, Moment};
use super::layout::Rows;
use super::witnesses::Witness;
use crate::draft::Firing;
use crate::formula::Meter;

/// The rules of a problem over some rows. On [`Clock::One`] they are exact. On [`Clock::Every`] the timing is exact,
/// and the rest suffices: it asks for the same witnesses in all outcomes.
pub struct Reading<'a> {
    pub(super) rows: &'a Rows<'a>,
    pub(super) clock: &'a Clock,
    pub(super) meter: &'a Meter<'a>,
    /// By timeline and value: the witnesses that ordinary patterns share.
    pub(super) ordinary: Vec<Vec<OnceCell<Vec<Witness<'a>>>>>,
}

impl<'a> Reading<'a> {
    pub fn new(rows: &'a Rows<'a>, clock: &'a Clock, meter: &'a Meter<'a>) -> Self {
        let ordinary = rows.rows.iter().map(|row| vec![OnceCell::new(); row.positions.len()]).collect();
        Self { rows, clock, meter, ordinary }
    }

    /// The timing and the rules, in small parts. It stops at a part that is plainly false.
    pub fn formulas(&self) -> Result<Vec<Term>, Limit> {
        let mut parts = self.timing();
        self.meter.add(parts.len())?;
        if !parts.iter().any(Term::is_false) {
            parts.extend(self.uses_in_order());
            parts.extend(self.rules(false)?);
        }
        parts.retain(|part| !part.is_true());
        Ok(parts)
    }

    /// Requires everything but the assumptions.
    pub fn require(&self, model: &mut Model) -> Result<(), Limit> {
        self.formulas()?.into_iter().for_each(|part| model.require(part));
        if model.is_contradictory() {
            return Ok(());
        }
        let (globals, others) = self.resource_globals()?;
        globals.into_iter().for_each(|global| model.require(global));
        for resource in others {
            self.resource_formulas(resource, model)?.into_iter().for_each(|part| model.require(part));
        }
        Ok(())
    }

    /// The assumed synchronizations.
    pub(super) fn assumptions(&self) -> Result<Term, Limit> {
        Ok(Term::all(self.rules(true)?))
    }

    /// Controllable durations, and the horizon, for tokens and for the uses that follow them.
    pub(super) fn timing(&self) -> Vec<Term> {
        let mut parts = Vec::new();
        self.rows.task.planned().for_each(|timeline| self.row_timing(timeline, &mut parts));
        let (rows, shortest) = (self.rows, OnceCell::new());
        for (slot, &token) in
            rows.choices.uses.iter().flat_map(|slot| slot.span.by_rule.iter().map(move |id| (slot, id)))
        {
            parts.push(slot.present.implies(rows.surely_counts(
                shortest.get_or_init(|| rows.stated_outcome()),
                token,
                true,
            )));
        }
        parts
    }

    /// Each use that takes effect starts from 0 on, and ends no earlier.
    fn uses_in_order(&self) -> impl Iterator<Item = Term> {
        let (rows, origin) = (self.rows, Moment::Fixed(Linear::default()));
        rows.choices.uses.iter().filter(|slot| !slot.span.is_in_order()).map(move |slot| {
            let [start, end] = rows.use_span(&slot.span);
            let in_order =
                rows.precedes(self.clock, &origin, &start, false) & rows.precedes(self.clock, &start, &end, false);
            (&slot.present & !self.surely_counts(owner(slot), false)).implies(in_order)
        })
    }

    fn row_timing(&self, id: TimelineId, parts: &mut Vec<Term>) {
        let (rows, clock) = (self.rows, self.clock);
        let (timeline, row) = (&rows.task.problem[id], &rows.rows[id.0]);
        let horizon = Moment::Fixed(rows.horizon.clone());
        let reaches =
            |position: usize| row.slots.get(position).map_or_else(|| rows.overflows(id), |slot| slot.used.clone());
        parts.push(if rows.task.is_inside() {
            row.start.at_least(0) & row.start.at_most(&rows.horizon)
        } else {
            reaches(0)
        });
        for (position, slot) in row.slots.iter().enumerate() {
            let [start, end] = rows.span(TokenId { timeline: id, position });
            parts.extend(slot.commanded_start.iter().map(|start| start.at_least(0)));
            for candidate in slot.candidates.iter().filter(|each| !timeline[each.value].is_uncontrollable()) {
                let duration = &timeline[candidate.value].duration;
                parts.push(candidate.holds.implies(rows.within(clock, &start, &end, &-duration.least())));
                parts.extend(
                    duration.high.iter().map(|high| candidate.holds.implies(rows.within(clock, &end, &start, high))),
                );
            }
            parts.push(slot.used.implies(if rows.task.is_inside() {
                rows.precedes(clock, &end, &horizon, false)
            } else {
                reaches(position + 1) | rows.precedes(clock, &horizon, &end, false)
            }));
        }
    }

    fn rules(&self, assumed: bool) -> Result<Vec<Term>, Limit> {
        let (rows, mut parts) = (self.rows, Vec::new());
        for (index, rule) in rows.task.rules.iter().enumerate().filter(|(_, rule)| rule.assumed == assumed) {
            for (firing, exists) in rows.choices.firings(rows, rule.trigger) {
                let given = if assumed { Term::constant(false) } else { rows.choices.is_given(firing) };
                let fires = Term::all([exists, !given, !self.surely_counts(firing, false)]);
                if fires.is_false() {
                    continue;
                }
                parts.push(fires.implies(self.some_alternative(index, firing)?));
                if parts.last().is_some_and(Term::is_false) {
                    return Ok(parts);
                }
            }
        }
        Ok(parts)
    }

    fn some_alternative(&self, rule: usize, firing: Firing) -> Result<Term, Limit> {
        let (mut options, mut promises) = (Vec::new(), Vec::new());
        for (alternative, clause) in self.rows.task.rules[rule].clauses.iter().enumerate() {
            if !clause.statement.has_uses() {
                options.push(self.statement(rule, firing, alternative)?);
            } else if let Some(committed) = self.rows.choices.commitments.get(&(rule, firing, alternative)) {
                promises.push(committed.implies(self.statement(rule, firing, alternative)?));
                options.push(committed.clone());
            }
        }
        Ok(Term::any(options) & Term::all(promises))
    }

    /// Whether `firing` takes place in all outcomes of the clock, or if `counts` is false, in none.
    pub(super) fn surely_counts(&self, firing: Firing, counts: bool) -> Term {
        match firing {
            Firing::Always => Term::constant(counts),
            Firing::Token(token) => self.rows.surely_counts(self.clock, token, counts),
            Firing::Use(position) => self.surely_counts(owner(&self.rows.choices.uses[position]), counts),
        }
    }
}

pub(super) fn owner(slot: &UseSlot) -> Firing {
    slot.owner.map_or(Firing::Always, |claim| claim.firing)
}

impl Rows<'_> {
    /// Requires that the plan is strong with the same witnesses in all outcomes.
    pub fn require_fixed_witnesses(&self, model: &mut Model, meter: &Meter) -> Result<(), Limit> {
        Reading::new(self, &Clock::Every, meter).require(model)
    }
}
