//! What a plan fixes besides its tokens: ties, uses of resources, and the alternatives that it commits to.

use std::collections::BTreeMap;

use itertools::Itertools;
use strongline_model::{Effect, Limit, ResourceId, Target, Tie, TimelineId, TokenId, ValueId};
use strongline_schedule::Model;
use strongline_smt::{Linear, Literal, Sort, Term};

use super::layout::{Rows, Shape};
use super::spans::UseSpan;
use crate::draft::{Claim, Firing};
use crate::formula::Meter;
use crate::task::{Rule, Task};
use crate::tuning::TERMS_PER_TIE;

#[derive(Default)]
pub(super) struct Choices {
    /// The tokens that each exclusive pattern may be tied to.
    pub ties: BTreeMap<Claim, Vec<(TokenId, Term)>>,
    /// By rule, firing and alternative, for the alternatives that have uses.
    pub commitments: BTreeMap<(usize, Firing, usize), Term>,
    pub uses: Vec<UseSlot>,
    /// The positions in `uses` that may serve each pattern.
    pub uses_for: BTreeMap<Claim, Vec<usize>>,
    /// The tokens and uses that may be given.
    given: BTreeMap<Firing, Term>,
    /// The plan adds more productions than there are slots for.
    pub overflows: Vec<(ResourceId, Literal)>,
}

/// A use that the plan may have.
pub(super) struct UseSlot {
    pub resource: ResourceId,
    pub effect: Effect,
    pub present: Term,
    pub amount: Linear,
    pub span: UseSpan,
    pub owner: Option<Claim>,
}

impl Choices {
    pub fn open(rows: &Rows, shape: &Shape, model: &mut Model, meter: &Meter) -> Result<Self, Limit> {
        let mut choices = Self::default();
        for (resource, &count) in shape.productions.iter().enumerate() {
            choices.add_productions(rows, ResourceId(resource), count, shape.open_ended, model);
        }
        // Facts come first, as they say what is given, and rules on uses last, as other rules make the uses.
        let rules = rows.task.rules.iter().enumerate().filter(|(_, rule)| !rule.assumed);
        for (index, rule) in rules.sorted_by_key(|(_, rule)| rule.trigger) {
            for (firing, exists) in choices.firings(rows, rule.trigger) {
                choices.add_firing(rows, index, firing, &exists, model, meter)?;
            }
        }
        let claims_by_token = choices.ties.values().flatten().cloned().sorted_by_key(|(token, _)| *token);
        for (_, claims) in &claims_by_token.chunk_by(|(token, _)| *token) {
            model.at_most_one(&claims.map(|(_, tied)| tied).collect_vec());
        }
        Ok(choices)
    }

    /// Whatever may fire a rule on `trigger`, and whether it is in the plan.
    pub fn firings(&self, rows: &Rows, trigger: Option<Target>) -> Vec<(Firing, Term)> {
        match trigger {
            None => vec![(Firing::Always, Term::constant(true))],
            Some(Target::Value(timeline, value)) => rows
                .tokens_with(timeline, value)
                .map(|(token, each)| (Firing::Token(token), each.holds.clone()))
                .collect(),
            Some(Target::Use(resource, effect)) => (self.uses.iter().enumerate())
                .filter(|(_, each)| (each.resource, each.effect) == (resource, effect))
                .map(|(position, each)| (Firing::Use(position), each.present.clone()))
                .collect(),
        }
    }

    pub fn is_given(&self, firing: Firing) -> Term {
        self.given.get(&firing).cloned().unwrap_or_else(|| Term::constant(false))
    }

    pub fn add_tie(&mut self, task: &Task, claim: Claim, token: TokenId, tied: Term) {
        self.note_given(task, claim, Firing::Token(token), &tied);
        self.ties.entry(claim).or_default().push((token, tied));
    }

    pub fn add_use(&mut self, task: &Task, slot: UseSlot) {
        if let Some(claim) = slot.owner {
            self.note_given(task, claim, Firing::Use(self.uses.len()), &slot.present);
            self.uses_for.entry(claim).or_default().push(self.uses.len());
        }
        self.uses.push(slot);
    }

    fn note_given(&mut self, task: &Task, claim: Claim, firing: Firing, tied: &Term) {
        if task.pattern(claim).tie == Tie::Given {
            self.given.insert(firing, self.is_given(firing) | tied);
        }
    }

    fn add_firing(
        &mut self,
        rows: &Rows,
        rule: usize,
        firing: Firing,
        exists: &Term,
        model: &mut Model,
        meter: &Meter,
    ) -> Result<(), Limit> {
        let mut commitments = Vec::new();
        for (alternative, clause) in rows.task.rules[rule].clauses.iter().enumerate() {
            let mut committed = Term::constant(true);
            if clause.statement.has_uses() {
                if firing != Firing::Always {
                    committed = model.boolean("committed");
                    model.require(committed.implies(exists & !self.is_given(firing)));
                }
                self.commitments.insert((rule, firing, alternative), committed.clone());
                commitments.push(committed.clone());
            }
            for (index, pattern) in clause.statement.patterns.iter().enumerate() {
                let claim = Claim { rule, firing, alternative, pattern: index };
                match pattern.target {
                    Target::Use(resource, effect) => {
                        let amount = model.integer("amount", rows.task.amounts(resource, pattern.amount));
                        for (present, span) in rows.spans(claim, &committed, model, meter)? {
                            let (amount, owner) = (amount.clone(), Some(claim));
                            self.add_use(rows.task, UseSlot { resource, effect, present, amount, span, owner });
                        }
                    }
                    Target::Value(..) if pattern.tie == Tie::Ordinary => {}
                    Target::Value(timeline, value) => {
                        for (token, tied) in pick_token(rows, timeline, value, exists, model) {
                            meter.add(TERMS_PER_TIE)?;
                            self.add_tie(rows.task, claim, token, tied);
                        }
                    }
                }
            }
        }
        model.at_most_one(&commitments);
        Ok(())
    }

    /// Slots for the productions that the plan may add: `count` for each token they may follow, and at fixed times.
    fn add_productions(
        &mut self,
        rows: &Rows,
        resource: ResourceId,
        count: usize,
        open_ended: bool,
        model: &mut Model,
    ) {
        let task = rows.task;
        if task.production_rules(resource).next().is_none() {
            return;
        }
        let one_for_each_token = task.production_rules(resource).any(|rule| match rule.clauses.as_slice() {
            [only] => only.statement.trigger_anchor().is_some_and(|anchor| anchor.tie != Tie::Ordinary),
            _ => false,
        });
        let has_no_anchor = |rule: &Rule| rule.clauses.iter().any(|each| each.statement.trigger_anchor().is_none());
        // Under assumptions, fixed times can equal one token in some outcomes and another in the rest.
        let may_be_fixed =
            task.production_rules(resource).all(has_no_anchor) || task.problem.has_assumptions() && !one_for_each_token;
        let timings = task.timings.of(resource, None).timings().iter().filter(|each| may_be_fixed || !each.is_fixed());
        let mut spans = Vec::new();
        for placement in timings.flat_map(|timing| timing.placements(|pin| rows.followable(pin, Firing::Always))) {
            for _ in 0..if one_for_each_token { 1 } else { count } {
                let fixed = rows.fixed_times(&[placement], model);
                spans.push((rows.has_tokens_of(placement), UseSpan::new(placement, &fixed)));
            }
        }
        for (possible, span) in spans {
            let present = model.boolean("produces");
            model.require(present.implies(possible));
            let amount = model.integer("amount", task.amounts(resource, None));
            self.add_use(task, UseSlot { resource, effect: Effect::Production, present, amount, span, owner: None });
        }
        if open_ended && !one_for_each_token {
            self.overflows.push((resource, Literal::from(&model.fresh("overflow", Sort::Boolean))));
        }
    }
}

/// Picks at most one token with `value`, and none unless `condition` holds.
fn pick_token(
    rows: &Rows,
    timeline: TimelineId,
    value: ValueId,
    condition: &Term,
    model: &mut Model,
) -> Vec<(TokenId, Term)> {
    let mut picks = Vec::new();
    for (token, candidate) in rows.tokens_with(timeline, value) {
        let picked = model.boolean("picked");
        model.require(picked.implies(condition & &candidate.holds));
        picks.push((token, picked));
    }
    model.at_most_one(&picks.iter().map(|(_, picked)| picked.clone()).collect_vec());
    picks
}
