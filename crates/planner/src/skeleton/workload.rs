//! Workload bounds: tokens of one timeline that must all differ take at least the sum of their lengths.
//!
//! The order of the tokens implies these bounds, but only case by case, over every permutation and every way for
//! demands to coincide.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use strongline_model::{Interval, Limit, Number};
use strongline_schedule::Model;
use strongline_smt::Term;

use super::demands::{DemandId, Role};
use super::order::Sequence;
use crate::formula::Meter;
use crate::tuning::FEWEST_FOR_A_WORKLOAD;

impl Sequence<'_> {
    /// One bound for the timeline, and one for the part of it that each demand leads to.
    pub fn post_workloads(&self, model: &mut Model, meter: &Meter) -> Result<(), Limit> {
        let (tokens, demands) = (self.tokens, self.tokens.demands);
        let mut scopes: BTreeMap<Option<DemandId>, Vec<DemandId>> = BTreeMap::new();
        for &id in self.members.iter().filter(|&&id| demands[id].role != Role::Initial && tokens[id].needed.is_true()) {
            demands.ancestors(id).map(Some).chain([None]).for_each(|scope| scopes.entry(scope).or_default().push(id));
        }
        let mut seen = BTreeSet::new();
        for (scope, members) in scopes.into_iter().filter(|(_, members)| members.len() >= FEWEST_FOR_A_WORKLOAD) {
            if members.iter().all(|&id| self.is_pivot(id)) {
                continue;
            }
            meter.scan(2 * members.len() * members.len())?;
            let group = self.surely_different(members);
            let approaches = group.iter().map(|&id| self.least_approach(&group, id)).collect_vec();
            let is_plain = |&id: &DemandId| tokens[id].distinct.is_true() && self.core(id).0 == id;
            let follows_from_no_overlap =
                scope.is_none() && approaches.iter().all(Number::is_zero) && group.iter().all(is_plain);
            if group.len() >= FEWEST_FOR_A_WORKLOAD && !follows_from_no_overlap && seen.insert(group.clone()) {
                self.post_workload(&group, approaches, model);
            }
        }
        Ok(())
    }

    /// Members that are different tokens wherever they are needed, picked greedily with the exclusive ones first.
    pub fn surely_different(&self, mut members: Vec<DemandId>) -> Vec<DemandId> {
        let (demands, mut group) = (self.tokens.demands, Vec::<DemandId>::new());
        members.sort_by_key(|&id| std::cmp::Reverse(demands[id].tie));
        for id in members {
            if !group.iter().any(|&other| demands[other].may_coincide_with(&demands[id])) {
                group.push(id);
            }
        }
        group
    }

    /// The least time between another member of `group` and `member`, when that comes later.
    pub fn least_approach(&self, group: &[DemandId], member: DemandId) -> Number {
        let others = group.iter().filter(|&&other| other != member);
        others.filter_map(|&other| self.separation(other, member)).min().map_or(Number::ZERO, Number::clone)
    }

    fn post_workload(&self, group: &[DemandId], approaches: Vec<Number>, model: &mut Model) {
        let (mut firsts, mut lasts, mut total) = (Vec::new(), Vec::new(), Number::ZERO);
        let earliest = approaches.iter().max().map(|longest| -longest);
        let from = model.time("busy_from", &Interval { low: earliest, high: None });
        for (&id, approach) in group.iter().zip(&approaches) {
            let (core, length) = self.core(id);
            firsts.push(self.tokens[core].extent.start.latest.at_most(&from + approach));
            lasts.push(&self.tokens[core].extent.end.latest);
            total = total + length + approach;
        }
        let until = &from + total;
        model.require(Term::any(firsts));
        model.require(Term::any(lasts.into_iter().map(|end| until.at_most(end))));
    }

    /// The stretch of a token that counts as its work, and its least length. Where a token only holds the one that
    /// demands it, that is the inner one, as the outer one may reach far beyond what the group is for.
    fn core(&self, id: DemandId) -> (DemandId, Number) {
        let (demand, own) = (&self.tokens.demands[id], (id, self.tokens.least_length(id)));
        let inner =
            demand.parent.filter(|_| demand.holds_parent).map(|parent| (parent, self.tokens.least_length(parent)));
        inner.filter(|inner| inner.1 >= own.1).unwrap_or(own)
    }
}
