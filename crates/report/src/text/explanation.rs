//! Why there is no plan: the conflict, the durations, the kind of failure and the repairs.

use std::collections::BTreeSet;

use strongline_analysis::{
    Cause, Conflict, Explanation, Finding, Member, Narrowing, Optimum, Standing, narrowed, restricted,
};
use strongline_model::{Effect, Pattern, Problem, RuleId, Target, Tie, Verdict};

use super::style::{TextOptions, sections};
use super::{proof_text, verdict_text};
use crate::escape::printable;
use crate::wording::{cite_rule, describe_finding, describe_member, describe_rule, place, resource_bounds};

/// Why `problem` has no plan, and what would give it one.
pub fn explanation_text(problem: &Problem, explanation: &Explanation, options: &TextOptions) -> String {
    let part = restricted(problem, &explanation.conflict.members);
    let findings = explanation.findings.iter().map(|finding| describe_finding(problem, finding));
    let repairs = [longer_horizon(problem, explanation), narrowing(problem, &part, &explanation.narrowing)];
    sections([
        verdict_text(problem, &Verdict::NoPlan, None, options) + &proof_text(&explanation.proof, options),
        conflict(problem, &explanation.conflict, options),
        background(problem, &explanation.conflict, options),
        durations(&part, &explanation.findings, options),
        titled("What the durations show", bullets(findings, options), options),
        titled("Kind of failure", options.paragraph(2, &printable(&cause(&explanation.cause))), options),
        titled("Repairs", bullets(repairs.iter().map(|repair| printable(repair)), options), options),
    ])
}

fn titled(title: &str, body: String, options: &TextOptions) -> String {
    if body.is_empty() { body } else { options.heading(title) + &body }
}

fn bullets(mut items: impl Iterator<Item = String>, options: &TextOptions) -> String {
    let shown = items.by_ref().take(options.minor_rows().max(2));
    let shown: String = shown.map(|item| options.paragraph(4, &item).replacen("    ", "  - ", 1)).collect();
    match items.count() {
        0 => shown,
        more => format!("{shown}  … and {more} more\n"),
    }
}

fn conflict(problem: &Problem, conflict: &Conflict, options: &TextOptions) -> String {
    let lead = match (&conflict.doubt, conflict.members.len()) {
        (_, 0) if !background(problem, conflict, options).is_empty() => {
            "There is no plan even with nothing but the timelines and the background below.".to_owned()
        }
        (_, 0) => {
            "The timelines fail by themselves: there is no plan even with every goal and rule dropped.".to_owned()
        }
        (None, 1) => "This cannot hold, even by itself.".to_owned(),
        (None, count) => format!("These {count} cannot hold together. Without any one of them, the rest have a plan."),
        (Some(doubt), _) => format!("These cannot hold together. Those marked ? may not be needed: {doubt}."),
    };
    let members = conflict.members.iter().map(|&member| {
        let mark = if conflict.doubtful.contains(&member) { '?' } else { '-' };
        let (said, place) = (describe_member(problem, member), place(member.origin(problem)));
        if matches!(member, Member::Relation { .. }) {
            return format!("  {mark} relation {said}{place}\n");
        }
        let name = printable(&member.name(problem));
        format!("  {mark} {} \"{name}\"{place}\n{}", member.kind(), options.paragraph(6, &said))
    });
    let title = if conflict.doubt.is_some() { "Conflict (not minimal)" } else { "Conflict" };
    options.heading(title) + &options.paragraph(2, &printable(&lead)) + &members.collect::<String>()
}

fn background(problem: &Problem, conflict: &Conflict, options: &TextOptions) -> String {
    let patterns = problem.facts.iter().flat_map(|fact| &fact.statement.patterns);
    let is_production = |pattern: &&Pattern| matches!(pattern.target, Target::Use(_, Effect::Production));
    let productions = patterns.clone().filter(|pattern| pattern.tie != Tie::Given).filter(is_production);
    let given = patterns.filter(|pattern| pattern.tie == Tie::Given).map(|pattern| pattern.name.as_str());
    let observed = problem.timelines.iter().filter(|timeline| timeline.observations().is_some());
    let lists = [
        ("given tokens", given.collect::<Vec<_>>()),
        ("productions that are demanded", productions.map(|pattern| pattern.name.as_str()).collect()),
        ("observed timelines", observed.map(|each| &*each.name).collect()),
    ];
    let lists = lists.into_iter().filter(|(_, names)| !names.is_empty());
    let lists = lists.map(|(title, names)| printable(&format!("{title}: {}", names.join(", "))));
    let rule = |&rule: &RuleId| format!("{}: {}", cite_rule(problem, rule), describe_rule(problem, rule));
    titled("Kept as background", bullets(conflict.background.iter().map(rule).chain(lists), options), options)
}

/// The values and resources that `part` and `findings` speak of or, if they speak of none, all values.
fn durations(part: &Problem, findings: &[Finding], options: &TextOptions) -> String {
    let patterns = part.rules().flat_map(|rule| part.alternatives(rule)).flat_map(|statement| &statement.patterns);
    let targets = patterns.filter(|pattern| pattern.tie != Tie::Given).map(|pattern| pattern.target);
    let obstacles = findings.iter().filter_map(|finding| match finding {
        Finding::Rigid { value, .. } | Finding::StartNotCommanded { value, .. } => Some(*value),
        _ => None,
    });
    let targets: BTreeSet<Target> =
        targets.chain(obstacles).chain(part.synchronizations.iter().map(|rule| rule.trigger)).collect();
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
    sections([
        titled("Durations involved", if rows.is_empty() { String::new() } else { table }, options),
        titled("Resources involved", options.list(resources), options),
    ])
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

fn longer_horizon(problem: &Problem, explanation: &Explanation) -> String {
    let cap = &explanation.horizon_cap;
    let none_below = |bound: &Option<_>| match bound {
        Some(bound) if *bound > problem.horizon => format!(" None below {bound} does."),
        _ => String::new(),
    };
    match &explanation.longer_horizon {
        Optimum::NoPlan => format!("No longer horizon helps, up to {cap}."),
        Optimum::Unknown { limit, bound } => {
            format!(
                "No longer horizon that helps was found, up to {cap}, but one is not ruled out: {limit}.{}",
                none_below(bound)
            )
        }
        Optimum::Plan(best) => match (&best.horizon, &best.standing) {
            (horizon, Standing::Approached(bound)) => {
                format!(
                    "Lengthen the horizon to just above {bound}: {horizon} has a plan, and none up to {bound} does."
                )
            }
            (horizon, Standing::Unproven { bound, doubt }) => format!(
                "Lengthen the horizon to {horizon}, which is not proven to be the least that has a plan: {doubt}.{}",
                none_below(bound)
            ),
            (horizon, _) => format!("Lengthen the horizon to {horizon}, the least longer one that has a plan."),
        },
    }
}

fn narrowing(problem: &Problem, part: &Problem, narrowing: &Narrowing) -> String {
    let Some(percent) = narrowing.percent else {
        return match &narrowing.doubt {
            Some(doubt) => format!("It is not known whether less uncertainty helps: {doubt}."),
            None if narrowing.applies => {
                "Narrowing the uncontrollable intervals does not help, even to their middles.".to_owned()
            }
            None => "There is no bounded uncertainty to narrow.".to_owned(),
        };
    };
    let extent =
        if percent == 0 { "to its middle".to_owned() } else { format!("about its middle to {percent}% of its width") };
    let standing = match &narrowing.doubt {
        Some(doubt) => format!("A larger share is not ruled out: {doubt}."),
        None => format!("At {}% there is no plan.", percent + 1),
    };
    format!("Narrow every bounded uncontrollable interval {extent}{}. {standing}", example(problem, part, percent))
}

/// What narrowing does to one value: of the conflict, if it names one.
fn example(problem: &Problem, part: &Problem, percent: u8) -> String {
    let after = narrowed(problem, percent);
    let values =
        problem.each_timeline().flat_map(|(id, timeline)| timeline.each_value().map(move |(value, _)| (id, value)));
    let changed = values.filter(|&(id, value)| problem[id][value].duration != after[id][value].duration);
    let patterns = part.rules().flat_map(|rule| part.alternatives(rule)).flat_map(|statement| &statement.patterns);
    let named: BTreeSet<Target> = patterns.map(|pattern| pattern.target).collect();
    let shown = changed.min_by_key(|&(id, value)| !named.contains(&Target::Value(id, value))).map(|(id, value)| {
        let name = problem.target_name(Target::Value(id, value));
        format!(", as {name} from {} to {}", problem[id][value].duration, after[id][value].duration)
    });
    shown.unwrap_or_default()
}
