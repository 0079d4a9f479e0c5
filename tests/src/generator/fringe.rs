//! Problems in which tokens and windows lie across the horizon or past it.

use strongline_model::{Boundary, Interval, Observation, Pattern, Problem, Subject, Target, TimelineKind, ValueId};

use super::general::relation;
use crate::build::{Build, controllable, initially, pattern, statement, uncertain};
use crate::dice::Dice;

pub fn problem(dice: &mut Dice) -> Problem {
    let horizon = dice.roll(4..=7);
    let mut problem = Problem::new(horizon, dice.pick(&Boundary::ALL));
    let mut length = || dice.interval(2..=horizon, 1..=5);
    let (first, second) = (length(), length());
    let second = if dice.chance(65) { uncertain(second, &[]) } else { controllable(second, &[]) };
    let mut targets = Vec::from(problem.timeline([uncertain(first, &[1]), second]));
    let opening = initially(targets[0]);
    problem.goal(Pattern { end: window(dice, horizon), ..opening });

    if dice.chance(35) {
        let seen = |value| Observation {
            value: ValueId(value),
            arguments: Vec::new(),
            end: Interval::ALL,
            duration: Interval::ALL,
            origin: None,
        };
        let values = [1, 0].map(|next| uncertain(dice.interval(2..=horizon + 2, 0..=2), &[next]));
        targets.extend(problem.timeline_of(TimelineKind::Observed(vec![seen(0), seen(1)]), values.into()));
    }
    if dice.chance(35) {
        problem.goal(any_pattern(dice, horizon, &targets));
    }
    for assumed in [true, false] {
        if dice.chance(if assumed { 65 } else { 30 }) {
            let trigger = if dice.chance(70) { targets[0] } else { dice.pick(&targets) };
            let alternatives = [&[trigger][..], &targets].map(|sought| {
                let related = dice.chance(15).then(|| relation(dice, Subject::Trigger, Subject::Pattern(0)));
                statement([any_pattern(dice, horizon, sought)], related)
            });
            problem.rule(trigger, alternatives).assumed = assumed;
        }
    }
    problem
}

fn any_pattern(dice: &mut Dice, horizon: i64, targets: &[Target]) -> Pattern {
    let duration = if dice.chance(20) { dice.interval(0..=4, 0..=3) } else { Interval::ALL };
    Pattern { end: window(dice, horizon), duration, ..pattern(dice.pick(targets)) }
}

/// Often open on one side, with the other at the horizon or near it.
fn window(dice: &mut Dice, horizon: i64) -> Interval {
    let edge = horizon + dice.pick(&[-2, -1, 0, 0, 0, 1, 2]);
    match dice.roll(1..=5) {
        1..=2 => Interval::at_least(edge),
        3 => Interval::new(0, edge),
        _ => Interval::ALL,
    }
}
