//! Timing, witnesses, assumptions and ties.

use strongline_model::RelationKind::{Before, During};
use strongline_model::{Boundary, Interval, Number, Pattern, Problem, RuleId, Tie, TimelineId};
use strongline_tests::build::{
    Build, between, controllable, exclusive, inside, pattern, plan, statement, trigger_is, uncertain,
};
use strongline_validator::{Escape, Flaw, Member, TransitionFault, Validation, validate};

use super::{failure, strong, token};
use crate::{edge_case, solver_starts, yices};

const UNCERTAIN: (usize, Option<i64>) = (0, None);

#[test]
fn names_the_token_whose_transition_duration_or_end_is_wrong() {
    let mut problem = inside(20);
    problem.timeline([uncertain(10..=14, &[1]), controllable(2..=6, &[])]);
    let flaw = |row: &[_]| failure(&problem, &plan(&problem, &[row])).flaw;
    strong(&problem, &plan(&problem, &[&[UNCERTAIN, (1, Some(16))]]));
    assert_eq!(flaw(&[UNCERTAIN, (1, Some(15))]), Flaw::Duration { token: token(0, 1), duration: 1.into() });
    assert_eq!(flaw(&[UNCERTAIN, (1, Some(17))]), Flaw::Duration { token: token(0, 1), duration: 7.into() });
    assert_eq!(
        flaw(&[(1, Some(2)), UNCERTAIN]),
        Flaw::Transition { token: token(0, 1), cause: TransitionFault::NotNext }
    );

    problem.horizon = 13.into();
    let late = failure(&problem, &plan(&problem, &[&[UNCERTAIN]])).flaw;
    assert_eq!(late, Flaw::Horizon { timeline: TimelineId(0), token: Some(token(0, 0)), end: 14.into() });
}

#[test]
fn a_witness_may_vary_by_outcome() {
    let problem = edge_case("witness-varies");
    let support = strong(&problem, &plan(&problem, &[&[UNCERTAIN; 10]]));
    let pulses = [1, 2, 3, 4].map(|position| Member::Token(token(0, position)));
    assert_eq!(support.firings[0].alternatives[0].patterns, [pulses]);
}

#[test]
fn a_failure_between_the_extremes_is_shown_in_whole_numbers_where_it_can_be() {
    let mut problem = Problem::new(24, Boundary::EndsBy);
    let [pulse] = problem.timeline([uncertain(3..=6, &[0])]);
    problem.goal(Pattern { end: (11..=14).into(), ..pattern(pulse) });
    let failure = failure(&problem, &plan(&problem, &[&[UNCERTAIN; 8]]));
    assert_eq!(failure.flaw, Flaw::Rule { rule: RuleId::Fact(0), trigger: None });
    for (_, end) in &failure.outcome.unwrap().times[0] {
        assert!(end.is_integer() && !Interval::new(11, 14).contains(end), "{end}");
    }
}

#[test]
fn an_exclusive_witness_may_not_vary() {
    let mut problem = edge_case("witness-varies");
    problem.facts[0].statement.patterns[0].tie = Tie::Exclusive;
    let failure = failure(&problem, &plan(&problem, &[&[UNCERTAIN; 10]]));
    assert_eq!(failure.flaw, Flaw::Ties { rule: RuleId::Fact(0), trigger: None });
}

#[test]
fn assumptions_remove_outcomes_but_must_leave_one() {
    let rows: &[&[_]] = &[&[UNCERTAIN, (1, Some(12))], &[UNCERTAIN, (1, Some(12))]];
    let mut problem = edge_case("assumption-helps");
    strong(&problem, &plan(&problem, rows));
    problem.timelines[1].values[0].duration = (9..=10).into();
    assert_eq!(failure(&problem, &plan(&problem, rows)).flaw, Flaw::NoOutcome);
}

#[test]
fn ties_are_found_where_the_first_fit_is_wrong() {
    let mut problem = inside(10);
    let [photo] = problem.timeline([controllable(1..=1, &[0])]);
    problem.goal(exclusive(photo));
    problem.goal(Pattern { end: (..=2).into(), ..exclusive(photo) });
    problem.goal(Pattern { end: (..=1).into(), ..exclusive(photo) });
    let support = strong(&problem, &plan(&problem, &[&[(0, Some(1)), (0, Some(2)), (0, Some(3))]]));
    assert_eq!(Vec::from_iter(support.ties.iter().map(|tie| tie.token.position)), [2, 1, 0]);
}

#[test]
fn a_given_pattern_takes_the_token_whose_rule_would_fail() {
    let mut problem = inside(10);
    let [step] = problem.timeline([controllable(1..=1, &[0])]);
    problem.rule(step, [trigger_is(Before, pattern(step))]);
    let steps = plan(&problem, &[&[(0, Some(1)), (0, Some(2)), (0, Some(3))]]);
    let last = Some(Member::Token(token(0, 2)));
    assert_eq!(failure(&problem, &steps).flaw, Flaw::Rule { rule: RuleId::Synchronization(0), trigger: last });
    problem.goal(Pattern { tie: Tie::Given, ..pattern(step) });
    assert_eq!(strong(&problem, &steps).ties[0].token, token(0, 2));
}

/// Pairs of goals lie 1 to `count` tokens apart. Such Langford pairings exist only for 4n and 4n + 3 pairs, and
/// matching cannot tell, so the brief search gives up and the solver decides.
#[test]
fn ties_that_take_a_real_search_are_decided() {
    for (count, exists) in [(6, false), (11, true)] {
        let mut problem = inside(30);
        let [cell] = problem.timeline([controllable(1..=1, &[0])]);
        for gap in 1..=count {
            let mut apart = between(0, Before, 1);
            apart.bounds.push(Interval::exactly(gap));
            problem.fact(statement([exclusive(cell), exclusive(cell)], [apart]));
        }
        let plan = plan(&problem, &[&Vec::from_iter((1..=2 * count).map(|end| (0, Some(end))))]);
        let run = yices();
        match validate(&problem, &plan, &run).unwrap() {
            Validation::Strong(support) => assert!(exists && support.ties.len() == 2 * count as usize),
            Validation::Failed(failure) => assert!(!exists && matches!(failure.flaw, Flaw::Ties { .. })),
        }
        assert_eq!(solver_starts(&run), 1, "{count}");
    }
}

#[test]
fn a_token_past_the_horizon_escapes_its_rule() {
    let mut problem = Problem::new(10, Boundary::EndsBy);
    let [work] = problem.timeline([controllable(1.., &[])]);
    let [_, never] = problem.timeline([controllable(1.., &[]), controllable(1.., &[])]);
    problem.rule(work, [trigger_is(During, pattern(never))]);
    let mut plan = plan(&problem, &[&[(0, Some(11))], &[(0, Some(10))]]);
    let escape = Escape { token: token(0, 0), rule: RuleId::Synchronization(0), always: true };
    assert_eq!(strong(&problem, &plan).escapes, [escape]);
    plan.timelines[0].tokens[0].commanded_end = Some(Number::from(10));
    assert!(matches!(failure(&problem, &plan).flaw, Flaw::Rule { .. }));
}
