//! How long a token must last to hold the work that its rules put within it.

use std::collections::BTreeMap;

use itertools::Itertools;
use strongline_model::{Number, Subject, Target, TimelineId, ValueId};

use super::Context;
use super::moves::longest_length;
use crate::task::Clause;
use crate::tuning::DEEPEST_NESTING;

/// By timeline and value: how long some token with that value lasts within the holder, at least, in the longest
/// outcome. Tokens with different values are different tokens.
type Work = BTreeMap<TimelineId, BTreeMap<ValueId, Number>>;

impl Context<'_> {
    /// How long any token of `target` lasts, at least, in the longest outcome.
    fn own_length(&self, target: Target) -> Number {
        let Target::Value(timeline, value) = target else { return Number::ZERO };
        let value = &self.task.problem[timeline][value];
        if self.task.known(timeline).is_some() { value.duration.least() } else { longest_length(value) }
    }

    /// The same for a token that counts, and so fires its rules.
    pub fn witness_length(&self, target: Target) -> Number {
        self.length(target, DEEPEST_NESTING)
    }

    /// How long a token lasts, at least, for which this alternative holds in the longest outcome.
    pub fn trigger_length(&self, rule: usize, alternative: usize) -> &Number {
        let clause = &self.task.rules[rule].clauses[alternative];
        self.trigger_lengths[rule][alternative].get_or_init(|| self.length_to_hold(clause, DEEPEST_NESTING))
    }

    fn length(&self, target: Target, nesting: usize) -> Number {
        if let Some(length) = self.lengths.borrow().get(&(target, nesting)) {
            return length.clone();
        }
        let held = nesting
            .checked_sub(1)
            .into_iter()
            .flat_map(|nesting| self.sure_clauses(target).map(move |clause| self.length_to_hold(clause, nesting)));
        let length = held.fold(self.own_length(target), Number::max);
        self.lengths.borrow_mut().insert((target, nesting), length.clone());
        length
    }

    fn length_to_hold(&self, clause: &Clause, nesting: usize) -> Number {
        let mut work = Work::new();
        self.add_work(clause, &Number::ZERO, nesting, &mut work);
        let lengths = work.into_iter().map(|(timeline, tokens)| {
            if !self.is_sequenced(timeline) {
                return tokens.into_values().max().unwrap_or_default();
            }
            let approach = |to: ValueId| {
                let others = tokens.keys().filter(|&&from| from != to);
                others
                    .filter_map(|&from| self.moves[timeline.0].separation(from, to))
                    .min()
                    .cloned()
                    .unwrap_or_default()
            };
            // The first token needs no approach, and it may be the one with the longest.
            let approaches: Number = tokens.keys().map(|&to| approach(to)).sorted().rev().skip(1).sum();
            approaches + tokens.into_values().sum::<Number>()
        });
        lengths.max().unwrap_or_default()
    }

    /// Adds the witnesses that lie within the trigger, and those that hold it, for as long as it lasts.
    fn add_work(&self, clause: &Clause, trigger_length: &Number, nesting: usize, work: &mut Work) {
        for (index, pattern) in clause.statement.patterns.iter().enumerate() {
            let Target::Value(timeline, value) = pattern.target else { continue };
            let is_within = clause.encloses(Subject::Trigger, Subject::Pattern(index));
            if !is_within && !clause.encloses(Subject::Pattern(index), Subject::Trigger) {
                continue;
            }
            let length = if is_within { self.length(pattern.target, nesting) } else { trigger_length.clone() };
            let tokens = work.entry(timeline).or_default();
            if tokens.get(&value).is_some_and(|known| *known >= length) {
                continue;
            }
            tokens.insert(value, length.clone());
            if let Some(nesting) = nesting.checked_sub(1).filter(|_| is_within) {
                self.sure_clauses(pattern.target).for_each(|inner| self.add_work(inner, &length, nesting, work));
            }
        }
    }

    /// The statements that hold for every counting token of `target`.
    fn sure_clauses(&self, target: Target) -> impl Iterator<Item = &Clause<'_>> {
        let may_be_given = self.given.contains(&target);
        let rules = self.task.required_of(target).iter().filter(move |_| !may_be_given);
        rules.filter_map(|&rule| self.task.rules[rule].clauses.iter().exactly_one().ok())
    }
}
