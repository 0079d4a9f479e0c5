//! Problems with the structure that a planner's pruning looks for, drawn near the edge between plan and no plan.
//! Each is sometimes spoilt in a small way, so that pruning which looks too loosely goes wrong.

use strongline_model::RelationKind::{After, Before, Contains, During, EndsDuring, Equals, Meets, MetBy, StartsDuring};
use strongline_model::{
    Boundary, Control, Interval, Number, Observation, Pattern, Problem, Subject, Target, Tie, TimelineKind, Value,
    ValueId,
};

use super::general::relation;
use crate::build::{
    Build, between, controllable, exclusive, from_trigger, initially, inside, pattern, statement, trigger_is, uncertain,
};
use crate::dice::Dice;

/// `inside` half of the time.
pub fn slack_boundary(dice: &mut Dice) -> Boundary {
    dice.pick(&[Boundary::Inside, Boundary::Inside, Boundary::EndsBy, Boundary::StartsBefore])
}

pub fn task(dice: &mut Dice, next: &[usize]) -> Value {
    if dice.chance(50) {
        uncertain(dice.interval(1..=3, 1..=2), next)
    } else {
        controllable(dice.interval(2..=3, 0..=2), next)
    }
}

/// Adds a timeline that idles between `kinds` kinds of task, and returns those.
pub fn worker(problem: &mut Problem, dice: &mut Dice, kinds: usize) -> Vec<Target> {
    let tasks = (0..kinds).map(|_| task(dice, &[0])).collect();
    with_idle(problem, dice.roll(1..=2), tasks)
}

pub fn with_idle(problem: &mut Problem, rest: i64, mut tasks: Vec<Value>) -> Vec<Target> {
    tasks.insert(0, controllable(rest.., &Vec::from_iter(1..=tasks.len())));
    problem.timeline_of(TimelineKind::Sequential, tasks).split_off(1)
}

fn value_of(problem: &Problem, target: Target) -> &Value {
    let Target::Value(timeline, value) = target else { unreachable!("only values are drawn here") };
    &problem[timeline][value]
}

/// How long a plan must allow for a token of `target`.
fn longest(problem: &Problem, target: Target) -> i64 {
    let value = value_of(problem, target);
    let bound = if value.is_uncontrollable() { &value.duration.high } else { &value.duration.low };
    bound.as_ref().and_then(Number::to_i64).unwrap_or(1)
}

/// Adds `goals` as one fact or as one each.
pub fn want(problem: &mut Problem, dice: &mut Dice, goals: Vec<Pattern>) {
    if dice.chance(50) {
        return goals.into_iter().for_each(|goal| problem.goal(goal));
    }
    let (first, second) = (dice.count(0..=goals.len() - 1), dice.count(0..=goals.len() - 1));
    let order = (first != second && dice.chance(40)).then(|| between(first, Before, second));
    problem.fact(statement(goals, order));
}

/// Sometimes makes one of `goals` unlike the rest.
pub fn spoil(dice: &mut Dice, goals: &mut [Pattern], horizon: i64) {
    let goal = &mut goals[dice.count(0..=goals.len() - 1)];
    match dice.roll(1..=10) {
        1 => goal.start = dice.interval(0..=2, 0..=1),
        2 => goal.end = Interval::at_least(horizon - dice.roll(1..=3)),
        3 => goal.tie = Tie::Ordinary,
        4 => goal.tie = Tie::Given,
        _ => {}
    }
}

pub fn interchangeable(dice: &mut Dice) -> Problem {
    let mut problem = Problem::new(1, slack_boundary(dice));
    let mut values = vec![task(dice, &[0]); dice.pick(&[1, 2, 2, 3])];
    if dice.chance(20) {
        values[0] = task(dice, &[0]);
    }
    let tasks = with_idle(&mut problem, 1, values);
    let wanted: Vec<Target> = (0..dice.count(2..=3)).map(|index| tasks[index % tasks.len()]).collect();
    let horizon = wanted.iter().map(|&task| longest(&problem, task) + 1).sum::<i64>() + dice.roll(-3..=0);
    problem.horizon = horizon.into();
    let mut goals: Vec<Pattern> = wanted.into_iter().map(exclusive).collect();
    spoil(dice, &mut goals, horizon);
    want(&mut problem, dice, goals);
    if tasks.len() > 1 && dice.chance(30) {
        problem.rule(tasks[0], [trigger_is(dice.pick(&[Before, After]), pattern(tasks[1]))]);
    }
    problem
}

pub fn pigeonhole(dice: &mut Dice) -> Problem {
    let mut problem = Problem::new(1, dice.pick(&Boundary::ALL));
    let (windows, gap, length) = (dice.roll(1..=3), dice.roll(1..=2), dice.roll(3..=5));
    let horizon = windows * (gap + length) + dice.roll(0..=2);
    problem.horizon = horizon.into();
    let open = sky(&mut problem, dice, windows, [gap, length]);
    let size = dice.pick(&[length - 1, length - 1, length - 2, 2]).max(2);
    let value = if dice.chance(30) { uncertain(size - 1..=size, &[0]) } else { controllable(size..=size, &[0]) };
    let tasks = with_idle(&mut problem, dice.roll(1..=2), vec![value; dice.pick(&[1, 1, 2])]);
    for &task in &tasks {
        let window = if dice.chance(25) { exclusive(open) } else { pattern(open) };
        let mut alternatives = vec![trigger_is(dice.pick(&[During, During, During, StartsDuring, EndsDuring]), window)];
        if dice.chance(12) {
            alternatives.push(trigger_is(Before, pattern(open)));
        }
        problem.rule(task, alternatives);
    }
    let count = (windows + dice.roll(-1..=1)).clamp(1, 3) as usize;
    let mut goals: Vec<Pattern> = (0..count).map(|index| exclusive(tasks[index % tasks.len()])).collect();
    spoil(dice, &mut goals, horizon);
    want(&mut problem, dice, goals);
    problem
}

/// Adds a timeline that the plan cannot influence, which is closed and open in turn. Returns the open value.
pub fn sky(problem: &mut Problem, dice: &mut Dice, windows: i64, [gap, length]: [i64; 2]) -> Target {
    if problem.boundary != Boundary::Inside && dice.chance(50) {
        let [closed, open] = [gap, length].map(|least| dice.interval(least..=least, 0..=1));
        let [closed, open] = problem.timeline([uncertain(closed, &[1]), uncertain(open, &[0])]);
        problem.goal(initially(closed));
        return open;
    }
    let ends = (0..windows).flat_map(|window| [gap, gap + length].map(|offset| window * (gap + length) + offset));
    let observations = ends.enumerate().map(|(position, end)| Observation {
        value: ValueId(position % 2),
        arguments: Vec::new(),
        end: Interval::new(end, end + dice.pick(&[0, 0, 1])),
        duration: Interval::ALL,
        origin: None,
    });
    problem
        .timeline_of(TimelineKind::Observed(observations.collect()), vec![uncertain(1.., &[1]), uncertain(1.., &[0])])
        [1]
}

pub fn cyclic(dice: &mut Dice) -> Problem {
    let horizon = dice.roll(8..=14);
    let mut problem = Problem::new(
        horizon,
        dice.pick(&[Boundary::EndsBy, Boundary::EndsBy, Boundary::StartsBefore, Boundary::Inside]),
    );
    let count = dice.pick(&[1, 2, 2, 3]);
    let mut values: Vec<Value> =
        (0..count).map(|from| uncertain(dice.interval(2..=4, 0..=2), &[(from + 1) % count])).collect();
    if count == 3 && dice.chance(25) {
        values[0] = uncertain(values[0].duration.clone(), &[1, 2]);
    }
    let phases = problem.timeline_of(TimelineKind::Sequential, values);
    if dice.chance(90) {
        problem.goal(initially(phases[0]));
    }
    if dice.chance(30) {
        let end = dice.interval(3..=horizon - 4, 2..=6);
        problem.goal(Pattern { end, ..pattern(dice.pick(&phases)) });
        return problem;
    }
    let length = dice.roll(1..=2);
    let task = with_idle(&mut problem, 3, vec![controllable(length..=length + 1, &[0])])[0];
    let alternatives: Vec<_> = (0..dice.pick(&[1, 1, 2]))
        .map(|_| trigger_is(dice.pick(&[During, During, StartsDuring, Before, After]), pattern(dice.pick(&phases))))
        .collect();
    problem.rule(task, alternatives);
    problem.goal(Pattern { start: Interval::at_least(dice.roll(0..=horizon - 3)), ..pattern(task) });
    if dice.chance(20) {
        let related = relation(dice, Subject::Trigger, Subject::Pattern(0));
        problem.rule(dice.pick(&phases), [statement([pattern(task)], [related])]).assumed = dice.chance(40);
    }
    problem
}

pub fn hierarchy(dice: &mut Dice) -> Problem {
    let mut problem = inside(1);
    let top = match dice.chance(35) {
        true => problem.timeline_of(TimelineKind::Overlapping, vec![controllable(2.., &[])])[0],
        false => with_idle(&mut problem, 2, vec![controllable(3.., &[0])])[0],
    };
    let steps = worker(&mut problem, dice, 2);
    let mut step = |target| if dice.chance(55) { exclusive(target) } else { pattern(target) };
    let patterns = [step(steps[0]), step(steps[1])];
    let holds = dice.pick(&[Contains, Contains, Contains, Before, After]);
    let order = dice.chance(70).then(|| between(0, Before, 1));
    let mut alternatives =
        vec![statement(patterns, [from_trigger(Contains, 0), from_trigger(holds, 1)].into_iter().chain(order))];
    if dice.chance(20) {
        alternatives.push(trigger_is(dice.pick(&[Equals, Meets, During]), exclusive(steps[1])));
    }
    problem.rule(top, alternatives);
    match dice.roll(1..=6) {
        1 => _ = problem.rule(steps[0], [trigger_is(During, pattern(top))]),
        2 => _ = problem.rule(steps[1], [trigger_is(dice.pick(&[Before, After]), pattern(steps[0]))]),
        3 => {
            let [support] = problem.timeline([controllable(dice.interval(2..=4, 0..=4), &[])]);
            problem.rule(steps[0], [trigger_is(During, pattern(support))]);
        }
        _ => {}
    }
    let goals = dice.pick(&[1, 1, 1, 2]);
    let work = longest(&problem, steps[0]) + longest(&problem, steps[1]) + 2;
    problem.horizon = (goals as i64 * work + dice.roll(-2..=2)).clamp(4, 13).into();
    want(&mut problem, dice, vec![exclusive(top); goals]);
    problem
}

pub fn workload(dice: &mut Dice) -> Problem {
    let mut problem = Problem::new(1, slack_boundary(dice));
    let kinds = dice.count(1..=2);
    let tasks = match dice.chance(30) {
        true => problem
            .timeline_of(TimelineKind::Sequential, (0..kinds).map(|_| task(dice, &Vec::from_iter(0..kinds))).collect()),
        false => worker(&mut problem, dice, kinds),
    };
    let rest = if problem.timelines[0].values.len() > kinds {
        problem.timelines[0].values[0].duration.least()
    } else {
        Number::ZERO
    };
    let wanted: Vec<Target> = (0..dice.count(2..=3)).map(|_| dice.pick(&tasks)).collect();
    let work: i64 = wanted.iter().map(|&task| longest(&problem, task)).sum();
    let horizon = (work + rest.to_i64().unwrap_or_default() * (wanted.len() as i64 - 1) + dice.roll(-2..=1)).max(4);
    problem.horizon = Number::from(horizon) + Number::from(dice.pick(&[0, 0, 0, 1])) / Number::from(2);
    let mut goals: Vec<Pattern> = wanted.into_iter().map(exclusive).collect();
    if dice.chance(30) {
        let [order] = problem.timeline([controllable(horizon / 2.., &[0])]);
        let last = goals.pop().into_iter();
        problem.rule(order, last.map(|demanded| trigger_is(dice.pick(&[Contains, Before, StartsDuring]), demanded)));
        goals.push(exclusive(order));
    }
    spoil(dice, &mut goals, horizon);
    want(&mut problem, dice, goals);
    problem
}

pub fn dead_end(dice: &mut Dice) -> Problem {
    let horizon = dice.roll(6..=11);
    let mut problem = Problem::new(horizon, dice.pick(&Boundary::ALL));
    let count = dice.count(3..=4);
    let value = |from: usize| {
        let next: Vec<_> = (0..count)
            .filter(|&to| {
                dice.chance(if to == from + 1 {
                    80
                } else if to > from {
                    35
                } else {
                    10
                })
            })
            .collect();
        if dice.chance(30) { controllable(dice.roll(2..=3).., &next) } else { task(dice, &next) }
    };
    let values = problem.timeline_of(TimelineKind::Sequential, (0..count).map(value).collect());
    if dice.chance(60) {
        problem.goal(Pattern { tie: dice.pick(&[Tie::Ordinary, Tie::Given]), ..initially(values[0]) });
    }
    for _ in 0..dice.count(1..=2) {
        problem.goal(pattern(dice.pick(&values)));
    }
    if dice.chance(60) {
        let trigger = dice.pick(&values);
        let witness = if dice.chance(50) {
            Pattern { start: Interval::at_least(horizon + 1), ..pattern(trigger) }
        } else {
            pattern(dice.pick(&values))
        };
        problem.rule(trigger, [trigger_is(dice.pick(&[Before, After, Meets, MetBy]), witness)]);
    }
    problem
}

pub fn rigid(dice: &mut Dice) -> Problem {
    let mut problem = Problem::new(dice.roll(9..=14), dice.pick(&Boundary::ALL));
    let run = dice.count(1..=2);
    let mut values: Vec<Value> = (0..run).map(|from| uncertain(dice.interval(2..=3, 1..=2), &[from + 1])).collect();
    if dice.chance(25) {
        values[run - 1] = uncertain(values[run - 1].duration.clone(), &[run, run + 1]);
    }
    values.push(controllable(dice.interval(1..=2, run as i64..=2 * run as i64 + 1), &[run + 1]));
    values.push(controllable(2.., &[if dice.chance(30) { run } else { 0 }]));
    values[run].start = dice.chance(10).then_some(Control::Controllable);
    let values = problem.timeline_of(TimelineKind::Sequential, values);
    match dice.roll(1..=4) {
        1 => {}
        2 => _ = problem.rule(values[run], [trigger_is(MetBy, pattern(values[run - 1]))]),
        _ => problem.goal(initially(values[0])),
    }
    let duration = if dice.chance(25) { dice.interval(1..=3, 1..=4) } else { Interval::ALL };
    problem.goal(Pattern { duration, ..pattern(values[run]) });
    if dice.chance(25) {
        let [twin] = problem.timeline([controllable(1.., &[])]);
        let related = relation(dice, Subject::Trigger, Subject::Pattern(0));
        problem.rule(values[run - 1], [statement([pattern(twin)], [related])]).assumed = dice.chance(50);
    }
    problem
}
