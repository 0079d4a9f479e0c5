//! The tree of tokens that the facts demand. Any part of it is a relaxation, and it grows on request.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use itertools::Itertools;
use strongline_model::{Effect, Number, ResourceId, ResourceKind, Side, Target, Tie, TimelineId, ValueId};

use super::Context;

/// A position in [`Demands::all`]. A demand comes after the one that makes it.
pub type DemandId = usize;

/// A token or use that a plan may need. Two demands may turn out to be one token.
pub struct Demand {
    pub target: Target,
    pub tie: Tie,
    pub role: Role,
    pub parent: Option<DemandId>,
    /// What its rules demand, once that has been spelled out.
    pub rules: Option<Vec<Witnesses>>,
    /// A demand for each value that may come just before it, and just after it, once those have been spelled out.
    pub neighbours: [Option<Vec<DemandId>>; 2],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// It serves a pattern.
    Witness,
    /// It serves a pattern of a fact that puts it at time 0.
    Initial,
    /// It adjoins its parent.
    Neighbour,
    /// It is the first token of a timeline that nothing else asks for.
    Opening,
    /// It is this token of a known timeline, and fires rules.
    Known(usize),
    /// The plan may add it: a production, or a token whose rule has one.
    Optional,
}

/// The demands of one firing of one rule.
pub struct Witnesses {
    pub rule: usize,
    /// By alternative and pattern. Alternatives share demands, as only one of them is taken.
    pub alternatives: Vec<Vec<DemandId>>,
}

pub struct Demands<'t> {
    context: &'t Context<'t>,
    pub all: Vec<Demand>,
    pub facts: Vec<Witnesses>,
    /// For timelines that nothing else asks for: a demand for each value that may come first.
    pub openings: BTreeMap<TimelineId, Vec<DemandId>>,
    /// Demands before this have had their chance to be spelled out unasked.
    visited: usize,
}

impl Demand {
    pub fn value(&self) -> Option<(TimelineId, ValueId)> {
        if let Target::Value(timeline, value) = self.target { Some((timeline, value)) } else { None }
    }

    pub fn neighbours_at(&self, side: Side) -> Option<&[DemandId]> {
        self.neighbours[side as usize].as_deref()
    }
}

impl<'t> Demands<'t> {
    pub fn new(context: &'t Context<'t>) -> Self {
        let task = context.task;
        let mut demands = Self { context, all: Vec::new(), facts: Vec::new(), openings: BTreeMap::new(), visited: 0 };
        let mut patterns = Vec::new();
        for (rule, fact) in task.problem.facts.iter().enumerate() {
            patterns.extend(fact.statement.patterns.iter().enumerate().map(|(index, pattern)| (rule, index, pattern)));
            demands.facts.push(Witnesses { rule, alternatives: vec![vec![0; fact.statement.patterns.len()]] });
        }
        // A demand coincides only with earlier ones, so a given token stands for all that share it.
        for (rule, index, pattern) in patterns.into_iter().sorted_by_key(|(_, _, pattern)| Reverse(pattern.tie)) {
            let role = if pattern.start.high == Some(Number::ZERO) { Role::Initial } else { Role::Witness };
            demands.facts[rule].alternatives[0][index] = demands.add(pattern.target, pattern.tie, role, None);
        }
        for (id, _) in task.problem.each_timeline() {
            for (position, token) in task.known(id).iter().flat_map(|known| known.tokens.iter().enumerate()) {
                let target = Target::Value(id, token.value);
                if !task.required_of(target).is_empty() {
                    demands.add(target, Tie::Ordinary, Role::Known(position), None);
                }
            }
        }
        demands
    }

    fn add(&mut self, target: Target, tie: Tie, role: Role, parent: Option<DemandId>) -> DemandId {
        let stands_for_known = matches!(target, Target::Value(timeline, _) if self.context.task.known(timeline).is_some())
            && !matches!(role, Role::Known(_));
        let fires_nothing = tie == Tie::Given || stands_for_known || self.context.task.required_of(target).is_empty();
        let rules = fires_nothing.then(Vec::new);
        self.all.push(Demand { target, tie, role, parent, rules, neighbours: [None, None] });
        self.all.len() - 1
    }

    /// The demands above `id`, nearest first.
    pub fn ancestors(&self, id: DemandId) -> impl Iterator<Item = DemandId> {
        std::iter::successors(self.all[id].parent, |&ancestor| self.all[ancestor].parent)
    }

    /// Spells out the new demands, breadth first, until there are `enough` or the rules repeat themselves.
    pub fn grow(&mut self, enough: usize) {
        while self.visited < self.all.len() && self.all.len() < enough {
            let (id, target) = (self.visited, self.all[self.visited].target);
            self.visited += 1;
            if self.ancestors(id).all(|ancestor| self.all[ancestor].target != target) {
                self.spell_out_rules(id);
                if self.follows_a_rule(id) {
                    self.spell_out_neighbours(id, Side::Start);
                }
            }
        }
    }

    /// Whether the only way to this token leads through one that fires a rule.
    fn follows_a_rule(&self, id: DemandId) -> bool {
        let demand = &self.all[id];
        let Some((timeline, value)) = demand.value() else { return false };
        if demand.role == Role::Initial || !self.context.is_sequenced(timeline) {
            return false;
        }
        let seen: Vec<Target> =
            self.ancestors(id).map(|ancestor| self.all[ancestor].target).chain([demand.target]).collect();
        let only_predecessor =
            |&value: &ValueId| self.context.moves[timeline.0].predecessors(value).iter().copied().exactly_one().ok();
        std::iter::successors(only_predecessor(&value), only_predecessor)
            .take(self.context.task.problem[timeline].values.len())
            .map(|before| Target::Value(timeline, before))
            .take_while(|before| !seen.contains(before))
            .any(|before| !self.context.task.required_of(before).is_empty())
    }

    pub fn spell_out_rules(&mut self, id: DemandId) {
        if self.all[id].rules.is_some() {
            return;
        }
        let task = self.context.task;
        let rules = task.required_of(self.all[id].target).iter().map(|&rule| {
            let mut shared: BTreeMap<(Target, Tie, usize), DemandId> = BTreeMap::new();
            let alternatives = task.rules[rule].clauses.iter().map(|clause| {
                let mut occurrences: BTreeMap<(Target, Tie), usize> = BTreeMap::new();
                let witnesses = clause.statement.patterns.iter().map(|pattern| {
                    let occurrence =
                        *occurrences.entry((pattern.target, pattern.tie)).and_modify(|count| *count += 1).or_default();
                    *shared
                        .entry((pattern.target, pattern.tie, occurrence))
                        .or_insert_with(|| self.add(pattern.target, pattern.tie, Role::Witness, Some(id)))
                });
                witnesses.collect()
            });
            Witnesses { rule, alternatives: alternatives.collect() }
        });
        self.all[id].rules = Some(rules.collect());
    }

    /// The values that may adjoin a demand on a sequenced timeline at `side`.
    pub fn adjoining(&self, id: DemandId, side: Side) -> Vec<Target> {
        let Some((timeline, value)) = self.all[id].value() else { return Vec::new() };
        let moves = &self.context.moves[timeline.0];
        let values = if side == Side::Start { moves.predecessors(value).to_vec() } else { moves.successors(value) };
        values.into_iter().map(|value| Target::Value(timeline, value)).collect()
    }

    pub fn spell_out_neighbours(&mut self, id: DemandId, side: Side) {
        if self.all[id].neighbours_at(side).is_none() {
            let neighbours = self
                .adjoining(id, side)
                .into_iter()
                .map(|each| self.add(each, Tie::Ordinary, Role::Neighbour, Some(id)));
            self.all[id].neighbours[side as usize] = Some(neighbours.collect());
        }
    }

    pub fn spell_out_opening(&mut self, timeline: TimelineId) {
        let values = self.context.task.problem[timeline].each_value();
        let openings =
            values.map(|(value, _)| self.add(Target::Value(timeline, value), Tie::Ordinary, Role::Opening, None));
        let openings = openings.collect();
        self.openings.insert(timeline, openings);
    }

    /// The productions that the plan adds, in the order of their ends.
    pub fn added_productions(&self, resource: ResourceId) -> Vec<DemandId> {
        let production = Target::Use(resource, Effect::Production);
        self.all.iter().positions(|demand| demand.target == production && demand.role == Role::Optional).collect()
    }

    /// How many added productions should be ample for the consumptions that are spelled out.
    pub fn productions_wanted(&self, id: ResourceId) -> usize {
        let (task, consumption) = (self.context.task, Target::Use(id, Effect::Consumption));
        let ResourceKind::Consumable { min, initial, .. } = task.problem[id].kind else { return 0 };
        let firings = self.all.iter().flat_map(|demand| demand.rules.iter().flatten()).chain(&self.facts);
        let patterns =
            firings.flat_map(|firing| &task.rules[firing.rule].clauses).flat_map(|clause| &clause.statement.patterns);
        let amounts =
            patterns.filter(|pattern| pattern.target == consumption).filter_map(|pattern| pattern.amount).collect_vec();
        let shortfall = amounts.iter().map(|&amount| Number::from(amount)).sum::<Number>() - Number::from(initial)
            + Number::from(min);
        // Packing consumptions between refills wastes less than half of each.
        let refills = (shortfall * Number::from(2) / Number::from(task.problem[id].range().max(1))).ceil();
        refills.to_i64().map_or(amounts.len(), |refills| usize::try_from(refills).unwrap_or(0).min(amounts.len()))
    }

    /// Lets the plan add `count` more productions of `resource` in each way that it can.
    pub fn allow_productions(&mut self, resource: ResourceId, count: usize) {
        let (task, production) = (self.context.task, Target::Use(resource, Effect::Production));
        for _ in 0..count {
            if task.production_rules(resource).next().is_some() {
                self.add(production, Tie::Exclusive, Role::Optional, None);
            }
            for trigger in task.triggers_that_demand(production) {
                if matches!(trigger, Target::Value(timeline, _) if task.known(timeline).is_none()) {
                    self.add(trigger, Tie::Ordinary, Role::Optional, None);
                }
            }
        }
    }
}
