//! How good the best plan is.

use strongline_analysis::{Best, Objective, Optimum, Standing};
use strongline_model::Problem;

use super::headline;
use super::style::{TextOptions, Tone};
use crate::escape::printable;

/// What a search for the best plan of `problem` adds to its verdict: how good the plan is, or which horizons have none.
pub fn optimum_text(problem: &Problem, objective: Objective, optimum: &Optimum, options: &TextOptions) -> String {
    let (lead, detail) = match (objective, optimum) {
        (Objective::LeastHorizon, Optimum::Plan(best)) => least_horizon(best),
        (Objective::GreatestMargin, Optimum::Plan(best)) => greatest_margin(best),
        (Objective::LeastHorizon, Optimum::NoPlan) => {
            ("No least horizon".to_owned(), format!("no horizon up to {} has a strong plan.", problem.horizon))
        }
        _ => return String::new(),
    };
    let is_open = optimum.best().is_some_and(|best| matches!(best.standing, Standing::Unproven { .. }));
    headline(options, if is_open { Tone::Uncertain } else { Tone::Heading }, &lead, &printable(&detail))
}

fn least_horizon(Best { horizon, standing, .. }: &Best) -> (String, String) {
    match standing {
        Standing::Approached(bound) => (
            "No least horizon".to_owned(),
            format!(
                "horizons just above {bound} have a strong plan, but {bound} is never attained. This plan is for {horizon}."
            ),
        ),
        Standing::Unproven { bound, doubt } => {
            let bound = bound.as_ref().filter(|bound| bound.is_positive());
            let bound = bound.map(|bound| format!(" No horizon below {bound} has a plan.")).unwrap_or_default();
            (format!("Horizon {horizon}, not proven best"), format!("{doubt}.{bound}"))
        }
        Standing::Attained | Standing::Unbounded => {
            (format!("Least horizon {horizon}"), "no shorter horizon has a strong plan.".to_owned())
        }
    }
}

fn greatest_margin(best: &Best) -> (String, String) {
    let stays = "this plan stays strong when each uncontrollable duration may be shorter or longer by";
    let Some(value) = &best.value else { return ("Unbounded margin".to_owned(), format!("{stays} any amount.")) };
    match &best.standing {
        Standing::Attained if value.is_zero() => (
            "Greatest margin 0".to_owned(),
            "no plan stays strong if the uncontrollable durations may vary any more.".to_owned(),
        ),
        Standing::Attained => {
            (format!("Greatest margin {value}"), format!("{stays} up to {value}. No plan bears more."))
        }
        Standing::Approached(bound) => (
            "No greatest margin".to_owned(),
            format!(
                "every margin below {bound} has a plan, but {bound} is never attained. This plan's margin is {value}."
            ),
        ),
        Standing::Unbounded => (
            "Unbounded margin".to_owned(),
            format!("every margin has a plan, however large it is. This plan's margin is {value}."),
        ),
        Standing::Unproven { bound, doubt } => {
            let bound = bound.as_ref().map(|bound| format!(" No plan bears a margin of {bound}.")).unwrap_or_default();
            (format!("Margin at least {value}, not proven best"), format!("{doubt}.{bound}"))
        }
    }
}
