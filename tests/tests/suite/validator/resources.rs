//! The bounds of resources, and uses that the validator works out.

use strongline_model::RelationKind::{During, Equals};
use strongline_model::{Boundary, Effect, Number, Plan, Problem, ResourceId, ResourceKind, Span, Target};
use strongline_tests::build::{Build, controllable, exclusive, inside, pattern, plan, trigger_is, uncertain, using};
use strongline_validator::{Flaw, Scenario, simulate};

use super::{failure, strong, token};

/// Two timelines that wait for an uncertain time, and then hold the one unit of a resource for 1.
fn two_holders(second_wait: std::ops::RangeInclusive<i64>) -> (Problem, Plan) {
    let mut problem = inside(20);
    let power = problem.resource(ResourceKind::Renewable { capacity: 1 });
    for wait in [2..=6, second_wait] {
        let [_, hold] = problem.timeline([uncertain(wait, &[1]), uncertain(1..=1, &[])]);
        problem.rule(hold, [trigger_is(Equals, using(power, Effect::Requirement, 1))]);
    }
    let plan = plan(&problem, &[&[(0, None), (1, None)], &[(0, None), (1, None)]]);
    (problem, plan)
}

#[test]
fn only_a_mixed_outcome_overdraws() {
    let (problem, plan) = two_holders(4..=8);
    let extremes = simulate(&problem, &plan, &[Scenario::Shortest, Scenario::Longest], &Default::default()).unwrap();
    assert!(extremes.trials.iter().all(|trial| trial.flaw.is_none()));

    let failure = failure(&problem, &plan);
    let Flaw::Resource { resource, time, level, tokens, .. } = failure.flaw else { panic!("{failure:?}") };
    assert_eq!((resource, level, &tokens[..]), (ResourceId(0), Number::from(2), &[token(0, 1), token(1, 1)][..]));
    let outcome = failure.outcome.unwrap();
    assert!(tokens.iter().all(|&holder| outcome[holder].0 <= time && time < outcome[holder].1));
}

#[test]
fn a_release_frees_the_resource_at_that_instant() {
    let (problem, plan) = two_holders(7..=9);
    assert_eq!(strong(&problem, &plan).uses.len(), 2);
}

/// A lamp whose flashes each drain a battery, and a charger whose tokens may refill it.
pub fn battery() -> Problem {
    let mut problem = inside(10);
    let cell = problem.resource(ResourceKind::Consumable { min: 0, max: 4, initial: 4 });
    let [flash, _] = problem.timeline([controllable(1..=1, &[1]), controllable(1.., &[0])]);
    let [charge] = problem.timeline([uncertain(2..=6, &[])]);
    problem.rule(flash, [trigger_is(Equals, using(cell, Effect::Consumption, 4))]);
    problem.rule(Target::Use(cell, Effect::Production), [trigger_is(Equals, exclusive(charge))]);
    problem
}

pub fn flashes(problem: &Problem, second: i64) -> Plan {
    plan(problem, &[&[(0, Some(1)), (1, Some(second)), (0, Some(second + 1))], &[(0, None)]])
}

#[test]
fn a_production_is_added_where_one_helps() {
    let problem = battery();
    let added = strong(&problem, &flashes(&problem, 6)).uses.pop().unwrap();
    assert_eq!((added.owner, added.amount, added.span), (None, 4, Span::Follows(token(1, 0))));
    assert!(matches!(failure(&problem, &flashes(&problem, 5)).flaw, Flaw::Resource { .. }));
}

#[test]
fn overfilling_breaks_the_upper_bound() {
    let problem = battery();
    let mut plan = flashes(&problem, 6);
    plan.uses = Some(strong(&problem, &plan).uses);
    plan.timelines[0].start = 3.into();
    plan.timelines[0].tokens[0].commanded_end = Some(4.into());
    let Flaw::Resource { time, level, .. } = failure(&problem, &plan).flaw else { panic!() };
    assert_eq!((time, level), (2.into(), 8.into()));
}

#[test]
fn fixed_times_are_worked_out_to_cover_every_outcome() {
    let mut problem = inside(6);
    let power = problem.resource(ResourceKind::Renewable { capacity: 1 });
    let [work] = problem.timeline([uncertain(2..=6, &[])]);
    problem.rule(work, [trigger_is(During, using(power, Effect::Requirement, 1))]);
    assert_eq!(strong(&problem, &plan(&problem, &[&[(0, None)]])).uses[0].span, Span::Fixed(0.into(), 6.into()));
}

#[test]
fn a_token_that_does_not_count_uses_nothing() {
    let mut problem = Problem::new(5, Boundary::EndsBy);
    let power = problem.resource(ResourceKind::Renewable { capacity: 1 });
    let [work] = problem.timeline([controllable(1.., &[])]);
    problem.rule(work, [trigger_is(Equals, using(power, Effect::Requirement, 2))]);
    strong(&problem, &plan(&problem, &[&[(0, Some(6))]]));
    assert!(matches!(failure(&problem, &plan(&problem, &[&[(0, Some(5))]])).flaw, Flaw::Resource { .. }));
}

#[test]
fn uses_that_cannot_be_ruled_out_are_asked_for() {
    let mut problem = battery();
    let charge = problem.synchronizations[1].alternatives[0].patterns[0].target;
    problem.synchronizations[1].alternatives = vec![trigger_is(Equals, pattern(charge))];
    let plan = flashes(&problem, 5);
    assert!(failure(&problem, &plan).flaw.describe(&problem, &plan).starts_with("the plan must list its uses"));
}
