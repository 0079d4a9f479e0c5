//! What is wrong with a plan, in sentences.

use itertools::Itertools;
use strongline_model::{Boundary, Number, Plan, Problem, Resource, ResourceKind, RuleId, Span, TokenId, Use};
use strongline_validator::{Escape, Flaw, Member, TransitionFault};

use super::{cite_rule, describe_token, describe_use, place, range};
use crate::escape::printable;

const MOST_NAMED_TOKENS: usize = 12;

/// A flaw in a sentence or two, with the source line of what it breaks. `uses` are those that came with it.
pub fn describe_flaw(problem: &Problem, plan: &Plan, uses: &[Use], flaw: &Flaw) -> String {
    let token = |id: &TokenId| describe_token(problem, plan, *id);
    let value = |id: &TokenId| &problem[id.timeline][plan[*id].value];
    let firing = |rule: &RuleId, trigger: &Option<Member>| {
        let trigger = trigger.map(|member| format!(" for {}", describe_member(problem, plan, uses, member)));
        format!("{} does not hold{}", cite_rule(problem, *rule), trigger.unwrap_or_default())
    };
    let sentence = match flaw {
        Flaw::Malformed(cause) => format!("The plan does not fit the problem: {cause}"),
        Flaw::NoOutcome => {
            let assumed = problem.rules().filter(|&rule| problem.is_assumed(rule));
            format!("No outcome meets {}", assumed.map(|rule| cite_rule(problem, rule)).join(" and "))
        }
        Flaw::Transition { token: later, cause } => {
            let earlier = TokenId { position: later.position.saturating_sub(1), ..*later };
            let place = place(value(&earlier).origin.as_ref());
            format!("{} may not follow {}{place}: {}", token(later), token(&earlier), transition_cause(*cause))
        }
        Flaw::Duration { token: id, duration } => {
            let (bounds, place) = (range(&value(id).duration), place(value(id).origin.as_ref()));
            format!("{} lasts {duration}, but must last {bounds}{place}", token(id))
        }
        Flaw::Horizon { timeline, token: last, end } => {
            let side = if problem.boundary == Boundary::Inside { "after" } else { "before" };
            let what = last.as_ref().map_or_else(|| format!("The empty timeline {}", problem[*timeline].name), token);
            format!("{what} ends at {end}, {side} the horizon {}", problem.horizon)
        }
        Flaw::Rule { rule, trigger } => format!("The {}", firing(rule, trigger)),
        Flaw::Ties { rule, trigger } => format!(
            "No one choice of tokens for the exclusive patterns serves in every outcome. With the best found, the {}",
            firing(rule, trigger)
        ),
        Flaw::Resource { resource, time, level, tokens, .. } => {
            let mut named = tokens.iter().rev().take(MOST_NAMED_TOKENS).rev().map(token).collect_vec();
            named.extend((tokens.len() > named.len()).then(|| format!("and {} more", tokens.len() - named.len())));
            let involved = if named.is_empty() { String::new() } else { format!(". Involved: {}", named.join(", ")) };
            overdraft(&problem[*resource], time, level) + &involved
        }
        Flaw::UnlistedUses(last) => {
            let last = describe_flaw(problem, plan, uses, last);
            return format!(
                "The plan must list its uses of resources, as none that fit were found. With the last tried: {last}"
            );
        }
        other => other.describe(problem, plan),
    };
    printable(&sentence) + "."
}

fn transition_cause(cause: TransitionFault) -> &'static str {
    match cause {
        TransitionFault::NotNext => "its value may not come next",
        TransitionFault::UncontrollableStart => "its start is controllable, but the end before it is not",
        TransitionFault::Arguments => "their arguments break the constraints of the transition",
    }
}

fn overdraft(resource: &Resource, time: &Number, level: &Number) -> String {
    let state = match resource.kind {
        ResourceKind::Renewable { capacity } => format!("has {level} held, above its capacity {capacity}"),
        ResourceKind::Consumable { min, .. } if *level < min.into() => {
            format!("falls to {level}, below its minimum {min}")
        }
        ResourceKind::Consumable { max, .. } => format!("rises to {level}, above its maximum {max}"),
    };
    format!("At time {time}, the resource {}{} {state}", resource.name, place(resource.origin.as_ref()))
}

fn describe_member(problem: &Problem, plan: &Plan, uses: &[Use], member: Member) -> String {
    match member {
        Member::Token(token) => describe_token(problem, plan, token),
        Member::Use(index) => uses.get(index).map_or_else(
            || format!("use #{}", index + 1),
            |used| format!("the {} {}", problem[used.resource].name, describe_use(problem, plan, used)),
        ),
    }
}

pub(crate) fn describe_escape(problem: &Problem, plan: &Plan, escape: &Escape) -> String {
    let crossing = match (problem.boundary, escape.always) {
        (Boundary::StartsBefore, true) => "starts at or after the horizon, so it escapes",
        (Boundary::StartsBefore, false) => "may start at or after the horizon, and then escapes",
        (_, true) => "ends after the horizon, so it escapes",
        (_, false) => "may end after the horizon, and then escapes",
    };
    format!("{} {crossing} the {}.", describe_token(problem, plan, escape.token), cite_rule(problem, escape.rule))
}

/// The flaw that an outcome shows.
pub(crate) fn root_flaw(mut flaw: &Flaw) -> &Flaw {
    while let Flaw::UnlistedUses(last) = flaw {
        flaw = last;
    }
    flaw
}

pub(crate) fn is_malformed(flaw: &Flaw) -> bool {
    matches!(root_flaw(flaw), Flaw::Malformed(_))
}

pub(crate) fn broken_rule(flaw: &Flaw) -> Option<RuleId> {
    match root_flaw(flaw) {
        Flaw::Rule { rule, .. } | Flaw::Ties { rule, .. } => Some(*rule),
        _ => None,
    }
}

/// The tokens to point at.
pub(crate) fn blamed_tokens(flaw: &Flaw, uses: &[Use]) -> Vec<TokenId> {
    match root_flaw(flaw) {
        Flaw::Transition { token, .. } | Flaw::Duration { token, .. } => vec![*token],
        Flaw::Horizon { token, .. } => token.iter().copied().collect(),
        Flaw::Rule { trigger: Some(member), .. } | Flaw::Ties { trigger: Some(member), .. } => match member {
            Member::Token(token) => vec![*token],
            Member::Use(index) => uses.get(*index).and_then(token_of).into_iter().collect(),
        },
        Flaw::Resource { tokens, .. } => tokens.clone(),
        _ => Vec::new(),
    }
}

fn token_of(used: &Use) -> Option<TokenId> {
    match used.span {
        Span::Follows(token) => Some(token),
        Span::Fixed(..) => used.owner?.trigger,
    }
}
