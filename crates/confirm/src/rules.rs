//! What facts and synchronizations ask of their witnesses in the late outcome.

use std::cmp::Reverse;

use itertools::Itertools;
use strongline_model::{Interval, Pattern, Point, RuleId, Statement, Subject, Target};
use strongline_smt::{Halt, Linear, Term};

use crate::conditions::Conditions;
use crate::outcomes::{Time, compare};
use crate::tokens::TokenId;

/// Of the tokens of one value that fire its rules, the first to start and the last.
pub type Extremes = [TokenId; 2];

impl Conditions<'_> {
    pub fn post_facts(&mut self) -> Result<(), Halt> {
        let facts = &self.problem.facts;
        // As a variable, so that even a statement with nothing left to choose reaches the solver.
        let holds = self.session.boolean("facts");
        self.session.assert(holds.clone());
        let patterns = facts.iter().enumerate().flat_map(|(fact, each)| {
            each.statement.patterns.iter().enumerate().map(move |(position, pattern)| (fact, position, pattern))
        });
        let mut witnesses = facts.iter().map(|fact| vec![0; fact.statement.patterns.len()]).collect_vec();
        // Given tokens come first, so that they stand for whatever shares them.
        for (fact, position, pattern) in patterns.sorted_by_key(|(.., pattern)| Reverse(pattern.tie)) {
            self.check_size()?;
            witnesses[fact][position] = self.add(pattern, &holds, None);
        }
        for (index, (fact, witnesses)) in facts.iter().zip(witnesses).enumerate() {
            self.post_statement(RuleId::Fact(index), &fact.statement, None, &witnesses, &holds)?;
        }
        Ok(())
    }

    /// Assumed rules too: the one outcome that is looked at meets them.
    pub fn post_rules(&mut self, trigger: TokenId) -> Result<(), Halt> {
        let (target, fires) = (self.tokens[trigger].target, self.tokens[trigger].fires.clone());
        self.tokens[trigger].has_rules_posted = true;
        if matches!(target, Target::Value(..)) && self.ancestors(trigger).any(|above| above.target == target) {
            self.post_extremes(target);
        }
        for (index, rule) in self.problem.synchronizations.iter().enumerate().filter(|(_, rule)| rule.trigger == target)
        {
            let options = self.options("alternative", &fires, rule.alternatives.len());
            for (statement, taken) in rule.alternatives.iter().zip(options) {
                self.check_size()?;
                let witnesses =
                    statement.patterns.iter().map(|each| self.add(each, &taken, Some(trigger))).collect_vec();
                self.post_statement(RuleId::Synchronization(index), statement, Some(trigger), &witnesses, &taken)?;
            }
        }
        Ok(())
    }

    fn post_statement(
        &mut self,
        rule: RuleId,
        statement: &Statement,
        trigger: Option<TokenId>,
        witnesses: &[TokenId],
        taken: &Term,
    ) -> Result<(), Halt> {
        let pinned = if self.outcomes.are_extreme { self.pinning.subjects(rule)? } else { Default::default() };
        let token = |subject| match subject {
            Subject::Pattern(index) => &self.tokens[witnesses[index]],
            Subject::Trigger => &self.tokens[trigger.expect("only a rule with a trigger can name it")],
        };
        let mut parts = Vec::new();
        for (index, pattern) in statement.patterns.iter().enumerate() {
            let (subject, extent) = (Subject::Pattern(index), &token(Subject::Pattern(index)).extent);
            parts.extend(matches!(pattern.target, Target::Value(..)).then(|| self.counts(extent)));
            let (start, end) = (&extent.start, &extent.end);
            parts.push(within_windows(pattern, &start.late, &end.late));
            parts.extend(pinned.contains(&subject).then(|| within_windows(pattern, &start.early, &end.early)));
        }
        for difference in statement.relations.iter().flat_map(|relation| relation.differences()) {
            let ends = [difference.later, difference.earlier];
            let [later, earlier] = ends.map(|Point { of, side }| token(of).extent.at(side));
            parts.push((&later.late - &earlier.late).within(&difference.bounds));
            if ends.iter().all(|point| pinned.contains(&point.of)) {
                let [one, other] = ends.map(|point| token(point.of).value().map(|(timeline, _)| timeline));
                parts.push(in_other_outcomes(later, earlier, &difference.bounds, one != other));
            }
        }
        parts.extend(statement.constraints.iter().map(|constraint| compare(constraint, |of| &token(of).extent)));
        parts.into_iter().for_each(|part| self.require_if(taken, part));
        Ok(())
    }

    /// A plan is finite, so where a rule leads back to its own value, some token that fires it is first and some last.
    fn post_extremes(&mut self, target: Target) {
        if self.extremes.contains_key(&target) {
            return;
        }
        let occurs = self.session.boolean("fired");
        let extremes = ["first", "last"].map(|name| {
            let id = self.add(&Pattern::new(name, target), &occurs, None);
            let fires_somehow = self.counts(&self.tokens[id].extent) & !&self.tokens[id].given;
            self.require_if(&occurs, fires_somehow);
            id
        });
        self.extremes.insert(target, extremes);
        (0..self.tokens.len()).filter(|&id| self.tokens[id].target == target).collect_vec().into_iter().for_each(
            |id| {
                self.keep_within_extremes(id);
            },
        );
    }

    pub fn keep_within_extremes(&mut self, id: TokenId) {
        let token = &self.tokens[id];
        if let Some([first, last]) = self.extremes.get(&token.target).map(|both| both.map(|id| &self.tokens[id])) {
            let [from, start, until] = [first, token, last].map(|each| &each.extent.start.late);
            self.session.assert(token.fires.implies(&first.needed & from.at_most(start) & start.at_most(until)));
        }
    }
}

pub fn within_windows(pattern: &Pattern, start: &Linear, end: &Linear) -> Term {
    start.within(&pattern.start) & end.within(&pattern.end) & (end - start).within(&pattern.duration)
}

/// The early outcome and, for points of two timelines, those in which only one timeline is late.
fn in_other_outcomes(later: &Time, earlier: &Time, bounds: &Interval, are_independent: bool) -> Term {
    let mixed = [&later.late - &earlier.early, &later.early - &earlier.late];
    let differences = mixed.into_iter().filter(|_| are_independent).chain([&later.early - &earlier.early]);
    Term::all(differences.map(|difference| difference.within(bounds)))
}
