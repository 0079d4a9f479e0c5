//! The graph of tokens that the facts demand. Any part of it is a relaxation, and it grows on request.

use std::collections::BTreeMap;
use std::ops::{Index, IndexMut};

use strongline_model::{Effect, Limit, ResourceId, Side, Target, Tie, TimelineId, ValueId};

use super::Context;
use super::bounds::Bounds;
use crate::formula::Meter;

/// A demand comes after the one that first made it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DemandId(pub usize);

/// A token or use that a plan may need. Two demands may turn out to be one token.
pub struct Demand {
    pub target: Target,
    pub tie: Tie,
    pub role: Role,
    pub parent: Option<DemandId>,
    /// They hold wherever it is needed.
    pub bounds: Bounds,
    /// No plan has two such tokens, so this one demand serves all that ask for one.
    pub is_unique: bool,
    /// Every plan needs it.
    pub is_sure: bool,
    /// Wherever it is needed, it counts in the longest outcome.
    pub counts: bool,
    /// Wherever it is needed, its parent lies within it.
    pub holds_parent: bool,
    /// The earlier demands whose token it may be.
    pub twins: Vec<DemandId>,
    /// On a known timeline: the positions of the tokens that it may be.
    pub candidates: Vec<usize>,
    /// What its rules demand, once that has been spelled out.
    pub rules: Option<Vec<Expansion>>,
    /// A demand for each value that may come just before it, and just after it, once those have been spelled out.
    pub neighbours: [Option<Vec<DemandId>>; 2],
}

/// Why a demand was first made.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// It serves a pattern.
    Witness,
    /// It serves a pattern of a fact that puts it at time 0.
    Initial,
    /// It serves a pattern for a use, and has the times of this token in all outcomes.
    Follower(DemandId),
    /// It serves a pattern for a use whose start, and whose end, the plan fixes or not. Its relations settle the rest.
    Use { is_fixed: [bool; 2] },
    /// It adjoins its parent, on this side of it.
    Neighbour(Side),
    /// It is the first token of a timeline that nothing else asks for.
    Opening,
    /// It is this token of a known timeline, and fires rules.
    Known(usize),
    /// The plan may add it: a production, or a token whose rule has one.
    Optional,
}

/// The demands of one firing of one rule.
pub struct Expansion {
    pub rule: usize,
    /// Those that can hold in the longest outcome. They share demands, as only one of them is taken.
    pub alternatives: Vec<Alternative>,
}

pub struct Alternative {
    /// Its place in the rule.
    pub index: usize,
    /// By pattern.
    pub witnesses: Vec<DemandId>,
}

pub struct Demands<'t> {
    pub context: &'t Context<'t>,
    all: Vec<Demand>,
    pub facts: Vec<Expansion>,
    /// For timelines that nothing else asks for: a demand for each value that may come first.
    pub openings: BTreeMap<TimelineId, Vec<DemandId>>,
    /// What the plan may add, to produce more.
    pub optional: Vec<DemandId>,
    by_target: BTreeMap<Target, Vec<DemandId>>,
}

impl Demand {
    /// A demand that is not sure, and of which nothing is spelled out.
    pub fn new(target: Target, role: Role, parent: Option<DemandId>, bounds: Bounds) -> Self {
        Self {
            target,
            tie: Tie::Ordinary,
            role,
            parent,
            bounds,
            is_unique: false,
            is_sure: false,
            counts: !matches!(role, Role::Neighbour(_) | Role::Opening | Role::Known(_)),
            holds_parent: false,
            twins: Vec::new(),
            candidates: Vec::new(),
            rules: None,
            neighbours: [None, None],
        }
    }

    pub fn value(&self) -> Option<(TimelineId, ValueId)> {
        if let Target::Value(timeline, value) = self.target { Some((timeline, value)) } else { None }
    }

    pub fn neighbours_at(&self, side: Side) -> Option<&[DemandId]> {
        self.neighbours[side as usize].as_deref()
    }

    /// Whether every plan has it fire its rules, and no other demand stands for it.
    pub fn surely_fires(&self) -> bool {
        self.is_sure && self.counts && self.twins.is_empty()
    }

    /// False only if the two are different tokens wherever both are needed.
    pub fn may_coincide_with(&self, other: &Self) -> bool {
        self.target == other.target
            && (self.tie == Tie::Ordinary || other.tie == Tie::Ordinary)
            && self.bounds.may_equal(&other.bounds)
    }
}

impl Index<DemandId> for Demands<'_> {
    type Output = Demand;
    fn index(&self, id: DemandId) -> &Demand {
        &self.all[id.0]
    }
}

impl IndexMut<DemandId> for Demands<'_> {
    fn index_mut(&mut self, id: DemandId) -> &mut Demand {
        &mut self.all[id.0]
    }
}

impl<'t> Demands<'t> {
    pub fn empty(context: &'t Context<'t>) -> Self {
        let (openings, by_target) = (BTreeMap::new(), BTreeMap::new());
        Self { context, all: Vec::new(), facts: Vec::new(), openings, optional: Vec::new(), by_target }
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    pub fn each(&self) -> impl Iterator<Item = (DemandId, &Demand)> {
        self.all.iter().enumerate().map(|(index, demand)| (DemandId(index), demand))
    }

    pub fn of(&self, target: Target) -> &[DemandId] {
        self.by_target.get(&target).map_or(&[], Vec::as_slice)
    }

    /// The demands above `id`, nearest first.
    pub fn ancestors(&self, id: DemandId) -> impl Iterator<Item = DemandId> {
        std::iter::successors(self[id].parent, |&ancestor| self[ancestor].parent)
    }

    /// The productions that the plan adds, in the order of their ends.
    pub fn added_productions(&self, resource: ResourceId) -> Vec<DemandId> {
        let productions = self.of(Target::Use(resource, Effect::Production)).iter().copied();
        productions.filter(|&id| self[id].role == Role::Optional).collect()
    }

    /// The demand that stands for `demand`: a new one, unless its value is unique and has one.
    pub fn add(&mut self, mut demand: Demand, meter: &Meter) -> Result<DemandId, Limit> {
        meter.add(4)?;
        let (task, target) = (self.context.task, demand.target);
        let is_known = demand.value().is_some_and(|(timeline, _)| task.known(timeline).is_some());
        demand.counts |= task.is_inside() && !is_known;
        if self.context.is_unique(target) {
            if let Some(&id) = self.of(target).first() {
                self.merge(id, &demand);
                return Ok(id);
            }
            (demand.is_unique, demand.holds_parent) = (true, false);
            if !demand.is_sure {
                // Others may come to need it, for reasons of their own.
                demand.bounds = Bounds::widest(task, target, false).unwrap_or(demand.bounds);
                demand.counts = task.is_inside();
            }
        } else if demand.value().is_some() && !is_known {
            demand.twins = self.twins(&demand, meter)?;
        }
        let stands_for_known = is_known && !matches!(demand.role, Role::Known(_));
        if demand.tie == Tie::Given || stands_for_known || task.required_of(target).is_empty() {
            demand.rules = Some(Vec::new());
        }
        let id = DemandId(self.all.len());
        self.by_target.entry(target).or_default().push(id);
        self.all.push(demand);
        Ok(id)
    }

    fn merge(&mut self, id: DemandId, other: &Demand) {
        debug_assert!(other.tie != Tie::Given || self[id].tie == Tie::Given, "given tokens come first");
        if other.is_sure {
            let own = &mut self[id];
            (own.is_sure, own.counts) = (true, own.counts || other.counts);
            // Where the two have nothing in common, the relations behind them refute the model.
            if let Some(common) = own.bounds.intersection(&other.bounds) {
                own.bounds = common;
            }
        }
    }

    fn twins(&self, demand: &Demand, meter: &Meter) -> Result<Vec<DemandId>, Limit> {
        let alike = self.of(demand.target);
        meter.scan(alike.len())?;
        // A chain of neighbours that keeps its direction never comes back to one of its tokens.
        let link = |of: &Demand| of.parent.filter(|_| of.role == demand.role && matches!(of.role, Role::Neighbour(_)));
        let chain: Vec<DemandId> = std::iter::successors(link(demand), |&id| link(&self[id])).collect();
        let is_twin = |id: &DemandId| self[*id].may_coincide_with(demand) && !chain.contains(id);
        let twins: Vec<DemandId> = alike.iter().copied().filter(is_twin).collect();
        meter.add(twins.len()).map(|()| twins)
    }
}
