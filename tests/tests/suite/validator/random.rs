//! The validator against the oracle, on random plans.

use strongline_tests::{Profile, Tally, audit_validator};

use crate::{built_in, yices, z3};

fn agrees_with_the_oracle(profiles: &[Profile], seeds: u64) {
    let mut tally = Tally::default();
    for &profile in profiles {
        for seed in 0..seeds {
            let run = if seed % 2 == 0 { yices() } else { built_in() };
            let disagreement = audit_validator(profile, seed, &run, &z3(), &mut tally).unwrap();
            assert!(disagreement.is_none(), "{}", disagreement.unwrap());
        }
    }
    assert!(tally["strong"] >= seeds as usize && tally["not strong"] >= seeds as usize, "{tally:?}");
}

#[test]
fn on_rules_under_every_boundary() {
    agrees_with_the_oracle(&[Profile::Boundaries, Profile::Drifting, Profile::Observed, Profile::Parameters], 8);
}

#[test]
fn on_assumptions_and_ties() {
    agrees_with_the_oracle(&[Profile::Assumed, Profile::Exclusive, Profile::Overlapping, Profile::Mixed], 8);
}

#[test]
fn on_resources() {
    agrees_with_the_oracle(&[Profile::Renewable, Profile::Consumable, Profile::Pinned], 10);
}
