//! Cuts the members of a conflict down to the conditions that matter, and its background to the given tokens that do.
//!
//! A condition may go only where that asks less of a plan. So whatever times a use stays as long as the use does, and
//! a given token stays if it is spared a rule.

use std::collections::{BTreeSet, VecDeque};
use std::time::Duration;

use itertools::Itertools;
use strongline_model::{Effect, Problem, Relation, RuleId, Subject, Target, Tie};
use strongline_smt::Halt;

use super::members::background;
use crate::Analyst;
use crate::analyst::Answer;
use crate::sifting::{Part, sifted_problem, target_of};

/// After this many questions that stay open, the rest are left as they are.
const MOST_OPEN_QUESTIONS: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Condition {
    rule: RuleId,
    alternative: usize,
    part: Part,
}

pub(super) struct ConditionSearch {
    /// The members and the background, which have no plan.
    whole: Problem,
    /// The relations that pin a use.
    pinning: BTreeSet<Condition>,
    dropped: BTreeSet<Condition>,
    groups: VecDeque<Vec<Condition>>,
    open_questions: usize,
}

impl ConditionSearch {
    /// `is_member` says whether a pattern or relation of a fact has been tried as a member of its own. With
    /// `keeps_patterns`, only given tokens may go of the patterns.
    pub fn new(whole: Problem, is_member: impl Fn(&str) -> bool, keeps_patterns: bool) -> Self {
        let (background, mut ranked, mut pinning) = (background(&whole), Vec::new(), BTreeSet::new());
        let is_open =
            |rule: &RuleId| !background.contains(rule) && !matches!(whole.trigger(*rule), Some(Target::Use(..)));
        for rule in whole.rules().filter(is_open) {
            let is_split = matches!(rule, RuleId::Fact(_)) && is_member(whole.rule_name(rule));
            for (alternative, statement) in whole.alternatives(rule).iter().enumerate() {
                let pins = statement.pinning_relations().into_iter().positions(|pins| pins).map(Part::Relation);
                pinning.extend(pins.map(|part| Condition { rule, alternative, part }));
                let is_lone = whole.trigger(rule).is_none() && statement.patterns.len() == 1;
                // Uses go first, as they hold other conditions in place. An open initial state is slow to refute.
                let patterns = statement.patterns.iter().enumerate().filter_map(|(index, pattern)| {
                    let rank = match (pattern.tie, pattern.target) {
                        (Tie::Given, _) => 4,
                        _ if is_split || is_lone || keeps_patterns => return None,
                        (_, Target::Use(..)) => 0,
                        (_, Target::Value(..)) => 1,
                    };
                    Some((rank, Part::Pattern(index)))
                });
                let constraints = (0..statement.constraints.len()).map(|index| (2, Part::Constraint(index)));
                let relations =
                    (0..statement.relations.len()).filter(|_| !is_split).map(|index| (3, Part::Relation(index)));
                let parts = patterns.chain(constraints).chain(relations);
                ranked.extend(parts.map(|(rank, part)| (rank, Condition { rule, alternative, part })));
            }
        }
        // Later conditions go first, so that of several alike the earliest are the ones reported.
        let groups = ranked.into_iter().rev().into_group_map().into_iter().sorted().map(|(_, group)| group).collect();
        Self { whole, pinning, dropped: BTreeSet::new(), groups, open_questions: 0 }
    }

    /// What is left, which has no plan.
    pub fn core(&self) -> Problem {
        self.without(&[])
    }

    /// Whether every condition that is left has been tried.
    pub fn is_complete(&self) -> bool {
        self.groups.is_empty() && self.open_questions == 0
    }

    /// Asks one question. False if there is none left.
    pub fn advance(&mut self, analyst: &Analyst, slice: Option<Duration>) -> Result<bool, Halt> {
        let Some(mut group) = self.groups.pop_front().filter(|_| self.open_questions < MOST_OPEN_QUESTIONS) else {
            return Ok(false);
        };
        group.retain(|&condition| self.may_go(condition));
        if group.is_empty() {
            return Ok(true);
        }
        match analyst.ask("finding the conditions that matter", &self.without(&group), slice)? {
            Answer::NoPlan => self.dropped.extend(group),
            answer => {
                self.open_questions += usize::from(matches!(answer, Answer::Open(_)));
                if group.len() > 1 {
                    group.chunks(group.len().div_ceil(2)).rev().for_each(|half| self.groups.push_front(half.to_vec()));
                }
            }
        }
        Ok(true)
    }

    fn without(&self, group: &[Condition]) -> Problem {
        let group: BTreeSet<&Condition> = group.iter().collect();
        sifted_problem(&self.whole, |rule, alternative, part| {
            let condition = Condition { rule, alternative, part };
            !self.dropped.contains(&condition) && !group.contains(&condition)
        })
    }

    /// Whether it is still there, and dropping it asks less of a plan.
    fn may_go(&self, condition: Condition) -> bool {
        let statement = &self.whole.alternatives(condition.rule)[condition.alternative];
        let is_left = |subject| match subject {
            Subject::Pattern(index) => !self.dropped.contains(&Condition { part: Part::Pattern(index), ..condition }),
            Subject::Trigger => true,
        };
        let is_use = |subject| is_left(subject) && matches!(target_of(statement, None, subject), Some(Target::Use(..)));
        let pins = |index| {
            self.pinning.contains(&Condition { part: Part::Relation(index), ..condition })
                && (0..statement.patterns.len()).map(Subject::Pattern).any(is_use)
        };
        match condition.part {
            Part::Constraint(index) => {
                statement.constraints[index].terms.iter().all(|(_, argument)| is_left(argument.of))
            }
            Part::Relation(index) => {
                let Relation { from, to, .. } = statement.relations[index];
                [from, to].into_iter().all(|subject| is_left(subject) && !is_use(subject)) && !pins(index)
            }
            Part::Pattern(index) => {
                let (own, pattern) = (Subject::Pattern(index), &statement.patterns[index]);
                let times_a_use = |(index, &Relation { from, to, .. }): (usize, &Relation)| {
                    let other = if from == own { to } else { from };
                    (from == own || to == own) && (is_use(other) || (!is_use(own) && pins(index)))
                };
                let mut required = self.whole.synchronizations.iter().filter(|rule| !rule.assumed);
                let is_spared = pattern.tie == Tie::Given && required.any(|rule| rule.trigger == pattern.target);
                let is_production = matches!(pattern.target, Target::Use(_, Effect::Production));
                !is_spared && !is_production && !statement.relations.iter().enumerate().any(times_a_use)
            }
        }
    }
}
