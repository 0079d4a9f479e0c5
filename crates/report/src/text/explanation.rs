//! Why there is no plan: the conflict, the durations, the kind of failure and the repairs.

use std::collections::BTreeSet;

use strongline_analysis::{Cause, Conflict, Explanation, Extremes, Finding, Member};
use strongline_model::{Effect, Pattern, Problem, Target, Tie, Verdict};

use super::repairs::repairs;
use super::style::{TextOptions, sections};
use super::{proof_text, verdict_text};
use crate::escape::printable;
use crate::wording::{
    cite_rule, describe_finding, describe_member, describe_rule_in_lines, describe_what_matters, place, resource_bounds,
};

/// A heading, and the text below it.
type Section = (&'static str, String);

/// Why `problem` has no plan, and what would give it one.
pub fn explanation_text(problem: &Problem, explanation: &Explanation, options: &TextOptions) -> String {
    explanation_text_with(problem, explanation, &[], options)
}

/// The same, with `warnings` on the parts of the model that the conflict touches.
pub fn explanation_text_with(
    problem: &Problem,
    explanation: &Explanation,
    warnings: &[String],
    options: &TextOptions,
) -> String {
    let verdict = verdict_text(problem, &Verdict::NoPlan, None, options) + &proof_text(&explanation.proof, options);
    let rest = explanation_sections(problem, explanation, warnings, options).into_iter();
    sections([verdict].into_iter().chain(rest.map(|(heading, body)| options.heading(heading) + &body)))
}

/// Those that have anything to say.
pub(crate) fn explanation_sections(
    problem: &Problem,
    explanation: &Explanation,
    warnings: &[String],
    options: &TextOptions,
) -> Vec<Section> {
    let findings = explanation.findings.iter().map(|finding| describe_finding(problem, finding));
    let failure = [cause(&explanation.cause)].into_iter().chain(extremes(explanation));
    let background = background(problem, &explanation.conflict, options);
    let [durations, resources] = durations(&explanation.conflict, &explanation.findings, options);
    let all = [
        conflict(problem, &explanation.conflict, !background.is_empty(), options),
        ("Kept as background", background),
        durations,
        resources,
        ("What the durations show", bullets(findings, options)),
        ("Warnings that touch the conflict", bullets(warnings.iter().map(|warning| printable(warning)), options)),
        ("Kind of failure", failure.map(|sentence| options.paragraph(2, &printable(&sentence))).collect()),
        ("Repairs", bullets(repairs(problem, explanation).iter().map(|repair| printable(repair)), options)),
    ];
    all.into_iter().filter(|(_, body)| !body.is_empty()).collect()
}

fn bullets(mut items: impl Iterator<Item = String>, options: &TextOptions) -> String {
    let shown = items.by_ref().take(options.minor_rows().max(3));
    let shown: String = shown.map(|item| options.paragraph(4, &item).replacen("    ", "  - ", 1)).collect();
    match items.count() {
        0 => shown,
        more => format!("{shown}  … and {more} more\n"),
    }
}

/// Lines of a rule, below its name.
fn indented(lines: &[String], options: &TextOptions) -> String {
    let line = |line: &String| options.paragraph(6 + line.len() - line.trim_start().len(), line.trim_start());
    lines.iter().map(line).collect()
}

fn conflict(problem: &Problem, conflict: &Conflict, has_background: bool, options: &TextOptions) -> Section {
    let culprits = conflict.culprits();
    let is_settled = culprits.len() == conflict.members.len() || conflict.is_core_minimal;
    let proviso = if conflict.rest_may_overfill { ", if a store may overfill" } else { "" };
    let lead = match (&conflict.doubt, culprits.len()) {
        (_, 0) if has_background => {
            "There is no plan even with nothing but the timelines and the background below.".to_owned()
        }
        (_, 0) => {
            "The timelines fail by themselves: there is no plan even with every goal and rule dropped.".to_owned()
        }
        (None, 1) => "This cannot hold, even by itself.".to_owned(),
        (None, count) if !is_settled || !conflict.members.is_empty() && count > conflict.members.len() => {
            format!("These {count} cannot hold together.")
        }
        (None, count) => {
            format!("These {count} cannot hold together. Without any one of them, the rest have a plan{proviso}.")
        }
        (Some(doubt), _) => format!("These cannot hold together. Those marked ? may not be needed: {doubt}."),
    };
    let members = culprits.iter().map(|&member| {
        let (mark, place) =
            (if conflict.doubtful.contains(&member) { '?' } else { '-' }, place(member.origin(problem)));
        if matches!(member, Member::Relation { .. }) {
            return format!("  {mark} relation {}{place}\n", describe_member(problem, member));
        }
        let kind = if conflict.given.contains(&member) { "given token" } else { member.kind() };
        let (name, lines) =
            (printable(&conflict.name(problem, member)), describe_what_matters(problem, conflict, member));
        format!("  {mark} {kind} \"{name}\"{place}\n{}", indented(&lines, options))
    });
    let title = if conflict.doubt.is_some() { "Conflict (not minimal)" } else { "Conflict" };
    (title, options.paragraph(2, &printable(&lead)) + &members.collect::<String>())
}

fn background(problem: &Problem, conflict: &Conflict, options: &TextOptions) -> String {
    let patterns = problem.facts.iter().flat_map(|fact| &fact.statement.patterns);
    let is_production = |pattern: &&Pattern| matches!(pattern.target, Target::Use(_, Effect::Production));
    let productions = patterns.filter(|pattern| pattern.tie != Tie::Given).filter(is_production);
    let are_given_listed = conflict.culprits().len() > conflict.members.len();
    let given = conflict.given.iter().filter(|_| !are_given_listed).map(|&member| conflict.name(problem, member));
    let named = targets(&conflict.core);
    let observed = problem.each_timeline().filter(|(id, timeline)| {
        timeline.observations().is_some()
            && timeline.each_value().any(|(value, _)| named.contains(&Target::Value(*id, value)))
    });
    let lists = [
        ("given tokens", given.collect::<Vec<_>>()),
        ("productions that are demanded", productions.map(|pattern| pattern.name.clone()).collect()),
        ("observed timelines", observed.map(|(_, each)| each.name.clone()).collect()),
    ];
    let lists = lists.into_iter().filter(|(_, names)| !names.is_empty());
    let lists = lists.map(|(title, names)| printable(&format!("{title}: {}", names.join(", "))));
    let mut rules = conflict.background.iter().map(|&rule| {
        format!("  - {}\n{}", cite_rule(problem, rule), indented(&describe_rule_in_lines(problem, rule), options))
    });
    let shown: String = rules.by_ref().take(options.minor_rows()).collect();
    let more = Some(rules.count()).filter(|&more| more > 0).map(|more| format!("and {more} more synchronizations"));
    shown + &bullets(more.into_iter().chain(lists), options)
}

/// What the patterns and the triggers of `part` stand for.
fn targets(part: &Problem) -> BTreeSet<Target> {
    let patterns = part.rules().flat_map(|rule| part.alternatives(rule)).flat_map(|statement| &statement.patterns);
    patterns.map(|pattern| pattern.target).chain(part.synchronizations.iter().map(|rule| rule.trigger)).collect()
}

/// The values and resources that `conflict` and `findings` speak of or, if they speak of none, all values.
fn durations(conflict: &Conflict, findings: &[Finding], options: &TextOptions) -> [Section; 2] {
    let part = &conflict.core;
    let obstacles = findings.iter().filter_map(|finding| match finding {
        Finding::Rigid { value, .. } | Finding::StartNotCommanded { value, .. } => Some(*value),
        _ => None,
    });
    let targets: BTreeSet<Target> = targets(part).into_iter().chain(obstacles).collect();
    let mut rows = Vec::new();
    for (id, timeline) in part.each_timeline() {
        let is_named = |value| targets.contains(&Target::Value(id, value));
        let is_involved = timeline.each_value().any(|(value, _)| is_named(value));
        // What the environment does elsewhere on a timeline moves the named values too.
        let shown = timeline
            .each_value()
            .filter(|(id, value)| targets.is_empty() || is_named(*id) || (is_involved && value.is_uncontrollable()));
        rows.extend(shown.map(|(value_id, value)| {
            let picker = match (timeline.observations(), value.is_uncontrollable()) {
                (Some(_), _) => "the environment, as observed",
                (None, true) => "the environment",
                (None, false) => "the plan",
            };
            [printable(&part.target_name(Target::Value(id, value_id))), value.duration.to_string(), picker.to_owned()]
        }));
    }
    let used = targets.iter().filter_map(|target| if let Target::Use(id, _) = target { Some(*id) } else { None });
    let resources = used.collect::<BTreeSet<_>>().into_iter().map(|id| &part[id]);
    let resources = resources.map(|each| printable(&format!("{}: {}", each.name, resource_bounds(each))));
    let table = options.table(["value", "lasts", "ended by"], 0, options.minor_rows(), rows.iter().cloned());
    let table = if rows.is_empty() { String::new() } else { table };
    [("Durations involved", table), ("Resources involved", options.list(resources))]
}

fn cause(cause: &Cause) -> String {
    match cause {
        Cause::Impossible => "Impossible: there is no plan even if the planner could pick every duration.".to_owned(),
        Cause::Uncertainty => {
            "The uncertainty defeats it: there would be a plan if the planner could pick every duration.".to_owned()
        }
        Cause::Unknown(doubt) => format!("It is not known whether the uncertainty is to blame: {doubt}."),
    }
}

fn extremes(explanation: &Explanation) -> Option<String> {
    let sentence = match &explanation.extremes {
        _ if explanation.cause == Cause::Impossible => return None,
        Extremes::LongestHasNoPlan => {
            "Even the longest outcome has no plan, with every duration known in advance. So reacting to durations would \
             not help: the model must allow for the longest, or those must be shorter."
        }
        Extremes::ShortestHasNoPlan => {
            "Even the shortest outcome has no plan, with every duration known in advance. So reacting to durations would \
             not help: the model must allow for the shortest, or those must be longer."
        }
        Extremes::NoFixedSchedule => {
            "No fixed schedule works, though the longest outcome has a plan, and so has the shortest. That calls for \
             slack after the uncertain ends, or for less uncertainty."
        }
        Extremes::Unknown(doubt) => {
            return Some(format!("It is not known whether one outcome fails by itself: {doubt}."));
        }
        _ => return None,
    };
    Some(sentence.to_owned())
}
