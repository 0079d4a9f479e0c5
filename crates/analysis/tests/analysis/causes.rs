//! Findings are causes, and the kind of failure tells one outcome from all.

use strongline_analysis::{Explanation, Extremes, Finding, Granularity};
use strongline_formats::{ReadOptions, Source, read_problem};
use strongline_model::Problem;
use strongline_process::Profile;

use crate::support::{edge, explain, solver};

fn read(text: &str) -> Problem {
    read_problem(&[Source::new("model", text)], &ReadOptions::default()).unwrap().problem
}

fn explained(problem: &Problem) -> Explanation {
    explain(problem, Granularity::Parts, &solver(Profile::Z3))
}

/// One timeline with `values`, which begins with `A` and must reach `Z`.
fn route(horizon: u32, values: &[(&str, &str, &str)]) -> Problem {
    let names: Vec<String> = values.iter().map(|(name, ..)| format!("{name}()")).collect();
    let values: String =
        values.iter().map(|(name, lasts, next)| format!("VALUE {name}() {lasts} MEETS {{ {next} }}\n")).collect();
    read(&format!(
        "DOMAIN d {{ TEMPORAL_MODULE t = [0, {horizon}], 1; COMP_TYPE SingletonStateVariable T ({}) {{ {values} }}
           COMPONENT C {{FLEXIBLE t()}} : T; }}
         PROBLEM p (DOMAIN d) {{ f <fact> C.t.A() AT [0, 0] [0, INF] [0, INF]; g <goal> C.t.Z(); }}",
        names.join(", ")
    ))
}

fn rigid_values(problem: &Problem) -> Vec<String> {
    let findings = explained(problem).findings.into_iter();
    findings
        .filter_map(
            |each| if let Finding::Rigid { value, .. } = each { Some(problem.target_name(value)) } else { None },
        )
        .collect()
}

#[test]
fn every_obstacle_on_the_route_is_named_and_none_beside_it() {
    let values = [
        ("A", "[1, INF]", "_U(); _Side();"),
        ("_Side", "[1, 9]", "Dead();"),
        ("Dead", "[1, 1]", ""),
        ("_U", "[1, 3]", "R();"),
        ("R", "[1, 1]", "_V();"),
        ("_V", "[1, 3]", "S();"),
        ("S", "[1, 2]", "Z();"),
        ("Z", "[1, INF]", ""),
    ];
    assert_eq!(rigid_values(&route(50, &values)), ["C.R", "C.S"]);
}

#[test]
fn an_obstacle_is_no_cause_where_the_plan_would_fail_beyond_it() {
    let values =
        |last| [("A", "[1, INF]", "_U();"), ("_U", "[1, 3]", "R();"), ("R", "[1, 1]", last), ("Z", "[1, INF]", "")];
    assert_eq!(rigid_values(&route(50, &values("Z();"))), ["C.R"]);
    let cut_off = route(50, &values("A();"));
    assert!(matches!(&explained(&cut_off).findings[..], [Finding::Unreachable { .. }]));
}

#[test]
fn one_outcome_that_fails_is_told_from_all_that_do() {
    let slow = route(10, &[("A", "[1, INF]", "_U();"), ("_U", "[2, 12]", "Z();"), ("Z", "[1, INF]", "")]);
    let explanation = explained(&slow);
    // 1 + 8 + 1 fills the horizon, and 8 is 60% of the way from 2 to 12.
    assert_eq!((explanation.extremes, explanation.shortening.unwrap().percent), (Extremes::LongestHasNoPlan, Some(60)));

    let mut quick = route(50, &[("A", "[1, 1]", "_U();"), ("_U", "[2, 12]", "Z();"), ("Z", "[1, INF]", "")]);
    quick.facts[0].statement.patterns[1].start.low = Some(6.into());
    assert_eq!(explained(&quick).extremes, Extremes::ShortestHasNoPlan);

    let explanation = explained(&edge("too-rigid"));
    assert_eq!((explanation.extremes, explanation.shortening), (Extremes::NoFixedSchedule, None));
    assert_eq!(explained(&edge("exclusive-facts-short")).extremes, Extremes::NotApplicable);
}

#[test]
fn a_store_that_only_overfills_once_goals_are_dropped_is_not_blamed() {
    let problem = read(
        r#"{"format": "strongline-problem/1", "horizon": 5, "boundary": "inside",
            "timelines": [{"name": "Pump", "values": [{"name": "Flush", "duration": [9, 9]}]}],
            "resources": [{"name": "Tank", "level": [0, 3]}],
            "facts": [{"name": "flush", "tokens": {"t": {"timeline": "Pump", "value": "Flush"}}},
                      {"name": "fill", "tokens": {"u": {"resource": "Tank", "effect": "production", "amount": 1}}},
                      {"name": "drain", "tokens": {"u": {"resource": "Tank", "effect": "consumption", "amount": 1}}}]}"#,
    );
    let conflict = explained(&problem).conflict;
    assert_eq!(conflict.members.iter().map(|member| member.name(&problem)).collect::<Vec<_>>(), ["flush"]);
}

#[test]
fn a_share_of_the_uncertainty_may_work_where_none_does() {
    // The use is too long for fixed times, so it must follow X, which counts in the shortest outcome only from 50% on.
    // Rest absorbs no more than 75%.
    let problem = read(
        r#"{"format": "strongline-problem/1", "horizon": 11.5,
            "timelines": [{"name": "A", "values": [
                {"name": "P", "duration": [2, 4], "end": "uncontrollable", "next": ["X"]},
                {"name": "X", "duration": [9, 9], "end": "uncontrollable", "next": ["Rest"]},
                {"name": "Rest", "duration": [1, 2.5]}]}],
            "resources": [{"name": "R", "capacity": 1}],
            "synchronizations": [{"when": {"resource": "R", "effect": "requirement"}, "any": [
                {"tokens": {"x": {"timeline": "A", "value": "X"}}, "relations": [{"from": "self", "is": "equals", "to": "x"}]},
                {"tokens": {}}]}],
            "facts": [{"tokens": {"p": {"timeline": "A", "value": "P", "start": [0, 0]},
                                  "u": {"resource": "R", "effect": "requirement", "amount": 1, "duration": [9, 9]}},
                       "relations": [{"from": "p", "is": "before", "to": "u", "bounds": [[0, 1.5]]}]}]}"#,
    );
    let narrowing = explained(&problem).narrowing;
    assert_eq!((narrowing.percent, narrowing.doubt), (Some(75), None));
}
