//! What the relaxation must settle by itself, with no exhaustive search behind it.

use strongline_model::RelationKind::{After, Before, Contains, Equals, StartStart};
use strongline_model::{
    Argument, Boundary, Comparison, Constraint, Domain, Effect, Interval, ParameterType, ParameterTypeId, Pattern,
    Problem, Relation, ResourceKind, Statement, Subject, Target, Tie, TimelineKind, Value,
};
use strongline_tests::Engine;
use strongline_tests::build::{
    Build, controllable, exclusive, from_trigger, initially, inside, pattern, statement, trigger_is, uncertain, using,
};

use crate::planner::trials;

/// On the built-in solver and on an SMT solver, in at most `rounds` rounds.
#[track_caller]
fn assert_settles(problem: &Problem, has_plan: bool, rounds: u64) {
    for trial in trials() {
        let answer = trial.answer(Engine::Skeleton, problem).unwrap_or_else(|fault| panic!("{fault}"));
        assert_eq!(answer.has_plan(), Some(has_plan));
        let taken = trial.run.monitor.statistics().counts.get("skeleton: rounds").copied();
        assert!(taken <= Some(rounds), "{taken:?} rounds");
    }
}

fn pinger(problem: &mut Problem) -> Target {
    problem.timeline([controllable(0.., &[1]), uncertain(1..=2, &[0])])[1]
}

fn starts_after(least: i64, witness: Target) -> Statement {
    statement([pattern(witness)], [Relation { bounds: vec![Interval::at_least(least)], ..from_trigger(StartStart, 0) }])
}

#[test]
fn the_last_token_has_no_later_witness_and_the_first_no_earlier_one() {
    for (boundary, kind) in itertools::iproduct!(Boundary::ALL, [Before, After]) {
        let mut problem = Problem::new(100_000, boundary);
        let ping = pinger(&mut problem);
        problem.rule(ping, [trigger_is(kind, pattern(ping))]);
        problem.goal(pattern(ping));
        assert_settles(&problem, false, 0);
    }
}

#[test]
fn a_cycle_of_several_values_is_endless_once_one_step_is_strict() {
    for (least, has_plan) in [(1, false), (0, true)] {
        let mut problem = inside(100_000);
        let pings = [(); 3].map(|()| pinger(&mut problem));
        for (index, least) in [0, least, 0].into_iter().enumerate() {
            problem.rule(pings[index], [starts_after(least, pings[(index + 1) % 3])]);
        }
        problem.goal(pattern(pings[0]));
        assert_settles(&problem, has_plan, 1);
    }
}

#[test]
fn a_given_token_ends_a_recurrence_only_where_it_can_be_the_witness() {
    for (kind, has_plan) in [(After, true), (Before, false)] {
        let mut problem = inside(100_000);
        let ping = pinger(&mut problem);
        problem.rule(ping, [trigger_is(kind, pattern(ping))]);
        problem.goal(Pattern { tie: Tie::Given, ..initially(ping) });
        problem.goal(exclusive(ping));
        assert_settles(&problem, has_plan, 1);
    }
}

#[test]
fn values_that_all_demand_each_other_need_one_token_each() {
    for (is_cyclic, (horizon, has_plan)) in itertools::iproduct!([false, true], [(5, true), (4, false)]) {
        let mut problem = inside(horizon);
        let next = |index: usize| if index < 4 || is_cyclic { vec![(index + 1) % 5] } else { Vec::new() };
        let values = problem
            .timeline_of(TimelineKind::Sequential, (0..5).map(|index| controllable(1..=1, &next(index))).collect());
        for &value in &values {
            problem.rule(
                value,
                [statement(values.iter().filter(|&&other| other != value).map(|&other| pattern(other)), [])],
            );
        }
        problem.goal(pattern(values[0]));
        assert_settles(&problem, has_plan, 1);
    }
}

#[test]
fn witnesses_with_different_arguments_are_different_tokens() {
    const JOBS: usize = 14;
    for (horizon, has_plan) in [(41, true), (40, false)] {
        let mut problem = inside(horizon);
        problem.parameter_types.push(ParameterType { name: "cell".to_owned(), domain: Domain::Range(0, 50) });
        let place = Value { parameters: vec![ParameterTypeId(0)], ..uncertain(1..=2, &[0]) };
        let ([_, place], [row]) =
            (problem.timeline([controllable(1.., &[1]), place]), problem.timeline([controllable(1.., &[])]));
        let is_cell = |index: usize| Constraint {
            terms: vec![(1, Argument { of: Subject::Pattern(index), position: 0 })],
            comparison: Comparison::Equal,
            constant: index as i64,
        };
        let jobs = statement(vec![pattern(place); JOBS], (0..JOBS).map(|index| from_trigger(Contains, index)));
        problem.rule(row, [Statement { constraints: (0..JOBS).map(is_cell).collect(), ..jobs }]);
        problem.goal(pattern(row));
        assert_settles(&problem, has_plan, 1);
    }
}

#[test]
fn a_choice_of_machine_is_made_in_the_first_round() {
    for (horizon, has_plan) in [(6, true), (5, false)] {
        let mut problem = inside(horizon);
        let machines = [(); 2].map(|()| problem.resource(ResourceKind::Renewable { capacity: 1 }));
        for _ in 0..4 {
            let values =
                [controllable(0.., &[1, 2]), uncertain(1..=2, &[3]), uncertain(2..=5, &[3]), controllable(0.., &[])];
            let [before, fast, slow, after] = problem.timeline(values);
            for (way, machine) in [fast, slow].into_iter().zip(machines) {
                problem.rule(way, [trigger_is(Equals, using(machine, Effect::Requirement, 1))]);
            }
            [before, after].into_iter().for_each(|wait| problem.goal(exclusive(wait)));
        }
        assert_settles(&problem, has_plan, 1);
    }
}

#[test]
fn a_long_chain_of_rules_takes_few_rounds() {
    let mut problem = inside(200);
    let ping = pinger(&mut problem);
    let soon = Relation { bounds: vec![Interval::new(3, 3)], ..from_trigger(StartStart, 0) };
    let is_late = trigger_is(Equals, Pattern { start: Interval::at_least(120), ..pattern(ping) });
    problem.rule(ping, [statement([pattern(ping)], [soon]), is_late]);
    problem.goal(initially(ping));
    assert_settles(&problem, true, 12);
}
