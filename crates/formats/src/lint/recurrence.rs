//! Rules by which every token needs a later one, or an earlier one, without end.
//!
//! A plan has finitely many tokens. Take a set of values, each with a rule whose every alternative demands a token of
//! the set that starts strictly later. The last such token could not meet its rule, so there can be none. The greatest
//! such set is found by striking out what cannot belong to it.

use std::collections::{HashMap, HashSet};

use strongline_model::{Interval, Problem, Statement, Synchronization, Target, Tie};

use super::Linter;
use super::rules::starts_apart;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    Later,
    Earlier,
}

impl Linter<'_> {
    pub(super) fn recurrences(&mut self) {
        let problem = self.problem;
        for (direction, word, extreme) in
            [(Direction::Later, "a later", "last"), (Direction::Earlier, "an earlier", "first")]
        {
            for (rule, needed) in endless_rules(problem, direction) {
                let [trigger, needed] = [rule.trigger, needed].map(|target| problem.target_name(target));
                let message = format!(
                    "the rule `{}` recurs without end: each `{trigger}` needs {word} `{needed}`, and the {extreme} in \
                     that chain can have none",
                    rule.name
                );
                self.warn(
                    rule.origin.as_ref(),
                    message,
                    &format!("add an alternative that the {extreme} one can meet"),
                );
            }
        }
    }
}

/// Each rule that keeps the chain going, with a value of the set that it demands.
fn endless_rules(problem: &Problem, direction: Direction) -> Vec<(&Synchronization, Target)> {
    // A given token fires no rule, so it can end a chain. One at time 0 is later than nothing.
    let given = problem.facts.iter().flat_map(|fact| &fact.statement.patterns).filter(|pattern| {
        let is_first = Interval::at_most(0).encloses(&pattern.start);
        pattern.tie == Tie::Given && !(is_first && direction == Direction::Later)
    });
    let given: HashSet<Target> = given.map(|pattern| pattern.target).collect();
    let may_recur = |rule: &&Synchronization| {
        let is_on_value = matches!(rule.trigger, Target::Value(..));
        is_on_value && !rule.assumed && !rule.alternatives.is_empty() && !given.contains(&rule.trigger)
    };
    let rules: Vec<&Synchronization> = problem.synchronizations.iter().filter(may_recur).collect();
    // How many of each value's rules are not struck out.
    let mut standing: HashMap<Target, usize> = HashMap::new();
    rules.iter().for_each(|rule| *standing.entry(rule.trigger).or_default() += 1);

    let demands = |rule: &Synchronization, statement: &Statement| -> HashSet<Target> {
        if !statement.patterns.iter().any(|pattern| standing.contains_key(&pattern.target)) {
            return HashSet::new();
        }
        let apart = starts_apart(problem, rule.trigger, statement, direction);
        apart.map(|pattern| pattern.target).filter(|target| standing.contains_key(target)).collect()
    };
    let mut demanded: Vec<Vec<HashSet<Target>>> =
        rules.iter().map(|rule| rule.alternatives.iter().map(|statement| demands(rule, statement)).collect()).collect();
    let mut demanders: HashMap<Target, Vec<(usize, usize)>> = HashMap::new();
    let mut pending = Vec::new();
    for (rule, alternatives) in demanded.iter().enumerate() {
        for (alternative, targets) in alternatives.iter().enumerate() {
            targets.iter().for_each(|target| demanders.entry(*target).or_default().push((rule, alternative)));
            pending.extend(targets.is_empty().then_some(rule));
        }
    }
    let mut is_struck = vec![false; rules.len()];
    while let Some(rule) = pending.pop() {
        let trigger = rules[rule].trigger;
        if std::mem::replace(&mut is_struck[rule], true)
            || *standing.entry(trigger).and_modify(|left| *left -= 1).or_default() > 0
        {
            continue;
        }
        for (other, alternative) in demanders.remove(&trigger).into_iter().flatten() {
            let targets = &mut demanded[other][alternative];
            targets.remove(&trigger);
            pending.extend(targets.is_empty().then_some(other));
        }
    }
    let endless = rules.into_iter().zip(demanded).zip(is_struck).filter(|(_, is_struck)| !is_struck);
    endless.filter_map(|((rule, demanded), _)| Some((rule, *demanded[0].iter().min()?))).collect()
}
