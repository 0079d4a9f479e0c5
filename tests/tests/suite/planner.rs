//! The default search against the oracle and the laws, on a few seeds of each profile. `soak` tries more.

use std::time::Duration;

use strongline_tests::{Answer, Engine, Profile, Trial, generate};

use crate::{yices, z3};

/// The limit is far more than any of these needs, but for the few that have no bound on their tokens.
pub fn trial() -> Trial<'static> {
    Trial { run: yices(), reference: z3(), time: Duration::from_secs(5) }
}

fn agrees_with_the_oracle(profiles: &[Profile]) {
    let (trial, mut confirmed) = (trial(), [0, 0]);
    for (&profile, seed) in itertools::iproduct!(profiles, 0..5) {
        let answers = trial.compare(&[Engine::Auto, Engine::Oracle], &generate(profile, seed));
        let answers = answers.unwrap_or_else(|disagreement| panic!("{disagreement}"));
        if let (Some(has_plan), Some(_)) = (answers[0].has_plan(), answers[1].has_plan()) {
            confirmed[usize::from(has_plan)] += 1;
        }
    }
    assert!(confirmed.iter().all(|&count| count >= profiles.len()), "no-plans and plans confirmed: {confirmed:?}");
}

#[test]
fn agrees_with_the_oracle_on_each_feature() {
    agrees_with_the_oracle(&Profile::ALL[..=Profile::Mixed as usize]);
}

#[test]
fn agrees_with_the_oracle_where_it_prunes() {
    agrees_with_the_oracle(&Profile::ALL[Profile::Interchangeable as usize..Profile::Queue as usize]);
}

#[test]
fn no_other_engine_has_a_plan_just_past_its_least_horizon() {
    let (trial, mut confirmed) = (trial(), 0);
    for (&profile, seed) in itertools::iproduct!(&Profile::ALL[Profile::Interchangeable as usize..], 0..6) {
        let other = if seed == 0 { Engine::Incremental } else { Engine::Unpruned };
        let tight = trial.tightened(Engine::Auto, generate(profile, seed));
        let answers = tight.and_then(|problem| trial.compare(&[Engine::Auto, other], &problem));
        let answers = answers.unwrap_or_else(|disagreement| panic!("{disagreement}"));
        confirmed += usize::from(answers == [Answer::NoPlan, Answer::NoPlan]);
    }
    assert!(confirmed >= 30, "only {confirmed} were confirmed");
}

#[test]
fn keeps_the_laws() {
    let (trial, mut decided) = (trial(), 0);
    for (profile, seed) in itertools::iproduct!(Profile::ALL, 5..7) {
        let problem = generate(profile, seed);
        let checked = trial.answer(Engine::Auto, &problem).and_then(|answer| {
            decided += usize::from(answer.has_plan().is_some());
            trial.check_laws(Engine::Auto, &problem, &answer, seed)
        });
        checked.unwrap_or_else(|disagreement| panic!("{disagreement}"));
    }
    assert!(decided > Profile::ALL.len(), "only {decided} were decided");
}
