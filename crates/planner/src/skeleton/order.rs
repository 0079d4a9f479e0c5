//! How the tokens of one timeline stand to each other: apart, adjoining, or interchangeable.

use std::collections::BTreeMap;

use itertools::Itertools;
use strongline_model::{Limit, Neighbour, Number, Side, Subject, Tie, TimelineId, ValueId};
use strongline_schedule::{Activity, Model, NoOverlap, Source};
use strongline_smt::Term;

use super::demands::DemandId;
use super::moves::Moves;
use super::tokens::{Extent, Tokens};
use crate::formula::{Meter, compare_arguments};

/// The demands on a timeline whose tokens the plan puts one after another.
pub struct Sequence<'a> {
    pub tokens: &'a Tokens<'a>,
    pub timeline: TimelineId,
    pub moves: &'a Moves<'a>,
    pub members: Vec<DemandId>,
}

impl<'a> Sequence<'a> {
    pub fn all(tokens: &'a Tokens<'a>) -> impl Iterator<Item = Self> {
        let sequenced = tokens.by_timeline().into_iter().filter(|(timeline, _)| tokens.context.is_sequenced(*timeline));
        sequenced.map(move |(timeline, members)| Self {
            tokens,
            timeline,
            moves: &tokens.context.moves[timeline.0],
            members,
        })
    }

    pub fn value(&self, id: DemandId) -> ValueId {
        self.tokens.demands[id].value().expect("a member of a sequence is a token").1
    }

    /// Whether every plan has this token, and no cycle of transitions passes through it.
    pub fn is_pivot(&self, id: DemandId) -> bool {
        self.tokens.demands[id].is_unique && self.tokens[id].needed.is_true()
    }

    /// The least time between two members in this order, if they can come in it.
    pub fn separation(&self, first: DemandId, second: DemandId) -> Option<&'a Number> {
        self.moves.separation(self.value(first), self.value(second))
    }

    fn precedes(&self, first: DemandId, second: DemandId, model: &Model) -> Term {
        let (end, start) = (&self.tokens[first].extent.end.latest, &self.tokens[second].extent.start.latest);
        self.separation(first, second).map_or(Term::constant(false), |gap| model.at_most(&(end + gap), start))
    }

    pub fn post(&self, model: &mut Model, meter: &Meter) -> Result<(), Limit> {
        model.attribute_to(Source::Timeline(self.timeline));
        for value in self.members.iter().map(|&id| self.value(id)).unique() {
            meter.scan(self.moves.prepare_separations(value))?;
        }
        self.keep_apart(model, meter)?;
        for (&id, side) in self.members.iter().cartesian_product([Side::Start, Side::End]) {
            self.post_neighbours(id, side, model, meter)?;
        }
        Ok(())
    }

    /// The transitions put every other token on one side of a pivot. So the pivots cut the timeline into stretches, and
    /// only the tokens of one stretch can clash.
    fn keep_apart(&self, model: &mut Model, meter: &Meter) -> Result<(), Limit> {
        let rank = |id: &DemandId| self.moves.rank(self.value(*id));
        let (mut pivots, others): (Vec<DemandId>, Vec<DemandId>) =
            self.members.iter().partition(|&&id| self.is_pivot(id));
        pivots.sort_by_key(rank);
        for (&first, &second) in pivots.iter().tuple_windows() {
            model.require(self.precedes(first, second, model));
        }
        let mut stretches = vec![Vec::new(); pivots.len() + 1];
        for id in others.into_iter().filter(|&id| !self.tokens[id].distinct.is_false()) {
            let (next, present) = (pivots.partition_point(|pivot| rank(pivot) < rank(&id)), &self.tokens[id].distinct);
            let before = pivots[..next].last().map(|&pivot| (pivot, id));
            for (first, second) in before.into_iter().chain(pivots.get(next).map(|&pivot| (id, pivot))) {
                model.require(present.implies(self.precedes(first, second, model)));
            }
            stretches[next].push(id);
        }
        for stretch in stretches.into_iter().filter(|stretch| stretch.len() > 1) {
            let values = stretch.iter().map(|&id| self.value(id)).sorted().dedup().collect_vec();
            meter.scan(stretch.len() * stretch.len())?;
            let from = |&from: &ValueId| values.iter().map(|&to| self.moves.separation(from, to).cloned()).collect();
            let activities = stretch.iter().map(|&id| {
                let (present, Extent { start, end, .. }) = (self.tokens[id].distinct.clone(), &self.tokens[id].extent);
                let activity =
                    Activity::new(present, start.latest.clone(), end.latest.clone(), self.tokens.least_length(id));
                (activity, values.partition_point(|&value| value < self.value(id)))
            });
            model.require(NoOverlap::with_transitions(activities.collect(), values.iter().map(from).collect()));
        }
        Ok(())
    }

    fn post_neighbours(&self, id: DemandId, side: Side, model: &mut Model, meter: &Meter) -> Result<(), Limit> {
        let (tokens, task) = (self.tokens, self.tokens.context.task);
        let Some((options, neighbours)) =
            tokens.demands[id].neighbours_at(side).zip(tokens[id].neighbours[side as usize].as_ref())
        else {
            return Ok(());
        };
        meter.add(self.members.len() + 4 * options.len())?;
        // Puts this token on the inner side of another.
        let inside_of = |other| if side == Side::Start { (other, id) } else { (id, other) };
        for (&option, picked) in options.iter().zip(&neighbours.picks) {
            model.require(picked.implies(self.adjoins(inside_of(option))));
        }
        let Extent { start, end, .. } = &tokens[id].extent;
        let is_at_the_edge = match (side, task.is_inside()) {
            (Side::Start, _) if !task.may_open(self.timeline, self.value(id)) => Term::constant(false),
            (Side::Start, true) => start.latest.at_most(&start.earliest),
            (Side::Start, false) => start.latest.at_most(0),
            (Side::End, true) => Term::constant(true),
            (Side::End, false) => end.earliest.at_least(&tokens.horizon),
        };
        let others = self.members.iter().filter(|&&other| other != id).map(|&other| {
            let (second, first) = inside_of(other);
            tokens[other].distinct.implies(self.precedes(first, second, model))
        });
        let is_outermost = Term::all([tokens[id].distinct.clone(), is_at_the_edge].into_iter().chain(others));
        model.require(neighbours.outermost.implies(is_outermost));
        Ok(())
    }

    fn adjoins(&self, (first, second): (DemandId, DemandId)) -> Term {
        let (earlier, later) = (&self.tokens[first].extent, &self.tokens[second].extent);
        let steps =
            self.moves.steps(self.value(first)).iter().filter(|step| step.to == self.value(second)).map(|step| {
                Term::all(step.constraints.iter().map(|constraint| {
                    compare_arguments(constraint, |argument| {
                        let token = if argument.of == Neighbour::Earlier { earlier } else { later };
                        token.arguments[argument.position].clone()
                    })
                }))
            });
        earlier.end.equals(&later.start) & Term::any(steps)
    }
}

/// Exclusive goals that are alike, and that nothing else mentions, can swap tokens. So they may come in order.
pub fn break_symmetry(tokens: &Tokens, model: &mut Model) {
    let mut alike: BTreeMap<_, Vec<DemandId>> = BTreeMap::new();
    for (fact, alternative) in tokens.demands.facts.iter().filter_map(|fact| Some((fact, fact.alternatives.first()?))) {
        let clause = &tokens.context.task.rules[fact.rule].clauses[0];
        let related = clause.statement.relations.iter().flat_map(|relation| [relation.from, relation.to]).counts();
        for (index, pattern) in clause.statement.patterns.iter().enumerate() {
            let own = Subject::Pattern(index);
            if pattern.tie != Tie::Ordinary && !related.contains_key(&own) && !clause.constrains(own) {
                let likeness =
                    (pattern.target, pattern.tie, pattern.amount, &pattern.start, &pattern.end, &pattern.duration);
                alike.entry(likeness).or_default().push(alternative.witnesses[index]);
            }
        }
    }
    for (&first, &second) in alike.values().flat_map(|goals| goals.iter().tuple_windows()) {
        model.require(tokens[first].extent.start.latest.at_most(&tokens[second].extent.start.latest));
    }
}
