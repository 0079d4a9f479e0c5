//! What a plan earns, and what it drops.

use itertools::Itertools;
use strongline_analysis::{Cost, Selection, Standing, Tradeoff, Tradeoffs};
use strongline_model::{OptionalGoal, Request};

use super::headline;
use super::style::{TextOptions, Tone};
use crate::escape::printable;
use crate::wording::dropped_goals;

/// What a search for the greatest reward adds to its verdict: how good the plan is, and the goals that it drops.
pub fn selection_text(selection: &Selection, options: &TextOptions) -> String {
    let Some(best) = selection.optimum.best() else { return String::new() };
    let reward = selection.kept.total_reward();
    let (tone, lead, detail) = match &best.standing {
        Standing::Unproven { bound, doubt } => {
            let bound = bound.as_ref().map(|bound| format!(" No plan earns more than {bound}.")).unwrap_or_default();
            (Tone::Uncertain, format!("Reward {reward}, not proven best"), format!("{doubt}.{bound}"))
        }
        _ => (Tone::Heading, format!("Greatest reward {reward}"), "no strong plan earns more.".to_owned()),
    };
    headline(options, tone, &lead, &printable(&detail)) + &dropped_text(&selection.kept, options)
}

/// The goals that a plan for `kept` [drops](Request::dropped). Empty if the request has no rewards.
pub fn dropped_text(kept: &Request, options: &TextOptions) -> String {
    dropped_goals(kept).map(|text| options.paragraph(0, &printable(&text))).unwrap_or_default()
}

/// The best plan's reward, and for each goal that it drops, what that conflicts with and what keeping it would cost.
pub fn tradeoffs_text(tradeoffs: &Tradeoffs, options: &TextOptions) -> String {
    let goals = tradeoffs.goals.iter().map(|each| options.paragraph(2, &printable(&tradeoff(each))));
    let open = tradeoffs.selection.kept.dropped().len() - tradeoffs.goals.len();
    let rest =
        (open > 0).then(|| options.paragraph(2, &format!("A limit was reached with {open} of these unexplained.")));
    let list: String = goals.chain(rest).collect();
    selection_text(&tradeoffs.selection, options) + if list.is_empty() { "" } else { "\n" } + &list
}

fn tradeoff(Tradeoff { goal, conflict, cost, displaced, .. }: &Tradeoff) -> String {
    let names = |goals: &[OptionalGoal]| goals.iter().map(|goal| &goal.name).join(", ");
    let conflict = match &conflict[..] {
        [] => "does not fit even with no other optional goal".to_owned(),
        [only] => format!("conflicts with {}", only.name),
        _ => format!("conflicts with these together: {}", names(conflict)),
    };
    let instead = if displaced.is_empty() { String::new() } else { format!(", and drop {}", names(displaced)) };
    let cost = match cost {
        Cost::Exactly(cost) if cost.is_zero() => format!("Keeping it would earn the same{instead}"),
        Cost::Exactly(cost) => format!("Keeping it would cost {cost}{instead}"),
        Cost::AtMost(cost) => format!("Keeping it would cost at most {cost}{instead}"),
        Cost::Impossible => "No plan keeps it".to_owned(),
        _ => "A limit was reached before any plan kept it".to_owned(),
    };
    format!("{} {conflict}. {cost}.", goal.name)
}
