//! Margins that can be worked out by hand.

use strongline_model::RelationKind::During;
use strongline_model::{Boundary, Number, Pattern, Plan, Problem, RuleId};
use strongline_tests::build::{Build, controllable, inside, pattern, plan, trigger_is, uncertain};
use strongline_validator::{Flaw, Margin, margin};

use crate::yices;

#[track_caller]
fn bounded(problem: &Problem, plan: &Plan) -> (String, bool, Flaw) {
    match margin(problem, plan, &yices()).unwrap() {
        Margin::Bounded { value, attained, limit } => (value.to_string(), attained, limit.flaw),
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_run_shares_the_slack() {
    for (tokens, horizon, expected) in [(1, "3", "0"), (1, "1003", "1000"), (3, "10", "1/3"), (7, "23.5", "5/14")] {
        let mut problem = inside(horizon.parse::<Number>().unwrap());
        problem.timeline([uncertain(2..=3, &[0])]);
        let (value, attained, flaw) = bounded(&problem, &plan(&problem, &[&vec![(0, None); tokens]]));
        assert_eq!((&value[..], attained), (expected, true));
        assert!(matches!(flaw, Flaw::Horizon { .. }));
    }
}

#[test]
fn the_rule_that_gives_way_first_is_named() {
    let mut problem = inside(100);
    let [work] = problem.timeline([uncertain(4..=6, &[])]);
    problem.goal(Pattern { end: (..=9).into(), ..pattern(work) });
    problem.goal(Pattern { end: (2..).into(), ..pattern(work) });
    let limit = Flaw::Rule { rule: RuleId::Fact(1), trigger: None };
    assert_eq!(bounded(&problem, &plan(&problem, &[&[(0, None)]])), ("2".to_owned(), true, limit));
}

#[test]
fn a_margin_at_which_a_token_begins_to_count_is_not_attained() {
    let mut problem = Problem::new(10, Boundary::EndsBy);
    let [work, never] = problem.timeline([uncertain(12..=14, &[]), controllable(1.., &[])]);
    problem.rule(work, [trigger_is(During, pattern(never))]);
    let (value, attained, flaw) = bounded(&problem, &plan(&problem, &[&[(0, None)]]));
    assert_eq!((&value[..], attained), ("2", false));
    assert!(matches!(flaw, Flaw::Rule { .. }));
}

#[test]
fn a_margin_may_be_unbounded_or_absent() {
    let mut problem = Problem::new(10, Boundary::EndsBy);
    problem.timeline([controllable(1.., &[1]), uncertain(2..=3, &[])]);
    let margin_from = |start| margin(&problem, &plan(&problem, &[&[(0, Some(start)), (1, None)]]), &yices()).unwrap();
    assert_eq!(margin_from(10), Margin::Unbounded);
    assert!(matches!(margin_from(7), Margin::NotStrong(_)));
}
