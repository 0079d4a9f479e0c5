//! Problems with enough tokens for counting arguments to apply. Their horizons are ample, so they are at their most
//! telling once [tightened](crate::Trial::tightened).

use strongline_model::RelationKind::{After, Before, Contains, During, Equals, Meets, StartsDuring};
use strongline_model::{Interval, Pattern, Problem, Statement, Target, Tie, TimelineKind};

use super::shaped::{sky, slack_boundary, spoil, task, want, with_idle};
use crate::build::{
    Build, controllable, exclusive, from_trigger, initially, pattern, statement, trigger_is, uncertain,
};
use crate::dice::Dice;

fn sometimes_exclusive(dice: &mut Dice, target: Target) -> Pattern {
    if dice.chance(40) { exclusive(target) } else { pattern(target) }
}

/// Adds a timeline of `kinds` tasks, some of which may follow each other with no rest between.
fn busy_worker(problem: &mut Problem, dice: &mut Dice, kinds: usize) -> Vec<Target> {
    let tasks = (0..kinds).map(|_| {
        let next: Vec<usize> = (0..=kinds).filter(|&to| to == 0 || dice.chance(15)).collect();
        task(dice, &next)
    });
    let tasks = tasks.collect();
    with_idle(problem, dice.roll(1..=3), tasks)
}

/// Adds a timeline that stays at one of `count` places, and moves between them.
fn places(problem: &mut Problem, dice: &mut Dice, count: usize) -> Vec<Target> {
    let mut values: Vec<_> = (0..count).map(|_| controllable(dice.roll(1..=4).., &[count])).collect();
    values.push(uncertain(dice.interval(1..=2, 0..=1), &Vec::from_iter(0..count)));
    let mut places = problem.timeline_of(TimelineKind::Sequential, values);
    places.pop();
    places
}

/// Four or five tasks on one timeline, wanted directly or through a rule, some of them at a place.
pub fn queue(dice: &mut Dice) -> Problem {
    let mut problem = Problem::new(34, slack_boundary(dice));
    let kinds = dice.count(2..=4);
    let tasks = busy_worker(&mut problem, dice, kinds);
    let mut goals: Vec<Pattern> = (0..dice.count(4..=5)).map(|index| exclusive(tasks[index % kinds])).collect();
    spoil(dice, &mut goals, 12);
    if dice.chance(35) {
        let places = places(&mut problem, dice, 4);
        for (&task, &place) in tasks.iter().zip(&places) {
            problem.rule(task, [trigger_is(dice.pick(&[During, During, During, StartsDuring]), pattern(place))]);
        }
    }
    if dice.chance(40) {
        let [order] = problem.timeline([controllable(1.., &[])]);
        let kind = dice.pick(&[Contains, Contains, After, Before]);
        let all =
            |goals: &[Pattern]| statement(goals.to_vec(), (0..goals.len()).map(|index| from_trigger(kind, index)));
        goals.retain(|goal| goal.tie != Tie::Given);
        problem.rule(order, [all(&goals)].into_iter().chain(dice.chance(50).then(|| all(&goals[1..]))));
        goals = vec![pattern(order)];
    }
    want(&mut problem, dice, goals);
    problem
}

/// A job that holds steps, which hold the use of a tool and lie within a stay at a place.
pub fn nested(dice: &mut Dice) -> Problem {
    let mut problem = Problem::new(30, slack_boundary(dice));
    let [job] = problem.timeline([controllable(1.., &[])]);
    let count = dice.count(2..=3);
    let steps = with_idle(&mut problem, 1, (0..count).map(|_| controllable(dice.roll(1..=2).., &[0])).collect());
    let tools = busy_worker(&mut problem, dice, 2);
    let places = places(&mut problem, dice, 2);
    for &step in &steps {
        let alternative = |dice: &mut Dice| -> Statement {
            let (tool, place) = (dice.pick(&tools), dice.pick(&places));
            let holds = dice.pick(&[Contains, Contains, Contains, Equals, Before]);
            let lies = dice.pick(&[During, During, During, StartsDuring, Meets]);
            statement(
                [sometimes_exclusive(dice, tool), pattern(place)],
                [from_trigger(holds, 0), from_trigger(lies, 1)],
            )
        };
        let alternatives: Vec<_> = (0..dice.pick(&[1, 1, 1, 2])).map(|_| alternative(dice)).collect();
        problem.rule(step, alternatives);
    }
    let alternative = |dice: &mut Dice| {
        let chosen = [dice.pick(&steps), dice.pick(&steps), dice.pick(&[steps[0], steps[1], tools[0]])];
        let patterns = chosen.map(|step| sometimes_exclusive(dice, step));
        let mut relations = [0, 1, 2].map(|index| from_trigger(Contains, index));
        if dice.chance(15) {
            relations[0].bounds = vec![Interval::at_least(-2), Interval::at_least(-1)];
        }
        statement(patterns, relations)
    };
    let alternatives: Vec<_> = (0..dice.count(1..=2)).map(|_| alternative(dice)).collect();
    problem.rule(job, alternatives);
    if dice.chance(20) {
        problem.goal(Pattern { tie: Tie::Given, ..pattern(steps[0]) });
    }
    if dice.chance(30) {
        problem.goal(initially(places[0]));
    }
    let duration = if dice.chance(40) { Interval::at_most(dice.roll(4..=10)) } else { Interval::ALL };
    problem.goal(Pattern { duration, ..pattern(job) });
    problem
}

/// Tasks of several lengths for windows that hold more than one, on one sky or two.
pub fn bins(dice: &mut Dice) -> Problem {
    let mut problem = Problem::new(1, slack_boundary(dice));
    let (windows, gap, length) = (dice.roll(2..=3), dice.roll(1..=2), dice.roll(5..=9));
    problem.horizon = (windows * (gap + length) + 2).into();
    let skies: Vec<Target> =
        (0..dice.pick(&[1, 1, 2])).map(|_| sky(&mut problem, dice, windows, [gap, length])).collect();
    let kinds = dice.count(1..=3);
    let tasks = busy_worker(&mut problem, dice, kinds);
    for &task in &tasks {
        let needed = skies.iter().filter(|_| dice.chance(90)).copied().collect::<Vec<_>>();
        for open in needed {
            let mut within = trigger_is(During, pattern(open));
            if dice.chance(15) {
                within.relations[0].bounds = vec![Interval::at_least(dice.roll(-1..=1))];
            }
            problem.rule(task, [within]);
        }
    }
    let mut goals: Vec<Pattern> = (0..dice.count(3..=5)).map(|index| exclusive(tasks[index % kinds])).collect();
    spoil(dice, &mut goals, windows * length);
    want(&mut problem, dice, goals);
    problem
}
