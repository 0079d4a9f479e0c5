use strongline_analysis::{
    Analyst, Cause, Diagnosis, ExplainOptions, Explanation, Finding, Granularity, Optimum, Standing, narrowed,
};
use strongline_model::{Boundary, Interval, Limit, Problem, Relation, RelationKind, observed_ends};
use strongline_planner::Options;
use strongline_process::Profile;
use strongline_smt::{Budget, Cancellation, Run};

use crate::support::{PROFILES, assert_minimal, cases, ddl, edge, explain, has_plan, number, own, solver};

fn names(problem: &Problem, explanation: &Explanation) -> Vec<String> {
    explanation.conflict.members.iter().map(|member| member.name(problem)).collect()
}

#[test]
fn every_edge_case_without_a_plan_gets_a_minimal_conflict() {
    let (listing, z3) = (std::fs::read_to_string(cases().join("edge/expected.tsv")).unwrap(), solver(Profile::Z3));
    let failing: Vec<&str> = listing.lines().filter_map(|line| Some(line.split_once(".json\tno-plan")?.0)).collect();
    assert!(failing.len() >= 20);
    for name in failing {
        let problem = edge(name);
        let explanation = explain(&problem, Granularity::Rules, &z3);
        assert_minimal(&problem, &explanation, &z3);
        assert!(!matches!(explanation.cause, Cause::Unknown(_)), "{name}");

        // The same again by plain deletion, which shares nothing with the analysis.
        let only = |kept: &[String]| {
            let mut part = problem.clone();
            part.facts.retain(|fact| kept.contains(&fact.name));
            part.synchronizations.retain(|rule| rule.assumed || kept.contains(&rule.name));
            part
        };
        assert!(!has_plan(&only(&names(&problem, &explanation)), &z3), "{name}");
    }
}

#[test]
fn only_two_windows_are_long_enough_for_three_packets() {
    let explanation = explain(&edge("satellite-p3-h70"), Granularity::Rules, &solver(Profile::Z3));
    let [Finding::Occurrences { tokens, fit: Some(fit), .. }] = &explanation.findings[..] else { panic!() };
    let sure: Vec<_> = tokens.iter().filter_map(|token| token.sure_stretch()).collect();
    assert_eq!(sure, [Interval::new(12, 20), Interval::new(35, 40), Interval::new(58, 60)]);
    assert_eq!((&fit.needed, fit.demanded, fit.one_each), (&number("5"), 3, true));
    assert_eq!((explanation.cause, explanation.narrowing.percent), (Cause::Uncertainty, Some(64)));
}

#[test]
fn cool_cannot_absorb_its_start_on_any_solver() {
    let problem = edge("too-rigid");
    for profile in PROFILES {
        let explanation = explain(&problem, Granularity::Rules, &solver(profile));
        let Finding::Rigid { value, spread, .. } = &explanation.findings[0] else { panic!() };
        assert_eq!((problem.target_name(*value), spread), ("Oven.Cool".to_owned(), &Some(number("4"))));
        // 3.5 of 4 is 87.5%.
        assert_eq!((explanation.narrowing.percent, explanation.narrowing.doubt), (Some(87), None));
        assert!(explanation.longer_horizon.best().is_none());
    }
}

#[test]
fn a_longer_horizon_repairs_too_much_work() {
    let explanation = explain(&edge("exclusive-facts-short"), Granularity::Rules, &solver(Profile::Z3));
    let best = explanation.longer_horizon.best().unwrap();
    assert_eq!((&best.horizon, &best.standing), (&number("12"), &Standing::Attained));
    assert!(matches!(&explanation.findings[..], [Finding::Workload { total, .. }] if *total == number("12")));
    assert_eq!((explanation.cause, explanation.narrowing.applies), (Cause::Impossible, false));
}

#[test]
fn the_conflict_is_empty_where_the_timelines_fail_alone() {
    let explanation = explain(&edge("runs-out"), Granularity::Rules, &solver(Profile::Z3));
    assert_eq!(explanation.conflict.members, []);
    assert!(matches!(&explanation.findings[..], [Finding::RunsOut { reach, .. }] if *reach == number("9")));
}

#[test]
fn ddl_conflicts_are_made_of_goals_relations_and_rules() {
    let z3 = solver(Profile::Z3);
    for (name, members) in [
        ("rover-h12", &["near", "far"][..]),
        ("overlap-meets-h6", &["cut", "pack", "cut meets pack"]),
        ("resource-battery-h6", &["first", "second", "Beacon.Flash"]),
    ] {
        let problem = ddl(name);
        let explanation = explain(&problem, Granularity::Parts, &z3);
        assert_eq!(names(&problem, &explanation), members);
        assert_minimal(&problem, &explanation, &z3);
    }
}

#[test]
fn the_planner_may_pick_observed_times_too() {
    let (mut problem, z3) = (edge("observed-window-short"), solver(Profile::Z3));
    // Clear lasts 12 to 14, so narrowing it to 13 makes no room for 14.
    for (exposure, cause) in [(14, Cause::Uncertainty), (15, Cause::Impossible)] {
        problem.timelines[1].values[1].duration = Interval::exactly(exposure);
        let explanation = explain(&problem, Granularity::Rules, &z3);
        assert_eq!((explanation.cause, explanation.narrowing.percent), (cause, None));
    }
}

#[test]
fn narrowed_observations_keep_an_outcome() {
    let ends = observed_ends(&narrowed(&edge("observed-window-short"), 0).timelines[0]);
    assert_eq!(ends, Ok([7, 20, 30].map(Interval::exactly).to_vec()));
}

#[test]
fn an_interrupted_explanation_claims_nothing() {
    let (problem, z3, stop) = (edge("satellite-p3-h70"), solver(Profile::Z3), Cancellation::default());
    let analyst = Analyst::new(Run::new(&z3).with_budget(Budget::default().cancelled_by(&stop)), Options::default());
    let diagnosis = analyst.explain(&problem, &ExplainOptions::default(), &mut |_| stop.cancel()).unwrap();
    let Diagnosis::NoPlan(explanation) = diagnosis else { panic!("{diagnosis:?}") };
    assert_eq!(explanation.conflict.doubt, Some(Limit::Interrupted.into()));
    assert_eq!(explanation.conflict.doubtful.len(), problem.rules().count());
    assert_eq!(explanation.cause, Cause::Unknown(Limit::Interrupted.into()));
    assert!(matches!(explanation.longer_horizon, Optimum::Unknown { .. }) && explanation.narrowing.doubt.is_some());
}

#[test]
fn an_observation_past_the_horizon_gives_the_plan_no_more_time() {
    let (mut problem, z3) = (edge("observed-window-short"), solver(Profile::Z3));
    problem.boundary = Boundary::Inside;
    // Clear starts at 4 to 10, so an exposure of 5 can end at 9, but is sure to fit only by 15.
    problem.timelines[1].values[1].duration = Interval::exactly(5);
    for (horizon, cause) in [("8", Cause::Impossible), ("12", Cause::Uncertainty)] {
        problem.horizon = number(horizon);
        let explanation = explain(&problem, Granularity::Rules, &z3);
        assert_eq!(explanation.cause, cause);
        let windows = explanation.findings.iter().find_map(|finding| match finding {
            Finding::Occurrences { tokens, fit: Some(_), .. } => Some(tokens),
            _ => None,
        });
        assert!(matches!(&windows.unwrap()[..], [only] if !only.counts));
    }
}

#[test]
fn a_use_keeps_its_anchor_whatever_is_dropped() {
    let z3 = solver(Profile::Z3);
    for (name, granularity, members) in [
        ("anchored-by-a-rule", Granularity::Rules, &["hold", "other"][..]),
        ("anchored-in-a-fact", Granularity::Parts, &["u", "v", "v contains a"]),
    ] {
        let problem = own(name);
        let explanation = explain(&problem, granularity, &z3);
        assert_eq!(names(&problem, &explanation), members);
        assert_minimal(&problem, &explanation, &z3);
    }
}

#[test]
fn a_use_keeps_its_pins_whatever_is_dropped() {
    let (z3, mut problem) = (solver(Profile::Z3), own("anchored-in-a-fact"));
    let relations = &mut problem.facts.last_mut().unwrap().statement.relations;
    let equals = relations.iter().position(|each| each.kind == RelationKind::Equals).unwrap();
    relations[equals].kind = RelationKind::During;
    relations.push(Relation { kind: RelationKind::Contains, ..relations[equals].clone() });
    let explanation = explain(&problem, Granularity::Parts, &z3);
    assert_eq!(names(&problem, &explanation), ["u", "v", "v contains a"]);
    assert_minimal(&problem, &explanation, &z3);
}

#[test]
fn less_uncertainty_may_lose_a_plan_that_more_has() {
    // The use must follow X, which counts in the shortest outcome only from 50% on. Q fits only up to 75%.
    let (z3, problem) = (solver(Profile::Z3), own("followable-unless-narrowed"));
    assert!(!has_plan(&narrowed(&problem, 49), &z3));
    assert_eq!(explain(&problem, Granularity::Rules, &z3).narrowing.percent, Some(75));
}

#[test]
fn findings_claim_nothing_that_the_horizon_or_an_observation_belies() {
    for name in ["trigger-may-not-count", "observed-guest"] {
        let findings = explain(&own(name), Granularity::Rules, &solver(Profile::Z3)).findings;
        let is_claim =
            |each: &Finding| matches!(each, Finding::Drift { .. } | Finding::Occurrences { fit: Some(_), .. });
        assert!(!findings.iter().any(is_claim), "{findings:?}");
    }
}
