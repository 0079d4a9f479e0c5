//! Spells out what a fact, a rule or a transition demands, with the bounds that follow for it.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use itertools::Itertools;
use strongline_model::{Effect, Interval, Limit, Number, ResourceId, Side, Subject, Target, Tie, TimelineId};

use super::Context;
use super::bounds::Bounds;
use super::demands::{Alternative, Demand, DemandId, Demands, Expansion, Role};
use super::moves::longest_length;
use crate::formula::Meter;

/// One pattern of one alternative of a rule.
#[derive(Clone, Copy)]
struct Place {
    rule: usize,
    alternative: usize,
    pattern: usize,
}

impl<'t> Demands<'t> {
    /// The demands of the facts, and the known tokens that fire rules.
    pub fn new(context: &'t Context<'t>, meter: &Meter) -> Result<Self, Limit> {
        let (task, mut demands) = (context.task, Self::empty(context));
        let mut wanted = Vec::new();
        for rule in 0..task.problem.facts.len() {
            let witnesses = demands.witnesses(rule, 0, None, meter)?;
            let alternatives = witnesses.iter().map(|all| Alternative { index: 0, witnesses: vec![UNSET; all.len()] });
            demands.facts.push(Expansion { rule, alternatives: alternatives.collect() });
            let place = |pattern| Place { rule, alternative: 0, pattern };
            wanted.extend(witnesses.into_iter().flatten().enumerate().map(|(index, each)| (place(index), each)));
        }
        // A demand coincides only with earlier ones, so a given token stands for all that share it.
        wanted.sort_by_key(|(_, demand)| (demand.value().is_none(), Reverse(demand.tie)));
        for (place, mut demand) in wanted {
            demand.is_sure = true;
            if demand.value().is_none() {
                demand.role = demands.role_of_use(place, None, &demands.facts[place.rule].alternatives[0].witnesses);
            } else if task.problem.facts[place.rule].statement.patterns[place.pattern].start.high == Some(Number::ZERO)
            {
                demand.role = Role::Initial;
            }
            demands.facts[place.rule].alternatives[0].witnesses[place.pattern] = demands.add(demand, meter)?;
        }
        for (id, _) in task.problem.each_timeline() {
            demands.add_known(id, meter)?;
        }
        Ok(demands)
    }

    fn add_known(&mut self, timeline: TimelineId, meter: &Meter) -> Result<(), Limit> {
        let task = self.context.task;
        let Some(known) = task.known(timeline) else { return Ok(()) };
        for (position, token) in known.tokens.iter().enumerate() {
            let target = Target::Value(timeline, token.value);
            if task.required_of(target).is_empty() {
                continue;
            }
            let (start, end) = known.latest(position, &task.past_horizon());
            let counts = task.problem.boundary.counts(&start, &end, &task.least_horizon);
            let [length, start, end] = [&end - &start, start, end].map(Interval::exactly);
            let arguments = token.arguments.iter().map(|&argument| (argument, argument)).collect();
            let demand = Demand::new(target, Role::Known(position), None, Bounds { start, end, length, arguments });
            // One that a fact may exempt is not sure to fire.
            self.add(Demand { is_sure: !self.context.given.contains(&target), counts, ..demand }, meter)?;
        }
        Ok(())
    }

    /// A demand for each pattern of an alternative, unless it cannot hold in the longest outcome.
    fn witnesses(
        &self,
        rule: usize,
        alternative: usize,
        trigger: Option<DemandId>,
        meter: &Meter,
    ) -> Result<Option<Vec<Demand>>, Limit> {
        let (task, mut witnesses) = (self.context.task, Vec::new());
        let clause = &task.rules[rule].clauses[alternative];
        meter.add(1 + clause.gaps.len())?;
        let bounds = Bounds::of_witnesses(task, clause, trigger.map(|id| &self[id].bounds));
        let Some(bounds) = bounds.filter(|_| !self.context.recurrence.defeats(clause)) else { return Ok(None) };
        for (index, (pattern, bounds)) in clause.statement.patterns.iter().zip(bounds).enumerate() {
            let mut demand = Demand { tie: pattern.tie, ..Demand::new(pattern.target, Role::Witness, trigger, bounds) };
            demand.holds_parent = trigger.is_some() && clause.encloses(Subject::Pattern(index), Subject::Trigger);
            if !self.find_candidates(&mut demand, Place { rule, alternative, pattern: index }, meter)? {
                return Ok(None);
            }
            witnesses.push(demand);
        }
        Ok(Some(witnesses))
    }

    /// Lists the known tokens that could meet `demand`. False if it needs one, and there is none.
    fn find_candidates(&self, demand: &mut Demand, place: Place, meter: &Meter) -> Result<bool, Limit> {
        let task = self.context.task;
        let Some((known, value)) = demand.value().and_then(|(on, value)| Some((task.known(on)?, value))) else {
            return Ok(true);
        };
        meter.scan(2 * known.tokens.len())?;
        let held = match task.rules[place.rule].trigger {
            Some(Target::Value(on, trigger))
                if task.known(on).is_none()
                    && self.context.surely_holds_trigger(place.rule, place.alternative, place.pattern) =>
            {
                Some(longest_length(&task.problem[on][trigger]))
            }
            _ => None,
        };
        let could_serve = |&position: &usize| {
            let span = known.latest(position, &task.past_horizon());
            demand.bounds.admits(&span, &known.tokens[position].arguments)
                && task.problem.boundary.counts(&span.0, &span.1, &task.problem.horizon)
                && held.as_ref().is_none_or(|held| *held <= known.ends[position].least() - &span.0)
        };
        demand.candidates = known.positions(value).filter(could_serve).collect();
        Ok(!demand.candidates.is_empty())
    }

    /// A use shares the variables of its anchor, where one token is its anchor in all outcomes.
    fn role_of_use(&self, place: Place, trigger: Option<DemandId>, witnesses: &[DemandId]) -> Role {
        let task = self.context.task;
        let choices = task.timings.of_pattern(task.rules[place.rule].id, place.alternative, place.pattern);
        let anchor = match choices.timings() {
            [only] if only.is_whole_token() => only.pins[0].as_ref().and_then(|pin| pin.name),
            _ => None,
        };
        match (anchor, trigger) {
            (Some(Subject::Trigger), Some(trigger)) => Role::Follower(trigger),
            (Some(anchor @ Subject::Pattern(index)), _)
                if self.context.stability(place.rule, place.alternative).covers(anchor) =>
            {
                Role::Follower(witnesses[index])
            }
            _ => Role::Use { is_fixed: Side::BOTH.map(|side| choices.is_fixed(side)) },
        }
    }

    pub fn spell_out_rules(&mut self, id: DemandId, meter: &Meter) -> Result<(), Limit> {
        if self[id].rules.is_none() {
            let rules = self.context.task.required_of(self[id].target).iter();
            self[id].rules = Some(rules.map(|&rule| self.expand(rule, id, meter)).try_collect()?);
        }
        Ok(())
    }

    fn expand(&mut self, rule: usize, trigger: DemandId, meter: &Meter) -> Result<Expansion, Limit> {
        let is_endless = self.context.recurrence.is_endless(self[trigger].target);
        let count = if is_endless { 0 } else { self.context.task.rules[rule].clauses.len() };
        let (mut alternatives, mut uses) = (Vec::new(), Vec::new());
        // The tokens, each with the places that it serves.
        let mut tokens: BTreeMap<(Target, Tie, usize), (Demand, Places)> = BTreeMap::new();
        for index in 0..count {
            let Some(witnesses) = self.witnesses(rule, index, Some(trigger), meter)? else { continue };
            let (position, mut occurrences) = (alternatives.len(), BTreeMap::new());
            alternatives.push(Alternative { index, witnesses: vec![UNSET; witnesses.len()] });
            for (pattern, demand) in witnesses.into_iter().enumerate() {
                if demand.value().is_none() {
                    uses.push((position, pattern, demand));
                    continue;
                }
                let occurrence = occurrences.entry((demand.target, demand.tie)).and_modify(|count| *count += 1);
                let key = (demand.target, demand.tie, *occurrence.or_insert(0));
                let (demand, mut places) = match tokens.remove(&key) {
                    Some((other, places)) => (either(demand, &other), places),
                    None => (demand, Vec::new()),
                };
                places.push((position, pattern));
                tokens.insert(key, (demand, places));
            }
        }
        let surely_fires = self[trigger].surely_fires();
        for (demand, places) in tokens.into_values().sorted_by_key(|(_, places)| places[0]) {
            let id =
                self.add(Demand { is_sure: surely_fires && places.len() == alternatives.len(), ..demand }, meter)?;
            places.into_iter().for_each(|(position, pattern)| alternatives[position].witnesses[pattern] = id);
        }
        for (position, pattern, demand) in uses {
            let Alternative { index, witnesses } = &alternatives[position];
            let role = self.role_of_use(Place { rule, alternative: *index, pattern }, Some(trigger), witnesses);
            let is_sure = surely_fires && alternatives.len() == 1;
            alternatives[position].witnesses[pattern] = self.add(Demand { role, is_sure, ..demand }, meter)?;
        }
        Ok(Expansion { rule, alternatives })
    }

    pub fn spell_out_neighbours(&mut self, id: DemandId, side: Side, meter: &Meter) -> Result<(), Limit> {
        let (Some((timeline, own)), None) = (self[id].value(), self[id].neighbours_at(side)) else { return Ok(()) };
        let (context, mut neighbours) = (self.context, Vec::new());
        let moves = &context.moves[timeline.0];
        for value in moves.adjoining(own, side) {
            let (target, (from, to)) =
                (Target::Value(timeline, value), if side == Side::Start { (value, own) } else { (own, value) });
            let steps = moves.steps(from).iter().copied().filter(|step| step.to == to);
            if let Some(bounds) = self[id].bounds.of_neighbour(context.task, (target, side), steps) {
                neighbours.push(self.add(Demand::new(target, Role::Neighbour(side), Some(id), bounds), meter)?);
            }
        }
        self[id].neighbours[side as usize] = Some(neighbours);
        Ok(())
    }

    pub fn spell_out_opening(&mut self, timeline: TimelineId, meter: &Meter) -> Result<(), Limit> {
        let (task, mut openings) = (self.context.task, Vec::new());
        for target in task.problem[timeline].each_value().map(|(value, _)| Target::Value(timeline, value)) {
            if let Some(mut bounds) = Bounds::widest(task, target, false)
                && bounds.narrow(Side::Start, &Interval::ZERO).is_some()
            {
                openings.push(self.add(Demand::new(target, Role::Opening, None, bounds), meter)?);
            }
        }
        self.openings.insert(timeline, openings);
        Ok(())
    }

    /// Lets the plan add `count` more productions of `resource` in each way that it can.
    pub fn allow_productions(&mut self, resource: ResourceId, count: usize, meter: &Meter) -> Result<(), Limit> {
        let (task, production) = (self.context.task, Target::Use(resource, Effect::Production));
        let is_planned = |trigger: &Target| matches!(*trigger, Target::Value(on, _) if task.known(on).is_none());
        let added = task.production_rules(resource).next().map(|_| production);
        let ways = added.into_iter().chain(task.triggers_that_demand(production).filter(is_planned)).collect_vec();
        for &target in (0..count).flat_map(|_| &ways) {
            if let Some(bounds) = Bounds::widest(task, target, true) {
                let id = self.add(Demand::new(target, Role::Optional, None, bounds), meter)?;
                self.optional.push(id);
            }
        }
        Ok(())
    }
}

/// Each is a position among the alternatives of an expansion, and a pattern there.
type Places = Vec<(usize, usize)>;

/// Holds the place of a witness until it has been added.
const UNSET: DemandId = DemandId(usize::MAX);

/// One demand for the patterns of two alternatives.
fn either(one: Demand, other: &Demand) -> Demand {
    Demand {
        bounds: one.bounds.hull(&other.bounds),
        holds_parent: one.holds_parent && other.holds_parent,
        candidates: one.candidates.iter().merge(&other.candidates).copied().dedup().collect(),
        ..one
    }
}
