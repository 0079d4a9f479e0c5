//! Rewards, for a problem of any profile.

use strongline_model::{Fact, Number, Request};

use super::{Profile, generate};
use crate::dice::Dice;

/// Few enough to try every subset.
const MOST_GOALS: usize = 5;

/// The problem of `profile` for `seed`, with some facts repeated, and some facts and single patterns optional.
pub fn generate_request(profile: Profile, seed: u64) -> Request {
    let mut problem = generate(profile, seed);
    let dice = &mut Dice::new(seed, (Profile::ALL.len() + profile as usize) as u64);
    for copy in 0..dice.count(0..=2).min(problem.facts.len()) {
        let fact = dice.pick(&problem.facts);
        problem.facts.push(Fact { name: format!("copy-{copy}"), ..fact });
    }
    let mut places = Vec::new();
    for (fact, patterns) in problem.facts.iter().map(|fact| fact.statement.patterns.len()).enumerate() {
        if patterns > 1 && dice.chance(50) {
            places.extend((0..patterns).map(|pattern| (fact, Some(pattern))));
        } else if dice.chance(80) {
            places.push((fact, None));
        }
    }
    dice.shuffle(&mut places);
    places.into_iter().take(MOST_GOALS).fold(Request::new(problem), |request, (fact, pattern)| {
        let reward = Number::from(dice.roll(1..=9)) / Number::from(dice.pick(&[1i64, 1, 2]));
        match pattern {
            Some(pattern) => request.with_pattern_reward(fact, pattern, reward),
            None => request.with_reward(fact, reward),
        }
    })
}
