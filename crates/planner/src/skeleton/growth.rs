//! What to spell out, and when. Any choice gives a relaxation, so this only decides how soon an answer comes.

use std::collections::{BTreeSet, VecDeque};

use itertools::Itertools;
use strongline_model::{Effect, Limit, Number, ResourceId, ResourceKind, Side, Target};

use super::Context;
use super::demands::{DemandId, Demands, Role};
use super::fill::Hole;
use super::relaxation::Frontier;
use crate::formula::Meter;
use crate::tuning::{EAGER_DEMANDS, EAGER_DEMANDS_PER_GOAL, MOST_DEMANDS_PER_TOKEN, MOST_GROWTH};

/// The demands, and how far they have grown.
pub struct Growth<'t> {
    pub demands: Demands<'t>,
    /// Demands before this have had their chance to be spelled out unasked.
    visited: usize,
    /// Nothing is spelled out unasked beyond this size.
    enough: usize,
    most: usize,
    /// How many neighbours to spell out in a row, where each has only one. It doubles with each use.
    stride: usize,
}

impl<'t> Growth<'t> {
    pub fn new(context: &'t Context<'t>, meter: &Meter) -> Result<Self, Limit> {
        let (task, demands) = (context.task, Demands::new(context, meter)?);
        let enough = EAGER_DEMANDS_PER_GOAL * demands.len() + EAGER_DEMANDS;
        let by_horizon = task.most_tokens().map_or(usize::MAX, |tokens| tokens.saturating_mul(MOST_DEMANDS_PER_TOKEN));
        let mut growth = Self { demands, visited: 0, enough, most: by_horizon.min(MOST_GROWTH * enough), stride: 1 };
        growth.spell_out_unasked(meter)?;
        for resource in (0..task.problem.resources.len()).map(ResourceId) {
            growth.demands.allow_productions(resource, growth.productions_wanted(resource), meter)?;
        }
        growth.spell_out_unasked(meter).map(|()| growth)
    }

    /// Grows at `frontier` and beside `holes`. False if there is nothing to add, or too much already.
    pub fn grow(&mut self, frontier: &[Frontier], holes: &[Hole], meter: &Meter) -> Result<bool, Limit> {
        let size = self.demands.len();
        if size > self.most {
            return Ok(false);
        }
        let (mut has_grown, mut asked) = (self.mend(holes, meter)?, Vec::new());
        for &each in frontier {
            match each {
                Frontier::Rules(id) => asked.push(id),
                Frontier::Productions(resource) => {
                    let count = self.demands.added_productions(resource).len().max(1);
                    self.demands.allow_productions(resource, count, meter)?;
                }
            }
        }
        has_grown |= !asked.is_empty() || self.demands.len() > size;
        self.deepen(&asked, size + size / 2, meter)?;
        self.enough = self.enough.max(self.demands.len() + size / 4);
        self.spell_out_unasked(meter).map(|()| has_grown)
    }

    /// Spells out the new demands, breadth first, until there are enough or the rules repeat themselves.
    fn spell_out_unasked(&mut self, meter: &Meter) -> Result<(), Limit> {
        while self.visited < self.demands.len() && self.demands.len() < self.enough {
            let id = DemandId(self.visited);
            self.visited += 1;
            if !self.repeats(id) {
                self.demands.spell_out_rules(id, meter)?;
                if self.follows_a_rule(id) {
                    self.demands.spell_out_neighbours(id, Side::Start, meter)?;
                }
            }
        }
        Ok(())
    }

    /// Whether a demand above this one has its value or, among rules that recur, has made one that may stand for it.
    fn repeats(&self, id: DemandId) -> bool {
        let (demands, own) = (&self.demands, &self.demands[id]);
        let is_uncle =
            |&twin: &DemandId| demands.ancestors(id).skip(1).any(|above| demands[twin].parent == Some(above));
        demands.ancestors(id).any(|ancestor| demands[ancestor].target == own.target)
            || demands.context.recurrence.is_recursive(own.target) && own.twins.iter().any(is_uncle)
    }

    /// Whether every way to this token leads through one that fires a rule, and that the skeleton lacks.
    fn follows_a_rule(&self, id: DemandId) -> bool {
        let (demands, context) = (&self.demands, self.demands.context);
        let Some((timeline, mut value)) = demands[id].value() else { return false };
        if demands[id].role == Role::Initial || !context.is_sequenced(timeline) {
            return false;
        }
        let target = |value| Target::Value(timeline, value);
        let fires = |&value: &_| !context.task.required_of(target(value)).is_empty();
        for _ in 0..context.task.problem[timeline].values.len() {
            let before = match context.moves[timeline.0].predecessors(value) {
                [only] => only,
                several => return demands[id].is_unique && !several.is_empty() && several.iter().all(fires),
            };
            let is_listed =
                demands.of(target(*before)).first().is_some_and(|&own| demands[own].is_unique && demands[own].is_sure);
            if is_listed || demands.ancestors(id).chain([id]).any(|above| demands[above].target == target(*before)) {
                return false;
            }
            if fires(before) {
                return true;
            }
            value = *before;
        }
        false
    }

    /// Spells out the rules of `asked`. Then, up to `size`, those of their like and of what they demand: the next core
    /// would name one of these, and a round for each would be too slow.
    fn deepen(&mut self, asked: &[DemandId], size: usize, meter: &Meter) -> Result<(), Limit> {
        let targets: BTreeSet<Target> = asked.iter().map(|&id| self.demands[id].target).collect();
        let alike = targets.iter().flat_map(|&target| self.demands.of(target));
        let mut waiting: VecDeque<DemandId> = asked.iter().chain(alike).copied().collect();
        let mut done = 0;
        while let Some(id) = waiting.pop_front().filter(|_| done < asked.len() || self.demands.len() < size) {
            let before = self.demands.len();
            self.demands.spell_out_rules(id, meter)?;
            waiting.extend((before..self.demands.len()).map(DemandId));
            done += 1;
        }
        Ok(())
    }

    /// Spells out a neighbour at each hard hole or, with none, at every hole. Returns whether that added anything.
    fn mend(&mut self, holes: &[Hole], meter: &Meter) -> Result<bool, Limit> {
        for is_easy in [false, true] {
            let demands = &self.demands;
            // All are chosen before any is spelled out, which would make its like look closed.
            let open = holes.iter().filter(|hole| hole.is_easy == is_easy).filter_map(|hole| {
                let sides =
                    hole.before.map(|id| (id, Side::Start)).into_iter().chain(hole.after.map(|id| (id, Side::End)));
                let is_closed = sides.clone().any(|(id, side)| demands[id].neighbours_at(side).is_some());
                let choices = |&(id, side): &(DemandId, Side)| {
                    demands[id].value().map(|(on, value)| demands.context.moves[on.0].adjoining(value, side).len())
                };
                (!is_closed).then(|| (hole.timeline, sides.min_by_key(choices)))
            });
            let open = open.collect_vec();
            for &(timeline, choice) in &open {
                let Some((id, side)) = choice else {
                    self.demands.spell_out_opening(timeline, meter)?;
                    continue;
                };
                // The next solution would meet the same trouble at another token with this value.
                let alike = self.demands.of(self.demands[id].target).iter().copied();
                for each in alike.filter(|&other| self.demands[other].role == Role::Witness).chain([id]).collect_vec() {
                    self.demands.spell_out_neighbours(each, side, meter)?;
                }
                if !is_easy && holes.iter().any(|hole| hole.after == Some(id) && hole.before.is_none()) {
                    self.extend_tail(id, meter)?;
                }
            }
            if !open.is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Follows a timeline that has no choice towards the horizon.
    fn extend_tail(&mut self, mut id: DemandId, meter: &Meter) -> Result<(), Limit> {
        let horizon = &self.demands.context.task.problem.horizon;
        for _ in 0..self.stride {
            let Some(&[next]) = self.demands[id].neighbours_at(Side::End) else { return Ok(()) };
            self.demands.spell_out_rules(next, meter)?;
            if self.demands[next].bounds.end.least() >= *horizon || self.demands.len() > self.most {
                return Ok(());
            }
            self.demands.spell_out_neighbours(next, Side::End, meter)?;
            id = next;
        }
        self.stride *= 2;
        Ok(())
    }

    /// How many added productions should be ample for the consumptions that are spelled out.
    fn productions_wanted(&self, id: ResourceId) -> usize {
        let resource = &self.demands.context.task.problem[id];
        let ResourceKind::Consumable { min, initial, .. } = resource.kind else { return 0 };
        let consumptions = self.demands.of(Target::Use(id, Effect::Consumption));
        let amounts = consumptions.iter().map(|&each| Number::from(self.demands[each].bounds.arguments[0].0));
        let shortfall = amounts.sum::<Number>() - Number::from(initial) + Number::from(min);
        // Packing consumptions between refills wastes less than half of each.
        let refills = (shortfall * Number::from(2) / Number::from(resource.range().max(1))).ceil();
        let most = consumptions.len();
        refills.to_i64().map_or(most, |refills| usize::try_from(refills).unwrap_or(0).min(most))
    }
}
