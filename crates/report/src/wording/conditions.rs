//! Rules with one condition to a line.

use itertools::Itertools;
use strongline_model::{Origin, Problem, RuleId, Statement, Target};

use super::{describe_constraint, describe_pattern, describe_relation, describe_rule};
use crate::escape::printable;

/// A rule with no more conditions than this reads better as one sentence.
const MOST_IN_A_SENTENCE: usize = 2;

/// What a rule demands: a short one as [one sentence](describe_rule), and any other with a line for each condition.
/// Lines are indented by spaces, and alternatives that say the same are given once.
pub fn describe_rule_in_lines(problem: &Problem, rule: RuleId) -> Vec<String> {
    let (trigger, alternatives) = (problem.trigger(rule), problem.alternatives(rule));
    if alternatives.len() <= 1 && alternatives.iter().map(condition_count).sum::<usize>() <= MOST_IN_A_SENTENCE {
        return vec![describe_rule(problem, rule)];
    }
    let all = alternatives.iter().map(|statement| conditions(problem, trigger, statement)).collect_vec();
    let said = |index: usize| all[index].iter().map(|(text, _)| text).collect_vec();
    let alike = (0..all.len()).into_group_map_by(|&index| said(index)).into_values().sorted().collect_vec();
    let listed = |index: usize, indent: &'static str| {
        all[index].iter().map(move |(text, origin)| format!("{indent}{text}{}", line(*origin)))
    };
    let lead = match trigger.map(|trigger| printable(&problem.target_name(trigger))) {
        None => "the plan needs".to_owned(),
        Some(trigger) if problem.is_assumed(rule) => format!("each {trigger} is assumed to have"),
        Some(trigger) => format!("each {trigger} needs"),
    };
    if alike.len() == 1 {
        let whichever =
            if all.len() > 1 { format!(", in each of its {} alternatives", all.len()) } else { String::new() };
        return std::iter::once(format!("{lead}{whichever}:")).chain(listed(0, "  ")).collect();
    }
    let groups = alike.iter().flat_map(|group| {
        let (plural, numbers) =
            (if group.len() > 1 { "s" } else { "" }, group.iter().map(|index| index + 1).join(", "));
        std::iter::once(format!("  alternative{plural} {numbers}:")).chain(listed(group[0], "    "))
    });
    std::iter::once(format!("{lead} one of:")).chain(groups).collect()
}

pub(crate) fn condition_count(statement: &Statement) -> usize {
    statement.patterns.len() + statement.relations.len() + statement.constraints.len()
}

fn conditions<'s>(
    problem: &Problem,
    trigger: Option<Target>,
    statement: &'s Statement,
) -> Vec<(String, Option<&'s Origin>)> {
    let patterns = statement.patterns.iter().map(|each| (describe_pattern(problem, each), each.origin.as_ref()));
    let relations = statement.relations.iter().map(|each| (describe_relation(statement, each), each.origin.as_ref()));
    let constraints =
        statement.constraints.iter().map(|each| (describe_constraint(problem, trigger, statement, each), None));
    let nothing = (condition_count(statement) == 0).then(|| ("nothing".to_owned(), None));
    patterns.chain(relations).chain(constraints).chain(nothing).collect()
}

fn line(origin: Option<&Origin>) -> String {
    origin.map(|origin| format!(" (line {})", origin.line)).unwrap_or_default()
}
