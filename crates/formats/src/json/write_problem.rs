//! Writes a problem as JSON.

use strongline_model::{
    Boundary, Control, Domain, Neighbour, Number, ParameterType, Pattern, Problem, Request, Resource, ResourceKind,
    Statement, Subject, Synchronization, Target, Tie, Timeline, TimelineKind, Transition, Value,
};

use super::document::{Argument, Bounds, Exact, problem as document};
use super::{PROBLEM_FORMAT, layout};
use crate::spell::{self, Variables};

/// The JSON document for `problem`, which must have no [defects](Problem::defects).
pub fn write_problem(problem: &Problem) -> String {
    write(problem, |_, _| None)
}

/// The JSON document for the problem and the rewards of `request`, which must have no [defects](Request::defects).
pub fn write_request(request: &Request) -> String {
    write(request.problem(), |fact, pattern| request.reward_of(fact, pattern).cloned())
}

fn write(problem: &Problem, reward_of: impl Fn(usize, Option<usize>) -> Option<Number>) -> String {
    let facts = problem.facts.iter().enumerate().map(|(index, fact)| {
        let (mut statement, _) = statement(problem, None, &fact.statement);
        for (position, (_, pattern)) in statement.tokens.iter_mut().enumerate() {
            pattern.reward = reward_of(index, Some(position)).map(Exact);
        }
        document::Fact { name: Some(fact.name.clone()), reward: reward_of(index, None).map(Exact), statement }
    });
    layout::to_text(&document::Problem {
        schema: None,
        format: PROBLEM_FORMAT,
        name: problem.name.clone(),
        horizon: Exact(problem.horizon.clone()),
        boundary: (problem.boundary != Boundary::EndsBy).then(|| problem.boundary.name()),
        types: problem.parameter_types.iter().map(parameter_type).collect(),
        timelines: problem.timelines.iter().map(|each| timeline(problem, each)).collect(),
        resources: problem.resources.iter().map(resource).collect(),
        synchronizations: problem.synchronizations.iter().map(|rule| synchronization(problem, rule)).collect(),
        facts: facts.collect(),
    })
}

fn parameter_type(ParameterType { name, domain }: &ParameterType) -> document::ParameterType {
    match domain {
        Domain::Enumeration(symbols) => {
            document::ParameterType::Enumeration { name: name.clone(), symbols: symbols.clone() }
        }
        Domain::Range(low, high) => document::ParameterType::Range { name: name.clone(), range: [*low, *high] },
    }
}

fn resource(resource: &Resource) -> document::Resource {
    let name = resource.name.clone();
    match resource.kind {
        ResourceKind::Renewable { capacity } => document::Resource::Renewable { name, capacity },
        ResourceKind::Consumable { min, max, initial } => {
            document::Resource::Consumable { name, level: [min, max], initial: (initial != max).then_some(initial) }
        }
    }
}

fn timeline(problem: &Problem, timeline: &Timeline) -> document::Timeline {
    let observed = timeline.observations().map(|observations| {
        let written = observations.iter().map(|seen| document::Observation {
            value: timeline[seen.value].name.clone(),
            arguments: Argument::constants(problem, &timeline[seen.value].parameters, &seen.arguments),
            end: Bounds::window(&seen.end),
            duration: Bounds::window(&seen.duration),
        });
        written.collect()
    });
    document::Timeline {
        name: timeline.name.clone(),
        values: timeline.values.iter().map(|each| value(problem, timeline, each)).collect(),
        observed,
        overlapping: timeline.kind == TimelineKind::Overlapping,
    }
}

fn value(problem: &Problem, timeline: &Timeline, value: &Value) -> document::Value {
    let mark = |control| match control {
        Control::Controllable => document::Control::Controllable,
        Control::Uncontrollable => document::Control::Uncontrollable,
    };
    document::Value {
        name: value.name.clone(),
        parameters: value.parameters.iter().map(|kind| problem[*kind].name.clone()).collect(),
        duration: Bounds::of(&value.duration),
        start: value.start.map(mark),
        end: value.is_uncontrollable().then(|| mark(value.end)),
        next: value.next.iter().map(|step| transition(problem, timeline, value, step)).collect(),
    }
}

fn transition(problem: &Problem, timeline: &Timeline, from: &Value, step: &Transition) -> document::Transition {
    let value = timeline[step.to].name.clone();
    if step.constraints.is_empty() {
        return document::Transition::Free(value);
    }
    let spelling = spell::transition(problem, timeline, from, step);
    let [from, to] = [Neighbour::Earlier, Neighbour::Later].map(|neighbour| arguments(&spelling.variables[&neighbour]));
    document::Transition::Constrained { value, from, to, r#where: spelling.constraints }
}

/// The variables of a token, or nothing where no constraint needs them.
fn arguments(variables: &Variables) -> Vec<Argument> {
    variables.names.iter().filter(|_| variables.are_used).cloned().map(Argument::Name).collect()
}

fn synchronization(problem: &Problem, rule: &Synchronization) -> document::Synchronization {
    let alternatives = rule.alternatives.iter().map(|each| statement(problem, Some(rule.trigger), each));
    let (any, trigger_arguments): (_, Vec<Vec<Argument>>) = alternatives.unzip();
    let trigger_arguments = trigger_arguments.into_iter().max_by_key(Vec::len).unwrap_or_default();
    document::Synchronization {
        name: Some(rule.name.clone()),
        when: target(problem, rule.trigger, trigger_arguments),
        assumed: rule.assumed,
        any,
    }
}

/// The statement, and the variables that it needs the trigger to have.
fn statement(
    problem: &Problem,
    trigger: Option<Target>,
    statement: &Statement,
) -> (document::Statement, Vec<Argument>) {
    let spelling = spell::statement(problem, trigger, statement);
    let (mut tokens, mut amounts) = (Vec::new(), Vec::new());
    for (position, each) in statement.patterns.iter().enumerate() {
        let variables = &spelling.variables[&Subject::Pattern(position)];
        let mut arguments = arguments(variables);
        match each.amount {
            Some(amount) if variables.are_used => amounts.push(format!("{} = {amount}", variables.names[0])),
            amount => arguments.extend(amount.map(Argument::Number)),
        }
        tokens.push((each.name.clone(), pattern(problem, each, arguments)));
    }
    let label =
        |subject| if let Subject::Pattern(position) = subject { &statement.patterns[position].name } else { "self" };
    let relations = statement.relations.iter().map(|relation| document::Relation {
        from: label(relation.from).to_owned(),
        is: relation.kind.name(),
        to: label(relation.to).to_owned(),
        bounds: relation.bounds.iter().map(Bounds::of).collect(),
    });
    let trigger_arguments = spelling.variables.get(&Subject::Trigger).map(arguments).unwrap_or_default();
    (
        document::Statement {
            tokens,
            relations: relations.collect(),
            r#where: [amounts, spelling.constraints].concat(),
        },
        trigger_arguments,
    )
}

fn pattern(problem: &Problem, pattern: &Pattern, arguments: Vec<Argument>) -> document::Pattern {
    document::Pattern {
        target: target(problem, pattern.target, arguments),
        start: Bounds::window(&pattern.start),
        end: Bounds::window(&pattern.end),
        duration: Bounds::window(&pattern.duration),
        exclusive: pattern.tie == Tie::Exclusive && matches!(pattern.target, Target::Value(..)),
        given: pattern.tie == Tie::Given,
        reward: None,
    }
}

fn target(problem: &Problem, target: Target, mut arguments: Vec<Argument>) -> document::Trigger {
    match target {
        Target::Value(timeline, value) => document::Trigger {
            timeline: Some(problem[timeline].name.clone()),
            value: Some(problem[timeline][value].name.clone()),
            arguments,
            ..Default::default()
        },
        Target::Use(resource, effect) => document::Trigger {
            resource: Some(problem[resource].name.clone()),
            effect: Some(effect.name()),
            amount: arguments.pop(),
            ..Default::default()
        },
    }
}
