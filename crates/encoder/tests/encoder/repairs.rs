//! Small problems on which a shortcut in the formula would give a wrong verdict.

use itertools::iproduct;
use strongline_model::{
    Boundary, Effect, Interval, Pattern, Problem, Relation, RelationKind, ResourceKind, Subject, Tie,
};
use strongline_process::Profile;
use strongline_smt::Run;
use strongline_tests::build::{
    Build, between, controllable, exclusive, initially, inside, pattern, statement, trigger_is, uncertain, using,
};

use crate::{STRATEGIES, flag_combinations, solver, verdict};

#[track_caller]
fn expect(problem: &Problem, expected: &str) {
    let z3 = solver(Profile::Z3);
    for (options, strategy) in flag_combinations().into_iter().zip(STRATEGIES.into_iter().cycle()) {
        assert_eq!(verdict(strategy, problem, &options, &Run::new(&z3)), expected, "{options:?}");
    }
}

#[test]
fn a_commanded_end_stays_inside_the_horizon_where_the_slot_could_be_uncontrollable() {
    for (earliest_start, expected) in [(6, "plan"), (7, "no-plan")] {
        let mut problem = inside(10);
        let [work, _] =
            problem.timeline([controllable(Interval::exactly(4), &[]), uncertain(Interval::new(1, 9), &[])]);
        problem.goal(Pattern { start: Interval::at_least(earliest_start), ..pattern(work) });
        expect(&problem, expected);
    }
}

#[test]
fn an_instant_token_at_the_horizon_counts_only_under_ends_by() {
    for (boundary, expected) in [(Boundary::EndsBy, "plan"), (Boundary::StartsBefore, "no-plan")] {
        let mut problem = Problem::new(5, boundary);
        let [wait, flash] =
            problem.timeline([controllable(Interval::exactly(5), &[1]), controllable(Interval::ZERO, &[])]);
        problem.goal(initially(wait));
        problem.goal(pattern(flash));
        expect(&problem, expected);
    }
}

#[test]
fn an_instant_token_may_come_before_the_one_that_starts_at_zero() {
    let mut problem = Problem::new(5, Boundary::EndsBy);
    let [flash, wait] = problem.timeline([controllable(Interval::ZERO, &[1]), controllable(Interval::exactly(5), &[])]);
    problem.goal(initially(wait));
    problem.goal(pattern(flash));
    expect(&problem, "plan");
}

/// The outcomes in which Heat runs past the commanded end of Cool break the plan, unless an assumption removes them.
#[test]
fn an_assumption_also_judges_the_outcomes_in_which_a_duration_fails() {
    for (slack, expected) in [(Interval::new(1, 2), "plan"), (Interval::at_most(2), "no-plan")] {
        let mut problem = inside(6);
        let [heat, cool] =
            problem.timeline([uncertain(Interval::new(1, 8), &[1]), controllable(Interval::new(1, 2), &[])]);
        problem.goal(initially(heat));
        problem.goal(pattern(cool));
        let relation = Relation {
            bounds: vec![slack],
            ..Relation::new(Subject::Trigger, RelationKind::EndEnd, Subject::Pattern(0))
        };
        problem.rule(heat, [statement([pattern(cool)], [relation])]).assumed = true;
        expect(&problem, expected);
    }
}

#[test]
fn an_assumption_reaches_a_timeline_through_another() {
    for (links, expected) in [(2, "plan"), (1, "no-plan")] {
        let mut problem = inside(10);
        let [first] = problem.timeline([uncertain(Interval::new(2, 9), &[])]);
        let [second] = problem.timeline([uncertain(Interval::new(2, 9), &[])]);
        let [third] = problem.timeline([uncertain(Interval::new(2, 4), &[])]);
        problem.goal(Pattern { end: Interval::at_most(4), ..initially(first) });
        problem.goal(initially(second));
        problem.goal(initially(third));
        for (trigger, witness) in [(first, second), (second, third)].into_iter().take(links) {
            problem.rule(trigger, [trigger_is(RelationKind::Equals, pattern(witness))]).assumed = true;
        }
        expect(&problem, expected);
    }
}

/// The shortest and the longest outcome are both safe. Only a short wait beside a long early token overdraws.
#[test]
fn a_mixed_outcome_may_overdraw_a_resource() {
    for ((capacity, expected), amount) in iproduct!([(4, "plan"), (3, "no-plan")], [Some(2), None]) {
        let mut problem = inside(8);
        let power = problem.resource(ResourceKind::Renewable { capacity });
        let [wait, late] =
            problem.timeline([uncertain(Interval::new(2, 4), &[1]), uncertain(Interval::exactly(1), &[])]);
        let [early] = problem.timeline([uncertain(Interval::new(1, 3), &[])]);
        problem.fact(statement([initially(wait), pattern(late), initially(early)], []));
        problem.rule(early, [trigger_is(RelationKind::Equals, using(power, Effect::Requirement, 2))]);
        problem
            .rule(late, [trigger_is(RelationKind::Equals, Pattern { amount, ..using(power, Effect::Requirement, 0) })]);
        expect(&problem, if amount.is_some() { expected } else { "plan" });
    }
}

#[test]
fn a_given_token_uses_nothing() {
    for (tie, expected) in [(Tie::Given, "plan"), (Tie::Exclusive, "no-plan")] {
        let mut problem = inside(3);
        let fuel = problem.resource(ResourceKind::Consumable { min: 0, max: 1, initial: 1 });
        let [burn] = problem.timeline([uncertain(Interval::new(2, 3), &[])]);
        problem.goal(Pattern { tie, ..pattern(burn) });
        problem.rule(burn, [trigger_is(RelationKind::Equals, using(fuel, Effect::Consumption, 2))]);
        expect(&problem, expected);
    }
}

#[test]
fn names_that_are_related_in_a_cycle_find_their_tokens_together() {
    for (gap, expected) in [(2, "plan"), (3, "no-plan")] {
        let mut problem = inside(7);
        let [step] = problem.timeline([controllable(Interval::exactly(2), &[0])]);
        let apart = Relation { bounds: vec![Interval::exactly(gap)], ..between(0, RelationKind::Before, 2) };
        let relations = [between(0, RelationKind::Meets, 1), between(1, RelationKind::Meets, 2), apart];
        problem.fact(statement([pattern(step), exclusive(step), pattern(step)], relations));
        expect(&problem, expected);
    }
}
