//! Plans on single outcomes, with no solver.

use std::collections::{BTreeMap, BTreeSet};

use strongline_model::{Interval, Number, Plan, Problem, Tie};
use strongline_smt::Budget;
use strongline_tests::build::plan;
use strongline_validator::{Flaw, Scenario, SimulationError, Trial, evaluate, simulate};

use crate::edge_case;
use crate::validator::token;

fn trials(problem: &Problem, plan: &Plan, scenarios: &[Scenario]) -> Vec<Trial> {
    simulate(problem, plan, scenarios, &Budget::default()).unwrap().trials
}

fn pulses(name: &str) -> (Problem, Plan) {
    let problem = edge_case(name);
    let plan = plan(&problem, &[&[(0, None); 10]]);
    (problem, plan)
}

fn lasting(durations: &[i32]) -> Scenario {
    let durations = durations.iter().enumerate().map(|(position, &duration)| (token(0, position), duration.into()));
    Scenario::Durations(BTreeMap::from_iter(durations))
}

#[test]
fn random_outcomes_find_what_the_extremes_miss() {
    let (problem, plan) = pulses("middle-outcome-fails");
    assert!(trials(&problem, &plan, &[Scenario::Shortest, Scenario::Longest]).iter().all(|trial| trial.flaw.is_none()));
    let random = |seed| trials(&problem, &plan, &[Scenario::Random { seed, count: 1000 }]);
    assert!(random(1).iter().any(|trial| trial.flaw.is_some()));
    assert_eq!(random(1), random(1));
    assert_ne!(random(1), random(2));
}

#[test]
fn ties_are_the_same_in_all_trials() {
    let (mut problem, plan) = pulses("witness-varies");
    problem.facts[0].statement.patterns[0].tie = Tie::Exclusive;
    let (fourth_only, second_or_third) = (lasting(&[3, 3, 3, 4, 5]), lasting(&[5, 5, 5]));
    assert_eq!(trials(&problem, &plan, std::slice::from_ref(&second_or_third))[0].flaw, None);
    let both = trials(&problem, &plan, &[fourth_only, second_or_third]);
    assert!(matches!([&both[0].flaw, &both[1].flaw], [None, Some(Flaw::Ties { .. })]), "{both:?}");
}

#[test]
fn random_outcomes_meet_an_assumed_equality() {
    let problem = edge_case("assumption-helps");
    let plan = plan(&problem, &[&[(0, None), (1, Some(12))], &[(0, None), (1, Some(12))]]);
    let trials = trials(&problem, &plan, &[Scenario::Random { seed: 7, count: 30 }]);
    assert!(
        trials.iter().all(|trial| trial.flaw.is_none() && trial.outcome[token(0, 0)] == trial.outcome[token(1, 0)])
    );
    assert!(BTreeSet::from_iter(trials.iter().map(|trial| &trial.outcome[token(0, 0)])).len() > 10);
}

#[test]
fn random_outcomes_meet_the_observations() {
    let problem = edge_case("observed-window");
    let (id, timeline) = problem.each_timeline().find(|(_, timeline)| timeline.observations().is_some()).unwrap();
    for trial in trials(&problem, &Plan::empty(&problem), &[Scenario::Longest, Scenario::Random { seed: 0, count: 50 }])
    {
        for (seen, (start, end)) in timeline.observations().unwrap().iter().zip(&trial.outcome.times[id.0]) {
            assert!(seen.end.contains(end) && seen.allowed_duration(timeline).contains(&(end - start)));
        }
    }
}

#[test]
fn times_that_are_no_outcome_are_refused() {
    let (problem, plan) = pulses("witness-varies");
    let refusal = |message: &str| SimulationError::NotAnOutcome(message.to_owned());
    let too_long = simulate(&problem, &plan, &[lasting(&[3, 6])], &Budget::default());
    let bounds = Interval::new(3, 5);
    assert_eq!(too_long, Err(refusal(&format!("Clock.Pulse #2 cannot last 6, which is outside {bounds}"))));

    let mut outcome = trials(&problem, &plan, &[Scenario::Shortest]).remove(0).outcome;
    assert_eq!(evaluate(&problem, &plan, &outcome, &Budget::default()), Ok(None));
    outcome.times[0][1].0 = Number::from(2);
    let gap = evaluate(&problem, &plan, &outcome, &Budget::default());
    assert_eq!(gap, Err(refusal("Clock.Pulse #2 cannot run from 2 to 6")));
}
