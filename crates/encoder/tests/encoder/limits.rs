//! What stops a run short of a verdict, and how the incremental strategy gets to one.

use std::time::Duration;

use strongline_encoder::{Options, export, incremental, monolithic};
use strongline_model::{
    Boundary, Effect, Interval, Limit, Number, Pattern, Problem, RelationKind, ResourceKind, TimelineKind,
};
use strongline_process::Profile;
use strongline_smt::{Budget, Cancellation, Halt, Monitor, Run};
use strongline_tests::build::{Build, controllable, exclusive, inside, pattern, trigger_is, uncertain, using};

use crate::{STRATEGIES, Strategy, case, solver, verdict};

fn limited_to(tokens: usize) -> Options {
    Options { token_limit: Some(tokens), ..Options::default() }
}

#[track_caller]
fn expect_token_limit(problem: &Problem, options: &Options, timeline: &str, limit: usize) {
    for strategy in STRATEGIES {
        let stopped = strategy(problem, options, &Run::new(&solver(Profile::Yices)));
        assert_eq!(stopped, Err(Limit::Tokens { timeline: timeline.to_owned(), limit }.into()));
    }
}

#[track_caller]
fn expect(problem: &Problem, options: &Options, expected: &str) {
    for strategy in STRATEGIES {
        assert_eq!(verdict(strategy, problem, options, &Run::new(&solver(Profile::Yices))), expected);
    }
}

#[test]
fn a_limit_below_the_bound_proves_nothing() {
    let problem = case("edge", "satellite-p2-h45.json");
    expect_token_limit(&problem, &limited_to(15), "Communicator", 15);
    expect(&problem, &limited_to(16), "no-plan");
    expect(&problem, &limited_to(usize::MAX), "no-plan");
    expect_token_limit(&problem, &limited_to(0), "Satellite", 0);
}

#[test]
fn unbounded_timelines_stop_at_the_token_limit() {
    let goals = Options::FALLBACK_TOKEN_LIMIT + 1;
    for (kind, least) in [(TimelineKind::Sequential, 0), (TimelineKind::Overlapping, 1)] {
        let mut problem = inside(100);
        let task = problem.timeline_of(kind, vec![controllable(Interval::at_least(least), &[0])])[0];
        for index in 0..goals as i64 {
            // Distinct durations spare the solver a pigeonhole problem.
            let duration = Interval::exactly(least + index);
            problem.goal(Pattern { duration, ..exclusive(task) });
        }
        expect_token_limit(&problem, &limited_to(3), "T0", 3);
        expect_token_limit(&problem, &Options::default(), "T0", Options::FALLBACK_TOKEN_LIMIT);
        expect(&problem, &limited_to(goals), "plan");
    }
}

#[test]
fn added_productions_stop_at_the_token_limit() {
    let mut problem = inside(6);
    let charge = problem.resource(ResourceKind::Consumable { min: 0, max: 1, initial: 0 });
    let [sunlit] = problem.timeline([controllable(Interval::exactly(6), &[])]);
    let production = using(charge, Effect::Production, 0).target;
    problem.rule(production, [trigger_is(RelationKind::During, pattern(sunlit))]);
    for time in 1..=3 {
        problem.goal(Pattern { start: Interval::exactly(time), ..using(charge, Effect::Consumption, 1) });
    }
    for strategy in STRATEGIES {
        let stopped = strategy(&problem, &limited_to(2), &Run::new(&solver(Profile::Yices)));
        assert_eq!(stopped, Err(Limit::Productions { resource: "R0".to_owned(), limit: 2 }.into()));
    }
    expect(&problem, &limited_to(3), "plan");
}

fn far_horizon(boundary: Boundary) -> Problem {
    let mut problem = Problem::new("1e300".parse::<Number>().unwrap(), boundary);
    let [_, work] = problem.timeline([controllable(Interval::at_least(1), &[1]), uncertain(Interval::new(1, 2), &[0])]);
    problem.goal(pattern(work));
    problem
}

#[test]
fn a_far_horizon_is_too_large_at_once_but_not_token_by_token() {
    let yices = solver(Profile::Yices);
    for boundary in Boundary::ALL {
        let (problem, options) = (far_horizon(boundary), Options::default());
        let too_large = Halt::from(Limit::FormulaSize { size: u64::MAX, limit: Options::DEFAULT_SIZE_LIMIT });
        assert_eq!(monolithic(&problem, &options, &Run::new(&yices)), Err(too_large.clone()));
        assert_eq!(export(&problem, &options, &Budget::default()), Err(too_large));
        assert_eq!(verdict(incremental, &problem, &options, &Run::new(&yices)), "plan");
    }
}

#[test]
fn a_formula_stops_close_to_its_size_limit() {
    let (problem, yices) = (case("edge", "satellite-p3-h70.json"), solver(Profile::Yices));
    for size_limit in [1500, 3000, 6000] {
        for strategy in STRATEGIES {
            let stopped = strategy(&problem, &Options { size_limit, ..Options::default() }, &Run::new(&yices));
            let Err(Halt::Limit(Limit::FormulaSize { size, limit })) = stopped else { panic!("{stopped:?}") };
            assert!(limit == size_limit && size > limit && size < limit + 500, "{size} of {limit}");
        }
    }
}

#[test]
fn the_budget_ends_the_work() {
    let (problem, yices) = (case("edge", "satellite-p2-h46.json"), solver(Profile::Yices));
    let over = Budget::default().within(Duration::ZERO);
    assert_eq!(export(&problem, &Options::default(), &over), Err(Limit::Time.into()));
    for strategy in STRATEGIES {
        let cancellation = Cancellation::default();
        let budget = Budget::default().cancelled_by(&cancellation);
        let run = Run { solver: &yices, budget, monitor: Monitor::new(move |_| cancellation.cancel()) };
        assert_eq!(strategy(&problem, &Options::default(), &run), Err(Limit::Interrupted.into()));
        assert!(!run.monitor.statistics().counts.contains_key("encoder: formulas"));
    }
}

#[test]
fn incremental_uses_one_solver_and_stops_at_the_first_plan() {
    let yices = solver(Profile::Yices);
    let calls = |strategy: Strategy, file| {
        let run = Run::new(&yices);
        strategy(&case("edge", file), &Options::default(), &run).unwrap();
        ["solver: start", "solver: check"].map(|phase| run.monitor.statistics().phases[phase].calls)
    };
    assert_eq!(calls(monolithic, "satellite-p2-h46.json"), [1, 1]);
    assert_eq!(calls(incremental, "satellite-p2-h46.json"), [1, 5]);
    // 1 to 8 tokens, then 10, 12, 15 and all 16.
    assert_eq!(calls(incremental, "satellite-p2-h45.json"), [1, 12]);
}
