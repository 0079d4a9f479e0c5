//! The problems with known verdicts.

use itertools::iproduct;
use strongline_encoder::Options;
use strongline_process::Profile;
use strongline_smt::Run;

use crate::{STRATEGIES, cases, flag_combinations, solver, verdict};

#[test]
fn both_strategies_decide_every_json_case_without_quantifiers() {
    let yices = solver(Profile::Yices);
    for ((problem, expected), strategy) in iproduct!([cases("edge"), cases("random")].concat(), STRATEGIES) {
        assert_eq!(verdict(strategy, &problem, &Options::default(), &Run::new(&yices)), expected, "{:?}", problem.name);
    }
}

#[test]
fn every_strategy_and_flag_takes_its_turn_on_the_edge_cases() {
    let z3 = solver(Profile::Z3);
    let turns: Vec<_> = iproduct!(STRATEGIES, flag_combinations()).collect();
    // The satellite is slow on Z3's quantifiers.
    let cases = cases("edge").into_iter().filter(|(problem, _)| problem.horizon < 40.into());
    for (index, (problem, expected)) in cases.enumerate() {
        for (strategy, options) in turns.iter().cycle().skip(index).step_by(3).take(2) {
            let found = verdict(*strategy, &problem, options, &Run::new(&z3));
            assert_eq!(found, expected, "{:?} with {options:?}", problem.name);
        }
    }
}

#[test]
fn ddl_cases_are_decided_unless_their_tokens_have_no_bound() {
    let (yices, options) = (solver(Profile::Yices), Options { token_limit: Some(8), ..Options::default() });
    let mut undecided = Vec::new();
    for (problem, expected) in cases("ddl") {
        let found = STRATEGIES.map(|strategy| verdict(strategy, &problem, &options, &Run::new(&yices)));
        if found == ["token-limit"; 2] && expected == "no-plan" {
            undecided.extend(problem.name);
        } else {
            assert_eq!(found, [&expected; 2], "{:?}", problem.name);
        }
    }
    undecided.sort();
    let unbounded = ["overlap-meets-h6.ddl overlap-meets-h6.pdl", "resource-battery-h6.ddl resource-battery-h6.pdl"];
    assert_eq!(undecided, unbounded);
}
