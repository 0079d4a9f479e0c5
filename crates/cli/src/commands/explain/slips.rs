//! The warnings of `check` that touch a conflict.
//!
//! A warning has a place, and belongs to whatever is declared there or last before it. It touches the conflict if that
//! is one of its rules, goals or given tokens, or a timeline or resource that those speak of.

use std::collections::{BTreeMap, BTreeSet};

use strongline::analysis::Conflict;
use strongline::formats::{Diagnostic, Severity, lint_timelines};
use strongline::{Origin, Problem, RuleId, Target};

/// `warnings` are those of the reader.
pub fn touching(problem: &Problem, conflict: &Conflict, warnings: &[Diagnostic]) -> Vec<String> {
    let core = &conflict.core;
    let patterns = core.rules().flat_map(|rule| core.alternatives(rule)).flat_map(|statement| &statement.patterns);
    let targets = patterns.map(|pattern| pattern.target).chain(core.synchronizations.iter().map(|rule| rule.trigger));
    let (mut timelines, mut resources) = (BTreeSet::new(), BTreeSet::new());
    for target in targets {
        match target {
            Target::Value(timeline, _) => timelines.insert(timeline),
            Target::Use(resource, _) => resources.insert(resource.0),
        };
    }
    if conflict.members.is_empty() && conflict.given.is_empty() {
        timelines.extend(problem.each_timeline().map(|(id, _)| id));
    }

    // The values of a DDL type are declared once for all its timelines.
    let mut declared: BTreeMap<&Origin, bool> = BTreeMap::new();
    let mut declare = |origin, touches| *declared.entry(origin).or_default() |= touches;
    for (id, timeline) in problem.each_timeline() {
        let observations = timeline.observations().unwrap_or_default().iter().map(|seen| &seen.origin);
        let origins = timeline.values.iter().map(|value| &value.origin).chain(observations).chain([&timeline.origin]);
        origins.flatten().for_each(|origin| declare(origin, timelines.contains(&id)));
    }
    for (index, resource) in problem.resources.iter().enumerate() {
        resource.origin.iter().for_each(|origin| declare(origin, resources.contains(&index)));
    }
    // Of a fact only some tokens may be left, and a synchronization counts as a whole.
    let left: BTreeSet<&Origin> = core.rules().flat_map(|rule| origins(core, rule)).collect();
    for rule in problem.rules() {
        let is_whole = problem.trigger(rule).is_some() && problem.rule_origin(rule).is_some_and(|at| left.contains(at));
        origins(problem, rule).for_each(|origin| declare(origin, is_whole || left.contains(origin)));
    }
    // A PDL file's constraints follow all its tokens, so they may be on any of those that are left.
    let last_of = |fact| origins(problem, RuleId::Fact(fact)).max();
    let facts =
        (0..problem.facts.len()).filter(|&fact| origins(problem, RuleId::Fact(fact)).any(|at| left.contains(at)));
    let trailing: BTreeSet<&Origin> = facts.filter_map(last_of).collect();

    let touches = |at: &Origin| {
        let owner = declared.range::<&Origin, _>(..=at).next_back().filter(|(owner, _)| owner.file == at.file);
        owner.is_some_and(|(owner, touches)| *touches || (trailing.contains(owner) && owner.line < at.line))
    };
    let slips = lint_timelines(problem, &[], |timeline| timelines.contains(&timeline));
    let all = warnings.iter().chain(&slips).filter(|each| each.severity == Severity::Warning);
    all.filter(|each| each.origin.as_ref().is_some_and(touches)).map(sentence).collect()
}

fn origins(problem: &Problem, rule: RuleId) -> impl Iterator<Item = &Origin> {
    let parts = problem.alternatives(rule).iter().flat_map(|statement| {
        let patterns = statement.patterns.iter().map(|pattern| &pattern.origin);
        patterns.chain(statement.relations.iter().map(|relation| &relation.origin)).chain([&statement.origin])
    });
    parts.flatten().chain(problem.rule_origin(rule))
}

fn sentence(warning: &Diagnostic) -> String {
    let place = warning.origin.iter().map(|origin| format!(" ({origin})"));
    let help = warning.help.iter().map(|help| format!("; {help}"));
    [warning.message.clone()].into_iter().chain(place).chain(help).collect()
}
