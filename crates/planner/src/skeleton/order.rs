//! How the tokens of one timeline stand to each other: apart, adjoining, or interchangeable.

use std::collections::BTreeMap;

use itertools::Itertools;
use strongline_model::{Limit, Neighbour, Side, Subject, Tie, TimelineId, ValueId};
use strongline_smt::Term;

use super::demands::{DemandId, Role};
use super::schedule::{Placement, Schedule};
use crate::formula::compare_arguments;

impl Schedule<'_> {
    /// The demands on each timeline whose tokens the plan puts one after another.
    pub(super) fn sequenced(&self) -> BTreeMap<TimelineId, Vec<(DemandId, ValueId)>> {
        let mut rows: BTreeMap<_, Vec<_>> = self
            .context
            .task
            .planned()
            .filter(|&id| self.context.is_sequenced(id))
            .map(|id| (id, Vec::new()))
            .collect();
        for (id, (timeline, value)) in
            self.demands.all.iter().enumerate().filter_map(|(id, each)| Some((id, each.value()?)))
        {
            rows.entry(timeline).and_modify(|row| row.push((id, value)));
        }
        rows
    }

    pub(super) fn require_order(&mut self) -> Result<(), Limit> {
        for (timeline, row) in self.sequenced() {
            let moves = &self.context.moves[timeline.0];
            for (one, other) in row.iter().tuple_combinations() {
                self.meter.step()?;
                let precedes = |&(first, from): &(DemandId, ValueId), &(second, to): &(DemandId, ValueId)| {
                    let (end, start) = (&self.placements[first].end.latest, &self.placements[second].start.latest);
                    moves.separation(from, to).map_or(Term::constant(false), |gap| (end + gap).at_most(start))
                };
                let [is_absent, other_is_absent] = [one, other].map(|(id, _)| !&self.placements[*id].distinct);
                self.separations.push(Term::any([
                    is_absent,
                    other_is_absent,
                    precedes(one, other),
                    precedes(other, one),
                ]));
            }
            row.into_iter().for_each(|(id, value)| self.require_neighbours(timeline, id, value));
        }
        self.order_interchangeable_goals();
        Ok(())
    }

    /// Whether the token of a demand is the first of its timeline, or the last.
    pub(super) fn outermost(&mut self, id: DemandId, placement: &Placement, side: Side) -> Term {
        let task = self.context.task;
        if side == Side::Start
            && self.demands.all[id].value().is_some_and(|(timeline, value)| !task.may_open(timeline, value))
        {
            return Term::constant(false);
        }
        let outermost = self.formula.boolean("outermost");
        self.formula.require(outermost.implies(match (side, task.is_inside()) {
            (Side::Start, true) => placement.start.latest.at_most(&placement.start.earliest),
            (Side::Start, false) => placement.start.latest.at_most(0),
            (Side::End, true) => Term::constant(true),
            (Side::End, false) => placement.end.earliest.at_least(&self.horizon),
        }));
        outermost
    }

    fn require_neighbours(&mut self, timeline: TimelineId, id: DemandId, value: ValueId) {
        let (demand, own) = (&self.demands.all[id], &self.placements[id]);
        if demand.role == Role::Opening {
            self.formula.require(own.needed.implies(own.start.latest.at_most(0)));
        }
        for side in [Side::Start, Side::End] {
            let Some(options) = demand.neighbours_at(side) else { continue };
            for &option in options {
                let Some((_, other_value)) = self.demands.all[option].value() else { continue };
                let (this, other) = ((own, value), (&self.placements[option], other_value));
                let adjoins = if side == Side::Start {
                    self.adjoins(timeline, other, this)
                } else {
                    self.adjoins(timeline, this, other)
                };
                self.formula.require(other.0.needed.implies(adjoins));
            }
            // With no neighbour on this side, there is no other token there either.
            let alone =
                &own.distinct & !Term::any(options.iter().map(|&option| self.placements[option].needed.clone()));
            let others = (self.demands.all.iter().zip(&self.placements).enumerate())
                .filter(|(other, (each, _))| *other != id && each.value().is_some_and(|(on, _)| on == timeline))
                .map(|(_, (_, other))| {
                    let (first, second) = if side == Side::Start { (own, other) } else { (other, own) };
                    other.distinct.implies(first.end.latest.at_most(&second.start.latest))
                });
            let can_be_alone = side == Side::End || self.context.task.may_open(timeline, value);
            if can_be_alone {
                self.formula.require(alone.implies(Term::all(others)));
            }
        }
    }

    fn adjoins(
        &self,
        timeline: TimelineId,
        (earlier, from): (&Placement, ValueId),
        (later, to): (&Placement, ValueId),
    ) -> Term {
        let steps = self.context.moves[timeline.0].steps(from).iter().filter(|step| step.to == to).map(|step| {
            Term::all(step.constraints.iter().map(|constraint| {
                compare_arguments(constraint, |argument| {
                    let token = if argument.of == Neighbour::Earlier { earlier } else { later };
                    token.arguments[argument.position].clone()
                })
            }))
        });
        earlier.end.equals(&later.start) & Term::any(steps)
    }

    /// Exclusive goals that are alike, and that nothing else mentions, can swap tokens. So they may come in order.
    fn order_interchangeable_goals(&mut self) {
        let mut alike: BTreeMap<_, Vec<DemandId>> = BTreeMap::new();
        for fact in &self.demands.facts {
            let instance = self.instance(None, fact, 0);
            let statement = instance.clause.statement;
            for (index, pattern) in
                statement.patterns.iter().enumerate().filter(|(_, pattern)| pattern.tie != Tie::Ordinary)
            {
                let own = Subject::Pattern(index);
                let is_related = statement.relations.iter().any(|relation| relation.from == own || relation.to == own);
                if !is_related && !instance.clause.constrains(own) {
                    let likeness =
                        (pattern.target, pattern.tie, pattern.amount, &pattern.start, &pattern.end, &pattern.duration);
                    alike.entry(likeness).or_default().push(instance.witnesses[index]);
                }
            }
        }
        for (&first, &second) in alike.values().flat_map(|goals| goals.iter().tuple_windows()) {
            self.formula.require(self.placements[first].start.latest.at_most(&self.placements[second].start.latest));
        }
    }
}
