use strongline_analysis::Objective::{GreatestMargin, LeastHorizon};
use strongline_analysis::{Analyst, Doubt, Optimum, Standing};
use strongline_model::{Boundary, Interval, Limit, Problem};
use strongline_planner::Options;
use strongline_process::Profile;
use strongline_schedule::BuiltIn;
use strongline_smt::{Budget, Cancellation, Run};
use strongline_tests::build::{Build, controllable, initially, inside, pattern, uncertain};

use crate::support::{PROFILES, at, edge, has_plan, number, optimize, own, solver};

fn assert_best(optimum: &Optimum, value: &str, standing: Standing) {
    let best = optimum.best().unwrap();
    assert_eq!((&best.value, &best.standing), (&Some(number(value)), &standing));
}

/// A wait of 4 to 6 from time 0, and then a rest, which must count if it is `wanted`.
fn wait_and_rest(horizon: i32, boundary: Boundary, wanted: bool) -> Problem {
    let mut problem = Problem::new(horizon, boundary);
    let [wait, rest] = problem.timeline([uncertain(4..=6, &[1]), controllable(1.., &[])]);
    problem.goal(initially(wait));
    if wanted {
        problem.goal(pattern(rest));
    }
    problem
}

#[test]
fn finds_the_least_horizons_on_every_solver() {
    for solver in PROFILES.map(solver) {
        for (name, horizon, least) in
            [("satellite-p2-h46", "70", "46"), ("exclusive-witness", "100", "16"), ("exact-numbers", "1", "19/30")]
        {
            assert_best(
                &optimize(&at(&edge(name), &number(horizon)), LeastHorizon, &solver),
                least,
                Standing::Attained,
            );
        }
        assert_eq!(optimize(&edge("satellite-p2-h45"), LeastHorizon, &solver), Optimum::NoPlan);
    }
}

#[test]
fn finds_a_horizon_among_longer_ones_that_have_no_plan() {
    let mut problem = Problem::new(100, Boundary::EndsBy);
    let [burn] = problem.timeline([controllable(7..=8, &[])]);
    problem.goal(pattern(burn));
    for solver in PROFILES.map(solver) {
        assert!(!has_plan(&problem, &solver));
        assert_best(&optimize(&problem, LeastHorizon, &solver), "7", Standing::Attained);
    }
}

#[test]
fn comes_near_a_least_horizon_that_is_not_attained() {
    for solver in PROFILES.map(solver) {
        for (problem, bound) in [(wait_and_rest(20, Boundary::StartsBefore, true), "6"), (inside(5), "0")] {
            let optimum = optimize(&problem, LeastHorizon, &solver);
            let best = optimum.best().unwrap();
            assert_eq!(best.standing, Standing::Approached(number(bound)));
            assert!(best.horizon > number(bound) && best.horizon <= number(bound) + number("0.01"));
        }
    }
}

#[test]
fn finds_a_fractional_margin_on_every_solver() {
    let mut problem = inside(20);
    let steps = problem.timeline([
        uncertain(4..=6, &[1]),
        uncertain(4..=6, &[2]),
        uncertain(4..=6, &[3]),
        controllable(1.., &[]),
    ]);
    problem.goal(initially(steps[0]));
    problem.goal(pattern(steps[3]));
    for solver in PROFILES.map(solver) {
        // 3 (6 + m) + 1 = 20
        assert_best(&optimize(&problem, GreatestMargin, &solver), "1/3", Standing::Attained);
        assert_best(&optimize(&edge("satellite-p2-h46"), GreatestMargin, &solver), "0", Standing::Attained);
    }
}

#[test]
fn says_where_the_margin_is_not_attained_or_has_no_bound() {
    for solver in PROFILES.map(solver) {
        // The rest must start before 9.
        let optimum = optimize(&wait_and_rest(9, Boundary::StartsBefore, true), GreatestMargin, &solver);
        assert_eq!(optimum.best().unwrap().standing, Standing::Approached(number("3")));
        assert!(optimum.best().unwrap().value >= Some(number("2.99")));

        // The end of the rest can be commanded ever later, so each plan has a margin, and none is the greatest.
        let optimum = optimize(&wait_and_rest(9, Boundary::StartsBefore, false), GreatestMargin, &solver);
        assert_eq!(optimum.best().unwrap().standing, Standing::Unbounded);
        assert!(optimum.best().unwrap().value >= Some(number("9")));

        let optimum = optimize(&edge("exclusive-facts"), GreatestMargin, &solver);
        assert_eq!(optimum.best().map(|best| (&best.value, &best.standing)), Some((&None, &Standing::Unbounded)));
    }
}

#[test]
fn a_token_that_counts_only_once_widened_gives_no_margin() {
    // The use must start within 1.5 of the end of P. It could if it followed X, which counts only in a wider problem.
    for duration in ["9", "8.1"] {
        let mut problem = own("followable-when-widened");
        problem.timelines[0].values[1].duration = Interval::exactly(number(duration));
        let (yices, built_in) = (solver(Profile::Yices), BuiltIn::default());
        for (run, pruning) in [(Run::new(&built_in), true), (Run::new(&built_in), false), (Run::new(&yices), true)] {
            let analyst = Analyst::new(run, Options { pruning, ..Options::default() });
            assert_best(&analyst.optimize(&problem, GreatestMargin, &mut |_| {}).unwrap(), "1/4", Standing::Attained);
        }
    }
}

#[test]
fn an_open_question_proves_nothing() {
    // Every margin below 2 has a plan, with ever more tokens.
    let z3 = solver(Profile::Z3);
    let analyst = Analyst::new(Run::new(&z3), Options { token_limit: Some(6), ..Options::default() });
    let optimum = analyst.optimize(&edge("need-not-end"), GreatestMargin, &mut |_| {}).unwrap();
    let standing = &optimum.best().unwrap().standing;
    assert!(matches!(standing, Standing::Unproven { doubt: Doubt::Limit(Limit::Tokens { .. }), .. }), "{standing:?}");
    assert!(matches!(standing, Standing::Unproven { bound, .. } if *bound == Some(number("2"))), "{standing:?}");
}

#[test]
fn an_interrupted_search_gives_its_best_plan_as_unproven() {
    let (z3, problem) = (solver(Profile::Z3), edge("exclusive-witness"));
    for objective in [LeastHorizon, GreatestMargin] {
        let stop = Cancellation::default();
        let run = Run::new(&z3).with_budget(Budget::default().cancelled_by(&stop));
        let mut observer = |so_far: &Optimum| so_far.best().into_iter().for_each(|_| stop.cancel());
        let optimum = Analyst::new(run, Options::default()).optimize(&problem, objective, &mut observer).unwrap();
        let standing = &optimum.best().unwrap().standing;
        assert!(matches!(standing, Standing::Unproven { doubt: Doubt::Limit(Limit::Interrupted), .. }));
    }
}
