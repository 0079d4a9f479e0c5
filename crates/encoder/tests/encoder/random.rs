//! Seeded random problems against the oracle, and the strategies and flags against each other.

use std::ops::Range;
use std::time::Duration;

use itertools::iproduct;
use strongline_encoder::{Options, Quantifiers, monolithic};
use strongline_model::{Limit, TimelineKind};
use strongline_process::Profile as Solver;
use strongline_smt::{Budget, Halt, Run};
use strongline_tests::oracle::{self, Bounds, Ruling};
use strongline_tests::{Profile, generate};

use crate::{STRATEGIES, flag_combinations, solver, verdict};

const TOKENS: usize = 3;

fn with_few_tokens(options: Options) -> Options {
    Options { token_limit: Some(TOKENS), ..options }
}

/// A plan is checked by the validator. Anything else must mean that the oracle finds none within the same limit.
fn compare_with_oracle(seeds: Range<u64>) {
    let (yices, z3) = (solver(Solver::Yices), solver(Solver::Z3));
    let (mut without_plan, mut confirmed) = (0, 0);
    for (profile, seed) in iproduct!(Profile::small().chain([Profile::Pinned]), seeds) {
        let problem = generate(profile, seed);
        let overlaps = problem.timelines.iter().any(|row| row.kind == TimelineKind::Overlapping);
        let token_limit = (overlaps || !problem.resources.is_empty()).then_some(TOKENS);
        let found = verdict(monolithic, &problem, &Options { token_limit, ..Options::default() }, &Run::new(&yices));
        if found == "plan" {
            continue;
        }
        without_plan += 1;
        let bounds = Bounds { shapes: 200, ..Bounds::default() };
        let bounds = if found == "no-plan" { bounds } else { Bounds { tokens: TOKENS, ..bounds } };
        // The oracle can take very long. Only the problems that it settles count.
        let run = Run::new(&z3).with_budget(Budget::default().within(Duration::from_secs(5)));
        match oracle::solve(&problem, bounds, &run) {
            Ok(Ruling::NoPlan | Ruling::Inconclusive) => confirmed += 1,
            Err(Halt::Limit(Limit::Time)) => {}
            other => panic!("{profile} {seed} is {found}, but the oracle gives {other:?}"),
        }
    }
    assert!(confirmed > without_plan / 2, "the oracle settled {confirmed} of {without_plan}");
}

fn compare_flags(seeds: Range<u64>) {
    let (yices, z3) = (solver(Solver::Yices), solver(Solver::Z3));
    for (profile, seed) in iproduct!(Profile::small().chain([Profile::Pinned]), seeds) {
        let problem = generate(profile, seed);
        let verdicts = iproduct!(STRATEGIES, flag_combinations()).map(|(strategy, options)| {
            let solver = if options.quantifiers == Quantifiers::Eliminate { &yices } else { &z3 };
            verdict(strategy, &problem, &with_few_tokens(options), &Run::new(solver))
        });
        let verdicts: Vec<_> = verdicts.collect();
        assert_eq!(verdicts, [verdicts[0]; 8], "{profile} {seed}");
    }
}

#[test]
fn misses_no_plan_that_the_oracle_finds() {
    compare_with_oracle(0..4);
}

#[test]
fn strategies_and_flags_agree() {
    compare_flags(0..1);
}

#[test]
#[ignore = "takes minutes"]
fn misses_no_plan_on_many_more_seeds() {
    compare_with_oracle(4..60);
}

#[test]
#[ignore = "takes minutes"]
fn strategies_and_flags_agree_on_many_more_seeds() {
    compare_flags(1..8);
}
