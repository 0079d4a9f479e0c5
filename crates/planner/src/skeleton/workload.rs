//! Workload bounds: tokens of one timeline that must all differ take at least the sum of their lengths.
//!
//! The order of the tokens implies these bounds, but only case by case, over every permutation.

use std::collections::{BTreeMap, BTreeSet};

use strongline_model::{Number, Subject, Tie, TimelineId, ValueId};
use strongline_smt::{Linear, Term};

use super::demands::{DemandId, Role};
use super::schedule::Schedule;

/// The solver tries every order of fewer tokens than this at once.
const FEWEST_TOKENS: usize = 4;

impl Schedule<'_> {
    /// One bound for each timeline, and one for the part of it that each demand leads to.
    pub(super) fn require_workloads(&mut self) {
        for (timeline, row) in self.sequenced() {
            let mut scopes: BTreeMap<Option<DemandId>, Vec<(DemandId, ValueId)>> = BTreeMap::new();
            for (id, value) in row.into_iter().filter(|&(id, _)| self.demands.all[id].role != Role::Initial) {
                for scope in self.demands.ancestors(id).map(Some).chain([None]) {
                    scopes.entry(scope).or_default().push((id, value));
                }
            }
            let groups = scopes.into_values().map(|members| self.surely_different(members));
            let certain = |group: &[(DemandId, ValueId)]| {
                group.iter().copied().filter(|&(id, _)| self.placements[id].needed.is_true()).collect()
            };
            let groups: BTreeSet<Vec<_>> = groups.flat_map(|group| [certain(&group), group]).collect();
            for group in groups.iter().filter(|group| group.len() >= FEWEST_TOKENS) {
                self.require_workload(timeline, group);
            }
        }
    }

    /// Members that are different tokens wherever they are needed: all exclusive ones, and one for each other value.
    pub(super) fn surely_different(&self, mut members: Vec<(DemandId, ValueId)>) -> Vec<(DemandId, ValueId)> {
        let is_ordinary = |id: DemandId| self.demands.all[id].tie == Tie::Ordinary;
        members.sort_by_key(|&(id, _)| (is_ordinary(id), !self.placements[id].needed.is_true()));
        let mut seen = BTreeSet::new();
        members.retain(|&(id, value)| seen.insert(value) || !is_ordinary(id));
        members
    }

    /// The least time between a member of `group` and a later member with `value`.
    pub(super) fn least_approach(
        &self,
        timeline: TimelineId,
        group: &[(DemandId, ValueId)],
        member: (DemandId, ValueId),
    ) -> Number {
        let others = group.iter().filter(|(other, _)| *other != member.0);
        others
            .filter_map(|&(_, from)| self.context.moves[timeline.0].separation(from, member.1))
            .min()
            .cloned()
            .unwrap_or_default()
    }

    fn require_workload(&mut self, timeline: TimelineId, group: &[(DemandId, ValueId)]) {
        let (from, until) = (self.formula.real("busy_from"), self.formula.real("busy_until"));
        let (mut firsts, mut lasts, mut total) = (Vec::new(), Vec::new(), Linear::default());
        let mut parts = Vec::new();
        for &(id, value) in group {
            let (core, length) = self.core(id);
            let (needed, core) = (&self.placements[id].needed, &self.placements[core]);
            let approach = self.least_approach(timeline, group, (id, value));
            firsts.push(needed & core.start.latest.at_most(&from + &approach));
            lasts.push(needed & until.at_most(&core.end.latest));
            if needed.is_true() {
                total = total + length + approach;
            } else {
                let load = self.formula.real("load");
                parts.push(load.at_least(0) & needed.implies(load.at_least(length + approach)));
                total = total + load;
            }
        }
        let is_busy = Term::any(group.iter().map(|&(id, _)| self.placements[id].needed.clone()));
        parts.push(is_busy.implies(Term::any(firsts) & Term::any(lasts)));
        parts.push((until - from).at_least(&total));
        if total.as_constant().is_some() {
            parts.into_iter().for_each(|part| self.formula.require(part));
        } else {
            self.varying_workloads.extend(parts);
        }
    }

    /// The stretch of a token that counts as its work, and its least length. Where a token only holds the one that
    /// demands it, that is the inner one, as the outer one may reach far beyond what the group is for.
    fn core(&self, id: DemandId) -> (DemandId, Number) {
        let own = (id, self.least_length(id));
        let Some(parent) = self.demands.all[id].parent else { return own };
        let served = self.served_by(id);
        let holds_parent = !served.is_empty()
            && served
                .iter()
                .all(|(instance, pattern)| instance.clause.encloses(Subject::Pattern(*pattern), Subject::Trigger));
        let inner = (parent, self.least_length(parent));
        if holds_parent && inner.1 >= own.1 { inner } else { own }
    }

    /// How long the token of a demand lasts, at least, in the longest outcome.
    pub(super) fn least_length(&self, id: DemandId) -> Number {
        let demand = &self.demands.all[id];
        if demand.role == Role::Witness {
            self.context.witness_length(demand.target)
        } else {
            self.context.own_length(demand.target)
        }
    }
}
