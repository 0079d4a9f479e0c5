//! The greatest reward against trying every subset of the goals, on seeded random problems.

use std::time::Duration;

use itertools::Itertools;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use strongline_analysis::{Analyst, Cost, Optimum, Selection, Standing};
use strongline_formats::{RequestOptions, Source, read_request};
use strongline_model::{Limit, Number, OptionalGoal, Request};
use strongline_planner::{Options, solve_full};
use strongline_schedule::BuiltIn;
use strongline_smt::{Budget, Cancellation, Run};
use strongline_tests::{Profile, generate_request};
use strongline_validator::validate_full;

fn options() -> Options {
    Options { token_limit: Some(8), ..Options::default() }
}

/// Nine images in windows of their own, over two passes. With an even seed, the camera must turn between them.
fn crowded_day(seed: u64) -> Request {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let goals = (0..9).map(|target| {
        let (from, width, reward) =
            (random.random_range(0..70), random.random_range(0..14), random.random_range(1..10));
        format!(
            "g{target} <goal> Camera.c._Image({target}) AT [{from}, {}] [0, +INF] [0, +INF] REWARD {reward};",
            from + width
        )
    });
    let turning =
        if seed.is_multiple_of(2) { "aim Mount.m.Point(?at); DURING [0, +INF] [0, +INF] aim; ?at = ?t;" } else { "" };
    let text = format!(
        "DOMAIN Sky {{
          TEMPORAL_MODULE clock = [0, 90];
          PAR_TYPE NumericParameterType target = [0, 8];
          COMP_TYPE SingletonStateVariable CameraType (Off(), _Image(target)) {{
            VALUE Off() [1, +INF] MEETS {{ _Image(?t); }}
            VALUE _Image(?t) [3, 5] MEETS {{ Off(); }}
          }}
          COMP_TYPE SingletonStateVariable MountType (Point(target), Turn()) {{
            VALUE Point(?t) [1, +INF] MEETS {{ Turn(); }}
            VALUE Turn() [6, 6] MEETS {{ Point(?t); }}
          }}
          COMP_TYPE SingletonStateVariable LightType (Day(), Night()) {{
            VALUE Day() [1, +INF] MEETS {{ Night(); }}
            VALUE Night() [1, +INF] MEETS {{ Day(); }}
          }}
          COMPONENT Camera {{FLEXIBLE c(primitive)}} : CameraType;
          COMPONENT Mount {{FLEXIBLE m(primitive)}} : MountType;
          COMPONENT Light {{FLEXIBLE l(uncontrollable)}} : LightType;
          SYNCHRONIZE Camera.c {{ VALUE _Image(?t) {{ lit Light.l.Day(); DURING [0, +INF] [0, +INF] lit; {turning} }} }}
        }}
        PROBLEM Day (DOMAIN Sky) {{
          morning <fact> Light.l.Day() AT [0, 0] [36, 37] [36, 37];
          cloud <fact> Light.l.Night() AT [36, 37] [39, 41] [2, 5];
          evening <fact> Light.l.Day() AT [39, 41] [90, 90] [49, 51];
          {}
        }}",
        goals.collect_vec().join(" ")
    );
    read_request(&[Source::new("day", text)], &RequestOptions::default()).unwrap().request
}

#[test]
fn no_subset_of_a_crowded_day_earns_more_than_the_optimum() {
    let solver = BuiltIn::default();
    let run = Run::new(&solver);
    for seed in 0..seeds() {
        let request = crowded_day(seed);
        let selection = Analyst::new(run.clone(), Options::default()).maximize_reward(&request, &mut |_| {}).unwrap();
        assert_eq!(selection.optimum.best().unwrap().standing, Standing::Attained);
        assert_strong(&selection, &run);
        let subsets = request.optional_goals().iter().powerset().map(|dropped| request.without(dropped));
        for better in subsets.filter(|kept| kept.total_reward() > selection.kept.total_reward()) {
            let found = solve_full(better.problem(), &better.problem().horizon, &Options::default(), &run).unwrap();
            assert!(found.is_none(), "seed {seed}");
        }
    }
}

/// `REWARD_SEEDS` asks for a longer run.
fn seeds() -> u64 {
    std::env::var("REWARD_SEEDS").map_or(4, |seeds| seeds.parse().unwrap())
}

fn requests() -> impl Iterator<Item = Request> {
    (0..seeds())
        .flat_map(|seed| Profile::ALL.map(|profile| generate_request(profile, seed)))
        // Here a greedy pass can follow rules that demand ever more tokens.
        .chain([generate_request(Profile::Drifting, 5)])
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
