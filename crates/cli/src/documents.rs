//! The JSON that only commands write: validations, simulations and statistics. `docs/cli.md` lists the keys.

mod analyses;

use serde_json::{Value, json};
use strongline::formats::{json_number, write_json};
use strongline::report::describe_flaw;
use strongline::validator::{Flaw, Simulation};
use strongline::{Limit, Margin, Outcome, Plan, Problem, Proof, Request, Statistics, TokenId, Use, Validation};

pub use analyses::{explanation, optimum, reward, tradeoffs};

pub const RESULT_FORMAT: &str = "strongline-result/1";
pub const VALIDATION_FORMAT: &str = "strongline-validation/1";
pub const SIMULATION_FORMAT: &str = "strongline-simulation/1";

/// A document that says only which limit was reached.
pub fn unknown(format: &str, limit: &Limit) -> String {
    write_json(&json!({"format": format, "verdict": "unknown", "reason": limit.to_string()}))
}

/// What a `no-plan` rests on. `confirmed_by` is there only if the second solver proved it.
pub fn proof(proof: &Proof) -> Vec<(&'static str, Value)> {
    let confirmation = proof.confirmation.as_ref().map(|second| match &second.refuted {
        Ok(formula) => json!({"solver": second.solver, "status": "confirmed", "formula": formula.name()}),
        Err(reason) => json!({"solver": second.solver, "status": "unconfirmed", "reason": reason}),
    });
    let section = json!({"engine": proof.engine, "solver": proof.solver, "confirmation": confirmation});
    let confirmed = proof.confirmation.iter().filter(|second| second.refuted.is_ok());
    confirmed.map(|second| ("confirmed_by", second.solver.as_str().into())).chain([("proof", section)]).collect()
}

pub fn statistics(statistics: &Statistics) -> Value {
    let phases = statistics.phases.iter().map(|(name, phase)| {
        (name.clone(), json!({"calls": phase.calls, "seconds": phase.time.as_micros() as f64 / 1e6}))
    });
    let engines = Value::from_iter(statistics.deciding_engines());
    json!({"decided_by": engines, "phases": Value::from_iter(phases), "counts": statistics.counts})
}

pub fn validation(kept: &Request, plan: &Plan, validation: &Validation, margin: Option<&Margin>) -> String {
    let problem = kept.problem();
    let verdict = match validation.failure().map(|failure| &failure.flaw) {
        None => "strong",
        Some(Flaw::UnlistedUses(_)) => "unknown",
        Some(_) => "not-strong",
    };
    let mut document =
        json!({"format": VALIDATION_FORMAT, "verdict": verdict, "horizon": json_number(&problem.horizon)});
    if let Some(failure) = validation.failure() {
        document["failure"] = flaw(problem, plan, &failure.uses, &failure.flaw, failure.outcome.as_ref());
    }
    match margin {
        Some(Margin::Unbounded) => document["margin"] = json!({"value": null}),
        Some(Margin::Bounded { value, attained, limit }) => {
            let limit = flaw(problem, plan, &limit.uses, &limit.flaw, limit.outcome.as_ref());
            document["margin"] = json!({"value": json_number(value), "attained": attained, "limit": limit});
        }
        Some(Margin::NotStrong(_)) | None => {}
    }
    write_with_goals(document, kept)
}

pub fn simulation(kept: &Request, plan: &Plan, simulation: &Simulation) -> String {
    let problem = kept.problem();
    let failures = simulation.trials.iter().filter_map(|trial| Some((trial.flaw.as_ref()?, &trial.outcome)));
    let first = failures.clone().next().map(|(broken, times)| {
        let uses = simulation.timed_uses.iter().map(|each| each.to_use_at(|moment| moment.time(times)));
        flaw(problem, plan, &Vec::from_iter(uses), broken, Some(times))
    });
    let mut document = json!({
        "format": SIMULATION_FORMAT,
        "verdict": if first.is_none() { "held" } else { "failed" },
        "horizon": json_number(&problem.horizon),
        "outcomes": simulation.trials.len(),
        "failures": failures.count(),
    });
    first.into_iter().for_each(|failure| document["failure"] = failure);
    write_with_goals(document, kept)
}

/// For a plan that says it drops the required fact `name`.
pub fn required_dropped(format: &str, kept: &Request, name: &str, reason: &str) -> String {
    let mut document = json!({
        "format": format,
        "verdict": if format == SIMULATION_FORMAT { "failed" } else { "not-strong" },
        "horizon": json_number(&kept.problem().horizon),
        "failure": {"reason": reason, "rule": name, "outcome": null},
    });
    if format == SIMULATION_FORMAT {
        (document["outcomes"], document["failures"]) = (0.into(), 0.into());
    }
    write_json(&document)
}

fn write_with_goals(mut document: Value, kept: &Request) -> String {
    if kept.has_rewards() {
        document["reward"] = json_number(&kept.total_reward());
        document["dropped"] = kept.dropped().iter().map(|goal| goal.name.as_str()).collect();
    }
    write_json(&document)
}

fn flaw(problem: &Problem, plan: &Plan, uses: &[Use], flaw: &Flaw, times: Option<&Outcome>) -> Value {
    let rule = match flaw {
        Flaw::Rule { rule, .. } | Flaw::Ties { rule, .. } => Some(problem.rule_name(*rule)),
        _ => None,
    };
    json!({
        "reason": describe_flaw(problem, plan, uses, flaw),
        "rule": rule,
        "outcome": times.map(|times| outcome(problem, plan, times)),
    })
}

fn outcome(problem: &Problem, plan: &Plan, outcome: &Outcome) -> Value {
    let timelines = problem.each_timeline().map(|(id, timeline)| {
        let tokens = outcome.times[id.0].iter().enumerate().map(|(position, (start, end))| {
            let value = &timeline[plan[TokenId { timeline: id, position }].value].name;
            json!({"value": value, "start": json_number(start), "end": json_number(end)})
        });
        json!({"name": timeline.name, "tokens": Value::from_iter(tokens)})
    });
    timelines.collect()
}
