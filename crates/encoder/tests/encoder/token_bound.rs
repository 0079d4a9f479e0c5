//! `M_G`.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use strongline_encoder::token_bound;
use strongline_model::{Boundary, Control, Interval, Number, Problem, TimelineId, TimelineKind, Value};
use strongline_smt::Budget;
use strongline_tests::build::{Build, controllable, uncertain};

use crate::case;

fn bound(horizon: impl Into<Number>, kind: TimelineKind, values: Vec<Value>) -> Option<u64> {
    let mut problem = Problem::new(horizon, Boundary::Inside);
    problem.timeline_of(kind, values);
    token_bound(&problem, TimelineId(0), &Budget::default()).unwrap()
}

fn lasting(least: i64, next: &[usize]) -> Value {
    controllable(Interval::at_least(least), next)
}

#[test]
fn follows_the_transitions_of_the_satellite() {
    let problem = case("edge", "satellite-p2-h46.json");
    let bounds = [0, 1].map(|index| token_bound(&problem, TimelineId(index), &Budget::default()));
    assert_eq!(bounds, [Ok(Some(5)), Ok(Some(16))]);
}

#[test]
fn takes_an_astronomical_horizon() {
    let values = || vec![lasting(1, &[1]), lasting(9, &[0])];
    let horizon = |text: &str| text.parse::<Number>().unwrap();
    assert_eq!(bound(horizon("1e18"), TimelineKind::Sequential, values()), Some(200_000_000_000_000_001));
    assert_eq!(bound(horizon("1e400"), TimelineKind::Sequential, values()), Some(u64::MAX));
    assert_eq!(bound(horizon("1e400"), TimelineKind::Sequential, vec![lasting(1, &[1]), lasting(9, &[])]), Some(2));
}

#[test]
fn is_absent_only_for_overlaps_and_for_cycles_that_a_plan_can_take_in_no_time() {
    assert_eq!(bound(5, TimelineKind::Overlapping, vec![lasting(1, &[])]), None);
    assert_eq!(bound(5, TimelineKind::Sequential, vec![lasting(0, &[1]), lasting(0, &[0])]), None);
    assert_eq!(bound(5, TimelineKind::Sequential, vec![lasting(0, &[1]), lasting(5, &[0])]), Some(4));
    let barred = Value { start: Some(Control::Controllable), ..uncertain(Interval::new(0, 1), &[0]) };
    assert_eq!(bound(5, TimelineKind::Sequential, vec![barred]), Some(1));
}

#[test]
fn equals_the_longest_path_found_by_plain_search() {
    for seed in 0..200 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let (count, horizon) = (random.random_range(1..=4), random.random_range(1..=200));
        let least: Vec<usize> = (0..count).map(|_| random.random_range(1..=9)).collect();
        let next: Vec<Vec<usize>> =
            (0..count).map(|_| (0..count).filter(|_| random.random_bool(0.4)).collect()).collect();
        // The most tokens from a start at each time with each value.
        let mut most = vec![vec![0; count]; horizon + 10];
        for time in (0..=horizon).rev() {
            for value in 0..count {
                most[time][value] = 1 + next[value].iter().map(|&to| most[time + least[value]][to]).max().unwrap_or(0);
            }
        }
        let values = least.iter().zip(&next).map(|(&least, next)| lasting(least as i64, next)).collect();
        assert_eq!(bound(horizon, TimelineKind::Sequential, values), most[0].iter().copied().max(), "seed {seed}");
    }
}
