//! Problems that are rid of what a finding speaks of.

use itertools::Itertools;
use strongline_model::{Plan, Problem, Target, Transition, ValueId};

use super::{Finding, on_timeline};
use crate::sifting::{Part, sifted_problem, target_of};

/// Whether `finding` is about the way to a value, and not about a rule.
pub(super) fn is_obstacle(finding: &Finding) -> bool {
    matches!(
        finding,
        Finding::Rigid { .. }
            | Finding::StartNotCommanded { .. }
            | Finding::Unreachable { .. }
            | Finding::MayNeverEnd(_)
    )
}

pub(super) fn relieved(mut problem: Problem, finding: &Finding) -> Problem {
    match finding {
        Finding::Occurrences { value, fit: None, .. } => {
            problem.synchronizations.retain(|rule| rule.trigger != *value);
            sifted_problem(&problem, |rule, alternative, part| match part {
                Part::Pattern(index) => problem.alternatives(rule)[alternative].patterns[index].target != *value,
                Part::Relation(_) | Part::Constraint(_) => true,
            })
        }
        Finding::Occurrences { value, fit: Some(fit), .. } => unrelated(&problem, *value, &fit.guests),
        Finding::TooLong { guest, host, .. } => unrelated(&problem, *host, &[*guest]),
        Finding::Distance { points: [one, other], .. } | Finding::Drift { points: [one, other], .. } => {
            unrelated(&problem, one.0, &[other.0])
        }
        Finding::Rigid { value, .. }
        | Finding::StartNotCommanded { value, .. }
        | Finding::Unreachable { value, .. }
        | Finding::MayNeverEnd(value) => {
            clear_the_way(&mut problem, *value, finding);
            problem
        }
        Finding::RunsOut { .. } | Finding::Workload { .. } => problem,
    }
}

fn unrelated(problem: &Problem, one: Target, others: &[Target]) -> Problem {
    sifted_problem(problem, |rule, alternative, part| {
        let (statement, Part::Relation(index)) = (&problem.alternatives(rule)[alternative], part) else { return true };
        let relation = &statement.relations[index];
        let [from, to] = [relation.from, relation.to].map(|each| target_of(statement, problem.trigger(rule), each));
        !others.iter().any(|&other| [(from, to), (to, from)].contains(&(Some(one), Some(other))))
    })
}

fn clear_the_way(problem: &mut Problem, target: Target, obstacle: &Finding) {
    let Some((timeline, own)) = on_timeline(target) else { return };
    let values = &mut problem.timelines[timeline.0].values;
    match obstacle {
        Finding::Rigid { spread, .. } => {
            values[own.0].duration.high = None;
            for value in values.iter_mut().filter(|value| spread.is_none() && value.is_uncontrollable()) {
                value.duration.high = value.duration.high.take().or(value.duration.low.clone());
            }
        }
        Finding::StartNotCommanded { .. } => values[own.0].start = None,
        Finding::Unreachable { .. } => {
            let step = |to| Transition { to, constraints: Vec::new() };
            for other in (0..values.len()).filter(|&other| other != own.0) {
                values[other].next.push(step(own));
                values[own.0].next.push(step(ValueId(other)));
            }
        }
        _ => values[own.0].duration.high = values[own.0].duration.low.clone(),
    }
}

/// Whether `plan` takes the step, or has the value, that an obstacle is about.
pub(super) fn is_met_by(obstacle: &Finding, plan: &Plan) -> bool {
    let (value, after) = match obstacle {
        Finding::Rigid { value, after, .. } | Finding::StartNotCommanded { value, after } => (*value, Some(*after)),
        Finding::Unreachable { value, .. } | Finding::MayNeverEnd(value) => (*value, None),
        _ => return false,
    };
    let Some((timeline, _)) = on_timeline(value) else { return false };
    let mut row = plan.timelines[timeline.0].tokens.iter().map(|token| Target::Value(timeline, token.value));
    match after {
        Some(after) => row.tuple_windows().any(|step: (Target, Target)| step == (after, value)),
        None => row.contains(&value),
    }
}

/// For a rigid value: `problem` without any of the steps to it that `all` say it cannot absorb.
pub(super) fn without_steps(problem: &Problem, obstacle: &Finding, all: &[Finding]) -> Option<Problem> {
    let (Finding::Rigid { value: rigid, .. }, mut problem) = (obstacle, problem.clone()) else { return None };
    let (timeline, to) = on_timeline(*rigid)?;
    for finding in all {
        if let Finding::Rigid { value, after: Target::Value(_, from), .. } = finding
            && value == rigid
        {
            problem.timelines[timeline.0].values[from.0].next.retain(|step| step.to != to);
        }
    }
    Some(problem)
}
