//! A plan as the page reads it. `page/types.js` describes each field.

use itertools::Itertools;
use serde_json::{Value, json};
use strongline_model::{
    Interval, Number, Outcome, Plan, Problem, Target, Tie, TimedUse, TimelineKind, TokenId, UseOwner,
};
use strongline_smt::Budget;
use strongline_validator::{Flaw, Member, Scenario, Validation, simulate};

use super::rules;
use crate::escape::printable;
use crate::scene::{Bar, Scene, limits};
use crate::wording::{
    allowed_duration, describe_flaw, describe_timed_use, describe_token, resource_bounds, root_flaw, side_name,
};

/// Numbers the tokens, timeline by timeline, and then the uses.
pub(super) struct Members {
    firsts: Vec<usize>,
    tokens: usize,
}

impl Members {
    pub fn of(plan: &Plan) -> Self {
        let mut members = Self { firsts: Vec::new(), tokens: 0 };
        for row in &plan.timelines {
            members.firsts.push(members.tokens);
            members.tokens += row.tokens.len();
        }
        members
    }

    pub fn token(&self, token: TokenId) -> usize {
        self.firsts[token.timeline.0] + token.position
    }

    pub fn member(&self, member: Member) -> usize {
        match member {
            Member::Token(token) => self.token(token),
            Member::Use(index) => self.tokens + index,
        }
    }
}

/// The outcome to open with: the one that breaks the plan or, where assumptions might exclude the page's own picks,
/// one that they allow.
pub(super) fn example(scene: &Scene, validation: &Validation) -> Option<Outcome> {
    match validation {
        Validation::Failed(failure) => failure.outcome.clone(),
        Validation::Strong(_) if scene.problem.has_assumptions() => {
            let synchronizations = scene.problem.synchronizations.iter().filter(|rule| rule.assumed).cloned().collect();
            let assumptions = Problem { synchronizations, facts: Vec::new(), ..scene.problem.clone() };
            let plan = Plan { uses: Some(Vec::new()), ..scene.plan.clone() };
            let simulation = simulate(&assumptions, &plan, &[Scenario::Shortest], &Budget::default()).ok()?;
            simulation.trials.into_iter().next().map(|trial| trial.outcome)
        }
        Validation::Strong(_) => None,
    }
}

pub(super) fn plan(scene: &Scene, members: &Members, validation: &Validation, example: Option<&Outcome>) -> Value {
    let problem = scene.problem;
    let durations =
        |outcome: &Outcome| outcome.times.iter().flatten().map(|(start, end)| exact(&(end - start))).collect_vec();
    let resources = problem.resources.iter().map(|resource| {
        let (low, high, initial) = limits(resource.kind);
        let [low, high, initial] = [low, high, initial].map(|level| level.to_string());
        json!({"name": printable(&resource.name), "bounds": resource_bounds(resource), "low": low, "high": high, "initial": initial})
    });
    json!({
        "horizon": exact(&problem.horizon),
        "boundary": problem.boundary.name(),
        "extent": exact(&scene.full_extent),
        "action": exact(&scene.axis.to),
        "timelines": timelines(scene, members),
        "tokens": tokens(scene),
        "uses": scene.uses.iter().map(|used| resource_use(scene, members, used)).collect_vec(),
        "resources": resources.collect_vec(),
        "rules": problem.rules().map(|rule| rules::rule(problem, rule)).collect_vec(),
        "claims": rules::claims(scene, members, validation.support().map_or(&[], |support| &support.ties)),
        "tiesKnown": validation.is_strong(),
        "faults": standing_fault(scene, members, validation).as_slice(),
        "example": example.map(durations),
    })
}

fn timelines(scene: &Scene, members: &Members) -> Vec<Value> {
    let timelines = scene.each_row().map(|(id, lanes)| {
        let kind = match scene.problem[id].kind {
            TimelineKind::Sequential => "sequential",
            TimelineKind::Overlapping => "overlapping",
            TimelineKind::Observed(_) => "observed",
        };
        let lanes =
            lanes.iter().map(|lane| lane.iter().map(|bar| members.token(bar.token)).collect_vec()).collect_vec();
        json!({
            "name": printable(&scene.problem[id].name),
            "kind": kind,
            "start": exact(&scene.plan.timelines[id.0].start),
            "tokens": lanes.iter().flatten().sorted().collect_vec(),
            "lanes": lanes,
        })
    });
    timelines.collect()
}

fn tokens(scene: &Scene) -> Vec<Value> {
    let (problem, plan) = (scene.problem, scene.plan);
    let commands =
        plan.commands(problem).into_iter().map(|command| (command.token, exact(&command.time))).into_group_map();
    let token = |bar: &Bar| {
        let token = &plan[bar.token];
        json!({
            "name": describe_token(problem, plan, bar.token),
            "label": bar.label,
            "target": target(Target::Value(bar.token.timeline, token.value)),
            "shade": bar.shade,
            "arguments": token.arguments.iter().map(i64::to_string).collect_vec(),
            "commandedStart": token.commanded_start.as_ref().map(exact),
            "commandedEnd": token.commanded_end.as_ref().map(exact),
            "commands": commands.get(&bar.token).map_or(&[][..], Vec::as_slice),
            "duration": bounds(&allowed_duration(problem, plan, bar.token)),
            "start": bounds(&bar.windows.start),
            "end": bounds(&bar.windows.end),
        })
    };
    scene.bars().sorted_by_key(|bar| bar.token).map(token).collect()
}

fn resource_use(scene: &Scene, members: &Members, used: &TimedUse) -> Value {
    let span = used.span.each_ref().map(|moment| {
        let point = moment.point.map(|(token, side)| json!({"token": members.token(token), "side": side_name(side)}));
        json!({"point": point, "offset": exact(&moment.offset)})
    });
    let pattern = |owner: UseOwner| &scene.problem.alternatives(owner.rule)[owner.alternative].patterns[owner.pattern];
    let resource = printable(&scene.problem[used.resource].name);
    json!({
        "name": format!("{resource} {}", describe_timed_use(scene.problem, scene.plan, used)),
        "target": target(Target::Use(used.resource, used.effect)),
        "arguments": [used.amount.to_string()],
        "resource": used.resource.0,
        "effect": used.effect.name(),
        "span": span,
        "isGiven": used.owner.is_some_and(|owner| pattern(owner).tie == Tie::Given),
        "trigger": used.owner.and_then(|owner| owner.trigger).map(|token| members.token(token)),
    })
}

/// A bad transition is wrong in every outcome, so the page need not check transitions itself.
fn standing_fault(scene: &Scene, members: &Members, validation: &Validation) -> Option<Value> {
    let flaw = root_flaw(&validation.failure()?.flaw);
    let Flaw::Transition { token, .. } = flaw else { return None };
    Some(json!({"text": describe_flaw(scene.problem, scene.plan, &[], flaw), "members": [members.token(*token)]}))
}

/// Written as text, since a number in JavaScript is a float.
fn exact(number: &Number) -> Value {
    json!({"exact": number.to_string()})
}

pub(super) fn bounds(interval: &Interval) -> Value {
    json!({"low": interval.low.as_ref().map(exact), "high": interval.high.as_ref().map(exact)})
}

pub(super) fn target(target: Target) -> String {
    match target {
        Target::Value(timeline, value) => format!("{}.{}", timeline.0, value.0),
        Target::Use(resource, effect) => format!("{}.{}", resource.0, effect.name()),
    }
}
