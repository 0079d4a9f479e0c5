//! The greatest reward against trying every subset of the goals, on seeded random problems.

use std::time::Duration;

use itertools::Itertools;
use strongline_analysis::{Analyst, Cost, Optimum, Selection, Standing};
use strongline_model::{Limit, Number, OptionalGoal, Request};
use strongline_planner::{Options, solve_full};
use strongline_schedule::BuiltIn;
use strongline_smt::{Budget, Cancellation, Run};
use strongline_tests::{Profile, generate_request};
use strongline_validator::validate_full;

fn options() -> Options {
    Options { token_limit: Some(8), ..Options::default() }
}

/// `REWARD_SEEDS` asks for a longer run.
fn requests() -> impl Iterator<Item = Request> {
    let seeds = std::env::var("REWARD_SEEDS").map_or(4, |seeds| seeds.parse().unwrap());
    (0..seeds).flat_map(|seed| Profile::ALL.map(|profile| generate_request(profile, seed)))
}

/// What is left of the request for each subset that has a plan. `None` if one stays open.
fn subsets_with_a_plan(request: &Request, run: &Run) -> Option<Vec<Request>> {
    let run = run.with_budget(Budget::default().within(Duration::from_secs(2)));
    let subsets = request.optional_goals().iter().powerset().map(|dropped| request.without(dropped));
    let solved = subsets.map(|kept| {
        let found = solve_full(kept.problem(), &kept.problem().horizon, &options(), &run).ok()?;
        Some(found.map(|_| kept))
    });
    Some(solved.collect::<Option<Vec<_>>>()?.into_iter().flatten().collect())
}

fn keeps(kept: &Request, goal: &OptionalGoal) -> bool {
    kept.optional_goals().iter().any(|own| own.name == goal.name)
}

fn assert_strong(selection: &Selection, run: &Run) {
    let validation = validate_full(selection.kept.problem(), &selection.full_plan().unwrap(), run).unwrap();
    assert!(validation.is_strong(), "{:?}", selection.kept.problem().name);
    assert_eq!(selection.optimum.best().unwrap().value, Some(selection.kept.total_reward()));
}

#[test]
fn no_subset_earns_more_than_the_optimum_or_than_a_tradeoff_says() {
    let (solver, mut with_drops) = (BuiltIn::default(), 0);
    let run = Run::new(&solver);
    for request in requests() {
        let name = &request.problem().name;
        assert_eq!(request.defects(), [], "{name:?}");
        let Some(subsets) = subsets_with_a_plan(&request, &run) else { continue };
        let greatest = subsets.iter().map(Request::total_reward).max();
        let mut observe = |so_far: &strongline_analysis::Tradeoffs| {
            if let Standing::Unproven { bound, .. } = &so_far.selection.optimum.best().unwrap().standing {
                assert!(*bound >= greatest, "{name:?}");
            }
        };
        let tradeoffs = Analyst::new(run.clone(), options()).explain_drops(&request, &mut observe).unwrap();
        let (selection, Some(greatest)) = (&tradeoffs.selection, greatest) else {
            assert_eq!(tradeoffs.selection.optimum, Optimum::NoPlan, "{name:?}");
            continue;
        };
        let best = selection.optimum.best().map(|best| (&best.standing, best.value.as_ref()));
        assert_eq!(best, Some((&Standing::Attained, Some(&greatest))), "{name:?}");
        assert_strong(selection, &run);
        assert_eq!(tradeoffs.goals.len(), selection.kept.dropped().len(), "{name:?}");
        for each in &tradeoffs.goals {
            let keeping = subsets.iter().filter(|kept| keeps(kept, &each.goal)).collect_vec();
            let least = keeping.iter().map(|kept| &greatest - kept.total_reward()).min();
            assert_eq!(each.cost, least.map_or(Cost::Impossible, Cost::Exactly), "{name:?}");
            let is_the_conflict = |kept: &&Request| {
                kept.optional_goals().len() == each.conflict.len() + 1
                    && each.conflict.iter().all(|goal| keeps(kept, goal))
            };
            assert!(!keeping.iter().any(is_the_conflict), "{name:?}");
        }
        with_drops += usize::from(!tradeoffs.goals.is_empty());
    }
    assert!(with_drops >= 20, "{with_drops}");
}

#[test]
fn a_search_that_is_stopped_gives_its_best_plan_and_a_bound() {
    let (solver, mut unproven) = (BuiltIn::default(), 0);
    for request in (0..12).map(|seed| generate_request(Profile::Pigeonhole, seed)) {
        let (run, stop) = (Run::new(&solver), Cancellation::default());
        let stoppable = run.with_budget(Budget::default().cancelled_by(&stop));
        let early = Analyst::new(stoppable, options()).maximize_reward(&request, &mut |_| stop.cancel()).unwrap();
        let Some(Standing::Unproven { bound, doubt }) = early.optimum.best().map(|best| &best.standing) else {
            continue;
        };
        let greatest: Option<Number> = Analyst::new(run.clone(), options())
            .maximize_reward(&request, &mut |_| {})
            .unwrap()
            .optimum
            .best()
            .unwrap()
            .value
            .clone();
        assert_strong(&early, &run);
        assert!(Some(early.kept.total_reward()) <= greatest && greatest <= *bound);
        assert_eq!(*doubt, Limit::Interrupted.into());
        unproven += 1;
    }
    assert!(unproven > 0);
}
