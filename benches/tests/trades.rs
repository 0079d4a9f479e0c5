//! The scalable families. No test here searches for a plan of a held-out family, so that those stay unseen.

use std::num::NonZeroU32;

use clap::ValueEnum;
use itertools::iproduct;
use strongline::formats::{ReadOptions, Source, read_problem, write_problem};
use strongline::solvers::{ProcessSolver, Profile};
use strongline::{Plan, Planner, Problem};
use strongline_benches::{Scalable, Set};

fn trades() -> impl Iterator<Item = Scalable> + Clone {
    Scalable::value_variants().iter().copied().filter(|family| family.set() != Set::Timelines)
}

fn size(goals: u32) -> NonZeroU32 {
    NonZeroU32::new(goals).unwrap()
}

/// Why `plan` is not strong for `problem` as it is written to a file, if it is not.
fn flaw(problem: &Problem, plan: &Plan) -> Option<String> {
    let source = Source::new("problem.json", write_problem(problem));
    let problem = read_problem(&[source], &ReadOptions::default()).unwrap().problem;
    let solver = ProcessSolver::find(Profile::Z3).unwrap();
    let validation = Planner::new(&solver).validate(&problem, plan).unwrap();
    validation.failure().map(|failure| strongline::report::describe_flaw(&problem, plan, &failure.uses, &failure.flaw))
}

fn check_planted(sizes: &[u32], seeds: u64) {
    for (family, &goals, seed) in iproduct!(trades(), sizes, 1..=seeds) {
        let (problem, plan) = family.planted(size(goals), seed).unwrap().unwrap();
        assert_eq!(flaw(&problem, &plan), None, "{family} of size {goals} with seed {seed}");
    }
}

#[test]
fn the_planted_plan_of_each_trade_is_strong() {
    check_planted(&[1, 10, 40, 100], 3);
}

#[test]
#[ignore = "slow"]
fn the_planted_plan_of_each_trade_is_strong_at_full_size() {
    check_planted(&[300, 1000], 1);
}

#[test]
fn a_plan_serves_only_the_problem_that_was_drawn_around_it() {
    for family in trades() {
        let [(mut problem, plan), (other, _)] = [1, 2].map(|seed| family.planted(size(10), seed).unwrap().unwrap());
        problem.facts = other.facts;
        assert!(flaw(&problem, &plan).is_some(), "{family}");
    }
}

#[test]
fn a_size_and_a_seed_give_one_problem() {
    for family in Scalable::value_variants() {
        let [first, again, larger] = [10, 10, 20].map(|goals| family.problem(size(goals), 7).unwrap());
        assert_eq!(first, again, "{family}");
        assert!(first.facts.len() < larger.facts.len() || first.horizon < larger.horizon, "{family}");
    }
}

#[test]
fn the_default_planner_solves_every_family_that_is_not_held_out() {
    for family in Scalable::value_variants().iter().filter(|family| family.set() != Set::HeldOut) {
        let solution = Planner::default().solve(&family.problem(size(30), 1).unwrap()).unwrap();
        assert!(solution.plan().is_some(), "{family}");
    }
}
