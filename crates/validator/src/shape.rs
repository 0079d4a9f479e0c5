//! Checks that a plan's tokens fit its problem. What passes may be indexed without fear.

use strongline_model::{Boundary, FullPlan, Plan, Problem, Timeline, TimelineKind, TimelinePlan, Token, observed_ends};

/// Checks the ids, arguments, commanded times and listed uses of `plan`, so that it can be indexed and written out.
/// The error is the text of a [`Flaw::Malformed`](crate::Flaw::Malformed).
pub fn check_shape(problem: &Problem, plan: &Plan) -> Result<(), String> {
    check_full_shape(problem, &plan.clone().into())
}

/// [`check_shape`], for a plan with any kind of use.
pub fn check_full_shape(problem: &Problem, plan: &FullPlan) -> Result<(), String> {
    let (planned, declared) = (plan.timelines.len(), problem.timelines.len());
    if planned != declared {
        return Err(format!("the plan has {planned} timelines, and the problem has {declared}"));
    }
    for (timeline, row) in problem.timelines.iter().zip(&plan.timelines) {
        check_row(problem, timeline, row).map_err(|cause| format!("timeline {}: {cause}", timeline.name))?;
        for (position, token) in row.tokens.iter().enumerate() {
            check_token(problem, timeline, token)
                .map_err(|cause| format!("timeline {}, token {}: {cause}", timeline.name, position + 1))?;
        }
    }
    plan.timed_uses().map_or(Ok(()), |uses| crate::uses::check_listed(problem, plan, uses))
}

fn check_row(problem: &Problem, timeline: &Timeline, row: &TimelinePlan) -> Result<(), String> {
    if problem.boundary == Boundary::Inside && timeline.kind == TimelineKind::Sequential {
        if row.start.is_negative() {
            return Err(format!("it starts at {}, before 0", row.start));
        }
    } else if !row.start.is_zero() {
        return Err(format!(
            "it starts at {}, but only a sequential timeline under `inside` may start late",
            row.start
        ));
    }
    let Some(observations) = timeline.observations() else { return Ok(()) };
    let planned = row.tokens.iter().map(|token| (token.value, &token.arguments));
    if !planned.eq(observations.iter().map(|seen| (seen.value, &seen.arguments))) {
        return Err("it is observed, so its tokens must be its observations".to_owned());
    }
    observed_ends(timeline).map(drop).map_err(|position| format!("observation {} allows no outcome", position + 1))
}

fn check_token(problem: &Problem, timeline: &Timeline, token: &Token) -> Result<(), String> {
    let value = timeline.values.get(token.value.0).ok_or("its value is not one of the timeline's")?;
    let (name, given, wanted) = (&value.name, token.arguments.len(), value.parameters.len());
    if given != wanted {
        return Err(format!("{name} takes {wanted} arguments, not {given}"));
    }
    for (position, (argument, &kind)) in token.arguments.iter().zip(&value.parameters).enumerate() {
        let (least, greatest) = problem[kind].domain.bounds();
        if !(least..=greatest).contains(argument) {
            return Err(format!("argument {} of {name} is {argument}, outside {}", position + 1, problem[kind].name));
        }
    }
    match (&token.commanded_start, timeline.kind == TimelineKind::Overlapping) {
        (None, true) => return Err(format!("{name} needs a commanded start, as the timeline is overlapping")),
        (Some(_), false) => return Err(format!("{name} has a commanded start, but the timeline is not overlapping")),
        (Some(start), true) if start.is_negative() => return Err(format!("{name} starts at {start}, before 0")),
        _ => {}
    }
    match (&token.commanded_end, value.is_uncontrollable() || timeline.observations().is_some()) {
        (None, false) => Err(format!("{name} needs a commanded end, as its end is controllable")),
        (Some(_), true) => Err(format!("{name} has a commanded end, but its end is not controllable")),
        _ => Ok(()),
    }
}
