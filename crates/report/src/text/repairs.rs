//! What would give a problem a plan.

use std::collections::BTreeSet;

use strongline_analysis::{Explanation, Narrowing, Optimum, Standing, narrowed, shortened};
use strongline_model::{Problem, Target};

/// A sentence or two for each.
pub(super) fn repairs(problem: &Problem, explanation: &Explanation) -> Vec<String> {
    let part = &explanation.conflict.core;
    let shorter = explanation.shortening.iter().filter(|each| each.applies).map(|each| shortening(problem, part, each));
    let narrower = narrowing(problem, part, &explanation.narrowing);
    [longer_horizon(problem, explanation)].into_iter().chain(shorter).chain([narrower]).collect()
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
    let example = example(problem, part, &narrowed(problem, percent));
    format!("Narrow every bounded uncontrollable interval {extent}{example}. {}", standing(narrowing, percent))
}

fn shortening(problem: &Problem, part: &Problem, shortening: &Narrowing) -> String {
    let Some(percent) = shortening.percent else {
        return match &shortening.doubt {
            Some(doubt) => format!("It is not known whether lower upper bounds help: {doubt}."),
            None => {
                "Lowering the upper bounds of the uncontrollable intervals does not help, even all the way.".to_owned()
            }
        };
    };
    let extent =
        if percent == 0 { "to its lower bound".to_owned() } else { format!("to leave {percent}% of its width") };
    let example = example(problem, part, &shortened(problem, percent));
    let standing = standing(shortening, percent);
    format!("Lower the upper bound of every bounded uncontrollable interval {extent}{example}. {standing}")
}

fn standing(narrowing: &Narrowing, percent: u8) -> String {
    match &narrowing.doubt {
        Some(doubt) => format!("A larger share is not ruled out: {doubt}."),
        None => format!("At {}% there is no plan.", percent + 1),
    }
}

/// How one value differs in `after`: of the conflict, if it names one.
fn example(problem: &Problem, part: &Problem, after: &Problem) -> String {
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
