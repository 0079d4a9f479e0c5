//! The default search against the oracle and the laws, on a few seeds of each profile. `soak` tries more.

use std::time::Duration;

use itertools::iproduct;
use strongline_model::{Number, Problem};
use strongline_tests::{Answer, Engine, Profile, Trial, generate};

use crate::{built_in, yices, z3};

/// The limit is far more than any of these needs, but for the few that have no bound on their tokens.
pub fn trial() -> Trial<'static> {
    Trial { run: built_in(), reference: z3(), time: Duration::from_secs(5) }
}

/// On the built-in solver, and on an SMT solver.
pub fn trials() -> [Trial<'static>; 2] {
    [trial(), Trial { run: yices(), ..trial() }]
}

/// How many of some cases had a property.
#[derive(Default)]
struct Share {
    hits: usize,
    cases: usize,
}

impl Share {
    fn note(&mut self, is_hit: bool) {
        self.hits += usize::from(is_hit);
        self.cases += 1;
    }

    #[track_caller]
    fn assert_at_least(&self, percent: usize, what: &str) {
        assert!(
            self.cases > 0 && 100 * self.hits >= percent * self.cases,
            "only {} of {} {what}",
            self.hits,
            self.cases
        );
    }
}

fn agrees_with_the_oracle(profiles: &[Profile], seeds: u64) {
    let [trial, on_smt] = trials();
    let [mut decided, mut plans, mut proofs] = [(); 3].map(|()| Share::default());
    for (&profile, seed) in iproduct!(profiles, 0..seeds) {
        let problem = generate(profile, seed);
        let answers = trial.compare(&[Engine::Auto, Engine::Parallel, Engine::Skeleton, Engine::Oracle], &problem);
        let answers = answers.unwrap_or_else(|disagreement| panic!("{disagreement}"));
        let by_smt = on_smt.answer(Engine::Auto, &problem).unwrap_or_else(|disagreement| panic!("{disagreement}"));
        let verdicts = [&answers[0], &answers[1], &by_smt].map(Answer::has_plan);
        assert!(!verdicts.contains(&Some(true)) || !verdicts.contains(&Some(false)), "{profile}-{seed}: {verdicts:?}");
        decided.note(verdicts.iter().all(Option::is_some));
        if let Some(has_plan) = verdicts[0] {
            if has_plan { &mut plans } else { &mut proofs }.note(answers[3].has_plan().is_some());
        }
    }
    decided.assert_at_least(95, "were decided");
    plans.assert_at_least(60, "plans were confirmed");
    proofs.assert_at_least(60, "proofs were confirmed");
}

#[test]
fn agrees_with_the_oracle_on_each_feature() {
    agrees_with_the_oracle(&Profile::ALL[..=Profile::Mixed as usize], 5);
}

#[test]
fn agrees_with_the_oracle_where_it_prunes() {
    agrees_with_the_oracle(&Profile::ALL[Profile::Interchangeable as usize..Profile::Queue as usize], 5);
}

#[test]
fn agrees_with_the_oracle_where_it_works_ahead() {
    agrees_with_the_oracle(&Profile::ALL[Profile::OneWay as usize..], 15);
}

#[test]
fn no_other_engine_has_a_plan_just_past_its_least_horizon() {
    let (trial, mut confirmed) = (trial(), Share::default());
    for (&profile, seed) in iproduct!(&Profile::ALL[Profile::Interchangeable as usize..], 0..6) {
        let other = if seed == 0 { Engine::Incremental } else { Engine::Unpruned };
        let tight = trial.tightened(Engine::Auto, generate(profile, seed));
        let answers = tight
            .and_then(|problem| trial.compare(&[Engine::Auto, Engine::Parallel, other, Engine::Skeleton], &problem));
        let answers = answers.unwrap_or_else(|disagreement| panic!("{disagreement}"));
        confirmed.note(answers[..3].iter().all(|answer| *answer == Answer::NoPlan));
    }
    confirmed.assert_at_least(75, "were confirmed");
}

#[test]
fn the_necessary_conditions_refute_most_problems_with_no_plan_and_no_other() {
    let ([trial, on_smt], mut refuted) = (trials(), Share::default());
    for (profile, seed) in iproduct!(Profile::ALL, 0..2) {
        let problem = generate(profile, seed);
        let tight = trial.tightened(Engine::Auto, problem.clone()).unwrap_or_else(|fault| panic!("{fault}"));
        // The least horizon with a plan, where a condition that is slightly too strong shows.
        let enough = Problem { horizon: &tight.horizon + Number::ONE / Number::from(2), ..problem };
        for problem in [tight, enough] {
            let answers = [(&trial, Engine::Auto), (&on_smt, Engine::Conditions)].map(|(trial, engine)| {
                trial.answer(engine, &problem).unwrap_or_else(|fault| panic!("{fault}")).has_plan()
            });
            assert_ne!(answers, [Some(true), Some(false)], "{profile}-{seed} at {}", problem.horizon);
            if answers[0] == Some(false) {
                refuted.note(answers[1] == Some(false));
            }
        }
    }
    refuted.assert_at_least(70, "were refuted");
}

#[test]
fn keeps_the_laws() {
    let (trial, mut decided) = (trial(), Share::default());
    for (profile, seed) in iproduct!(Profile::ALL, 5..7) {
        let problem = generate(profile, seed);
        let checked = trial.answer(Engine::Auto, &problem).and_then(|answer| {
            decided.note(answer.has_plan().is_some());
            trial.check_laws(Engine::Auto, &problem, &answer, seed)
        });
        checked.unwrap_or_else(|disagreement| panic!("{disagreement}"));
    }
    decided.assert_at_least(95, "were decided");
}
