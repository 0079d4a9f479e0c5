//! Seeded random problems against the oracle, and the strategies and flags against each other.

use std::ops::Range;

use itertools::iproduct;
use strongline_encoder::{Options, monolithic};
use strongline_model::{Problem, TimelineKind};
use strongline_process::Profile as Solver;
use strongline_smt::Run;
use strongline_tests::oracle::{self, Bounds, Ruling};
use strongline_tests::{Profile, generate};

use crate::{STRATEGIES, flag_combinations, solver, verdict};

const TOKENS: usize = 4;

fn with_few_tokens(options: Options) -> Options {
    Options { token_limit: Some(TOKENS), ..options }
}

/// A plan is checked by the validator. Anything else must mean that the oracle finds none within the same limit.
fn compare_with_oracle(seeds: Range<u64>) {
    let (yices, z3) = (solver(Solver::Yices), solver(Solver::Z3));
    let mut refuted = 0;
    for (profile, seed) in iproduct!(Profile::ALL, seeds) {
        let problem = generate(profile, seed);
        let has_overlaps =
            |problem: &Problem| problem.timelines.iter().any(|row| row.kind == TimelineKind::Overlapping);
        let token_limit = (has_overlaps(&problem) || !problem.resources.is_empty()).then_some(TOKENS);
        let found = verdict(monolithic, &problem, &Options { token_limit, ..Options::default() }, &Run::new(&yices));
        if found != "plan" {
            let bounds =
                Bounds { tokens: if found == "no-plan" { 10 } else { TOKENS }, shapes: 200, ..Bounds::default() };
            let ruling = oracle::solve(&problem, bounds, &Run::new(&z3)).unwrap();
            assert!(!matches!(ruling, Ruling::Plan(_)), "{profile} {seed} is {found}, but has {ruling:?}");
            refuted += usize::from(ruling == Ruling::NoPlan);
        }
    }
    assert!(refuted > 0);
}

fn compare_flags(seeds: Range<u64>) {
    let (yices, z3) = (solver(Solver::Yices), solver(Solver::Z3));
    for (profile, seed) in iproduct!(Profile::ALL, seeds) {
        let problem = generate(profile, seed);
        let verdicts = iproduct!(STRATEGIES, flag_combinations()).map(|(strategy, options)| {
            let solver = if options.quantifiers == Default::default() { &yices } else { &z3 };
            verdict(strategy, &problem, &with_few_tokens(options), &Run::new(solver))
        });
        let verdicts: Vec<_> = verdicts.collect();
        assert_eq!(verdicts, [verdicts[0]; 8], "{profile} {seed}");
    }
}

#[test]
fn misses_no_plan_that_the_oracle_finds() {
    compare_with_oracle(0..8);
}

#[test]
fn strategies_and_flags_agree() {
    compare_flags(0..1);
}

#[test]
#[ignore = "takes minutes"]
fn misses_no_plan_on_many_more_seeds() {
    compare_with_oracle(8..150);
}

#[test]
#[ignore = "takes minutes"]
fn strategies_and_flags_agree_on_many_more_seeds() {
    compare_flags(1..20);
}
