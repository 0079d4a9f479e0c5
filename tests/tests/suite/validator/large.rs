//! Plans whose combinations of witnesses are far too many to list. Most need no solver.

use strongline_model::RelationKind::{Before, Contains, During, Equals};
use strongline_model::{Boundary, Effect, Interval, Limit, Pattern, Plan, Problem, ResourceKind};
use strongline_smt::{Budget, Cancellation, Halt};
use strongline_tests::build::{
    Build, between, controllable, exclusive, from_trigger, inside, pattern, plan, statement, trigger_is, uncertain,
    using,
};
use strongline_validator::{Flaw, Validation, validate};

use super::strong;
use crate::{edge_case, solver_starts, yices};

fn without_a_solver(problem: &Problem, plan: &Plan) -> Validation {
    let run = yices();
    let validation = validate(problem, plan, &run).unwrap();
    assert_eq!(solver_starts(&run), 0);
    validation
}

/// `count` tokens that take the first `values` values in turn, and each last `length`.
fn row(count: i64, values: usize, length: Option<i64>) -> Vec<(usize, Option<i64>)> {
    (0..count).map(|index| (index as usize % values, length.map(|length| (index + 1) * length))).collect()
}

fn long_satellite(second_packet: i64) -> (Problem, Plan) {
    let problem = Problem { horizon: 10_000.into(), ..edge_case("satellite-p2-h46") };
    let sends = [(0, 12), (1, 17), (0, second_packet), (2, second_packet + 5), (0, 10_000)];
    let plan = plan(&problem, &[&row(1000, 2, None), &sends.map(|(value, end)| (value, Some(end)))]);
    (problem, plan)
}

#[test]
fn a_run_of_a_thousand_uncertain_tokens() {
    let (problem, plan) = long_satellite(35);
    assert!(without_a_solver(&problem, &plan).is_strong());
    let (problem, plan) = long_satellite(5000);
    assert!(matches!(super::failure(&problem, &plan).flaw, Flaw::Rule { .. }));
}

#[test]
fn thousands_of_triggers_with_thousands_of_candidates() {
    let mut problem = inside(30_000);
    let [make, ship] = problem.timeline([uncertain(2..=3, &[1]), uncertain(1..=5, &[0])]);
    problem.rule(make, [trigger_is(Before, exclusive(ship))]);
    problem.rule(make, [trigger_is(Before, pattern(ship))]);
    let power = problem.resource(ResourceKind::Renewable { capacity: 1 });
    problem.rule(ship, [trigger_is(Equals, using(power, Effect::Requirement, 1))]);
    let validation = without_a_solver(&problem, &plan(&problem, &[&row(4000, 2, None)]));
    assert_eq!(validation.support().unwrap().ties.len(), 2000);
}

#[test]
fn one_goal_too_many_is_a_pigeonhole() {
    let mut problem = inside(100);
    let [photo] = problem.timeline([controllable(1..=1, &[0])]);
    (0..40).for_each(|_| problem.goal(exclusive(photo)));
    assert!(without_a_solver(&problem, &plan(&problem, &[&row(40, 1, Some(1))])).is_strong());
    let short = without_a_solver(&problem, &plan(&problem, &[&row(39, 1, Some(1))]));
    assert!(matches!(short.failure().unwrap().flaw, Flaw::Ties { .. }));
}

#[test]
fn statements_of_twelve_names() {
    let mut problem = inside(2000);
    let [job] = problem.timeline([controllable(12..=12, &[0])]);
    let [step] = problem.timeline([controllable(1..=1, &[0])]);
    let relations =
        (0..12).map(|name| from_trigger(Contains, name)).chain((1..12).map(|name| between(name, Before, name - 1)));
    problem.rule(job, [statement(vec![exclusive(step); 12], relations)]);
    let jobs = row(100, 1, Some(12));
    assert!(without_a_solver(&problem, &plan(&problem, &[&jobs, &row(1200, 1, Some(1))])).is_strong());
    assert!(!without_a_solver(&problem, &plan(&problem, &[&jobs, &row(1199, 1, Some(1))])).is_strong());
}

#[test]
fn a_fact_of_a_hundred_names() {
    for tied in [false, true] {
        let mut problem = inside(1000);
        let [step] = problem.timeline([uncertain(1..=2, &[0])]);
        let relations = (0..100usize).flat_map(|name| {
            [1, 7].into_iter().filter_map(move |back| Some(between(name, Before, name.checked_sub(back)?)))
        });
        problem.fact(statement(vec![if tied { exclusive(step) } else { pattern(step) }; 100], relations));
        assert!(without_a_solver(&problem, &plan(&problem, &[&row(150, 1, None)])).is_strong());
        assert!(!without_a_solver(&problem, &plan(&problem, &[&row(99, 1, None)])).is_strong());
    }
}

#[test]
fn many_names_whose_witnesses_all_vary() {
    let mut problem = Problem::new(150, Boundary::EndsBy);
    let [pulse] = problem.timeline([uncertain(3..=5, &[0])]);
    let [all] = problem.timeline([controllable(1.., &[])]);
    let marks = (1..=12).map(|mark| Pattern { end: Interval::new(10 * mark, 10 * mark + 5), ..pattern(pulse) });
    problem.fact(statement(marks.chain([pattern(all)]), (0..12).map(|name| between(name, During, 12))));
    let support = strong(&problem, &plan(&problem, &[&row(50, 1, None), &row(1, 1, Some(150))]));
    assert!(support.firings[0].alternatives[0].patterns[..12].iter().all(|witnesses| witnesses.len() > 1));
}

#[test]
fn a_cancelled_run_gives_no_verdict() {
    let (problem, plan) = long_satellite(35);
    let cancellation = Cancellation::default();
    cancellation.cancel();
    let run = yices().with_budget(Budget::default().cancelled_by(&cancellation));
    assert_eq!(validate(&problem, &plan, &run), Err(Halt::Limit(Limit::Interrupted)));
}
