//! Problems at the edge of what the default search may conclude.

use strongline_model::RelationKind::{Before, Equals, StartEnd};
use strongline_model::{
    Boundary, Effect, Interval, Observation, Pattern, Problem, Relation, ResourceKind, Subject, TimelineKind, ValueId,
};
use strongline_tests::Engine;
use strongline_tests::build::{
    Build, between, controllable, from_trigger, initially, pattern, statement, trigger_is, uncertain, using,
};

use crate::planner::{trial, trials};

/// Both with and without pruning, on the built-in solver and on an SMT solver. Any plan is validated.
#[track_caller]
fn assert_has_plan(problem: &Problem, expected: bool) {
    for trial in trials() {
        let engines = [Engine::Auto, Engine::Unpruned, Engine::Skeleton];
        let answers = trial.compare(&engines, problem).unwrap_or_else(|fault| panic!("{fault}"));
        assert_eq!([answers[0].has_plan(), answers[1].has_plan()], [Some(expected); 2]);
    }
}

fn add_endless_observation(problem: &mut Problem) {
    let (end, duration) = (Interval::ALL, Interval::ALL);
    let seen = Observation { value: ValueId(0), arguments: Vec::new(), end, duration, origin: None };
    problem.timeline_of(TimelineKind::Observed(vec![seen]), vec![uncertain(1.., &[])]);
}

#[test]
fn the_triggers_own_length_may_pick_the_alternative() {
    let lasts =
        |bounds| Relation { bounds: vec![bounds], ..Relation::new(Subject::Trigger, StartEnd, Subject::Trigger) };
    for (boundary, (long, expected)) in itertools::iproduct!(Boundary::ALL, [(3, true), (4, false)]) {
        let mut problem = Problem::new(8, boundary);
        let [work, _] = problem.timeline([uncertain(1..=5, &[1]), controllable(1.., &[])]);
        let [_, cool] = problem.timeline([controllable(2.., &[1]), controllable(2..=2, &[0])]);
        let if_long = statement([pattern(cool)], [lasts(Interval::at_least(long)), from_trigger(Before, 0)]);
        problem.rule(work, [statement([], [lasts(Interval::at_most(3))]), if_long]);
        problem.goal(pattern(work));
        assert_has_plan(&problem, expected);
    }
}

#[test]
fn trimming_leaves_no_commitment_with_half_its_uses() {
    let mut problem = Problem::new(10, Boundary::EndsBy);
    let triggers = problem.timeline([controllable(1.., &[1]), controllable(1.., &[1, 0])]);
    let [idle, helper] = problem.timeline([controllable(1.., &[1, 0]), controllable(1.., &[0, 1])]);
    let power = problem.resource(ResourceKind::Renewable { capacity: 3 });
    for trigger in triggers {
        let patterns = [using(power, Effect::Requirement, 1), using(power, Effect::Requirement, 1), pattern(helper)];
        problem.rule(trigger, [statement(patterns, [from_trigger(Equals, 0), between(1, Equals, 2)])]);
    }
    problem.rule(helper, [statement([pattern(triggers[1])], [])]);
    problem.goal(pattern(idle));
    assert_has_plan(&problem, true);
}

#[test]
fn no_number_of_tokens_makes_room_for_a_goal_longer_than_the_horizon() {
    let mut problem = Problem::new(10, Boundary::EndsBy);
    let [_, long, _] =
        problem.timeline([controllable(0.., &[0, 1, 2]), controllable(20..=20, &[0]), uncertain(1.., &[])]);
    problem.goal(pattern(long));
    assert_has_plan(&problem, false);
}

#[test]
fn no_number_of_tokens_mends_a_level_that_nothing_raises() {
    let mut problem = Problem::new(10, Boundary::EndsBy);
    add_endless_observation(&mut problem);
    problem.timeline([controllable(0.., &[0])]);
    let battery = problem.resource(ResourceKind::Consumable { min: 0, max: 3, initial: 3 });
    problem.goal(using(battery, Effect::Consumption, 5));
    assert_has_plan(&problem, false);
}

#[test]
fn a_demanded_use_may_follow_the_token_that_its_own_rule_equals() {
    for (horizon, expected) in [(9, true), (8, false)] {
        let mut problem = Problem::new(horizon, Boundary::Inside);
        let [charge] = problem.timeline([uncertain(6..=9, &[])]);
        let battery = problem.resource(ResourceKind::Consumable { min: 0, max: 10, initial: 0 });
        let supply = problem.resource(ResourceKind::Renewable { capacity: 1 });
        let top_up = using(battery, Effect::Production, 5);
        problem.rule(top_up.target, [trigger_is(Equals, pattern(charge))]);
        problem.goal(top_up);
        let goal = &mut problem.facts[0].statement;
        goal.patterns.push(Pattern { name: "draw".to_owned(), ..using(supply, Effect::Requirement, 1) });
        goal.relations.push(between(0, Equals, 1));
        assert_has_plan(&problem, expected);
    }
}

#[test]
fn under_inside_an_observation_serves_even_past_the_horizon() {
    let mut problem = Problem::new(10, Boundary::Inside);
    let (end, duration) = (Interval::ALL, Interval::ALL);
    let seen = Observation { value: ValueId(0), arguments: Vec::new(), end, duration, origin: None };
    let sun = problem.timeline_of(TimelineKind::Observed(vec![seen]), vec![uncertain(12..=12, &[])])[0];
    problem.goal(pattern(sun));
    assert_has_plan(&problem, true);
}

#[test]
fn an_assumption_may_spare_a_timeline_its_second_token() {
    let mut problem = Problem::new(10, Boundary::StartsBefore);
    let [first, second] = problem.timeline([uncertain(5..=12, &[1]), uncertain(10..=10, &[])]);
    let end = Interval::at_least(10);
    let ends_late = statement([Pattern { end: end.clone(), ..pattern(first) }], []);
    problem.rule(first, [ends_late, statement([pattern(second)], [])]).assumed = true;
    problem.goal(Pattern { end, ..initially(first) });
    assert_has_plan(&problem, true);
}

#[test]
fn an_assumption_is_judged_also_in_outcomes_that_break_the_plan() {
    let mut problem = Problem::new(10, Boundary::Inside);
    let [work] = problem.timeline([uncertain(5..=12, &[])]);
    let ending = |end| statement([Pattern { end, ..pattern(work) }], []);
    problem.rule(work, [ending(Interval::at_most(10)), ending(Interval::at_least(11))]).assumed = true;
    problem.goal(initially(work));
    assert_has_plan(&problem, false);
}

#[test]
fn a_use_cannot_escape_the_horizon_on_a_token_that_never_counts() {
    for (start, expected) in [(4, true), (8, false)] {
        let mut problem = Problem::new(8, Boundary::EndsBy);
        let [round] = problem.timeline([uncertain(4..=5, &[0])]);
        let used = using(problem.resource(ResourceKind::Renewable { capacity: 1 }), Effect::Requirement, 1);
        problem.rule(used.target, [trigger_is(Equals, pattern(round)), statement([], [])]);
        problem.goal(Pattern {
            start: Interval::at_least(start),
            end: Interval::at_least(8),
            duration: Interval::at_least(4),
            ..used
        });
        assert_has_plan(&problem, expected);
        let by_formula = trial().answer(Engine::Incremental, &problem).unwrap_or_else(|fault| panic!("{fault}"));
        assert_eq!(by_formula.has_plan(), Some(expected));
    }
}
