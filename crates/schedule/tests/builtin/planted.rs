//! Models whose answer is known by construction, at sizes where the solver changes its ways.

use std::sync::atomic::{AtomicU64, Ordering};

use itertools::Itertools;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use strongline_model::{Interval, Number};
use strongline_schedule::{
    Activity, BuiltIn, Change, Cumulative, Effort, Load, Model, NoOverlap, Outcome, Reservoir, Search,
};
use strongline_smt::{Budget, Cancellation, Linear, Run, Term};

/// Fails the test if that takes more than `most_work`.
fn decide(model: &mut Model, effort: Effort, most_work: u64) -> Outcome {
    let (spent, cancellation, solver) = (AtomicU64::new(0), Cancellation::default(), BuiltIn::default());
    let budget = Budget::default().cancelled_by(&cancellation).metered_by(move |work| {
        if spent.fetch_add(work, Ordering::Relaxed) > most_work {
            cancellation.cancel();
        }
    });
    Search::new(&Run::new(&solver).with_budget(budget), true).solve(model, &[], effort).unwrap()
}

fn is_feasible(model: &mut Model, most_work: u64) -> bool {
    decide(model, Effort::UNLIMITED, most_work).solution().is_some()
}

fn task(model: &mut Model, (release, deadline): (i64, i64), length: i64) -> Activity {
    let start = model.time("start", &Interval::new(release, deadline - length));
    Activity::new(Term::constant(true), start.clone(), start + length, Number::ZERO)
}

/// A job shop, and the starts of a schedule in which no machine is ever idle.
fn full_shop(seed: u64, size: usize) -> (Model, Vec<(Linear, i64)>) {
    let (mut random, mut model) = (ChaCha8Rng::seed_from_u64(seed), Model::default());
    let rounds = (0..size).map(|_| random.random_range(1..30)).collect_vec();
    let (mut machines, mut jobs, mut planted) = (vec![Vec::new(); size], vec![Linear::default(); size], Vec::new());
    for (round, &length) in rounds.iter().enumerate() {
        jobs.shuffle(&mut random);
        for (machine, ready) in machines.iter_mut().zip(&mut jobs) {
            let step = task(&mut model, (0, rounds.iter().sum()), length);
            model.require(ready.at_most(&step.start));
            planted.push((step.start.clone(), rounds[..round].iter().sum()));
            *ready = step.end.clone();
            machine.push(step);
        }
    }
    machines.into_iter().for_each(|machine| model.require(NoOverlap::new(machine)));
    (model, planted)
}

/// Tasks with setups between their kinds, in windows of `margin` around a schedule with no idle time.
fn full_machine(seed: u64, count: usize, margin: i64, longest_setup: i64) -> Model {
    let (mut random, mut model) = (ChaCha8Rng::seed_from_u64(seed), Model::default());
    let setup = |from: usize, to: usize| (from.abs_diff(to) as i64).min(longest_setup);
    let (mut now, mut last, mut tasks) = (0, 0, Vec::new());
    for _ in 0..count {
        let (kind, length) = (random.random_range(0..4), random.random_range(3..12));
        now += setup(last, kind) + length;
        let window = ((now - length - random.random_range(0..margin)).max(0), now + random.random_range(0..margin));
        tasks.push((task(&mut model, window, length), kind));
        last = kind;
    }
    tasks.shuffle(&mut random);
    let setups = (0..4).map(|from| (0..4).map(|to| Some(setup(from, to).into())).collect()).collect();
    model.require(NoOverlap::with_transitions(tasks, setups));
    model
}

#[test]
fn a_shop_with_no_idle_time_is_solved_with_every_seed() {
    for seed in 0..30 {
        let mut effort = Effort::UNLIMITED;
        effort.seed = seed % 3;
        assert!(decide(&mut full_shop(seed, 9).0, effort, 2_000_000).solution().is_some(), "{seed}");
    }
}

#[test]
fn hints_that_are_a_solution_are_followed_with_no_conflict() {
    let (mut model, planted) = full_shop(1, 14);
    planted.iter().for_each(|(start, time)| model.hint(start, &Number::from(*time)));
    let solution = decide(&mut model, Effort::conflicts(0), 1_000_000).solution().unwrap();
    assert!(planted.iter().all(|(start, time)| solution.number(start) == Number::from(*time)));
}

#[test]
fn a_machine_with_too_many_pairs_for_flags_is_sequenced() {
    for seed in 0..6 {
        assert!(is_feasible(&mut full_machine(seed, 200, 900, seed as i64 % 3), 3_000_000), "{seed}");
    }
    assert!(is_feasible(&mut full_machine(0, 1000, 5000, 2), 1_000_000));
}

#[test]
fn one_task_too_many_is_refuted_by_counting() {
    // Two fit at once, and each lane has room for 15, with time to spare.
    for (count, fits) in [(30, true), (31, false)] {
        let mut model = Model::default();
        let loads = (0..count).map(|_| Load::new(task(&mut model, (0, 159), 10), 2.into())).collect();
        model.require(Cumulative::new(loads, 5.into()));
        assert_eq!(is_feasible(&mut model, 100_000), fits);
    }
}

#[test]
fn a_long_horizon_is_not_searched_tick_by_tick() {
    let horizon = Interval::new(0, 1_000_000_000);
    // Stretchable tasks, of which every two overlap, share an instant.
    for (capacity, fits) in [(6, true), (5, false)] {
        let mut model = Model::default();
        let mut stretchable = || {
            let [start, end] = ["start", "end"].map(|name| model.time(name, &horizon));
            Activity::new(Term::constant(true), start, end, Number::ZERO)
        };
        let tasks = (0..6).map(|_| stretchable()).collect_vec();
        tasks.iter().cartesian_product(&tasks).for_each(|(one, other)| model.require(one.start.below(&other.end)));
        model.require(Cumulative::new(
            tasks.into_iter().map(|task| Load::new(task, 1.into())).collect(),
            capacity.into(),
        ));
        assert_eq!(is_feasible(&mut model, 100_000), fits);
    }
    // What is used before it is made.
    let mut model = Model::default();
    let [used, made] = ["used", "made"].map(|name| model.time(name, &horizon));
    model.require(used.below(&made));
    let [towards, away] = [used, made].map(|time| vec![Change::new(Term::constant(true), time, 1.into())]);
    model.require(Reservoir::new(towards, away, Number::ZERO));
    assert!(!is_feasible(&mut model, 100_000));
}
