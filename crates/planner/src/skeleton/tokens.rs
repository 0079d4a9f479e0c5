//! The variables of each demand.

use std::collections::BTreeMap;
use std::ops::Index;

use strongline_model::{Boundary, Interval, Number, Side, TimelineId};
use strongline_schedule::Model;
use strongline_smt::{Linear, Term};

use super::Context;
use super::demands::{DemandId, Demands, Expansion};

/// A time in the shortest outcome and in the longest.
#[derive(Clone, Default)]
pub struct Time {
    pub earliest: Linear,
    pub latest: Linear,
}

impl Time {
    pub fn certain(time: Linear) -> Self {
        Self { earliest: time.clone(), latest: time }
    }

    /// A time that lies within `window` in the longest outcome.
    pub fn uncertain(window: &Interval, model: &mut Model) -> Self {
        let earliest = model.time("earliest", &Interval { low: Some(Number::ZERO), ..window.clone() });
        let latest = model.time("latest", window);
        model.require(model.at_most(&earliest, &latest));
        Self { earliest, latest }
    }

    pub fn is_certain(&self) -> bool {
        self.earliest == self.latest
    }

    pub fn equals(&self, other: &Self) -> Term {
        let same_latest = self.latest.equals(&other.latest);
        if self.is_certain() && other.is_certain() {
            same_latest
        } else {
            same_latest & self.earliest.equals(&other.earliest)
        }
    }
}

/// When a token or use lies, and its arguments.
#[derive(Clone)]
pub struct Extent {
    pub start: Time,
    pub end: Time,
    pub arguments: Vec<Linear>,
}

impl Extent {
    pub fn time(&self, side: Side) -> &Time {
        if side == Side::Start { &self.start } else { &self.end }
    }

    pub fn equals(&self, other: &Self) -> Term {
        let arguments = self.arguments.iter().zip(&other.arguments).map(|(own, other)| own.equals(other));
        Term::all(arguments.chain([self.start.equals(&other.start), self.end.equals(&other.end)]))
    }
}

/// A token that several demands may turn out to be.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Identity {
    Known(TimelineId, usize),
    /// The first demand that it meets.
    Planned(DemandId),
}

/// The token or use that meets a demand.
pub struct Placement {
    pub extent: Extent,
    /// The plan has it.
    pub needed: Term,
    /// It is needed, and is neither a known token nor that of an earlier demand.
    pub distinct: Term,
    /// What else it may be, and when.
    pub identities: Vec<(Term, Identity)>,
    /// By side, where its neighbours are spelled out.
    pub neighbours: [Option<Neighbours>; 2],
}

pub struct Neighbours {
    /// The token has none on this side.
    pub outermost: Term,
    /// For each of the demands that may adjoin it: that one does.
    pub picks: Vec<Term>,
}

/// One firing of one rule.
pub struct Firing<'t> {
    pub trigger: Option<DemandId>,
    pub expansion: &'t Expansion,
    /// By alternative of the expansion: it is the one that holds in the longest outcome.
    pub taken: Vec<Term>,
}

/// The variables of a skeleton.
pub struct Tokens<'t> {
    pub context: &'t Context<'t>,
    pub demands: &'t Demands<'t>,
    pub horizon: Linear,
    pub placements: Vec<Placement>,
    /// In the order of their triggers.
    pub firings: Vec<Firing<'t>>,
}

impl Index<DemandId> for Tokens<'_> {
    type Output = Placement;
    fn index(&self, id: DemandId) -> &Placement {
        &self.placements[id.0]
    }
}

impl<'t> Tokens<'t> {
    pub fn firings_of(&self, trigger: DemandId) -> impl Iterator<Item = &Firing<'t>> {
        let first = self.firings.partition_point(|firing| firing.trigger < Some(trigger));
        self.firings[first..].iter().take_while(move |firing| firing.trigger == Some(trigger))
    }

    /// The demands on each timeline whose tokens the plan picks.
    pub fn by_timeline(&self) -> BTreeMap<TimelineId, Vec<DemandId>> {
        let mut rows: BTreeMap<_, Vec<_>> = self.context.task.planned().map(|id| (id, Vec::new())).collect();
        for (id, (timeline, _)) in self.demands.each().filter_map(|(id, each)| Some((id, each.value()?))) {
            rows.entry(timeline).and_modify(|row| row.push(id));
        }
        rows
    }

    /// Whether a token from `start` to `end` counts.
    pub fn counts(&self, start: &Linear, end: &Linear, model: &Model) -> Term {
        match self.context.task.problem.boundary {
            Boundary::EndsBy => model.at_most(end, &self.horizon),
            Boundary::StartsBefore => !model.at_most(&self.horizon, start),
            Boundary::Inside => Term::constant(true),
        }
    }

    /// How long the token of a demand lasts, at least, in the longest outcome.
    pub fn least_length(&self, id: DemandId) -> Number {
        let demand = &self.demands[id];
        let own = demand.bounds.length.least();
        if demand.counts && demand.value().is_some() {
            own.max(self.context.witness_length(demand.target))
        } else {
            own
        }
    }
}
