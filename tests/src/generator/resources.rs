//! Problems whose tokens compete for a resource.

use strongline_model::RelationKind::{Before, Contains, During, Equals, Meets, MetBy};
use strongline_model::{
    Argument, Boundary, Comparison, Constraint, Effect, Interval, Pattern, Problem, ResourceId, ResourceKind,
    Statement, Subject, Target, Tie,
};

use super::general::Features;
use super::pins;
use super::shaped::{slack_boundary, worker};
use crate::build::{Build, between, exclusive, from_trigger, pattern, statement, trigger_is, using};
use crate::dice::Dice;

pub fn renewable(dice: &mut Dice) -> Problem {
    let (mut problem, tasks) = workers(dice);
    let capacity = dice.roll(1..=3);
    let resource = problem.resource(ResourceKind::Renewable { capacity });
    for &task in &tasks {
        demand(&mut problem, dice, task, using(resource, Effect::Requirement, capacity), &tasks);
    }
    if dice.chance(20) {
        reserve(&mut problem, dice, using(resource, Effect::Requirement, 1));
    }
    problem
}

pub fn consumable(dice: &mut Dice) -> Problem {
    let (mut problem, tasks) = workers(dice);
    let (resource, range) = store(&mut problem, dice);
    demand(&mut problem, dice, tasks[0], using(resource, Effect::Consumption, range), &tasks);
    match dice.roll(1..=10) {
        1..=2 => demand(&mut problem, dice, tasks[1], using(resource, Effect::Consumption, range), &tasks),
        3..=5 => demand(&mut problem, dice, tasks[1], using(resource, Effect::Production, range), &tasks),
        _ => recharge(&mut problem, dice, resource, tasks[1]),
    }
    if dice.chance(30) {
        let effect = dice.pick(&[Effect::Consumption, Effect::Production]);
        reserve(&mut problem, dice, using(resource, effect, 1));
    }
    if dice.chance(25) {
        // Only the rule that it fires can tie this use to a token.
        let used = using(resource, dice.pick(&[Effect::Consumption, Effect::Production]), 1);
        let witness = if dice.chance(50) { exclusive(tasks[1]) } else { pattern(tasks[1]) };
        problem.rule(used.target, [trigger_is(Equals, witness)]);
        problem.goal(used);
    }
    problem
}

/// Uses that their own statements pin, or the rules that they fire.
pub fn pinned(dice: &mut Dice) -> Problem {
    let (mut problem, tasks) = if dice.chance(50) {
        workers(dice)
    } else {
        let mut problem = Features { assumed: dice.chance(30), ..Features::any(dice) }.draw(dice);
        let tasks = values(&problem);
        problem.facts.truncate(1);
        problem.synchronizations.retain(|rule| rule.assumed);
        problem.goal(pattern(tasks[0]));
        (problem, tasks)
    };
    let used = if dice.chance(60) {
        using(problem.resource(ResourceKind::Renewable { capacity: dice.pick(&[1, 1, 2]) }), Effect::Requirement, 1)
    } else {
        let (resource, range) = store(&mut problem, dice);
        if dice.chance(50) {
            problem.rule(Target::Use(resource, Effect::Production), [pins::of_trigger(dice, &tasks)]);
        }
        using(resource, Effect::Consumption, dice.roll(1..=range))
    };
    for trigger in [tasks[0], dice.pick(&tasks)].into_iter().take(dice.count(1..=2)) {
        let usage =
            if dice.chance(85) { pins::usage } else { |dice: &mut Dice, most, others: &_| usage(dice, &most, others) };
        problem.rule(trigger, [usage(dice, used.clone(), &tasks)]);
    }
    if dice.chance(25) {
        let mut alternatives = vec![pins::of_trigger(dice, &tasks)];
        match dice.roll(1..=3) {
            1 => alternatives.push(pins::of_trigger(dice, &tasks)),
            2 => alternatives.push(Statement::default()),
            _ => {}
        }
        problem.rule(used.target, alternatives);
    }
    if dice.chance(30) {
        reserve(&mut problem, dice, used);
    }
    problem
}

fn values(problem: &Problem) -> Vec<Target> {
    let values = problem
        .each_timeline()
        .flat_map(|(id, timeline)| timeline.each_value().map(move |(value, _)| Target::Value(id, value)));
    values.collect()
}

/// Perhaps adds a resource, and uses of it, to a problem that has none.
pub fn sprinkle(mut problem: Problem, dice: &mut Dice) -> Problem {
    let values = values(&problem);
    let most = match dice.roll(1..=6) {
        1 => using(problem.resource(ResourceKind::Renewable { capacity: 2 }), Effect::Requirement, 2),
        2 => {
            let (resource, range) = store(&mut problem, dice);
            if dice.chance(50) {
                let source = dice.pick(&values);
                recharge(&mut problem, dice, resource, source);
            }
            using(resource, Effect::Consumption, range)
        }
        _ => return problem,
    };
    for _ in 0..dice.count(1..=2) {
        let trigger = dice.pick(&values);
        demand(&mut problem, dice, trigger, most.clone(), &values);
    }
    problem
}

/// Two timelines, each with a task that is wanted once or twice.
fn workers(dice: &mut Dice) -> (Problem, Vec<Target>) {
    let boundary = slack_boundary(dice);
    let mut problem = Problem::new(dice.roll(6..=9), boundary);
    let tasks: Vec<Target> = (0..2).map(|_| worker(&mut problem, dice, 1)[0]).collect();
    for (&task, wanted) in tasks.iter().zip([dice.pick(&[1, 1, 2]), dice.pick(&[0, 1, 1, 1])]) {
        for _ in 0..wanted {
            let start = if dice.chance(25) { dice.interval(0..=3, 0..=3) } else { Interval::ALL };
            problem.goal(Pattern { start, ..exclusive(task) });
        }
    }
    if boundary == Boundary::Inside && dice.chance(10) {
        problem.facts[0].statement.patterns[0].tie = Tie::Given;
    }
    (problem, tasks)
}

fn store(problem: &mut Problem, dice: &mut Dice) -> (ResourceId, i64) {
    let (min, range) = (dice.roll(0..=1), dice.roll(2..=3));
    let initial = min + if dice.chance(60) { range } else { dice.roll(0..=range) };
    (problem.resource(ResourceKind::Consumable { min, max: min + range, initial }), range)
}

/// Makes `trigger` demand a use like `most`, of at most its amount, in one way or either of two.
fn demand(problem: &mut Problem, dice: &mut Dice, trigger: Target, most: Pattern, others: &[Target]) {
    let mut alternatives = vec![usage(dice, &most, others)];
    match dice.roll(1..=8) {
        1 => alternatives.push(usage(dice, &most, others)),
        2 => alternatives.push(trigger_is(dice.pick(&[Before, During]), pattern(dice.pick(others)))),
        _ => {}
    }
    problem.rule(trigger, alternatives);
}

fn usage(dice: &mut Dice, most: &Pattern, others: &[Target]) -> Statement {
    let amount = dice.roll(1..=most.amount.unwrap_or(1));
    let used = Pattern { amount: Some(amount), ..most.clone() };
    let mut usage = match dice.roll(1..=10) {
        1..=4 => trigger_is(Equals, used),
        5..=6 => pins::usage(dice, used, others),
        7 => trigger_is(During, used),
        8 => trigger_is(
            dice.pick(&[Contains, Meets, MetBy, Before]),
            Pattern { duration: Interval::at_least(1), ..used },
        ),
        _ => statement(
            [used, pattern(dice.pick(others))],
            [between(0, Equals, 1), from_trigger(dice.pick(&[During, Before, Equals]), 1)],
        ),
    };
    if dice.chance(15) {
        usage.patterns[0].amount = None;
        usage.constraints.push(amount_is(Subject::Pattern(0), Comparison::AtLeast, amount));
    }
    usage
}

fn amount_is(of: Subject, comparison: Comparison, constant: i64) -> Constraint<Subject> {
    Constraint { terms: vec![(1, Argument { of, position: 0 })], comparison, constant }
}

/// Lets the plan add productions that depend on tokens of `source`.
fn recharge(problem: &mut Problem, dice: &mut Dice, resource: ResourceId, source: Target) {
    let witness = if dice.chance(80) { exclusive(source) } else { pattern(source) };
    let mut rule = trigger_is(dice.pick(&[Equals, Equals, Equals, During, MetBy]), witness);
    if dice.chance(30) {
        rule.constraints.push(amount_is(
            Subject::Trigger,
            dice.pick(&[Comparison::AtMost, Comparison::Equal]),
            dice.roll(1..=2),
        ));
    }
    problem.rule(Target::Use(resource, Effect::Production), [rule]);
}

/// Adds a fact with a use of its own.
fn reserve(problem: &mut Problem, dice: &mut Dice, used: Pattern) {
    let tie = dice.pick(&[Tie::Exclusive, Tie::Given]);
    problem.goal(Pattern {
        start: dice.interval(0..=3, 0..=2),
        duration: Interval::at_least(dice.roll(1..=3)),
        tie,
        ..used
    });
}
