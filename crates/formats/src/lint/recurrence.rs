//! Rules by which every token needs a later one, or an earlier one, without end.
//!
//! A plan has finitely many tokens. Take a set of values, each with a rule whose every alternative demands a token of
//! the set that starts strictly later. The last such token could not meet its rule, so there can be none. The greatest
//! such set is found by striking out what cannot belong to it. Ends do as well as starts, and so does a token that is
//! only no earlier, if such steps cannot go round in a circle.

use std::collections::{HashMap, HashSet};

use itertools::iproduct;
use strongline_model::{Interval, Problem, Side, Statement, Synchronization, Target, Tie};

use super::Linter;
use super::rules::beyond_trigger;

/// How often a set is searched for steps that are not strict. A longer chain of those is left to the solver.
const ROUNDS: usize = 32;

/// By alternative: the values that it demands, each with whether that step is strict.
type Steps = Vec<HashMap<Target, bool>>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    Later,
    Earlier,
}

impl Linter<'_> {
    pub(super) fn recurrences(&mut self) {
        let problem = self.problem;
        let directions = [(Direction::Later, "a later", "last"), (Direction::Earlier, "an earlier", "first")];
        let mut warned = HashSet::new();
        for (side, (direction, word, extreme)) in iproduct!([Side::Start, Side::End], directions) {
            let endless = forced(endless_rules(problem, (side, direction)));
            for (rule, needed) in endless.into_iter().filter(|(rule, _)| warned.insert(&rule.name)) {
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

/// Those of `rules` from which a strict step can be forced again and again, each with a value that it strictly demands.
/// They are the winning region of a Büchi game.
fn forced(mut rules: Vec<(&Synchronization, Steps)>) -> Vec<(&Synchronization, Target)> {
    for _ in 0..ROUNDS {
        let (region, mut forced): (HashSet<Target>, _) =
            (rules.iter().map(|(rule, _)| rule.trigger).collect(), HashSet::new());
        let wins = |steps: &Steps, forced: &HashSet<Target>| {
            let is_good = |(to, &is_strict): (&Target, &bool)| if is_strict { &region } else { forced }.contains(to);
            steps.iter().all(|steps| steps.iter().any(is_good))
        };
        for _ in 0..ROUNDS {
            forced = rules.iter().filter(|(_, steps)| wins(steps, &forced)).map(|(rule, _)| rule.trigger).collect();
        }
        rules.retain(|(rule, steps)| forced.contains(&rule.trigger) && wins(steps, &forced));
        if forced.len() == region.len() {
            let strict = |steps: &Steps| {
                let strict = steps.iter().flatten().filter(|(to, is_strict)| **is_strict && region.contains(to));
                strict.map(|(to, _)| *to).min()
            };
            return rules.iter().filter_map(|(rule, steps)| Some((*rule, strict(steps)?))).collect();
        }
    }
    Vec::new()
}

/// Each rule that may keep a chain going, with its steps into the set.
fn endless_rules(problem: &Problem, (side, direction): (Side, Direction)) -> Vec<(&Synchronization, Steps)> {
    // A given token fires no rule, so it can end a chain. One at time 0 is later than nothing.
    let given = problem.facts.iter().flat_map(|fact| &fact.statement.patterns);
    let (first, given): (Vec<_>, Vec<_>) = given.filter(|pattern| pattern.tie == Tie::Given).partition(|pattern| {
        Interval::at_most(0).encloses(&pattern.start) && (side, direction) == (Side::Start, Direction::Later)
    });
    let [first, given] = [first, given].map(|all| all.iter().map(|pattern| pattern.target).collect::<HashSet<_>>());
    let may_recur = |rule: &&Synchronization| {
        let is_on_value = matches!(rule.trigger, Target::Value(..));
        is_on_value && !rule.assumed && !rule.alternatives.is_empty() && !given.contains(&rule.trigger)
    };
    let rules: Vec<&Synchronization> = problem.synchronizations.iter().filter(may_recur).collect();
    // How many of each value's rules are not struck out.
    let mut standing: HashMap<Target, usize> = HashMap::new();
    rules.iter().for_each(|rule| *standing.entry(rule.trigger).or_default() += 1);

    let demands = |rule: &Synchronization, statement: &Statement| -> HashMap<Target, bool> {
        if !statement.patterns.iter().any(|pattern| standing.contains_key(&pattern.target)) {
            return HashMap::new();
        }
        let mut steps = HashMap::new();
        for (pattern, is_strict) in beyond_trigger(problem, rule.trigger, statement, (side, direction)) {
            if standing.contains_key(&pattern.target) && (is_strict || !first.contains(&pattern.target)) {
                *steps.entry(pattern.target).or_default() |= is_strict;
            }
        }
        steps
    };
    let mut demanded: Vec<Steps> =
        rules.iter().map(|rule| rule.alternatives.iter().map(|statement| demands(rule, statement)).collect()).collect();
    let mut demanders: HashMap<Target, Vec<(usize, usize)>> = HashMap::new();
    let mut pending = Vec::new();
    for (rule, alternatives) in demanded.iter().enumerate() {
        for (alternative, targets) in alternatives.iter().enumerate() {
            targets.keys().for_each(|target| demanders.entry(*target).or_default().push((rule, alternative)));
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
    endless.map(|(standing, _)| standing).collect()
}
