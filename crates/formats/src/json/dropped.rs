//! Reads the list of the goals that a plan drops.

use std::collections::{BTreeSet, HashSet};

use itertools::Itertools;
use strongline_model::{OptionalGoal, Request};

use crate::names::{Name, Names};
use crate::reporter::Reporter;

/// The optional goals that `names` stand for, and the names of the required ones.
pub(super) fn read(
    names: &[Name],
    request: Option<&Request>,
    reporter: &mut Reporter,
) -> (Vec<OptionalGoal>, Vec<String>) {
    let Some(first) = names.first() else { return Default::default() };
    let Some(request) = request else {
        let message = "this plan drops goals, so it is no plan for a bare `Problem`";
        reporter.error(&first.origin, message).help("read it with `read_plan_for`");
        return Default::default();
    };
    let (facts, goals) = (&request.problem().facts, request.optional_goals());
    let optional = Names::of("an optional goal", goals.iter().map(|goal| goal.name.as_str()).zip(0..));
    let patterns = facts.iter().flat_map(|fact| (0..fact.statement.patterns.len()).map(|at| fact.goal_name(at)));
    let known: HashSet<String> = patterns.chain(facts.iter().map(|fact| fact.name.clone())).collect();
    let (required, others): (Vec<&Name>, Vec<&Name>) =
        names.iter().partition(|name| optional.get(&name.text).is_none() && known.contains(&name.text));
    let dropped: BTreeSet<usize> = others.into_iter().filter_map(|name| optional.find(name, reporter)).collect();
    let required = required.into_iter().map(|name| name.text.clone()).unique();
    (dropped.into_iter().map(|position| goals[position].clone()).collect(), required.collect())
}
