//! The generator and the oracle, on which the other tests rest.

use strongline_model::Number;
use strongline_tests::oracle::{self, Bounds, Ruling};
use strongline_tests::{Profile, generate, laws};

use crate::{edge_case, z3};

#[test]
fn random_problems_and_their_variants_are_well_formed() {
    for profile in Profile::ALL {
        for seed in 0..60 {
            let problem = generate(profile, seed);
            assert_eq!(problem, generate(profile, seed));
            let third = Number::ONE / Number::from(3);
            let variants = [
                laws::narrowed(&problem, seed),
                laws::renamed(&problem),
                laws::reordered(&problem, seed),
                laws::scaled(&problem, &third),
            ];
            for each in variants.iter().chain([&problem]) {
                assert_eq!(each.defects(), [], "{profile} {seed}");
            }
        }
    }
}

#[test]
fn the_oracle_gives_the_known_verdicts() {
    let listing = include_str!("../../cases/edge/expected.tsv");
    for line in listing.lines().skip(1).filter(|line| !line.starts_with("satellite")) {
        let fields: Vec<&str> = line.split('\t').collect();
        let problem = edge_case(fields[0].trim_end_matches(".json"));
        let verdict = match oracle::solve(&problem, Bounds { tokens: 20, ..Bounds::default() }, &z3()).unwrap() {
            Ruling::Plan(_) => "plan",
            Ruling::NoPlan => "no-plan",
            Ruling::Inconclusive => "inconclusive",
        };
        assert_eq!(verdict, fields[1], "{}", fields[0]);
    }
}

#[test]
fn the_oracle_says_when_its_bounds_are_too_small() {
    let bounds = Bounds { tokens: 2, ..Bounds::default() };
    assert_eq!(oracle::solve(&edge_case("exclusive-facts"), bounds, &z3()).unwrap(), Ruling::Inconclusive);
}
