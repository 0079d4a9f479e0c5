//! The members of a conflict, and what the durations show about it.

use itertools::Itertools;
use strongline_analysis::{Conflict, Demand, Finding, Fit, Member, Occurrence};
use strongline_model::{Argument, Interval, Number, Problem, RuleId, Side, Subject, Target};

use super::conditions::condition_count;
use super::{
    counted, describe_constraint, describe_pattern, describe_relation, describe_rule, describe_rule_in_lines, range,
    side_name,
};
use crate::escape::printable;

/// The most items that one sentence lists.
const LISTED: usize = 6;

/// What a member of a conflict demands, such as `each Radio.Send needs w: Satellite.Visible, where self during w`.
pub fn describe_member(problem: &Problem, member: Member) -> String {
    match member {
        Member::Rule(rule) => describe_rule(problem, rule),
        Member::Relation { fact, relation } => {
            let statement = &problem.facts[fact].statement;
            describe_relation(statement, &statement.relations[relation])
        }
        Member::Goal { fact, pattern } => {
            let statement = &problem.facts[fact].statement;
            let binds = |(_, argument): &(i64, Argument<Subject>)| argument.of == Subject::Pattern(pattern);
            let constraints = statement.constraints.iter().filter(|constraint| constraint.terms.iter().any(binds));
            let constraints = constraints.map(|each| describe_constraint(problem, None, statement, each)).join(" and ");
            let needs = format!("the plan needs {}", describe_pattern(problem, &statement.patterns[pattern]));
            if constraints.is_empty() { needs } else { format!("{needs}, where {constraints}") }
        }
    }
}

/// The conditions of `member` that `conflict` needs, in [lines](describe_rule_in_lines), and how many others it has.
pub fn describe_what_matters(problem: &Problem, conflict: &Conflict, member: Member) -> Vec<String> {
    let core = &conflict.core;
    let left_of = |rule: RuleId| {
        core.rules()
            .find(|&own| core.rule_name(own) == problem.rule_name(rule) && core.trigger(own) == problem.trigger(rule))
    };
    let lines = match member {
        Member::Rule(rule) => left_of(rule).map(|left| {
            let count = |problem: &Problem, rule| problem.alternatives(rule).iter().map(condition_count).sum::<usize>();
            let others = count(problem, rule) - count(core, left);
            let others =
                (others > 0).then(|| format!("(It fails even without its {}.)", counted(others, "other condition")));
            describe_rule_in_lines(core, left).into_iter().chain(others).collect()
        }),
        Member::Goal { fact, .. } => match left_of(RuleId::Fact(fact)) {
            Some(RuleId::Fact(fact)) => {
                let (name, patterns) = (member.name(problem), &core.facts[fact].statement.patterns);
                let pattern = patterns.iter().position(|pattern| pattern.name == name);
                pattern.map(|pattern| vec![describe_member(core, Member::Goal { fact, pattern })])
            }
            _ => None,
        },
        Member::Relation { .. } => None,
    };
    lines.unwrap_or_else(|| vec![describe_member(problem, member)])
}

/// A finding in a sentence or two.
pub fn describe_finding(problem: &Problem, finding: &Finding) -> String {
    let name = |target: &Target| problem.target_name(*target);
    let point = |(target, side): &(Target, Side)| format!("the {} of {}", side_name(*side), name(target));
    let horizon = &problem.horizon;
    printable(&match finding {
        Finding::Occurrences { value, tokens, .. } if tokens.is_empty() => {
            format!("No {} can count by the horizon, {horizon}.", name(value))
        }
        Finding::Occurrences { value, tokens, fit: Some(fit) } => windows(problem, *value, tokens, fit),
        Finding::Occurrences { value, tokens, fit: None } => times(&name(value), tokens),
        Finding::Rigid { value, spread, after } => rigid(problem, *value, spread.as_ref(), *after),
        Finding::StartNotCommanded { value, after } => format!(
            "{} needs a commanded start, so it cannot follow {}, whose end the environment picks.",
            name(value),
            name(after)
        ),
        Finding::Unreachable { value, opening } => {
            format!(
                "No sequence that a plan can use leads from {}, which comes first, to {}.",
                name(opening),
                name(value)
            )
        }
        Finding::MayNeverEnd(value) => format!(
            "{} may never end: the environment picks its duration, which has no upper bound. So no one token of it \
             is sure to be over by the horizon.",
            name(value)
        ),
        Finding::RunsOut { timeline, reach } => format!(
            "{} must last until the horizon, {horizon}, but no sequence of its values is sure to last beyond {reach}.",
            problem[*timeline].name
        ),
        Finding::Workload { timeline, demands, between, total } => {
            let demand = |each: &Demand| format!("{} × {} for {}", each.count, each.each, name(&each.value));
            let gaps = between.is_positive().then(|| format!("{between} for what must come before and between"));
            let (timeline, parts) = (&problem[*timeline].name, listed(demands.iter().map(demand).chain(gaps), "and"));
            format!("In the worst case {timeline} needs at least {total}, and the horizon is {horizon}: {parts}.")
        }
        Finding::TooLong { guest, needed, host, room } => format!(
            "{} needs {needed} within one {}, which cannot be sure to last more than {room}.",
            name(guest),
            name(host)
        ),
        Finding::Distance { points: [from, to], range, allowed } => {
            let range =
                range.single().map_or_else(|| format!("may be anywhere in {range}"), |only| format!("is {only}"));
            format!("The time from {} to {} {range}, but must be {}.", point(from), point(to), within(allowed))
        }
        Finding::Drift { points: [from, to], spreads: [first, second], slack } => format!(
            "The time from {} to {} varies by at least {} ({first} and {second} at its two ends), but may vary by only \
             {slack}. So no one pair of tokens will do in every outcome.",
            point(from),
            point(to),
            first + second
        ),
    })
}

fn within(allowed: &Interval) -> String {
    match (allowed.single(), &allowed.low, &allowed.high) {
        (Some(only), ..) => only.to_string(),
        (_, Some(low), None) => format!("at least {low}"),
        (_, None, Some(high)) => format!("at most {high}"),
        _ => format!("in {allowed}"),
    }
}

fn rigid(problem: &Problem, value: Target, spread: Option<&Number>, after: Target) -> String {
    let (name, after) = (problem.target_name(value), problem.target_name(after));
    let (Some(spread), Target::Value(timeline, value)) = (spread, value) else {
        return format!("The end of {name} cannot be commanded: after {after}, there is no latest time for its start.");
    };
    let duration = &problem[timeline][value].duration;
    format!(
        "{name} cannot absorb the {spread} {} of uncertainty in its start, after {after}. Its end is commanded, so its \
         duration must vary by as much, and {duration} lets it vary by only {}.",
        if *spread == Number::ONE { "unit" } else { "units" },
        duration.width().unwrap_or_default()
    )
}

fn times(name: &str, tokens: &[Occurrence]) -> String {
    let late = |token: &Occurrence| if token.counts { "" } else { ", so it may cross the horizon" };
    if let [only] = tokens {
        return format!(
            "The only {name} starts at {} and ends at {}{}.",
            range(&only.start),
            range(&only.end),
            late(only)
        );
    }
    format!(
        "The plan has no say in when {name} occurs: it ends at {}.",
        listed(tokens.iter().map(|token| range(&token.end)), "and")
    )
}

fn windows(problem: &Problem, host: Target, tokens: &[Occurrence], fit: &Fit) -> String {
    let (host, needed) = (problem.target_name(host), &fit.needed);
    let guests = listed(fit.guests.iter().map(|guest| problem.target_name(*guest)), "or");
    let (good, bad): (Vec<_>, Vec<_>) = tokens.iter().partition(|token| token.counts && token.is_long_enough(needed));
    let stretches = good.iter().filter_map(|token| token.sure_stretch()).collect_vec();
    let verb = if good.len() == 1 { "is" } else { "are" };
    let only = if bad.is_empty() && !fit.is_short() { "" } else { "Only " };
    let is_long = |token: &Occurrence| token.is_long_enough(needed);
    let timely = if bad.iter().any(|token| is_long(token)) { " and in time" } else { "" };
    let purpose = format!("surely long enough{timely} for {guests} (which needs {needed})");
    let mut text = match good.len() {
        0 => format!("No window of {host} is {purpose}."),
        count => {
            let sure = listed(stretches.iter().map(Interval::to_string), "and");
            format!("{only}{} of {host} {verb} {purpose}: {sure}.", counted(count, "window"))
        }
    };
    if let Some(room) = fit.room.filter(|_| !good.is_empty() && fit.is_short()) {
        let room = if fit.one_each {
            ", and no such stretch has room for two".to_owned()
        } else {
            format!(", and there is room for only {room}")
        };
        text += &format!(" At least {} are needed{room}.", counted(fit.demanded, "such token"));
    }
    if let Some(token) = bad.first() {
        let subject = if tokens.len() == 1 {
            "The only one".to_owned()
        } else {
            format!("The one that starts at {}", range(&token.start))
        };
        text += &match token.sure_stretch() {
            Some(sure) if is_long(token) && sure.least() + needed > problem.horizon => {
                format!(" {subject} covers {sure}, which is too late for the horizon, {}.", problem.horizon)
            }
            Some(sure) if is_long(token) => {
                format!(" {subject} covers {sure}, but ends at {}, and so may cross the horizon.", range(&token.end))
            }
            Some(sure) => format!(" {subject} is sure to cover only {sure}."),
            None => format!(" {subject} is not sure to cover any one time."),
        };
    }
    text
}

/// `a, b and c`, with the end of a long list left out.
fn listed(items: impl Iterator<Item = String>, conjunction: &str) -> String {
    let mut items = items.collect_vec();
    if items.len() > LISTED + 1 {
        let more = format!("{} more", items.len() - LISTED);
        items.splice(LISTED.., [more]);
    }
    match items.split_last() {
        Some((last, rest @ [_, ..])) => format!("{} {conjunction} {last}", rest.join(", ")),
        _ => items.concat(),
    }
}
