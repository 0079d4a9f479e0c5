//! The tokens that a use may follow because of the rules that it fires.

use std::collections::BTreeSet;

use crate::{Problem, Statement, Subject, Target, Tie, UseOwner};

impl Problem {
    /// The values that some alternative of a rule on `used`, a use of a resource, makes it equal.
    pub fn anchors_of_trigger(&self, used: Target) -> BTreeSet<Target> {
        let rules = self.synchronizations.iter().filter(|rule| rule.trigger == used);
        rules
            .flat_map(|rule| &rule.alternatives)
            .filter_map(Statement::trigger_anchor)
            .map(|each| each.target)
            .collect()
    }

    /// Whether the use that `owner` demands has an anchor in its own statement. An added production has none.
    pub fn has_own_anchor(&self, owner: Option<UseOwner>) -> bool {
        owner.is_some_and(|UseOwner { rule, alternative, pattern, .. }| {
            self.alternatives(rule)[alternative].anchor(Subject::Pattern(pattern), self.trigger(rule)).is_some()
        })
    }

    /// For a use with no [anchor](Statement::anchor) in its own statement: the values whose tokens it may follow
    /// in place of having fixed times. They come from the rules that it fires, or that a use which it equals does.
    pub fn anchors_by_rules(&self, statement: &Statement, pattern: usize) -> BTreeSet<Target> {
        let equal = statement.equal_to(Subject::Pattern(pattern)).filter_map(|subject| match subject {
            Subject::Pattern(index) => Some(&statement.patterns[index]),
            Subject::Trigger => None,
        });
        equal.filter(|each| each.tie != Tie::Given).flat_map(|each| self.anchors_of_trigger(each.target)).collect()
    }
}
