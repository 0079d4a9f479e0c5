//! Tokens, uses and resources, in the user's names.

use itertools::Itertools;
use strongline_model::{Interval, Moment, Plan, Problem, Resource, ResourceKind, Side, TimedUse, TokenId, Use};

use crate::escape::printable;

/// A token with its place on its timeline, from 1, such as `Rover.GoTo(Dock) #3`.
pub fn describe_token(problem: &Problem, plan: &Plan, token: TokenId) -> String {
    let timeline = printable(&problem[token.timeline].name);
    format!("{timeline}.{} #{}", label(problem, plan, token), token.position + 1)
}

/// A use of a resource, such as `consumption of 3 with Rover.GoTo(Dock) #3`.
pub fn describe_use(problem: &Problem, plan: &Plan, used: &Use) -> String {
    describe_timed_use(problem, plan, &used.into())
}

/// The same for any kind of use, such as `requirement of 1 from 4 to the end of Radio.Send #3`.
pub fn describe_timed_use(problem: &Problem, plan: &Plan, used: &TimedUse) -> String {
    let what = format!("{} of {}", used.effect.name(), used.amount);
    let trigger = used.owner.and_then(|owner| owner.trigger);
    let [start, end] = used.span.each_ref().map(|moment| describe_moment(problem, plan, moment));
    let when = match used.followed() {
        Some(token) => format!("with {}", describe_token(problem, plan, token)),
        None => format!("from {start} to {end}"),
    };
    let why = match (used.owner, trigger) {
        (None, _) => ", added by the plan".to_owned(),
        (_, Some(token)) if used.span.iter().any(|moment| moment.token() == Some(token)) => String::new(),
        (_, Some(token)) => format!(", for {}", describe_token(problem, plan, token)),
        (Some(owner), None) => format!(", for \"{}\"", printable(problem.rule_name(owner.rule))),
    };
    format!("{what} {when}{why}")
}

fn describe_moment(problem: &Problem, plan: &Plan, moment: &Moment) -> String {
    let Some((token, side)) = moment.point else { return moment.offset.to_string() };
    let point = format!("the {} of {}", side_name(side), describe_token(problem, plan, token));
    match &moment.offset {
        offset if offset.is_zero() => point,
        offset if offset.is_negative() => format!("{} before {point}", offset.abs()),
        offset => format!("{offset} after {point}"),
    }
}

/// The value of a token with its arguments, such as `GoTo(Dock)`.
pub(crate) fn label(problem: &Problem, plan: &Plan, token: TokenId) -> String {
    let name = printable(&problem[token.timeline][plan[token].value].name);
    if plan[token].arguments.is_empty() { name } else { format!("{name}({})", arguments(problem, plan, token)) }
}

pub(crate) fn arguments(problem: &Problem, plan: &Plan, token: TokenId) -> String {
    let types = &problem[token.timeline][plan[token].value].parameters;
    let mut spelled = types.iter().zip(&plan[token].arguments).map(|(&id, &given)| problem[id].domain.spell(given));
    printable(&spelled.join(", "))
}

pub(crate) fn side_name(side: Side) -> &'static str {
    match side {
        Side::Start => "start",
        Side::End => "end",
    }
}

pub(crate) fn resource_bounds(resource: &Resource) -> String {
    match resource.kind {
        ResourceKind::Renewable { capacity } => format!("capacity {capacity}"),
        ResourceKind::Consumable { min, max, .. } => format!("level {min} to {max}"),
    }
}

/// How long a token may last, by its value and by any observation of it.
pub(crate) fn allowed_duration(problem: &Problem, plan: &Plan, token: TokenId) -> Interval {
    let timeline = &problem[token.timeline];
    let seen = timeline.observations().and_then(|observations| observations.get(token.position));
    seen.map_or_else(|| timeline[plan[token].value].duration.clone(), |seen| seen.allowed_duration(timeline))
}
