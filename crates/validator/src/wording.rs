//! Flaws as one line of text.

use strongline_model::{Boundary, Plan, Problem, ResourceKind, RuleId, TokenId};

use crate::{Flaw, Member, TransitionFault};

impl Flaw {
    /// One line about this flaw of `plan`, in the names of `problem`. The names are not escaped.
    pub fn describe(&self, problem: &Problem, plan: &Plan) -> String {
        let token = |id: &TokenId| token_name(problem, plan, *id);
        match self {
            Self::Malformed(message) => message.clone(),
            Self::NoOutcome => "the assumed synchronizations leave no outcome".to_owned(),
            Self::Transition { token: id, cause } => {
                let cause = match cause {
                    TransitionFault::NotNext => "its value may not come next",
                    TransitionFault::UncontrollableStart => "its start must be commanded, and that end is not",
                    TransitionFault::Arguments => "their arguments break the transition's constraints",
                };
                format!("{} may not follow the token before it: {cause}", token(id))
            }
            Self::Duration { token: id, duration } => {
                let bounds = &problem[id.timeline][plan[*id].value].duration;
                format!("{} lasts {duration}, outside {bounds}", token(id))
            }
            Self::Horizon { timeline, end, .. } => {
                let side = if problem.boundary == Boundary::Inside { "after" } else { "before" };
                format!("{} ends at {end}, {side} the horizon {}", problem[*timeline].name, problem.horizon)
            }
            Self::Rule { rule, trigger } => format!("{} does not hold", firing_name(problem, plan, *rule, *trigger)),
            Self::Ties { rule, trigger } => {
                let firing = firing_name(problem, plan, *rule, *trigger);
                format!("no one choice of tokens for the exclusive patterns serves in all outcomes: {firing} fails")
            }
            Self::Resource { resource, time, level, tokens, .. } => {
                let resource = &problem[*resource];
                let bounds = match resource.kind {
                    ResourceKind::Renewable { capacity } => format!("is held, above its capacity {capacity}"),
                    ResourceKind::Consumable { min, max, .. } => format!("is left, outside [{min}, {max}]"),
                };
                let tokens: Vec<String> = tokens.iter().map(token).collect();
                let cause = if tokens.is_empty() { String::new() } else { format!(", by {}", tokens.join(", ")) };
                format!("at {time}, {level} of {} {bounds}{cause}", resource.name)
            }
            Self::UnlistedUses(last) => format!(
                "the plan must list its uses of resources, as none that fit were found; with the last tried, {}",
                last.describe(problem, plan)
            ),
        }
    }
}

pub fn token_name(problem: &Problem, plan: &Plan, id: TokenId) -> String {
    let timeline = &problem[id.timeline];
    format!("{}.{} #{}", timeline.name, timeline[plan[id].value].name, id.position + 1)
}

fn firing_name(problem: &Problem, plan: &Plan, rule: RuleId, trigger: Option<Member>) -> String {
    let name = problem.rule_name(rule);
    match trigger {
        None => format!("the fact {name}"),
        Some(Member::Token(id)) => format!("the synchronization {name} for {}", token_name(problem, plan, id)),
        Some(Member::Use(index)) => format!("the synchronization {name} for use {}", index + 1),
    }
}
