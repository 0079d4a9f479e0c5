//! The searches against plain scans, on seeded random problems.

use strongline_analysis::{Analyst, Cause, Finding, Granularity, Objective, Optimum, Standing, narrowed};
use strongline_model::{Number, Problem};
use strongline_planner::Options;
use strongline_process::Profile::Yices;
use strongline_schedule::BuiltIn;
use strongline_smt::Run;
use strongline_tests::{Profile, generate};

use crate::support::{assert_minimal, at, explain, has_plan, optimize, solver};

/// Families in which the horizon bounds the tokens, so that every question has an answer.
const FAMILIES: [Profile; 5] =
    [Profile::Boundaries, Profile::Exclusive, Profile::Observed, Profile::Workload, Profile::Rigid];

fn problems() -> impl Iterator<Item = Problem> {
    FAMILIES.into_iter().flat_map(|family| (0..4).map(move |seed| generate(family, seed)))
}

/// The multiples of a half, from above `low` up to `high`.
fn halves(low: Number, high: Number) -> impl Iterator<Item = Number> {
    let all = (1..).map(|count: i64| Number::from(count) / Number::from(2));
    all.skip_while(move |each| *each <= low).take_while(move |each| *each <= high)
}

#[test]
fn no_horizon_below_the_least_has_a_plan() {
    let (yices, mut optima) = (solver(Yices), 0);
    for problem in problems() {
        let optimum = optimize(&problem, Objective::LeastHorizon, &yices);
        let first = halves(Number::ZERO, problem.horizon.clone()).find(|each| has_plan(&at(&problem, each), &yices));
        match optimum.best().map(|best| (&best.standing, &best.horizon)) {
            None => assert_eq!(first, None, "{:?}", problem.name),
            Some((Standing::Attained, least)) => {
                assert!(first.is_none_or(|first| first >= *least), "{:?}", problem.name)
            }
            Some((Standing::Approached(bound), _)) => {
                assert!(first.is_none_or(|first| first > *bound), "{:?}", problem.name)
            }
            Some(other) => panic!("{:?}: {other:?}", problem.name),
        }
        optima += usize::from(optimum.best().is_some());
    }
    assert!(optima >= 5);
}

#[test]
fn the_model_that_is_kept_finds_the_same_least_horizon() {
    let (yices, built_in, mut by_one_model) = (solver(Yices), BuiltIn::default(), 0);
    let crowded = [Profile::Queue, Profile::Bins, Profile::Cyclic, Profile::Arguments].into_iter();
    for problem in problems().chain(crowded.flat_map(|family| (0..6).map(move |seed| generate(family, seed)))) {
        let (problem, run) = (at(&problem, &(&problem.horizon + Number::from(3))), Run::new(&built_in));
        let analyst = Analyst::new(run.clone(), Options::default());
        let optimum = analyst.optimize(&problem, Objective::LeastHorizon, &mut |_| {}).unwrap();
        let least = |optimum: &Optimum| {
            optimum.best().map(|best| {
                (best.standing.clone(), Some(best.horizon.clone()).filter(|_| best.standing == Standing::Attained))
            })
        };
        assert_eq!(least(&optimum), least(&optimize(&problem, Objective::LeastHorizon, &yices)), "{:?}", problem.name);
        let counts = run.monitor.statistics().counts;
        by_one_model +=
            usize::from(counts["analysis: questions"] == 1 && counts.contains_key("analysis: questions to one model"));
    }
    assert!(by_one_model >= 15, "only {by_one_model} were settled by one model");
}

#[test]
fn no_margin_above_the_greatest_has_a_plan() {
    let (yices, step, mut proven) = (solver(Yices), Number::ONE / Number::from(64), 0);
    for problem in problems() {
        let optimum = optimize(&problem, Objective::GreatestMargin, &yices);
        let Some(best) = optimum.best() else { continue };
        let bears = |margin: &Number| has_plan(&problem.widened(margin), &yices);
        match (&best.standing, &best.value) {
            (Standing::Attained, Some(value)) => {
                assert!(bears(value) && !bears(&(value + &step)), "{:?}", problem.name)
            }
            (Standing::Approached(bound), _) => assert!(bears(&(bound - &step)) && !bears(bound), "{:?}", problem.name),
            _ => continue,
        }
        proven += 1;
    }
    assert!(proven >= 2);
}

#[test]
fn explanations_hold_up() {
    let (yices, mut explained) = (solver(Yices), 0);
    for problem in problems().filter(|problem| !has_plan(problem, &yices)) {
        let (explanation, name) = (explain(&problem, Granularity::Parts, &yices), &problem.name);
        assert_minimal(&problem, &explanation, &yices);

        let works = |percent: u8| has_plan(&narrowed(&problem, percent), &yices);
        match explanation.narrowing.percent {
            Some(percent) => assert!(works(percent) && !works(percent + 1), "{name:?}"),
            None => assert!(!works(0), "{name:?}"),
        }
        assert!(explanation.cause != Cause::Impossible || !works(0), "{name:?}");

        if let Some(best) = explanation.longer_horizon.best() {
            let mut shorter = halves(problem.horizon.clone(), &best.horizon - Number::ONE / Number::from(10));
            assert!(!shorter.any(|horizon| has_plan(&at(&problem, &horizon), &yices)), "{name:?}");
            for finding in &explanation.findings {
                assert!(!matches!(finding, Finding::Workload { total, .. } if *total > best.horizon), "{name:?}");
            }
        }
        explained += 1;
    }
    assert!(explained >= 3);
}
