//! The sections that explanations and optima add to a result. `docs/explain.md` and `docs/optimize.md` list the keys.

use serde_json::{Value, json};
use strongline::analysis::{
    Cause, Conflict, Cost, Explanation, Extremes, Member, Narrowing, Objective, Optimum, Selection, Standing, Tradeoffs,
};
use strongline::formats::json_number;
use strongline::report::{describe_finding, describe_member, describe_what_matters};
use strongline::{OptionalGoal, Problem};

pub fn explanation(problem: &Problem, explanation: &Explanation, warnings: &[String]) -> Vec<(&'static str, Value)> {
    let conflict = &explanation.conflict;
    let culprits = conflict.culprits();
    let extremes = match explanation.extremes {
        Extremes::LongestHasNoPlan => Some("longest-has-no-plan"),
        Extremes::ShortestHasNoPlan => Some("shortest-has-no-plan"),
        Extremes::NoFixedSchedule => Some("no-fixed-schedule"),
        Extremes::NotApplicable => None,
        _ => Some("unknown"),
    };
    let (failure, doubt) = match &explanation.cause {
        Cause::Impossible => ("impossible", None),
        Cause::Uncertainty => ("uncertainty", None),
        Cause::Unknown(doubt) => ("unknown", Some(doubt)),
    };
    let mut horizon = search(&explanation.longer_horizon);
    horizon["cap"] = json_number(&explanation.horizon_cap);
    let details = json!({
        "members": Value::from_iter(culprits.iter().map(|&each| member(problem, conflict, each))),
        "background": Value::from_iter(conflict.background.iter().map(|&rule| problem.rule_name(rule))),
        "given": Value::from_iter(conflict.given.iter().map(|&each| conflict.name(problem, each))),
        "findings": Value::from_iter(explanation.findings.iter().map(|each| describe_finding(problem, each))),
        "warnings": warnings,
        "failure": failure,
        "extremes": extremes,
        "repairs": {
            "horizon": horizon,
            "narrowing": narrowing(&explanation.narrowing),
            "shortening": explanation.shortening.as_ref().map(narrowing),
        },
        "reason": conflict.doubt.as_ref().or(doubt).map(ToString::to_string),
    });
    let names = culprits.iter().map(|&each| conflict.name(problem, each)).collect();
    let is_minimal = culprits.iter().all(|&each| is_needed(conflict, each));
    let sections = [("conflict", names), ("minimal", is_minimal.into()), ("explanation", details)];
    super::proof(&explanation.proof).into_iter().chain(sections).collect()
}

pub fn optimum(objective: Objective, optimum: &Optimum) -> Value {
    let mut section = search(optimum);
    section["objective"] = if objective == Objective::LeastHorizon { "horizon" } else { "margin" }.into();
    section
}

pub fn reward(selection: &Selection) -> Value {
    let mut section = search(&selection.optimum);
    section["objective"] = "reward".into();
    section
}

pub fn tradeoffs(tradeoffs: &Tradeoffs) -> Value {
    let names = |goals: &[OptionalGoal]| Value::from_iter(goals.iter().map(|goal| goal.name.as_str()));
    let each = tradeoffs.goals.iter().map(|each| {
        let (status, cost) = match &each.cost {
            Cost::Exactly(cost) => ("attained", Some(cost)),
            Cost::AtMost(cost) => ("unproven", Some(cost)),
            Cost::Impossible => ("none", None),
            _ => ("unproven", None),
        };
        json!({
            "goal": each.goal.name,
            "conflict": names(&each.conflict),
            "status": status,
            "cost": cost.map(json_number),
            "displaced": names(&each.displaced),
        })
    });
    each.collect()
}

fn is_needed(conflict: &Conflict, member: Member) -> bool {
    // A given token that is spared one of the conflict's rules cannot be tried.
    let is_tried = conflict.is_core_minimal && conflict.core.synchronizations.len() == conflict.background.len();
    !conflict.doubtful.contains(&member) && (is_tried || !conflict.given.contains(&member))
}

fn member(problem: &Problem, conflict: &Conflict, member: Member) -> Value {
    let origin = member.origin(problem);
    json!({
        "kind": member.kind(),
        "name": conflict.name(problem, member),
        "source": origin.map(|at| json!({"file": &*at.file, "line": at.line, "column": at.column})),
        "says": describe_member(problem, member),
        "matters": describe_what_matters(problem, conflict, member),
        "needed": is_needed(conflict, member).then_some(true),
    })
}

fn search(optimum: &Optimum) -> Value {
    let value = optimum.best().and_then(|best| best.value.as_ref());
    let (status, bound, reason) = match optimum {
        Optimum::NoPlan => ("none", None, None),
        Optimum::Unknown { limit, bound } => ("unproven", bound.as_ref(), Some(limit.to_string())),
        Optimum::Plan(best) => match &best.standing {
            Standing::Attained => ("attained", value, None),
            Standing::Approached(bound) => ("not-attained", Some(bound), None),
            Standing::Unbounded => ("unbounded", None, None),
            Standing::Unproven { bound, doubt } => ("unproven", bound.as_ref(), Some(doubt.to_string())),
        },
    };
    json!({"status": status, "value": value.map(json_number), "bound": bound.map(json_number), "reason": reason})
}

fn narrowing(narrowing: &Narrowing) -> Value {
    let status = match (&narrowing.doubt, narrowing.percent) {
        (Some(_), _) => "unproven",
        (None, Some(_)) => "attained",
        (None, None) => "none",
    };
    json!({"status": status, "percent": narrowing.percent, "reason": narrowing.doubt.as_ref().map(ToString::to_string)})
}
