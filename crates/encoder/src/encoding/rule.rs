//! Facts and synchronizations: the paper's `Ψ_f`, `Ψ_σ` and `Γ_σ`, with ties and uses of resources.

use std::collections::BTreeMap;

use itertools::Itertools;
use strongline_model::timing::{Pin, Timings};
use strongline_model::{
    Effect, Interval, Limit, Pattern, Problem, ResourceId, RuleId, Statement, Subject, Target, Tie, TokenId, UseOwner,
};
use strongline_smt::Term;

use super::outcome::{Outcome, Token};
use super::point::{Extent, Granted};
use super::statement::{Candidates, Instance};
use super::uses::PossibleUse;
use crate::formula::{Formula, Formulas};

/// Writes the rules for one outcome, and collects the choices that they give the plan.
pub(super) struct Rules<'a> {
    problem: &'a Problem,
    timings: &'a Timings,
    outcome: &'a Outcome<'a>,
    /// The ties of each slot to patterns, and of those the ones to given patterns.
    ties: BTreeMap<TokenId, Vec<Term>>,
    given: BTreeMap<TokenId, Vec<Term>>,
    uses: Vec<PossibleUse>,
}

/// One application of a rule.
#[derive(Clone, Copy)]
struct Firing<'a> {
    rule: RuleId,
    /// Whether the rule applies in this outcome.
    fires: Formula,
    /// The token or use that fires it.
    trigger: Option<&'a Extent>,
    /// The same, if it is a token.
    token: Option<&'a Token>,
}

/// The plan's commitment to an alternative that has uses.
struct Commitment {
    alternative: usize,
    made: Term,
}

impl<'a> Rules<'a> {
    pub fn new(problem: &'a Problem, timings: &'a Timings, outcome: &'a Outcome<'a>) -> Self {
        Self { problem, timings, outcome, ties: BTreeMap::new(), given: BTreeMap::new(), uses: Vec::new() }
    }

    /// The conjuncts of `Γ_σ`.
    pub fn assumptions(&mut self, formulas: &mut Formulas) -> Result<Vec<Formula>, Limit> {
        let mut conjuncts = Vec::new();
        for rule in self.problem.rules().filter(|&rule| self.problem.is_assumed(rule)) {
            conjuncts.extend(self.for_each_token(formulas, rule)?);
        }
        Ok(conjuncts)
    }

    /// The conjuncts of `Ψ_f` and `Ψ_σ`, where the plan may add `added` productions to each of `refillable`.
    pub fn requirements(
        &mut self,
        formulas: &mut Formulas,
        refillable: &[ResourceId],
        added: usize,
    ) -> Result<Vec<Formula>, Limit> {
        // Facts come first, so the given tokens are known before any synchronization asks.
        let mut conjuncts = Vec::new();
        for rule in self.problem.rules().filter(|&rule| !self.problem.is_assumed(rule)) {
            conjuncts.extend(match rule {
                RuleId::Fact(_) => {
                    self.apply(formulas, Firing { rule, fires: Formula::TRUE, trigger: None, token: None })?
                }
                RuleId::Synchronization(_) => self.for_each_token(formulas, rule)?,
            });
        }
        for &resource in refillable {
            self.add_productions(formulas, resource, added)?;
        }
        let uses = std::mem::take(&mut self.uses);
        for possible in uses.iter().filter(|possible| !possible.is_given) {
            for rule in self.rules_fired_by(Target::Use(possible.resource, possible.effect)) {
                for (fires, extent) in possible.effects(formulas) {
                    conjuncts.extend(self.apply(formulas, Firing { rule, fires, trigger: Some(extent), token: None })?);
                }
            }
        }
        self.uses = uses;
        Ok(conjuncts)
    }

    /// Asserts that no token is tied twice, and returns the uses that the plan may have.
    pub fn finish(self, formulas: &mut Formulas) -> Result<Vec<PossibleUse>, Limit> {
        for ties in self.ties.values() {
            formulas.draft.at_most_one(ties);
            formulas.check()?;
        }
        Ok(self.uses)
    }

    fn rules_fired_by(&self, target: Target) -> Vec<RuleId> {
        self.problem.rules().filter(|&rule| self.problem.trigger(rule) == Some(target)).collect()
    }

    fn tokens(&self, target: Target) -> &'a [Token] {
        match target {
            Target::Value(timeline, value) => self.outcome.tokens(timeline, value),
            Target::Use(..) => &[],
        }
    }

    fn is_given(&self, token: &Token) -> Term {
        Term::any(self.given.get(&token.id).into_iter().flatten().cloned())
    }

    fn for_each_token(&mut self, formulas: &mut Formulas, rule: RuleId) -> Result<Vec<Formula>, Limit> {
        let mut conjuncts = Vec::new();
        for token in self.problem.trigger(rule).map_or(&[][..], |trigger| self.tokens(trigger)) {
            let is_exempt =
                if self.problem.is_assumed(rule) { Formula::FALSE } else { formulas.opaque(&self.is_given(token)) };
            let fires = formulas.and([token.counts, !is_exempt]);
            conjuncts.extend(
                self.apply(formulas, Firing { rule, fires, trigger: Some(&token.extent), token: Some(token) })?,
            );
        }
        Ok(conjuncts)
    }

    /// Conjuncts which say that an alternative holds wherever the rule fires.
    fn apply(&mut self, formulas: &mut Formulas, firing: Firing) -> Result<Vec<Formula>, Limit> {
        formulas.check()?;
        if firing.fires == Formula::FALSE {
            return Ok(Vec::new());
        }
        let (mut demands, mut ways, mut commitments) = (Vec::new(), Vec::new(), Vec::new());
        for (alternative, statement) in self.problem.alternatives(firing.rule).iter().enumerate() {
            if statement.has_uses() {
                let commitment = Commitment { alternative, made: self.commit(formulas, firing) };
                let made = formulas.opaque(&commitment.made);
                let holds = self.statement(formulas, firing, statement, Some(&commitment))?;
                demands.push((formulas.and([firing.fires, made]), holds));
                ways.push(made);
                commitments.push(commitment.made);
            } else {
                ways.push(self.statement(formulas, firing, statement, None)?);
            }
        }
        formulas.draft.at_most_one(&commitments);
        demands.push((firing.fires, formulas.or(ways)));
        let mut conjuncts = Vec::new();
        for (premise, conclusion) in demands {
            conjuncts.extend(formulas.conjuncts(conclusion).into_iter().map(|part| formulas.implies(premise, part)));
        }
        Ok(conjuncts)
    }

    /// Whether the plan commits to an alternative. It can only for a token that it has, and that is not given.
    fn commit(&self, formulas: &mut Formulas, firing: Firing) -> Term {
        let Some(token) = firing.token else { return Term::constant(true) };
        let made = formulas.draft.boolean(&format!("Commits {}", self.problem.rule_name(firing.rule)));
        formulas.draft.assert(made.implies(&token.holds & !self.is_given(token)));
        made
    }

    fn statement(
        &mut self,
        formulas: &mut Formulas,
        firing: Firing,
        statement: &Statement,
        commitment: Option<&Commitment>,
    ) -> Result<Formula, Limit> {
        let is_assumed = self.problem.is_assumed(firing.rule);
        let granted = if is_assumed { Granted::UncontrollableDurations } else { Granted::AllDurations };
        let instance = Instance::new(statement, firing.trigger, granted);
        let uses =
            (0..statement.patterns.len()).map(|index| self.demand_use(formulas, firing, statement, index, commitment?));
        let uses: Vec<Option<PossibleUse>> = uses.map(Option::transpose).collect::<Result<_, _>>()?;
        let mut candidates = Vec::new();
        for (pattern, possible) in statement.patterns.iter().enumerate().zip(&uses) {
            candidates.push(match possible {
                Some(possible) => placements_for(formulas, &instance, pattern, possible)?,
                None => self.tokens_for(formulas, &instance, pattern)?,
            });
        }
        let holds = instance.formula(formulas, &candidates)?;
        self.uses.extend(uses.into_iter().flatten());
        Ok(holds)
    }

    fn tokens_for(
        &mut self,
        formulas: &mut Formulas,
        instance: &Instance,
        (index, pattern): (usize, &Pattern),
    ) -> Result<Candidates<'a>, Limit> {
        let (mut each, mut ties) = (Vec::new(), Vec::new());
        for token in self.tokens(pattern.target) {
            formulas.check()?;
            let Some(candidate) = instance.candidate(formulas, (index, pattern), &token.extent, token.counts) else {
                continue;
            };
            each.push(candidate);
            if pattern.tie != Tie::Ordinary {
                let tie = formulas.draft.boolean(&format!("Ties {} {}", pattern.name, token.id.position + 1));
                formulas.draft.assert(tie.implies(token.holds.clone()));
                self.ties.entry(token.id).or_default().push(tie.clone());
                if pattern.tie == Tie::Given {
                    self.given.entry(token.id).or_default().push(tie.clone());
                }
                ties.push(tie);
            }
        }
        formulas.draft.at_most_one(&ties);
        let ties = (pattern.tie != Tie::Ordinary).then(|| ties.iter().map(|tie| formulas.opaque(tie)).collect());
        Ok(Candidates { each, ties })
    }

    /// The use that the pattern at `index` demands, if it is one.
    fn demand_use(
        &self,
        formulas: &mut Formulas,
        firing: Firing,
        statement: &Statement,
        index: usize,
        commitment: &Commitment,
    ) -> Option<Result<PossibleUse, Limit>> {
        let pattern = &statement.patterns[index];
        let Target::Use(resource, effect) = pattern.target else { return None };
        let mut possible =
            PossibleUse::new(self.problem, (resource, effect), pattern.amount, commitment.made.clone(), formulas);
        let (rule, trigger) = (firing.rule, firing.token.map(|token| token.id));
        possible.owner = Some(UseOwner { rule, trigger, alternative: commitment.alternative, pattern: index });
        possible.is_given = pattern.tie == Tie::Given;
        possible.takes_effect =
            formulas.and([possible.takes_effect, firing.token.map_or(Formula::TRUE, |token| token.counts)]);
        let timings = self.timings.of(resource, possible.owner).timings().iter().collect_vec();
        let tokens = |pin: &Pin| match pin.name {
            Some(Subject::Trigger) => firing.token.map_or(&[][..], std::slice::from_ref),
            _ => self.tokens(pin.value),
        };
        Some(possible.place(&timings, tokens, &self.whole_span(), formulas).map(|()| possible))
    }

    /// Lets the plan add up to `count` productions, each placed as some alternative of their rules would have it.
    fn add_productions(&mut self, formulas: &mut Formulas, resource: ResourceId, count: usize) -> Result<(), Limit> {
        let target = Target::Use(resource, Effect::Production);
        let mut statements = self.rules_fired_by(target).into_iter().flat_map(|rule| self.problem.alternatives(rule));
        // Under assumptions, fixed times can equal one token in some outcomes and another in the rest.
        let may_be_fixed = statements.any(|each| each.trigger_anchor().is_none()) || self.problem.has_assumptions();
        let timings = self.timings.of(resource, None).timings().iter();
        let timings = timings.filter(|each| may_be_fixed || !each.is_fixed()).collect_vec();
        let mut previous = Term::constant(true);
        for _ in 0..count {
            let exists = formulas.draft.boolean(&format!("Adds {}", self.problem[resource].name));
            formulas.draft.assert(exists.implies(std::mem::replace(&mut previous, exists.clone())));
            let mut possible = PossibleUse::new(self.problem, (resource, Effect::Production), None, exists, formulas);
            possible.place(&timings, |pin| self.tokens(pin.value), &self.whole_span(), formulas)?;
            self.uses.push(possible);
            formulas.check()?;
        }
        Ok(())
    }

    fn whole_span(&self) -> Interval {
        Interval::new(0, self.problem.horizon.clone())
    }
}

fn placements_for<'a>(
    formulas: &mut Formulas,
    instance: &Instance,
    pattern: (usize, &Pattern),
    possible: &'a PossibleUse,
) -> Result<Candidates<'a>, Limit> {
    let (mut each, mut ties) = (Vec::new(), Vec::new());
    for placement in &possible.placements {
        formulas.check()?;
        if let Some(candidate) = instance.candidate(formulas, pattern, &placement.extent, Formula::TRUE) {
            each.push(candidate);
            ties.push(formulas.opaque(&placement.chosen));
        }
    }
    Ok(Candidates { each, ties: Some(ties) })
}
